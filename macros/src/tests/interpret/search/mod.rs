//! Running the automaton of a search. Each file reads the part of the plan that `emit/search` prints.

mod captured;
mod choice;
mod clauses;
mod demand;
mod matches;
mod node;
mod place;
mod placement;
mod state;
mod table;
mod test;
mod value;

pub use self::captured::Captured;
pub use self::clauses::Building;
pub use self::matches::{Match, every_match, first_match, note_fits, routed_match, values_at};
