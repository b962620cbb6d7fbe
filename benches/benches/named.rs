//! Named patterns beside the same patterns written out, and an extractor that several rules share.

use std::cell::Cell;
use std::hint::black_box;

use termatch::{Term, pattern, rules};
use termatch_benches::measure::{figure, race, row, table, time};
use termatch_benches::project::Project;

#[derive(Term, Clone, PartialEq)]
enum Expr {
    Num(i64),
    Var(u8),
    Pow(Box<Expr>, Box<Expr>),
    #[term(associative, commutative)]
    Add(Vec<Expr>),
    #[term(associative, commutative)]
    Mul(Vec<Expr>),
}

fn random(rng: &mut fastrand::Rng, depth: u8) -> Expr {
    match rng.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => Expr::Num(rng.i64(0..4)),
        1 => Expr::Var(rng.u8(..2)),
        2 | 3 => Expr::Pow(random(rng, depth - 1).into(), random(rng, 0).into()),
        kind => [Expr::Add, Expr::Mul][usize::from(kind % 2)](
            (0..rng.u8(2..4)).map(|_| random(rng, depth - 1)).collect(),
        ),
    }
}

fn evaluate(e: &Expr, calls: &Cell<usize>) -> Option<i64> {
    calls.set(calls.get() + 1);
    match e {
        Expr::Num(n) => Some(*n),
        Expr::Add(terms) => terms.iter().map(|term| evaluate(term, &Cell::new(0))).sum(),
        _ => None,
    }
}

pattern! {
    linear(a, b, x): Expr = Add(a = Num(0), Mul(b = Num(1), one x));
    square(x): Expr = Pow(x, Num(2));
    constant(calls, n): Expr = e where Some(n): Option<i64> = { evaluate(e, calls) };
}

#[allow(unused_variables)]
fn named(e: &Expr) -> u8 {
    rules! { match e: Expr {
        square!(square!(_)) => 1,
        Add(square!(x), square!(x), ..) => 2,
        Pow(linear!(a, b, Var(0)), Num(1..)) => 3,
        Mul(square!(Var(_)), linear!(a, b, Var(1))) => 4,
        _ => 0,
    }}
}

#[allow(unused_variables)]
fn written(e: &Expr) -> u8 {
    rules! { match e: Expr {
        Pow(Pow(_, Num(2)), Num(2)) => 1,
        Add(Pow(x, Num(2)), Pow(x, Num(2)), ..) => 2,
        Pow(Add(a = Num(0), Mul(b = Num(1), Var(0))), Num(1..)) => 3,
        Mul(Pow(Var(_), Num(2)), Add(a = Num(0), Mul(b = Num(1), Var(1)))) => 4,
        _ => 0,
    }}
}

fn extracting(e: &Expr, calls: &Cell<usize>) -> u8 {
    rules! { match e: Expr {
        Pow(constant!({ calls }, 0), _) => 1,
        Pow(constant!({ calls }, 1), _) => 2,
        Pow(Var(0), Var(_)) => 3,
        Pow(constant!({ calls }, 2..), Num(0)) => 4,
        _ => 0,
    }}
}

fn guarded(e: &Expr, calls: &Cell<usize>) -> u8 {
    rules! { match e: Expr {
        Pow(x, _) if evaluate(x, calls) == Some(0) => 1,
        Pow(x, _) if evaluate(x, calls) == Some(1) => 2,
        Pow(Var(0), Var(_)) => 3,
        Pow(x, Num(0)) if evaluate(x, calls) >= Some(2) => 4,
        _ => 0,
    }}
}

/// The seconds that `cargo check` takes for 300 rules, each with `shape` and a number of its own.
fn check(project: &Project, shape: &str) -> f64 {
    let rules: String = (0..300)
        .map(|number| format!("Pow({shape}, Num({number})) => {number},"))
        .collect();
    project.write("lib.rs", &format!(
        "#![allow(warnings)]
        #[derive(termatch::Term, Clone)] pub enum Expr {{ Num(i64), Var(u8), Pow(Box<Expr>, Box<Expr>), #[term(commutative)] Mul(Box<Expr>, Box<Expr>) }}
        termatch::pattern! {{ monomial(c, x): Expr = Mul(Num(c), Pow(x, Num(2))); }}
        pub fn search(e: &Expr) -> i32 {{ termatch::rules! {{ match e: Expr {{ {rules} _ => -1 }} }} }}"
    ));
    project.cargo(&["check"], "subject");
    (0..5)
        .map(|_| project.rebuild(&["check"], "subject"))
        .fold(f64::INFINITY, f64::min)
}

fn main() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let subjects: Vec<Expr> = (0..2_000).map(|_| random(rng, 3)).collect();
    let each = |seconds: f64| time(seconds / subjects.len() as f64);
    let run = |search: &dyn Fn(&Expr) -> u8| subjects.iter().for_each(|e| _ = black_box(search(e)));
    assert!(subjects.iter().all(|e| named(e) == written(e)));
    let [ours, theirs] = race([&mut || run(&named), &mut || run(&written)]);
    table(
        "Named patterns",
        &["", "named", "written out", "the first over the second"],
    );
    row(&[
        "a match",
        &each(ours),
        &each(theirs),
        &figure(ours / theirs),
    ]);
    let project = Project::with_termatch("named");
    let [ours, theirs] = ["monomial!(c, Var(_))", "Mul(Num(c), Pow(Var(_), Num(2)))"]
        .map(|shape| check(&project, shape));
    row(&[
        "`cargo check` of 300 rules",
        &time(ours),
        &time(theirs),
        &figure(ours / theirs),
    ]);

    let calls = [Cell::new(0), Cell::new(0)];
    assert!(
        subjects
            .iter()
            .all(|e| extracting(e, &calls[0]) == guarded(e, &calls[1]))
    );
    let places = subjects
        .iter()
        .filter(|e| matches!(e, Expr::Pow(..)))
        .count();
    let [once, often] = calls
        .each_ref()
        .map(|calls| figure(calls.get() as f64 / places as f64));
    let [ours, theirs] = race([&mut || run(&|e| extracting(e, &calls[0])), &mut || {
        run(&|e| guarded(e, &calls[1]))
    }]);
    table(
        "Three rules that ask one question of one place",
        &["", "an extractor", "guards"],
    );
    row(&["calls for each place", &once, &often]);
    row(&["a match", &each(ours), &each(theirs)]);
}
