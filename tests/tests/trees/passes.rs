//! `Apply`: its passes, its errors, and what it leaves alone.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
#[term(placeholder = Num(0))]
pub enum Expr {
    Num(i64),
    Var(&'static str),
    Neg(Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
    #[term(associative, commutative)]
    Add(Box<Expr>, Box<Expr>),
    #[term(variadic)]
    Tuple(Vec<Expr>),
    Held(Rc<Expr>),
}

struct Count;
rules! { impl Apply<Expr> for Count {
    down: Num(n @ 1..) => Neg(Num({ n - 1 })),
    twice: Neg(Neg(x)) => x,
}}

fn after(
    rules: &mut impl Apply<Expr, Error = std::convert::Infallible>,
    mut e: Expr,
    pass: Pass,
) -> (Expr, u64) {
    let applied = rules.apply(&mut e, pass);
    assert_eq!(applied.changed(), applied.steps() > 0);
    (e, applied.steps())
}

#[test]
fn each_pass_makes_its_own_steps() {
    let e = || term!(Expr: Neg(Num(2)));
    assert_eq!(after(&mut Count, e(), Pass::Root), (e(), 0));
    assert_eq!(after(&mut Count, e(), Pass::BottomUp), (Expr::Num(1), 2));
    assert_eq!(
        after(&mut Count, e(), Pass::TopDown),
        (term!(Expr: Neg(Neg(Neg(Num(0))))), 2)
    );
    assert_eq!(
        after(&mut Count, e(), Pass::Normalize),
        (term!(Expr: Neg(Num(0))), 3)
    );
}

#[test]
fn at_the_limit_the_term_holds_the_steps_so_far() {
    let mut e = term!(Expr: Tuple(Num(1), Num(1), Num(1)));
    let applied = Count.apply(&mut e, Pass::NormalizeWithin(2));
    assert_eq!((applied.steps(), applied.hit_limit()), (2, true));
    assert_eq!(e, term!(Expr: Tuple(Neg(Num(0)), Neg(Num(0)), Num(1))));
    assert!(!Count.apply(&mut e, Pass::NormalizeWithin(1)).hit_limit());
}

struct Fold<'a> {
    known: &'a [(&'a str, i64)],
}

impl Fold<'_> {
    fn value(&self, name: &str) -> Result<i64, String> {
        let entry = self.known.iter().find(|entry| entry.0 == name);
        entry.map(|entry| entry.1).ok_or(format!("no {name}"))
    }
}

rules! { impl Apply<Expr> for Fold<'_> {
    type Error = String;
    Neg(Var(name)) if self.value(name)? == 0 => Num(0),
    Add(Var(name) if self.value(name)? == 0, x) => x,
    Div(x, Var(name)) => Div(x, Num({ self.value(name)? })),
    Div(Num(a), Num(b)) => Num({ a.checked_div(*b).ok_or("no quotient")? }),
    Tuple(x, y) where Num(n) = Div(x, y) => Num(n),
}}

#[test]
fn an_error_leaves_the_term_whole() {
    let mut rules = Fold {
        known: &[("zero", 0), ("two", 2)],
    };
    let failing = [
        (term!(Expr: Neg(Var("y"))), "no y"),
        (term!(Expr: Add(Num(1), Var("y"))), "no y"),
        (term!(Expr: Div(Neg(Num(1)), Var("y"))), "no y"),
        (term!(Expr: Div(Num(1), Num(0))), "no quotient"),
        (term!(Expr: Tuple(Num(1), Var("zero"))), "no quotient"),
    ];
    for (bad, message) in failing {
        let mut e = term!(Expr: Tuple(Div(Num(6), Var("two")), { &bad }, Neg(Var("zero"))));
        assert_eq!(
            rules.try_apply(&mut e, Pass::Normalize),
            Err(message.into())
        );
        assert_eq!(e, term!(Expr: Tuple(Num(3), bad, Neg(Var("zero")))));
    }
}

#[test]
fn a_panic_leaves_a_valid_term() {
    struct Panics;
    rules! { impl Apply<Expr> for Panics { Div(x, Num(n)) => Tuple(x, Num({ 1 / n })) } }
    let mut e = term!(Expr: Neg(Div(Var("x"), Num(0))));
    let before = e.clone();
    assert!(catch_unwind(AssertUnwindSafe(|| Panics.apply(&mut e, Pass::BottomUp))).is_err());
    assert_eq!(e, before);
}

fn address_of_name(e: &Expr) -> *const Expr {
    let mut found = rules! { all e: Expr { deep (x @ Var(_)) => std::ptr::from_ref(x) } };
    found.next().unwrap()
}

#[test]
fn what_a_step_keeps_stays_at_its_address() {
    for mut e in [
        term!(Expr: Neg(Neg(Div(Var("x"), Num(0))))),
        term!(Expr: Tuple(Held(Var("x")), Num(1))),
    ] {
        let before = address_of_name(&e);
        assert!(Count.apply(&mut e, Pass::Normalize).changed());
        assert_eq!(address_of_name(&e), before);
    }
}

#[test]
fn a_shared_subterm_is_rewritten_once_and_its_other_owners_keep_it() {
    let mut e = Expr::Num(1);
    for _ in 0..60 {
        let shared = Rc::new(e);
        e = Expr::Tuple(vec![Expr::Held(shared.clone()), Expr::Held(shared)]);
    }
    let kept = e.clone();
    assert!(Count.apply(&mut e, Pass::Normalize).steps() <= 2);
    assert!(rules! { match e: Expr { deep Num(1) => false, _ => true } });
    assert!(rules! { match kept: Expr { deep Num(1) => true, _ => false } });
}

#[test]
fn a_type_without_a_placeholder_is_cloned() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Tree {
        Leaf(std::num::NonZeroU8),
        Twice(Box<Tree>),
    }
    struct InPlace;
    rules! { impl Apply<Tree> for InPlace { Twice(Twice(x)) => x } }
    struct ByValue;
    rules! { impl Rewrite<Tree> for ByValue { Twice(Twice(x)) => x } }
    let leaf = || Tree::Leaf(std::num::NonZeroU8::MIN);
    let mut e = term!(Tree: Twice(Twice(Twice(Twice({ leaf() })))));
    InPlace.apply(&mut e, Pass::Root);
    ByValue.apply(&mut e, Pass::Root);
    assert_eq!(e, leaf());
}

#[test]
fn a_type_need_not_be_clone() {
    #[derive(Term, Debug, PartialEq)]
    enum Unique {
        End,
        Next(Box<Unique>),
    }
    struct Halve;
    rules! { impl Apply<Unique> for Halve { Next(Next(x)) => x } }
    let mut e = term!(Unique: Next(Next(Next(End))));
    Halve.apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Unique: Next(End)));
}

#[test]
fn a_long_chain_keeps_its_shape() {
    let mut e = (0..200_000).fold(Expr::Num(0), |sum, _| {
        Expr::Add(Box::new(sum), Box::new(Expr::Num(0)))
    });
    for pass in [Pass::BottomUp, Pass::TopDown, Pass::Normalize] {
        assert!(!Count.apply(&mut e, pass).changed());
    }
    let mut depth = 0;
    while let Expr::Add(left, _) = e {
        e = *left;
        depth += 1;
    }
    assert_eq!(depth, 200_000);
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Nop,
    Print(i64),
    Block(Vec<Stmt>),
    If(bool, Vec<Stmt>, Option<Vec<Stmt>>),
}

#[test]
fn rules_for_a_list_hold_for_every_list_of_its_type() {
    struct InPlace;
    rules! { impl Apply<Vec<Stmt>> for InPlace {
        [before*, Nop, after*] => [before*, after*],
        [before*, If(true, taken, _), after*] => [before*, taken*, after*],
    }}
    struct ByValue;
    rules! { impl Rewrite<Vec<Stmt>> for ByValue {
        [before*, Nop, after*] => [before*, after*],
        [before*, If(true, taken, _), after*] => [before*, taken*, after*],
    }}
    let body = || term!(Vec<Stmt>: [Nop, Block([Nop, If(true, [Print(1), Nop], None)]), If(false, [], Some([Nop]))]);
    let expected = term!(Vec<Stmt>: [Block([Print(1)]), If(false, [], Some([]))]);
    assert_eq!(ByValue.normalize(body()), expected);
    let mut list = body();
    assert_eq!(InPlace.apply(&mut list, Pass::Normalize).steps(), 5);
    assert_eq!(list, expected);
    let mut list = body();
    ByValue.apply(&mut list, Pass::Normalize);
    assert_eq!(list, expected);
}

#[test]
fn impls_for_a_list_and_its_items_work_together() {
    struct Tidy;
    rules! {
        impl Apply<Stmt> for Tidy { Block([]) | Print(0) => Nop }
        impl Apply<Vec<Stmt>> for Tidy { [before*, Nop, after*] => [before*, after*] }
    }
    let mut stmt = term!(Stmt: Block([Block([Print(0)]), Print(1)]));
    Tidy.apply(&mut stmt, Pass::Normalize);
    assert_eq!(stmt, term!(Stmt: Block([Print(1)])));
}
