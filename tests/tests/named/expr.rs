//! The term type of these tests.

#[derive(termatch::Term, Clone, Debug, PartialEq)]
#[term(placeholder = Num(0))]
pub enum Expr {
    Num(i64),
    Var(&'static str),
    Neg(Box<Expr>),
    Pow(Box<Expr>, Box<Expr>),
    #[term(associative, commutative, identity = Num(0))]
    Add(Vec<Expr>),
    #[term(associative, commutative, identity = Num(1))]
    Mul(Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
}
