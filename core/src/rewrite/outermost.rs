//! The outermost strategy.
//!
//! A step may turn an ancestor into a redex, but only one whose rules look that deep. Such an ancestor
//! is a *watcher*. After a step the walk goes back to the highest watcher that can see it, and otherwise
//! goes on where it is.
//!
//! A watcher sees every state of a shared subterm, as it would on a tree. With `A => B`, `B => C` and
//! `G(B) => D`, the term `P(x, G(x))` where `x` is `A` becomes `P(C, D)`. So what is remembered of `x` is
//! its state at the first step that a watcher sees, for each depth to which they see into it.

use std::marker::PhantomData;
use std::ops::Range;

use super::memo::{Job, Task};
use super::mode::Mode;
use super::passes::{Round, Strategy, in_rounds, try_root};
use super::revise::{Content, Outcome};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Walk};
use crate::template::Holds;

/// The leftmost outermost redex first.
pub struct Outermost<Types> {
    /// The depth of the current subterm.
    depth: usize,
    /// Both their depths and their horizons ascend.
    watchers: Vec<Watcher>,
    rewind: Option<Rewind>,
    types: PhantomData<Types>,
}

impl<Types> Default for Outermost<Types> {
    fn default() -> Self {
        Self {
            depth: 0,
            watchers: Vec::new(),
            rewind: None,
            types: PhantomData,
        }
    }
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

/// The horizon of rules that compare whole subterms, search them or hand them to Rust code.
const BOUNDLESS: usize = usize::MAX;

impl<Types> Outermost<Types> {
    fn horizon(&self) -> Option<usize> {
        self.watchers.last().map(|watcher| watcher.horizon)
    }

    fn rewind_from(&mut self, depth: usize) {
        let blind = self
            .watchers
            .partition_point(|watcher| watcher.horizon < depth);
        self.rewind = self.watchers.get(blind).map(|watcher| Rewind {
            from: depth,
            to: watcher.depth,
        });
    }

    /// Makes a step at the root, or else rewrites the operands until the root may have become a redex.
    fn round<T, S: Reduce<T, Self>>(
        walk: &mut Walk<'_, S, Self>,
        mut term: T,
    ) -> Round<T, S::Held> {
        let depth = walk.run.state.depth;
        let reach = S::__reach(&term);
        if reach > 0 {
            let (held, has_fired) = try_root(walk.rules, walk.run, term);
            if has_fired {
                walk.run.state.rewind_from(depth);
                return Round::Again(Outcome::Held(held));
            }
            term = held.into_term();
        }

        let state = &mut walk.run.state;
        let outer_watchers = state.watchers.len();
        let horizon = depth.saturating_add(reach);
        if reach > 0 && state.horizon() < Some(horizon) {
            state.watchers.push(Watcher { depth, horizon });
        }
        state.depth = depth + 1;
        let term = Outcome::Value(walk.operands(term));
        let state = &mut walk.run.state;
        state.depth = depth;
        state.watchers.truncate(outer_watchers);
        match state.rewind.take_if(|rewind| rewind.to == depth) {
            Some(_) => Round::Again(term),
            None => Round::Done(term),
        }
    }
}

impl<Types> State for Outermost<Types> {
    type Types = Types;
    type Note = Option<SeenStep>;

    #[inline]
    fn is_leaving(&self) -> bool {
        self.rewind.is_some()
    }
}

impl<Types> Strategy for Outermost<Types> {
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        mut term: T,
    ) -> T {
        // A walk flattens a term after it has tried the rules there, and no watcher sees that.
        loop {
            let version: u64 = run.version();
            term = Walk::<S, Self>::new(rules, run).apply(term, Outcome::bare);
            if !S::__SEES_NESTING || run.version() == version || run.is_stopped() {
                return term;
            }
        }
    }
}

impl<Types> Pass for Outermost<Types> {
    type State = Self;

    fn term<T, S: Reduce<T, Self>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        in_rounds(walk, term, Self::round)
    }

    fn task(run: &Run<Self>, _: Content) -> Option<Task> {
        let levels_seen = match run.state.horizon() {
            Some(BOUNDLESS) => BOUNDLESS,
            Some(horizon) => (horizon + 1).saturating_sub(run.state.depth),
            None => 0,
        };
        let mut task = Task::from(Job::Outermost);
        task.context.push(levels_seen);
        Some(task)
    }

    fn note(run: &Run<Self>) -> Option<Option<SeenStep>> {
        match run.state.rewind {
            _ if run.is_stopped() => None,
            None => Some(None),
            // Such a watcher sees every step, so a second parent would replay them all.
            Some(_) if run.state.horizon() == Some(BOUNDLESS) => None,
            Some(rewind) => Some(Some(SeenStep {
                levels: rewind.from - run.state.depth,
                rule: run.last_rule,
            })),
        }
    }

    /// A replayed step counts, since remembered states may lead to each other in a circle.
    fn recall(run: &mut Run<Self>, note: Option<SeenStep>, _: Range<usize>) -> bool {
        let Some(step) = note else { return true };
        let has_counted = run.count_step(step.rule);
        if has_counted {
            run.state.rewind_from(run.state.depth + step.levels);
        }
        has_counted
    }
}
