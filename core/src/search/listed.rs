//! Ordered lists that are known only to iterate by reference, such as `VecDeque` and `syn`'s `Punctuated`.

use std::collections::VecDeque;
use std::iter::{Skip, Take};
use std::marker::PhantomData;
use std::ops::{Deref, Range};

use super::indices::Indices;
use super::operands::whole_sequence;
use super::sequence::Sequence;
use crate::laws::{Probe, Source};

/// Some items in a row of such a list. `Kind` tells how they are stored.
pub struct Span<'a, L: ?Sized, Kind> {
    list: &'a L,
    start: usize,
    len: usize,
    kind: PhantomData<Kind>,
}

/// The list has turned out to be a slice.
pub struct Sliced;

/// The list is a `VecDeque`.
pub struct Queued;

/// The list can only be iterated.
pub struct Chained;

impl<L: ?Sized, Kind> Clone for Span<'_, L, Kind> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: ?Sized, Kind> Copy for Span<'_, L, Kind> {}

impl<'a, L: ?Sized, Kind> Span<'a, L, Kind> {
    #[inline]
    fn whole(list: &'a L, len: usize) -> Self {
        Self {
            list,
            start: 0,
            len,
            kind: PhantomData,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn run(self, ranks: Range<usize>) -> Self {
        Self {
            start: self.start + ranks.start,
            len: ranks.len(),
            ..self
        }
    }

    #[inline]
    fn ranks(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    #[inline]
    pub fn iter(&self) -> Take<Skip<<&'a L as IntoIterator>::IntoIter>>
    where
        &'a L: IntoIterator,
    {
        self.list.into_iter().skip(self.start).take(self.len)
    }

    #[inline]
    pub fn at(self, rank: usize) -> <&'a L as IntoIterator>::Item
    where
        &'a L: IntoIterator,
    {
        let item = self.list.into_iter().nth(self.start + rank);
        item.expect("the search has tested the length")
    }
}

/// A run of an ordered list.
pub trait Listed<'a, T>: Copy {
    /// What a sequence variable borrows from.
    type Held;

    fn source(self) -> Source<'a, T>;

    fn held(self) -> Self::Held;
}

/// Holds a slice, which a variable may keep when this is gone.
pub struct HeldSlice<'a, T>(&'a [T]);

impl<'a, T> HeldSlice<'a, T> {
    #[inline]
    pub fn shown(&self) -> &'a [T] {
        self.0
    }
}

pub struct HeldSequence<'a, T>(Sequence<'a, T>);

impl<'a, T> HeldSequence<'a, T> {
    #[inline]
    pub fn shown(&self) -> &Sequence<'a, T> {
        &self.0
    }
}

impl<'a, T> Listed<'a, T> for Span<'a, [T], Sliced> {
    type Held = HeldSlice<'a, T>;

    #[inline]
    fn source(self) -> Source<'a, T> {
        Source::Slice(&self.list[self.ranks()])
    }

    #[inline]
    fn held(self) -> HeldSlice<'a, T> {
        HeldSlice(&self.list[self.ranks()])
    }
}

impl<'a, T> Listed<'a, T> for Span<'a, VecDeque<T>, Queued> {
    type Held = HeldSequence<'a, T>;

    #[inline]
    fn source(self) -> Source<'a, T> {
        if self.len == self.list.len() {
            return Source::Deque(self.list);
        }
        Source::gather(self.iter())
    }

    #[inline]
    fn held(self) -> HeldSequence<'a, T> {
        let source = Source::Deque(self.list);
        HeldSequence(Sequence::except(source, self.ranks(), Indices::new()))
    }
}

impl<'a, T: 'a, L> Listed<'a, T> for Span<'a, L, Chained>
where
    &'a L: IntoIterator<Item = &'a T>,
{
    type Held = HeldSequence<'a, T>;

    fn source(self) -> Source<'a, T> {
        Source::gather(self.iter())
    }

    fn held(self) -> HeldSequence<'a, T> {
        HeldSequence(whole_sequence(self.source()))
    }
}

/// The traits that must be in scope for `(&&&probe).listed(list)`, which gives all of it as a [`Span`].
pub mod choose_listing {
    use super::{Chained, Deref, Probe, Queued, Sliced, Span, VecDeque};

    pub trait AsSliced<T, L: Deref<Target = [T]>> {
        #[inline]
        fn listed<'a>(&self, list: &'a L) -> Span<'a, [T], Sliced> {
            Span::whole(list, list.len())
        }
    }

    impl<T, L: Deref<Target = [T]>> AsSliced<T, L> for &&Probe<L> {}

    pub trait AsQueued<T> {
        #[inline]
        fn listed<'a>(&self, list: &'a VecDeque<T>) -> Span<'a, VecDeque<T>, Queued> {
            Span::whole(list, list.len())
        }
    }

    impl<T> AsQueued<T> for &Probe<VecDeque<T>> {}

    pub trait AsChained<L> {
        fn listed<'a>(&self, list: &'a L) -> Span<'a, L, Chained>
        where
            &'a L: IntoIterator,
        {
            let items = list.into_iter();
            let len = match items.size_hint() {
                (least, Some(most)) if least == most => least,
                _ => items.count(),
            };
            Span::whole(list, len)
        }
    }

    impl<L> AsChained<L> for Probe<L> {}
}
