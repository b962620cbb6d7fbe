//! Rewriting a term through a `&mut`, inside a host's own traversal.
//!
//! The macro gives one step at a term, and says where the term's operands are: that is [`InPlace`]. A
//! [`Walker`] makes a pass of those. Its [`Host`] is whatever stands around the rule set: nothing if the set is
//! [`Alone`], and otherwise the other sets and the observers of its [`Team`].

mod access;
mod api;
mod by_type;
mod by_value;
mod combine;
mod crossings;
mod entry;
mod excise;
mod filler;
mod holders;
mod host;
mod ids;
mod joint;
#[allow(unsafe_code)]
mod kind;
mod lazy;
mod lineup;
mod observe;
mod order;
mod outermost;
mod outline;
mod pass;
mod progress;
mod salvage;
mod sifting;
mod step;
mod store;
mod team;
mod teamwork;
mod walker;

pub use self::access::choose_access;
pub use self::api::Apply;
pub use self::by_value::step_by_value;
pub use self::crossings::Entrance;
pub use self::entry::{apply_alone, caught, normalize_clause};
pub use self::excise::{Excise, choose_drop, excise};
pub use self::filler::Filler;
pub use self::host::{Alone, Errand, Host, Tried};
pub use self::joint::{JointSieve, Leader};
pub use self::kind::{Keyed, Kind, Place, Start};
pub use self::observe::{Fired, Observed};
pub use self::outline::{Outline, Sort, Strategy};
pub use self::pass::{Applied, Pass};
pub use self::progress::Progress;
pub use self::salvage::{Salvage, Salvaged, boxed, salvage};
pub use self::step::{Made, begin_step};
pub use self::store::{Spare, Store};
pub use self::team::Team;
pub use self::walker::{ANY_DEPTH, Approach, Flow, GO_ON, InPlace, StepPart, Stop, Walker, flow};
