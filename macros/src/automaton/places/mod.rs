//! What a rule asks of a subject, as a list of goals over places.
//!
//! A place is a value that emitted code can compute: a position in the subject, a list of operands,
//! the outcome of a choice or of a test. Places are hash-consed, as in ISLE. So two rules that ask
//! the same thing name the same place, and that is all that the automaton needs to share the work.

mod goal;
mod graph;
mod op;

pub use self::goal::{
    Binding, Branch, Extractor, Form, Gather, Goal, Key, Lookup, NetId, PlaceId, Pos, Share, Slot,
};
pub use self::graph::{Domain, Places};
pub use self::op::{ChoiceOp, ListOp, Op, SeekOp, TermOp, TestOp, ValueOp};
