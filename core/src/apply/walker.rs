//! The passes.
//!
//! A pass looks a number of levels deep. At first that is all of them. After a step in a normalization
//! it is only as many as the template has, since what the rule kept is normal already.

use super::host::{Host, Tried};
use super::hosts::Hosts;
use super::pass::Pass;
use super::progress::Progress;
use crate::sieve;
use crate::stack::{Descend, Gauge};

/// More levels than a term has.
pub const ANY_DEPTH: usize = usize::MAX;

/// The compiled rules of a block for terms of type `T`. `H` is its [`Hosts`].
pub trait InPlace<T, H, E>: Sized {
    type Host: Host<T, E>;

    /// The order in which the block normalizes.
    const __ORDER: Order;

    fn __host(hosts: &mut H) -> &mut Self::Host;

    /// Applies the first rule that matches `term` itself.
    fn __step(&mut self, progress: &mut Progress, hosts: &mut H, term: &mut T) -> Tried<E>;

    /// Makes many steps at `term`, if it is a large application that has a sieve, and the named rule of that
    /// sieve has just built it. Any other application must keep its brackets and its metadata.
    #[inline(always)]
    fn __sift(&mut self, _: &mut Progress, _: &mut H, _: &mut T, _: &str) -> Result<(), E> {
        Ok(())
    }

    /// Visits each operand. `is_inner` if `term` is part of a larger application of its symbol.
    fn __operands(
        walker: &mut Walker<'_, Self, H, E>,
        term: &mut T,
        depth: usize,
        is_inner: bool,
    ) -> Flow;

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
        _is_inner: bool,
        visit: impl FnOnce(&mut Walker<'w, Self, H, E>, &mut T) -> Flow,
    ) -> Flow {
        visit(walker, term)
    }
}

/// The order of the steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Root,
    BottomUp,
    TopDown,
    Innermost,
    /// Stops after the leftmost outermost step, and is begun again.
    Outermost,
}

/// The walk is on its way out, and leaves the rest of the term alone.
pub struct Stop;

pub type Flow = Result<(), Stop>;

pub const GO_ON: Flow = Ok(());

pub struct Walker<'w, S, H, E> {
    pub(crate) rules: &'w mut S,
    pub(super) progress: &'w mut Progress,
    pub(crate) hosts: &'w mut H,
    pub(crate) order: Order,
    /// Whether it normalizes the template of a `where` clause, which other sets take no part in.
    pub(crate) is_clause: bool,
    error: Option<E>,
}

/// Makes `pass` on `term`.
#[inline]
pub fn make_pass<T, S: InPlace<T, H, E>, H, E>(
    rules: &mut S,
    progress: &mut Progress,
    hosts: &mut H,
    term: &mut T,
    pass: Pass,
) -> Result<(), E> {
    let order = match pass {
        Pass::Root => Order::Root,
        Pass::BottomUp => Order::BottomUp,
        Pass::TopDown => Order::TopDown,
        Pass::Normalize | Pass::NormalizeWithin(_) => S::__ORDER,
    };
    Walker {
        rules,
        progress,
        hosts,
        order,
        is_clause: false,
        error: None,
    }
    .run(|walker| walker.visit(term, ANY_DEPTH))
}

/// Normalizes the value of a `where` template, in which `visit` finds the terms.
pub fn normalize_clause<S, Types, Each, E>(
    rules: &mut S,
    progress: &mut Progress,
    hosts: &mut Hosts<Types, Each>,
    order: Order,
    visit: impl FnMut(&mut Walker<'_, S, Hosts<Types, Each>, E>) -> Flow,
) -> Result<(), E> {
    let changes = progress.changes;
    // What became of the subject's parts may be the work of other sets.
    let memo = hosts.memo.take();
    let result = Walker {
        rules,
        progress,
        hosts,
        order,
        is_clause: true,
        error: None,
    }
    .run(visit);
    hosts.memo = memo;
    progress.changes = changes;
    result
}

/// Normalizes the operands that a step of a sieve has built, which `visit` finds.
pub fn normalize_parts<S, H, E>(
    rules: &mut S,
    progress: &mut Progress,
    hosts: &mut H,
    visit: impl FnMut(&mut Walker<'_, S, H, E>) -> Flow,
) -> Result<(), E> {
    let walker = Walker {
        rules,
        progress,
        hosts,
        order: Order::Innermost,
        is_clause: false,
        error: None,
    };
    walker.run(visit)
}

impl<S, H, E> Walker<'_, S, H, E> {
    #[inline]
    fn run(mut self, mut visit: impl FnMut(&mut Self) -> Flow) -> Result<(), E> {
        while visit(&mut self).is_err()
            && self.order == Order::Outermost
            && self.error.is_none()
            && !self.progress.hit_limit
        {}
        self.error.map_or(Ok(()), Err)
    }

    pub(super) fn normalizes(&self) -> bool {
        matches!(self.order, Order::Innermost | Order::Outermost)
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
        } else {
            S::__around(self, term, false, |walker, term| {
                walker.pass_over(term, depth)
            })
        }
    }

    /// Makes the pass on the operands of an inner application, which is no subterm.
    pub fn visit_inner<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if depth == 0 {
            return Ok(());
        }
        if self.progress.gauge.is_low() {
            return self.on_new_segment(|walker| walker.visit_inner(term, depth));
        }
        S::__around(self, term, true, |walker, term| {
            S::__operands(walker, term, depth, true)
        })
    }

    pub(crate) fn pass_over<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if self.progress.gauge.is_low() {
            return self.on_new_segment(|walker| walker.pass_over(term, depth));
        }
        let is_upward = matches!(self.order, Order::BottomUp | Order::Innermost);
        let mut depth = depth;
        let mut rounds = 0;
        let mut last_rule = "";
        loop {
            if is_upward {
                S::__operands(self, term, depth - 1, false)?;
            }
            if sieve::is_due(&mut rounds) {
                self.sift(term, last_rule)?;
            }
            let new_levels = self.step(term)?;
            if !is_upward {
                return self.go_down(term, new_levels.is_some());
            }
            match new_levels {
                Some(levels @ 1..) if self.order == Order::Innermost => depth = levels,
                _ => return Ok(()),
            }
            last_rule = self.progress.last_rule;
        }
    }

    #[inline]
    fn go_down<T>(&mut self, term: &mut T, has_stepped: bool) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        match self.order {
            Order::Outermost if has_stepped => Err(Stop),
            Order::Root if has_stepped || !self.is_wrapper(term) => Ok(()),
            _ => S::__operands(self, term, ANY_DEPTH, false),
        }
    }

    #[cold]
    fn sift<T>(&mut self, term: &mut T, last_rule: &str) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if !self.is_clause && S::__host(self.hosts).is_alone() {
            self.error = self
                .rules
                .__sift(self.progress, self.hosts, term, last_rule)
                .err();
        }
        if self.error.is_some() || self.progress.hit_limit {
            Err(Stop)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn step<T>(&mut self, term: &mut T) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        match self.try_sets(term) {
            Ok(None) if self.progress.hit_limit => Err(Stop),
            Ok(new_levels) => Ok(new_levels),
            Err(error) => {
                self.error = Some(error);
                Err(Stop)
            }
        }
    }

    #[inline(always)]
    fn try_sets<T>(&mut self, term: &mut T) -> Tried<E>
    where
        S: InPlace<T, H, E>,
    {
        if !self.is_clause {
            if S::__host(self.hosts).is_served() {
                return Ok(None);
            }
            let earlier = S::__host(self.hosts).before(term, self.progress)?;
            if earlier.is_some() {
                return Ok(earlier);
            }
        }
        let own = self.rules.__step(self.progress, self.hosts, term)?;
        if own.is_some() || self.is_clause {
            return Ok(own);
        }
        S::__host(self.hosts).after(term, self.progress)
    }
}

impl<S, H, E> Descend for Walker<'_, S, H, E> {
    #[inline(always)]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        Some(&mut self.progress.gauge)
    }
}
