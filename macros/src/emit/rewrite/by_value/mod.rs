//! `impl Rewrite`.
//!
//! Each constructor with rules gets a function that takes a node by value, whose operands are
//! normal, and gives its normal form. A template calls these functions and builds only the nodes
//! that no rule takes. The other strategies run the same functions in a mode that stops after one step.

mod function;
mod lookup;
mod operands;
mod parts;
mod standing;
mod step;
mod traits;

pub(super) use self::function::function;
pub(super) use self::traits::traits;
