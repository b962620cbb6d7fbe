//! What rewriting and `deep` reach: other term types, deques and maps.

use std::collections::{BTreeMap, HashMap, VecDeque};

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

use self::ast::{Expr, Stmt};

mod ast {
    use super::{BTreeMap, HashMap, Term, VecDeque};

    #[derive(Term, Clone, Debug, PartialEq)]
    pub enum Expr {
        Zero,
        Num(i64),
        Neg(Box<Expr>),
        #[term(commutative)]
        Pair(Box<Expr>, Box<Expr>),
        Block(#[term(through)] Vec<Stmt>),
        Closed(Box<Stmt>),
        Queue(VecDeque<Expr>),
        Record(BTreeMap<u8, Expr>),
        Table(HashMap<u8, Expr>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub enum Stmt {
        Eval(Expr),
        Let(#[term(through)] Binding),
        Loop(Vec<Stmt>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub struct Binding {
        pub value: Option<Expr>,
    }
}

struct InPlace;
rules! { impl Apply<Expr> for InPlace {
    Neg(Num(n)) => Num({ -n }),
    Queue([before*, Zero, after*]) => Queue([before*, after*]),
}}

struct ByValue;
rules! { impl Rewrite<Expr> for ByValue {
    Neg(Num(n)) => Num({ -n }),
    Queue([before*, Zero, after*]) => Queue([before*, after*]),
}}

fn assert_normalizes(e: &Expr, expected: &Expr) {
    assert_eq!(ByValue.normalize(e.clone()), *expected);
    assert_eq!(ByValue.steps(e.clone()).last().unwrap().term, *expected);
    let mut in_place = e.clone();
    InPlace.apply(&mut in_place, Pass::Normalize);
    assert_eq!(in_place, *expected);
}

fn program(leaf: impl Fn(i64) -> Expr) -> Expr {
    term!(Expr: Block([
        Eval({ leaf(1) }),
        Loop([Loop([Let(Binding { value: Some({ leaf(2) }) })])]),
        Eval(Closed(Eval(Neg(Num(3))))),
    ]))
}

#[test]
fn rewriting_goes_through_a_marked_field_and_no_other() {
    assert_normalizes(
        &program(|n| term!(Expr: Neg(Num(n)))),
        &program(|n| Expr::Num(-n)),
    );
}

#[test]
fn deep_goes_through_a_marked_field_and_no_other() {
    let e = program(Expr::Num);
    let numbers: Vec<i64> = rules! { all e: Expr { deep Num(n) => *n } }.collect();
    assert_eq!(numbers, [1, 2]);
}

#[test]
fn deep_with_a_path_searches_for_another_type() {
    let e = program(Expr::Num);
    assert_eq!(
        rules! { all e: Expr { deep Stmt::Loop(body) => body.len() } }.count(),
        2
    );
    let stmt = Stmt::Loop(vec![Stmt::Eval(e)]);
    let numbers: Vec<i64> = rules! { all stmt: Stmt { deep Expr::Num(n) => *n } }.collect();
    assert_eq!(numbers, [1, 2, 3]);
}

#[test]
fn a_deque_is_an_ordered_list() {
    let mut items = VecDeque::from([Expr::Zero, term!(Expr: Neg(Num(2)))]);
    items.push_front(Expr::Num(1));
    let e = Expr::Queue(items);
    assert!(rules! { match e: Expr { Queue([Num(1), rest*]) => rest.len() == 2, _ => false } });
    assert_normalizes(&e, &term!(Expr: Queue([Num(1), Num(-2)])));
}

#[test]
fn the_values_of_maps_are_entered() {
    let maps = |a: Expr, b: Expr| Expr::Record([(0, a), (1, Expr::Table([(0, b)].into()))].into());
    let neg = |n: i64| term!(Expr: Neg(Num(n)));
    assert_normalizes(&maps(neg(1), neg(2)), &maps(Expr::Num(-1), Expr::Num(-2)));
    let pair = |a: i64, b: i64| term!(Expr: Pair(Num(a), Num(b)));
    assert!(maps(pair(1, 2), pair(3, 4)).equivalent(&maps(pair(2, 1), pair(4, 3))));
    assert!(!maps(pair(1, 2), pair(3, 4)).equivalent(&maps(pair(1, 2), pair(3, 5))));
}

#[test]
fn equal_operands_can_be_told_apart() {
    let e = term!(Expr: Pair(Num(1), Num(1)));
    assert_eq!(rules! { all e: Expr { Pair(x, _) => x } }.count(), 1);
    assert_eq!(
        rules! { all e: Expr { #![rules(equal_operands = distinct)] Pair(x, _) => x } }.count(),
        2
    );
}
