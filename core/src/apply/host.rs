//! What stands around a rule set during a pass.

use std::cell::Cell;

use super::progress::Progress;

/// The outcome of trying rules at a term. After a step, it has the number of levels of the result
/// that are new.
pub type Tried<E> = Result<Option<usize>, E>;

/// One step, as an observer sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fired<T> {
    /// The name of the rule, or its pattern if it has none.
    pub rule: &'static str,
    /// The subterm that the rule matched.
    pub before: T,
    /// What the rule put in its place.
    pub after: T,
}

/// The other sets and the observers of a set, for terms of type `T`. `()` stands for none.
pub trait Host<T, E> {
    /// Tries the sets that come first.
    #[inline(always)]
    fn before(&mut self, _: &mut T, _: &mut Progress) -> Tried<E> {
        Ok(None)
    }

    /// Tries the sets that come later.
    #[inline(always)]
    fn after(&mut self, _: &mut T, _: &mut Progress) -> Tried<E> {
        Ok(None)
    }

    /// Whether another pass has tried the set's rules for this type.
    #[inline(always)]
    fn is_served(&self) -> bool {
        false
    }

    /// Whether there are no other sets and no observers, which would have to see each step.
    fn is_alone(&self) -> bool {
        false
    }

    /// A copy of the term, if someone observes.
    #[inline(always)]
    fn snapshot(&self, _: &T) -> Option<T> {
        None
    }

    #[inline(always)]
    fn report(&mut self, _: &Fired<T>) {}
}

impl<T, E> Host<T, E> for () {
    fn is_alone(&self) -> bool {
        true
    }
}

impl<T, E> Host<T, E> for &mut dyn Host<T, E> {
    fn before(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        (**self).before(term, progress)
    }

    fn after(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        (**self).after(term, progress)
    }

    fn is_served(&self) -> bool {
        (**self).is_served()
    }

    fn is_alone(&self) -> bool {
        (**self).is_alone()
    }

    fn snapshot(&self, term: &T) -> Option<T> {
        (**self).snapshot(term)
    }

    fn report(&mut self, step: &Fired<T>) {
        (**self).report(step);
    }
}

/// Counts a step of `rule`, and tells the observers.
#[inline]
pub fn fired<T, E>(
    host: &mut impl Host<T, E>,
    progress: &mut Progress,
    rule: &'static str,
    before: Option<T>,
    after: &T,
) {
    progress.count_step();
    progress.last_rule = rule;
    if let Some(before) = before
        && let Some(after) = host.snapshot(after)
    {
        host.report(&Fired {
            rule,
            before,
            after,
        });
    }
}

/// Runs an inline guard that may fail. It stands deep in a search, so its error waits in `failure`.
#[inline]
pub fn caught<E>(failure: &Cell<Option<E>>, guard: impl FnOnce() -> Result<bool, E>) -> bool {
    let outcome = failure.take().map_or_else(guard, Err);
    outcome.unwrap_or_else(|error| {
        failure.set(Some(error));
        false
    })
}
