//! When a set may go on with its sieve, and what the other sets of its team must be asked first.

use std::ops::Range;

use super::host::{Errand, Host};
use super::kind::Kind;
use super::order::Order;
use super::outline::Sort;
use super::progress::Progress;
use super::walker::{Flow, InPlace, Walker};
use crate::laws::SymbolId;
use crate::rewrite::sieve::Lookout;

/// The lookouts of the earlier sets that have rules for `term`, which applies `symbol`. None if one of those sets has a
/// rule that no lookout can follow, so that it must be tried after each step.
#[cold]
pub fn lookouts<T, S: InPlace<T, H, E>, H: Host<S, E>, E>(
    rules: &mut S,
    progress: &mut Progress,
    host: &mut H,
    term: &mut T,
    symbol: SymbolId,
) -> Option<Vec<Lookout<T>>> {
    let mut walker: Walker<'_, S, H, E> = Walker::new(rules, progress, host, Order::Innermost);
    let mut lookouts: Vec<Lookout<T>> = Vec::new();
    for earlier in walker.sets::<T>().start..walker.own_number() {
        if walker.has_rules(earlier, term).ok()? {
            let mut slot: Option<Lookout<T>> = None;
            let sort: Sort = S::__outline().sort;
            let place = S::Kind::lookout_place(sort, &mut slot)?;
            walker
                .send_to(earlier, place, Errand::Lookout(symbol))
                .ok()?;
            lookouts.push(slot?);
        }
    }
    Some(lookouts)
}

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    /// Lets the set that made the last step at `term` go on with a sieve. An observer would have to see the whole
    /// application after each step.
    #[cold]
    pub(super) fn sift<T>(&mut self, term: &mut T, (set, rule): (usize, &'static str)) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        if H::IS_ALONE {
            return self.own_sift(term, rule);
        }
        let sets: Range<usize> = self.sets::<T>();
        let set: usize = if sets.len() == 1 { sets.start } else { set };
        if S::Kind::as_root(term).is_some() && self.host.observed(set).is_some() {
            return Ok(());
        }
        if set == self.own_number() {
            self.own_sift(term, rule)
        } else {
            self.send(set, term, Errand::Sift(rule)).map(drop)
        }
    }

    #[cold]
    pub(super) fn own_sift<T>(&mut self, term: &mut T, rule: &str) -> Flow
    where
        S: InPlace<T, H, E>,
    {
        let outcome: Result<(), E> = self.rules.__sift(self.progress, self.host, term, rule);
        self.checked(outcome.map(|()| None)).map(drop)
    }
}
