//! Laying an automaton out as nested blocks, and splitting a large one into functions. That keeps the time to
//! build linear, and the frames of a debug build small.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::ir::Layout;
use super::request::Refusal;
use crate::automaton::places::{ChoiceOp, Goal, Op, PlaceId, Places, Pos, TestOp};
use crate::automaton::{Automaton, Node, NodeId};
use crate::limits;

/// An automaton with no more nodes stays in one function.
const SMALL: usize = 64;

/// A node with this many below it gives parts away.
const HEAVY: usize = 240;

/// The same in a search without loops, whose nodes are cheaper to compile.
const HEAVY_AND_STRAIGHT: usize = 4_000;

/// In a search with more nodes than that, a tree with this many gives branches away, though the whole is no tree.
const HEAVY_BRANCH: usize = 1_000;

/// A part with fewer nodes is not worth a call.
const LIGHT: usize = 16;

pub(super) fn lay_out(automaton: &Automaton) -> Result<Layout, Refusal> {
    let nodes: BTreeSet<NodeId> = automaton.graph.reachable(automaton.root);
    let mut layout: Layout = Layout {
        is_large: nodes.len() > SMALL,
        ..Layout::default()
    };
    let is_straight: bool = automaton.is_tree && automaton.has_few_matches();
    layout.glances = is_straight && computes_only_orders(automaton);
    if is_straight {
        layout.outlined = outlined(automaton, &nodes, HEAVY_AND_STRAIGHT);
        layout.inlined = outlined(automaton, &nodes, HEAVY);
    } else if layout.is_large {
        layout.outlined = outlined(automaton, &nodes, HEAVY);
    }
    for &root in automaton.unreached.iter().chain([&automaton.root]) {
        add_search(automaton, root, 0, &mut layout)?;
    }
    Ok(layout)
}

/// Whether all that its lines compute is the order of some pairs.
fn computes_only_orders(automaton: &Automaton) -> bool {
    let mut goals = automaton.lines.iter().flat_map(|line| &line.goals);
    let places: &Places = &automaton.places;
    !places.has_extractors()
        && goals.all(|goal| match goal {
            Goal::Is(..) | Goal::Test(_) => true,
            Goal::Choose(place) => matches!(places[*place].op, Op::Choice(ChoiceOp::Swap { .. })),
            Goal::Let(_) | Goal::Try(_) | Goal::Clause(_) => false,
        })
}

/// A router stays in one function, whatever its size.
pub(super) fn lay_out_router(router: &Automaton) -> Result<Layout, Refusal> {
    let mut layout: Layout = Layout::default();
    add_search(router, router.root, 0, &mut layout)?;
    Ok(layout)
}

/// Lays out the search that begins at `root`, which stands `depth` blocks in, and the searches inside it.
fn add_search(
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
fn dominators(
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

/// The nodes that get functions of their own: large parts of a loop, and the searches among unordered
/// operands, which are bulky and seldom reached. A node with `heavy` nodes below it gives parts away.
fn outlined(automaton: &Automaton, nodes: &BTreeSet<NodeId>, heavy: usize) -> HashSet<NodeId> {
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
