//! What a call of a named pattern means.

use termatch::{Rewrite, is_match, pattern, rules, term};

use crate::expr::Expr;

pattern! {
    /// `a + b x`
    pub linear(a, b, x): Expr = Add(a = Num(0), Mul(b = Num(1), x));
    square(x): Expr = Pow(x, Num(2)) | Mul(one x, x);
    sum(x, y): Expr = Add(x, y);
    cancelling(): Expr = Add(one x, Neg(x), ..);
    arguments(name, all): Expr = Call(name, [all*]);
    fourth(x): Expr = square!(square!(x));
    above(limit, n): Expr = Num(n) if *n > limit;
    exactly(wanted): Expr = Num({ wanted });
    small(): i64 = -1..=1;
}

#[test]
fn parameters_take_defaults_and_several_operands() {
    let parts = |e: Expr| {
        rules! { match e: Expr {
            Pow(linear!(a, b, Var("x")), _) => Some((a.clone(), b.clone())),
            _ => None,
        }}
    };
    assert_eq!(
        parts(term!(Expr: Pow(Var("x"), Num(2)))),
        Some((Expr::Num(0), Expr::Num(1)))
    );
    let e = term!(Expr: Pow(Add(Num(1), Mul(Var("x"), Num(3), Var("y")), Num(2)), Num(2)));
    assert_eq!(
        parts(e),
        Some((
            term!(Expr: Add(Num(1), Num(2))),
            term!(Expr: Mul(Num(3), Var("y")))
        ))
    );
    assert_eq!(parts(term!(Expr: Pow(Var("y"), Num(2)))), None);
}

#[test]
fn an_argument_is_a_pattern_for_what_its_parameter_binds() {
    let e = term!(Expr: Mul(Neg(Num(1)), Neg(Num(1))));
    assert!(is_match!(e: Expr, square!(Neg(Num(small!())))));
    assert!(is_match!(e: Expr, square!(_)));
    assert!(!is_match!(e: Expr, square!(Num(_))));
    assert!(!is_match!(term!(Expr: Mul(Neg(Num(1)), Neg(Num(2)))): Expr, square!(Neg(_))));
    assert!(
        is_match!(term!(Expr: Pow(Mul(Var("x"), Var("x")), Num(2))): Expr, fourth!(Var(name)) if name == "x")
    );
}

#[test]
fn an_argument_may_have_an_inline_guard() {
    let e = term!(Expr: Add(Num(4), Var("x")));
    assert!(is_match!(e: Expr, linear!(a if *a == Expr::Num(4), _, Var(_))));
    assert!(!is_match!(e: Expr, linear!(a if *a == Expr::Num(5), _, Var(_))));
}

#[test]
fn other_variables_are_the_patterns_own() {
    let e = term!(Expr: Pow(Add(Num(1), Neg(Num(1))), Add(Neg(Num(2)), Num(2), Num(3))));
    assert!(is_match!(e: Expr, x @ Pow(cancelling!(), cancelling!()) if *x == e));
    assert!(is_match!(e: Expr, Pow(Num(_) | cancelling!(), _)));
    assert!(is_match!(e: Expr, Pow(_, !square!(_))));
}

#[test]
fn a_call_has_the_matches_of_its_body() {
    let e = term!(Expr: Add(Num(1), Num(2), Num(3), Num(4)));
    let named = rules! { all e: Expr { Add(sum!(x, _), Num(4)) => x.clone() } };
    let written = rules! { all e: Expr { Add(x, _, Num(4)) => x.clone() } };
    assert_eq!(named.collect::<Vec<_>>(), written.collect::<Vec<_>>());
}

#[test]
fn a_parameter_may_be_a_sequence() {
    struct Reverse;
    rules! { impl Rewrite<Expr> for Reverse { arguments!("sum", xs) => Add(xs*) } }
    assert_eq!(
        Reverse.normalize(term!(Expr: Call("sum", [Num(1), Num(2)]))),
        term!(Expr: Add(Num(1), Num(2)))
    );
}

#[test]
fn an_input_is_a_rust_value() {
    let limit = 3;
    let e = term!(Expr: Pow(Num(5), Num(4)));
    assert!(is_match!(e: Expr, Pow(above!({ limit + 1 }, _), exactly!({ limit + 1 }))));
    assert!(!is_match!(e: Expr, Pow(_, above!({ limit + 1 }, _))));
    assert!(is_match!(e: Expr, Pow(above!({ *n }, 5), Num(n))));
}

#[test]
fn calls_count_for_exhaustiveness() {
    pattern! { large(): i64 = ..-1 | 2..; }
    assert_eq!(
        rules! { match 7: i64 { small!() => "small", large!() => "large" } },
        "large"
    );
}

#[test]
fn a_guard_sees_an_option_only_outside_its_question_mark() {
    pattern! {
        inside(x): Expr = Call(_, [(x if *x != Expr::Num(0))?]);
        outside(x): Expr = Call(_, [x?]) if x.is_none_or(|x| *x != Expr::Num(0));
    }
    let cases = [(None, true), (Some(0), false), (Some(1), true)];
    for (argument, is_match) in cases {
        let e = Expr::Call("f".into(), argument.map(Expr::Num).into_iter().collect());
        assert_eq!(is_match!(e: Expr, inside!(_)), is_match);
        assert_eq!(is_match!(e: Expr, outside!(_)), is_match);
    }
}
