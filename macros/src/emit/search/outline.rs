//! Splitting a large search into functions, which keeps build time linear and debug frames small.

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;

use super::{Search, Target};
use crate::automaton::plan::{Goal, Op};
use crate::automaton::{Automaton, Node, NodeId};

/// An automaton with fewer nodes stays in one function.
const SMALL: usize = 64;

/// A part that has this many nodes of its own gets a function.
const HEAVY: usize = 120;

/// The nodes that get functions of their own: large parts of a loop, and the searches among unordered
/// operands, which are bulky and seldom reached. A trailing guard stays, as it may `return`.
pub(super) fn plan(automaton: &Automaton) -> HashSet<NodeId> {
    let Automaton { graph, plan, root, .. } = automaton;
    let nodes = graph.reachable(*root);
    let mut inside_step = HashSet::new();
    for &node in nodes.iter().rev() {
        if matches!(graph[node], Node::Step(Goal::Choose(_), _)) || inside_step.contains(&node) {
            inside_step.extend(graph[node].children());
        }
    }

    let (mut outlined, mut weights) = (HashSet::new(), HashMap::<NodeId, Option<usize>>::new());
    for &node in nodes.iter().filter(|_| nodes.len() > SMALL) {
        let below: Option<usize> = graph[node].children().iter().map(|child| weights[child]).sum();
        let (is_movable, is_bulky) = match &graph[node] {
            Node::Step(goal, _) => match (goal, &plan[goal.place()].op) {
                (Goal::Clause(_), _) | (_, Op::Computed(..)) => (false, false),
                (Goal::Choose(_), op) => {
                    (true, !matches!(op, Op::Cut { .. } | Op::Swap { .. }) && !inside_step.contains(&node))
                }
                _ => (true, false),
            },
            _ => (true, false),
        };
        let weight = below.filter(|_| is_movable).map(|below| below.saturating_add(1));
        // A step shares none of the nodes below it, and neither does a part of a tree.
        let is_closed = matches!(graph[node], Node::Step(..)) || automaton.is_tree;
        let is_outlined =
            is_closed && weight.is_some_and(|weight| is_bulky || weight >= HEAVY) && node != *root;
        outlined.extend(is_outlined.then_some(node));
        weights.insert(node, if is_outlined { Some(1) } else { weight });
    }
    outlined
}

impl Search<'_> {
    /// `code` as a function of its own, if that was planned for `node`.
    pub(super) fn outline(&self, node: NodeId, code: TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        match self.target {
            Target::Block | Target::Best(_) if self.outlined.contains(&node) && self.resume.is_some() => {
                code!(if let #rt::Some(__item) = #rt::apart(|| { #code #rt::None }) { return #rt::Some(__item); })
            }
            Target::Block | Target::Best(_) if self.outlined.contains(&node) => {
                code!(if let #rt::Some(__found) = #rt::apart(|| #rt::Some('__found: { #code return #rt::None; })) { break '__found __found; })
            }
            _ => code,
        }
    }
}
