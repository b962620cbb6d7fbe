//! `where PATTERN: TYPE = { expr }` and `in { iterator }`.

use std::cell::{Cell, RefCell};

use termatch::{Apply, Pass, Rewrite, is_match, pattern, rules, term};

use crate::expr::Expr;

#[derive(Default)]
struct Env {
    calls: Cell<usize>,
}

impl Env {
    fn evaluate(&self, e: &Expr) -> Option<i64> {
        self.calls.set(self.calls.get() + 1);
        rules! { match e: Expr { Num(n) => Some(*n), Neg(Num(n)) => Some(-n), _ => None } }
    }
}

fn arguments(e: &Expr) -> impl Iterator<Item = &Expr> {
    rules! { all e: Expr { Call(_, [.., x, ..]) => x } }
}

pattern! {
    constant(env, n): Expr = e where Some(n): Option<i64> = { env.evaluate(e) };
    divisor(d): Expr = Num(n) where d: i64 in { (2..*n).filter(move |d| n % d == 0) };
    argument(x): Expr = e where x: &Expr in { arguments(e) };
}

#[test]
fn an_extractor_runs_once_for_each_place() {
    let env = Env::default();
    let e = term!(Expr: Add(Var("x"), Neg(Num(5)), Num(2)));
    let answer = rules! { match e: Expr {
        Add(constant!({ &env }, 0), ..) => 0,
        Add(Var("y"), ..) => 1,
        Add(constant!({ &env }, n), constant!({ &env }, n), ..) => *n,
        Add(Var(_), constant!({ &env }, n @ ..0), ..) => *n,
        _ => 4,
    }};
    assert_eq!((answer, env.calls.take()), (-5, 3));
    let all = rules! { all e: Expr {
        Add(constant!({ &env }, n), ..) => *n,
        Add(constant!({ &env }, n), Var(_), _) => 10 * n,
    }};
    assert_eq!((all.sum::<i64>(), env.calls.take()), (-33, 3));
}

#[test]
fn each_item_is_tried() {
    let e = term!(Expr: Pow(Num(12), Num(18)));
    let common: Vec<i64> = rules! { all e: Expr { Pow(divisor!(d), divisor!(d)) => *d } }.collect();
    assert_eq!(common, [2, 3, 6]);
    assert!(is_match!(term!(Expr: Call("f", [Num(1), Neg(Num(2))])): Expr, argument!(Neg(_))));
}

#[test]
fn an_iterator_is_advanced_only_as_far_as_needed() {
    let root = rules! { match Expr::Num(49): Expr {
        Num(n) where k: i64 in { 0.. } if k * k >= *n => *k,
        _ => 0,
    }};
    assert_eq!(root, 7);
}

#[test]
fn clauses_run_in_the_order_of_a_trailing_guard() {
    let log = RefCell::new(Vec::new());
    let note = |step: u8| log.borrow_mut().push(step);
    let answer = rules! { match Expr::Num(1): Expr {
        Var(_) where _: () = { note(0) } => 0,
        Num(_) where 0: u8 = { note(1); 1 } => 1,
        Num(n) if let Some(m) = n.checked_add(1) where [a, b]: Vec<i64> = { note(2); vec![*n, m] } if a < b => a + b + m,
        Num(_) where _: () = { note(3) } => 3,
        _ => 4,
    }};
    assert_eq!((answer, log.into_inner()), (5, vec![1, 2]));
}

#[test]
fn all_goes_on_inside_an_extracted_value() {
    let e = term!(Expr: Call("f", [Num(1), Num(2)]));
    let calls = Cell::new(0);
    let mut found = rules! { all e: Expr {
        Call(_, [.., Num(n), ..]) where Add(one x, ..): Expr = { calls.set(calls.get() + 1); term!(Expr: Add(Num(n), Var("x"))) } => x.clone(),
    }};
    assert_eq!((found.next(), calls.get()), (Some(Expr::Num(1)), 1));
    let moved = Box::new(found);
    assert_eq!(
        moved.collect::<Vec<_>>(),
        [Expr::Var("x"), Expr::Num(2), Expr::Var("x")]
    );
    assert_eq!(calls.get(), 2);
}

#[test]
fn extractors_work_in_rewriting() {
    struct ByValue(Env);
    rules! { impl Rewrite<Expr> for ByValue {
        Pow(x, constant!({ &self.0 }, 1)) => x,
        Pow(base, argument!(x @ Var(_))) => Pow(base, x),
        Call("copy", [x]) where y: Expr = { Expr::Neg(Box::new(Expr::Neg(Box::new(x.clone())))) } => y,
        Neg(Neg(x)) => x,
    }}
    struct InPlace;
    rules! { impl Apply<Expr> for InPlace {
        type Error = std::num::ParseIntError;
        Var(name) where n: i64 = { name.parse()? } => Num(n),
        Neg(argument!(x)) => x,
    }}
    let e = term!(Expr: Pow(Pow(Call("copy", [Var("x")]), Neg(Num(-1))), Call("f", [Num(1), Var("y")])));
    assert_eq!(
        ByValue(Env::default()).normalize(e),
        term!(Expr: Pow(Var("x"), Var("y")))
    );
    let mut e = term!(Expr: Pow(Neg(Call("f", [Var("12")])), Var("x")));
    assert!(InPlace.try_apply(&mut e, Pass::Normalize).is_err());
    assert_eq!(e, term!(Expr: Pow(Num(12), Var("x"))));
}
