//! Laying an automaton out as nested blocks, and cutting a large one into functions.

mod cutting;
mod nesting;

use std::collections::BTreeSet;

use self::cutting::{HEAVY, HEAVY_AND_STRAIGHT, outlined};
use self::nesting::add_search;
use super::ir::Layout;
use super::request::Refusal;
use crate::automaton::places::Goal;
use crate::automaton::{Automaton, NodeId};

/// An automaton with no more nodes stays in one function.
const SMALL: usize = 64;

pub(super) fn lay_out(automaton: &Automaton) -> Result<Layout, Refusal> {
    let nodes: BTreeSet<NodeId> = automaton.graph.reachable(automaton.root);
    let mut layout: Layout = Layout {
        is_large: nodes.len() > SMALL,
        ..Layout::default()
    };
    let is_straight: bool = automaton.is_tree && automaton.has_few_matches();
    layout.glances = is_straight && computes_nothing(automaton);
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

/// Whether its lines only test and choose.
fn computes_nothing(automaton: &Automaton) -> bool {
    let mut goals = automaton.lines.iter().flat_map(|line| &line.goals);
    !automaton.places.has_extractors()
        && goals.all(|goal| matches!(goal, Goal::Is(..) | Goal::Test(_) | Goal::Choose(_)))
}

/// A router stays in one function, whatever its size.
pub(super) fn lay_out_router(router: &Automaton) -> Result<Layout, Refusal> {
    let mut layout: Layout = Layout::default();
    add_search(router, router.root, 0, &mut layout)?;
    Ok(layout)
}
