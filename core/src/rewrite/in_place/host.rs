//! What stands around a rule set during a pass.

use super::kind::{Cloner, Kind, Place};
use super::lineup::{Guides, Lineup};
use super::observe::Fired;
use super::order::Order;
use super::progress::Progress;
use super::store::Store;

/// The outcome of trying rules at a term. After a step, it has the number of levels of the result
/// that are new.
pub type Tried<E> = Result<Option<usize>, E>;

/// What one set of a team asks another to do at a term.
#[derive(Clone, Copy)]
pub enum Errand {
    /// To try its rules.
    Step,
    /// To say how many levels its rules look at.
    Reach,
    /// To say whether it has rules for the term's constructor.
    HasRules,
    /// To answer the request of a sieve, which comes with the term.
    Answer,
    /// To make many steps, after one of the rule with this name.
    Sift(&'static str),
    /// To lead the walk through the operands, so many levels deep, but not where these guides have been.
    Operands(usize, Guides),
    /// To make the whole pass.
    Visit,
}

/// How an errand went: the number that it gave, if any. An `Err` without an error says that the walk is on its way out.
pub type Answer<E> = Result<Option<usize>, Option<E>>;

/// The other sets and the observers of a rule set of type `S`.
pub trait Host<S, E> {
    type Types;
    type Slots;

    /// The type at which the pass began, if other sets or observers need to know.
    type Root;

    const IS_ALONE: bool;

    fn store(&mut self) -> &mut Store<Self::Types, Self::Slots>;

    /// The team, and the number of this set in it.
    fn lineup(&self) -> Option<(&Lineup, usize)>;

    /// Has the other set with this `number` do an errand. For that it may need the help of these `rules`.
    fn send(
        &mut self,
        rules: &mut S,
        progress: &mut Progress,
        number: usize,
        order: Order,
        place: Place<'_, Self::Root>,
        errand: Errand,
    ) -> Answer<E>;

    /// The function that clones a term, if someone observes the set with this `number`.
    fn observed(&self, number: usize) -> Option<Cloner<Self::Root>>;

    /// Tells the observers of the set with this `number` of a step.
    fn report(&mut self, number: usize, step: &Fired<Self::Root>);

    /// Whether the walk counts levels of types that this set does not have.
    #[inline(always)]
    fn is_mixed(&self) -> bool {
        self.lineup().is_some_and(|(lineup, _)| lineup.is_mixed)
    }

    /// A copy of `term`, if someone observes steps at it.
    #[inline(always)]
    fn snapshot<K: Kind<T, Self::Root>, T>(&self, term: &T) -> Option<Self::Root> {
        let root: &Self::Root = K::as_root(term)?;
        let (_, own) = self.lineup()?;
        Some(self.observed(own)?(root))
    }

    /// Tells of a step that has made `after` of the term whose snapshot is `before`.
    #[inline(always)]
    fn fired<K: Kind<T, Self::Root>, T>(
        &mut self,
        rule: &'static str,
        before: Option<Self::Root>,
        after: &T,
    ) {
        if let Some(before) = before
            && let Some(after) = self.snapshot::<K, T>(after)
            && let Some((_, own)) = self.lineup()
        {
            self.report(
                own,
                &Fired {
                    rule,
                    before,
                    after,
                },
            );
        }
    }
}

/// The host of a set without other sets and without observers.
pub struct Alone<Types, Slots>(pub Store<Types, Slots>);

impl<S, E, Types, Slots> Host<S, E> for Alone<Types, Slots> {
    type Types = Types;
    type Slots = Slots;
    type Root = ();

    const IS_ALONE: bool = true;

    #[inline(always)]
    fn store(&mut self) -> &mut Store<Types, Slots> {
        &mut self.0
    }

    #[inline(always)]
    fn lineup(&self) -> Option<(&Lineup, usize)> {
        None
    }

    fn send(
        &mut self,
        _: &mut S,
        _: &mut Progress,
        _: usize,
        _: Order,
        _: Place<'_, ()>,
        _: Errand,
    ) -> Answer<E> {
        Ok(None)
    }

    #[inline(always)]
    fn observed(&self, _: usize) -> Option<fn(&())> {
        None
    }

    #[inline(always)]
    fn report(&mut self, _: usize, _: &Fired<()>) {}
}
