//! The operands of one application, and how to find equivalent ones among them.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::comparison::twins;
use super::{ByTerm, Comparison, INLINE, Indices, Laws, Probe, Relation, Source, equivalent, order};
use crate::{Bag, Sequence};

/// The operands that a pattern is matched against.
pub struct Operands<'a, T> {
    /// All of them if they lie side by side, and otherwise none.
    slice: &'a [T],
    len: usize,
    source: Source<'a, T>,
    /// How often a value was looked for by a scan.
    scans: Cell<u8>,
    index: OnceCell<Box<Index>>,
}

/// Stands in for sorting in a long list that is not a sorted bag.
struct Index {
    by_digest: Vec<(u64, usize)>,
    previous_twin: Vec<Option<usize>>,
}

/// An index costs about as much as this many scans.
const SCANS: u8 = 4;

impl<'a, T> Operands<'a, T> {
    #[inline(always)]
    pub fn new(source: Source<'a, T>) -> Self {
        let slice = match source {
            Source::Slice(items) => items,
            Source::Bag(bag) => bag.as_slice().unwrap_or_default(),
            _ => &[],
        };
        Self { slice, len: source.len(), source, scans: Cell::new(0), index: OnceCell::new() }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn at(&self, rank: usize) -> &'a T {
        self.slice.get(rank).unwrap_or_else(|| self.at_scattered(rank))
    }

    #[inline(never)]
    fn at_scattered(&self, rank: usize) -> &'a T {
        self.source.at(rank)
    }

    #[inline]
    pub fn probe(&self) -> Probe<T> {
        Probe::new()
    }

    #[inline]
    pub fn run(&self, range: Range<usize>) -> Sequence<'a, T> {
        Sequence::except(self.source.clone(), range, Indices::new())
    }

    #[inline]
    pub fn part(&self, members: &Indices) -> Sequence<'a, T> {
        Sequence::only(self.source.clone(), members.clone())
    }

    #[inline]
    pub fn rest(&self, taken: &Indices) -> Sequence<'a, T> {
        Sequence::except(self.source.clone(), 0..self.len, taken.clone())
    }

    #[inline]
    pub fn left(&self, taken: &Indices) -> usize {
        self.len - taken.len()
    }

    /// The ranks of the operands that `fits` accepts.
    #[inline]
    pub fn fitting(&self, mut fits: impl FnMut(&'a T) -> bool) -> Indices {
        (0..self.len).filter(|&rank| fits(self.at(rank))).collect()
    }

    /// Whether every operand is in one of the sets.
    pub fn covered_by(&self, sets: &[&Indices]) -> bool {
        (0..self.len).all(|rank| sets.iter().any(|set| set.contains(rank)))
    }

    #[inline]
    pub(super) fn sorted_bag(&self, laws: impl Laws<T>) -> Option<&'a Bag<T>> {
        match self.source {
            Source::Bag(bag) if bag.is_sorted_by(laws) => Some(bag),
            _ => None,
        }
    }

    /// Ranks outside of which `probe` gives no `Equal`. It tells how an operand stands to a key.
    #[inline]
    pub fn candidates<L: Laws<T>>(&self, laws: L, probe: impl Fn(&T) -> Relation) -> Range<usize> {
        let bag = if self.len > INLINE && L::ID == ByTerm::ID { self.sorted_bag(laws) } else { None };
        bag.and_then(|bag| bag.equal_range(probe)).unwrap_or(0..self.len)
    }

    /// The nearest earlier operand that is equivalent to the one at `rank`.
    #[inline]
    pub(super) fn previous_twin(&self, rank: usize, laws: impl Laws<T>) -> Option<usize> {
        let is_twin = |&other: &usize| twins(laws, self.at(other), self.at(rank));
        if self.sorted_bag(laws).is_some() {
            rank.checked_sub(1).filter(is_twin)
        } else if rank <= INLINE {
            (0..rank).rfind(is_twin)
        } else {
            self.index(laws).previous_twin[rank]
        }
    }

    /// The earlier operands that are equivalent to the one at `rank`, nearest first.
    #[inline]
    pub(super) fn earlier_twins(&self, rank: usize, laws: impl Laws<T>) -> impl Iterator<Item = usize> {
        let mut current = rank;
        std::iter::from_fn(move || self.previous_twin(current, laws).inspect(|&twin| current = twin))
    }

    /// The first operand outside `taken` that is equivalent to `value`.
    pub(super) fn find(&self, value: &T, taken: &Indices, laws: impl Laws<T>) -> Option<usize> {
        let is_it = |&rank: &usize| !taken.contains(rank) && equivalent(laws, self.at(rank), value);
        if self.len <= INLINE {
            return (0..self.len).find(is_it);
        }
        let bag = self.sorted_bag(laws);
        if let Some(mut range) = bag.and_then(|bag| bag.equal_range(|item| order(laws, item, value))) {
            return range.find(is_it);
        }
        if self.scans.get() < SCANS {
            self.scans.set(self.scans.get() + 1);
            return (0..self.len).find(is_it);
        }
        let digest = laws.digest(value, &mut Comparison::new(false));
        let all = &self.index(laws).by_digest;
        let from = all.partition_point(|entry| entry.0 < digest);
        all[from..].iter().take_while(|entry| entry.0 == digest).map(|entry| entry.1).find(is_it)
    }

    fn index(&self, laws: impl Laws<T>) -> &Index {
        self.index.get_or_init(|| {
            let cx = &mut Comparison::new(false);
            let mut by_digest: Vec<_> =
                (0..self.len).map(|rank| (laws.digest(self.at(rank), cx), rank)).collect();
            by_digest.sort_unstable();
            let mut previous_twin = vec![None; self.len];
            for alike in by_digest.chunk_by(|a, b| a.0 == b.0) {
                for (at, &(_, rank)) in alike.iter().enumerate() {
                    let mut earlier = alike[..at].iter().map(|entry| entry.1);
                    previous_twin[rank] = earlier.rfind(|&other| twins(laws, self.at(other), self.at(rank)));
                }
            }
            Box::new(Index { by_digest, previous_twin })
        })
    }
}

/// A run of a plain list, in the form that comparisons take.
#[inline]
pub fn sequence<T>(source: Source<'_, T>) -> Sequence<'_, T> {
    let all = 0..source.len();
    Sequence::except(source, all, Indices::new())
}
