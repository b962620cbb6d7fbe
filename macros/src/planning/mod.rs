//! Checked blocks to their searches: which rules share a function, and the automata of each.

mod calls;
mod checked;
mod groups;
mod planned;
mod sieve;
mod stage;
pub mod storage;

pub use self::checked::{Checked, Halt};
pub use self::groups::heads;
pub use self::planned::{Group, Planned};
pub use self::sieve::Sifting;
pub use self::stage::{Block, Stage};
