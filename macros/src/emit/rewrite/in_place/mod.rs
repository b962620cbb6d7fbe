//! Rewriting in place: `impl Apply`, and the `Apply` that each `impl Rewrite` also gives.

mod operands;
mod sieve;
mod step;
mod traits;

pub(super) use self::traits::traits;
