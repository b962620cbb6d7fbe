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
//! # Which block to write
//!
//! | you want to | write | and get |
//! |---|---|---|
//! | choose one case, as Rust's `match` does | `rules! { match e: Expr { .. } }` | the value of the first arm that matches |
//! | find every match, as a linter does | `rules! { all e: Expr { .. } }` | a lazy iterator |
//! | rewrite a term that you own, as fast as possible | `rules! { impl Rewrite<Expr> for S { .. } }` | [`Rewrite::normalize`], and [`Apply`] too |
//! | rewrite through a `&mut`, in an arena, or with rules that can fail | `rules! { impl Apply<Expr> for S { .. } }` | [`Apply::apply`], for one [`Pass`] or to a normal form |
//!
//! The page of [`rules!`] has their grammar and options.
//!
//! # What else there is
//!
//! | for | use | and read |
//! |---|---|---|
//! | building a term | [`term!`] | [templates](manual::language#templates) |
//! | a pattern that many rules share | [`pattern!`] | [named patterns](manual::language#named-patterns) |
//! | a tree from another crate | [`signature!`] | [Use it on your tree](manual::your_tree) |
//! | nodes that hold ids of their children | [`Arena`], [`ArenaMut`], [`EGraph`] | [Arenas and e-graphs](manual::arenas) |
//! | several rule sets in one pass | a tuple of them, which is [`Apply`] too | [combining rule sets](manual::rewriting#combining-rule-sets) |
//! | a rule that does not fire, or loops | [`why!`], [`Apply::observe`], [`explain!`] | [Debugging](manual::debugging) |
//! | terms that are large, deep or shared | [`Symbol`], [`Shared`], [`Seq`], [`Bag`] | [core types](manual::language#core-types) |
//!
//! The [`manual`] begins with a [tutorial](manual::tutorial).
//!
//! # Features
//!
//! | feature | effect |
//! |---|---|
//! | `egg` | Rules can search the e-graphs and expressions of `egg`. |
//! | `serde` | The four core types serialize as plain strings, values and lists. |
//! | `stacker`, on by default | Guards can call code that uses `stacker`, at any depth of a term. It needs a C compiler. |
//! | `no-pool` | Each `Shared` node has an allocation of its own, for memory checkers. |

// The layers, each of which imports only those before it: `hash` and `stack`, `types`, `laws`,
// `search`, `arena`, `table`, `template`, `rewrite`.
#[allow(missing_docs, reason = "only what the crate root exports is public")]
mod arena;
mod hash;
#[allow(missing_docs, reason = "only what the crate root exports is public")]
#[allow(clippy::new_without_default, reason = "only emitted code calls it")]
mod laws;
mod macros;
#[cfg(all(doc, not(doctest)))]
pub mod manual;
#[allow(missing_docs, reason = "only emitted code calls it")]
mod names;
mod prefetch;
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
