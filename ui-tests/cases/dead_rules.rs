include!("../shared/expr.rs");

fn f(e: &Expr) -> u8 {
    termatch::rules! { match e: Expr {
        Add(Num(_), ..) => 0,
        Add(_x, Num(0)) => 1,
        Cat(_a, _b) => 2,
        Cat(Num(1), Num(2), Num(3)) => 3,
        Pow(x, x) => 4,
        Pow(Neg(y), Neg(y)) => 5,
        Num(..0) => 6,
        Num(0..) => 7,
        Num(_) => 8,
        Call { args: [.., Num(0), ..], .. } => 9,
        Call { args: [_, Num(0), _rest*], .. } => 10,
        Neg(Add(_inner @ Add(..), ..)) => 11,
        Neg(!_) => 12,
        _ => 13,
    }}
}

struct Rules;
termatch::rules! { impl termatch::Rewrite<Expr> for Rules {
    Neg(x) => x,
    double: Neg(Neg(x)) => x,
}}

fn main() {}
