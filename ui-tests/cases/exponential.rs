include!("../shared/expr.rs");

#[deny(deprecated)]
fn f(e: &Expr) -> bool {
    termatch::rules! { match e: Expr {
        Add(x if matches!(x, Expr::Num(_)), ..) => true,
        #[allow(exponential_patterns)]
        Add(y, ..) if matches!(y, Expr::Var(_)) => true,
        Add(one z if matches!(z, Expr::Neg(_)), ..) => true,
        _ => false,
    }}
}

fn main() {}
