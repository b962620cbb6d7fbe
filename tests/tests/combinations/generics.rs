//! What works on a plain type works on one with parameters.

use std::fmt::Debug;

use termatch::{Apply, Pass, Rewrite, Term, is_match, rules, signature, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

/// It has none of the parameters of the type that embeds it.
#[derive(Term, Clone, Debug, PartialEq)]
struct Infinity {
    sign: Sign,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr<T, const LANES: usize> {
    Zero,
    Vector([T; LANES]),
    #[term(embed)]
    Infinite(Infinity),
    #[term(Add = { sign: Plus }, associative, commutative, identity = Zero)]
    #[term(Sub = { sign: Minus })]
    Infix {
        sign: Sign,
        left: Box<Self>,
        right: Box<Self>,
    },
}

type Bytes = Expr<u8, 2>;

fn infix(sign: Sign, left: Bytes, right: Bytes) -> Bytes {
    Expr::Infix {
        sign,
        left: Box::new(left),
        right: Box::new(right),
    }
}

#[test]
fn a_template_builds_a_symbol_with_a_fixed_field() {
    struct Fold;
    rules! { impl<T: Clone + PartialEq, const LANES: usize> Rewrite<Expr<T, LANES>> for Fold {
        Sub(Add(x, rest+), x) => Add(rest*),
    }}
    let one = Expr::Vector([1, 1]);
    let start = term!(Expr<u8, 2>: Sub(Add(one, Zero, one), Zero));
    let one = || Expr::Vector([1, 1]);
    assert_eq!(Fold.normalize(start), infix(Sign::Plus, one(), one()));
}

mod trees {
    #[derive(Clone, Debug, PartialEq)]
    pub enum Tree<T> {
        Leaf(T),
        Fork(bool, Vec<Tree<T>>),
    }
}

signature! {
    enum Tree<T> in trees {
        Leaf(T),
        #[term(Any = { 0: false }, commutative)]
        Fork(bool, Vec<Tree<T>>),
    }
}

#[test]
fn so_does_one_for_a_foreign_type() {
    assert_eq!(
        term!(Tree<u8>: Any(Leaf({ 1 }))),
        Tree::Fork(false, vec![Tree::Leaf(1)])
    );
}

#[test]
fn an_embedded_struct_needs_none_of_the_parameters() {
    struct Negate;
    rules! { impl<T: Clone, const LANES: usize> Apply<Expr<T, LANES>> for Negate {
        Sub(Zero, Infinite { sign: Plus }) => Infinite { sign: Minus },
    }}
    let mut expr = term!(Expr<u8, 2>: Sub(Zero, Infinite { sign: Plus }));
    Negate.apply(&mut expr, Pass::Normalize);
    assert_eq!(expr, Expr::Infinite(Infinity { sign: Sign::Minus }));
    assert!(is_match!(expr: Expr<u8, 2>, Infinite { sign: Minus }));
}

#[test]
fn diagnose_takes_parameters_that_the_rule_set_lacks() {
    struct Drops<F>(F);
    rules! { impl<T, F: Fn(&T) -> bool, const LANES: usize> Rewrite<Expr<T, LANES>> for Drops<F>
    where
        T: Clone + Debug,
    {
        #![rules(diagnose)]
        drop: Vector(lanes) if lanes.iter().all(&self.0) => Zero,
    }}
    struct Known<I: Iterator>(I);
    rules! { impl<T: Clone + PartialEq + Debug, I: Clone + Iterator<Item = T>> Rewrite<Expr<T, 2>> for Known<I> {
        #![rules(diagnose)]
        known: Vector(lanes) if self.0.clone().any(|known| known == lanes[0]) => Zero,
    }}

    for (lane, fires) in [(0, true), (1, false)] {
        let vector: Bytes = Expr::Vector([lane; 2]);
        assert_eq!(
            Drops(|lane: &u8| *lane == 0).why(&vector)[0].1.is_match(),
            fires
        );
        assert_eq!(Known(0..1).why(&vector)[0].1.is_match(), fires);
    }
}
