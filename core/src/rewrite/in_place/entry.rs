//! Where emitted code begins a walk in place.

use std::cell::Cell;

use super::host::{Alone, Host};
use super::order::Order;
use super::outline::{Outline, Strategy};
use super::pass::{Applied, Pass};
use super::progress::{Progress, Schedule};
use super::store::Store;
use super::walker::{ANY_DEPTH, Flow, InPlace, Walker};

/// Makes `pass` on `term`, with a set that is alone.
#[inline]
pub fn apply_alone<T, S: InPlace<T, Alone<Types, Slots>, E>, Types, Slots, E>(
    rules: &mut S,
    store: Store<Types, Slots>,
    term: &mut T,
    pass: Pass,
) -> Result<Applied, E> {
    let outline: &Outline = S::__outline();
    let order: Order = Order::of(pass, S::__STRATEGY);
    let mut progress: Progress = Progress::new(
        pass,
        order == Order::Innermost,
        outline.clauses,
        outline.appetite,
    );
    let mut host: Alone<Types, Slots> = Alone(store);
    progress.until_unchanged(outline.repeats && order.normalizes(), |progress| {
        Walker::new(rules, progress, &mut host, order).run(|walker| walker.visit(term, ANY_DEPTH))
    })?;
    Ok(progress.applied())
}

/// Normalizes the value of a `where` template, in which `visit` finds the terms. The clause `repeats` its walk as its
/// set does.
pub fn normalize_clause<S, H: Host<S, E>, E>(
    rules: &mut S,
    progress: &mut Progress,
    host: &mut H,
    (strategy, repeats): (Strategy, bool),
    mut visit: impl FnMut(&mut Walker<'_, S, H, E>) -> Flow,
) -> Result<(), E> {
    let changes: u64 = progress.changes;
    let schedule: Option<Box<Schedule>> = progress.schedule.take();
    // What became of the subject's parts may be the work of other sets.
    let memo = host.store().memo.take();
    let round: u32 = host.store().round;
    let order: Order = Order::of(Pass::Normalize, strategy);
    let was_innermost: bool =
        std::mem::replace(&mut progress.is_innermost, order == Order::Innermost);
    let was_clause: bool = std::mem::replace(&mut progress.is_clause, true);
    let mut result: Result<(), E>;
    loop {
        let before: u64 = progress.changes;
        result = Walker::new(rules, progress, host, order).run(&mut visit);
        progress.schedule = None;
        let has_ended: bool = result.is_err() || progress.budget.is_exhausted();
        if !repeats || has_ended || progress.changes == before {
            break;
        }
        host.store().memo = None;
    }
    host.store().memo = memo;
    host.store().round = round;
    progress.schedule = schedule;
    progress.is_innermost = was_innermost;
    progress.is_clause = was_clause;
    progress.changes = changes;
    result
}

/// Runs an inline guard that may fail. It stands deep in a search, so its error waits in `failure`.
#[inline]
pub fn caught<E>(failure: &Cell<Option<E>>, guard: impl FnOnce() -> Result<bool, E>) -> bool {
    let outcome: Result<bool, E> = failure.take().map_or_else(guard, Err);
    outcome.unwrap_or_else(|error| {
        failure.set(Some(error));
        false
    })
}
