//! The trie of what rules need. The conditions that most rules share are nearest its root.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::form::Entry;

/// Something that holds of each subject that a rule matches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Condition {
    /// It holds this head.
    Has(usize),
    /// The node at an anchor has a fitting head and number of operands, as this program tests.
    Counts(usize, usize),
    /// The program matches an operand of the node at the anchor, or else that node if true.
    Holds(usize, usize, bool),
}

pub(super) fn build(conditions: Vec<Vec<Condition>>) -> Vec<Entry> {
    let mut uses = HashMap::<Condition, usize>::new();
    for &condition in conditions.iter().flatten() {
        *uses.entry(condition).or_default() += 1;
    }
    // The cheaper kind goes first.
    let kind = |condition: Condition| match condition {
        Condition::Counts(..) => 0,
        Condition::Has(_) => 1,
        Condition::Holds(..) => 2,
    };
    let mut paths = Vec::new();
    for (rule, mut path) in conditions.into_iter().enumerate() {
        path.sort_by_cached_key(|&condition| {
            (kind(condition), Reverse(uses[&condition]), condition)
        });
        path.dedup();
        paths.push((path, rule));
    }
    paths.sort_unstable();
    let mut entries = Vec::new();
    add(&paths, 0, &mut entries);
    entries
}

/// Adds the subtrie for `paths`, which agree in their first `depth` conditions.
fn add(paths: &[(Vec<Condition>, usize)], depth: usize, entries: &mut Vec<Entry>) {
    for alike in paths.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)) {
        let Some(&condition) = alike[0].0.get(depth) else {
            entries.extend(alike.iter().map(|(_, rule)| Entry::Try(*rule)));
            continue;
        };
        let test = |skip: usize| match condition {
            Condition::Has(head) => Entry::Has { head, skip },
            Condition::Counts(anchor, program) => Entry::Fits {
                anchor,
                program,
                skip,
            },
            Condition::Holds(anchor, program, collapses) => Entry::Holds {
                anchor,
                program,
                collapses,
                skip,
            },
        };
        let at = entries.len();
        entries.push(test(at));
        add(alike, depth + 1, entries);
        entries[at] = test(entries.len());
    }
}
