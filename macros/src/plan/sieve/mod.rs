//! The rules that can be applied to the loose operands of a large application, and how.

mod relax;
mod split;
mod steps;

pub(super) use self::split::{Split, sieves};
pub(super) use self::steps::Sifting;
