//! The innermost strategy. Compiled rules normalize what they build, so a walk is needed only for the
//! subject, and for what Rust code gives to a template.

use std::marker::PhantomData;

use super::mode::Mode;
use super::passes::{BottomUp, Strategy};
use super::revise::{Content, Outcome, Revise};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Walk};
use crate::laws::SymbolId;
use crate::rewrite::memo::{Job, Task};

/// Operands first, from left to right. It needs no state.
pub struct Innermost<Types>(PhantomData<Types>);

impl<Types> Default for Innermost<Types> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<Types> State for Innermost<Types> {
    type Types = Types;
    type Note = ();
}

impl<Types> Strategy for Innermost<Types> {
    #[inline]
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        mut term: T,
    ) -> T {
        if TRACED {
            Walk::<S, BottomUp<Self>>::new(rules, run).apply(term, Outcome::bare)
        } else if rules.__normalize_standing::<M>(run, &mut term) {
            term
        } else {
            Walk::<S, Normalize<Self, M>>::new(rules, run).apply(term, Outcome::bare)
        }
    }
}

/// Emitted code names it under every strategy, and runs it under this one.
struct Normalize<Y, M>(PhantomData<(Y, M)>);

impl<Y: State, M: Mode> Pass for Normalize<Y, M> {
    type State = Y;

    const IS_PLAIN: bool = true;

    #[inline(always)]
    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let term = walk.operands(term);
        if S::__reach(&term) == 0 {
            return Outcome::Value(term);
        }
        Outcome::Held(walk.rules.__reduce::<M>(walk.run, term))
    }

    /// The inner applications of what was an associative symbol are subterms now.
    fn retagged<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, before: SymbolId, term: T) -> T {
        if before.is_associative() {
            walk.operands(term)
        } else {
            walk.flatten(term)
        }
    }

    #[inline]
    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        Some(Job::Innermost.into())
    }
}

/// Gives the walk that normalizes the terms in a value of a template.
#[inline]
pub fn innermost<'w, M: Mode, S, Y: State>(
    rules: &'w mut S,
    run: &'w mut Run<Y>,
) -> Walk<'w, S, impl Pass<State = Y>> {
    Walk::<S, FindTerms<Y, M::Full>>::new(rules, run)
}

/// Goes through a value of a template as far as its terms.
struct FindTerms<Y, M>(PhantomData<(Y, M)>);

impl<Y: State, M: Mode> Pass for FindTerms<Y, M> {
    type State = Y;

    const IS_PLAIN: bool = true;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        <Normalize<Y, M> as Pass>::term(&mut walk.switch(), term)
    }

    #[inline]
    fn operand<T, S: Reduce<T, Y>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        _number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        walk.switch::<Normalize<Y, M>>().apply(held, adopt)
    }

    fn retagged<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, before: SymbolId, term: T) -> T {
        Normalize::<Y, M>::retagged(&mut walk.switch(), before, term)
    }

    /// The pointers around the terms may borrow from the rule's locals.
    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        None
    }
}

/// Gives the walk that finishes what may have been inner applications, which no rule has seen.
#[inline]
pub fn lifting<'w, M: Mode, S, Y: State>(
    rules: &'w mut S,
    run: &'w mut Run<Y>,
) -> Walk<'w, S, impl Pass<State = Y>> {
    Walk::<S, Lift<Y, M::Full>>::new(rules, run)
}

struct Lift<Y, M>(PhantomData<(Y, M)>);

impl<Y: State, M: Mode> Pass for Lift<Y, M> {
    type State = Y;

    const IS_PLAIN: bool = true;

    fn term<T, S: Reduce<T, Y>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Held(walk.rules.__reduce::<M>(walk.run, term))
    }

    #[inline]
    fn operand<T, S: Reduce<T, Y>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        _number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        if S::__is_associative(held.term()) {
            walk.apply(held, adopt)
        } else {
            held
        }
    }

    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        None
    }
}
