//! Variants that wrap a struct.

use std::sync::Arc;

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

use self::ast::{BinaryExpr, Expr, Operator};

mod ast {
    use super::{Arc, Term};

    #[derive(Term, Clone, Copy, Debug, PartialEq)]
    pub enum Operator {
        And,
        Or,
        Less,
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub enum Expr {
        Literal(bool),
        Column(String),
        Not(Box<Expr>),
        #[term(embed)]
        #[term(And = { op: And }, associative, commutative, identity = Literal(true))]
        #[term(Or = { op: Or }, associative, commutative)]
        BinaryExpr(BinaryExpr),
        #[term(embed)]
        Case(Box<Case>),
        #[term(embed)]
        Call(Arc<Call>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub struct BinaryExpr {
        pub left: Box<Expr>,
        pub op: Operator,
        pub right: Box<Expr>,
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub struct Case {
        pub arms: Vec<(Expr, Expr)>,
        pub otherwise: Option<Expr>,
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    pub struct Call {
        pub name: String,
        pub arguments: Vec<Expr>,
    }
}

mod outer_type_alone {
    use termatch::{Apply, Rewrite, rules};

    use super::ast::Expr;

    macro_rules! simplify {
        ($name:ident $kind:ident) => {
            pub struct $name;
            rules! { impl $kind<Expr> for $name {
                Not(Not(x)) => x,
                And(one x, Not(x), ..) => Literal(false),
                And(Literal(true), rest*) => And(rest*),
                Case { arms: [before*, (Literal(false), _), after*], otherwise } =>
                    Case { arms: [before*, after*], otherwise },
                Case { arms: [], otherwise: Some(x) } => x,
                Call { name: "id", arguments: [x] } => x,
            }}
        };
    }
    simplify!(ByValue Rewrite);
    simplify!(InPlace Apply);
}

#[test]
fn the_fields_of_the_struct_are_the_variants_own() {
    let e = term!(Expr: BinaryExpr { left: Column("a"), op: Less, right: Literal(true) });
    let expected = Expr::BinaryExpr(BinaryExpr {
        left: Box::new(Expr::Column("a".into())),
        op: Operator::Less,
        right: Box::new(Expr::Literal(true)),
    });
    assert_eq!(e, expected);
    let name = rules! { match e: Expr {
        BinaryExpr { left: Column(name), op: Less, .. } => name.as_str(),
        _ => "",
    }};
    assert_eq!(name, "a");
}

#[test]
fn the_long_form_still_works() {
    let e = term!(Expr: BinaryExpr(BinaryExpr { left: Column("a"), op: Or, right: Column("b") }));
    assert_eq!(e, term!(Expr: Or(Column("a"), Column("b"))));
    let found = rules! { all e: Expr {
        BinaryExpr(BinaryExpr { right: Column(name), .. }) => name.clone(),
        BinaryExpr(whole) => format!("{:?}", whole.op),
    }};
    let mut found: Vec<String> = found.collect();
    found.sort();
    assert_eq!(found, ["Or", "b"]);
}

#[test]
fn laws_hold_through_the_struct() {
    let a = term!(Expr: And(Column("a"), Or(Column("b"), Column("c")), Column("d")));
    let b = term!(Expr: And(Column("d"), Column("a"), Or(Column("c"), Column("b"))));
    assert!(a.equivalent(&b));
    assert!(!a.equivalent(&term!(Expr: Or(Column("a"), Column("b"), Column("c"), Column("d")))));
}

fn nested() -> Expr {
    term!(Expr: Call {
        name: "f",
        arguments: [
            Case {
                arms: [(And(Column("a"), Column("b"), Not(Column("a"))), Column("c"))],
                otherwise: Some(Call { name: "id", arguments: [Not(Not(Column("d")))] }),
            },
            And(Literal(true), Column("e")),
        ],
    })
}

#[test]
fn deep_enters_the_struct() {
    let e = nested();
    let names: String = rules! { all e: Expr { deep Column(name) => name.as_str() } }.collect();
    assert_eq!(names, "abacde");
}

#[test]
fn rewriting_enters_the_struct() {
    use self::outer_type_alone::{ByValue, InPlace};
    let expected = term!(Expr: Call { name: "f", arguments: [Column("d"), Column("e")] });
    assert_eq!(ByValue.normalize(nested()), expected);
    let sets: [&mut dyn Apply<Expr, Error = _>; 2] = [&mut ByValue, &mut InPlace];
    for rules in sets {
        let mut e = nested();
        let kept = e.clone();
        assert_eq!(rules.apply(&mut e, Pass::Normalize).steps(), 6);
        assert_eq!(e, expected);
        assert_eq!(kept, nested());
    }
}
