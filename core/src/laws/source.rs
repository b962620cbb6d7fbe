//! Access by rank to the operands of a term, wherever they are stored.

use std::collections::VecDeque;

use crate::types::Bag;

/// Up to this many operands, a search allocates nothing.
pub(crate) const INLINE: usize = 16;

/// Borrowed operands.
///
/// It has no `Drop` of its own, as a `SmallVec` has, since that would keep the subject borrowed to
/// the end of a `match` arm.
pub enum Source<'a, T> {
    Slice(&'a [T]),
    Bag(&'a Bag<T>),
    Deque(&'a VecDeque<T>),
    Pair([&'a T; 2]),
    Few(usize, [&'a T; INLINE]),
    Many(Vec<&'a T>),
}

impl<T> Clone for Source<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Slice(items) => Self::Slice(items),
            Self::Bag(bag) => Self::Bag(bag),
            Self::Deque(items) => Self::Deque(items),
            Self::Pair(items) => Self::Pair(*items),
            Self::Few(len, items) => Self::Few(*len, *items),
            Self::Many(items) => Self::Many(items.clone()),
        }
    }
}

impl<'a, T> Source<'a, T> {
    #[inline]
    pub fn one(operand: &'a T) -> Self {
        Self::Slice(std::slice::from_ref(operand))
    }

    #[inline]
    pub fn gather(operands: impl IntoIterator<Item = &'a T>) -> Self {
        let mut source = Self::Slice(&[]);
        operands
            .into_iter()
            .for_each(|operand| source.push(operand));
        source
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Slice(items) => items.len(),
            Self::Bag(bag) => bag.len(),
            Self::Deque(items) => items.len(),
            Self::Pair(_) => 2,
            Self::Few(len, _) => *len,
            Self::Many(items) => items.len(),
        }
    }

    /// The operands, if they lie side by side.
    #[inline]
    pub(crate) fn as_slice(&self) -> Option<&'a [T]> {
        match self {
            Self::Slice(items) => Some(items),
            Self::Bag(bag) => bag.as_slice(),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn at(&self, rank: usize) -> &'a T {
        match self {
            Self::Slice(items) => &items[rank],
            Self::Bag(bag) => bag.at(rank),
            Self::Deque(items) => &items[rank],
            Self::Pair(items) => items[rank],
            Self::Few(_, items) => items[rank],
            Self::Many(items) => items[rank],
        }
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &'a T> + ExactSizeIterator {
        (0..self.len()).map(|rank| self.at(rank))
    }

    /// Appends to a source that began as an empty slice.
    #[inline]
    pub(crate) fn push(&mut self, operand: &'a T) {
        match self {
            Self::Few(len, items) if *len < INLINE => {
                items[*len] = operand;
                *len += 1;
            }
            Self::Few(_, items) => *self = Self::Many([&items[..], &[operand]].concat()),
            Self::Many(items) => items.push(operand),
            _ => *self = Self::Few(1, [operand; INLINE]),
        }
    }
}

/// A list field, as a [`Source`].
pub trait List {
    type Item;

    fn source(&self) -> Source<'_, Self::Item>;
}

impl<T> List for [T] {
    type Item = T;

    #[inline]
    fn source(&self) -> Source<'_, T> {
        Source::Slice(self)
    }
}

impl<T> List for Bag<T> {
    type Item = T;

    #[inline]
    fn source(&self) -> Source<'_, T> {
        Source::Bag(self)
    }
}
