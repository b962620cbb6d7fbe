//! Impls that are cut into parts, as a large one is. `__parts = 1` gives almost each rule a part of its own.

use std::borrow::Borrow;
use std::fmt::Debug;

use termatch::{Apply, Arena, ArenaMut, Pass, Rewrite, Shared, Term, explain, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr<'a, N> {
    Num(N),
    Var(&'a str),
    Neg(Box<Expr<'a, N>>),
    Sub(Box<Expr<'a, N>>, Box<Expr<'a, N>>),
    #[term(commutative)]
    Max(Box<Expr<'a, N>>, Box<Expr<'a, N>>),
}

struct Known<'a, N>(&'a str, N);

rules! { impl<'a, N: Clone + Debug + Default + PartialEq> Rewrite<Expr<'a, N>> for Known<'a, N> {
    #![rules(__parts = 1)]
    Var(name) if name == self.0 => Num({ self.1.clone() }),
    Neg(Neg(x)) => x,
    Sub(x, x) => Num({ N::default() }),
    Sub(Neg(x), Neg(y)) => Sub(y, x),
    Max(x, x) => x,
    Max(x, kept @ Max(x, _)) => kept,
}}

#[test]
fn generic_types_and_borrowed_fields() {
    let name = String::from("n");
    let subject = || -> Expr<'_, u8> {
        term!(Expr<'_, u8>: Max(Max(Num(0), Sub(Neg(Var("a")), Neg(Var("n")))), Sub(Var("n"), Neg(Neg(Num(7))))))
    };
    let expected: Expr<'_, u8> = term!(Expr<'_, u8>: Max(Num(0), Sub(Num(7), Var("a"))));
    assert_eq!(Known(&name, 7).normalize(subject()), expected);

    let mut e = subject();
    assert_eq!(Known(&name, 7).apply(&mut e, Pass::Normalize).steps(), 6);
    assert_eq!(e, expected);
    assert_eq!(Known(&name, 7).steps(subject()).count(), 6);
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Nat {
    Zero,
    Succ(Shared<Nat>),
    Plus(Shared<Nat>, Shared<Nat>),
    First(Shared<Nat>, Shared<Nat>),
    Forever,
    Text(&'static str),
}

#[test]
fn lazy_parts_force_only_what_is_needed() {
    struct Lazy;
    rules! { impl Rewrite<Nat> for Lazy {
        #![rules(strategy = lazy, __parts = 1)]
        Forever => Succ(Forever),
        Plus(Zero, y) => y,
        Plus(Succ(x), y) => Succ(Plus(x, y)),
        First(Succ(_), y) => y,
    }}
    let sum = term!(Nat: First(Forever, Plus(Succ(Zero), Zero)));
    assert_eq!(Lazy.normalize(sum), term!(Nat: Succ(Zero)));
}

#[test]
fn an_error_in_a_part_leaves_the_term_whole() {
    struct Read;
    rules! { impl Apply<Nat> for Read {
        #![rules(__parts = 1)]
        type Error = std::num::ParseIntError;
        Plus(Zero, y) => y,
        Plus(Text(text), y) if text.parse::<u8>()? == 1 => Succ(y),
        Plus(x, Zero) => x,
    }}
    let mut e = term!(Nat: Plus(Text("?"), Plus(Text("1"), Plus(Text("2"), Zero))));
    assert!(Read.try_apply(&mut e, Pass::Normalize).is_err());
    assert_eq!(e, term!(Nat: Plus(Text("?"), Succ(Text("2")))));
}

#[test]
fn code_in_a_part_may_return_the_result() {
    struct Early;
    rules! { impl Rewrite<Nat> for Early {
        #![rules(__parts = 1)]
        Plus(Zero, y) => y,
        Plus(Text(text), _) => Succ({ if text.is_empty() { return Nat::Forever.into(); } Nat::Zero }),
        Plus(x, Zero) => x,
    }}
    assert_eq!(
        Early.normalize(term!(Nat: Plus(Text(""), Zero))),
        Nat::Forever
    );
    assert_eq!(
        Early.normalize(term!(Nat: Plus(Text("a"), Zero))),
        term!(Nat: Succ(Zero))
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(id = usize)]
enum Node {
    Leaf(#[term(label)] u8),
    Not(usize),
    #[term(commutative)]
    And(usize, usize),
}

struct Pool(Vec<Node>);

impl Arena<Node> for Pool {
    type Id = usize;

    fn node(&self, id: &usize) -> impl Borrow<Node> {
        &self.0[*id]
    }
}

impl ArenaMut<Node> for Pool {
    fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }
}

rules! { impl Apply<usize as Node> for Pool {
    #![rules(__parts = 1)]
    Not(Not(x)) => x,
    And(x, Not(x)) => Leaf(0),
    And(Leaf(1), x) => x,
}}

#[test]
fn parts_in_an_arena() {
    use Node::{And, Leaf, Not};
    let mut pool = Pool(vec![Leaf(9), Leaf(1), Not(0), Not(2), And(3, 1), And(2, 4)]);
    let mut root = 5;
    assert_eq!(pool.apply(&mut root, Pass::Normalize).steps(), 3);
    assert_eq!(pool.0[root], Leaf(0));
}

#[test]
fn a_report_counts_the_parts() {
    let report = explain! { impl Apply<Nat> for () {
        #![rules(__parts = 1)]
        Plus(Zero, y) => y,
        First(x, _) => x,
    }};
    assert!(report.to_string().contains("\n- Parts: 2,"), "{report}");
}
