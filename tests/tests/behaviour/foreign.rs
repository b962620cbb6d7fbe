//! `signature!`.

use termatch::{Rewrite, rules, signature, term};

signature! {
    pub enum Value in serde_json { Null, Bool(bool), String(String), Array(Vec<Value>), .. }
    enum ErrorKind in std::io { NotFound, TimedOut, .. }
    struct Range<Idx> in std::ops { start: Idx, .. }
}

#[test]
fn foreign_types_match_and_build() {
    let json = serde_json::json!([1, ["x", true, "x"], null]);
    assert_eq!(
        rules! { all json: Value { deep Array([.., x, Bool(true), x, ..]) => x } }
            .collect::<Vec<_>>(),
        ["x"]
    );
    assert_eq!(
        term!(Value: Array([Null, String("a")])),
        serde_json::json!([null, "a"])
    );
    assert_eq!(
        rules! { match 3..5: Range<u8> { Range { start: 0, .. } => 0, Range { start, .. } => *start } },
        3
    );
}

#[test]
fn variants_that_are_left_out_reach_the_wildcard() {
    let kind = |kind: ErrorKind| rules! { match kind: ErrorKind { NotFound => 1, !TimedOut => 2, _ => 3 } };
    assert_eq!(
        [ErrorKind::NotFound, ErrorKind::Other, ErrorKind::TimedOut].map(kind),
        [1, 2, 3]
    );
}

struct DropNulls;
rules! { impl Rewrite<Value> for DropNulls {
    Array([a*, Null, b*]) => Array([a*, b*]),
}}

#[test]
fn foreign_types_are_rewritten() {
    assert_eq!(
        DropNulls.normalize(serde_json::json!([null, [1, null], 2])),
        serde_json::json!([[1], 2])
    );
}
