//! The state of one call of `normalize` or its kin, and the modes in which compiled rules run.

use std::convert::Infallible;

use super::lazy::Known;
use super::memo::Memo;
use super::strategies::normalize_in;
use crate::rt::Holds;
use crate::shared::pool;
use crate::{Rewrite, stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Innermost,
    Outermost,
    Lazy,
}

/// How far compiled rules go. One body of code serves every strategy.
pub trait Mode {
    /// Whether rules are tried at all.
    const ACTIVE: bool;
    /// Whether the operands are normal, and the result is to be.
    const DEEP: bool;
    /// The mode for the subterms of a template.
    type Inner: Mode;
}

/// Normalizes a term whose operands are normal.
pub struct Deep;

/// Makes at most one step, at the root.
pub struct Once;

/// Only builds.
pub struct Inert;

impl Mode for Deep {
    const ACTIVE: bool = true;
    const DEEP: bool = true;
    type Inner = Self;
}

impl Mode for Once {
    const ACTIVE: bool = true;
    const DEEP: bool = false;
    type Inner = Inert;
}

impl Mode for Inert {
    const ACTIVE: bool = false;
    const DEEP: bool = false;
    type Inner = Self;
}

/// The rules for some constructors that tail-call each other, compiled to one loop. It takes a `T`
/// in the form `Redex`: whole, or as the fields of a variant.
pub trait Group<T, Redex, const NUMBER: usize>: Rewrite<T> {
    fn reduce<M: Mode>(&mut self, run: &mut Run, node: Redex) -> Self::Held;
}

/// The fields of one of a few variants.
pub enum OneOf<A, B, C = Infallible, D = Infallible, E = Infallible, F = Infallible> {
    A(A),
    B(B),
    C(C),
    D(D),
    E(E),
    F(F),
}

pub struct Run {
    /// The steps that may still be made.
    left: u64,
    /// Below this stack address, compiled rules stop or call [`Run::resume`].
    floor: usize,
    /// Whether a rule matched when no step was left.
    pub(super) is_exhausted: bool,
    pub(super) last_rule: &'static str,
    /// Counts the changes that are not steps: flattening, and reuse of a remembered result.
    pub(super) other_changes: u64,
    /// Counts the nodes walked, but not those below a remembered one.
    pub(super) work: u64,
    pub(super) frame: Frame,
    pub(super) memo: Memo,
    _pool: pool::Scope,
}

/// The state of one traversal. The template of a `where` clause gets its own.
#[derive(Default)]
pub(super) struct Frame {
    /// Whether the last try in [`Once`] mode made a step.
    pub(super) has_fired: bool,
    /// Whether to stop after one step, and note its position.
    pub(super) is_tracing: bool,
    /// That position, innermost first.
    pub(super) position: Option<Vec<usize>>,
    /// The number of the next operand of the current node.
    pub(super) operand: usize,
    pub(super) depth: usize,
    /// The ancestors whose rules can see a step below them: their depth, and the greatest that they
    /// see. Both ascend.
    pub(super) watchers: Vec<(usize, usize)>,
    /// The depth of the ancestor to go back to, under `outermost`.
    pub(super) rewind: Option<usize>,
    pub(super) known: Known,
    pub(super) demand: Option<super::lazy::Demand>,
}

impl Run {
    #[inline]
    pub(super) fn new(max_steps: u64) -> Self {
        Self {
            left: max_steps,
            floor: stack::floor(),
            is_exhausted: false,
            last_rule: "",
            other_changes: 0,
            work: 0,
            frame: Frame::default(),
            memo: Memo::default(),
            _pool: pool::Scope::open(),
        }
    }

    /// Differs after any change to the term.
    #[inline]
    pub(super) fn version(&self) -> u64 {
        self.other_changes.wrapping_sub(self.left)
    }

    /// Whether the traversal is on its way out, and must leave the rest of the term alone.
    #[inline]
    pub(super) fn is_unwinding(&self) -> bool {
        self.is_exhausted || self.frame.position.is_some() || self.frame.rewind.is_some()
    }

    /// Counts a step of `rule`. Gives whether it may be made.
    #[inline(always)]
    pub fn fire<M: Mode>(&mut self, rule: &'static str) -> bool {
        if M::DEEP && self.left > 1 {
            self.left -= 1;
            return true;
        }
        self.fire_and_note(rule, !M::DEEP)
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

    #[cold]
    #[inline(never)]
    fn fire_and_note(&mut self, rule: &'static str, is_single: bool) -> bool {
        let Some(left) = self.left.checked_sub(1) else {
            (self.is_exhausted, self.floor) = (true, usize::MAX);
            return false;
        };
        (self.left, self.last_rule) = (left, rule);
        if is_single {
            self.frame.has_fired = true;
            self.frame.position = self.frame.is_tracing.then(Vec::new);
        }
        true
    }

    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Whether the stack or the steps have run out.
    #[inline(always)]
    pub fn must_pause(&self) -> bool {
        stack::here() < self.floor
    }

    /// Goes on on a new stack segment. A pointer to `reduce` lets many functions share this code.
    #[cold]
    #[inline(never)]
    pub fn resume<S, R, H>(&mut self, rules: &mut S, node: R, reduce: fn(&mut S, &mut Self, R) -> H) -> H {
        self.on_new_segment(|run| reduce(rules, run, node))
    }

    pub(super) fn on_new_segment<R>(&mut self, level: impl FnOnce(&mut Self) -> R) -> R {
        let floor = self.floor;
        let result = stack::on_new_segment(|| {
            self.floor = stack::floor();
            level(self)
        });
        self.floor = if self.is_exhausted { usize::MAX } else { floor };
        result
    }

    /// Finishes the template of a `where` clause, which was built in mode `M::Inner`.
    #[inline(always)]
    pub fn settle<M: Mode, T, S: Rewrite<T>>(&mut self, rules: &mut S, built: S::Held) -> S::Held {
        if M::DEEP { built } else { S::Held::hold(normalize_in(rules, self, built.into_term())) }
    }
}
