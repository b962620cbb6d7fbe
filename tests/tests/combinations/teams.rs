//! Combinations of sets that have impls for different types.

use termatch::{Apply, Pass, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Num(u32),
    Neg(Box<Expr>),
    Block(Box<Stmt>),
    Cast(Box<Type>, Box<Expr>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Nop,
    Scope(Box<Stmt>),
    Eval(Expr),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Type {
    Int,
    Alias(Box<Type>),
    Of(Expr),
}

struct Statements;
rules! {
    impl Apply<Expr> for Statements {}
    impl Apply<Stmt> for Statements { Scope(Nop) => Nop, Eval(Num(_)) => Nop }
}

struct Types;
rules! {
    impl Apply<Expr> for Types { Cast(Int, x) => x }
    impl Apply<Type> for Types { Alias(t) => t, Of(Num(_)) => Int }
}

#[test]
fn what_one_set_builds_of_another_sets_type_is_normalized() {
    struct Wrap;
    rules! { impl Apply<Expr> for Wrap { Neg(Block(s)) => Block(Scope(Scope(s))) } }
    let mut e = term!(Expr: Neg(Block(Nop)));
    (Wrap, Statements).apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Expr: Block(Nop)));
}

#[test]
fn one_pass_reaches_every_place_that_any_set_does() {
    let e = term!(Expr: Block(Scope(Eval(Cast(Alias(Of(Cast(Alias(Int), Num(1)))), Num(2))))));
    for pass in [Pass::BottomUp, Pass::Normalize] {
        let (mut first, mut second) = (e.clone(), e.clone());
        assert_eq!((Statements, Types).apply(&mut first, pass).steps(), 7);
        assert_eq!((Types, Statements).apply(&mut second, pass).steps(), 7);
        assert_eq!([first, second], [0; 2].map(|_| term!(Expr: Block(Nop))));
    }
}

#[test]
fn a_subterm_that_several_sets_reach_gets_one_step() {
    struct Count;
    rules! { impl Apply<Expr> for Count { Num(n) if *n < 9 => Num({ n + 1 }) } }
    let tower = |leaf: u32| {
        (0..40).fold(
            Expr::Num(leaf),
            |below, _| term!(Expr: Neg(Cast(Of(Neg(below)), Neg(Num({ leaf }))))),
        )
    };
    for pass in [Pass::BottomUp, Pass::TopDown] {
        let mut e = tower(0);
        assert_eq!((Statements, Count, Types).apply(&mut e, pass).steps(), 41);
        assert_eq!(e, tower(1));
    }
}

#[test]
fn the_first_set_wins_at_a_further_type_too() {
    struct Keep;
    rules! {
        impl Apply<Expr> for Keep {}
        impl Apply<Stmt> for Keep { Scope(Nop) => Eval(Neg(Num(0))) }
    }
    let (mut first, mut second) = (
        term!(Expr: Block(Scope(Nop))),
        term!(Expr: Block(Scope(Nop))),
    );
    (Keep, Statements).apply(&mut first, Pass::Normalize);
    (Statements, Keep).apply(&mut second, Pass::Normalize);
    assert_eq!(first, term!(Expr: Block(Eval(Neg(Num(0))))));
    assert_eq!(second, term!(Expr: Block(Nop)));
}

#[test]
fn a_combination_has_the_laziest_strategy_of_its_sets() {
    struct Inner;
    rules! { impl Apply<Expr> for Inner { Num(0) => Num(1) } }
    struct Outer;
    rules! { impl Apply<Expr> for Outer { #![rules(strategy = outermost)] Neg(Num(0)) => Num(7) } }
    let mut e = term!(Expr: Neg(Num(0)));
    (Inner, Outer).apply(&mut e, Pass::Normalize);
    assert_eq!(e, Expr::Num(7));
}

#[test]
fn a_lazy_set_stays_lazy_beside_sets_with_other_types() {
    struct Lazy;
    rules! { impl Apply<Expr> for Lazy {
        #![rules(strategy = lazy)]
        Cast(_, Num(0)) => Num(0),
        Neg(Num(1)) => Num(0),
        Num(9) => Neg(Neg(Num(9))),
    }}
    let mut e = term!(Expr: Block(Eval(Cast(Of(Num(9)), Neg(Num(1))))));
    assert!(
        !(Statements, Lazy)
            .apply(&mut e, Pass::NormalizeWithin(100))
            .hit_limit()
    );
    assert_eq!(e, term!(Expr: Block(Nop)));
}

#[test]
fn an_observer_sees_the_steps_of_its_own_sets() {
    struct Strip;
    rules! { impl Apply<Expr> for Strip { strip: Neg(x) => x } }
    let (mut inner, mut outer) = (Vec::new(), Vec::new());
    let mut e = term!(Expr: Cast(Int, Neg(Num(1))));
    (Types, Strip.observe(|step| inner.push(step.rule)))
        .observe(|step| outer.push(step.rule))
        .apply(&mut e, Pass::Normalize);
    assert_eq!(
        (inner, outer),
        (vec!["strip"], vec!["strip", "Cast(Int, x)"])
    );
}

mod through {
    use super::{Apply, Pass, Term, rules, term};

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Expr {
        Name,
        Neg(Box<Expr>),
        Block(#[term(through)] Box<Stmt>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Stmt {
        Nop,
        Eval(Expr),
        Declare(Type),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Type {
        Int,
        Alias,
    }

    struct Types;
    rules! {
        impl Apply<Expr> for Types { Neg(x) => x }
        impl Apply<Type> for Types { Alias => Int }
    }

    struct Statements;
    rules! {
        impl Apply<Expr> for Statements {}
        impl Apply<Stmt> for Statements { Eval(Neg(_)) | Declare(Int) => Nop }
    }

    #[test]
    fn a_set_that_only_passes_a_type_keeps_to_the_direction_of_the_pass() {
        let passes = [
            (term!(Expr: Block(Eval(Neg(Name)))), Pass::TopDown),
            (term!(Expr: Block(Declare(Alias))), Pass::BottomUp),
        ];
        for (e, pass) in passes {
            let [mut first, mut second] = [e.clone(), e];
            (Types, Statements).apply(&mut first, pass);
            (Statements, Types).apply(&mut second, pass);
            assert_eq!([&first, &second], [&term!(Expr: Block(Nop)); 2]);
        }
    }
}

/// Two sets of which one goes past a type that the other has rules for, beside a generic type that both know.
mod past_other_rules {
    use super::{Apply, Pass, Term, rules, term};

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Expr<'a> {
        Name(&'a str),
        Neg(Box<Expr<'a>>),
        Block(Box<Stmt<'a>>),
        Sized(#[term(through)] Box<Size>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Stmt<'a> {
        Nop,
        Eval(Expr<'a>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Size {
        Unknown,
        Of(Unit),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Unit {
        Byte,
        Octet,
    }

    struct Inner;
    rules! {
        impl<'a> Apply<Expr<'a>> for Inner { Neg(Neg(x)) => x }
        impl<'a> Apply<Stmt<'a>> for Inner {}
        impl Apply<Unit> for Inner { Octet => Byte }
    }

    struct Sizes;
    rules! {
        impl<'a> Apply<Expr<'a>> for Sizes {}
        impl<'a> Apply<Stmt<'a>> for Sizes {}
        impl Apply<Size> for Sizes { Of(Octet) => Unknown }
    }

    struct Statements;
    rules! {
        impl<'a> Apply<Expr<'a>> for Statements {}
        impl<'a> Apply<Stmt<'a>> for Statements { Eval(Neg(_)) => Nop }
    }

    /// The results of `pass` with the sets in both orders.
    fn in_both_orders<'a>(
        mut first: impl Apply<Expr<'a>, Error = std::convert::Infallible>,
        mut second: impl Apply<Expr<'a>, Error = std::convert::Infallible>,
        subject: &Expr<'a>,
        pass: Pass,
    ) -> [Expr<'a>; 2] {
        let mut results = [subject.clone(), subject.clone()];
        (&mut first, &mut second).apply(&mut results[0], pass);
        (&mut second, &mut first).apply(&mut results[1], pass);
        results
    }

    #[test]
    fn a_pass_keeps_its_direction_at_a_type_that_one_set_goes_through() {
        let subject = term!(Expr: Sized(Of(Octet)));
        for result in in_both_orders(Inner, Sizes, &subject, Pass::TopDown) {
            assert_eq!(result, term!(Expr: Sized(Unknown)));
        }
        for result in in_both_orders(Inner, Sizes, &subject, Pass::BottomUp) {
            assert_eq!(result, term!(Expr: Sized(Of(Byte))));
        }
    }

    #[test]
    fn a_pass_keeps_its_direction_at_a_generic_type_that_one_set_has_no_rules_for() {
        let subject = term!(Expr: Block(Eval(Neg(Neg(Name("x"))))));
        for result in in_both_orders(Inner, Statements, &subject, Pass::TopDown) {
            assert_eq!(result, term!(Expr: Block(Nop)));
        }
        for result in in_both_orders(Inner, Statements, &subject, Pass::BottomUp) {
            assert_eq!(result, term!(Expr: Block(Eval(Name("x")))));
        }
    }
}

#[test]
fn a_lazy_set_is_tried_again_when_a_later_one_has_had_a_part_rewritten() {
    struct First;
    rules! {
        impl Apply<Expr> for First { #![rules(strategy = lazy)] Cast(Of(Num(_)), _) => Num(1), Neg(x) => x }
        impl Apply<Stmt> for First {}
    }
    struct Second;
    rules! {
        impl Apply<Expr> for Second { Cast(Of(Num(_)), _) => Num(2) }
        impl Apply<Type> for Second {}
    }
    let mut e = term!(Expr: Cast(Of(Neg(Num(0))), Num(0)));
    (First, Second).apply(&mut e, Pass::Normalize);
    assert_eq!(e, Expr::Num(1));
}
