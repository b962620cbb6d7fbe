//! The search of a large rule set, driven by constant tables.
//!
//! Thousands of rules modulo the laws would be millions of lines of nested loops. But such sets
//! repeat themselves, so the macro lists each distinct subpattern once, up to the names of its
//! variables, and the routines here match each on a node of the subject at most once.
//!
//! Take these rules, on the subject `Mul(Pow(a, 2), Sin(b))`:
//!
//! ```text
//! Mul(Pow(x, n), Sin(y))
//! Mul(Pow(u, m), Cos(u))
//! ```
//!
//! The table has five [`Pattern`]s: one for both powers, one for each function, and one for each
//! product. The index drops the second rule, since the subject holds no `Cos`. The first product
//! asks for the *stream* of the power on each of its operands. A stream is the list of the
//! *solutions* of one pattern on one node. It is extended on demand, so that a search which stops
//! early has paid only for what it has seen, and any later rule finds it ready.

mod form;
mod hooks;
mod matcher;
mod operands;
mod state;
mod streams;
mod subject;

pub use self::form::{Collapse, Entry, Pattern, Portion, Rule, Slot, Span, Step, Table};
pub use self::hooks::Hooks;
pub use self::matcher::Matcher;
