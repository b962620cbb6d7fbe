#[derive(termatch::Term, Clone, Debug, PartialEq)]
enum Expr {
    Num(i64),
    Var(termatch::Symbol),
    Neg(Box<Expr>),
    Pow(Box<Expr>, Box<Expr>),
    #[term(associative, commutative, identity = Num(0))]
    Add(Vec<Expr>),
    #[term(associative)]
    Cat(Box<Expr>, Box<Expr>),
    Call { name: String, args: Vec<Expr> },
}
