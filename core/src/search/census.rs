//! How many children each large shared value holds, so that a walk toward one child can pass over the others.

use std::hash::Hash;

use super::repeats::COSTLY;
use crate::hash::Map;

/// The widths of values, by a key that tells them apart.
pub struct Census<K> {
    widths: Map<K, usize>,
    /// How many values the walk has gone into.
    visits: usize,
    /// The number of the last visit before the walk met a cycle.
    last_cycle: usize,
}

/// The number of one visit.
#[derive(Clone, Copy)]
pub struct Visit(usize);

impl<K> Default for Census<K> {
    fn default() -> Self {
        Self {
            widths: Map::default(),
            visits: 0,
            last_cycle: 0,
        }
    }
}

impl<K: Eq + Hash> Census<K> {
    pub fn width(&self, key: &K) -> Option<usize> {
        self.widths.get(key).copied()
    }

    pub fn enter(&mut self) -> Visit {
        self.visits += 1;
        Visit(self.visits)
    }

    /// Notes that the walk has come back to a node of an arena that it is inside, and has turned round.
    pub fn note_cycle(&mut self) {
        self.last_cycle = self.visits;
    }

    /// Ends a `visit` that has passed `width` children. Where a cycle is cut depends on the way into it, so a value
    /// that leads to one has no width of its own.
    pub fn leave(&mut self, visit: Visit, key: K, width: usize) {
        if self.last_cycle < visit.0 && self.visits - visit.0 >= COSTLY {
            self.widths.insert(key, width);
        }
    }
}
