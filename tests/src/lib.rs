//! What the tests share: one signature in several representations, and the checks that run on each.

pub mod arenas;
pub mod forms;
pub mod growing;
pub mod in_place;
pub mod kinded;
#[cfg(doctest)]
mod manual;
pub mod patterns;
pub mod pointers;
pub mod rewriting;
pub mod sharing;
pub mod suite;
pub mod wrapped;
