//! The plan of a whole call.

use super::matcher::Matcher;
use super::rewriting::{Rewriting, Sieve, Steps};
use super::search::Search;
use crate::model::RuleSet;

pub struct Plan {
    /// The rules of each block as they run, for the report. A `where` clause may have been added to share a subterm.
    pub sets: Vec<RuleSet>,
    pub program: Program,
}

pub enum Program {
    /// A `match`. Each search runs if those before it have found nothing.
    First(Vec<Search>),
    /// An `all`.
    Every(Box<Every>),
    Rewriting(Rewriting),
}

/// The search of an `all` block.
pub struct Every {
    pub search: Search,
    /// Whether the matches are so few that all are found at once. Otherwise the search stops at each.
    pub is_eager: bool,
    /// Whether two routes may lead to one placement, so that the iterator remembers what it has yielded.
    pub remembers: bool,
    /// Whether it can hand a match to `fold` and go on. `deep` learns of a match only by being resumed.
    pub may_go_on: bool,
}

impl Program {
    /// The searches that have the rules of `block`, one list for each function.
    pub fn searches(&self, block: usize) -> Vec<&[Search]> {
        match self {
            Self::First(searches) => vec![searches],
            Self::Every(every) => vec![std::slice::from_ref(&every.search)],
            Self::Rewriting(_) => self
                .matchers(block)
                .into_iter()
                .flat_map(Matcher::rows)
                .collect(),
        }
    }

    /// The matchers that have the rules of `block`, if it is an impl.
    pub fn matchers(&self, block: usize) -> Vec<&Matcher> {
        let Self::Rewriting(rewriting) = self else {
            return Vec::new();
        };
        if rewriting.is_apply
            && let Steps::Own { matcher, .. } = &rewriting.impls[block].in_place.steps
        {
            return vec![matcher];
        }
        let functions = rewriting.functions.iter();
        functions
            .filter(|function| function.owner == block)
            .map(|function| &function.matcher)
            .collect()
    }

    /// The sieves of `block`.
    pub fn sieves(&self, block: usize) -> &[Sieve] {
        match self {
            Self::First(_) | Self::Every(_) => &[],
            Self::Rewriting(rewriting) => &rewriting.impls[block].in_place.sieves,
        }
    }
}
