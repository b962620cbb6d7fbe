//! What the tests share: one signature in three representations, and the checks that run on each.

pub mod forms;
#[cfg(doctest)]
mod manual;
pub mod rewriting;
pub mod suite;
