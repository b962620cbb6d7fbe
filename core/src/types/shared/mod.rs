//! [`Shared`], and the standard traits for it at any depth.

#[allow(unsafe_code)]
mod alone;
#[allow(unsafe_code)]
mod chain;
pub(crate) mod comparing;
#[allow(unsafe_code)]
mod depot;
#[allow(unsafe_code)]
mod pointer;
#[allow(unsafe_code)]
pub(crate) mod pool;
#[allow(unsafe_code)]
mod slab;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

pub use pointer::{Constant, Shared};

use self::comparing::{By, compare_once};
use crate::stack::recurse;

/// A value may differ from itself, as NaN does, so equal pointers prove nothing.
impl<T: PartialEq> PartialEq for Shared<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let pair = (Self::address(self), Self::address(other), By::Eq);
        compare_once(pair, true, || T::eq(self, other))
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T: PartialOrd> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let pair = (Self::address(self), Self::address(other), By::PartialOrd);
        compare_once(pair, Some(Ordering::Equal), || T::partial_cmp(self, other))
    }
}

impl<T: Ord> Ord for Shared<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if Self::ptr_eq(self, other) {
            return Ordering::Equal;
        }
        let pair = (Self::address(self), Self::address(other), By::Ord);
        compare_once(pair, Ordering::Equal, || T::cmp(self, other))
    }
}

impl<T: Hash> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        recurse(|| T::hash(self, state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        recurse(|| T::fmt(self, f))
    }
}

impl<T: fmt::Display> fmt::Display for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        recurse(|| T::fmt(self, f))
    }
}

impl<T: Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> AsRef<T> for Shared<T> {
    fn as_ref(&self) -> &T {
        self
    }
}
