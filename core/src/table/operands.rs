//! The steps that take operands without looking into them.
//!
//! Equivalent unordered operands are neighbours, and a step takes the first of them that are free.
//! So each multiset is tried once.

use smallvec::SmallVec;

use super::form::{Pattern, Portion};
use super::state::{Frame, List, NONE, Search};
use super::subject::NodeId;
use crate::laws::{DERIVED, INLINE, Node, SymbolId};
use crate::search::Value;

type Ranks = SmallVec<[u32; INLINE]>;

impl<T: Node> Search<'_, '_, T> {
    #[inline]
    pub(super) fn operand(&self, frame: &Frame, rank: u32) -> NodeId {
        match frame.list {
            List::Ordered(first) => first + rank,
            List::Unordered(start) => self.subject.sorted[(start + rank) as usize].node,
        }
    }

    #[inline]
    fn owner(&self, frame: &Frame, rank: u32) -> u32 {
        self.memory.owners[(frame.owners + rank) as usize]
    }

    #[inline]
    pub(super) fn set_owner(&mut self, frame: &Frame, rank: u32, step: u32) {
        if let List::Unordered(_) = frame.list {
            self.memory.owners[(frame.owners + rank) as usize] = step;
        }
    }

    /// Frees what `step` and the later steps have taken.
    pub(super) fn release(&mut self, frame: &Frame, step: u32) {
        if let List::Unordered(_) = frame.list {
            let owners = &mut self.memory.owners[frame.owners as usize..][..frame.count as usize];
            for owner in owners.iter_mut().filter(|owner| **owner >= step) {
                *owner = NONE;
            }
        }
    }

    /// The first rank from `from` on that a step may take alone, when `left` operands are left.
    #[inline]
    pub(super) fn next_single(&self, frame: &Frame, from: u32, left: u32) -> Option<u32> {
        let List::Unordered(start) = frame.list else {
            let rank = frame.count - left;
            return (left > 0 && from <= rank).then_some(rank);
        };
        let leader = |rank: u32| self.subject.sorted[(start + rank) as usize].leader;
        let is_free = |rank: u32| self.owner(frame, rank) == NONE;
        let follows_free_twin =
            |rank: u32| rank > 0 && leader(rank - 1) == leader(rank) && is_free(rank - 1);
        (from..frame.count).find(|&rank| is_free(rank) && !follows_free_twin(rank))
    }

    /// Gives `step` the first `count` free operands from `from` on, if there are so many.
    fn fill(&mut self, frame: &Frame, step: u32, from: u32, count: u32) -> bool {
        let free = (from..frame.count).filter(|&rank| self.owner(frame, rank) == NONE);
        let Some(last) = { free }.nth(count as usize - 1) else {
            return false;
        };
        for rank in from..=last {
            if self.owner(frame, rank) == NONE {
                self.set_owner(frame, rank, step);
            }
        }
        self.cursor(frame, step).rank = last;
        true
    }

    /// Moves `step` on to the next multiset of the same size. After the last it holds nothing.
    fn next_multiset(&mut self, frame: &Frame, step: u32, size: u32) -> bool {
        let List::Unordered(start) = frame.list else {
            return false;
        };
        let mut end = self.cursor(frame, step).rank + 1;
        for released in 1..=size {
            let Some(rank) = (0..end).rfind(|&rank| self.owner(frame, rank) == step) else {
                break;
            };
            self.set_owner(frame, rank, NONE);
            let leader = |rank: u32| self.subject.sorted[(start + rank) as usize].leader;
            let other = (rank + 1..frame.count).find(|&later| leader(later) != leader(rank));
            if other.is_some_and(|other| self.fill(frame, step, other, released)) {
                return true;
            }
            end = rank;
        }
        false
    }

    /// Gives the number of operands that the next attempt of a [`Portion`] takes.
    pub(super) fn take(
        &mut self,
        pattern: &Pattern,
        frame: &Frame,
        step: u32,
        share: &Portion,
        is_retry: bool,
    ) -> Option<u32> {
        let cursor = *self.cursor(frame, step);
        let previous = is_retry.then_some(cursor.choice);
        if previous == Some(NONE) {
            return None;
        }
        let size = match previous {
            Some(size) if self.next_multiset(frame, step, size) => size,
            _ => {
                let Some(size) = share.next_size(previous, cursor.left) else {
                    return self.take_default(frame, step, share, cursor.left);
                };
                match frame.list {
                    _ if size == 0 => {}
                    List::Ordered(_) => {
                        self.cursor(frame, step).rank = frame.count - cursor.left + size - 1
                    }
                    List::Unordered(_) => _ = self.fill(frame, step, 0, size),
                }
                size
            }
        };
        self.cursor(frame, step).choice = size;
        if let Some(slot) = share.slot {
            let value = if size == 1 && !share.is_sequence {
                let rank = self.cursor(frame, step).rank;
                self.operand(frame, rank)
            } else {
                self.part(pattern, frame, step, size)
            };
            self.set_local(frame, slot, value);
        }
        Some(size)
    }

    fn take_default(
        &mut self,
        frame: &Frame,
        step: u32,
        share: &Portion,
        left: u32,
    ) -> Option<u32> {
        let default = share
            .default
            .filter(|_| (share.leaves.0..=share.leaves.1).contains(&left))?;
        let value = self.default(default);
        self.set_local(frame, share.slot?, value);
        self.cursor(frame, step).choice = NONE;
        Some(0)
    }

    fn default(&mut self, number: u32) -> NodeId {
        let node = &mut self.memory.defaults[number as usize];
        if *node == NONE {
            *node = self.subject.add_default(number);
        }
        *node
    }

    /// The node for the `size` operands that `step` has taken. All patterns share it, and what
    /// guards have said of it.
    fn part(&mut self, pattern: &Pattern, frame: &Frame, step: u32, size: u32) -> NodeId {
        let end = self.cursor(frame, step).rank + 1;
        let members: Ranks = match frame.list {
            _ if size == 0 => Ranks::new(),
            List::Ordered(first) => (first + end - size..first + end).collect(),
            List::Unordered(_) => {
                let own = (0..end).filter(|&rank| self.owner(frame, rank) == step);
                own.map(|rank| self.operand(frame, rank)).collect()
            }
        };
        let mut add = || {
            self.subject
                .add_part(SymbolId(pattern.symbol), members.iter().copied())
        };
        let first = members.iter().copied().min().unwrap_or(NONE);
        let with = |bits: u64, member: &NodeId| Some(bits | 1u64.checked_shl(member - first)?);
        match members.iter().try_fold(0, with) {
            Some(bits) => *self.memory.parts.entry((first, bits)).or_insert_with(add),
            None => add(),
        }
    }

    /// Gives the number of operands that the next attempt to find `value` takes.
    pub(super) fn find(
        &mut self,
        frame: &Frame,
        step: u32,
        wanted: Wanted,
        is_retry: bool,
    ) -> Option<u32> {
        if !is_retry && let Some(size) = self.find_operands(frame, step, wanted) {
            self.cursor(frame, step).choice = size;
            return Some(size);
        }
        if is_retry {
            if self.cursor(frame, step).choice == NONE {
                return None;
            }
            self.release(frame, step);
        }
        self.cursor(frame, step).choice = NONE;
        let default = self.default(wanted.default?);
        self.subject
            .same(wanted.value, default, &self.hooks)
            .then_some(0)
    }

    fn find_operands(&mut self, frame: &Frame, step: u32, wanted: Wanted) -> Option<u32> {
        let left = self.cursor(frame, step).left;
        let value = self.subject.comparable(wanted.value, self.hooks.build);
        let may_spread =
            wanted.symbol != SymbolId::NONE && self.subject.may_apply(wanted.value, wanted.symbol);
        let mut ranks = Ranks::new();
        match may_spread
            .then(|| value.spread((wanted.symbol, None), DERIVED))
            .flatten()
        {
            Some(terms) => {
                for term in terms {
                    ranks.push(self.find_one(frame, &Value::One(term), left, &ranks)?);
                }
            }
            None => ranks.push(self.find_one(frame, &value, left, &[])?),
        }
        for &rank in &ranks {
            self.set_owner(frame, rank, step);
        }
        Some(ranks.len() as u32)
    }

    /// The rank of an operand that is equivalent to `value`, beside those `found` already.
    #[inline]
    fn find_one(
        &self,
        frame: &Frame,
        value: &Value<'_, T>,
        left: u32,
        found: &[u32],
    ) -> Option<u32> {
        let is_it = |&rank: &u32| {
            let operand = self.subject.subterm(self.operand(frame, rank));
            (self.hooks.same)(value, &Value::One(operand))
        };
        match frame.list {
            List::Ordered(_) => (frame.count - left..frame.count)
                .nth(found.len())
                .filter(is_it),
            List::Unordered(_) => {
                let is_free =
                    |rank: &u32| self.owner(frame, *rank) == NONE && !found.contains(rank);
                (0..frame.count).filter(is_free).find(is_it)
            }
        }
    }
}

/// What a later occurrence of a variable looks for.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) value: NodeId,
    /// The symbol whose operands the value may spread over.
    pub(super) symbol: SymbolId,
    pub(super) default: Option<u32>,
}

impl Portion {
    #[inline]
    fn next_size(&self, previous: Option<u32>, left: u32) -> Option<u32> {
        let least = self.sizes.0.max(left.saturating_sub(self.leaves.1));
        let most = self.sizes.1.min(left.checked_sub(self.leaves.0)?);
        let size = match (previous, self.most_first) {
            (None, false) => least,
            (None, true) => most,
            (Some(size), false) => size + 1,
            (Some(size), true) => size.checked_sub(1)?,
        };
        (least..=most).contains(&size).then_some(size)
    }
}
