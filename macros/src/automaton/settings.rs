//! What a block's options ask of its automata.

use super::table;
use crate::limits;
use crate::model::{Rule, Type, VarKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scan {
    Adaptive,
    LeftToRight,
    /// The leftmost index, or else the leftmost place. This is Sekar's traversal that keeps termination.
    Lazy,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub scan: Scan,
    pub is_explained: bool,
    pub has_distinct_operands: bool,
    /// Whether to search by tables. Without it, the size of the rules decides.
    pub tables: Option<bool>,
    /// Whether the automaton has linear size, even if a larger one would fit its budget.
    pub is_linear: bool,
    /// Whether the two patterns of a commutative pair may change sides, so that more rules share their switches. A rule
    /// that fits in both orders may then match in the other one first, so only a large block does this.
    pub sorts_pairs: bool,
    /// The [weight](Rule::weight) of the rewrite rules that one function should have at most.
    pub part_weight: usize,
}

impl Settings {
    /// Whether straight-line code for these rules would be too large.
    pub fn wants_table<'r>(
        self,
        subject: &Type,
        rules: impl Iterator<Item = &'r Rule> + Clone,
    ) -> bool {
        let is_large = || {
            rules.clone().count() > limits::TABLE_RULES
                && rules.clone().map(table::nested_searches).sum::<usize>() > limits::TABLE_SEARCHES
        };
        self.scan != Scan::Lazy
            && !self.has_distinct_operands
            && self.tables.unwrap_or_else(is_large)
            && !rules.clone().any(|rule| {
                rule.has_extractors()
                    || rule
                        .variables
                        .iter()
                        .any(|variable| variable.kind == VarKind::Context)
            })
            && table::family(subject, rules).is_some()
    }
}
