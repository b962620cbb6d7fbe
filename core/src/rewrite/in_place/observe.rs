//! A rule set with someone who watches its steps.

use std::fmt;
use std::ops::Range;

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

/// The rule set that [`Apply::observe`](crate::Apply::observe) gives.
#[must_use = "nothing is observed until a pass is made"]
pub struct Observed<S, F> {
    pub(super) rules: S,
    pub(super) callback: F,
}

impl<S, F> Observed<S, F> {
    /// Gives the rule set back.
    pub fn into_inner(self) -> S {
        self.rules
    }
}

impl<S: fmt::Debug, F> fmt::Debug for Observed<S, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observed")
            .field("rules", &self.rules)
            .finish_non_exhaustive()
    }
}

/// An observer during a pass.
pub(super) struct Observer<'s, T> {
    /// The numbers of the sets that it watches.
    pub(super) sets: Range<usize>,
    pub(super) clone: fn(&T) -> T,
    pub(super) callback: &'s mut dyn FnMut(&Fired<T>),
}

/// All the observers of a team, the innermost first. It is a trait so that hosts need not name their lifetime.
pub(super) trait Audience<T> {
    /// The function that clones a term, if someone watches the set with this `number`.
    fn watches(&self, number: usize) -> Option<fn(&T) -> T>;

    fn report(&mut self, number: usize, step: &Fired<T>);
}

impl<T> Audience<T> for Vec<Observer<'_, T>> {
    fn watches(&self, number: usize) -> Option<fn(&T) -> T> {
        let observer: &Observer<'_, T> = self.iter().find(|own| own.sets.contains(&number))?;
        Some(observer.clone)
    }

    fn report(&mut self, number: usize, step: &Fired<T>) {
        for observer in self {
            if observer.sets.contains(&number) {
                (observer.callback)(step);
            }
        }
    }
}
