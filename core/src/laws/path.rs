//! The nodes that a walk is inside, so that it does not go round a cycle.

use smallvec::SmallVec;

use super::source::INLINE;
use crate::hash::Map;

/// Nodes by their addresses, the outermost first.
#[derive(Default)]
pub(crate) struct Path {
    nodes: SmallVec<[usize; INLINE]>,
    /// Those after the first few, which are quicker to scan.
    deep: Map<usize, ()>,
}

impl Path {
    /// Goes into `node`, unless it is on the path. Gives whether it did.
    pub fn enter(&mut self, node: usize) -> bool {
        let is_new = !self.nodes.iter().take(INLINE).any(|&other| other == node)
            && (self.nodes.len() < INLINE || self.deep.insert(node, ()).is_none());
        if is_new {
            self.nodes.push(node);
        }
        is_new
    }

    /// Leaves all but the outermost `depth` nodes.
    pub fn truncate(&mut self, depth: usize) {
        for node in self.nodes.iter().skip(depth.max(INLINE)) {
            self.deep.remove(node);
        }
        self.nodes.truncate(depth);
    }
}
