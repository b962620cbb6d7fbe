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

#[test]
fn the_run_time_reads_each_code_as_its_laws() {
    let next = |laws: &Laws| match laws {
        Laws::None => Some(Laws::Commutative),
        Laws::Commutative => Some(Laws::Associative),
        Laws::Associative => Some(Laws::AssociativeCommutative),
        Laws::AssociativeCommutative => None,
    };
    for laws in std::iter::successors(Some(Laws::None), next) {
        assert!(laws.code() < 1 << LAW_BITS);
        let id = termatch::__rt::SymbolId((1 << LAW_BITS | laws.code()) as u32);
        assert_eq!(id.has_law(), laws != Laws::None);
        assert_eq!(id.is_associative(), laws.is_associative());
        assert_eq!(id.is_commutative(), laws.is_commutative());
    }
}
