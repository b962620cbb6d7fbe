//! The state of one call of `normalize` or its kin.

use super::memo::Memo;
use super::mode::Mode;
use crate::stack::{self, Appetite, Descend, Gauge};
use crate::types::shared::pool;

/// What a strategy keeps while it goes through one term.
pub trait State: Default {
    /// The generic types of the block, which the [keys](super::keys) of its shared values start from.
    type Types;

    /// What it remembers of a shared subterm, beside the result.
    type Note: Copy + Default;

    /// Whether it is on its way back to an ancestor.
    #[inline(always)]
    fn is_leaving(&self) -> bool {
        false
    }

    /// Makes the next try of the rules take the operands as they are.
    #[inline(always)]
    fn accept_operands(&mut self) {}
}

pub struct Run<Y: State> {
    /// The steps that may still be made.
    left: u64,
    /// How many more `where` clauses may be open at once.
    clause_room: u64,
    /// When it is low, compiled rules stop or call [`Run::resume`].
    pub(super) gauge: Gauge,
    /// Whether there was more to do when no step, or no room for a clause, was left.
    pub(super) is_exhausted: bool,
    pub(super) last_rule: &'static str,
    /// Counts the changes that are not steps: flattening, and reuse of a remembered result. The steps that
    /// are no changes are taken off, so it starts in the middle of its range.
    pub(super) other_changes: u64,
    /// Counts the nodes walked, but not those below a remembered one.
    pub(super) work: u64,
    pub(super) cursor: Cursor,
    pub(super) state: Y,
    pub(super) memo: Memo<Y::Types, Y::Note>,
    _pool: pool::Scope,
    _stack: stack::Scope,
}

/// Where a walk is. The template of a `where` clause gets a cursor and a state of its own.
#[derive(Default)]
pub(super) struct Cursor {
    /// Whether the last try of a single step made one.
    pub(super) has_fired: bool,
    /// Whether to stop after one step, and note its position.
    pub(super) is_tracing: bool,
    /// That position, innermost first.
    pub(super) position: Option<Vec<usize>>,
    /// The number of the next operand of the current node.
    pub(super) operand: usize,
}

impl<Y: State> Run<Y> {
    /// Each of the block's `clauses` may be open once, and they may nest `max_steps` deeper.
    #[inline]
    pub(super) fn new(max_steps: u64, clauses: u64, appetite: Appetite) -> Self {
        let scope = stack::Scope::enter();
        Self {
            left: max_steps,
            clause_room: max_steps.saturating_add(clauses),
            gauge: Gauge::new(appetite),
            is_exhausted: false,
            last_rule: "",
            other_changes: u64::MAX / 2,
            work: 0,
            cursor: Cursor::default(),
            state: Y::default(),
            memo: Memo::default(),
            _pool: pool::Scope::open(),
            _stack: scope,
        }
    }

    #[inline]
    pub(super) fn unlimited(appetite: Appetite) -> Self {
        Self::new(u64::MAX, 0, appetite)
    }

    pub(super) fn steps_left(&self) -> u64 {
        self.left
    }

    /// Differs after any change to the term.
    #[inline]
    pub fn version(&self) -> u64 {
        self.other_changes.wrapping_sub(self.left)
    }

    /// Goes back to an earlier version, after steps that were made on the template of a `where` clause.
    #[inline(always)]
    pub fn restore_version(&mut self, version: u64) {
        self.other_changes = version.wrapping_add(self.left);
    }

    /// Whether the walk has made its last step.
    #[inline]
    pub(super) fn is_stopped(&self) -> bool {
        self.is_exhausted || self.cursor.position.is_some()
    }

    /// Whether the walk is on its way out, and must leave the rest of the term alone.
    #[inline]
    pub(super) fn is_unwinding(&self) -> bool {
        self.is_stopped() || self.state.is_leaving()
    }

    /// Counts a step of `rule`. Gives whether it may be made.
    #[inline(always)]
    pub fn fire<M: Mode>(&mut self, rule: &'static str) -> bool {
        if !M::LIMITED || M::DEEP && self.left > 1 {
            self.left -= 1;
            return true;
        }
        self.fire_and_note(rule, !M::DEEP)
    }

    #[cold]
    #[inline(never)]
    fn fire_and_note(&mut self, rule: &'static str, is_single: bool) -> bool {
        if !self.count_step(rule) {
            self.exhaust();
            return false;
        }
        if is_single {
            self.cursor.has_fired = true;
            self.cursor.position = self.cursor.is_tracing.then(Vec::new);
        }
        true
    }

    /// Gives whether a step was left for `rule`.
    pub(super) fn count_step(&mut self, rule: &'static str) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            return false;
        };
        self.left = left;
        self.last_rule = rule;
        true
    }

    fn exhaust(&mut self) {
        self.is_exhausted = true;
        self.left = 0;
        self.gauge.trip();
    }

    /// How many more steps need no note.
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

    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Whether the stack or the steps have run out.
    #[inline(always)]
    pub fn must_pause(&self) -> bool {
        self.gauge.is_low()
    }

    /// Goes on on a new stack segment. A pointer to `reduce` lets many functions share this code.
    #[cold]
    #[inline(never)]
    pub fn resume<S, R, H>(
        &mut self,
        rules: &mut S,
        node: R,
        reduce: fn(&mut S, &mut Self, R) -> H,
    ) -> H {
        self.on_new_segment(|run| reduce(rules, run, node))
    }
}

impl<Y: State> Descend for Run<Y> {
    /// A run that has no steps left tries no rule, and has tripped its gauge.
    #[inline(always)]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        if self.is_exhausted {
            return None;
        }
        Some(&mut self.gauge)
    }
}
