//! Where the nodes of an automaton stand in the emitted code.

use std::collections::{HashMap, HashSet};

use crate::automaton::NodeId;

#[derive(Default)]
pub struct Layout {
    /// For a node, the nodes below it that have several parents and that only it leads to. Each stands once,
    /// after its dominator, and its parents jump to it.
    pub merges: HashMap<NodeId, Vec<NodeId>>,
    /// The nodes that are functions of their own.
    pub outlined: HashSet<NodeId>,
    /// Further nodes that an `all` block has in closures, which are inlined. Some of rustc's own passes take quadratic
    /// time in a function, and run before that.
    pub inlined: HashSet<NodeId>,
    /// Whether the whole search is too large to stand in one function with other code.
    pub is_large: bool,
    /// Whether an `all` block needs a node of an arena only inside the switch on it, unless it is to be resumed.
    pub glances: bool,
    /// For a node, the first line that it can accept.
    pub first_lines: HashMap<NodeId, usize>,
    /// For the choice of where a sequence ends, the fewest operands that its rules need after that end.
    pub room_after: HashMap<NodeId, usize>,
}
