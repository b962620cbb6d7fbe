//! What an emitted search calls: lists of operands, the choices among them, and what variables bind.

mod bound;
mod classes;
mod distribute;
mod indices;
mod listed;
mod matches;
mod operands;
mod positions;
pub mod sequence;
mod subterms;

pub use self::bound::{Value, pair_off, same_operands};
pub use self::classes::Classes;
pub use self::distribute::{Fit, Share, Subsets, Take, next_order, orders, pick};
pub use self::indices::Indices;
pub use self::listed::{Listed, Span, choose_listing};
pub use self::matches::{Matches, Placement, Yielded, matches};
pub use self::operands::{Operands, ways, whole_sequence};
pub use self::positions::{Ends, Visited};
pub use self::sequence::Sequence;
pub use self::subterms::{Children, SharedSubterms, Subterms};
