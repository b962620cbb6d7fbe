//! What the strategies are made of, and the passes that work under any of them.

use std::marker::PhantomData;

use super::mode::{Deep, Mode, Once};
use super::revise::{Content, Outcome, Revise};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Rules, Walk};
use crate::rewrite::memo::{Job, Memo, Task};
use crate::template::Holds;

/// An order in which to make steps.
pub trait Strategy: State {
    /// Rewrites `term` to its normal form, or by one step if the run is `TRACED`. That is a constant,
    /// so that only the passes in use are compiled. `M` is the mode for rules that normalize.
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        term: T,
    ) -> T;

    /// As [`Self::walk`], for a run that has not begun.
    #[inline]
    fn rewrite<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        term: T,
    ) -> T {
        run.cursor.is_tracing = TRACED;
        Self::walk::<TRACED, M, T, S>(rules, run, term)
    }
}

/// Makes a `walk` through the whole term, and more of them if the rules [may have missed a redex](Rules::__repeats).
pub(super) fn until_unchanged<T, Y: State, S: Rules<T>>(
    rules: &mut S,
    run: &mut Run<Y>,
    mut term: T,
    walk: impl Fn(&mut S, &mut Run<Y>, T) -> T,
) -> T {
    loop {
        let version: u64 = run.version();
        term = walk(rules, run, term);
        if !S::__repeats() || run.version() == version || run.is_stopped() {
            return term;
        }
        run.state = Y::default();
        run.memo = Memo::default();
    }
}

/// Normalizes a term in the middle of a step.
fn normalize_aside<T, Y: Strategy, S: Reduce<T, Y>>(rules: &mut S, run: &mut Run<Y>, term: T) -> T {
    let cursor = std::mem::take(&mut run.cursor);
    let state = std::mem::take(&mut run.state);
    let term = Y::walk::<false, Deep, T, S>(rules, run, term);
    run.cursor = cursor;
    run.state = state;
    term
}

/// Finishes the template of a `where` clause, which was built in mode `M::Inner`.
#[inline(always)]
pub fn settle<M: Mode, T, Y: Strategy, S: Reduce<T, Y>>(
    rules: &mut S,
    run: &mut Run<Y>,
    built: S::Held,
) -> S::Held {
    if M::DEEP {
        built
    } else {
        S::Held::hold(normalize_aside(rules, run, built.into_term()))
    }
}

/// Gives the walk that finishes such a template, if it only holds terms.
pub fn settling<'w, S, Y: Strategy>(
    rules: &'w mut S,
    run: &'w mut Run<Y>,
) -> Walk<'w, S, impl Pass<State = Y>> {
    Walk::<S, Settle<Y>>::new(rules, run)
}

struct Settle<Y>(PhantomData<Y>);

impl<Y: Strategy> Pass for Settle<Y> {
    type State = Y;

    const IS_PLAIN: bool = true;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(normalize_aside(walk.rules, walk.run, term))
    }

    /// The pointers of a template may borrow from its rule's locals.
    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        None
    }
}

/// Flattens a node that a template built field by field, in case it applies an associative symbol.
pub fn flatten_root<T, Y: State, S: Reduce<T, Y>>(rules: &mut S, run: &mut Run<Y>, term: T) -> T {
    Walk::<S, Flatten<Y>>::new(rules, run).flatten(term)
}

/// Tries the rules once at the root. Gives the term, and the number of the rule that fired.
pub(super) fn try_root<T, Y: State, S: Reduce<T, Y>>(
    rules: &mut S,
    run: &mut Run<Y>,
    term: T,
) -> (S::Held, Option<usize>) {
    let held = rules.__reduce::<Once>(run, term);
    (held, run.cursor.fired.take())
}

/// As [`try_root`], and takes the operands as they are under any strategy.
pub(super) fn try_root_as_is<T, Y: State, S: Reduce<T, Y>>(
    rules: &mut S,
    run: &mut Run<Y>,
    term: T,
) -> (S::Held, Option<usize>) {
    run.state.accept_operands();
    try_root(rules, run, term)
}

/// A term after some work on it, and whether there is more to do.
pub(super) enum Round<T, H> {
    Again(Outcome<T, H>),
    Done(Outcome<T, H>),
}

/// Works on `term` until a round is the last. A rule may give a subterm that it matched, which then
/// keeps its pointer for as long as it does not change.
pub(super) fn in_rounds<'w, T, S: Reduce<T, P::State>, P: Pass>(
    walk: &mut Walk<'w, S, P>,
    term: T,
    round: impl Fn(&mut Walk<'w, S, P>, T) -> Round<T, S::Held>,
) -> Outcome<T, S::Held> {
    let mut latest = round(walk, term);
    loop {
        latest = match latest {
            Round::Done(outcome) => return outcome,
            Round::Again(outcome) if walk.run.is_unwinding() => return outcome,
            Round::Again(Outcome::Value(term)) => round(walk, term),
            Round::Again(Outcome::Held(held)) if held.is_shared() => {
                return Outcome::Held(walk.apply(held, Outcome::Held));
            }
            Round::Again(Outcome::Held(held)) => {
                let mut is_done = false;
                let held = held.revise::<S::Key, _>(walk, Content::Term, |walk, term| {
                    let next = round(walk, term);
                    is_done = matches!(next, Round::Done(_));
                    let (Round::Again(outcome) | Round::Done(outcome)) = next;
                    outcome
                });
                if is_done {
                    Round::Done(Outcome::Held(held))
                } else {
                    Round::Again(Outcome::Held(held))
                }
            }
        };
    }
}

/// Makes at most one step at each subterm, from the leaves up.
pub(super) struct BottomUp<Y>(PhantomData<Y>);

impl<Y: State> Pass for BottomUp<Y> {
    type State = Y;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let term = walk.operands(term);
        if S::__reach(&term) == 0 || walk.run.is_unwinding() {
            return Outcome::Value(term);
        }
        Outcome::Held(try_root_as_is(walk.rules, walk.run, term).0)
    }

    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        Some(Job::BottomUp.into())
    }
}

/// Makes at most one step, at the root or inside its transparent wrappers.
pub(super) struct Root<Y>(PhantomData<Y>);

impl<Y: State> Pass for Root<Y> {
    type State = Y;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let is_wrapper = S::__is_wrapper(&term);
        let (held, fired) = try_root_as_is(walk.rules, walk.run, term);
        if fired.is_some() || !is_wrapper {
            return Outcome::Held(held);
        }
        Outcome::Value(walk.operands(held.into_term()))
    }

    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        None
    }
}

/// Makes no step, and so only flattens.
pub(super) struct Flatten<Y>(PhantomData<Y>);

impl<Y: State> Pass for Flatten<Y> {
    type State = Y;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(walk.operands(term))
    }

    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        Some(Job::Flatten.into())
    }
}
