include!("../shared/expr.rs");

fn f(e: &Expr) {
    termatch::rules! { match e: Expr { Num(0..) | Var(_) | Neg(_) | Pow(..) | Add(..) | Cat(..) | Call { .. } => {} } }
}

fn g(e: &Expr) {
    termatch::rules! { match e: Expr { Add(_, _) | Add() | !Add(..) => {} } }
}

fn h(a: &Expr, b: &[Expr]) {
    termatch::rules! { match (a, b): (Expr, [Expr]) { (x, [x, ..]) => {} (_, []) => {} } }
}

fn main() {}
