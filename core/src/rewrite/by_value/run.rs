//! The state of one call of `normalize` or its kin.

use super::mode::Mode;
use crate::rewrite::budget::Budget;
use crate::rewrite::memo::Memo;
use crate::stack::{self, Appetite, Descend, Gauge};
use crate::types::shared::pool;

/// What a strategy keeps while it goes through one term.
pub trait State: Default {
    /// The generic types of the block, which the [keys](crate::rewrite::keys) of its shared values start from.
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
    /// When it must pause, compiled rules stop or call [`Run::resume`].
    pub budget: Budget,
    /// Counts the changes that are not steps: flattening, and reuse of a remembered result. The steps that
    /// are no changes are taken off, so it starts in the middle of its range.
    pub(super) other_changes: u64,
    /// Counts the nodes walked, but not those below a remembered one.
    pub(super) work: u64,
    pub(super) cursor: Cursor,
    pub(super) state: Y,
    /// Beside its note, an entry has the ranks that the value took up.
    pub(super) memo: Memo<Y::Types, (Y::Note, usize)>,
    _pool: pool::Scope,
    _stack: stack::Scope,
}

/// Where a walk is. The template of a `where` clause gets a cursor and a state of its own.
#[derive(Default)]
pub(super) struct Cursor {
    /// The number of the rule that the last try of a single step fired.
    pub(super) fired: Option<usize>,
    /// Whether to stop after one step, and note its position.
    pub(super) is_tracing: bool,
    /// That position, innermost first.
    pub(super) position: Option<Vec<usize>>,
    /// The number of the next operand of the current node, as a demand names it.
    pub(super) operand: usize,
    /// The same as a position names it. It counts each term in a [passage](crate::rewrite::forcing).
    pub(super) rank: usize,
}

impl<Y: State> Run<Y> {
    /// `budget` runs when the stack in use is known.
    #[inline]
    pub(super) fn new(budget: impl FnOnce() -> Budget) -> Self {
        let scope: stack::Scope = stack::Scope::enter();
        Self {
            budget: budget(),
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
        Self::new(|| Budget::new(u64::MAX, 0, appetite))
    }

    /// Differs after any change to the term.
    #[inline]
    pub fn version(&self) -> u64 {
        self.other_changes.wrapping_sub(self.budget.left)
    }

    /// Goes back to an earlier version, after steps that were made on the template of a `where` clause.
    #[inline(always)]
    pub fn restore_version(&mut self, version: u64) {
        self.other_changes = version.wrapping_add(self.budget.left);
    }

    /// Whether the walk has made its last step.
    #[inline]
    pub(super) fn is_stopped(&self) -> bool {
        self.budget.is_exhausted() || self.cursor.position.is_some()
    }

    /// Whether the walk is on its way out, and must leave the rest of the term alone.
    #[inline]
    pub(super) fn is_unwinding(&self) -> bool {
        self.is_stopped() || self.state.is_leaving()
    }

    /// Counts a step of the rule with this `name` and `number`. Gives whether it may be made.
    #[inline(always)]
    pub fn fire<M: Mode>(&mut self, name: &'static str, number: usize) -> bool {
        if !M::LIMITED || M::DEEP && self.budget.left > 1 {
            self.budget.left -= 1;
            return true;
        }
        if M::DEEP {
            self.fire_last(name)
        } else {
            self.fire_once(name, number)
        }
    }

    /// [`Self::fire`] for the rule of `line`. `rules` has the name and the number for each line.
    #[inline(always)]
    pub fn fire_line<M: Mode>(&mut self, rules: &[(&'static str, usize)], line: u32) -> bool {
        let rule: Option<&(&str, usize)> = rules.get(line as usize);
        rule.is_some_and(|&(name, number)| self.fire::<M>(name, number))
    }

    /// Notes that steps were made at compile time, in a run that has no limit.
    #[inline(always)]
    pub fn note_steps(&mut self) {
        self.budget.left -= 1;
    }

    #[cold]
    #[inline(never)]
    fn fire_last(&mut self, name: &'static str) -> bool {
        self.budget.may_fire() && self.budget.count_step(name)
    }

    #[cold]
    #[inline(never)]
    fn fire_once(&mut self, name: &'static str, number: usize) -> bool {
        if !(self.budget.may_fire() && self.budget.count_step(name)) {
            return false;
        }
        self.cursor.fired = Some(number);
        if self.cursor.is_tracing {
            self.cursor.position = Some(Vec::new());
        }
        true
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
    #[inline(always)]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        self.budget.gauge()
    }
}
