//! The state of one call of `apply`.

use std::any::{Any, TypeId};

use super::pass::{Applied, Pass};
use crate::stack::{self, Appetite, Gauge};

pub struct Progress {
    limit: u64,
    /// The steps that may still be made.
    pub(super) left: u64,
    /// How many `where` clauses that may lead to themselves are open.
    open_clauses: u64,
    pub(super) hit_limit: bool,
    /// Counts the changes to the term: steps, and remembered results that were used again.
    pub(super) changes: u64,
    /// Counts the shared values walked, but not those below a remembered one.
    pub(super) work: u64,
    /// When it is low, the walk moves to a new segment.
    pub(super) gauge: Gauge,
    /// What has become of the ids in an arena, by the types of the rule set and of the id.
    pub(super) visited: Vec<((TypeId, TypeId), Box<dyn Any>)>,
    /// Whether the walk in an arena only looks for a cycle.
    pub(super) seeks_cycle: bool,
    /// The name of the rule that fired last.
    pub(super) last_rule: &'static str,
    _stack: stack::Scope,
}

impl Progress {
    #[inline]
    pub(super) fn new(pass: Pass, appetite: Appetite) -> Self {
        let limit = match pass {
            Pass::NormalizeWithin(limit) => limit,
            Pass::Root | Pass::BottomUp | Pass::TopDown | Pass::Normalize => u64::MAX,
        };
        let scope = stack::Scope::enter();
        Self {
            limit,
            left: limit,
            open_clauses: 0,
            hit_limit: false,
            changes: 0,
            work: 0,
            gauge: Gauge::new(appetite),
            visited: Vec::new(),
            seeks_cycle: false,
            last_rule: "",
            _stack: scope,
        }
    }

    #[inline]
    pub(super) fn applied(&self) -> Applied {
        Applied {
            changed: self.changes > 0,
            steps: self.limit - self.left,
            hit_limit: self.hit_limit,
        }
    }

    /// Whether a step is left for a rule that has matched.
    #[inline]
    pub fn may_fire(&mut self) -> bool {
        self.hit_limit |= self.left == 0;
        !self.hit_limit
    }

    /// Counts a step that has changed the term.
    #[inline]
    pub fn count_step(&mut self) {
        self.left -= 1;
        self.changes += 1;
    }

    /// Begins a clause that may lead to itself without a step. Each of the block's `clauses` may be open
    /// once, and they may nest as much deeper as the limit is. Gives whether it may run.
    pub fn open_clause(&mut self, clauses: u64) -> bool {
        self.hit_limit |= self.open_clauses >= self.limit.saturating_add(clauses);
        self.open_clauses += 1;
        !self.hit_limit
    }

    pub fn close_clause(&mut self) {
        self.open_clauses -= 1;
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.hit_limit
    }
}
