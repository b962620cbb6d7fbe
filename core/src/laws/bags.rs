//! What each node of a bag remembers about its items, so that a search can skip them.
//!
//! A bag is sorted by the user's `Ord`, which knows nothing of the laws. Binary search is sound
//! only if that order agrees with the order modulo the laws. So the agreement is checked, once for
//! each node, and a bag that fails the check is scanned.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::comparison::{Laws, Relation, order};
use super::symbol::SymbolId;
use crate::types::Bag;
use crate::types::bag::tree::{Body, Tree};

/// If more parts of a node than these have twins, its summary names only the last two.
const FEW_TWINS: u32 = 4;

/// The bit of a summary which says so.
const HAS_MORE_TWINS: u64 = 1 << 16;

/// A summary holds it in its low two bits, below the id of the laws.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sorting {
    Strict = 1,
    WithTwins = 2,
    Unsorted = 3,
}

impl Sorting {
    /// What the value of a summary says, if it is for the laws `L`.
    #[inline(always)]
    fn under<T, L: Laws<T>>(value: u64) -> Option<Self> {
        match (value & !HAS_MORE_TWINS) ^ u64::from(L::ID) << 2 {
            1 => Some(Self::Strict),
            2 => Some(Self::WithTwins),
            3 => Some(Self::Unsorted),
            _ => None,
        }
    }

    fn between<T>(a: &T, b: &T, laws: impl Laws<T>) -> Self {
        match order(laws, a, b) {
            Relation::Less => Self::Strict,
            Relation::Equal => Self::WithTwins,
            Relation::Greater | Relation::Apart => Self::Unsorted,
        }
    }
}

impl<T> Tree<T> {
    /// The items of a leaf, or the children of a branch.
    fn parts(&self) -> usize {
        match &self.body {
            Body::Leaf(items) => items.len(),
            Body::Branch(trees) => trees.len(),
        }
    }

    /// The numbers of the parts whose bits are set.
    fn among(&self, bits: u32) -> impl Iterator<Item = usize> {
        let mut bits = bits % (1 << self.parts());
        std::iter::from_fn(move || {
            let part = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(part)
        })
    }

    fn digest(&self, of_item: &mut impl FnMut(&T) -> u64) -> u64 {
        let mut sum = self.summary.digest.load(Relaxed);
        if sum == 0 {
            sum = match &self.body {
                Body::Leaf(items) => items.iter().map(of_item).fold(0, u64::wrapping_add),
                Body::Branch(trees) => trees
                    .iter()
                    .map(|tree| tree.digest(of_item))
                    .fold(0, u64::wrapping_add),
            };
            self.summary.digest.store(sum, Relaxed);
        }
        sum
    }

    /// At least a bit for the symbol of each item.
    #[inline(always)]
    fn symbols(&self, symbol_of: &impl Fn(&T) -> SymbolId) -> u64 {
        self.summary
            .symbols
            .get()
            .unwrap_or_else(|(bits, unseen)| self.add_symbols(bits, unseen, symbol_of))
    }

    fn add_symbols(&self, mut bits: u64, unseen: u32, symbol_of: &impl Fn(&T) -> SymbolId) -> u64 {
        for part in self.among(unseen) {
            bits |= match &self.body {
                Body::Leaf(items) => symbol_of(&items[part]).bit(),
                Body::Branch(trees) => trees[part].symbols(symbol_of),
            };
        }
        self.summary.symbols.set(bits, 0);
        bits
    }

    #[inline(always)]
    fn has_symbol(&self, symbol: SymbolId, symbol_of: &impl Fn(&T) -> SymbolId) -> bool {
        self.symbols(symbol_of) & symbol.bit() != 0 && self.find_symbol(symbol, symbol_of)
    }

    fn find_symbol(&self, symbol: SymbolId, symbol_of: &impl Fn(&T) -> SymbolId) -> bool {
        let is_found = match &self.body {
            Body::Leaf(items) => items.iter().any(|item| symbol_of(item) == symbol),
            Body::Branch(trees) => trees.iter().any(|tree| tree.has_symbol(symbol, symbol_of)),
        };
        if !is_found {
            // The bit may be left from an item that is gone.
            self.add_symbols(0, u32::MAX, symbol_of);
        }
        is_found
    }

    #[inline(always)]
    fn sorting<L: Laws<T>>(&self, laws: L) -> Sorting {
        let known = self.summary.sorting.get().ok();
        known
            .and_then(Sorting::under::<T, L>)
            .unwrap_or_else(|| self.check_sorting(laws))
    }

    /// Looks at the parts that are new, and at those that the summary names for their twins.
    fn check_sorting<L: Laws<T>>(&self, laws: L) -> Sorting {
        let is_sorted =
            |value: u64| Sorting::under::<T, L>(value).is_some_and(|was| was != Sorting::Unsorted);
        let (suspect, mut more): (u32, u64) = match self.summary.sorting.get() {
            Err((value, suspect)) if is_sorted(value) => (suspect, value & HAS_MORE_TWINS),
            _ => (u32::MAX, 0),
        };
        let mut parts: u32 = suspect;
        // It is a loop because the closure in `sorting_of` is not inlined into two calls.
        let (worst, mut with_twins): (Sorting, u32) = loop {
            let found: (Sorting, u32) = self.sorting_of(parts, laws);
            if more == 0 || found.0 != Sorting::Strict {
                break found;
            }
            parts = !suspect;
            more = 0;
        };
        if worst != Sorting::Strict && with_twins.count_ones() > FEW_TWINS {
            more = HAS_MORE_TWINS;
        }
        // A search takes the first twins first, so the last ones stay the longest.
        if more != 0 {
            with_twins &= u32::MAX << with_twins.ilog2().saturating_sub(1);
        }
        let value: u64 = more | u64::from(L::ID << 2 | worst as u8);
        self.summary.sorting.set(value, with_twins);
        worst
    }

    /// How these `parts` are sorted, each with its neighbours, and which of them all are not strictly.
    #[inline]
    fn sorting_of<L: Laws<T>>(&self, parts: u32, laws: L) -> (Sorting, u32) {
        let mut worst: Sorting = Sorting::Strict;
        let mut with_twins: u32 = 0;
        let mut note = |sorting: Sorting, parts: u32| {
            worst = worst.max(sorting);
            with_twins |= if sorting == Sorting::Strict { 0 } else { parts };
        };
        crate::stack::recurse(|| {
            for part in self.among((parts | parts << 1) & !1) {
                let (before, after) = match &self.body {
                    Body::Leaf(items) => (&items[part - 1], &items[part]),
                    Body::Branch(trees) => (trees[part - 1].last(), trees[part].first()),
                };
                note(Sorting::between(before, after, laws), 0b11 << (part - 1));
            }
            if let Body::Branch(trees) = &self.body {
                for part in self.among(parts) {
                    note(trees[part].sorting(laws), 1 << part);
                }
            }
        });
        (worst, with_twins)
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
        self.0.has_symbol(symbol, &symbol_of)
    }

    /// The sum of the digests of the items, which are terms.
    pub(crate) fn digest(&self, mut of_item: impl FnMut(&T) -> u64) -> u64 {
        self.0.digest(&mut of_item)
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
        let start = bound(false);
        // Most keys have one item or none.
        let next = if start < self.len() {
            self.leaf_from(start)
        } else {
            &[]
        };
        let end = next
            .iter()
            .take(2)
            .position(|item| probe(item) == Relation::Greater);
        let is_short = end.is_some_and(|end| end == 0 || probe(&next[0]) == Relation::Equal);
        let range = start
            ..end
                .filter(|_| is_short)
                .map_or_else(|| bound(true), |end| start + end);
        ordered.then_some(range)
    }
}
