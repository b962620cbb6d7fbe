//! The iterator of an `all` block, and its memory of what a rule has yielded.

use std::iter::FusedIterator;

use smallvec::SmallVec;

use super::indices::Indices;
use super::operands::Operands;
use crate::hash::{Map, mix};
use crate::laws::{INLINE, Laws};

/// Calls `search` for each match. Its state is kept apart from it, so that the closure captures
/// only what the user's guards and arms do.
pub struct Matches<S, F> {
    state: S,
    search: F,
    is_done: bool,
}

#[inline(always)]
pub fn matches<S, R, F: FnMut(&mut S) -> Option<R>>(state: S, search: F) -> Matches<S, F> {
    Matches {
        state,
        search,
        is_done: false,
    }
}

impl<S, R, F: FnMut(&mut S) -> Option<R>> Iterator for Matches<S, F> {
    type Item = R;

    #[inline]
    fn next(&mut self) -> Option<R> {
        if self.is_done {
            return None;
        }
        let next = (self.search)(&mut self.state);
        self.is_done = next.is_none();
        next
    }
}

impl<S, R, F: FnMut(&mut S) -> Option<R>> FusedIterator for Matches<S, F> {}

/// A 128-bit hash of a path into the subject, or of the paths of several variables.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Placement(u64, u64);

impl Placement {
    #[inline]
    pub fn then(self, step: usize) -> Self {
        Self(
            mix(self.0 ^ 1, step as u64),
            mix(self.1.rotate_left(32) ^ 2, !step as u64),
        )
    }

    /// Combines two placements, in either order.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0), self.1.wrapping_add(other.1))
    }
}

impl<T> Operands<'_, T> {
    /// The rank that stands for all operands equivalent to the one at `rank`.
    pub fn leader(&self, rank: usize, laws: impl Laws<T>) -> usize {
        self.earlier_twins(rank, laws).last().unwrap_or(rank)
    }

    /// The placement of the operands that are, or are not, among `ranks`, in a list at `path`.
    pub fn place(
        &self,
        path: Placement,
        ranks: &Indices,
        among: bool,
        laws: impl Laws<T>,
    ) -> Placement {
        let members = (0..self.len()).filter(|&rank| ranks.contains(rank) == among);
        members.fold(path, |sum, rank| {
            sum.and(path.then(self.leader(rank, laws)))
        })
    }
}

/// The placements that have been yielded by rules whose unnamed parts can match in several ways.
#[derive(Default)]
pub struct Yielded {
    first: SmallVec<[Placement; INLINE]>,
    later: Map<Placement, ()>,
}

impl Yielded {
    /// Gives whether `placement` is new.
    pub fn insert(&mut self, placement: Placement) -> bool {
        if self.first.contains(&placement) {
            return false;
        }
        if self.first.len() == INLINE {
            return self.later.insert(placement, ()).is_none();
        }
        self.first.push(placement);
        true
    }
}
