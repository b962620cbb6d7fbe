//! The state of one call of `apply`, which all its sets share.

use super::by_type::ByType;
use super::crossings::{Crossings, GuidesBySort};
use super::pass::{Applied, Pass};
use crate::rewrite::budget::Budget;
use crate::rewrite::forcing::Forcing;
use crate::rewrite::watchers::{SeenStep, Watchers};
use crate::stack::{self, Appetite};

pub struct Progress {
    pub budget: Budget,
    /// The steps that the budget began with, less those that were only replayed.
    granted: u64,
    /// Whether the pass, or the `where` clause that it is in, normalizes innermost.
    pub(super) is_innermost: bool,
    /// Whether it normalizes the template of a `where` clause, which other sets take no part in.
    pub(super) is_clause: bool,
    /// Counts the changes to the term: steps, and remembered results that were used again.
    pub(super) changes: u64,
    /// Counts the shared values walked, but not those below a remembered one.
    pub(super) work: u64,
    /// What has become of the ids in an arena, by the types of the rule set and of the id.
    pub(super) visited: ByType,
    /// Whether the walk in an arena only looks for a cycle.
    pub(super) seeks_cycle: bool,
    /// How often the walk has been repeated. What was remembered in an earlier round may no longer hold.
    pub(super) round: u32,
    /// In a team, the number of the set that fired last.
    pub(super) last_set: usize,
    /// When a sieve is due, the greatest number of a set that has fired at its term since one was last due.
    pub(super) last_tried: usize,
    /// It is made when it is first needed, so that a pass of single steps does not pay for it.
    pub(super) schedule: Option<Box<Schedule>>,
    _stack: stack::Scope,
}

/// Where a walk is under `outermost` or `lazy`, or in a team with several guides.
#[derive(Default)]
pub(super) struct Schedule {
    pub(super) watchers: Watchers,
    pub(super) forcing: Forcing,
    /// Under `lazy`, the number of the next operand of the current term.
    pub(super) operand: usize,
    pub(super) crossings: Crossings,
    /// The types that guides have been seen to cross wherever they stand.
    pub(super) crossed_anywhere: GuidesBySort,
}

impl Progress {
    #[inline]
    pub(super) fn new(pass: Pass, is_innermost: bool, clauses: u64, appetite: Appetite) -> Self {
        let granted: u64 = match pass {
            Pass::NormalizeWithin(limit) => limit,
            Pass::Root | Pass::BottomUp | Pass::TopDown | Pass::Normalize => u64::MAX,
        };
        let scope: stack::Scope = stack::Scope::enter();
        Self {
            budget: Budget::new(granted, clauses, appetite),
            granted,
            is_innermost,
            is_clause: false,
            changes: 0,
            work: 0,
            visited: ByType::default(),
            seeks_cycle: false,
            round: 0,
            last_set: 0,
            last_tried: 0,
            schedule: None,
            _stack: scope,
        }
    }

    #[inline]
    pub(super) fn applied(&self) -> Applied {
        Applied {
            changed: self.changes > 0,
            steps: self.granted - self.budget.unspent(),
            hit_limit: self.budget.is_exhausted(),
        }
    }

    #[inline]
    pub fn is_innermost(&self) -> bool {
        self.is_innermost
    }

    /// Counts a step of `rule`, which the budget has allowed.
    #[inline]
    pub fn count_step(&mut self, rule: &'static str) {
        self.budget.count_step(rule);
        self.changes += 1;
    }

    #[inline]
    pub(super) fn schedule(&mut self) -> &mut Schedule {
        self.schedule.get_or_insert_default()
    }

    #[inline]
    pub(super) fn watchers(&mut self) -> &mut Watchers {
        &mut self.schedule().watchers
    }

    /// Where the rules of a lazy set file their demands.
    #[inline]
    pub fn forcing(&mut self) -> &mut Forcing {
        &mut self.schedule().forcing
    }

    /// Whether the walk is on its way back to a watcher.
    pub(super) fn is_leaving(&self) -> bool {
        let schedule: Option<&Schedule> = self.schedule.as_deref();
        schedule.is_some_and(|schedule| schedule.watchers.is_leaving())
    }

    /// The step for which it is, if that is worth remembering.
    pub(super) fn seen_step(&self) -> Option<SeenStep> {
        self.schedule.as_ref()?.watchers.seen_step(&self.budget)
    }

    /// Goes back as after a remembered `step`, and gives whether the budget allows that.
    pub(super) fn replay(&mut self, step: SeenStep) -> bool {
        let watchers: &mut Watchers = &mut self.schedule.get_or_insert_default().watchers;
        let has_counted: bool = watchers.replay(step, &mut self.budget);
        self.granted -= u64::from(has_counted);
        has_counted
    }

    /// Takes one step from the budget for a jump to a remembered state, and gives whether there was one. Such states
    /// may hold each other, so that a term grows for ever without a rule being tried.
    pub(super) fn pay_for_jump(&mut self) -> bool {
        let is_paid: bool = self.budget.may_fire() && self.budget.count_step(self.budget.last_rule);
        self.granted -= u64::from(is_paid);
        is_paid
    }

    /// Makes `walk`, and again for as long as it changes the term if it `repeats`.
    #[inline(always)]
    pub(super) fn until_unchanged<E>(
        &mut self,
        repeats: bool,
        mut walk: impl FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            let changes: u64 = self.changes;
            walk(self)?;
            if !repeats || self.changes == changes || self.budget.is_exhausted() {
                return Ok(());
            }
            self.round = self.round.wrapping_add(1);
            self.visited.clear();
            self.schedule = None;
        }
    }
}
