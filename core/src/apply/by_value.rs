//! One step in place, by the functions of an `impl Rewrite`, which take their term by value.

use super::host::{Host, fired};
use super::progress::Progress;
use crate::rewrite::{Rewrite, step_at_root};

/// Gives whether a rule fired. `stand_in` gives a placeholder, or else a clone, to hold the term's place.
#[inline]
pub fn step_by_value<T, S: Rewrite<T>, E>(
    rules: &mut S,
    progress: &mut Progress,
    host: &mut impl Host<T, E>,
    term: &mut T,
    stand_in: impl FnOnce(&T) -> T,
) -> bool {
    if S::__reach(term) == 0 {
        return false;
    }
    let before = host.snapshot(term);
    let stand_in = stand_in(term);
    let subject = std::mem::replace(term, stand_in);
    let step = step_at_root(rules, subject, progress.left, &mut progress.gauge);
    *term = step.term;
    progress.hit_limit |= step.is_exhausted;
    progress.left = step.steps_left + u64::from(step.rule.is_some());
    if let Some(rule) = step.rule {
        fired(host, progress, rule, before, term);
    }
    step.rule.is_some()
}
