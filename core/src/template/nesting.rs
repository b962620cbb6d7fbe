//! Which operands of an associative symbol are inner applications.

use crate::laws::{SymbolId, Symbols};

/// Tells the inner applications of one application from its operands.
pub trait Nests<T> {
    fn symbol(&self) -> SymbolId;
    fn symbol_of(&self, term: &T) -> SymbolId;
    fn nests(&self, term: &T) -> bool;
    fn is_wrapper(&self, term: &T) -> bool;
}

/// An associative symbol, the way to see symbols, and what else an inner application must have.
pub struct Nesting<S, F>(SymbolId, S, F);

#[inline(always)]
pub fn nesting<T, S: Symbols<T>, F: Fn(&T) -> bool>(
    symbol: SymbolId,
    symbols: S,
    joins: F,
) -> Nesting<S, F> {
    Nesting(symbol, symbols, joins)
}

impl<T, S: Symbols<T>, F: Fn(&T) -> bool> Nests<T> for Nesting<S, F> {
    #[inline(always)]
    fn symbol(&self) -> SymbolId {
        self.0
    }

    #[inline(always)]
    fn symbol_of(&self, term: &T) -> SymbolId {
        self.1.symbol(term)
    }

    #[inline(always)]
    fn nests(&self, term: &T) -> bool {
        self.1.symbol(term) == self.0 && self.2(term)
    }

    #[inline(always)]
    fn is_wrapper(&self, term: &T) -> bool {
        self.1.is_wrapper(term)
    }
}
