//! The forms in which compiled rules are called.

use std::convert::Infallible;

/// How far compiled rules go. One body of code serves every strategy.
pub trait Mode {
    /// Whether rules are tried at all.
    const ACTIVE: bool;
    /// Whether the operands are normal, and the result is to be.
    const DEEP: bool;
    /// Whether the steps may run out.
    const LIMITED: bool = true;
    /// The mode for what Rust code gives to a template, if that is normalized.
    type Full: Mode;
    /// The mode for the subterms of a template.
    type Inner: Mode;
}

/// Normalizes a term whose operands are normal.
pub struct Deep;

/// As [`Deep`], in a run that has no limit.
pub struct Unlimited;

/// Makes at most one step, at the root.
pub struct Once;

/// Only builds.
pub struct Inert;

impl Mode for Deep {
    const ACTIVE: bool = true;
    const DEEP: bool = true;
    type Full = Deep;
    type Inner = Self;
}

impl Mode for Unlimited {
    const ACTIVE: bool = true;
    const DEEP: bool = true;
    const LIMITED: bool = false;
    type Full = Self;
    type Inner = Self;
}

impl Mode for Once {
    const ACTIVE: bool = true;
    const DEEP: bool = false;
    type Full = Deep;
    type Inner = Inert;
}

impl Mode for Inert {
    const ACTIVE: bool = false;
    const DEEP: bool = false;
    type Full = Deep;
    type Inner = Self;
}

/// The fields of one of a few variants.
#[derive(Clone, Copy)]
pub enum OneOf<A, B, C = Infallible, D = Infallible, E = Infallible, F = Infallible> {
    A(A),
    B(B),
    C(C),
    D(D),
    E(E),
    F(F),
}

/// What some of the rules of a function have made of its node.
pub enum Attempt<Held> {
    /// The function's result.
    Done(Held),
    /// The node is now that for its next round. If no step was left, it is the same.
    Again,
    /// None of them matches.
    Missed,
}

/// Runs the `rules` of a function whose lookups have no result. They stay out of line, so that the lookups can be
/// inlined by themselves. A run with a limit makes no lookup.
#[inline(always)]
pub fn after_lookups<M: Mode, Held>(rules: impl FnOnce() -> Held) -> Held {
    #[inline(never)]
    fn out_of_line<Held>(rules: impl FnOnce() -> Held) -> Held {
        rules()
    }
    if M::LIMITED {
        rules()
    } else {
        out_of_line(rules)
    }
}
