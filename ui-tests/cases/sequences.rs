include!("../shared/expr.rs");

fn f(e: &Expr) {
    termatch::rules! { match e: Expr {
        Neg(xs*) => {}
        Call { args: xs*, .. } => {}
        Add(x, x*) => {}
        Add(seq(Num(1), Num(2))+) => {}
        Cat((Num(_)?)*, ..) => {}
        Cat(longest x, ..) => {}
        Num(n = 1) => {}
        Neg(x) | Num(_) => {}
        Pow(Num(x), x) => {}
        Num(deep 1) => {}
    }}
}

fn main() {}
