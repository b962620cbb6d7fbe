//! What a walk has found in each large shared value, so that it need not go in there again.

use std::hash::Hash;

use crate::hash::Map;

/// A value is remembered if going through it took this many visits.
const COSTLY: usize = 32;

/// A finding for each value, by a key that tells them apart. By default it is the number of children in there.
pub struct Census<K, V = usize> {
    findings: Map<K, V>,
    /// How many values the walk has gone into.
    visits: usize,
    /// The number of the last visit before the walk met a cycle.
    last_cycle: usize,
}

/// The number of one visit.
#[derive(Clone, Copy)]
pub struct Visit(usize);

impl<K, V> Default for Census<K, V> {
    fn default() -> Self {
        Self {
            findings: Map::default(),
            visits: 0,
            last_cycle: 0,
        }
    }
}

impl<K: Eq + Hash, V> Census<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.findings.get(key)
    }

    pub fn forget(&mut self) {
        self.findings = Map::default();
    }

    pub fn enter(&mut self) -> Visit {
        self.visits += 1;
        Visit(self.visits)
    }

    /// Notes that the walk has come back to a node of an arena that it is inside, and has turned round.
    pub fn note_cycle(&mut self) {
        self.last_cycle = self.visits;
    }

    /// Ends a `visit`. Where a cycle is cut depends on the way into it, so a value that leads to one has no `finding`
    /// of its own.
    pub fn leave(&mut self, visit: Visit, key: K, finding: V) {
        if self.last_cycle < visit.0 && self.visits - visit.0 >= COSTLY {
            self.findings.insert(key, finding);
        }
    }
}
