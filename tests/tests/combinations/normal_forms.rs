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

#[test]
fn a_field_is_tried_again_only_if_it_may_have_been_an_inner_application() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Mixed {
        Nil,
        Leaf(u8),
        Neg(Box<Mixed>),
        #[term(Sum = { op: '+' }, associative, commutative)]
        Infix {
            op: char,
            left: Box<Mixed>,
            right: Box<Mixed>,
        },
    }
    struct Count(std::cell::Cell<u32>);
    rules! { impl Apply<Mixed> for Count {
        Sum(Leaf(1), Leaf(2)) => Leaf(3),
        Sum(Leaf(4), Leaf(5)) if self.0.replace(self.0.get() + 1) == u32::MAX => Nil,
        Infix { left, right: Nil, .. } => left,
        Infix { left, right: Leaf(0), .. } => Neg(left),
        Infix { op: '-', left: Infix { left, right: Leaf(6), .. }, right: Leaf(7) } => left,
    }}
    let normalized = |mut term: Mixed| {
        let mut count = Count(0.into());
        count.apply(&mut term, Pass::Normalize);
        (term, count.0.get())
    };
    let infix = |left, op, right| Mixed::Infix {
        op,
        left: Box::new(left),
        right: Box::new(right),
    };
    let sum = |left, right| infix(Mixed::Leaf(left), '+', Mixed::Leaf(right));
    let negated = |term| Mixed::Neg(Box::new(term));

    assert_eq!(
        normalized(infix(sum(4, 5), '-', Mixed::Nil)),
        (sum(4, 5), 1)
    );
    assert_eq!(
        normalized(infix(sum(4, 5), '-', Mixed::Leaf(0))),
        (negated(sum(4, 5)), 1)
    );
    assert_eq!(
        normalized(infix(sum(1, 2), '+', Mixed::Nil)).0,
        Mixed::Leaf(3)
    );
    assert_eq!(
        normalized(infix(sum(1, 2), '+', Mixed::Leaf(0))).0,
        negated(Mixed::Leaf(3))
    );
    let below = infix(sum(1, 2), '+', Mixed::Leaf(6));
    assert_eq!(
        normalized(infix(below, '-', Mixed::Leaf(7))).0,
        Mixed::Leaf(3)
    );
}

#[test]
fn an_operand_of_a_symbol_without_laws_is_not_tried_again() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Mixed {
        Nil,
        Leaf(u8),
        Neg(Box<Mixed>),
        #[term(Sum = { op: '+' }, associative, commutative)]
        #[term(Minus = { op: '-' })]
        Infix {
            op: char,
            left: Box<Mixed>,
            right: Box<Mixed>,
        },
    }
    macro_rules! counter {
        ($name:ident: $kind:ident) => {
            struct $name(std::cell::Cell<u32>);
            rules! { impl $kind<Mixed> for $name {
                Sum(Leaf(1), Leaf(2)) => Leaf(3),
                Sum(Leaf(4), Leaf(5)) if self.0.replace(self.0.get() + 1) == u32::MAX => Nil,
                Minus(x, Nil) | Neg(Minus(Leaf(0), x)) => x,
                Minus(Infix { left, right: Leaf(6), .. }, Leaf(7)) => left,
            }}
        };
    }
    counter!(ByValue: Rewrite);
    counter!(InPlace: Apply);
    let normalized = |mut term: Mixed| {
        let (mut by_value, mut in_place) = (ByValue(0.into()), InPlace(0.into()));
        let normal = (by_value.normalize(term.clone()), by_value.0.get());
        in_place.apply(&mut term, Pass::Normalize);
        assert_eq!((term, in_place.0.get()), normal);
        normal
    };

    let tried_once = (term!(Mixed: Sum(Leaf(4), Leaf(5))), 1);
    let at_root = term!(Mixed: Minus(Sum(Leaf(4), Leaf(5)), Nil));
    assert_eq!(normalized(at_root), tried_once);
    let below = term!(Mixed: Neg(Minus(Leaf(0), Sum(Leaf(4), Leaf(5)))));
    assert_eq!(normalized(below), tried_once);

    let inner = Mixed::Infix {
        op: '+',
        left: Box::new(term!(Mixed: Sum(Leaf(1), Leaf(2)))),
        right: Box::new(Mixed::Leaf(6)),
    };
    let lifted = normalized(term!(Mixed: Minus({ inner }, Leaf(7))));
    assert_eq!(lifted.0, Mixed::Leaf(3));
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

/// A sum that a template has from elsewhere, and puts inside a sum, is no subterm.
macro_rules! joining {
    ($($module:ident ($($fields:tt)*);)*) => {$(mod $module {
        use super::*;

        #[derive(Term, Clone, Debug, PartialEq)]
        enum T {
            A,
            B,
            C,
            Case(u8),
            #[term(transparent)]
            Paren(Box<T>),
            #[term(associative, identity = C)]
            Add($($fields)*),
        }

        struct Join;
        rules! { impl Rewrite<T> for Join {
            Case(0) => Add({ term!(T: Add(A, C)) }, B),
            Case(1) => Add({ [term!(T: Add(A, C))] }*, B),
            Case(2) => Add({ term!(T: Paren(Paren(Add(A, C)))) }, B),
            Case(3) => Add({ term!(T: Add(A, C)) }),
            Case(4) => Add({ [term!(T: Add(A, C))] }*),
            whole @ Add(B, A) => Add(whole, A),
            C => A,
            Add(A, A) => B,
        }}

        #[test]
        fn an_inner_application_is_no_subterm() {
            let joined = term!(T: Add(A, A, B));
            let mut cases = vec![(term!(T: Add(B, A)), term!(T: Add(B, A, A)))];
            cases.extend([0, 1, 2].map(|case| (T::Case(case), joined.clone())));
            cases.extend([3, 4].map(|case| (T::Case(case), T::B)));
            for (mut subject, expected) in cases {
                let by_value = Join.normalize_within(subject.clone(), 9).unwrap();
                Join.apply(&mut subject, Pass::NormalizeWithin(9));
                assert!(by_value.equivalent(&expected), "{by_value:?}");
                assert!(subject.equivalent(&expected), "{subject:?}");
            }
        }
    })*};
}

joining! {
    joining_a_list (Vec<T>);
    joining_pairs (Shared<T>, Shared<T>);
    joining_pairs_with_spans (Box<T>, Box<T>, #[term(skip)] u8);
}
