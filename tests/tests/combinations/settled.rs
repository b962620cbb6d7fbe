//! A template that builds an equivalent of a matched subterm tries no rule on it, unless a rule can tell the two apart.

use termatch::{Rewrite, Term, explain, rules};

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Num(i8),
    Real(f64),
    At(#[term(skip)] u8, Box<E>),
    Neg(Box<E>),
    #[term(commutative)]
    Add(Box<E>, Box<E>),
    Sub(Box<E>, Box<E>),
}

use E::{Add, At, Neg, Num, Real, Sub};

fn add(x: E, y: E) -> E {
    Add(Box::new(x), Box::new(y))
}

fn sub(x: E, y: E) -> E {
    Sub(Box::new(x), Box::new(y))
}

fn neg(x: E) -> E {
    Neg(Box::new(x))
}

#[test]
fn an_equivalent_is_built_in_the_written_order_and_only_a_new_term_is_tried() {
    struct Rules;
    rules! { impl Rewrite<E> for Rules {
        Neg(Neg(Add(x, Num(1)))) => Add(Num(1), x),
        Sub(Add(x, Num(1)), Num(1)) => Add(Num(0), x),
        Add(x, Num(n)) if *n == 0 => x,
    }}
    let sum = || add(Num(5), Num(1));
    assert_eq!(Rules.normalize(neg(neg(sum()))), add(Num(1), Num(5)));
    assert_eq!(Rules.normalize(sub(sum(), Num(1))), Num(5));

    let report = explain! { impl Rewrite<E> for Rules {
        Neg(Neg(Add(x, Num(1)))) => Add(Num(1), x),
        Sub(Add(x, Num(1)), Num(1)) => Add(Num(0), x),
        Add(x, Num(n)) if *n == 0 => x,
    }};
    let report = report.to_string();
    assert!(report.contains("Add!(Num(1), x)"), "{report}");
    assert!(!report.contains("Add!(Num(0), x)"), "{report}");
}

#[test]
fn a_guard_may_see_the_stored_order() {
    struct Rules;
    rules! { impl Rewrite<E> for Rules {
        Neg(Sub(Add(x, Num(1)), y)) => Sub(Add(Num(1), x), y),
        Sub(sum, _) if matches!(sum, Add(first, _) if **first == Num(1)) => Num(0),
    }}
    let subject = neg(sub(add(Num(5), Num(1)), Num(2)));
    assert_eq!(Rules.normalize(subject), Num(0));
}

#[test]
fn a_rule_may_see_a_skipped_field() {
    struct Rules;
    rules! { impl Rewrite<E> for Rules {
        Add(At(_, x), Num(1)) => At({ 3 + 4 }, x),
        At(7, x) => x,
    }}
    let subject = add(At(3, Box::new(Num(5))), Num(1));
    assert_eq!(Rules.normalize(subject), Num(5));
}

#[test]
fn a_guard_may_see_the_sign_of_a_zero() {
    struct Rules;
    rules! { impl Rewrite<E> for Rules {
        Sub(x, Add(x, Num(1))) => Add(x, Num(1)),
        Add(Real(r), Num(1)) if r.is_sign_negative() => Num(1),
    }}
    let subject = sub(Real(-0.0), add(Real(0.0), Num(1)));
    assert_eq!(Rules.normalize(subject), Num(1));
}

#[test]
fn a_guard_may_read_what_a_template_has_changed() {
    struct Rules(bool);
    rules! { impl Rewrite<E> for Rules {
        Neg(Add(x, Num(1))) => Sub(Num({ self.0 = true; 0 }), Add(x, Num(1))),
        Add(x, Num(1)) if self.0 => x,
    }}
    let subject = neg(add(Num(5), Num(1)));
    assert_eq!(Rules(false).normalize(subject), sub(Num(0), Num(5)));
}
