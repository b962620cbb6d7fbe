//! The iterator of an `all` block, and its memory of what a rule has yielded.

use std::iter::FusedIterator;
use std::marker::PhantomData;

use smallvec::SmallVec;

use super::indices::Indices;
use super::operands::Operands;
use crate::hash::{Map, mix};
use crate::laws::{INLINE, Laws};

/// Takes each match, so that the search need not stop for it and find its way back.
pub type Sink<'s, R> = Option<&'s mut dyn FnMut(R)>;

/// Calls `search` for each match. Its state is kept apart from it, so that the closure captures
/// only what the user's guards and arms do.
pub struct Matches<S, F, R> {
    state: S,
    search: F,
    is_done: bool,
    item: PhantomData<fn() -> R>,
}

#[inline(always)]
pub fn matches<S, R, F: FnMut(&mut S, &mut Sink<'_, R>) -> Option<R>>(
    state: S,
    search: F,
) -> Matches<S, F, R> {
    Matches {
        state,
        search,
        is_done: false,
        item: PhantomData,
    }
}

impl<S, R, F: FnMut(&mut S, &mut Sink<'_, R>) -> Option<R>> Iterator for Matches<S, F, R> {
    type Item = R;

    #[inline]
    fn next(&mut self) -> Option<R> {
        if self.is_done {
            return None;
        }
        let next = (self.search)(&mut self.state, &mut None);
        self.is_done = next.is_none();
        next
    }

    #[inline]
    fn fold<B, G: FnMut(B, R) -> B>(mut self, start: B, mut add: G) -> B {
        let mut sum = Some(start);
        let mut take = |item: R| sum = sum.take().map(|sum| add(sum, item));
        while !self.is_done
            && let Some(item) = (self.search)(&mut self.state, &mut Some(&mut take))
        {
            take(item);
        }
        sum.expect("each item leaves a sum")
    }
}

impl<S, R, F: FnMut(&mut S, &mut Sink<'_, R>) -> Option<R>> FusedIterator for Matches<S, F, R> {}

/// The matches of a block that has only few, which are all found at once. Its arms still run one by one.
pub struct Found<T> {
    /// It has no `Drop` of its own, as a `SmallVec` has, since that would keep the subject borrowed.
    first: [Option<T>; 4],
    later: Vec<Option<T>>,
    len: usize,
    /// How many have been taken. None before the search.
    taken: Option<usize>,
}

impl<T> Found<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            first: [const { None }; 4],
            later: Vec::new(),
            len: 0,
            taken: None,
        }
    }

    /// Whether the search has yet to run.
    #[inline(always)]
    pub fn start(&mut self) -> bool {
        self.taken.is_none() && self.taken.replace(0).is_none()
    }

    #[inline]
    pub fn push(&mut self, found: T) {
        match self.first.get_mut(self.len) {
            Some(place) => *place = Some(found),
            None => self.spill(found),
        }
        self.len += 1;
    }

    #[cold]
    fn spill(&mut self, found: T) {
        self.later.push(Some(found));
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<T> {
        let at = self.taken.filter(|&at| at < self.len)?;
        self.taken = Some(at + 1);
        match at.checked_sub(self.first.len()) {
            None => self.first[at].take(),
            Some(at) => self.later[at].take(),
        }
    }
}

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
