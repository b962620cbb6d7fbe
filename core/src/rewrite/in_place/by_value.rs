//! One step in place, by the functions of an `impl Rewrite`, which take their term by value.

use super::host::Host;
use super::kind::Kind;
use super::progress::Progress;
use crate::rewrite::by_value::{Rewrite, step_at_root};

/// Gives the number of the rule that fired, if one did. The `placeholder` holds the term's place meanwhile.
#[inline]
pub fn step_by_value<K: Kind<T, H::Root>, T, S: Rewrite<T>, H: Host<S, E>, E>(
    rules: &mut S,
    progress: &mut Progress,
    host: &mut H,
    term: &mut T,
    placeholder: impl FnOnce(&T) -> T,
) -> Option<usize> {
    if S::__reach(term) == 0 {
        return None;
    }
    let before: Option<H::Root> = host.snapshot::<K, T>(term);
    let placeholder: T = placeholder(term);
    let subject: T = std::mem::replace(term, placeholder);
    let (result, fired) = step_at_root(rules, subject, &mut progress.budget);
    *term = result;
    if fired.is_some() {
        progress.changes += 1;
        host.fired::<K, T>(progress.budget.last_rule, before, term);
    }
    fired
}
