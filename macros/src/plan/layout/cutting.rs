//! Which nodes of a large automaton get functions of their own. That keeps the time to build linear, and the frames
//! of a debug build small.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::nesting::dominators;
use crate::automaton::places::{ChoiceOp, Goal, Op};
use crate::automaton::{Automaton, Node, NodeId};

/// A node with this many below it gives parts away.
pub(super) const HEAVY: usize = 240;

/// The same in a search without loops, whose nodes are cheaper to compile.
pub(super) const HEAVY_AND_STRAIGHT: usize = 4_000;

/// In a search with more nodes than that, a tree with this many gives branches away, though the whole is no tree.
const HEAVY_BRANCH: usize = 1_000;

/// A part with fewer nodes is not worth a call.
const LIGHT: usize = 16;

/// The nodes that get functions of their own: large parts of a loop, and the searches among unordered
/// operands, which are bulky and seldom reached. A node with `heavy` nodes below it gives parts away.
pub(super) fn outlined(
    automaton: &Automaton,
    nodes: &BTreeSet<NodeId>,
    heavy: usize,
) -> HashSet<NodeId> {
    let graph = &automaton.graph;
    let in_loops: HashSet<NodeId> = inside_loops(automaton, nodes);
    // A step shares none of the nodes below it, and neither does a part of a tree.
    let is_closed = |node: NodeId| matches!(graph[node], Node::Step(..)) || automaton.is_tree;

    let mut trees: HashSet<NodeId> = HashSet::new();
    if nodes.len() > HEAVY_AND_STRAIGHT {
        trees = roots_of_trees(automaton, nodes);
    }

    let mut outlined: HashSet<NodeId> = HashSet::new();
    // How many nodes each one brings into its parent's function. A node that must stay where it is has none.
    let mut weights: HashMap<NodeId, usize> = HashMap::new();
    for &node in nodes {
        let mut children: Vec<NodeId> = graph[node].children();
        children.sort_by_key(|child| weights.get(child));
        let mut below: usize = children.iter().filter_map(|child| weights.get(child)).sum();
        // The heaviest parts go first. An only child stays, so that a loop keeps its body.
        for &child in children.iter().rev() {
            let weight: usize = weights.get(&child).copied().unwrap_or(0);
            let is_worth_a_call: bool = children.len() > 1 && below >= heavy && weight >= LIGHT;
            let is_branch: bool = below >= HEAVY_BRANCH && trees.contains(&child);
            if is_worth_a_call && (is_closed(child) || is_branch) && outlined.insert(child) {
                below -= weight - 1;
            }
        }
        let can_move: bool = is_movable(automaton, &graph[node])
            && children.iter().all(|child| weights.contains_key(child));
        if !can_move {
            continue;
        }
        let is_outermost_loop: bool = node != automaton.root && !in_loops.contains(&node);
        if is_outermost_loop && is_bulky_loop(automaton, &graph[node]) {
            outlined.insert(node);
            weights.insert(node, 1);
        } else {
            weights.insert(node, below.saturating_add(1));
        }
    }
    outlined
}

/// Those of the `nodes` below which no inner node has several parents, as in a net that finds the earliest match.
fn roots_of_trees(automaton: &Automaton, nodes: &BTreeSet<NodeId>) -> HashSet<NodeId> {
    let (_, shared) = dominators(automaton, nodes);
    let mut trees: HashSet<NodeId> = HashSet::new();
    for &node in nodes {
        let children: Vec<NodeId> = automaton.graph[node].children();
        if children
            .iter()
            .all(|child| trees.contains(child) && !shared.contains(child))
        {
            trees.insert(node);
        }
    }
    trees
}

/// The choice that `node` loops over, unless that is the loop of a table.
fn choice<'a>(automaton: &'a Automaton, node: &Node) -> Option<&'a ChoiceOp> {
    let Node::Step(Goal::Choose(place), _) = node else {
        return None;
    };
    match &automaton.places[*place].op {
        Op::Choice(ChoiceOp::Table(_)) => None,
        Op::Choice(choice) => Some(choice),
        _ => None,
    }
}

fn inside_loops(automaton: &Automaton, nodes: &BTreeSet<NodeId>) -> HashSet<NodeId> {
    let mut inside: HashSet<NodeId> = HashSet::new();
    for &id in nodes.iter().rev() {
        let node: &Node = &automaton.graph[id];
        if choice(automaton, node).is_some() || inside.contains(&id) {
            inside.extend(node.children());
        }
    }
    inside
}

/// A clause stays in the function of its rule, as it may `return`.
fn is_movable(automaton: &Automaton, node: &Node) -> bool {
    let Node::Step(goal, _) = node else {
        return true;
    };
    let places = &automaton.places;
    let is_table: bool = matches!(places[goal.place()].op, Op::Choice(ChoiceOp::Table(_)));
    !is_table && !matches!(goal, Goal::Clause(_)) && !places.is_clause(goal.place())
}

fn is_bulky_loop(automaton: &Automaton, node: &Node) -> bool {
    !matches!(
        choice(automaton, node),
        None | Some(
            ChoiceOp::Cut { .. }
                | ChoiceOp::Swap { .. }
                | ChoiceOp::Members(_)
                | ChoiceOp::Items(_)
        )
    )
}
