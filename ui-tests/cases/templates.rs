include!("../shared/expr.rs");

struct Rules;
termatch::rules! { impl termatch::Rewrite<Expr> for Rules {
    Neg(Neg(inner)) => iner,
    Add(Num(0), rest*) => Neg(rest),
    Add(Num(1), rest*) => Neg(rest*),
    Pow(x, Num(0)) => Add(x*),
    Cat(Num(0), Num(0), rest*) => Cat(rest*),
    Pow(x, Num(1)) => Pow(x),
    Pow(Num(n), Num(2)) => n,
    Pow(Num(n), Num(3)) => Num(cube(n)),
    Call { name, args: [] } => Call { name: name.trim(), args: [] },
    Call { args: [x?], .. } => x,
}}

fn main() {}
