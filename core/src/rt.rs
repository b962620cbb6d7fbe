//! What emitted code calls. Nothing here is part of the public interface.

pub use std::any::Any;
pub use std::borrow::Cow;
pub use std::boxed::Box;
pub use std::cell::Cell;
pub use std::cfg_select;
pub use std::clone::Clone;
pub use std::cmp::PartialEq;
pub use std::convert::{From, Infallible, Into, identity};
pub use std::default::Default;
pub use std::iter::{DoubleEndedIterator, FromIterator, IntoIterator, Iterator};
pub use std::marker::PhantomData;
pub use std::mem::{replace, size_of};
pub use std::ops::Deref;
pub use std::option::Option::{self, None, Some};
pub use std::primitive;
pub use std::rc::Rc;
pub use std::result::Result::{self, Err, Ok};
pub use std::string::String;
pub use std::sync::Arc;
pub use std::vec::Vec;

pub use termatch_macros::expand;

pub use crate::hash::mix;
pub use crate::laws::*;
pub use crate::names::*;
pub use crate::prefetch::prefetch;
pub use crate::recursion::*;
pub use crate::report::Report;
pub use crate::rewrite::by_value::*;
pub use crate::rewrite::{Budget, Forcing};
pub use crate::search::*;
pub use crate::stack::Appetite;
pub use crate::template::*;
pub use crate::types::shared::Constant;
pub use crate::types::{Bag, Shared};

/// What rewriting in place is made of.
pub mod apply {
    pub use crate::rewrite::in_place::*;
}

/// What a search in an arena or an e-graph is made of.
pub mod arena {
    pub use crate::arena::*;
}

/// What the keys of shared values are made of.
pub mod keys {
    pub use crate::rewrite::keys::*;
}

/// What makes many steps on a large application.
pub mod sieve {
    pub use crate::rewrite::sieve::*;
}

/// What `why!` is made of.
pub mod why {
    pub use crate::why::*;
}

/// Values of the types that variables have, for the code that only an editor sees.
#[allow(missing_docs, reason = "only emitted code calls it")]
pub mod sketch {
    use super::{Probe, failed};
    use crate::search::{Context, Sequence};

    pub fn term<'a, T: ?Sized>(_: Probe<T>) -> &'a T {
        failed()
    }

    pub fn sequence<'a, T>(_: Probe<T>) -> &'a Sequence<'a, T> {
        failed()
    }

    pub fn context<'a, T>(_: Probe<T>) -> &'a Context<'a, T> {
        failed()
    }
}

/// What the tables of a large rule set are made of.
pub mod table {
    pub use std::option::Option::{None, Some};

    pub use crate::table::*;
    pub use Collapse::*;
    pub use Entry::*;
    pub use Slot::*;
    pub use Step::*;
}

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

/// Runs a part of a large search that is a function of its own only until it is optimized.
#[inline(always)]
pub fn inline<R>(part: impl FnOnce() -> Option<R>) -> Option<R> {
    part()
}

/// Runs what is seldom reached out of line, so that its function is small enough to inline.
#[cold]
#[inline(never)]
pub fn seldom<R>(part: impl FnOnce() -> R) -> R {
    part()
}

/// A clone that is not worth the time to compile it in place.
#[inline(never)]
pub fn seldom_clone<T: Clone>(value: &T) -> T {
    value.clone()
}

/// As `std::mem::drop`, which clippy objects to on a type that needs no dropping.
#[inline(always)]
pub fn drop<T>(_: T) {}

/// A value that is known to be there.
#[inline(always)]
pub fn peek<T>(storage: &Option<T>) -> &T {
    match storage {
        Some(value) => value,
        None => unreachable(),
    }
}

/// The same, moved out of its place.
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

/// Stands where the checks of the macro have shown that no subject leads.
#[cold]
pub fn unreachable() -> ! {
    unreachable!("termatch chose a path that its checks had ruled out")
}
