include!("../shared/expr.rs");

fn several(e: &Expr) -> Option<&Expr> {
    termatch::rules! { match e: Expr {
        Add(x, Num(1)) => Some(x),
        _ => None,
    }}
}

fn defaulted(e: &Expr) -> Vec<&Expr> {
    termatch::rules! { all e: Expr { Pow(_, n = Num(1)) => n } }.collect()
}

fn view(e: &Expr) -> usize {
    let found = termatch::rules! { match e: Expr {
        Add(Num(1), rest*) => (1, rest),
        _ => return 0,
    }};
    found.0
}

fn stored<'a>(e: &'a Expr, kept: &mut Vec<&'a Expr>) {
    termatch::rules! { match e: Expr {
        Add(x, Num(1)) => kept.push(x),
        _ => {}
    }}
}

fn main() {}
