/// An expression of Rubi.
#[derive(termatch::Term, Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum E {
    Int(i64),
    Rat(i64, i64),
    Sym(termatch::Symbol),
    Pow(Box<E>, Box<E>),
    Call(termatch::Symbol, Vec<E>),
    #[term(associative, commutative, identity = Int(0))]
    Plus(Vec<E>),
    #[term(associative, commutative, identity = Int(1))]
    Times(Vec<E>),
}

/// Whether `x` does not occur in `e`.
pub fn free(e: &E, x: &E) -> bool {
    match e {
        _ if e == x => false,
        E::Pow(base, exponent) => free(base, x) && free(exponent, x),
        E::Call(_, operands) | E::Plus(operands) | E::Times(operands) => {
            operands.iter().all(|e| free(e, x))
        }
        E::Int(_) | E::Rat(..) | E::Sym(_) => true,
    }
}
