//! Pointers and lists that only behave as `Box` and `Vec`, and leaves that are made from literals.

use std::collections::LinkedList;

use num_bigint::BigInt;
use termatch::{Apply, Pass, Rewrite, Term, rules, term};
use thin_vec::ThinVec;

/// A pointer that lends nothing to change, and cannot be moved out of.
#[derive(Clone, Debug, PartialEq)]
struct P<T>(Box<T>);

impl<T> std::ops::Deref for P<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> From<T> for P<T> {
    fn from(value: T) -> Self {
        Self(Box::new(value))
    }
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Nil,
    Num(BigInt),
    Neg(#[term(as = Box<Expr>)] P<Expr>),
    Maybe(#[term(as = Option<Box<Expr>>)] Option<P<Expr>>),
    #[term(associative, commutative)]
    Add(#[term(as = Vec<Expr>)] ThinVec<Expr>),
    #[term(associative)]
    Then(
        #[term(as = Box<Expr>)] P<Expr>,
        #[term(as = Box<Expr>)] P<Expr>,
    ),
    #[term(variadic)]
    Call(#[term(as = Vec<Box<Expr>>)] LinkedList<P<Expr>>),
}

macro_rules! simplify {
    ($name:ident $kind:ident) => {
        struct $name;
        rules! { impl $kind<Expr> for $name {
            Neg(Neg(x)) => x,
            Add(Num(0), rest+) => Add(rest+),
            Add(x, Neg(x)) => Num(BigInt::ZERO),
            Then(Nil, x) => x,
            Maybe(Some(Nil)) => Maybe(None),
            Call(before*, Nil, after*) => Call(before*, Num(7), after*),
        }}
    };
}
simplify!(ByValue Rewrite);
simplify!(InPlace Apply);

#[test]
fn look_alikes_are_matched_built_and_rewritten() {
    let e = term!(Expr: Call(
        Add(Num(0), Neg(Neg(Num(1))), Num(2)),
        Nil,
        Maybe(Some(Neg(Neg(Nil)))),
        Then(Nil, Num(3), Add(Neg(Nil), Nil)),
    ));
    let expected =
        term!(Expr: Call(Add(Num(1), Num(2)), Num(7), Maybe(None), Then(Num(3), Num(0))));
    assert_eq!(ByValue.normalize(e.clone()), expected);
    let mut in_place = e;
    InPlace.apply(&mut in_place, Pass::Normalize);
    assert_eq!(in_place, expected);
}

#[test]
fn a_literal_or_a_constant_stands_at_any_leaf() {
    let classify = |n: i32| {
        let e = Expr::Num(n.into());
        rules! { match e: Expr { Num(BigInt::ZERO) => "zero", Num(1 | -1) => "unit", _ => "other" } }
    };
    assert_eq!(
        [0, 1, -1, 2].map(classify),
        ["zero", "unit", "unit", "other"]
    );
}
