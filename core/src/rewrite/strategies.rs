//! The eager passes: innermost, outermost, bottom-up, and one that only flattens.

use super::holds::{Holds, Outcome};
use super::lazy::{self, Known};
use super::run::{Deep, Once, Run, Strategy};
use super::walk::{Pass, Round, Walk};
use crate::Rewrite;

/// Rewrites `term` by the strategy of its block. A `TRACED` run stops after one step.
///
/// The choice is made by constants, so that only the passes and modes in use are compiled.
pub(super) fn rewrite<const TRACED: bool, T, S: Rewrite<T>>(rules: &mut S, run: &mut Run, term: T) -> T {
    let adopt = Outcome::bare;
    run.frame.is_tracing = TRACED;
    if const { matches!(S::__STRATEGY, Strategy::Lazy) } {
        lazy::normalize(&mut Walk::new(rules, run), term, adopt)
    } else if const { matches!(S::__STRATEGY, Strategy::Outermost) } {
        Walk::<S, Outermost>::new(rules, run).apply(term, adopt)
    } else if TRACED {
        Walk::<S, BottomUp>::new(rules, run).apply(term, adopt)
    } else {
        Walk::<S, Innermost>::new(rules, run).apply(term, adopt)
    }
}

/// Normalizes a term in the middle of a step.
pub(super) fn normalize_in<T, S: Rewrite<T>>(rules: &mut S, run: &mut Run, term: T) -> T {
    let frame = std::mem::take(&mut run.frame);
    let term = rewrite::<false, T, S>(rules, run, term);
    run.frame = frame;
    term
}

/// Gives the walk that normalizes what Rust code gave to an innermost template.
#[inline]
pub fn innermost<'w, S>(rules: &'w mut S, run: &'w mut Run) -> Walk<'w, S, impl Pass> {
    Walk::<S, Innermost>::new(rules, run)
}

/// Flattens a node that a template built field by field, in case it applies an associative symbol.
pub fn flatten_root<T, S: Rewrite<T>>(rules: &mut S, run: &mut Run, term: T) -> T {
    Walk::<S, Shallow>::new(rules, run).operands(term)
}

/// Tries the rules once at the root. Gives the term, and whether it is a new one.
pub(super) fn try_root<T, S: Rewrite<T>>(rules: &mut S, run: &mut Run, term: T) -> (S::Held, bool) {
    let held = rules.__reduce::<Once>(run, term);
    (held, std::mem::take(&mut run.frame.has_fired))
}

/// As [`try_root`], and takes the operands as they are under any strategy.
pub(super) fn try_root_as_is<T, S: Rewrite<T>>(rules: &mut S, run: &mut Run, term: T) -> (S::Held, bool) {
    run.frame.known = Known::normal_operands();
    try_root(rules, run, term)
}

struct Innermost;

impl Pass for Innermost {
    const ID: Option<u8> = Some(0);
    const IS_PLAIN: bool = true;

    #[inline(always)]
    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let term = walk.operands(term);
        if S::__reach(&term) == 0 {
            return Outcome::Value(term);
        }
        Outcome::Held(walk.rules.__reduce::<Deep>(walk.run, term))
    }
}

pub(super) struct BottomUp;

impl Pass for BottomUp {
    const ID: Option<u8> = Some(1);

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let term = walk.operands(term);
        if S::__reach(&term) == 0 || walk.run.is_unwinding() {
            return Outcome::Value(term);
        }
        Outcome::Held(try_root_as_is(walk.rules, walk.run, term).0)
    }
}

pub(super) struct Flatten;

impl Pass for Flatten {
    const ID: Option<u8> = Some(2);

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(walk.operands(term))
    }
}

struct Shallow;

impl Pass for Shallow {
    const ID: Option<u8> = None;

    fn term<T, S: Rewrite<T>>(_: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(term)
    }
}

/// After a step it goes back only to the highest ancestor whose rules can see that deep.
struct Outermost;

impl Pass for Outermost {
    const ID: Option<u8> = Some(3);

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        walk.in_rounds(term, Self::round)
    }
}

impl Outermost {
    /// Makes a step at the root, or else rewrites the operands until the root may have become a redex.
    fn round<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, mut term: T) -> Round<T, S::Held> {
        let (depth, reach) = (walk.run.frame.depth, S::__reach(&term));
        if reach > 0 {
            let (held, has_fired) = try_root(walk.rules, walk.run, term);
            if has_fired {
                let watchers = &walk.run.frame.watchers;
                let highest = watchers.get(watchers.partition_point(|watcher| watcher.1 < depth));
                walk.run.frame.rewind = highest.map(|watcher| watcher.0);
                return Round::Again(Outcome::Held(held));
            }
            term = held.into_term();
        }

        let frame = &mut walk.run.frame;
        let (watchers, horizon) = (frame.watchers.len(), depth.saturating_add(reach));
        if reach > 0 && frame.watchers.last().is_none_or(|watcher| watcher.1 < horizon) {
            frame.watchers.push((depth, horizon));
        }
        frame.depth = depth + 1;
        let term = Outcome::Value(walk.operands(term));
        let frame = &mut walk.run.frame;
        frame.depth = depth;
        frame.watchers.truncate(watchers);
        if frame.rewind.take_if(|target| *target == depth).is_some() {
            Round::Again(term)
        } else {
            Round::Done(term)
        }
    }
}
