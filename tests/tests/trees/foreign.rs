//! Laws on the types of another crate.

use termatch::{Apply, Pass, rules, signature, term};

mod parser {
    #[derive(Clone, Debug, PartialEq)]
    pub enum Op {
        And,
        Eq,
        Less,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub struct Cast {
        pub operand: Box<Expr>,
        pub to: String,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub enum Expr {
        Null,
        Name(String),
        Nested(Box<Expr>),
        Not(Box<Expr>),
        Binary {
            left: Box<Expr>,
            op: Op,
            right: Box<Expr>,
        },
        Cast(Cast),
        Like {
            operand: Box<Expr>,
            escape: char,
        },
        Unlisted(u8),
    }
}

signature! {
    enum Op in parser { And, Eq, .. }
    struct Cast in parser { operand: Box<Expr>, to: String }
    enum Expr in parser {
        Null,
        Name(String),
        #[term(transparent)]
        Nested(Box<Expr>),
        Not(Box<Expr>),
        #[term(And = { op: And }, associative, commutative)]
        #[term(Eq = { op: Eq }, commutative)]
        Binary { left: Box<Expr>, op: Op, right: Box<Expr> },
        #[term(embed)]
        Cast(Cast),
        Like { operand: Box<Expr>, .. },
        ..
    }
}

fn like(operand: Expr, escape: char) -> Expr {
    Expr::Like {
        operand: Box::new(operand),
        escape,
    }
}

fn contradicts(a: Expr, b: Expr) -> bool {
    let e = term!(Expr: And(a, Nested(And(Null, Not(b)))));
    rules! { match e: Expr { And(one x, Not(x), ..) => true, _ => false } }
}

#[test]
fn repeated_variables_follow_the_laws() {
    let equal = |a: &str, b: &str| term!(Expr: Eq(Name(a), Name(b)));
    assert!(contradicts(
        equal("a", "b"),
        term!(Expr: Nested({ equal("b", "a") }))
    ));
    assert!(!contradicts(equal("a", "b"), equal("a", "c")));
    let less =
        |a: &str, b: &str| term!(Expr: Binary { left: Name(a), op: { Op::Less }, right: Name(b) });
    assert!(contradicts(less("a", "b"), less("a", "b")));
    assert!(!contradicts(less("a", "b"), less("b", "a")));
}

#[test]
fn what_a_signature_leaves_out_is_compared_by_equality() {
    assert!(contradicts(Expr::Unlisted(1), Expr::Unlisted(1)));
    assert!(!contradicts(Expr::Unlisted(1), Expr::Unlisted(2)));
    assert!(contradicts(like(Expr::Null, 'a'), like(Expr::Null, 'a')));
    assert!(!contradicts(like(Expr::Null, 'a'), like(Expr::Null, 'b')));
}

#[test]
fn a_pass_goes_through_an_incomplete_variant() {
    struct InPlace;
    rules! { impl Apply<Expr> for InPlace { Not(Not(x)) => x, And(one x, x, rest*) => And(x, rest*) } }
    let inner =
        term!(Expr: Cast { operand: And(Name("a"), Null, Not(Nested(Not(Name("a"))))), to: "int" });
    let mut e = like(inner, '!');
    assert_eq!(InPlace.apply(&mut e, Pass::Normalize).steps(), 2);
    assert_eq!(
        e,
        like(
            term!(Expr: Cast { operand: And(Name("a"), Null), to: "int" }),
            '!'
        )
    );
}

#[test]
fn a_symbol_may_fix_a_value_that_the_signature_leaves_out() {
    assert_eq!(unlisted::kind(&term!(Expr: Eq(Null, Null))), "equal");
    assert_eq!(unlisted::kind(&term!(Expr: And(Null, Null))), "other");
    assert_eq!(
        unlisted::kind(&term!(Expr: Binary { left: Null, op: { Op::Less }, right: Null })),
        "less"
    );
}

mod unlisted {
    use super::parser;

    termatch::signature! {
        enum Op in parser { Less, .. }
        enum Expr in parser {
            #[term(Eq = { op: Eq }, commutative)]
            Binary { left: Box<Expr>, op: Op, right: Box<Expr> },
            ..
        }
    }

    pub fn kind(e: &Expr) -> &'static str {
        termatch::rules! { match e: Expr { Eq(_, _) => "equal", Binary { op: Less, .. } => "less", _ => "other" } }
    }
}

mod complete {
    use termatch::{Rewrite, rules, signature, term};

    use super::parser;

    signature! { enum Expr in parser {
        Null,
        Name(String),
        #[term(transparent)]
        Nested(Box<Expr>),
        Not(Box<Expr>),
        #[term(And = { op: And }, associative, commutative)]
        Binary { left: Box<Expr>, op: Op, right: Box<Expr> },
        ..
    }}

    #[test]
    fn normalize_follows_the_laws_too() {
        struct ByValue;
        rules! { impl Rewrite<Expr> for ByValue { And(one x, x, rest*) => And(x, rest*) } }
        let e = term!(Expr: Not(And(Name("a"), Nested(And(Null, Name("a"))))));
        assert_eq!(ByValue.normalize(e), term!(Expr: Not(And(Name("a"), Null))));
    }
}

#[test]
fn variants_that_a_signature_leaves_out_are_found_by_their_hash() {
    mod counted {
        use std::cell::Cell;
        use std::hash::{Hash, Hasher};

        thread_local!(pub static COMPARISONS: Cell<usize> = const { Cell::new(0) });

        pub struct Name(pub usize);

        impl PartialEq for Name {
            fn eq(&self, other: &Self) -> bool {
                COMPARISONS.set(COMPARISONS.get() + 1);
                self.0 == other.0
            }
        }

        impl Hash for Name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.0.hash(state);
            }
        }

        #[derive(PartialEq, Hash)]
        pub enum Condition {
            Name(Name),
            Any(Vec<Condition>),
        }
    }
    signature! {
        enum Condition in counted { #[term(associative, commutative)] Any(Vec<Condition>), .. }
    }

    let names = (0..1_000).map(|number| Condition::Name(counted::Name(number)));
    let any = Condition::Any(names.collect());
    assert!(rules! { match any: Condition { Any(one x, x, ..) => false, _ => true } });
    assert!(counted::COMPARISONS.get() < 20_000);
}
