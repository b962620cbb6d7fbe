//! What rewriting ends on, with inner applications, wrappers and clauses.

use termatch::{Apply, Pass, Rewrite, Shared, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Operator {
    Plus,
    Times,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Nil,
    Three,
    Num(u8),
    Abs(Shared<Expr>),
    #[term(transparent)]
    Paren(Shared<Expr>),
    #[term(Sum = { op: Plus }, associative, commutative)]
    #[term(Product = { op: Times }, associative, commutative)]
    Infix {
        op: Operator,
        left: Shared<Expr>,
        right: Shared<Expr>,
    },
}

macro_rules! lifts {
    ($($test:ident: $what:ident, $strategy:ident;)*) => {$(
        #[test]
        fn $test() {
            struct Lift;
            rules! { impl $what<Expr> for Lift {
                #![rules(strategy = $strategy)]
                Sum(Num(1), Num(2)) => Three,
                Infix { op: Plus, left, right: Num(10) } => Abs(left),
                Infix { op: Plus, left, right: Num(11) } => left,
                Infix { op: Plus, left, right: Num(12) } => Product(left, Nil),
                Infix { op: Plus, left, right: Num(13) } => Infix { op: Times, left, right: Nil },
                Infix { op: Plus, left, right: Num(14) } => Sum(left, Nil),
                Infix { op: Plus, left, right: Num(15) } => Infix { op: Plus, left, right: Nil },
            }}
            let product = term!(Expr: Product(Three, Nil));
            let sum = term!(Expr: Sum(Num(1), Num(2), Nil));
            let results = [term!(Expr: Abs(Three)), Expr::Three, product.clone(), product, sum.clone(), sum];
            for (last, expected) in (10..).zip(results) {
                let start = term!(Expr: Sum(Num(1), Num(2), Num({ last })));
                let mut in_place = start.clone();
                Lift.apply(&mut in_place, Pass::Normalize);
                assert_eq!(in_place, expected);
                lifts!(@$what Lift, start, expected);
            }
        }
    )*};
    (@Apply $($rest:tt)*) => {};
    (@Rewrite $rules:expr, $start:expr, $expected:expr) => {
        assert_eq!($rules.normalize($start), $expected);
    };
}

lifts! {
    a_lifted_application_is_normalized_in_place: Apply, innermost;
    a_lifted_application_is_normalized_innermost: Rewrite, innermost;
    a_lifted_application_is_normalized_outermost: Rewrite, outermost;
    a_lifted_application_is_normalized_lazily: Rewrite, lazy;
}

#[test]
fn so_is_one_from_inside_a_wrapper() {
    struct Open;
    rules! { impl Apply<Expr> for Open {
        Sum(Num(1), Num(2)) => Three,
        Sum(Nil, Paren(inside)) => Abs(inside),
    }}
    let mut expr = term!(Expr: Infix { op: Plus, left: Nil, right: Paren(Sum(Num(2), Num(1))) });
    Open.apply(&mut expr, Pass::Normalize);
    assert_eq!(expr, term!(Expr: Abs(Three)));
}

struct Absolute;
rules! { impl Rewrite<Expr> for Absolute {
    Abs(Num(n)) => Num(n),
    Num(9) where Nil = Abs(Num(0)) => Nil,
}}

#[test]
fn a_step_at_the_root_looks_through_wrappers() {
    let wrapped = |inside: Expr| term!(Expr: Paren(Paren(inside)));
    let stuck = wrapped(term!(Expr: Abs(Abs(Num(1)))));
    let redex = wrapped(term!(Expr: Abs(Num(1))));
    assert_eq!(Absolute.rewrite_root(redex), Ok(wrapped(Expr::Num(1))));
    assert_eq!(Absolute.rewrite_root(stuck.clone()), Err(stuck));
    assert_eq!(Absolute.rewrite_root(Expr::Num(9)), Err(Expr::Num(9)));
}

#[test]
fn the_steps_of_a_clause_that_fails_move_no_subterm() {
    let kept = Shared::new(term!(Expr: Product(Num(9), Nil)));
    let start = || Expr::Abs(Shared::new(Expr::Abs(kept.clone())));
    let results = [
        Absolute.normalize(start()),
        Absolute.normalize_within(start(), 100).unwrap(),
        Absolute.rewrite_bottom_up(start()),
    ];
    for result in results {
        let found = rules! { match result: Expr { Abs(outer) => outer.clone(), _ => Expr::Nil } };
        assert!(matches!(found, Expr::Abs(inner) if Shared::ptr_eq(&inner, &kept)));
    }
}
