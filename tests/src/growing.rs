//! A type whose constants the tests can match, but cannot build, as they are in another crate.

use termatch::{Shared, Term};

/// A truth value, or a choice between two.
#[derive(Term, Clone, Debug, PartialEq)]
pub enum Flag {
    /// False.
    #[non_exhaustive]
    Off {},
    /// True.
    #[non_exhaustive]
    On {},
    /// Their disjunction.
    Either(Shared<Flag>, Shared<Flag>),
}

/// The constant for `is_on`.
pub fn flag(is_on: bool) -> Flag {
    if is_on { Flag::On {} } else { Flag::Off {} }
}
