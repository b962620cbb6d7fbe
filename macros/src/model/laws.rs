//! The laws that a symbol obeys.

/// `core/src/laws/symbol.rs` has the same value at run time.
///
/// Code that depends on one property asks for that. Code that must know of every law matches in full, so that a new
/// law is a compile error there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Laws {
    None,
    Commutative,
    Associative,
    AssociativeCommutative,
}

/// The low bits of a `SymbolId` that hold its laws.
pub const LAW_BITS: usize = 2;

impl Laws {
    pub fn new(is_associative: bool, is_commutative: bool) -> Self {
        match (is_associative, is_commutative) {
            (false, false) => Self::None,
            (false, true) => Self::Commutative,
            (true, false) => Self::Associative,
            (true, true) => Self::AssociativeCommutative,
        }
    }

    /// Whether nested applications count as one.
    pub fn is_associative(self) -> bool {
        match self {
            Self::Associative | Self::AssociativeCommutative => true,
            Self::None | Self::Commutative => false,
        }
    }

    /// Whether the operands have no order.
    pub fn is_commutative(self) -> bool {
        match self {
            Self::Commutative | Self::AssociativeCommutative => true,
            Self::None | Self::Associative => false,
        }
    }

    /// The number that the low bits of a `SymbolId` have.
    pub fn code(self) -> usize {
        match self {
            Self::None => 0,
            Self::Commutative => 1,
            Self::Associative => 2,
            Self::AssociativeCommutative => 3,
        }
    }
}
