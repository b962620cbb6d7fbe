#![deny(deprecated)]

use termatch::{Apply, Term, rules, term};

#[derive(Term, Clone)]
enum Value {
    Undefined,
    Zero(#[term(label, inherit)] u8),
    One(#[term(label, inherit)] u8),
    Not(#[term(label, inherit)] u8, Box<Value>),
}

struct Fold;
rules! { impl Apply<Value> for Fold {
    Not(Zero()) => One(),
    Undefined | Not(Undefined) => Zero(),
    #[allow(deprecated)]
    Undefined | Not(One()) => Zero(),
}}

fn main() {
    term!(Value: Not(Zero(8;)));
}
