//! Typed rules to a decision DAG with search loops.
//!
//! [`lower`] turns each rule into goals over shared places. [`first`] and [`every`] merge the goals
//! of all rules into nodes: the one for `match` and `Rewrite`, the other for `all`, for the
//! classification of operands, and inside shared loops. [`earliest`] lets the one use the other.

mod builder;
mod earliest;
mod every;
mod first;
mod graph;
mod index;
mod lower;
pub mod places;
mod router;
mod session;
mod settings;
mod steps;
pub mod table;

pub use self::graph::{Node, NodeId};
pub use self::lower::{Line, Purpose, Refusal};
pub use self::router::Router;
pub use self::session::Automaton;
pub use self::settings::{Scan, Settings};
