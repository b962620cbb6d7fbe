//! What the tests share: one signature in several representations, and the checks that run on each.

pub mod forms;
#[cfg(doctest)]
mod manual;
pub mod pointers;
pub mod rewriting;
pub mod sharing;
pub mod suite;
