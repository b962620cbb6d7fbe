//! `lazy` in place. [`Forcing`](crate::rewrite::forcing::Forcing) says which operand is rewritten next, and how far.
//!
//! An operand is visited twice: once for its head, and once for its own operands. A shared pointer or an id may have
//! been through either visit before. So each goes through a *door*: a closure that gets at the term and runs the
//! visit on it, unless it remembers the result.

use std::ops::Range;

use super::host::Host;
use super::lineup::Guides;
use super::order::Order;
use super::progress::Schedule;
use super::walker::{ANY_DEPTH, Approach, Flow, InPlace, Stop, Walker};
use crate::rewrite::forcing::{Demand, Forcing, Known, Turn};

pub(super) type Visit<W, T> = fn(&mut W, &mut T) -> Flow;

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    /// Gives the next operand of the current term its turn.
    pub(super) fn visit_lazily<T>(&mut self, term: &mut T) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        self.take_turn(|walker, approach, visit| walker.open(term, approach, visit))
    }

    /// The door of a term that is not behind a shared pointer. A visit without an `approach` is never remembered.
    pub(super) fn open<T>(
        &mut self,
        term: &mut T,
        approach: Option<Approach>,
        visit: Visit<Self, T>,
    ) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if self.progress.budget.must_pause() {
            return self.pause(|walker| walker.open(term, approach, visit));
        }
        match approach {
            Some(approach) => S::__around(self, term, approach, visit),
            None => visit(self, term),
        }
    }

    /// Gives the operand behind `door` its turn.
    pub(super) fn take_turn<T>(
        &mut self,
        mut door: impl FnMut(&mut Self, Option<Approach>, Visit<Self, T>) -> Flow,
    ) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let (number, turn): (usize, Option<Turn>) = self.next_turn();
        if let Some(Turn::Skip) = turn {
            return Ok(());
        }
        let parent: Known = self.progress.forcing().enter(number);
        match turn {
            Some(Turn::Follow) => door(self, None, Self::force)?,
            Some(Turn::Stabilize) => self.stabilize(&mut door)?,
            Some(Turn::Normalize(demand)) => self.normalize(&mut door, Some(demand))?,
            Some(Turn::Skip) | None => self.normalize(&mut door, None)?,
        }
        self.progress.forcing().leave(number, parent);
        Ok(())
    }

    /// Gives the next operand its turn, if that is a [passage](crate::rewrite::forcing). `visit` goes to its terms.
    pub(super) fn pass_lazily(&mut self, visit: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let (number, demand): (usize, Option<Demand>) = match self.next_turn() {
            (number, None) => (number, None),
            (number, Some(Turn::Normalize(demand))) => (number, Some(demand)),
            (_, Some(Turn::Skip | Turn::Stabilize | Turn::Follow)) => return Ok(()),
        };
        let parent: Known = self.progress.forcing().enter(number);
        if !self.progress.forcing().known.has_normal_operands() {
            self.one_level_down(Order::Lazy, visit)?;
        }
        let forcing: &mut Forcing = self.progress.forcing();
        forcing.known.note_normal();
        forcing.demand = demand;
        forcing.leave(number, parent);
        Ok(())
    }

    /// The number of the next operand, and what the demand asks of it. Without a demand, it is to be normalized.
    fn next_turn(&mut self) -> (usize, Option<Turn>) {
        let schedule: &mut Schedule = self.progress.schedule();
        let number: usize = schedule.operand;
        schedule.operand = number.saturating_add(1);
        if self.order == Order::Forcing {
            (number, Some(schedule.forcing.turn_of(number)))
        } else {
            (number, None)
        }
    }

    fn stabilize<T>(
        &mut self,
        door: &mut impl FnMut(&mut Self, Option<Approach>, Visit<Self, T>) -> Flow,
    ) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if !self.progress.forcing().known.is_stable {
            door(self, Some(Approach::Head), Self::rewrite_head)?;
        }
        let known: &mut Known = &mut self.progress.forcing().known;
        if !known.is_stable {
            // A remembered result may be another term than the one that the facts are about.
            *known = Known::default();
            known.is_stable = true;
        }
        Ok(())
    }

    /// Normalizes the term behind `door`, and then goes on with the `demand` that asked for it.
    fn normalize<T>(
        &mut self,
        door: &mut impl FnMut(&mut Self, Option<Approach>, Visit<Self, T>) -> Flow,
        demand: Option<Demand>,
    ) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        self.stabilize(door)?;
        if !self.progress.forcing().known.has_normal_operands() {
            door(self, Some(Approach::Operands), Self::normalize_operands)?;
        }
        let forcing: &mut Forcing = self.progress.forcing();
        forcing.known.note_normal_operands();
        forcing.demand = demand;
        Ok(())
    }

    fn rewrite_head<T>(&mut self, term: &mut T) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        loop {
            if self.step_or_demand(term)? {
                self.covered = Guides::NONE;
                self.progress.forcing().known = Known::default();
            } else if self.progress.forcing().demand.is_some() {
                self.force(term)?;
            } else {
                self.progress.forcing().known.is_stable = true;
                return Ok(());
            }
        }
    }

    /// Tries each set until one fires or files a demand, and gives whether one fired. A set that cannot say what it
    /// needs is tried on the term as it is, and again when all the operands are normal.
    fn step_or_demand<T>(&mut self, term: &mut T) -> Result<bool, Stop>
    where
        S: InPlace<T, H, E>,
    {
        let sets: Range<usize> = self.sets::<T>();
        let mut needs_operands: bool = false;
        for number in sets.clone() {
            let may_demand: bool = self.may_demand(number);
            let known: &mut Known = &mut self.progress.forcing().known;
            if !may_demand {
                needs_operands |= self.has_rules(number, term)?;
            } else if number < known.next_set {
                continue;
            } else if number > known.next_set {
                (known.next_set, known.next_rule) = (number, 0);
            }
            if self.step_of(number, term)?.is_some() {
                return Ok(true);
            }
            if self.progress.forcing().demand.is_some() {
                return Ok(false);
            }
        }
        if needs_operands {
            // In a mixed team, that may change a part which an earlier set has read as it stood, and could not demand.
            let next_set: usize = if self.host.is_mixed() { 0 } else { sets.end };
            let forcing: &mut Forcing = self.progress.forcing();
            forcing.is_off = false;
            forcing.known.next_set = next_set;
            forcing.lacks_operands(&[], 0);
        }
        Ok(false)
    }

    /// Meets the demand, whose path begins at `term`.
    fn force<T>(&mut self, term: &mut T) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if self.progress.forcing().take_demand_for_all() {
            self.normalize_operands(term)?;
            self.progress.forcing().known.note_normal_operands();
        } else {
            self.one_level_down(Order::Forcing, |walker| walker.operands(term, ANY_DEPTH))?;
            self.progress.forcing().close_demand();
        }
        Ok(())
    }

    fn normalize_operands<T>(&mut self, term: &mut T) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        self.one_level_down(Order::Lazy, |walker| walker.operands(term, ANY_DEPTH))
    }

    /// Runs `visit` in this `order`, with operands that are numbered from zero.
    fn one_level_down(&mut self, order: Order, visit: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let outer_order: Order = std::mem::replace(&mut self.order, order);
        let outer_operand: usize = std::mem::take(&mut self.progress.schedule().operand);
        let flow: Flow = visit(self);
        self.progress.schedule().operand = outer_operand;
        self.order = outer_order;
        flow
    }
}
