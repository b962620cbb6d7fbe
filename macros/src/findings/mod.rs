//! What the checks and the planner find, worded for the user.

mod collect;
mod refusals;
mod rules;
mod variables;

pub use self::collect::Findings;
pub use self::rules::reason;
