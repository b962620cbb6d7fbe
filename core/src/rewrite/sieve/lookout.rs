//! A sieve in a team, where earlier sets have rules for the symbol too.
//!
//! Those sets must win wherever they match. So each gives the sieve a *lookout*: the items of its rules, and the keys under
//! which an operand may fit them. They go before the sieve's own rules, and it ends as soon as one of them may match.

use super::agenda::Keys;
use super::operands::{Thresholds, Verdict, sift};

/// All the rules that one set has for the long applications of a symbol, whose operands are each a `T`.
pub struct Lookout<T> {
    /// The number of items of each rule.
    pub items: &'static [usize],
    /// Notes the items that an operand may fit.
    pub keys: fn(&T, &mut Keys<'_>),
}

/// As [`sift`], after the `lookouts` of earlier sets. `term` gives the term that an operand holds.
///
/// # Errors
///
/// The first error of `step`.
pub fn sift_behind<T, I, E>(
    thresholds: Thresholds,
    operands: &mut Vec<I>,
    lookouts: &[Lookout<T>],
    term: impl Fn(&I) -> &T,
    items: &[usize],
    keys: impl Fn(&I, &mut Keys<'_>),
    mut step: impl FnMut(usize, &mut Vec<I>) -> Result<Verdict, E>,
) -> Result<(), E> {
    let earlier = lookouts.iter().flat_map(|lookout| lookout.items);
    let all_items: Vec<usize> = earlier.chain(items).copied().collect();
    let first_own: usize = all_items.len() - items.len();
    let all_keys = |operand: &I, filing: &mut Keys<'_>| {
        for lookout in lookouts {
            (lookout.keys)(term(operand), filing);
            filing.pass_rules(lookout.items.len());
        }
        keys(operand, filing);
    };
    sift(
        thresholds,
        operands,
        &all_items,
        all_keys,
        |rule, picked| match rule.checked_sub(first_own) {
            Some(own) => step(own, picked),
            None => Ok(Verdict::Halt),
        },
    )
}
