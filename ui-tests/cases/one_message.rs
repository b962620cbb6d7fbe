use termatch::{Rewrite, Term, rules};

include!("../shared/expr.rs");

struct Misplaced;
rules! {
    #![rules(strategy = lazy)]
    impl Rewrite<Expr> for Misplaced { Neg(Neg(x)) => x }
}

struct Failed;
rules! { impl Rewrite<Expr> for Failed { #![rules(strategy = sideways)] Neg(Neg(x)) => x } }

#[derive(Clone)]
struct Line(u32);

#[derive(Term, Clone)]
enum Placed { Leaf, Old, New(#[term(skip)] Line) }

struct NoDefault;
rules! { impl Rewrite<Placed> for NoDefault { Old => New() } }

fn captures(count: &mut i64) {
    struct Count;
    rules! { impl Rewrite<Expr> for Count { Neg(_) => Num({ *count }) } }
}

fn main() {
    Misplaced.normalize(Expr::Num(0));
    Failed.normalize(Expr::Num(0));
}
