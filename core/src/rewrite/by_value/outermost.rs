//! The outermost strategy. [`Watchers`] says where the walk goes on after a step.

use std::marker::PhantomData;
use std::ops::Range;

use super::mode::Mode;
use super::passes::{Round, Strategy, in_rounds, try_root, until_unchanged};
use super::revise::{Content, Outcome};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Walk};
use crate::rewrite::memo::{Job, Task};
use crate::rewrite::watchers::{Above, SeenStep, Watchers};
use crate::template::Holds;

/// The leftmost outermost redex first.
pub struct Outermost<Types> {
    watchers: Watchers,
    types: PhantomData<Types>,
}

impl<Types> Default for Outermost<Types> {
    fn default() -> Self {
        Self {
            watchers: Watchers::default(),
            types: PhantomData,
        }
    }
}

impl<Types> Outermost<Types> {
    /// Makes a step at the root, or else rewrites the operands until the root may have become a redex.
    fn round<T, S: Reduce<T, Self>>(
        walk: &mut Walk<'_, S, Self>,
        mut term: T,
    ) -> Round<T, S::Held> {
        let reach: usize = S::__reach(&term);
        if reach > 0 {
            let (held, fired) = try_root(walk.rules, walk.run, term);
            if fired.is_some() {
                walk.run.state.watchers.note_step();
                return Round::Again(Outcome::Held(held));
            }
            term = held.into_term();
        }
        let above: Above = walk.run.state.watchers.go_down(reach);
        let term: Outcome<T, S::Held> = Outcome::Value(walk.operands(term));
        if walk.run.state.watchers.come_up(above) {
            Round::Again(term)
        } else {
            Round::Done(term)
        }
    }
}

impl<Types> State for Outermost<Types> {
    type Types = Types;
    type Note = Option<SeenStep>;

    #[inline]
    fn is_leaving(&self) -> bool {
        self.watchers.is_leaving()
    }
}

impl<Types> Strategy for Outermost<Types> {
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        term: T,
    ) -> T {
        until_unchanged(rules, run, term, |rules, run, term| {
            Walk::<S, Self>::new(rules, run).apply(term, Outcome::bare)
        })
    }
}

impl<Types> Pass for Outermost<Types> {
    type State = Self;

    fn term<T, S: Reduce<T, Self>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        in_rounds(walk, term, Self::round)
    }

    fn task(run: &Run<Self>, _: Content) -> Option<Task> {
        let mut task: Task = Task::from(Job::Outermost);
        task.context.push(run.state.watchers.levels_seen());
        Some(task)
    }

    fn note(run: &Run<Self>) -> Option<Option<SeenStep>> {
        if run.is_stopped() {
            None
        } else if run.state.is_leaving() {
            run.state.watchers.seen_step(&run.budget).map(Some)
        } else {
            Some(None)
        }
    }

    fn recall(run: &mut Run<Self>, note: Option<SeenStep>, _: Range<usize>) -> bool {
        note.is_none_or(|step| run.state.watchers.replay(step, &mut run.budget))
    }
}
