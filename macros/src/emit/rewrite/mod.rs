//! The items of a call that has impls.
//!
//! An `impl Rewrite` gets the functions and traits of `by_value`. Both kinds of impl get those of `in_place`.

mod appetite;
mod by_value;
mod excision;
mod in_place;
mod items;
mod router;
mod sieve;
mod stand_in;

pub use self::items::items;
pub use self::stand_in::stand_in;
