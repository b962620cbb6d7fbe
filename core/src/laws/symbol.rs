//! Which symbol a term applies, as far as the laws care.

use crate::types::bag::summary::VALUE_BITS;

/// An associative or commutative symbol of some type: its number, and its laws in the low bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SymbolId(pub u32);

impl SymbolId {
    /// Stands for a constructor that has no law.
    pub const NONE: Self = Self(0);

    #[inline]
    pub(crate) fn is_commutative(self) -> bool {
        self.0 & 1 != 0
    }

    #[inline]
    pub fn is_associative(self) -> bool {
        self.0 & 2 != 0
    }

    /// Whether the symbol is associative or commutative.
    #[inline]
    pub fn has_law(self) -> bool {
        self.0 & 3 != 0
    }

    /// Whether these are different symbols, of which one has a law.
    #[inline]
    pub fn is_apart_from(self, other: Self) -> bool {
        self != other && (self.has_law() || other.has_law())
    }

    /// The symbol's bit in a summary. Symbols may share one.
    #[inline]
    pub(crate) fn bit(self) -> u64 {
        1 << ((self.0 >> 2) % VALUE_BITS)
    }
}
