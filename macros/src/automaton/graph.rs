//! The nodes of the automata of one block.

use std::collections::{BTreeSet, HashMap};

use super::places::{Goal, PlaceId};
use crate::model::Values;

ids! {
    /// A node's children have lower ids than it has.
    NodeId
}

impl NodeId {
    pub const FAIL: Self = Self(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Fail,
    /// The line, or the branch, with this number matches.
    Accept(usize),
    /// Values that no case has fail.
    Switch(PlaceId, Vec<(Values, NodeId)>),
    Step(Goal, NodeId),
    /// Tries each in turn.
    Sequence(Vec<NodeId>),
    /// The line with this `rank` in the nearest [`Node::Marking`] may match.
    Mark {
        line: usize,
        rank: usize,
    },
    /// Runs a net, and then the node of each line that it has marked, while that is earlier than the best match so far.
    Marking(NodeId, Vec<(usize, NodeId)>),
    /// A loop or a net that several lines share. The given one wins at once. Of the others, the earliest to
    /// match wins at its end.
    Best(usize, NodeId),
}

impl Node {
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Fail | Self::Accept(_) | Self::Mark { .. } => Vec::new(),
            Self::Marking(net, marked) => marked.iter().map(|own| own.1).chain([*net]).collect(),
            Self::Switch(_, cases) => cases.iter().map(|case| case.1).collect(),
            Self::Step(_, then) | Self::Best(_, then) => vec![*then],
            Self::Sequence(parts) => parts.clone(),
        }
    }

    /// Whether it inspects the subject.
    pub fn is_test(&self) -> bool {
        matches!(
            self,
            Self::Switch(..)
                | Self::Step(
                    Goal::Test(_) | Goal::Try(_) | Goal::Choose(_) | Goal::Clause(_),
                    _
                )
        )
    }
}

const NEIGHBOURS: usize = 6;

pub struct Graph {
    nodes: Vec<Node>,
    /// Nodes are shared only within one context, in which failure leads to one place.
    ids: HashMap<(usize, Node), NodeId>,
}

impl Default for Graph {
    fn default() -> Self {
        Self {
            nodes: vec![Node::Fail],
            ids: HashMap::new(),
        }
    }
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.0]
    }
}

impl Graph {
    pub(super) fn add(&mut self, context: usize, node: Node) -> NodeId {
        *self
            .ids
            .entry((context, node))
            .or_insert_with_key(|(_, node)| {
                self.nodes.push(node.clone());
                NodeId(self.nodes.len() - 1)
            })
    }

    /// The nodes that `root` leads to, children before parents.
    pub fn reachable(&self, root: NodeId) -> BTreeSet<NodeId> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(self[node].children());
            }
        }
        seen
    }

    /// The lines that `root` can accept.
    pub fn accepted(&self, root: NodeId) -> impl Iterator<Item = usize> {
        self.reachable(root)
            .into_iter()
            .filter_map(|node| match self[node] {
                Node::Accept(line) => Some(line),
                _ => None,
            })
    }

    /// The number of test nodes.
    pub fn states(&self, root: NodeId) -> usize {
        self.reachable(root)
            .into_iter()
            .filter(|&node| self[node].is_test())
            .count()
    }

    /// The number of test nodes that the latest few of `others` do not have.
    pub(super) fn states_beside(&self, root: NodeId, others: &[NodeId]) -> usize {
        let mut own = self.reachable(root);
        for &other in others.iter().rev().take(NEIGHBOURS) {
            own = &own - &self.reachable(other);
        }
        own.into_iter().filter(|&node| self[node].is_test()).count()
    }

    /// The most tests on one path, with each loop taken once.
    pub fn depth(&self, root: NodeId) -> usize {
        let mut depths = HashMap::new();
        for node in self.reachable(root) {
            let below = self[node]
                .children()
                .into_iter()
                .map(|child| depths[&child]);
            let below: usize = if matches!(self[node], Node::Sequence(_) | Node::Marking(..)) {
                below.sum()
            } else {
                below.max().unwrap_or(0)
            };
            depths.insert(node, below + usize::from(self[node].is_test()));
        }
        depths[&root]
    }
}
