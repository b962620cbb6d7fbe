//! What each node of a bag remembers about its items, so that a search can skip them.
//!
//! A bag is sorted by the user's `Ord`, which knows nothing of the laws. Binary search is sound
//! only if that order agrees with the order modulo the laws. So the agreement is checked, once for
//! each node, and a bag that fails the check is scanned.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::comparison::{Laws, Relation, order};
use super::symbol::SymbolId;
use crate::types::Bag;
use crate::types::bag::tree::{Body, Summary, Tree};

/// A summary holds it in its low two bits, below the id of the laws.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sorting {
    Strict = 1,
    WithTwins = 2,
    Unsorted = 3,
}

impl Sorting {
    fn between<T>(a: &T, b: &T, laws: impl Laws<T>) -> Self {
        match order(laws, a, b) {
            Relation::Less => Self::Strict,
            Relation::Equal => Self::WithTwins,
            Relation::Greater | Relation::Apart => Self::Unsorted,
        }
    }
}

impl<T> Tree<T> {
    /// Combines what `of_item` gives for each item. The result is kept in the `cell` of each node.
    fn fold(
        &self,
        cell: fn(&Summary) -> &AtomicU64,
        combine: fn(u64, u64) -> u64,
        of_item: &mut impl FnMut(&T) -> u64,
    ) -> u64 {
        let mut all = cell(&self.summary).load(Relaxed);
        if all == 0 {
            all = match &self.body {
                Body::Leaf(items) => items.iter().map(of_item).fold(0, combine),
                Body::Branch(trees) => trees
                    .iter()
                    .map(|tree| tree.fold(cell, combine, of_item))
                    .fold(0, combine),
            };
            cell(&self.summary).store(all, Relaxed);
        }
        all
    }

    fn sorting<L: Laws<T>>(&self, laws: L) -> Sorting {
        let known = self.summary.sorting.load(Relaxed);
        match (known >> 2 == L::ID, known & 3) {
            (true, 1) => return Sorting::Strict,
            (true, 2) => return Sorting::WithTwins,
            (true, 3) => return Sorting::Unsorted,
            _ => {}
        }
        let worst = crate::stack::recurse(|| match &self.body {
            Body::Leaf(items) => items
                .windows(2)
                .map(|w| Sorting::between(&w[0], &w[1], laws))
                .max(),
            Body::Branch(trees) => {
                let seams = trees
                    .windows(2)
                    .map(|w| Sorting::between(w[0].last(), w[1].first(), laws));
                seams
                    .chain(trees.iter().map(|tree| tree.sorting(laws)))
                    .max()
            }
        });
        let sorting = worst.unwrap_or(Sorting::Strict);
        self.summary
            .sorting
            .store(L::ID << 2 | sorting as u8, Relaxed);
        sorting
    }

    fn next_twin(&self, from: usize, laws: impl Laws<T>) -> Option<usize> {
        if from >= self.len || self.sorting(laws) == Sorting::Strict {
            return None;
        }
        let twins = |a: &T, b: &T| order(laws, a, b) == Relation::Equal;
        let trees = match &self.body {
            Body::Leaf(items) => {
                return (from.max(1)..items.len()).find(|&i| twins(&items[i - 1], &items[i]));
            }
            Body::Branch(trees) => trees,
        };
        let mut start = 0;
        for (child, tree) in trees.iter().enumerate() {
            if child > 0 && start >= from && twins(trees[child - 1].last(), tree.first()) {
                return Some(start);
            }
            if let Some(rank) = tree.next_twin(from.saturating_sub(start), laws) {
                return Some(start + rank);
            }
            start += tree.len;
        }
        None
    }
}

impl<T> Bag<T> {
    /// Whether the symbol of some item is `symbol`.
    #[inline]
    pub(crate) fn has_symbol(&self, symbol: SymbolId, symbol_of: impl Fn(&T) -> SymbolId) -> bool {
        let bits = self
            .0
            .fold(|summary| &summary.symbols, |a, b| a | b, &mut |item| {
                symbol_of(item).bit()
            });
        bits & symbol.bit() != 0 && self.iter().any(|item| symbol_of(item) == symbol)
    }

    /// The sum of the digests of the items, which are terms.
    pub(crate) fn digest(&self, mut of_item: impl FnMut(&T) -> u64) -> u64 {
        self.0
            .fold(|summary| &summary.digest, u64::wrapping_add, &mut of_item)
    }

    /// Whether the items are in order under the laws, so that equivalent ones are neighbours.
    pub(crate) fn is_sorted_by(&self, laws: impl Laws<T>) -> bool {
        self.0.sorting(laws) != Sorting::Unsorted
    }

    /// In a sorted bag, the first rank from `from` on whose item is equivalent to the one before.
    pub(crate) fn next_twin(&self, from: usize, laws: impl Laws<T>) -> Option<usize> {
        self.0.next_twin(from, laws)
    }

    /// In a sorted bag, the ranks at which `probe` gives `Equal`, unless it cannot order some item.
    pub(crate) fn equal_range(&self, probe: impl Fn(&T) -> Relation) -> Option<Range<usize>> {
        let mut ordered = true;
        let mut bound = |inclusive: bool| {
            self.0.partition_point(&mut |item| match probe(item) {
                Relation::Less => true,
                Relation::Equal => inclusive,
                Relation::Greater => false,
                Relation::Apart => std::mem::take(&mut ordered),
            })
        };
        let range = bound(false)..bound(true);
        ordered.then_some(range)
    }
}
