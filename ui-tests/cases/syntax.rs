include!("../shared/expr.rs");

fn f(e: &Expr) {
    termatch::rules! { match e: Expr {
        Add(one, ..) => {}
        Neg(mut x) => {}
        Pow(x y) => {}
        Neg(Num(1) = 2) => {}
        Neg(x) where y = x => {}
        _ => {}
    }}
}

fn g(e: &Expr) {
    termatch::rules! { match e { _ => {} } }
}

fn h(e: &Expr) {
    termatch::rules! { match e: Expr { #![rules(order = best)] _ => {} } }
}

fn i(e: &Expr) {
    termatch::rules! { match e: Expr { #![rules(strategy = lazy)] _ => {} } }
}

fn main() {}
