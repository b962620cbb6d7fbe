//! `impl Rewrite` blocks.
//!
//! Each constructor with rules gets a function that takes a node by value, whose operands are
//! normal, and gives its normal form. A template calls these functions and builds only the nodes
//! that no rule takes. Constructors that tail-call each other share one function, which loops.
//! The other strategies run the same functions in a mode that stops after one step.

mod descent;
mod dismantle;
mod impls;
mod reach;
mod resume;
mod sieve;

pub use self::dismantle::Supplies;
