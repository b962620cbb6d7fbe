use termatch::Term;

#[derive(Term)]
enum A {
    #[term(associative)]
    Sum(Vec<i32>),
}

#[derive(Term)]
enum B {
    #[term(commutative)]
    Pair(u8, bool),
}

#[derive(Term)]
enum C {
    #[term(variadic)]
    Neg(Box<C>),
}

#[derive(Term)]
enum D {
    #[term(commutative, identity = Set())]
    Set(Vec<D>),
}

#[derive(Term)]
struct E(#[term(commutative)] u8);

#[derive(Term)]
enum F {
    #[term(Add = { po: "+" })]
    Binary { op: String, lhs: Box<F>, rhs: Box<F> },
}

#[derive(Term)]
enum G {
    #[term(idempotent)]
    Set(Vec<G>),
}

// A type whose derive has failed causes no further error.
fn f(_a: &A) -> u8 {
    termatch::rules! { match _a: A { Sum(..) => 1 } }
}

fn main() {}
