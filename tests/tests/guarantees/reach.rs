//! `normalize` and `steps` enter the same places, and give a flat normal form.

use std::fmt::Debug;

use termatch::{Rewrite, Term, rules, term};

#[track_caller]
fn assert_gives<T: Clone + Debug + PartialEq>(mut rules: impl Rewrite<T>, term: T, expected: &T) {
    let last = rules
        .steps(term.clone())
        .take(100)
        .last()
        .map_or(term.clone(), |step| step.term);
    assert_eq!(last, *expected, "steps");
    assert_eq!(
        rules.normalize_within(term, 100).ok().as_ref(),
        Some(expected),
        "normalize"
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Op {
    Plus,
    Then,
    Dated,
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Frozen {
    inside: Box<T>,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum T {
    Num(u8),
    Stop,
    Spin,
    Freeze(Box<T>),
    Remember(Box<T>),
    Ice(Frozen),
    Memory {
        #[term(skip)]
        was: Box<T>,
    },
    #[term(Either = { op: Plus }, commutative)]
    #[term(Sequence = { op: Then })]
    Binary {
        op: Op,
        left: Box<T>,
        right: Box<T>,
    },
    #[term(Sum = { 0: Plus }, associative)]
    Apply(Op, Vec<T>),
}

#[test]
fn a_law_of_one_symbol_forces_nothing_under_another() {
    struct Lazy;
    rules! { impl Rewrite<T> for Lazy {
        #![rules(strategy = lazy)]
        Sequence(Stop, _) => Stop,
        Spin => Spin,
    }}
    assert_gives(Lazy, term!(T: Sequence(Stop, Spin)), &T::Stop);
}

#[test]
fn a_template_rewrites_nothing_behind_a_barrier() {
    under_each_strategy!(Rules { T {
        Num(0) => Num(1),
        Freeze(_) => Ice(Frozen { inside: Num(0) }),
        Remember(_) => Memory { was: Num(0) },
    }} {
        assert_gives(Rules::default(), term!(T: Freeze(Stop)), &term!(T: Ice(Frozen { inside: Num(0) })));
        assert_gives(Rules::default(), term!(T: Remember(Stop)), &term!(T: Memory { was: Num(0) }));
    });
}

#[test]
fn a_node_whose_operator_was_rewritten_is_flat() {
    use T::{Apply, Num};
    under_each_strategy!(Rules { Op { Dated => Plus } T { Num(0) => Num(1) } } {
        let flat = Apply(Op::Plus, vec![Num(1), Num(2), Num(3)]);
        for (outer, inner) in [(Op::Dated, Op::Plus), (Op::Plus, Op::Dated), (Op::Dated, Op::Dated)] {
            assert_gives(Rules::default(), Apply(outer, vec![Num(0), Apply(inner, vec![Num(2), Num(3)])]), &flat);
        }
    });
}
