//! Terms whose nodes lie in an arena, and refer to each other by id.
//!
//! To the search, the id *is* the term: lists, sequences and variables all hold `&Id`. Only where a
//! pattern asks for a constructor is the node read. [`Ids`] does that, and gives ids the symbols and the
//! laws of their nodes.

mod api;
mod classes;
#[cfg(feature = "egg")]
mod egg;
mod ids;

mod linked;
mod reader;
mod views;

pub use self::api::{Adds, Arena, ArenaMut, EGraph, choose_graph};
pub use self::classes::{Classes, Members};
pub use self::ids::{Ids, ids};

pub use self::linked::{IdOf, Linked, Links, Other};
pub use self::reader::{Borrowing, Copying};
pub use self::views::{Views, choose_copy};
