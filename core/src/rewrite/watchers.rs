//! Under `outermost`, where a walk goes on after a step.
//!
//! A step may turn an ancestor into a redex, but only one whose rules look that deep. Such an ancestor
//! is a *watcher*. After a step the walk goes back to the highest watcher that can see it, and otherwise
//! goes on where it is.
//!
//! A watcher sees every state of a shared subterm, as it would on a tree. With `A => B`, `B => C` and
//! `G(B) => D`, the term `P(x, G(x))` where `x` is `A` becomes `P(C, D)`. So what is remembered of `x` is
//! its state at the first step that a watcher sees, for each depth to which they see into it.

use super::budget::Budget;

/// The reach of rules that compare whole subterms, search them or hand them to Rust code.
pub(super) const BOUNDLESS: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Watchers {
    /// The depth of the current subterm.
    depth: usize,
    /// Both their depths and their horizons ascend.
    ancestors: Vec<Watcher>,
    rewind: Option<Rewind>,
}

struct Watcher {
    depth: usize,
    /// The greatest depth that its rules see.
    horizon: usize,
}

/// The way back to a watcher.
#[derive(Clone, Copy)]
struct Rewind {
    from: usize,
    to: usize,
}

/// A step that a watcher saw, this many `levels` inside a shared subterm.
#[derive(Clone, Copy)]
pub struct SeenStep {
    levels: usize,
    rule: &'static str,
}

/// How many watchers there were above a term, before the walk went down to its operands.
pub(super) struct Above(usize);

impl Watchers {
    /// Whether the walk is on its way back to a watcher.
    #[inline]
    pub(super) fn is_leaving(&self) -> bool {
        self.rewind.is_some()
    }

    /// Notes a step at the current subterm.
    pub(super) fn note_step(&mut self) {
        self.rewind_from(self.depth);
    }

    fn rewind_from(&mut self, depth: usize) {
        let blind: usize = (self.ancestors).partition_point(|watcher| watcher.horizon < depth);
        self.rewind = self.ancestors.get(blind).map(|watcher| Rewind {
            from: depth,
            to: watcher.depth,
        });
    }

    fn horizon(&self) -> Option<usize> {
        self.ancestors.last().map(|watcher| watcher.horizon)
    }

    /// Goes down to the operands of a term whose rules look `reach` levels deep.
    #[inline]
    pub(super) fn go_down(&mut self, reach: usize) -> Above {
        let above: Above = Above(self.ancestors.len());
        let depth: usize = self.depth;
        let horizon: usize = depth.saturating_add(reach);
        if reach > 0 && self.horizon() < Some(horizon) {
            self.ancestors.push(Watcher { depth, horizon });
        }
        self.depth += 1;
        above
    }

    /// Comes back to that term. Gives whether it is the watcher that the walk was going back to.
    #[inline]
    pub(super) fn come_up(&mut self, above: Above) -> bool {
        self.depth -= 1;
        self.ancestors.truncate(above.0);
        let depth: usize = self.depth;
        self.rewind.take_if(|rewind| rewind.to == depth).is_some()
    }

    /// How many levels of the current subterm some watcher sees.
    pub(super) fn levels_seen(&self) -> usize {
        match self.horizon() {
            Some(BOUNDLESS) => BOUNDLESS,
            Some(horizon) => (horizon + 1).saturating_sub(self.depth),
            None => 0,
        }
    }

    /// The step for which the walk is leaving the current subterm, if that is worth remembering. A boundless
    /// watcher sees every step, so a second parent would replay them all.
    pub(super) fn seen_step(&self, budget: &Budget) -> Option<SeenStep> {
        let rewind: Rewind = self.rewind?;
        if self.horizon() == Some(BOUNDLESS) {
            return None;
        }
        Some(SeenStep {
            levels: rewind.from - self.depth,
            rule: budget.last_rule,
        })
    }

    /// Goes back as after a remembered `step`, and gives whether the budget allows that. The step counts, since
    /// remembered states may lead to each other in a circle.
    pub(super) fn replay(&mut self, step: SeenStep, budget: &mut Budget) -> bool {
        let has_counted: bool = budget.count_step(step.rule);
        if has_counted {
            self.rewind_from(self.depth + step.levels);
        }
        has_counted
    }
}
