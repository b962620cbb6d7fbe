//! Several rule sets as one, their names, and their observers.

use std::convert::Infallible;

use termatch::{Apply, Fired, Pass, Rewrite, rules, term};

use crate::passes::Expr;

struct First;
rules! { impl Apply<Expr> for First {
    one: Num(1) => Var("first"),
    Neg(Var(_)) => Num(2),
}}

struct Second;
rules! { impl Rewrite<Expr> for Second {
    small: Num(1 | 2) => Var("second"),
    same: Div(x, y) where Var("second") = x => y,
}}

fn normal(mut rules: impl Apply<Expr, Error = Infallible>) -> Expr {
    let mut e = term!(Expr: Tuple(Num(1), Neg(Num(1))));
    rules.apply(&mut e, Pass::Normalize);
    e
}

#[test]
fn the_first_set_with_a_rule_that_fires_wins() {
    let expected = term!(Expr: Tuple(Var("first"), Var("second")));
    assert_eq!(normal((First, Second)), expected);
    assert_eq!(normal((&mut First, (Second,))), expected);
    let mut boxed: Vec<Box<dyn Apply<Expr, Error = Infallible>>> =
        vec![Box::new(First), Box::new(Second)];
    assert_eq!(normal(&mut boxed[..]), expected);
    assert_eq!(normal(boxed), expected);
    assert_eq!(
        normal((Second, First)),
        term!(Expr: Tuple(Var("second"), Var("second")))
    );
}

#[test]
fn rules_keep_their_names() {
    assert_eq!(
        (First, Second).rule_names(),
        ["one", "Neg(Var(_))", "small", "same"]
    );
}

#[test]
fn an_observer_sees_each_step() {
    let mut seen = Vec::new();
    normal((First, Second).observe(|step: &Fired<Expr>| {
        seen.push(format!(
            "{}: {:?} => {:?}",
            step.rule, step.before, step.after
        ));
    }));
    let expected = [
        r#"one: Num(1) => Var("first")"#,
        r#"one: Num(1) => Var("first")"#,
        r#"Neg(Var(_)): Neg(Var("first")) => Num(2)"#,
        r#"small: Num(2) => Var("second")"#,
    ];
    assert_eq!(seen, expected);
}

#[test]
fn an_observer_sees_the_steps_inside_a_clause() {
    struct Clauses;
    rules! { impl Rewrite<Expr> for Clauses {
        inner: Neg(Neg(x)) => x,
        outer: Tuple(x) where Num(n) = Neg(x) => Num(n),
    }}
    let mut seen = Vec::new();
    let mut e = term!(Expr: Tuple(Neg(Num(7))));
    Clauses
        .observe(|step| seen.push(step.rule))
        .apply(&mut e, Pass::Root);
    assert_eq!((e, seen), (Expr::Num(7), vec!["inner", "outer"]));
}
