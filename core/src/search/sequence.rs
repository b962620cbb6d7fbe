//! What a sequence variable binds where its operands do not lie side by side.

use std::fmt;
use std::ops::Range;

use super::indices::Indices;
use crate::laws::{Probe, Source};

/// Some of the operands of a symbol or an unordered list. It copies no term.
///
/// A sequence variable is a `&Sequence` wherever it cannot be a slice. The items borrow from the
/// subject.
pub struct Sequence<'a, T> {
    source: Source<'a, T>,
    members: Members,
}

/// The ranks in `range` that are, or are not, among `listed`.
#[derive(Clone)]
struct Members {
    range: Range<usize>,
    listed: Indices,
    only_listed: bool,
}

impl<'a, T> Sequence<'a, T> {
    #[inline]
    pub(crate) fn except(source: Source<'a, T>, range: Range<usize>, listed: Indices) -> Self {
        Self {
            source,
            members: Members {
                range,
                listed,
                only_listed: false,
            },
        }
    }

    #[inline]
    pub(crate) fn only(source: Source<'a, T>, listed: Indices) -> Self {
        let range = 0..source.len();
        Self {
            source,
            members: Members {
                range,
                listed,
                only_listed: true,
            },
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn __probe(&self) -> Probe<T> {
        Probe::new()
    }

    /// The number of operands.
    #[inline]
    pub fn len(&self) -> usize {
        let Members {
            range,
            listed,
            only_listed,
        } = &self.members;
        if *only_listed {
            listed.len()
        } else {
            range.len() - listed.len()
        }
    }

    /// Whether there are no operands.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The operands, in the subject's order.
    #[inline]
    pub fn iter(&self) -> Iter<'a, T> {
        // `into_iter` on a clone would copy the sequence twice.
        Iter {
            from: self.members.range.start,
            left: self.len(),
            sequence: self.clone(),
        }
    }

    /// The first operand.
    #[inline]
    pub fn first(&self) -> Option<&'a T> {
        self.members
            .rank_from(self.members.range.start)
            .map(|rank| self.source.at(rank))
    }

    /// Clones the operands.
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

impl Members {
    #[inline]
    fn rank_from(&self, from: usize) -> Option<usize> {
        if self.only_listed {
            self.listed.next_from(from)
        } else {
            (from..self.range.end).find(|&rank| !self.listed.contains(rank))
        }
    }
}

/// An iterator over the operands of a [`Sequence`].
pub struct Iter<'a, T> {
    sequence: Sequence<'a, T>,
    from: usize,
    left: usize,
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.left = self.left.checked_sub(1)?;
        let rank = self.sequence.members.rank_from(self.from)?;
        self.from = rank + 1;
        Some(self.sequence.source.at(rank))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self {
            sequence: self.sequence.clone(),
            ..*self
        }
    }
}

impl<T> Clone for Sequence<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            source: self.source.clone(),
            members: self.members.clone(),
        }
    }
}

impl<'a, T> IntoIterator for Sequence<'a, T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Iter<'a, T> {
        Iter {
            from: self.members.range.start,
            left: self.len(),
            sequence: self,
        }
    }
}

impl<'a, T> IntoIterator for &Sequence<'a, T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for Sequence<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
