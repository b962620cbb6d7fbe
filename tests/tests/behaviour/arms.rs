//! Arms and guards behave as those of Rust's `match`.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use termatch::{rules, term};

use crate::expr::{Expr, numbers, value};

#[test]
fn return_and_question_mark_leave_the_function() {
    fn parse(e: &Expr) -> Result<i64, std::num::ParseIntError> {
        let n = rules! { match e: Expr {
            Add(Num(n), ..) => return Ok(*n),
            Mul(Var(name), ..) => name.parse::<i64>()?,
            _ => 0,
        }};
        Ok(n + 100)
    }
    assert_eq!(parse(&term!(Expr: Add(Var("x"), Num(4)))), Ok(4));
    assert_eq!(parse(&term!(Expr: Mul(Num(4), Var("7")))), Ok(107));
    assert!(parse(&term!(Expr: Mul(Num(4), Var("x")))).is_err());
}

#[test]
fn break_and_continue_belong_to_the_callers_loop() {
    let terms = [
        term!(Expr: Num(1)),
        term!(Expr: Add(Num(5), Num(0))),
        term!(Expr: Num(2)),
        term!(Expr: Mul(Num(5), Num(0))),
        term!(Expr: Num(3)),
    ];
    let mut seen = Vec::new();
    for e in &terms {
        seen.push(rules! { match e: Expr {
            Add(Num(0), ..) => continue,
            Mul(Num(0), ..) => break,
            other => value(other),
        }});
    }
    assert_eq!(seen, [1, 2]);
}

#[test]
fn an_arm_can_await_and_its_future_is_send() {
    async fn first(e: &Expr) -> usize {
        rules! { match e: Expr {
            Add(Num(_), rest*) => std::future::ready(1).await + rest.len(),
            _ => 0,
        }}
    }
    let e = term!(Expr: Add(Var("x"), Num(4), Var("y")));
    let future: std::pin::Pin<&mut (dyn Future<Output = usize> + Send)> = pin!(first(&e));
    assert_eq!(
        future.poll(&mut Context::from_waker(Waker::noop())),
        Poll::Ready(3)
    );
}

#[test]
fn arms_move_and_mutate_what_they_capture() {
    let (e, owned, mut log) = (
        term!(Expr: Add(Num(1), Var("x"))),
        String::from("moved"),
        Vec::new(),
    );
    let result = rules! { match e: Expr {
        Add(Var(_), ..) if { log.push("guard"); true } => { log.push("arm"); owned }
        _ => owned + "!",
    }};
    assert_eq!((&*result, &log[..]), ("moved", &["guard", "arm"][..]));
}

#[test]
fn a_result_borrows_from_the_subject() {
    fn negated(e: &Expr) -> Vec<&Expr> {
        rules! { match e: Expr {
            Add(Neg(x), rest*) => rest.iter().chain([x]).collect(),
            _ => Vec::new(),
        }}
    }
    fn left<'a>(a: &'a Expr, b: &Expr) -> &'a Expr {
        rules! { match (a, b): (Expr, Expr) {
            (Neg(x), Num(_)) => x,
            (_, Neg(y)) if value(y) > 0 => a,
            (x, _) => x,
        }}
    }
    assert_eq!(
        negated(&term!(Expr: Add(Num(1), Neg(Num(2))))),
        [&Expr::Num(1), &Expr::Num(2)]
    );
    assert_eq!(
        left(&term!(Expr: Neg(Num(2))), &Expr::Num(0)),
        &Expr::Num(2)
    );
}

#[test]
fn no_binding_holds_a_borrow_past_its_last_use() {
    let mut e = Expr::Add(vec![Expr::Add(numbers(0..20)), term!(Expr: Var("x"))]);
    rules! { match e: Expr {
        Add(Var(_), x, rest*) => {
            let count = rest.len() + usize::from(matches!(x, Expr::Num(_)));
            e = Expr::Num(count.try_into().unwrap());
        }
        _ => {}
    }}
    assert_eq!(e, Expr::Num(20));
}

#[test]
fn the_subject_is_evaluated_once() {
    let calls = Cell::new(0);
    let make = || Box::new(Expr::Num(calls.replace(calls.get() + 1)));
    assert_eq!(
        rules! { match make(): Expr { Num(1) => 1, Num(n) => *n, _ => 2 } },
        0
    );
    assert_eq!(
        rules! { all make(): Expr { Num(1) => 1, Num(n) => *n } }.count(),
        2
    );
    assert_eq!(calls.get(), 2);
}

#[test]
fn a_trailing_guard_runs_only_after_all_earlier_rules_have_failed() {
    let (e, calls) = (term!(Expr: Cat(Num(1), Num(2), Var("x"))), Cell::new(0));
    let rule = rules! { match e: Expr {
        Cat(.., Var(_), ..) => 1,
        Cat(.., Num(_), ..) if calls.replace(1) == 0 => 2,
        _ => 3,
    }};
    assert_eq!((rule, calls.get()), (1, 0));
}

#[test]
fn a_failed_guard_tries_the_next_match_and_then_the_next_rule() {
    let pick = |e: &Expr| {
        rules! { match e: Expr {
            Add(Num(a), Num(b), ..) if let Some(sum) = a.checked_add(*b) && sum > 10 && a < b => (*a, sum),
            Add(Num(a), ..) if *a > 2 => (*a, 0),
            _ => (0, 0),
        }}
    };
    assert_eq!(pick(&Expr::Add(numbers([1, 8, 2, 3]))), (3, 11));
    assert_eq!(pick(&Expr::Add(numbers([1, 3]))), (3, 0));
    assert_eq!(pick(&Expr::Add(numbers([1, 2]))), (0, 0));
}

#[test]
fn an_arm_borrows_from_the_temporaries_of_its_guard() {
    let scope = RefCell::new(HashMap::from([("x", String::from("bound"))]));
    let look_up = |e: &Expr| {
        rules! { match e: Expr {
            Var(name) if let Some(text) = scope.borrow().get(name.as_str()) => text.len(),
            Num(_) => 1,
            Var(name) if let Some(rest) = name.to_lowercase().strip_prefix('y') => rest.len(),
            _ => 0,
        }}
    };
    assert_eq!(
        [
            term!(Expr: Var("x")),
            term!(Expr: Var("Yes")),
            term!(Expr: Var("z")),
            Expr::Num(0)
        ]
        .each_ref()
        .map(look_up),
        [5, 2, 0, 1]
    );
}

#[test]
fn a_guard_binds_into_a_built_value_and_borrows_mutably_in_a_loop() {
    let (e, mut counts) = (
        term!(Expr: Cat(Num(1), Var("a"), Var("b"))),
        HashMap::from([("b", 0)]),
    );
    rules! { match e: Expr {
        Cat(.., Var(name), ..) if let Some(count) = counts.get_mut(name.as_str()) => *count += 1,
        _ => {}
    }}
    assert_eq!(counts["b"], 1);
    assert_eq!(
        rules! { match e: Expr { Cat(x, ..) if let Expr::Cat(parts) = x => parts.len(), _ => 0 } },
        2
    );
}

#[test]
fn all_captures_by_reference_or_by_move() {
    fn above(e: &Expr, least: i64) -> impl Iterator<Item = i64> {
        rules! { all move e: Expr { Add(Num(n), ..) if *n > least => *n } }
    }
    let (e, mut total) = (Expr::Add(numbers(1..5)), 0);
    assert_eq!(above(&e, 2).sum::<i64>(), 7);
    let mut matches = rules! { all e: Expr { Add(Num(n), ..) => total += n } };
    assert_eq!((matches.by_ref().count(), matches.next()), (4, None));
    assert_eq!(total, 10);
}

#[test]
fn an_arm_may_diverge() {
    let e = Expr::Num(1);
    assert_eq!(
        rules! { match e: Expr { Num(n) => *n, Neg(_) => unreachable!(), _ => panic!("no number") } },
        1
    );
    assert_eq!(
        rules! { all e: Expr { Num(n) => *n, Neg(_) => unreachable!() } }.sum::<i64>(),
        1
    );
}

#[test]
fn an_arm_may_diverge_beside_one_whose_type_is_plain() {
    let e = Expr::Num(1);
    let found = rules! { all e: Expr { Num(n) => (*n, 0), Neg(_) => unreachable!() } };
    assert_eq!(found.collect::<Vec<_>>(), [(1, 0)]);
}

#[test]
fn the_arms_of_all_are_coerced_to_one_type() {
    let (e, own) = (Expr::Num(1), String::from("own"));
    let texts = rules! { all e: Expr { Num(_) => &own, _ => "any" } };
    assert_eq!(texts.max(), Some("own"));
    let functions = rules! { all e: Expr { Num(_) => i64::abs, _ => i64::signum } };
    assert_eq!(functions.map(|function| function(-5)).sum::<i64>(), 4);
}
