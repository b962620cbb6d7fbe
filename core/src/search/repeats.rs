//! The children that a term has more than once, because a value of a type that is passed `through` is shared.
//!
//! A tower of sixty statements `Seq(below, below)` holds the expression at its bottom 2^60 times. So when children are
//! listed, a value that has been listed before leaves only a *gap*. At the gap, the walk goes again to those of its
//! terms that had a match the first time, and passes over the others.

use std::any::TypeId;
use std::ops::Range;

use smallvec::SmallVec;

use super::census::{Census, Visit};
use crate::laws::INLINE;

/// The terms that a walk has still to visit, the next one last.
pub(super) type Pending<'a, T> = SmallVec<[&'a T; INLINE]>;

/// The address of a value, and the type of the code that goes through it.
pub type Key = (usize, TypeId);

/// The children that one value has given.
#[derive(Clone)]
struct Listed {
    /// Where they stand among the pending terms.
    slots: Range<usize>,
    /// The rank of the first among all the children of their parent. Ranks and widths stop at `usize::MAX`.
    first: usize,
    width: usize,
}

/// A slot among the pending terms that stands for so many children.
struct Gap {
    slot: usize,
    width: usize,
    /// None if it has no matches.
    repeats: Option<Listed>,
}

/// A child with a match, of an ancestor that still has gaps.
struct Hit<'a, T> {
    /// The number of ancestors above it.
    depth: usize,
    /// Its slot, or that of its gap.
    slot: usize,
    rank: usize,
    term: &'a T,
}

pub(super) struct Repeats<'a, T> {
    /// The values among the children that are being listed.
    listed: Census<Key, Listed>,
    /// How many more children those have than slots.
    hidden: usize,
    /// The next one last.
    gaps: Vec<Gap>,
    /// By depth, and then in the order of the walk.
    hits: Vec<Hit<'a, T>>,
}

impl<T> Default for Repeats<'_, T> {
    fn default() -> Self {
        Self {
            listed: Census::default(),
            hidden: 0,
            gaps: Vec::new(),
            hits: Vec::new(),
        }
    }
}

/// The state of the listing when it went into a value.
pub(super) struct Entered {
    slot: usize,
    hidden: usize,
    visit: Visit,
}

impl<'a, T> Repeats<'a, T> {
    /// Goes into the value with this `key`, or else leaves a gap for it among the `pending` terms.
    pub(super) fn enter(&mut self, key: Key, pending: &mut Pending<'a, T>) -> Option<Entered> {
        let visit: Visit = self.listed.enter();
        let slot: usize = pending.len();
        let Some(listed) = self.listed.get(&key) else {
            return Some(Entered {
                slot,
                hidden: self.hidden,
                visit,
            });
        };
        if !listed.slots.is_empty() {
            pending.push(pending[listed.slots.start]);
            self.hidden = self.hidden.saturating_add(listed.width - 1);
            self.gaps.push(Gap {
                slot,
                width: listed.width,
                repeats: Some(listed.clone()),
            });
        }
        None
    }

    pub(super) fn note_cycle(&mut self) {
        self.listed.note_cycle();
    }

    /// Leaves a value that it has entered. The children of its parent began at the slot `start`, and now end at `end`.
    pub(super) fn leave(&mut self, key: Key, entered: Entered, start: usize, end: usize) {
        let hidden: usize = self.hidden.saturating_sub(entered.hidden);
        let listed: Listed = Listed {
            slots: entered.slot..end,
            first: (entered.slot - start).saturating_add(entered.hidden),
            width: (end - entered.slot).saturating_add(hidden),
        };
        self.listed.leave(entered.visit, key, listed);
    }

    /// Follows the children in these `slots` as they are turned round, so that the first is on top.
    pub(super) fn reverse(&mut self, slots: Range<usize>) {
        let sum: usize = slots.start + slots.end;
        let older: usize = self.gaps.partition_point(|gap| gap.slot < slots.start);
        let fresh: &mut [Gap] = &mut self.gaps[older..];
        fresh.reverse();
        for gap in fresh {
            gap.slot = sum - 1 - gap.slot;
            if let Some(listed) = &mut gap.repeats {
                listed.slots = sum - listed.slots.end..sum - listed.slots.start;
            }
        }
        self.listed.forget();
        self.hidden = 0;
    }

    /// The slot of the child with this `rank`, among those in `slots`. No gap has been crossed yet.
    pub(super) fn slot_of(&self, rank: usize, slots: Range<usize>) -> Option<usize> {
        let (mut before, mut slots): (usize, Range<usize>) = (rank, slots);
        loop {
            let slot: usize = slots.next_back()?;
            let found: Result<usize, usize> = self.gaps.binary_search_by_key(&slot, |gap| gap.slot);
            match found.map(|number| &self.gaps[number]) {
                Ok(gap) if before < gap.width => slots = gap.repeats.as_ref()?.slots.clone(),
                Ok(gap) => before -= gap.width,
                Err(_) if before == 0 => return Some(slot),
                Err(_) => before -= 1,
            }
        }
    }

    /// If the slot that has just been taken from the `pending` terms is a gap, gives how many children to pass over.
    /// The walk is at this `depth` and `rank`.
    pub(super) fn cross(
        &mut self,
        depth: usize,
        rank: usize,
        pending: &mut Pending<'a, T>,
    ) -> Option<usize> {
        let gap: Gap = self.gaps.pop_if(|gap| gap.slot == pending.len())?;
        let Some(listed) = gap.repeats else {
            return Some(gap.width);
        };
        let is_before = |hit: &Hit<'a, T>, slot: usize| hit.depth < depth || hit.slot >= slot;
        let first: usize = self
            .hits
            .partition_point(|hit| is_before(hit, listed.slots.end));
        let end: usize = self
            .hits
            .partition_point(|hit| is_before(hit, listed.slots.start));
        let mut later: usize = gap.width;
        for hit in self.hits[first..end].iter().rev() {
            let offset: usize = hit.rank.saturating_sub(listed.first);
            self.gaps.push(Gap {
                slot: pending.len(),
                width: later.saturating_sub(offset).saturating_sub(1),
                repeats: None,
            });
            pending.push(hit.term);
            pending.push(hit.term);
            later = offset;
        }
        for earlier in first..end {
            let Hit {
                rank: own, term, ..
            } = self.hits[earlier];
            self.hits.push(Hit {
                depth,
                slot: gap.slot,
                rank: rank.saturating_add(own.saturating_sub(listed.first)),
                term,
            });
        }
        Some(later)
    }

    /// Notes that the walk has left the `term` in this `slot`, which is at this `depth` and `rank`.
    pub(super) fn finish(
        &mut self,
        (depth, slot, rank): (usize, usize, usize),
        term: &'a T,
        has_match: bool,
    ) {
        while self.hits.pop_if(|hit| hit.depth > depth).is_some() {}
        let is_noted: bool =
            (self.hits.last()).is_some_and(|hit| hit.depth == depth && hit.slot <= slot);
        if has_match && !is_noted && !self.gaps.is_empty() {
            self.hits.push(Hit {
                depth,
                slot,
                rank,
                term,
            });
        }
    }
}
