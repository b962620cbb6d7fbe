include!("../shared/expr.rs");

use termatch::{is_match, pattern, rules};

pattern! {
    offset(k, x): Expr = Add(k = Num(0), one x);
    sum(x, y): Expr = Add(x, y);
    number(n): Expr = Num(n);
    above(limit): Expr = Num(n) if *n > limit;
}

pattern! {
    even(): Expr = Num(0) | Neg(odd!());
    odd(): Expr = Neg(even!());
    twice(x, x): Expr = Neg(x);
    unused(x): Expr = Num(0);
    misspelt(): Expr = Nun(0);
}

pattern! {
    p0(): Expr = Pow(Pow(Num(0), Num(0)), Pow(Num(0), Num(0)));
    p1(): Expr = Pow(Pow(p0!(), p0!()), Pow(p0!(), p0!()));
    p2(): Expr = Pow(Pow(p1!(), p1!()), Pow(p1!(), p1!()));
    p3(): Expr = Pow(Pow(p2!(), p2!()), Pow(p2!(), p2!()));
    p4(): Expr = Pow(Pow(p3!(), p3!()), Pow(p3!(), p3!()));
    p5(): Expr = Pow(Pow(p4!(), p4!()), Pow(p4!(), p4!()));
    p6(): Expr = Pow(Pow(p5!(), p5!()), Pow(p5!(), p5!()));
}

fn calls(e: Expr) {
    is_match!(e: Expr, number!());
    is_match!(e: Expr, number!("one"));
    is_match!(e: Expr, Num(number!(_)));
    is_match!(e: Expr, Pow(x, number!(x)));
    is_match!(e: Expr, offset!(Num(1), _));
    is_match!(e: Expr, sum!(Num(1), _));
    is_match!(e: Expr, above!(3));
    is_match!(e: Expr, misspelt!());
    rules! { match e: Expr { number!(_) => 0, Num(1) => 1, _ => 2 } };
    rules! { match e: Expr { Num(n) where Num(0) = n => 0, _ => 2 } };
}

struct Contexts;
rules! { impl termatch::Apply<Expr> for Contexts {
    Neg(c[Num(0)]) => c,
    Neg(x) => x[Num(0)],
    Pow(c[Num(0)], c[Num(1)]) => Num(0),
}}

fn main() {}
