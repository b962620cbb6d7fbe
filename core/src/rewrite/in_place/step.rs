//! What the arms of a step in place share. A large set has thousands of them.

use super::host::Host;
use super::kind::Kind;
use super::progress::Progress;

/// The result of a rule, which is about to take the place of its subject.
pub struct Made<T> {
    pub rule: &'static str,
    /// How many levels of the result are new.
    pub levels: usize,
    /// Whether the subject has been exchanged for a placeholder.
    pub has_left_placeholder: bool,
    pub result: T,
}

/// Whether a step is left for a rule that has matched `term`. If someone observes it, `before` gets a copy of the term.
#[inline]
pub fn begin_step<K: Kind<T, H::Root>, T, S, H: Host<S, E>, E>(
    progress: &mut Progress,
    host: &H,
    term: &T,
    before: &mut Option<H::Root>,
) -> bool {
    if !progress.budget.may_fire() {
        return false;
    }
    *before = host.snapshot::<K, T>(term);
    true
}
