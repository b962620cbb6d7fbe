//! The searches that together find the first of some rewrite rules to match.

use super::search::Search;

/// `S` is a search, or what the planner has of one so far.
pub enum Matcher<S = Search> {
    /// The searches stand in one function, and are tried in turn.
    Whole(Vec<S>),
    /// The rules are too many for that. The `router` accepts the number of each part that is to be tried, from the
    /// lowest to the highest. `automaton/router.rs` has an example.
    Split { router: Box<S>, parts: Vec<Part<S>> },
}

/// Some of the rules of a large impl.
pub struct Part<S = Search> {
    /// They are tried in turn.
    pub searches: Vec<S>,
    /// Whether no other part needs to be tried if none of its rules matches.
    pub is_last: bool,
    /// Whether it is a function of its own. It is not if its Rust code may `return` a term from the whole function.
    pub is_apart: bool,
}

impl<S> Matcher<S> {
    pub fn is_split(&self) -> bool {
        matches!(self, Self::Split { .. })
    }

    /// The searches that have rules, with one list for each part.
    pub fn rows(&self) -> Vec<&[S]> {
        match self {
            Self::Whole(searches) => vec![searches],
            Self::Split { parts, .. } => parts.iter().map(|part| &part.searches[..]).collect(),
        }
    }
}
