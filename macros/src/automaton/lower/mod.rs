//! From a pattern to its goals, in the order that searches least.
//!
//! The parts of a pattern wait on an agenda. Whatever is determined goes first, across all levels of
//! nesting, since it may bind a variable that turns a search elsewhere into a look-up. Only when
//! nothing else can move is one choice made, the cheapest, and splits of a multiset come last. This
//! extends the order of Krebber's section 3.3 from one application to the whole pattern.

mod agenda;
mod application;
mod classes;
mod join;
mod keys;
mod ordered;
mod rule;
mod state;
mod table;
mod term;
mod unordered;

pub use self::rule::{Line, Purpose, Refusal, lower};
pub use self::table::{RULES_PER_PART, TableSearch, remainder, table};
