//! Shared lists.

use std::fmt;
use std::ops::Deref;

use super::shared::Shared;

/// A shared list, which clones in O(1) and derefs to a slice.
///
/// ```
/// use termatch::Seq;
///
/// let list: Seq<i32> = [3, 1, 2].into_iter().collect();
/// assert_eq!(list.len(), 3);
/// assert_eq!(list[0], 3);
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Seq<T>(pub(crate) Shared<Vec<T>>);

impl<T> Seq<T> {
    /// An empty list.
    pub fn new() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for Seq<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> AsRef<[T]> for Seq<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T> Clone for Seq<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Seq<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for Seq<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T> From<Vec<T>> for Seq<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Shared::new(items))
    }
}

impl<T, const N: usize> From<[T; N]> for Seq<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T> FromIterator<T> for Seq<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

/// Moves the items out if the list has no other owner, and clones them otherwise.
impl<T: Clone> IntoIterator for Seq<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Shared::unwrap_or_clone(self.0).into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Seq<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
