//! A term that no rule has seen, and that a template makes an operand of an associative symbol.
//!
//! In `Add({ code }, B)`, the code may give `Add(A, C)`. That is an inner application of the result, and so no subterm. The
//! pass is made on `A` and `C`, and the rules next see the flat `Add(A, C, B)`.

use std::marker::PhantomData;

use super::revise::{Content, Outcome, Revise};
use super::run::Run;
use super::walk::{Pass, Reduce, Walk};
use crate::rewrite::memo::Task;
use crate::template::Nests;

impl<S, P: Pass> Walk<'_, S, P> {
    /// As [`Self::operand`], unless `held` is an inner application by the `nesting`.
    #[inline]
    pub fn joining<T, H: Revise<T>>(
        &mut self,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
        nesting: &impl Nests<T>,
    ) -> H
    where
        S: Reduce<T, P::State>,
    {
        if nesting.nests(held.term()) {
            self.switch::<Inner<P>>().apply(held, adopt)
        } else {
            self.operand(held, adopt)
        }
    }
}

/// Makes the pass `P` on the operands of an application, inside any wrappers.
struct Inner<P>(PhantomData<P>);

impl<P: Pass> Pass for Inner<P> {
    type State = P::State;

    const IS_PLAIN: bool = true;

    fn term<T, S: Reduce<T, P::State>>(
        walk: &mut Walk<'_, S, Self>,
        term: T,
    ) -> Outcome<T, S::Held> {
        if S::__is_wrapper(&term) {
            Outcome::Value(walk.operands(term))
        } else {
            Outcome::Value(walk.switch::<P>().operands(term))
        }
    }

    fn task(_: &Run<P::State>, _: Content) -> Option<Task> {
        None
    }
}
