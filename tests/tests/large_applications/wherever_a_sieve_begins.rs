//! What a long run of steps does must not depend on where in it a sieve takes over.

use std::cell::Cell;

use termatch::{Apply, Pass, Rewrite, Term, rules};

use crate::ask;

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Zero,
    Go,
    Done,
    Num(i64),
    Edge(i64, i64),
    Ordered(Vec<E>),
    Unordered(#[term(commutative)] Vec<E>),
    Delay(u32, Box<E>),
    #[term(associative, commutative)]
    Sum(Box<E>, Box<E>, #[term(skip)] u32),
}

fn balanced(operands: &[E]) -> E {
    match operands.split_at(operands.len() / 2) {
        ([], [only]) => only.clone(),
        (left, right) => E::Sum(balanced(left).into(), balanced(right).into(), 7),
    }
}

/// A long sum with `operands`, after each number of zeros.
fn sums(operands: &[E]) -> impl Iterator<Item = E> {
    (0..40).map(move |zeros| {
        let numbers: Vec<E> = (0..60).map(E::Num).collect();
        balanced(&[&numbers, operands, &vec![E::Zero; zeros]].concat())
    })
}

fn results<S: Rewrite<E> + Apply<E, Error = std::convert::Infallible>>(
    set: impl Fn() -> S,
    mut e: E,
) -> [E; 2] {
    let by_value = set().normalize(e.clone());
    set().apply(&mut e, Pass::Normalize);
    [by_value, e]
}

#[test]
fn a_guard_that_accepts_is_asked_once() {
    struct Once(bool);
    rules! { impl Rewrite<E> for Once {
        Sum(Zero, rest+) => Sum(rest+),
        Sum(Go, ..) if std::mem::take(&mut self.0) => Done,
        Sum(one x, x, rest+) => Sum(x, rest+),
    }}
    for e in sums(&[E::Go]) {
        assert_eq!(results(|| Once(true), e), [E::Done, E::Done]);
    }
}

#[test]
fn lists_that_differ_in_their_laws_meet() {
    struct Meet;
    rules! { impl Rewrite<E> for Meet {
        Sum(Zero, rest+) => Sum(rest+),
        Sum(Ordered(list), Unordered(list), rest+) => Sum(Done, rest+),
        Sum(Ordered(_), rest+) => Sum(rest+),
    }}
    let list = vec![E::Num(1), E::Num(2)];
    for e in sums(&[E::Ordered(list.clone()), E::Unordered(list)]) {
        for result in results(|| Meet, e) {
            assert!(termatch::is_match!(result: E, Sum(Done, ..)));
        }
    }
}

#[test]
fn an_untouched_sum_keeps_its_shape() {
    struct Wait;
    rules! { impl Rewrite<E> for Wait {
        Delay(0, x) => x,
        Delay(n, x) => Delay({ n - 1 }, x),
        Sum(Zero, rest+) => Sum(rest+),
    }}
    let sum = sums(&[]).next().unwrap();
    for steps in 0..40 {
        let mut e = E::Delay(steps, sum.clone().into());
        Wait.apply(&mut e, Pass::Normalize);
        assert_eq!(e, sum);
    }
}

#[test]
fn a_clause_in_a_team_has_a_sieve_and_only_its_own_rules() {
    struct Distinct<'a>(&'a Cell<usize>);
    rules! { impl Apply<E> for Distinct<'_> {
        Delay(0, _) where sum = { balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000)))) } => sum,
        Sum(Num(n if ask(self.0)), Num(n), rest+) => Sum(Edge(n, 0), rest+),
    }}
    struct Other;
    rules! { impl Apply<E> for Other { Edge(..) => Done } }

    let asked = Cell::new(0);
    let mut e = E::Delay(0, E::Go.into());
    (Distinct(&asked), Other).apply(&mut e, Pass::Root);
    assert!(!termatch::is_match!(e: E, deep Done));
    assert!(asked.get() < 100_000, "{asked:?}");
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Program(E);

/// Merges equal numbers into an edge, and counts how often its guard is asked.
struct Pairs<'a>(&'a Cell<usize>);
rules! {
    impl Apply<Program> for Pairs<'_> {}
    impl Apply<E> for Pairs<'_> {
        Sum(Num(n if ask(self.0)), Num(n), rest+) => Sum(Edge(n, 0), rest+),
    }
}

struct Earlier;
rules! {
    impl Apply<Program> for Earlier {}
    impl Apply<E> for Earlier {
        Sum(Go, rest+) => Sum(rest+),
        Sum(Edge(700, _), rest+) => Sum(Done, rest+),
        Sum(Zero, Ordered(_), rest+) => Sum(rest+),
    }
}

#[test]
fn a_sieve_runs_behind_an_earlier_set_with_rules_for_its_symbol() {
    let mut operands = Vec::from_iter((0..2000).map(|n| E::Num(n % 1000)));
    operands.extend([E::Go, E::Zero]);
    let mut expected = Vec::from_iter((0..1000).map(|n| E::Edge(n, 0)));
    expected[700] = E::Done;
    expected.push(E::Zero);
    let asked = Cell::new(0);
    let (mut e, mut program) = (balanced(&operands), Program(balanced(&operands)));
    (Earlier, Pairs(&asked)).apply(&mut e, Pass::Normalize);
    (Earlier, Pairs(&asked)).apply(&mut program, Pass::Normalize);
    assert!(e.equivalent(&balanced(&expected)) && program.0.equivalent(&e));
    assert!(asked.get() < 200_000, "{asked:?}");
}

#[test]
fn an_earlier_set_wins_in_the_middle_of_a_sieve() {
    struct Catch;
    rules! { impl Apply<E> for Catch { Sum(Edge(500, _), ..) => Done } }
    struct Merge;
    rules! { impl Apply<E> for Merge {
        Sum(Edge(..), rest+) => Sum(rest+),
        Sum(Num(n), Num(n), rest+) => Sum(Edge(n, 0), rest+),
    }}
    let mut e = balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000))));
    (Catch, Merge).apply(&mut e, Pass::Normalize);
    assert_eq!(e, E::Done);
}

#[test]
fn an_earlier_set_whose_guard_refuses_does_not_end_the_sieve() {
    struct Negative;
    rules! { impl Apply<E> for Negative { Sum(Num(n if *n < 0), ..) => Done } }
    let mut e = balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000))));
    let asked = Cell::new(0);
    assert_eq!(
        (Negative, Pairs(&asked))
            .apply(&mut e, Pass::Normalize)
            .steps(),
        1000
    );
    assert!(asked.get() < 200_000, "{asked:?}");
}

#[test]
fn an_observer_keeps_the_sieve_and_its_choices() {
    let operands = Vec::from_iter((0..600).map(|n| E::Num(n % 300)));
    let (mut plain, mut observed) = (balanced(&operands), balanced(&operands));
    let (asked, asked_when_observed) = (Cell::new(0), Cell::new(0));
    Pairs(&asked).apply(&mut plain, Pass::Normalize);
    let mut steps = 0;
    let mut set = Apply::<E>::observe(Pairs(&asked_when_observed), |_| steps += 1);
    set.apply(&mut observed, Pass::Normalize);
    assert_eq!((observed, asked_when_observed, steps), (plain, asked, 300));
}

#[test]
fn sets_of_operands_are_not_all_tried() {
    struct Triangles<'a>(&'a Cell<usize>);
    rules! { impl Apply<E> for Triangles<'_> {
        Sum(Edge(a if { self.0.set(self.0.get() + 1); *a < 0 }, _), Edge(..), Edge(..), rest+) => Sum(Done, rest+),
        Sum(Zero, rest+) => Sum(rest+),
    }}
    let edges: Vec<E> = (0..200).map(|from| E::Edge(from, from + 1)).collect();
    let asked = Cell::new(0);
    let mut e = sums(&edges).last().unwrap();
    assert_eq!(Triangles(&asked).apply(&mut e, Pass::Normalize).steps(), 39);
    assert!(asked.get() < 200_000, "{asked:?}");
}
