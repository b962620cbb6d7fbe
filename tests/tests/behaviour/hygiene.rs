//! Blocks work wherever Rust code can stand, whatever names are in scope there.

use termatch::{Rewrite, Shared, Term, rules, term};

use crate::expr::Expr;

macro_rules! matches_with {
    ($subject:expr, $ty:ty, [$($pattern:tt)*], $guard:expr) => {
        rules! { match $subject: $ty { $($pattern)* if $guard => true, _ => false } }
    };
}

#[test]
fn guards_see_the_locals_of_a_macros_caller() {
    let (least, e) = (2, term!(Expr: Add(Num(1), Num(3))));
    assert!(matches_with!(&e, Expr, [Add(Num(n), ..)], *n > least));
    assert!(!matches_with!(
        e,
        Expr,
        [Add(Num(n), ..)],
        *n > least + 1 || least == 0
    ));
}

macro_rules! counter {
    ($name:ident, $field:ident, $start:expr) => {
        struct $name {
            $field: i64,
        }
        rules! { impl Rewrite<Expr> for $name {
            Var(_) => Num({ self.$field += 1; self.$field }),
            Neg(Num(_)) => Num($start),
        }}
    };
}
counter!(Numberer, next, 40 + 2);

#[test]
fn a_macro_writes_a_rewrite_block() {
    assert_eq!(
        Numberer { next: 0 }.normalize(term!(Expr: Cat(Var("a"), Var("b"), Neg(Num(0))))),
        term!(Expr: Cat(Num(1), Num(2), Num(42)))
    );
}

#[allow(dead_code, non_upper_case_globals, non_camel_case_types)]
mod with_hostile_names {
    struct Option;
    struct Result;
    struct Vec;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    trait Clone {}
    trait Iterator {}
    trait Default {}
    mod std {}
    mod core {}
    const node: u8 = 0;

    use crate::expr::Expr;

    pub struct Cancel;
    termatch::rules! { impl termatch::Rewrite<Expr> for Cancel {
        Add(r#type, Neg(r#type), r#fn*) => Add(r#fn*),
        Mul(c = Num(1), Var("v")) where Num(n) = c => Num({ n + 1 }),
    }}

    pub fn count(e: &Expr) -> usize {
        termatch::rules! { all e: Expr { Add(.., Num(_) | Var(_), r#match) => matches!(r#match, Expr::Num(_)) } }.count()
    }
}

#[test]
fn the_users_names_do_not_matter() {
    assert_eq!(
        with_hostile_names::Cancel.normalize(term!(Expr: Add(Num(1), Var("v"), Neg(Num(1))))),
        Expr::Num(2)
    );
    assert_eq!(
        with_hostile_names::count(&term!(Expr: Add(Num(1), Num(2)))),
        2
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Formula<'a, A> {
    Atom(&'a str, A),
    Not(Box<Self>),
}

struct Assume<'s, A>(&'s A);
rules! { impl<'a, A> Rewrite<Formula<'a, A>> for Assume<'_, A> where A: Clone + PartialEq {
    Not(Not(x)) => x,
    Atom(name, a) if a != self.0 => Not(Atom(name, { self.0.clone() })),
}}

#[test]
fn generic_impls_methods_and_closures() {
    let formula = term!(Formula<'_, u8>: Not(Atom("p", 1)));
    assert_eq!(Assume(&2).normalize(formula), Formula::Atom("p", 2));
    let depth = |formula: &Formula<'_, char>| {
        rules! { all formula: Formula<'_, char> { deep Not(_inner) => () } }.count()
    };
    assert_eq!(
        depth(&term!(Formula<'_, char>: Not(Not(Atom("q", 'x'))))),
        2
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Borrowing<'a, const N: usize> {
    Zero,
    Name(&'a str),
    Next(Shared<Borrowing<'a, N>>),
}

struct Two;
rules! { impl<const N: usize> Rewrite<Borrowing<'_, N>> for Two { Name("two") => Next(Next(Zero)) } }

#[test]
fn a_constant_template_of_a_type_with_a_lifetime() {
    let name = String::from("two");
    assert_eq!(
        Two.normalize(Borrowing::<1>::Name(&name)),
        term!(Borrowing<'_, 1>: Next(Next(Zero)))
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stack<T> {
    Empty,
    Push(T, Box<Self>),
    Reversed(Box<Self>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stacks {
    Start,
    Both(Stack<i32>, Stack<bool>),
}

struct OnlyNumbers;
rules! {
    impl Rewrite<Stack<i32>> for OnlyNumbers { Reversed(Empty) => Empty }
    impl Rewrite<Stacks> for OnlyNumbers { Start => Both(Reversed(Empty), Reversed(Empty)) }
}

#[test]
fn an_impl_leaves_other_instances_of_its_type_alone() {
    assert_eq!(
        OnlyNumbers.normalize(Stacks::Start),
        term!(Stacks: Both(Empty, Reversed(Empty)))
    );
    assert_eq!(
        OnlyNumbers.normalize(term!(Stack<i32>: Push(1, Reversed(Empty)))),
        term!(Stack<i32>: Push(1, Empty))
    );
}

#[test]
fn blocks_nest() {
    let e = term!(Expr: Add(Neg(Add(Num(1), Num(2))), Num(3)));
    let total = rules! { match e: Expr {
        Add(Neg(x if rules! { match x: Expr { Add(Num(2), ..) => true, _ => false } }), ..) => {
            rules! { all x: Expr { Add(Num(n), ..) => *n } }.sum::<i64>()
        }
        _ => 0,
    }};
    assert_eq!(total, 3);
}

#[test]
fn an_expression_from_a_macro_keeps_its_precedence() {
    macro_rules! doubled {
        ($e:expr) => {
            rules! { match $e * 2: i32 { x if *x == $e * 2 => x + $e * 2, _ => 0 } }
        };
    }
    assert_eq!(doubled!(1 + 1), 8);
}
