//! What a node of a bag remembers about its items, and how much of that an edit leaves true.
//!
//! The laws compute each fact on first use. An edit does not drop a fact, but notes which *parts* of
//! the node, its items or its children, the fact does not cover. So after a step only those are looked at.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// The bits that a [`Fact`] has for the parts. A node has one part more than its width before it splits.
pub(super) const PARTS: u32 = 20;

/// The bits that a [`Fact`] has for its value.
pub(crate) const VALUE_BITS: u32 = u64::BITS - PARTS - 1;

const IS_CURRENT: u64 = 1 << PARTS;
const ALL_PARTS: u64 = IS_CURRENT - 1;

#[derive(Default)]
pub(crate) struct Summary {
    /// At least a bit for the symbol of each item.
    pub symbols: Fact,
    /// How the items are sorted, and under which laws.
    pub sorting: Fact,
    /// The sum of the digests of items that are terms, or zero.
    pub digest: AtomicU64,
}

/// A value, the parts to look at again after an edit, and whether there has been none.
pub(crate) struct Fact(AtomicU64);

impl Default for Fact {
    fn default() -> Self {
        Self(AtomicU64::new(ALL_PARTS))
    }
}

impl Clone for Summary {
    fn clone(&self) -> Self {
        let copy = |cell: &AtomicU64| AtomicU64::new(cell.load(Relaxed));
        Self {
            symbols: Fact(copy(&self.symbols.0)),
            sorting: Fact(copy(&self.sorting.0)),
            digest: copy(&self.digest),
        }
    }
}

impl Fact {
    /// The value if it is current. Otherwise the old value, and a bit for each part that it may not cover.
    #[inline(always)]
    pub fn get(&self) -> Result<u64, (u64, u32)> {
        let word = self.0.load(Relaxed);
        let value = word >> (PARTS + 1);
        match word & IS_CURRENT {
            0 => Err((value, (word & ALL_PARTS) as u32)),
            _ => Ok(value),
        }
    }

    /// After the next edit, the `suspect` parts are looked at again.
    #[inline(always)]
    pub fn set(&self, value: u64, suspect: u32) {
        let parts = u64::from(suspect) & ALL_PARTS;
        self.0
            .store((value << (PARTS + 1)) | IS_CURRENT | parts, Relaxed);
    }

    #[inline(always)]
    fn edit(&mut self, change: impl Fn(u64) -> u64) {
        let word = self.0.get_mut();
        let value = *word & !(IS_CURRENT | ALL_PARTS);
        *word = value | (change(*word & ALL_PARTS) & ALL_PARTS);
    }
}

impl Summary {
    #[inline(always)]
    fn edit(&mut self, change: impl Fn(u64) -> u64) {
        self.symbols.edit(&change);
        self.sorting.edit(&change);
        *self.digest.get_mut() = 0;
    }

    /// There is a new part at this index.
    #[inline]
    pub(super) fn inserted(&mut self, at: usize) {
        self.edit(|parts| (parts >> at << (at + 1)) | (1 << at) | (parts % (1 << at)));
    }

    /// The part at this index is gone.
    #[inline]
    pub(super) fn removed(&mut self, at: usize) {
        self.edit(|parts| (parts >> (at + 1) << at) | (parts % (1 << at)));
    }

    /// The child at this index has a new item.
    #[inline]
    pub(super) fn grown(&mut self, at: usize) {
        self.edit(|parts| parts | 1 << at);
    }

    /// Some child has lost an item. What is left of a sorted list is sorted.
    #[inline]
    pub(super) fn shrunk(&mut self) {
        self.edit(|parts| parts);
    }
}
