//! The nodes of an automaton, as nested Rust blocks.
//!
//! A node is a statement that leaves by `break` or `return` when it is done, and that fails by
//! running to its end. A node with several parents follows a labelled block in its dominator, as in
//! Ramsey's "Beyond Relooper".
//!
//! A search that yields is resumed by running it again. Its loops keep their cursors in slots, and
//! the number of the last yield leads back down the same path, past tests that have already passed.

mod apart;
mod choice;
mod clause;
mod compute;
mod deep;
mod demand;
mod facts;
mod node;
mod place;
mod placement;
mod shape;
mod slots;
mod state;
mod switch;
mod table;
mod test;
mod value;

pub use self::state::{Acceptor, SearchPrinter};
