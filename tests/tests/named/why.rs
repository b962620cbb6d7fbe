//! What `why!` says of typical mistakes.

use termatch::{Apply, Rewrite, rules, term, why};

use crate::calls::linear;
use crate::expr::Expr;

macro_rules! says {
    ($({ $($subject:tt)* } { $($pattern:tt)* } $expected:literal)*) => {$(
        assert_eq!(why!(term!(Expr: $($subject)*): Expr, $($pattern)*).to_string(), $expected);
    )*};
}

#[test]
fn typical_mistakes() {
    says! {
        { Neg(Num(1)) } { Neg(Num(_)) }
        "it matches"
        { Num(1) } { Neg(x) }
        "at the root: expected `Neg(x)`, found `Num(1)`"
        { Pow(Var("x"), Neg(Num(2))) } { Pow(_, Num(2)) }
        "at [1]: expected `Num(2)`, found `Neg(Num(2))`"
        { Pow(Var("x"), Num(3)) } { Pow(_, Num(0..=2)) }
        "at [1]: expected `0..=2`, found `3`"
        { Add(Num(1), Num(2), Num(3)) } { Add(Num(a), Num(b)) }
        "at the root: expected `Add(Num(a), Num(b))`, found `Add([Num(1), Num(2), Num(3)])`, which has too many or too few operands"
        { Neg(Add(Var("x"), Num(2))) } { Neg(Add(Num(a), Num(b), ..)) }
        "at [0]: nothing in `Add([Var(\"x\"), Num(2)])` is left to match `Num(b)`"
        { Add(Var("x"), Neg(Var("y"))) } { Add(one x, Neg(x)) }
        "at [1, 0]: expected `x` again, found `Var(\"y\")`, where `x` is `Var(\"x\")`"
        { Add(Neg(Var("y")), Var("x")) } { Add(Neg(x), x) }
        "at the root: nothing else in `Add([Neg(Var(\"y\")), Var(\"x\")])` equals `x`, where `x` is `Var(\"y\")`"
        { Pow(Num(4), Num(-1)) } { Pow(Num(a), Num(b)) if *b >= 0 }
        "the guard `*b >= 0` refused, where `b` is `-1`"
        { Pow(Num(4), Num(1)) } { Pow(Num(a) if a < b, Num(b)) }
        "at [0]: the guard `a < b` refused, where `a` is `4` and `b` is `1`"
        { Call("sin", [Num(1)]) } { Call("cos", [_]) }
        "at the root: expected `\"cos\"`, found `\"sin\"`"
        { Call("f", [Num(1), Var("x")]) } { Call(_, [Num(_)*]) }
        "at the root: nothing in `[Num(1), Var(\"x\")]` is left to match `Num(_)*`"
        { Neg(Var("x")) } { Neg(Num(_) | Neg(_)) }
        "at [0]: expected `Num(_) | Neg(_)`, found `Var(\"x\")`"
        { Pow(Var("x"), Neg(Var("x"))) } { Pow(x, !deep x) }
        "at [1]: expected `!deep x`, found `Neg(Var(\"x\"))`"
        { Neg(Var("y")) } { Neg(linear!(_, _, Var("x"))) }
        "at [0]: expected `linear!(_, _, Var(\"x\"))`, found `Var(\"y\")`"
        { Num(3) } { Num(n) where 0: i64 = { n % 2 } }
        "`where 0: i64 = { n % 2 }` did not match, where `n` is `3`"
    }
}

#[test]
fn a_position_in_a_tuple_begins_with_the_element() {
    let why = why!((Expr::Num(1), term!(Expr: Neg(Num(2)))): (Expr, Expr), (x, Neg(x)));
    assert_eq!(
        why.to_string(),
        "at [1, 0]: expected `x` again, found `Num(2)`, where `x` is `Num(1)`"
    );
}

#[test]
fn a_large_value_is_cut_short() {
    let e = Expr::Add(vec![Expr::Num(1); 10_000]);
    let text = why!(e: Expr, Neg(_)).to_string();
    assert!(text.len() < 250 && text.ends_with("…`"), "{text}");
}

#[test]
fn an_impl_says_why_for_each_rule() {
    struct InPlace(i64);
    rules! { impl Apply<Expr> for InPlace {
        #![rules(diagnose)]
        type Error = ();
        twice: Neg(Neg(x)) => x,
        small: Neg(Num(n)) if *n < self.0 => Num({ -n }),
        zero: Neg(x) where Num(0) = Pow(x, Num(1)) => x,
        Pow(x, Num(n) if n.checked_abs().ok_or(())? == 1) => x,
    }}
    struct ByValue;
    rules! { impl Rewrite<Expr> for ByValue { #![rules(diagnose)] same: Neg(x) where Num(_) = x => x } }
    let e = term!(Expr: Neg(Num(5)));
    let answers: Vec<String> = InPlace(3)
        .why(&e)
        .iter()
        .map(|(name, why)| format!("{name}: {why}"))
        .collect();
    let expected = [
        "twice: at [0]: expected `Neg(x)`, found `Num(5)`",
        "small: the guard `*n < self.0` refused, where `n` is `5`",
        "zero: `where Num(0) = Pow(x, Num(1))` did not match, where `x` is `Num(5)`",
    ];
    assert_eq!(answers[..3], expected);
    assert!(ByValue.why(&e)[0].1.is_match());
}
