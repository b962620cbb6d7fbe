//! The term type of most of these tests.

use termatch::{Symbol, Term};

#[derive(Term, Clone, Debug, PartialEq)]
pub enum Expr {
    Num(i64),
    Var(Symbol),
    Neg(Box<Expr>),
    Pow(Box<Expr>, Box<Expr>),
    #[term(commutative)]
    Min(Box<Expr>, Box<Expr>),
    #[term(associative, commutative, identity = Num(0))]
    Add(Vec<Expr>),
    #[term(associative, commutative, identity = Num(1))]
    Mul(Vec<Expr>),
    #[term(associative)]
    Cat(Vec<Expr>),
    Call(Symbol, Vec<Expr>),
}

pub fn numbers(values: impl IntoIterator<Item = i64>) -> Vec<Expr> {
    values.into_iter().map(Expr::Num).collect()
}

pub fn value(term: &Expr) -> i64 {
    match term {
        Expr::Num(value) => *value,
        other => panic!("{other:?} is no number"),
    }
}

pub fn values<'a>(terms: impl IntoIterator<Item = &'a Expr>) -> Vec<i64> {
    terms.into_iter().map(value).collect()
}
