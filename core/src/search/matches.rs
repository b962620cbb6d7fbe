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
pub enum Found<T> {
    /// The search has yet to run.
    Unknown,
    Nothing,
    Some(Queue<T>),
}

/// It has no `Drop` of its own, as a `SmallVec` has, since that would keep the subject borrowed.
pub struct Queue<T> {
    first: [Option<T>; 4],
    later: Vec<Option<T>>,
    len: usize,
    taken: usize,
}

impl<T> Found<T> {
    /// Whether the search has yet to run. From now on it counts as run.
    #[inline(always)]
    pub fn start(&mut self) -> bool {
        let is_unknown = matches!(self, Self::Unknown);
        if is_unknown {
            *self = Self::Nothing;
        }
        is_unknown
    }

    /// Matches are rare, and a search has a call for each rule.
    #[inline(never)]
    pub fn push(&mut self, found: T) {
        let Self::Some(queue) = self else {
            *self = Self::Some(Queue {
                first: [Some(found), None, None, None],
                later: Vec::new(),
                len: 1,
                taken: 0,
            });
            return;
        };
        match queue.first.get_mut(queue.len) {
            Some(place) => *place = Some(found),
            None => queue.later.push(Some(found)),
        }
        queue.len += 1;
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<T> {
        let Self::Some(queue) = self else {
            return None;
        };
        let at = queue.taken;
        queue.taken += 1;
        match at.checked_sub(queue.first.len()) {
            None => queue.first[at].take(),
            Some(at) => queue.later.get_mut(at)?.take(),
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
