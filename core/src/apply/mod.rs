//! Rewriting in place, inside a host's own traversal.
//!
//! The macro gives one step at a term, and says where the term's operands are: that is [`InPlace`]. A
//! [`Walker`] makes a pass of those. Whatever stands around a rule set, such as other sets and
//! observers, is its [`Host`].

mod api;
mod by_value;
mod combine;
mod filler;
mod holders;
mod host;
mod hosts;
mod ids;
mod observe;
mod pass;
mod progress;
mod walker;

pub use self::api::Apply;
pub use self::by_value::step_by_value;
pub use self::filler::Filler;
pub use self::holders::choose_access;
pub use self::host::{Fired, Host, Tried, caught, fired};
pub use self::hosts::Hosts;
pub use self::observe::Observed;
pub use self::pass::{Applied, Pass};
pub use self::progress::Progress;
pub use self::walker::{
    ANY_DEPTH, Flow, GO_ON, InPlace, Order, Walker, make_pass, normalize_clause, normalize_parts,
};
