//! The walk through a term, with the passes of single steps and `innermost`.
//!
//! A pass looks a number of levels deep. At first that is all of them. After a step under `innermost`
//! it is only as many as the template has, since what the rule kept is normal already.

use super::crossings::Entrance;
use super::host::{Host, Tried};
use super::kind::Kind;
use super::lineup::Guides;
use super::order::Order;
use super::outline::{Outline, Strategy};
use super::progress::Progress;
use crate::rewrite::sieve::{Exchange, SieveRules, Thresholds, Verdict};
use crate::stack::{Descend, Gauge};

/// More levels than a term has.
pub const ANY_DEPTH: usize = usize::MAX;

/// The compiled rules of a block for terms of type `T`.
pub trait InPlace<T, H: Host<Self, E>, E>: Sized {
    type Kind: Kind<T, H::Root>;

    const __STRATEGY: Strategy;

    const __HAS_SIEVES: bool;

    /// When its sieves take over.
    const __THRESHOLDS: Thresholds = Thresholds::USUAL;

    fn __outline() -> &'static Outline;

    /// Applies the first rule that matches `term` itself.
    fn __step(&mut self, progress: &mut Progress, host: &mut H, term: &mut T) -> Tried<E>;

    /// Makes many steps at `term`, if it is a large application that has a sieve, and the named rule of that
    /// sieve has just built it. Any other application must keep its brackets and its metadata.
    #[inline(always)]
    fn __sift(&mut self, _: &mut Progress, _: &mut H, _: &mut T, _: &str) -> Result<(), E> {
        Ok(())
    }

    /// Its rules for the symbol that a term applies, as far as a sieve can follow them.
    #[inline(always)]
    fn __sieve_rules(&self, _: &T) -> Option<SieveRules<T>> {
        None
    }

    /// Tries one of those rules on some operands, and counts its step. New nodes inherit their fields from the term.
    #[inline(always)]
    fn __exchange(
        &mut self,
        _: &mut Progress,
        _: &mut H,
        _: &T,
        _: &mut Exchange<T>,
    ) -> Result<Verdict, E> {
        Ok(Verdict::Halt)
    }

    /// Visits each operand. `is_inner` if `term` is part of a larger application of its symbol.
    fn __operands(
        walker: &mut Walker<'_, Self, H, E>,
        term: &mut T,
        depth: usize,
        is_inner: bool,
    ) -> Flow;

    /// Zero if no step inside `term` can make it a redex, and otherwise at least the depth that its rules look to.
    fn __reach(&self, term: &T) -> usize;

    /// Whether some rule is for the constructor of `term`.
    #[inline(always)]
    fn __has_rules(&self, term: &T) -> bool {
        self.__reach(term) != 0
    }

    /// True only if `term` has neither rules nor operands.
    #[inline(always)]
    fn __is_inert(_: &T) -> bool {
        false
    }

    /// Whether `term` is a transparent wrapper.
    #[inline(always)]
    fn __is_wrapper(&self, _: &T) -> bool {
        false
    }

    /// Stands around each `visit`. A block in an arena remembers here what became of each id.
    #[inline(always)]
    fn __around<'w>(
        walker: &mut Walker<'w, Self, H, E>,
        term: &mut T,
        _: Approach,
        visit: impl FnOnce(&mut Walker<'w, Self, H, E>, &mut T) -> Flow,
    ) -> Flow {
        visit(walker, term)
    }
}

/// Some of the rules of a large [`InPlace`].
pub trait StepPart<T, H, E, const NUMBER: usize> {
    /// As [`InPlace::__step`], with only those rules.
    fn __attempt(&mut self, progress: &mut Progress, host: &mut H, term: &mut T) -> Tried<E>;
}

/// What a visit does with a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Approach {
    /// It makes the pass on it.
    Whole,
    /// It makes the pass on its operands, as it is an inner application.
    Inner,
    /// Under `lazy`, it rewrites it until its head is stable.
    Head,
    /// Under `lazy`, it then normalizes its operands.
    Operands,
}

/// The walk is on its way out: after an error, at the limit, or back to a watcher.
pub struct Stop;

pub type Flow = Result<(), Stop>;

pub const GO_ON: Flow = Ok(());

/// Gives `?` a function to leave.
#[inline(always)]
pub fn flow(visit: impl FnOnce() -> Flow) -> Flow {
    visit()
}

pub struct Walker<'w, S, H, E> {
    pub(super) rules: &'w mut S,
    pub(super) progress: &'w mut Progress,
    pub(super) host: &'w mut H,
    pub(super) order: Order,
    /// In a team, the guides that have led the walk through the operands of the current term.
    pub(super) covered: Guides,
    /// In a team, how the walk comes to the next term.
    pub(super) entrance: Entrance,
    pub(super) error: Option<E>,
}

impl<'w, S, H: Host<S, E>, E> Walker<'w, S, H, E> {
    #[inline(always)]
    pub(super) fn new(
        rules: &'w mut S,
        progress: &'w mut Progress,
        host: &'w mut H,
        order: Order,
    ) -> Self {
        Self {
            rules,
            progress,
            host,
            order,
            covered: Guides::NONE,
            entrance: Entrance::Field,
            error: None,
        }
    }

    /// Gives the error that ended `walk`, if one did.
    #[inline(always)]
    pub(super) fn run(mut self, walk: impl FnOnce(&mut Self) -> Flow) -> Result<(), E> {
        _ = walk(&mut self);
        self.error.map_or(Ok(()), Err)
    }

    /// Whether the walk may have this `strategy`. A set that is alone compiles only its own.
    pub(super) const fn may_be<T>(strategy: Strategy) -> bool
    where
        S: InPlace<T, H, E>,
    {
        !H::IS_ALONE || S::__STRATEGY as u8 == strategy as u8
    }

    /// Whether `term` is a transparent wrapper.
    #[inline(always)]
    pub fn is_wrapper<T>(&self, term: &T) -> bool
    where
        S: InPlace<T, H, E>,
    {
        self.rules.__is_wrapper(term)
    }

    /// Makes the pass on a subterm, `depth` levels deep.
    #[inline(always)]
    pub fn visit<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if depth == 0 {
            Ok(())
        } else if !H::IS_ALONE && self.covered != Guides::NONE {
            self.unless_covered::<T>(|walker| walker.visit_now(term, depth))
        } else {
            self.visit_now(term, depth)
        }
    }

    #[inline(always)]
    fn visit_now<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if const { Self::may_be::<T>(Strategy::Lazy) } && self.order.is_lazy() {
            return self.visit_lazily(term);
        }
        // A leaf costs no call, and no check of the stack.
        if H::IS_ALONE && S::__is_inert(term) {
            return Ok(());
        }
        S::__around(self, term, Approach::Whole, |walker, term| {
            walker.pass_over(term, depth)
        })
    }

    /// Makes the pass on the operands of an inner application, which is no subterm.
    pub fn visit_inner<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if depth == 0 {
            return Ok(());
        }
        if self.progress.budget.must_pause() {
            return self.pause(|walker| walker.visit_inner(term, depth));
        }
        S::__around(self, term, Approach::Inner, |walker, term| {
            S::__operands(walker, term, depth, true)
        })
    }

    /// Goes on with `rest` on a new segment of the stack, unless it is the steps that have run out.
    #[cold]
    pub(super) fn pause(&mut self, rest: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.progress.budget.is_exhausted() {
            return Err(Stop);
        }
        self.on_new_segment(rest)
    }

    fn pass_over<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if self.progress.budget.must_pause() {
            return self.pause(|walker| walker.pass_over(term, depth));
        }
        if const { Self::may_be::<T>(Strategy::Outermost) } && self.order == Order::Outermost {
            return self.pass_outermost(term);
        }
        // One loop serves the other orders, so that the rules are inlined once.
        let is_upward: bool = self.order.is_upward();
        let mut depth: usize = depth;
        let mut rounds: u32 = 0;
        let mut last_step: (usize, &'static str) = (0, "");
        let mut last_tried: usize = 0;
        loop {
            if is_upward {
                self.operands(term, depth - 1)?;
            }
            if const { S::__HAS_SIEVES || !H::IS_ALONE } && S::__THRESHOLDS.is_due(&mut rounds) {
                self.progress.last_tried = std::mem::take(&mut last_tried);
                self.sift(term, last_step)?;
            }
            let new_levels: Option<usize> = self.step(term)?;
            if !is_upward {
                return self.go_down(term, new_levels.is_some());
            }
            match new_levels {
                Some(levels @ 1..) if self.order == Order::Innermost => depth = levels,
                _ => return Ok(()),
            }
            self.covered = Guides::NONE;
            last_step = (self.progress.last_set, self.progress.budget.last_rule);
            if !H::IS_ALONE {
                last_tried = last_tried.max(self.progress.last_set);
            }
        }
    }

    /// The rest of `Pass::Root` or `Pass::TopDown`, once the rules have been tried at `term`.
    #[inline]
    fn go_down<T>(&mut self, term: &mut T, has_stepped: bool) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if self.order == Order::Root && (has_stepped || !self.is_wrapper(term)) {
            return Ok(());
        }
        if has_stepped {
            self.covered = Guides::NONE;
        }
        self.operands(term, ANY_DEPTH)
    }

    /// Makes the pass on each operand of a subterm, `depth` levels deep.
    #[inline(always)]
    pub(super) fn operands<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if !H::IS_ALONE && self.has_several_guides::<T>() {
            return self.operands_by_each_guide(term, depth);
        }
        S::__operands(self, term, depth, false)
    }

    /// Makes at most one step at `term`, whose operands it takes as they are.
    #[inline(always)]
    pub(super) fn step<T>(&mut self, term: &mut T) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        if const { !H::IS_ALONE && S::Kind::KEY.is_some() } {
            self.step_by_any_set(term)
        } else {
            self.own_step(term)
        }
    }

    /// Tries the rules of this set. Those of a lazy set file demands only in a lazy walk.
    #[inline(always)]
    pub(super) fn own_step<T>(&mut self, term: &mut T) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        if const { matches!(S::__STRATEGY, Strategy::Lazy) } {
            self.progress.forcing().is_off =
                !self.order.is_lazy() || !self.may_demand(self.own_number());
        }
        let tried: Tried<E> = self.rules.__step(self.progress, self.host, term);
        self.checked(tried)
    }

    /// Stops the walk if the rules have failed, or have found no step left.
    #[inline(always)]
    pub(super) fn checked(&mut self, tried: Tried<E>) -> Result<Option<usize>, Stop> {
        match tried {
            Ok(None) if self.progress.budget.is_exhausted() => Err(Stop),
            Ok(new_levels) => Ok(new_levels),
            Err(error) => {
                self.error = Some(error);
                Err(Stop)
            }
        }
    }
}

impl<S, H, E> Descend for Walker<'_, S, H, E> {
    #[inline(always)]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        self.progress.budget.gauge()
    }
}
