include!("../shared/expr.rs");

fn f(e: &Expr) -> i64 {
    termatch::rules! { match e: Expr {
        Nge(x) => 0,
        Quotient(..) => 1,
        Pow(x) => 2,
        Neg => 3,
        Add => 4,
        Cat(Num(1)) => 5,
        Call(name, args) => 6,
        Call { nmae, .. } => 7,
        Call { name } => 8,
        Num("one") => 9,
        Num(9223372036854775808) => 10,
        Num(5..5) => 11,
        Neg([x]) => 12,
        Num(n) => *n,
    }}
}

fn main() {}
