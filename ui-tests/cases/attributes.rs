use termatch::{Term, rules};

#[derive(Term)]
struct Pair(u8, u8);

#[derive(Term)]
enum EmbedsTuple {
    #[term(embed)]
    Pair(Pair),
}

#[derive(Term)]
enum EmbedsNumber {
    #[term(embed)]
    Num(u8),
}

#[derive(Term)]
enum OnField {
    Pair(#[term(embed)] Pair),
}

#[derive(Term)]
enum Kind {
    Leaf,
}

#[derive(Term)]
struct Stranger {
    #[term(embed)]
    kind: Kind,
}

#[derive(Term)]
#[term(embedded_in = Crowded)]
enum Inner {
    Leaf,
}

#[derive(Term)]
struct Crowded {
    #[term(embed)]
    kind: Inner,
    span: u32,
}

#[derive(Term)]
enum Both {
    Num(#[term(skip, label)] u8),
}

#[derive(Term)]
enum Heir {
    Num(#[term(inherit)] u8),
}

#[derive(Term)]
enum Wrapper {
    #[term(transparent)]
    Paren(Box<Wrapper>, u8),
}

#[derive(Term)]
enum Passage {
    Num(#[term(through)] u8),
}

#[derive(Term)]
enum Misplaced {
    #[term(label)]
    Num(u8),
}

#[derive(Term)]
#[term(placeholder = Nothing)]
enum Absent {
    Num(u8),
}

#[derive(Term, Clone)]
enum Typed {
    Zero,
    #[term(commutative)]
    Add(#[term(label)] u8, Box<Typed>, Box<Typed>),
}

struct Rules;
rules! { impl termatch::Apply<Typed> for Rules {
    Add(Zero, x) => Add(x, x),
    Add(1, 2; x, _) => x,
}}

struct Failing;
rules! { impl termatch::Rewrite<Typed> for Failing {
    type Error = String;
}}

fn main() {}
