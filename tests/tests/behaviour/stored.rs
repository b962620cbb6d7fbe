//! The serde forms of the core types. The stored sample must open in every later release.

use serde::{Deserialize, Serialize};
use termatch::{Bag, Seq, Shared, Symbol, Term, term};

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Stored {
    Num(i64),
    Var(Symbol),
    Neg(Shared<Stored>),
    #[term(associative, commutative)]
    Sum(Bag<Stored>),
    Call(Symbol, Seq<Stored>),
}

const SAMPLE: &str = include_str!("../../data/core-types-v1.json");

#[test]
fn the_stored_sample_opens_and_is_written_back_unchanged() {
    let expected = term!(Stored: Call("f", [Neg(Var("x")), Sum(Num(1), Var("y"), Num(2), Num(1))]));
    assert_eq!(serde_json::from_str::<Stored>(SAMPLE).unwrap(), expected);
    assert_eq!(serde_json::to_string(&expected).unwrap(), SAMPLE.trim());
}

#[test]
fn a_bag_read_in_any_order_is_canonical() {
    let bag: Bag<Symbol> = serde_json::from_str(r#"["b", "c", "a", "b"]"#).unwrap();
    assert_eq!(serde_json::to_string(&bag).unwrap(), r#"["a","b","b","c"]"#);
}
