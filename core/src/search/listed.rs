//! Ordered lists that are known only to iterate by reference, such as `VecDeque` and `syn`'s `Punctuated`.

use std::fmt;
use std::ops::{Deref, Range};

use crate::laws::{Probe, Source};

/// Some items of an ordered list, in a row.
pub trait Listed<'a, T>: Copy {
    fn at(self, rank: usize) -> &'a T;
    fn run(self, ranks: Range<usize>) -> Self;
    fn source(self) -> Source<'a, T>;
}

impl<'a, T> Listed<'a, T> for &'a [T] {
    #[inline]
    fn at(self, rank: usize) -> &'a T {
        &self[rank]
    }

    #[inline]
    fn run(self, ranks: Range<usize>) -> Self {
        &self[ranks]
    }

    #[inline]
    fn source(self) -> Source<'a, T> {
        Source::Slice(self)
    }
}

/// What a sequence variable binds in a list that is no slice.
pub struct Span<'a, L> {
    list: &'a L,
    start: usize,
    len: usize,
}

impl<L> Clone for Span<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Span<'_, L> {}

impl<'a, T: 'a, L> Span<'a, L>
where
    &'a L: IntoIterator<Item = &'a T>,
{
    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The items, in order.
    pub fn iter(&self) -> <Self as IntoIterator>::IntoIter {
        self.into_iter()
    }

    /// The first item.
    pub fn first(&self) -> Option<&'a T> {
        self.iter().next()
    }

    /// Clones the items.
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

impl<'a, T: 'a, L> IntoIterator for Span<'a, L>
where
    &'a L: IntoIterator<Item = &'a T>,
{
    type Item = &'a T;
    type IntoIter = std::iter::Take<std::iter::Skip<<&'a L as IntoIterator>::IntoIter>>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter().skip(self.start).take(self.len)
    }
}

impl<'a, T: fmt::Debug + 'a, L> fmt::Debug for Span<'a, L>
where
    &'a L: IntoIterator<Item = &'a T>,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(*self).finish()
    }
}

impl<'a, T: 'a, L> Listed<'a, T> for Span<'a, L>
where
    &'a L: IntoIterator<Item = &'a T>,
{
    fn at(self, rank: usize) -> &'a T {
        self.iter()
            .nth(rank)
            .expect("the search has tested the length")
    }

    fn run(self, ranks: Range<usize>) -> Self {
        Self {
            list: self.list,
            start: self.start + ranks.start,
            len: ranks.len(),
        }
    }

    fn source(self) -> Source<'a, T> {
        Source::gather(self)
    }
}

/// The traits that must be in scope for `(&&probe).listed(list)`, which gives a slice where it can.
pub mod choose_listing {
    use super::{Deref, Probe, Span};

    pub trait AsSlice<L: Deref> {
        #[inline]
        fn listed<'a>(&self, list: &'a L) -> &'a L::Target {
            list
        }
    }

    impl<T, L: Deref<Target = [T]>> AsSlice<L> for &Probe<L> {}

    pub trait AsSpan<L> {
        fn listed<'a>(&self, list: &'a L) -> Span<'a, L>
        where
            &'a L: IntoIterator,
        {
            let items = list.into_iter();
            let len = match items.size_hint() {
                (least, Some(most)) if least == most => least,
                _ => items.count(),
            };
            Span {
                list,
                start: 0,
                len,
            }
        }
    }

    impl<L> AsSpan<L> for Probe<L> {}
}
