//! What one call of `normalize` or `apply` may still spend: steps, nested `where` clauses, and stack.

use crate::stack::{Appetite, Gauge};

#[derive(Clone, Copy)]
pub struct Budget {
    /// The steps that may still be made.
    pub(super) left: u64,
    /// How many more `where` clauses may be open at once.
    clause_room: u64,
    /// When it is low, the walk moves to a new segment. An exhausted budget trips it, so that one test tells of both.
    pub(super) gauge: Gauge,
    is_exhausted: bool,
    /// The steps that were left when a clause found no room.
    forfeited: u64,
    /// The name of the last rule that was noted.
    pub(super) last_rule: &'static str,
}

impl Budget {
    /// Each of the rules' `clauses` may be open once, and they may nest `max_steps` deeper.
    #[inline]
    pub(super) fn new(max_steps: u64, clauses: u64, appetite: Appetite) -> Self {
        Self {
            left: max_steps,
            clause_room: max_steps.saturating_add(clauses),
            gauge: Gauge::new(appetite),
            is_exhausted: false,
            forfeited: 0,
            last_rule: "",
        }
    }

    /// Whether there was more to do when no step, or no room for a clause, was left.
    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// The steps that have not been made.
    #[inline]
    pub(super) fn unspent(&self) -> u64 {
        self.left + self.forfeited
    }

    /// Whether the stack or the steps have run out.
    #[inline(always)]
    pub fn must_pause(&self) -> bool {
        self.gauge.is_low()
    }

    /// The gauge, unless it has been tripped.
    #[inline(always)]
    pub(super) fn gauge(&mut self) -> Option<&mut Gauge> {
        if self.is_exhausted {
            return None;
        }
        Some(&mut self.gauge)
    }

    /// Whether a step is left for a rule that has matched.
    #[inline]
    pub fn may_fire(&mut self) -> bool {
        if self.left == 0 {
            self.exhaust();
            return false;
        }
        true
    }

    /// Counts a step of `rule`. Gives whether one was left.
    #[inline]
    pub(super) fn count_step(&mut self, rule: &'static str) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            return false;
        };
        self.left = left;
        self.last_rule = rule;
        true
    }

    #[cold]
    fn exhaust(&mut self) {
        self.is_exhausted = true;
        self.forfeited += std::mem::take(&mut self.left);
        self.gauge.trip();
    }

    /// How many more steps need no note of their rule.
    #[inline(always)]
    pub fn spare_steps(&self) -> u64 {
        self.left.saturating_sub(1)
    }

    /// Counts all but `left` of the spare steps as made.
    #[inline(always)]
    pub fn spend_down_to(&mut self, left: u64) {
        self.left = self.left.min(left + 1);
    }

    /// Begins a clause of `rule` that may lead to itself without a step. Gives whether it may run.
    #[inline(always)]
    pub fn open_clause(&mut self, rule: &'static str) -> bool {
        if self.clause_room == 0 {
            self.refuse_clause(rule);
            return false;
        }
        self.clause_room -= 1;
        true
    }

    #[cold]
    #[inline(never)]
    fn refuse_clause(&mut self, rule: &'static str) {
        if !self.is_exhausted {
            self.last_rule = rule;
            self.exhaust();
        }
    }

    #[inline(always)]
    pub fn close_clause(&mut self) {
        self.clause_room += 1;
    }
}
