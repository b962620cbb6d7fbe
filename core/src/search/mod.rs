//! What an emitted search calls: lists of operands, the choices among them, and what variables bind.

mod bound;
mod classes;
mod context;
mod distribute;
mod facts;
mod indices;
mod kept;
mod lend;
mod listed;
mod matches;
mod operands;
mod positions;
pub mod sequence;
mod subterms;
mod trail;

pub use self::bound::{Value, pair_off, same_operands};
pub use self::classes::Classes;
pub use self::context::{Context, filling, position};
pub use self::distribute::{Fit, Share, Subsets, Take, next_order, orders, pick};
pub use self::facts::{Facts, Results, Stream, boxed, place_of};
pub use self::indices::Indices;
pub(crate) use self::kept::Kept;
pub use self::kept::detached;
pub use self::lend::{lend, lend_optional, lend_run, lend_sequence};
pub use self::listed::{Listed, Span, choose_listing};
pub use self::matches::{Found, Matches, Placement, Yielded, matches};
pub use self::operands::{Operands, ways, whole_sequence};
pub use self::positions::{Ends, Visited};
pub use self::sequence::Sequence;
pub use self::subterms::{Children, Holes, SharedSubterms, Subterms};
pub use self::trail::{Hole, Trail};
