//! Matching in an e-graph, for patterns without sequences.

use std::collections::{BTreeMap, BTreeSet};

use crate::pattern::Pattern;
use crate::tree::is_commutative;

/// For each class, its nodes: a head, and the class of each operand.
#[derive(Clone, Debug)]
pub struct EGraph(pub Vec<Vec<(String, Vec<usize>)>>);

/// The class of each variable.
pub type Classes = BTreeMap<String, usize>;

impl EGraph {
    /// The distinct matches of `pattern` at `class`.
    pub fn matches(&self, pattern: &Pattern, class: usize) -> BTreeSet<Classes> {
        self.extend(pattern, class, &Classes::new())
            .into_iter()
            .collect()
    }

    fn extend(&self, pattern: &Pattern, class: usize, known: &Classes) -> Vec<Classes> {
        let bind = |name: &String| {
            let mut bound = known.clone();
            let agrees = *bound.entry(name.clone()).or_insert(class) == class;
            if agrees { vec![bound] } else { Vec::new() }
        };
        match pattern {
            Pattern::Any => vec![known.clone()],
            Pattern::Variable(name) => bind(name),
            Pattern::At(name, inner) => bind(name)
                .iter()
                .flat_map(|bound| self.extend(inner, class, bound))
                .collect(),
            Pattern::Or(cases) => cases
                .iter()
                .flat_map(|case| self.extend(case, class, known))
                .collect(),
            Pattern::Node(head, parts) => {
                let nodes = self.0[class].iter().filter(|node| node.0 == *head);
                nodes
                    .flat_map(|node| self.operands(parts, &node.1, is_commutative(head), known))
                    .collect()
            }
            other => panic!("{other:?} has no meaning here"),
        }
    }

    fn operands(
        &self,
        parts: &[Pattern],
        classes: &[usize],
        is_unordered: bool,
        known: &Classes,
    ) -> Vec<Classes> {
        let Some((first, later)) = parts.split_first() else {
            return if classes.is_empty() {
                vec![known.clone()]
            } else {
                Vec::new()
            };
        };
        let mut found = Vec::new();
        for at in 0..classes.len().min(if is_unordered { usize::MAX } else { 1 }) {
            let others = [&classes[..at], &classes[at + 1..]].concat();
            for bound in self.extend(first, classes[at], known) {
                found.extend(self.operands(later, &others, is_unordered, &bound));
            }
        }
        found
    }
}
