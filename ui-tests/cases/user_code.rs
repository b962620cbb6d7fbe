include!("../shared/expr.rs");

#[deny(unused_variables)]
fn unused(e: &Expr) -> u8 {
    termatch::rules! { match e: Expr {
        Add(x, Neg(x), rest*) => 1,
        Pow(base, Num(n if *n > 0)) => 2,
        _ => 3,
    }}
}

fn mistyped(e: &Expr) -> u8 {
    termatch::rules! { match e: Expr {
        Num(n) if n > "one" => 1,
        Add(x, ..) => x.weight(),
        _ => 3,
    }}
}

fn built() -> Expr {
    termatch::term!(Expr: Neg(Num({ "one" })))
}

fn main() {}
