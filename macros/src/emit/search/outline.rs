//! Splitting a large search into functions, which keeps build time linear and debug frames small.

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;

use super::state::{Resume, Search, Target};
use crate::automaton::places::{ChoiceOp, Goal, Op, PlaceId};
use crate::automaton::{Automaton, Node, NodeId};

/// An automaton with fewer nodes stays in one function.
const SMALL: usize = 64;

/// A node with this many below it gives parts away.
const HEAVY: usize = 240;

/// The same in a search without loops, whose nodes are cheaper to compile.
const HEAVY_AND_STRAIGHT: usize = 4_000;

/// A part with fewer nodes is not worth a call.
const LIGHT: usize = 16;

/// The nodes that get functions of their own: large parts of a loop, and the searches among unordered
/// operands, which are bulky and seldom reached. A trailing guard stays, as it may `return`.
pub(super) fn plan(automaton: &Automaton) -> HashSet<NodeId> {
    let Automaton {
        graph,
        places,
        root,
        ..
    } = automaton;
    let nodes = graph.reachable(*root);
    let mut inside_step = HashSet::new();
    for &node in nodes.iter().rev() {
        let is_table = |place: PlaceId| matches!(places[place].op, Op::Choice(ChoiceOp::Table(_)));
        let is_loop = matches!(graph[node], Node::Step(Goal::Choose(place), _) if !is_table(place));
        if is_loop || inside_step.contains(&node) {
            inside_step.extend(graph[node].children());
        }
    }

    // A step shares none of the nodes below it, and neither does a part of a tree.
    let is_closed = |node: NodeId| matches!(graph[node], Node::Step(..)) || automaton.is_tree;
    let heavy = if automaton.is_tree && automaton.has_few_matches() {
        HEAVY_AND_STRAIGHT
    } else {
        HEAVY
    };
    let mut outlined = HashSet::new();
    let mut weights = HashMap::<NodeId, Option<usize>>::new();
    for &node in nodes.iter().filter(|_| nodes.len() > SMALL) {
        // Only a node with much below it gives parts away, the heaviest first, so that a loop keeps its body.
        let mut children = graph[node].children();
        children.sort_by_key(|child| weights[child]);
        let mut below: usize = children.iter().filter_map(|child| weights[child]).sum();
        for child in children.iter().rev().filter(|_| children.len() > 1) {
            let Some(weight) = weights[child].filter(|_| below >= heavy && is_closed(*child))
            else {
                continue;
            };
            if weight >= LIGHT && outlined.insert(*child) {
                below -= weight - 1;
            }
        }
        let below = children
            .iter()
            .all(|child| weights[child].is_some())
            .then_some(below);
        let (is_movable, is_bulky) = match &graph[node] {
            Node::Step(goal, _) => match (goal, &places[goal.place()].op) {
                _ if places.is_clause(goal.place()) => (false, false),
                (Goal::Clause(_), _) | (_, Op::Choice(ChoiceOp::Table(_))) => (false, false),
                (Goal::Choose(_), op) => (
                    true,
                    !matches!(
                        op,
                        Op::Choice(
                            ChoiceOp::Cut { .. }
                                | ChoiceOp::Swap { .. }
                                | ChoiceOp::Members(_)
                                | ChoiceOp::Items(_)
                        )
                    ) && !inside_step.contains(&node),
                ),
                _ => (true, false),
            },
            _ => (true, false),
        };
        let weight = below
            .filter(|_| is_movable)
            .map(|below| below.saturating_add(1));
        let is_outlined = is_closed(node) && weight.is_some() && is_bulky && node != *root;
        outlined.extend(is_outlined.then_some(node));
        weights.insert(node, if is_outlined { Some(1) } else { weight });
    }
    outlined
}

impl Search<'_> {
    /// Whether the search is too large to stand in one function with other code.
    pub fn is_large(&self) -> bool {
        let Automaton { graph, root, .. } = self.automaton;
        graph.reachable(*root).len() > SMALL
    }

    /// `code` as a function of its own, if that was planned for `node`.
    pub(super) fn outline(&self, node: NodeId, code: TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        if !matches!(self.target, Target::Block | Target::Best(_)) || !self.outlined.contains(&node)
        {
            return code;
        }
        let Some(Resume { variable, .. }) = &self.resume else {
            return code!(if let #rt::Some(__found) = #rt::apart(|| #rt::Some('__found: { #code return #rt::None; })) { break '__found __found; });
        };
        // A copy lets the variable stay in a register. A part that is resumed holds the yield, and ends with zero.
        code!({
            let __entry = #variable;
            if let #rt::Some(__item) = #rt::apart(|| { let mut #variable = __entry; #code #rt::None }) { return #rt::Some(__item); }
            #variable = 0;
        })
    }
}
