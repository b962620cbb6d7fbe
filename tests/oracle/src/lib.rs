//! The independent source of expected values: terms, patterns and a matcher that tries everything.
//!
//! All of it is for the one type of the conformance data:
//!
//! ```text
//! A, B, C, D, G(_), P(_, _), commutative Pc(_, _),
//! variadic F(..), associative Fa(..), commutative Fc(..), associative and commutative Fac(..)
//! ```
//!
//! `Fbc` is a second symbol with the laws of `Fac`. It stands for `Fac` under another label.
//!
//! Two more types may stand inside it. `S(_)` holds the second, which has `K`, `L(_)` of itself and `H(_)` of the first.
//! `Q(_)` holds the third, which has `M(_)` of the first.

pub mod egraph;
pub mod long_lists;
mod matcher;
mod normalizer;
mod pattern;
pub mod random;
mod rewriter;
pub mod system;
mod tree;

pub use matcher::{Assignment, matches};
pub use normalizer::{GaveUp, Normalizer};
pub use pattern::{Kind, Pattern};
pub use rewriter::Rewriter;
pub use tree::{Tree, is_associative, is_commutative, sort};
