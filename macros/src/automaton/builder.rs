//! The state in which the goals of some lines are merged into nodes.

use std::collections::HashMap;

use super::graph::{Graph, Node, NodeId};
use super::places::{PlaceId, Places};
use super::settings::Settings;
use super::steps::{Lines, Row};
use crate::model::Values;

/// A state costs its rows, and at least this much, so that the budget bounds both time and size.
pub(super) const ROWS_PER_STATE: usize = 16;

/// The states that one automaton may build only to compare two choices.
pub(super) const TRIALS: usize = 500;

pub(super) struct Builder<'a> {
    pub(super) places: &'a Places,
    pub(super) settings: Settings,
    pub(super) lines: &'a Lines,
    pub(super) graph: &'a mut Graph,
    pub(super) context: usize,
    pub(super) contexts: &'a mut usize,
    /// Equivalent states are merged before they are built.
    pub(super) states: HashMap<(usize, Vec<Row>), NodeId>,
    pub(super) budget: Option<usize>,
    pub(super) trials: usize,
    pub(super) trial_depth: usize,
    /// The earlier branches of the switches that are being built. Their nodes cost a trial nothing.
    pub(super) finished: Vec<NodeId>,
    /// Whether no row may be copied.
    pub(super) is_linear: bool,
    /// Whether it builds the search of the rules themselves, and not one inside a place.
    pub(super) is_outermost: bool,
    /// The lines that the net being built marks, in place of accepting them.
    pub(super) marked: Vec<usize>,
    pub(super) without_index: Option<Vec<Row>>,
}

impl Builder<'_> {
    /// Counts a state. Gives false if the budget is spent.
    pub(super) fn spend(&mut self, rows: usize) -> bool {
        if self.trial_depth > 0 {
            self.trials = self.trials.saturating_sub(1);
        }
        self.budget = self
            .budget
            .map(|budget| budget.saturating_sub(rows.max(ROWS_PER_STATE)));
        self.budget != Some(0)
    }

    /// Builds nodes whose failure leads elsewhere than that of the current ones.
    pub(super) fn apart(&mut self, build: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        *self.contexts += 1;
        let outer = std::mem::replace(&mut self.context, *self.contexts);
        let node = build(self);
        self.context = outer;
        node
    }

    pub(super) fn node(&mut self, node: Node) -> NodeId {
        self.graph.add(self.context, node)
    }

    pub(super) fn sequence(&mut self, mut parts: Vec<NodeId>) -> NodeId {
        parts.retain(|&part| part != NodeId::FAIL);
        match parts[..] {
            [] => NodeId::FAIL,
            [only] => only,
            _ => self.node(Node::Sequence(parts)),
        }
    }

    /// Joins the cases that lead to one node, and leaves out a test that tells nothing apart.
    pub(super) fn switch_node(&mut self, place: PlaceId, cases: Vec<(Values, NodeId)>) -> NodeId {
        let mut targets = std::collections::BTreeMap::<NodeId, Vec<Values>>::new();
        for (values, target) in cases.into_iter().filter(|case| case.1 != NodeId::FAIL) {
            targets.entry(target).or_default().push(values);
        }
        let mut cases: Vec<(Values, NodeId)> = targets
            .into_iter()
            .map(|(target, values)| (Values::union(&values), target))
            .collect();
        cases.sort_unstable();
        match &cases[..] {
            [] => NodeId::FAIL,
            [(values, only)] if values.includes(&self.places.domain(place).values()) => *only,
            _ => self.node(Node::Switch(place, cases)),
        }
    }
}
