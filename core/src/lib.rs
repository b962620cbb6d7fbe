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

// The layers, each of which imports only those before it: `hash` and `stack`, `types`, `laws`,
// `search`, `arena`, `table`, `template`, `rewrite`.
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod arena;
mod hash;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
#[allow(clippy::new_without_default, reason = "only emitted code calls it")]
mod laws;
mod macros;
#[allow(missing_docs, reason = "only emitted code calls it")]
mod names;
#[allow(missing_docs, reason = "only emitted code calls it")]
mod recursion;
mod report;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod rewrite;
mod rt;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
#[allow(
    clippy::len_without_is_empty,
    clippy::new_without_default,
    reason = "only emitted code calls it"
)]
mod search;
mod seldom;
#[allow(missing_docs, reason = "only emitted code calls it")]
mod stack;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod table;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
#[allow(clippy::new_without_default, reason = "only emitted code calls it")]
mod template;
mod types;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod why;

pub use termatch_macros::Term;

pub use crate::arena::{Arena, ArenaMut, EGraph};
pub use crate::laws::Term;
pub use crate::report::Report;
pub use crate::rewrite::by_value::{Rewrite, Step, StepLimit, Steps};
pub use crate::rewrite::in_place::{Applied, Apply, Fired, Observed, Pass};
pub use crate::search::{Context, Sequence, sequence};
pub use crate::types::{Bag, Seq, Shared, Symbol, bag};
pub use crate::why::Why;

#[doc(hidden)]
pub mod __rt {
    pub use crate::rt::*;
}
