//! Which block of the emitted code each node of an automaton stands in.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::automaton::places::{ChoiceOp, Goal, Op, PlaceId, Pos, TestOp};
use crate::automaton::{Automaton, Node, NodeId};
use crate::limits;
use crate::plan::ir::Layout;
use crate::plan::request::Refusal;

/// Lays out the search that begins at `root`, which stands `depth` blocks in, and the searches inside it.
pub(super) fn add_search(
    automaton: &Automaton,
    root: NodeId,
    depth: usize,
    layout: &mut Layout,
) -> Result<(), Refusal> {
    let graph = &automaton.graph;
    let nodes: BTreeSet<NodeId> = graph.reachable(root);
    let (dominators, shared) = dominators(automaton, &nodes);
    let mut merges: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
    for &node in &shared {
        merges.entry(dominators[&node]).or_default().push(node);
    }
    layout.merges.extend(merges);

    for &node in &nodes {
        let children = graph[node].children().into_iter();
        let first: usize = match graph[node] {
            Node::Accept(line) | Node::Mark { line, .. } => line,
            _ => (children.map(|child| layout.first_lines[&child]).min()).unwrap_or(usize::MAX),
        };
        layout.first_lines.insert(node, first);
    }

    // A node stands inside its parent, or beside its dominator if it has several parents.
    let mut depths: HashMap<NodeId, usize> = HashMap::from([(root, depth)]);
    for &node in nodes.iter().rev() {
        if shared.contains(&node) {
            depths.insert(node, depths[&dominators[&node]]);
        }
        let inside: usize = depths[&node] + levels(&graph[node]);
        if inside > limits::EMITTED_DEPTH {
            return Err(Refusal::TooDeep);
        }
        for child in graph[node].children() {
            let deepest: &mut usize = depths.entry(child).or_default();
            *deepest = inside.max(*deepest);
        }
        let Node::Step(goal, then) = &graph[node] else {
            continue;
        };
        if let Op::Choice(ChoiceOp::Cut { .. }) = automaton.places[goal.place()].op {
            let room: usize = room_after(automaton, goal.place(), *then);
            layout.room_after.insert(node, room);
        }
        if let Some(&inner) = automaton.nets.get(&goal.place()) {
            add_search(automaton, inner, inside, layout)?;
        }
    }
    Ok(())
}

/// About how many blocks the code of `node` puts around that of its children.
fn levels(node: &Node) -> usize {
    match node {
        Node::Fail | Node::Mark { .. } => 0,
        Node::Sequence(_) | Node::Step(Goal::Test(_), _) => 1,
        Node::Step(Goal::Choose(_), _) | Node::Marking(..) => 3,
        Node::Accept(_) | Node::Switch(..) | Node::Step(..) | Node::Best(..) => 2,
    }
}

/// The immediate dominator of each of the `nodes` but their root, and the inner nodes that have several parents.
pub(super) fn dominators(
    automaton: &Automaton,
    nodes: &BTreeSet<NodeId>,
) -> (BTreeMap<NodeId, NodeId>, BTreeSet<NodeId>) {
    let graph = &automaton.graph;
    let mut dominators: BTreeMap<NodeId, NodeId> = BTreeMap::new();
    let mut shared: BTreeSet<NodeId> = BTreeSet::new();
    for &parent in nodes.iter().rev() {
        for child in graph[parent].children() {
            let Some(mut other) = dominators.insert(child, parent) else {
                continue;
            };
            // A parent has a higher id than its children, so the lower of the two climbs.
            let mut common: NodeId = parent;
            while common != other {
                (common, other) = (dominators[&common.min(other)], common.max(other));
            }
            dominators.insert(child, common);
            let is_leaf: bool = matches!(
                graph[child],
                Node::Fail | Node::Accept(_) | Node::Mark { .. }
            );
            if !is_leaf {
                shared.insert(child);
            }
        }
    }
    (dominators, shared)
}

/// The fewest operands that the rules below `then` need after the position that `cut` chooses.
fn room_after(automaton: &Automaton, cut: PlaceId, then: NodeId) -> usize {
    let graph = &automaton.graph;
    let mut rooms: HashMap<NodeId, usize> = HashMap::new();
    for node in graph.reachable(then) {
        let children = graph[node].children().into_iter();
        let mut room: usize = children.map(|child| rooms[&child]).min().unwrap_or(0);
        if let Node::Step(Goal::Test(test), _) = graph[node]
            && let Op::Test(TestOp::Within { at, end, .. }) = automaton.places[test].op
            && let (Pos::After(anchor, count), Pos::End(reserve)) = (at, end)
            && anchor == cut
        {
            room = room.max(count + reserve);
        }
        rooms.insert(node, room);
    }
    rooms[&then]
}
