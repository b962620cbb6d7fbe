//! The operands of one application, and how to find equivalent ones among them.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::iter::Chain;

use std::ops::Range;

use smallvec::SmallVec;

use super::indices::Indices;
use super::sequence::Sequence;
use crate::laws::{
    Comparison, DERIVED_ID, Flatten, INLINE, Laws, Probe, Relation, Source, SymbolId, equivalent,
    flatten_pairs, order, twins,
};
use crate::seldom::Seldom;
use crate::types::Bag;

/// The operands that a pattern is matched against.
pub struct Operands<'a, T> {
    /// All of them if they lie side by side, and otherwise none.
    slice: &'a [T],
    len: usize,
    /// In a large bag, the items from the last rank asked for to the end of their leaf, and that rank.
    recent: Cell<(&'a [T], usize)>,
    source: Source<'a, T>,
    /// How often a value was looked for by a scan.
    scans: Cell<u8>,
    indexes: Seldom<Indexes>,
}

/// Ranks by the digest of some part of their operands, sorted.
type Table = Vec<(u64, usize)>;

/// These stand in for sorting in a long list that is not a sorted bag.
#[derive(Default)]
struct Indexes {
    /// Each with the number that tells which part it is for.
    tables: RefCell<Vec<(usize, Table)>>,
    previous_twins: OnceCell<Vec<Option<usize>>>,
}

/// The number of the table for whole operands.
const WHOLE: usize = usize::MAX;

/// A table costs about as much as this many scans.
const SCANS: u8 = 4;

/// The ranks that a look-up could not rule out.
pub type Candidates = Chain<Range<usize>, smallvec::IntoIter<[usize; 4]>>;

impl<'a, T> Operands<'a, T> {
    #[inline]
    pub fn new(source: Source<'a, T>) -> Self {
        Self::with(source.as_slice().unwrap_or_default(), source.len(), source)
    }

    #[inline(always)]
    fn with(slice: &'a [T], len: usize, source: Source<'a, T>) -> Self {
        Self {
            slice,
            len,
            recent: Cell::new((&[], 0)),
            source,
            scans: Cell::new(0),
            indexes: Seldom::new(),
        }
    }

    /// Puts the flat operands of `term` in `slot`. They are large, so returning them would cost a copy.
    #[inline(always)]
    pub fn flat_in(
        slot: &mut Option<Self>,
        term: &'a T,
        symbol: SymbolId,
        symbols: impl Flatten<'a, T>,
    ) {
        match symbols.parts(term) {
            Source::Slice(items) if items.iter().all(|item| symbols.symbol(item) != symbol) => {
                *slot = None;
                slot.get_or_insert_with(|| Self::with(items, items.len(), Source::Slice(items)));
            }
            _ => Self::flatten_in(slot, term, symbol, symbols),
        }
    }

    #[inline(never)]
    fn flatten_in(
        slot: &mut Option<Self>,
        term: &'a T,
        symbol: SymbolId,
        symbols: impl Flatten<'a, T>,
    ) {
        *slot = None;
        let this = slot.get_or_insert_with(|| Self::with(&[], 0, Source::Few(0, [term; INLINE])));
        if !flatten_pairs(&mut this.source, symbols, term, symbol) {
            this.source = symbols.flat(term, symbol);
            this.slice = this.source.as_slice().unwrap_or_default();
        }
        this.len = this.source.len();
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn at(&self, rank: usize) -> &'a T {
        match (self.slice.get(rank), &self.source) {
            (Some(operand), _) => operand,
            (None, Source::Few(_, items)) => items[rank % INLINE],
            (None, _) => self.at_scattered(rank),
        }
    }

    #[inline(never)]
    fn at_scattered(&self, rank: usize) -> &'a T {
        let (Source::Bag(bag), (items, first)) = (&self.source, self.recent.get()) else {
            return self.source.at(rank);
        };
        items.get(rank.wrapping_sub(first)).unwrap_or_else(|| {
            self.recent.set((bag.leaf_from(rank), rank));
            &self.recent.get().0[0]
        })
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
        let bag = if self.len > INLINE && L::ID == DERIVED_ID {
            self.sorted_bag(laws)
        } else {
            None
        };
        bag.and_then(|bag| bag.equal_range(probe))
            .unwrap_or(0..self.len)
    }

    /// The nearest earlier operand that is equivalent to the one at `rank`.
    #[inline]
    pub fn previous_twin(&self, rank: usize, laws: impl Laws<T>) -> Option<usize> {
        let is_twin = |&other: &usize| twins(laws, self.at(other), self.at(rank));
        if self.sorted_bag(laws).is_some() {
            rank.checked_sub(1).filter(is_twin)
        } else if rank <= INLINE {
            (0..rank).rfind(is_twin)
        } else {
            self.previous_twins(laws)[rank]
        }
    }

    /// Whether two operands may be equivalent. A long list that is not sorted is not looked at.
    pub fn may_have_twins(&self, laws: impl Laws<T>) -> bool {
        if let Some(bag) = self.sorted_bag(laws) {
            return bag.next_twin(0, laws).is_some();
        }
        if self.len > INLINE {
            return true;
        }
        let keys: &mut [u32] = &mut [0; INLINE][..self.len];
        if refine(keys, |rank| laws.head(self.at(rank))) == 0 {
            return false;
        }
        let mut suspects: u32 = refine(keys, |rank| laws.silhouette(self.at(rank)));
        while suspects != 0 {
            let rank: usize = suspects.trailing_zeros() as usize;
            suspects &= suspects - 1;
            let mut alike = (0..rank).filter(|&earlier| keys[earlier] == keys[rank]);
            if alike.any(|earlier| twins(laws, self.at(earlier), self.at(rank))) {
                return true;
            }
        }
        false
    }

    /// The earlier operands that are equivalent to the one at `rank`, nearest first.
    #[inline]
    pub(super) fn earlier_twins(
        &self,
        rank: usize,
        laws: impl Laws<T>,
    ) -> impl Iterator<Item = usize> {
        let mut current = rank;
        std::iter::from_fn(move || {
            self.previous_twin(current, laws)
                .inspect(|&twin| current = twin)
        })
    }

    /// The first operand outside `taken` that is equivalent to `value`.
    pub(super) fn find(&self, value: &T, taken: &Indices, laws: impl Laws<T>) -> Option<usize> {
        let is_it = |&rank: &usize| !taken.contains(rank) && equivalent(laws, self.at(rank), value);
        if self.len <= INLINE {
            return (0..self.len).find(is_it);
        }
        let bag = self.sorted_bag(laws);
        if let Some(mut range) =
            bag.and_then(|bag| bag.equal_range(|item| order(laws, item, value)))
        {
            return range.find(is_it);
        }
        self.holding(WHOLE, laws, value, Some).find(is_it)
    }

    /// The ranks of the operands whose `part` may be equivalent to `key`. Each `part` has its own `number`.
    pub fn holding<K: ?Sized>(
        &self,
        number: usize,
        laws: impl Laws<K>,
        key: &K,
        part: fn(&'a T) -> Option<&'a K>,
    ) -> Candidates {
        if self.len <= INLINE || self.scans.replace(SCANS.min(self.scans.get() + 1)) < SCANS {
            return (0..self.len).chain(SmallVec::new());
        }
        let digest = laws.digest(key, &mut Comparison::new(false));
        let table = self.table(number, laws, part);
        let alike = table[table.partition_point(|entry| entry.0 < digest)..]
            .iter()
            .take_while(|entry| entry.0 == digest);
        (0..0).chain(alike.map(|entry| entry.1).collect::<SmallVec<_>>())
    }

    fn table<K: ?Sized>(
        &self,
        number: usize,
        laws: impl Laws<K>,
        part: fn(&'a T) -> Option<&'a K>,
    ) -> Ref<'_, Table> {
        let tables = &self.indexes.get().tables;
        let known = tables.borrow().iter().position(|table| table.0 == number);
        let at = known.unwrap_or_else(|| {
            let cx = &mut Comparison::new(false);
            let mut table: Table = (0..self.len)
                .filter_map(|rank| Some((laws.digest(part(self.at(rank))?, cx), rank)))
                .collect();
            table.sort_unstable();
            tables.borrow_mut().push((number, table));
            tables.borrow().len() - 1
        });
        Ref::map(tables.borrow(), |tables| &tables[at].1)
    }

    fn previous_twins(&self, laws: impl Laws<T>) -> &[Option<usize>] {
        self.indexes.get().previous_twins.get_or_init(|| {
            let mut previous = vec![None; self.len];
            for alike in self.table(WHOLE, laws, Some).chunk_by(|a, b| a.0 == b.0) {
                for (at, &(_, rank)) in alike.iter().enumerate() {
                    let mut earlier = alike[..at].iter().map(|entry| entry.1);
                    previous[rank] =
                        earlier.rfind(|&other| twins(laws, self.at(other), self.at(rank)));
                }
            }
            previous
        })
    }
}

/// Mixes the `feature` of each rank into its key. Gives a bit for each rank whose key may now equal an earlier one.
#[inline(always)]
fn refine(keys: &mut [u32], feature: impl Fn(usize) -> u32) -> u32 {
    let (mut seen, mut suspects): (u64, u32) = (0, 0);
    for (rank, key) in keys.iter_mut().enumerate() {
        *key ^= feature(rank);
        let bit: u64 = 1 << (key.wrapping_mul(0x9E37_79B9) >> 26);
        suspects |= u32::from(seen & bit != 0) << rank;
        seen |= bit;
    }
    suspects
}

/// A run of a plain list, in the form that comparisons take.
#[inline]
pub fn whole_sequence<T>(source: Source<'_, T>) -> Sequence<'_, T> {
    let all = 0..source.len();
    Sequence::except(source, all, Indices::new())
}

/// The number of ways in which a pattern with a default takes an application: on its operands, and
/// as its own operand if it has at `most` so many.
#[inline]
pub fn ways<T>(operands: &Source<'_, T>, most: usize) -> usize {
    if operands.len() <= most { 2 } else { 1 }
}
