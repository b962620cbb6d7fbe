//! What the tests share: one signature in three representations, and the checks that run on each.

pub mod forms;
pub mod suite;
