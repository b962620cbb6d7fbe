//! Pattern matching and rewriting modulo associativity and commutativity, compiled to plain Rust.
//!
//! Put [`#[derive(Term)]`](macro@Term) on your own enums, mark the variants that obey a law, and
//! write [`rules!`] blocks. The macro builds a decision automaton at compile time, and rejects rules
//! that can never fire.
//!
//! ```
//! use termatch::{Rewrite, Symbol, Term, rules, term};
//!
//! #[derive(Term, Clone, Debug, PartialEq)]
//! enum Expr {
//!     Num(i64),
//!     Var(Symbol),
//!     Neg(Box<Expr>),
//!     #[term(associative, commutative, identity = Num(0))]
//!     Add(Vec<Expr>),
//! }
//!
//! struct Simplify;
//! rules! { impl Rewrite<Expr> for Simplify {
//!     cancel: Add(x, Neg(x), rest*) => Add(rest*),
//!     fold: Add(Num(a), Num(b), rest*) if let Some(n) = a.checked_add(*b) => Add(Num({ n }), rest*),
//! }}
//!
//! let e = term!(Expr: Add(Num(1), Var("y"), Num(2), Neg(Var("y"))));
//! assert_eq!(Simplify.normalize(e), Expr::Num(3));
//! ```
//!
//! [`Symbol`], [`Shared`], [`Seq`] and [`Bag`] are optional building blocks for terms that are
//! large, deep or shared. With the `serde` feature they serialize as plain strings, values and lists.

pub mod bag;
mod macros;
mod report;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod rewrite;
mod rt;
mod seq;
pub mod sequence;
#[cfg(feature = "serde")]
mod serde;
mod shared;
mod stack;
mod symbol;
mod term;

pub use termatch_macros::Term;

pub use crate::bag::Bag;
pub use crate::report::Report;
pub use crate::rewrite::{Rewrite, Step, StepLimit, Steps};
pub use crate::seq::Seq;
pub use crate::sequence::Sequence;
pub use crate::shared::Shared;
pub use crate::symbol::Symbol;
pub use crate::term::Term;

#[doc(hidden)]
pub mod __rt {
    pub use crate::rt::*;
}
