//! `outermost` in place. [`Watchers`](crate::rewrite::watchers::Watchers) says where the walk goes on after a step.

use super::host::Host;
use super::lineup::Guides;
use super::walker::{ANY_DEPTH, Flow, InPlace, Stop, Walker};
use crate::rewrite::watchers::Above;

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    /// Makes steps at `term`, and then in its operands until it may have become a redex again.
    pub(super) fn pass_outermost<T>(&mut self, term: &mut T) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        loop {
            while self.step(term)?.is_some() {
                self.covered = Guides::NONE;
                self.progress.watchers().note_step();
                if self.progress.is_leaving() {
                    return Err(Stop);
                }
            }
            let reach: usize = self.reach(term)?;
            let above: Above = self.progress.watchers().go_down(reach);
            let flow: Flow = self.operands(term, ANY_DEPTH);
            if !self.progress.watchers().come_up(above) {
                return flow;
            }
        }
    }
}
