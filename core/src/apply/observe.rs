//! A rule set with someone who watches its steps.

use std::fmt;

use super::host::{Fired, Host, Tried};
use super::progress::Progress;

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

/// A host with one more observer.
pub(super) struct Watching<'h, T, E, F> {
    pub callback: &'h mut F,
    pub outer: &'h mut dyn Host<T, E>,
}

impl<T: Clone, E, F: FnMut(&Fired<T>)> Host<T, E> for Watching<'_, T, E, F> {
    fn before(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        self.outer.before(term, progress)
    }

    fn after(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        self.outer.after(term, progress)
    }

    fn is_served(&self) -> bool {
        self.outer.is_served()
    }

    fn snapshot(&self, term: &T) -> Option<T> {
        Some(term.clone())
    }

    fn report(&mut self, step: &Fired<T>) {
        (self.callback)(step);
        self.outer.report(step);
    }
}
