//! What emitted code calls. Nothing here is part of the public interface.

#![allow(missing_docs, reason = "hidden; what is not plain from its name is documented")]
#![allow(clippy::len_without_is_empty, clippy::new_without_default, reason = "only emitted code calls it")]

mod application;
mod bound;
mod classes;
mod comparison;
mod containers;
mod distribute;
mod give;
mod indices;
mod leaves;
mod matches;
mod operands;
mod positions;
mod source;
mod store;
mod subterms;

pub use std::borrow::Cow;
pub use std::boxed::Box;
pub use std::cfg_select;
pub use std::clone::Clone;
pub use std::cmp::PartialEq;
pub use std::convert::{From, identity};
pub use std::default::Default;
pub use std::iter::{IntoIterator, Iterator};
pub use std::option::Option::{self, None, Some};
pub use std::primitive;
pub use std::rc::Rc;
pub use std::result::Result::{self, Err, Ok};
pub use std::sync::Arc;
pub use std::vec::Vec;

pub use termatch_macros::expand;

pub use self::application::{Application, Arity, Associative, nest};
pub use self::bound::{Value, same_operands};
pub use self::classes::Classes;
pub(crate) use self::comparison::Map;
pub use self::comparison::{ByTerm, Comparison, Laws, Relation, equivalent, mix, order};
pub use self::containers::{Either, Items, Maybe, Through, digest_flat, relate_flat, relate_pairs};
pub use self::distribute::{Fit, Share, Subsets, Take, next_order, orders, pick};
pub use self::give::{Give, Pointer, give, open, unwrap};
pub use self::indices::Indices;
pub use self::leaves::{ByEquality, ByFloat, ByOrderAndHash, Probe, choose};
pub use self::matches::{Matches, Placement, Yielded, matches};
pub use self::operands::{Operands, sequence};
pub use self::positions::{Ends, Visited};
pub use self::source::{List, Node, Source, SymbolId};
pub use self::store::{Builder, Collection, Parts, Store, copies, vec};
pub use self::subterms::Subterms;
pub use crate::rewrite::holds::{Holds, Outcome};
pub use crate::rewrite::run::{Deep, Group, Inert, Mode, Once, OneOf, Run, Strategy};
pub use crate::rewrite::strategies::{flatten_root, innermost};
pub use crate::rewrite::walk::{Pass, Walk};
pub use crate::shared::Constant;
pub use crate::{Bag, Report, Rewrite, Shared, Term};

/// Up to this many operands, a search allocates nothing.
const INLINE: usize = 16;

/// Coerces a subject to the type of its block, or a text to `str`.
#[inline(always)]
pub fn borrow<T: ?Sized>(value: &T) -> &T {
    value
}

/// Runs a part of a large search as a function of its own. The time to optimize one function grows
/// faster than its size.
#[inline(never)]
pub fn apart<R>(part: impl FnOnce() -> Option<R>) -> Option<R> {
    part()
}

/// As `std::mem::drop`, which clippy objects to on a type that needs no dropping.
#[inline(always)]
pub fn drop<T>(_: T) {}

/// The value of a `where` clause that is known to have run.
#[inline(always)]
pub fn take<T>(storage: &mut Option<T>) -> T {
    storage.take().unwrap_or_else(|| unreachable())
}

/// Stands for a block that names a type whose derive has failed.
pub fn failed<T>() -> T {
    unreachable()
}

/// As [`unreachable()`], for a value that was moved in. To drop it, it would have to be in memory.
#[inline(always)]
pub fn ruled_out<T>(value: T) -> ! {
    std::mem::forget(value);
    unreachable()
}

#[cold]
#[track_caller]
pub fn unreachable() -> ! {
    unreachable!("termatch chose a path that its checks had ruled out")
}
