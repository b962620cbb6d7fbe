//! Flattening, equivalence and hashing modulo associativity and commutativity.

mod bags;
mod comparison;
mod containers;
mod leaves;
mod node;
mod path;
mod source;
mod symbol;
mod term;
mod versions;

pub(crate) use self::comparison::address;
pub use self::comparison::{
    Comparison, Laws, Relation, equivalent, equivalent_apart, order, twins,
};
pub use self::containers::{
    Either, Entries, Items, Iterated, Maybe, Through, digest_flat, relate_flat, relate_pairs,
};
pub use self::leaves::{
    ByEquality, ByFloat, ByHash, ByOrderAndHash, Incomparable, Probe, choose, choose_reflexivity,
    probe_field,
};
pub(crate) use self::node::flatten_pairs;
pub use self::node::{
    DERIVED, Declared, Flatten, KeepingWrappers, NoSymbols, Node, Symbols, declared,
};
pub(crate) use self::path::Path;
pub(crate) use self::source::INLINE;
pub use self::source::{List, Source};
pub use self::symbol::SymbolId;
pub(crate) use self::term::DERIVED_ID;
pub use self::term::{Relate, Term};
pub use self::versions::{Equivalence, equivalence};
