//! The parts of a walk in which each set of a team has its turn. A set that is alone is the team of one.

use std::ops::Range;

use super::crossings::{Crossings, Entrance};
use super::host::{Errand, Host};
use super::kind::{Kind, Place};
use super::lineup::{Guides, Lineup};
use super::order::Order;
use super::outline::Sort;
use super::progress::Schedule;
use super::walker::{ANY_DEPTH, Flow, InPlace, Stop, Walker};

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    #[inline(always)]
    pub(super) fn own_number(&self) -> usize {
        self.host.lineup().map_or(0, |(_, own)| own)
    }

    /// Whether all sets of the team can take a `T` from this one.
    #[inline(always)]
    fn is_shown<T>(&self) -> bool
    where
        S: InPlace<T, H, E>,
    {
        let is_private = |(lineup, _): (&Lineup, usize)| lineup.is_private(S::__outline().sort);
        S::Kind::KEY.is_some() && !self.host.lineup().is_some_and(is_private)
    }

    /// The numbers of the sets that are tried at a `T`.
    #[inline(always)]
    pub(super) fn sets<T>(&self) -> Range<usize>
    where
        S: InPlace<T, H, E>,
    {
        match self.host.lineup() {
            Some((lineup, _)) if self.is_shown::<T>() && !self.progress.is_clause => {
                0..lineup.outlines.len()
            }
            Some((_, own)) => own..own + 1,
            None => 0..1,
        }
    }

    /// Whether a lazy walk follows the demands of the set with this `number`. It cannot where it passes over the
    /// operands that an earlier guide has been to.
    #[inline(always)]
    pub(super) fn may_demand(&self, number: usize) -> bool {
        match self.host.lineup() {
            Some((lineup, _)) if !self.progress.is_clause => {
                self.covered == Guides::NONE && lineup.may_demand(number)
            }
            _ => true,
        }
    }

    /// Does an errand with this set's own rules, if the term at `place` is a `T`.
    #[inline(always)]
    pub fn run_errand_at<T>(
        &mut self,
        place: Place<'_, H::Root>,
        errand: Errand,
    ) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        let Some((term, request)) = S::Kind::term(place) else {
            return Ok(None);
        };
        match errand {
            Errand::Step => return self.own_step(term),
            Errand::Reach => return Ok(Some(self.rules.__reach(term))),
            Errand::HasRules => return Ok(Some(usize::from(self.rules.__has_rules(term)))),
            Errand::Answer => self.answer(term, request.expect("it comes with its request"))?,
            Errand::Sift(rule) => self.own_sift(term, rule)?,
            Errand::Operands(depth, covered) => {
                let outer: Guides = std::mem::replace(&mut self.covered, covered);
                let flow: Flow = S::__operands(self, term, depth, false);
                self.covered = outer;
                flow?;
            }
            Errand::Visit => self.visit(term, ANY_DEPTH)?,
        }
        Ok(None)
    }

    /// Has another set do an errand. One that does not have the type of `term` gives nothing.
    pub(super) fn send<T>(
        &mut self,
        number: usize,
        term: &mut T,
        errand: Errand,
    ) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        let Some(place) = S::Kind::place(S::__outline().sort, term, None) else {
            return Ok(None);
        };
        self.send_to(number, place, errand)
    }

    #[inline]
    pub(super) fn send_to(
        &mut self,
        number: usize,
        place: Place<'_, H::Root>,
        errand: Errand,
    ) -> Result<Option<usize>, Stop> {
        let order: Order = self.order;
        match (self.host).send(self.rules, self.progress, number, order, place, errand) {
            Ok(answer) => Ok(answer),
            Err(error) => {
                self.error = error;
                Err(Stop)
            }
        }
    }

    /// Tries the rules of the set with this `number`.
    #[inline(always)]
    pub(super) fn step_of<T>(&mut self, number: usize, term: &mut T) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        if H::IS_ALONE || number == self.own_number() {
            self.own_step(term)
        } else {
            self.send(number, term, Errand::Step)
        }
    }

    pub(super) fn step_by_any_set<T>(&mut self, term: &mut T) -> Result<Option<usize>, Stop>
    where
        S: InPlace<T, H, E>,
    {
        for number in self.sets::<T>() {
            if let Some(new_levels) = self.step_of(number, term)? {
                self.progress.last_set = number;
                return Ok(Some(new_levels));
            }
        }
        Ok(None)
    }

    /// How many levels of `term` the rules of any set look at.
    #[inline]
    pub(super) fn reach<T>(&mut self, term: &mut T) -> Result<usize, Stop>
    where
        S: InPlace<T, H, E>,
    {
        let mut reach: usize = self.rules.__reach(term);
        for number in self.sets::<T>() {
            if !H::IS_ALONE && number != self.own_number() {
                reach = reach.max(self.send(number, term, Errand::Reach)?.unwrap_or(0));
            }
        }
        Ok(reach)
    }

    /// Whether the set with this `number` has rules for the constructor of `term`.
    pub(super) fn has_rules<T>(&mut self, number: usize, term: &mut T) -> Result<bool, Stop>
    where
        S: InPlace<T, H, E>,
    {
        if H::IS_ALONE || number == self.own_number() {
            return Ok(self.rules.__has_rules(term));
        }
        Ok(self.send(number, term, Errand::HasRules)? == Some(1))
    }

    #[inline(always)]
    pub(super) fn has_several_guides<T>(&self) -> bool
    where
        S: InPlace<T, H, E>,
    {
        let has_several: bool =
            (self.host.lineup()).is_some_and(|(lineup, _)| lineup.guides.len() > 1);
        has_several && self.is_shown::<T>() && !self.progress.is_clause
    }

    pub(super) fn operands_by_each_guide<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let crossings: &mut Crossings = &mut self.progress.schedule().crossings;
        let outer: Crossings = crossings.clone();
        crossings.keep_only(self.covered);
        let flow: Flow = self.give_each_guide_its_turn(term, depth);
        self.progress.schedule().crossings = outer;
        flow
    }

    fn give_each_guide_its_turn<T>(&mut self, term: &mut T, depth: usize) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let outer: Guides = self.covered;
        let mut covered: Guides = outer;
        let mut rank: usize = 0;
        while let Some((lineup, own)) = self.host.lineup()
            && let Some(&guide) = lineup.guides.get(rank)
        {
            let has_type: bool = S::Kind::as_root(term).is_some()
                || lineup.outlines[guide].reaches(S::__outline().sort);
            if guide == own {
                self.covered = covered;
                let flow: Flow = S::__operands(self, term, depth, false);
                self.covered = outer;
                flow?;
            } else if has_type {
                self.send(guide, term, Errand::Operands(depth, covered))?;
            }
            if has_type {
                covered = covered.with(rank);
            }
            rank += 1;
        }
        Ok(())
    }

    /// Runs `visit` on a term that the walk comes to by this `entrance`.
    #[inline(always)]
    pub fn come_by(&mut self, entrance: Entrance, visit: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if H::IS_ALONE || self.covered == Guides::NONE {
            return visit(self);
        }
        self.entrance = entrance;
        let flow: Flow = visit(self);
        self.entrance = Entrance::Field;
        flow
    }

    /// Runs `visit` on a term that this set has no impl for. If `is_anywhere`, it would cross that `sort` in any field.
    /// A set that is alone compiles the lazy way only if it `IS_LAZY`.
    #[inline(always)]
    pub fn cross<const IS_LAZY: bool>(
        &mut self,
        sort: Sort,
        entrance: Entrance,
        is_anywhere: bool,
        visit: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let visit = |walker: &mut Self| {
            let Some((lineup, own)) = walker.host.lineup() else {
                return visit(walker);
            };
            if is_anywhere && lineup.guides.len() > 1 {
                let schedule: &mut Schedule = walker.progress.schedule();
                schedule.crossed_anywhere.add(sort, lineup.guide(own));
            }
            walker.inside_term(sort, entrance, visit)
        };
        if const { IS_LAZY || !H::IS_ALONE } && self.order.is_lazy() {
            self.pass_lazily(visit)
        } else {
            visit(self)
        }
    }

    /// Runs `visit` on a `T`, unless an earlier guide has brought all the sets there.
    pub(super) fn unless_covered<T>(&mut self, visit: impl FnOnce(&mut Self) -> Flow) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let sort: Sort = S::__outline().sort;
        let entrance: Entrance = std::mem::take(&mut self.entrance);
        if self.is_shown::<T>() && self.visitors(sort) != Guides::NONE {
            return Ok(());
        }
        self.inside_term(sort, entrance, visit)
    }

    /// The earlier guides that have an impl for the next term, which is of this `sort`, and have been to it.
    fn visitors(&self, sort: Sort) -> Guides {
        match self.host.lineup() {
            Some((lineup, _)) => self.covered.among(lineup.guides_to(sort)),
            None => Guides::NONE,
        }
    }

    /// Runs `visit` on the next term, knowing which of the earlier guides have been inside that too.
    fn inside_term(
        &mut self,
        sort: Sort,
        entrance: Entrance,
        visit: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let outer: Guides = self.covered;
        let mut outer_crossings: Option<Crossings> = None;
        if outer != Guides::NONE {
            let visitors: Guides = self.visitors(sort);
            let schedule: &mut Schedule = self.progress.schedule();
            outer_crossings = Some(schedule.crossings.clone());
            let crossers: Guides = schedule.crossings.enter(
                sort,
                entrance,
                outer.without(visitors),
                &schedule.crossed_anywhere,
            );
            self.covered = visitors.and(crossers);
        }
        let flow: Flow = visit(self);
        self.covered = outer;
        if let Some(crossings) = outer_crossings {
            self.progress.schedule().crossings = crossings;
        }
        flow
    }
}
