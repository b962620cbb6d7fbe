//! What code inside an `impl Rewrite` may ask about it: its types, its functions and their calls.

mod appetite;
mod constants;
mod generics;
mod levels;
mod operators;
mod reached;
mod redex;
mod rewriting;
mod traverse;

pub use self::redex::Repacking;
pub use self::rewriting::{Impl, Rewriting};
