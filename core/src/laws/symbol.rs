//! Which symbol a term applies, as far as the laws care.

use crate::types::bag::summary::VALUE_BITS;

/// The laws that a symbol obeys. `macros/src/model/laws.rs` has the same value at compile time, and gives each its code.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SymbolLaws {
    None,
    Commutative,
    Associative,
    AssociativeCommutative,
}

/// The low bits of a [`SymbolId`] that hold the code of its laws.
const LAW_BITS: u32 = 2;

/// A symbol of some type: its number, and the code of its laws in the low bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SymbolId(pub u32);

impl SymbolId {
    /// Stands for a constructor that has no law.
    pub const NONE: Self = Self(0);

    #[inline(always)]
    fn laws(self) -> SymbolLaws {
        match self.0 % (1 << LAW_BITS) {
            0 => SymbolLaws::None,
            1 => SymbolLaws::Commutative,
            2 => SymbolLaws::Associative,
            3 => SymbolLaws::AssociativeCommutative,
            _ => unreachable!("the macro gives no other code"),
        }
    }

    #[inline]
    pub fn is_commutative(self) -> bool {
        match self.laws() {
            SymbolLaws::Commutative | SymbolLaws::AssociativeCommutative => true,
            SymbolLaws::None | SymbolLaws::Associative => false,
        }
    }

    #[inline]
    pub fn is_associative(self) -> bool {
        match self.laws() {
            SymbolLaws::Associative | SymbolLaws::AssociativeCommutative => true,
            SymbolLaws::None | SymbolLaws::Commutative => false,
        }
    }

    #[inline]
    pub fn has_law(self) -> bool {
        !matches!(self.laws(), SymbolLaws::None)
    }

    /// Whether these are different symbols, of which one has a law.
    #[inline]
    pub fn is_apart_from(self, other: Self) -> bool {
        self != other && (self.has_law() || other.has_law())
    }

    /// The symbol's bit in a summary. Symbols may share one.
    #[inline]
    pub(crate) fn bit(self) -> u64 {
        1 << ((self.0 >> LAW_BITS) % VALUE_BITS)
    }
}
