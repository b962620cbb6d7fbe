//! Plain patterns, beside Rust's own `match`.

use std::hint::black_box;

use fastrand::Rng;
use oracle::Tree;
use termatch::{Term, rules};
use termatch_benches::measure::{figure, race, row, table, time};
use translate::plain::CONSTRUCTORS;

use self::T::{A, B, C, D, G, H, P, Q};

#[derive(Term)]
enum T<'a> {
    A,
    B,
    C,
    D,
    G(&'a T<'a>),
    H(&'a T<'a>),
    P(&'a T<'a>, &'a T<'a>),
    Q(&'a T<'a>, &'a T<'a>, &'a T<'a>),
}

type Matcher = fn(&T<'_>) -> usize;

/// A term that is like `pattern`, and now and then not quite.
fn instance(rng: &mut Rng, pattern: Option<&Tree>, depth: usize) -> &'static T<'static> {
    let pattern = pattern.filter(|pattern| pattern.head != "_" && rng.usize(..20) > 0);
    let random = CONSTRUCTORS[rng.usize(..if depth > 2 { 4 } else { 8 })].0;
    let mut child =
        |at: usize| instance(rng, pattern.map(|pattern| &pattern.operands[at]), depth + 1);
    Box::leak(Box::new(
        match pattern.map_or(random, |pattern| &pattern.head) {
            "A" => A,
            "B" => B,
            "C" => C,
            "D" => D,
            "G" => G(child(0)),
            "H" => H(child(0)),
            "P" => P(child(0), child(1)),
            _ => Q(child(0), child(1), child(2)),
        },
    ))
}

fn main() {
    let sets: [(&str, &[&str], Matcher, Matcher); 5] =
        include!(concat!(env!("OUT_DIR"), "/plain.rs"));
    table(
        "Plain patterns, for one subject",
        &["rules", "termatch", "`match`", "our time over its"],
    );
    for (name, patterns, ours, native) in sets {
        let rng = &mut Rng::with_seed(4);
        let patterns = patterns
            .iter()
            .map(|text| Tree::parse(text))
            .collect::<Vec<_>>();
        let subject = |_| {
            let pattern = rng.choice(&patterns);
            instance(rng, pattern, 0)
        };
        let subjects: Vec<&T<'_>> = (0..20_000).map(subject).collect();
        assert!(
            subjects
                .iter()
                .all(|subject| ours(subject) == native(subject)),
            "Rust's `match` chooses another rule"
        );
        let run = |matcher: Matcher| {
            _ = black_box(
                subjects
                    .iter()
                    .map(|subject| matcher(subject))
                    .sum::<usize>(),
            )
        };
        let [ours, native] = race([&mut || run(ours), &mut || run(native)])
            .map(|seconds| seconds / subjects.len() as f64);
        row(&[name, &time(ours), &time(native), &figure(ours / native)]);
    }
}
