//! Flattening, equivalence and hashing modulo associativity and commutativity.

mod bags;
mod comparison;
mod containers;
mod leaves;
mod source;
mod symbol;
mod term;

pub(crate) use self::comparison::twins;
pub use self::comparison::{Comparison, Laws, Relation, equivalent, order};
pub use self::containers::{Either, Items, Maybe, Through, digest_flat, relate_flat, relate_pairs};
pub use self::leaves::{ByEquality, ByFloat, ByOrderAndHash, Probe, choose, choose_reflexivity};
pub(crate) use self::source::INLINE;
pub use self::source::{List, Node, Source};
pub use self::symbol::SymbolId;
pub use self::term::{ByTerm, Term};
