//! The run time of rewriting: the strategies that drive a block's compiled rules.
//!
//! A term is either owned or behind a `&mut`. [`by_value`] and [`in_place`] each have a walk for one of those
//! cases. What a walk decides does not depend on who owns the term, so both use the same parts:
//!
//! | part | decides |
//! |---|---|
//! | [`budget`] | whether there is a step, a `where` clause and some stack left |
//! | [`memo`] | what became of a subterm that has several parents |
//! | [`watchers`] | under `outermost`, to which ancestor the walk goes back after a step |
//! | [`forcing`] | under `lazy`, which operand is rewritten next, and how far |
//! | [`sieve`] | which operands of a large application to try together |

mod budget;
pub(crate) mod by_value;
mod forcing;
pub(crate) mod in_place;
pub(crate) mod keys;
#[allow(unsafe_code)]
mod memo;
pub(crate) mod sieve;
mod watchers;

pub use self::budget::Budget;
pub use self::forcing::Forcing;
