//! Normalizing a tree where it stands.
//!
//! A [`Walk`](super::Walk) moves each node out of its `Box` and back, which costs more than trying the rules on a node that
//! is normal already. If no subterm is shared and no symbol flattens, nothing else needs to move. So this walk goes by `&mut`,
//! and hands the same functions their nodes, with a placeholder left behind.

use super::mode::Mode;
use super::run::{Run, State};
use super::walk::Rules;
use crate::stack::Descend;

/// The rules of a block whose terms are all plain trees.
pub trait Standing<T, Y: State>: Rules<T> {
    /// Has [`normalize_standing`] visit each operand of `term`.
    fn __operands<M: Mode>(&mut self, run: &mut Run<Y>, term: &mut T);

    /// Normalizes a term whose operands are normal.
    fn __reduce<M: Mode>(&mut self, run: &mut Run<Y>, term: &mut T);
}

/// Normalizes `term` innermost. A leaf without rules costs no call, and no check of the stack.
#[inline(always)]
pub fn normalize_standing<M: Mode, T, Y: State, S: Standing<T, Y>>(
    rules: &mut S,
    run: &mut Run<Y>,
    term: &mut T,
) {
    if !S::__is_inert(term) {
        visit::<M, T, Y, S>(rules, run, term);
    }
}

fn visit<M: Mode, T, Y: State, S: Standing<T, Y>>(rules: &mut S, run: &mut Run<Y>, term: &mut T) {
    if run.budget.must_pause() {
        return pause::<M, T, Y, S>(rules, run, term);
    }
    rules.__operands::<M>(run, term);
    if !M::LIMITED || !run.budget.is_exhausted() {
        rules.__reduce::<M>(run, term);
    }
}

#[cold]
#[inline(never)]
fn pause<M: Mode, T, Y: State, S: Standing<T, Y>>(rules: &mut S, run: &mut Run<Y>, term: &mut T) {
    if !run.budget.is_exhausted() {
        run.on_new_segment(|run| visit::<M, T, Y, S>(rules, run, term));
    }
}
