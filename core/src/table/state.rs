//! What a search remembers. None of it borrows the subject, so the next search reuses its memory.

use std::cell::Cell;

use super::form::Table;
use super::hooks::Hooks;
use super::subject::{NodeId, Subject};
use crate::hash::Map;

pub(super) type StreamId = u32;

/// Where a solution is in [`Memory::values`]: the next solution of its stream, and then its outputs.
pub(super) type SolutionId = u32;

/// Stands for no stream, solution, node or step.
pub(super) const NONE: u32 = u32::MAX;

/// The solutions of one pattern on one node.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub(super) pattern: u32,
    pub(super) first: SolutionId,
    pub(super) last: SolutionId,
    /// Whether the node is still to be tried as its own operand.
    pub(super) may_collapse: bool,
    /// Whether it is being tried so, and has one operand, on which a solution may have been found before.
    pub(super) may_repeat: bool,
    pub(super) is_done: bool,
    pub(super) frame: Frame,
}

/// Where the search of a stream keeps its state, and which operands it is sharing out.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) node: NodeId,
    pub(super) cursors: u32,
    pub(super) locals: u32,
    pub(super) owners: u32,
    pub(super) list: List,
    pub(super) count: u32,
}

#[derive(Clone, Copy)]
pub(super) enum List {
    /// The nodes from this one on.
    Ordered(NodeId),
    /// The sorted operands from this one on. Each has an owner: the step that took it.
    Unordered(u32),
}

/// The state of one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// The operands that the steps before it have left.
    pub(super) left: u32,
    /// The rank of the last operand that it has taken.
    pub(super) rank: u32,
    /// The stream that it reads, or the number of operands that it has taken.
    pub(super) choice: u32,
    pub(super) solution: SolutionId,
}

#[derive(Default)]
pub(super) struct Memory {
    pub(super) streams: Vec<Stream>,
    pub(super) cursors: Vec<Cursor>,
    /// The local slots of frames, and solutions.
    pub(super) values: Vec<NodeId>,
    pub(super) owners: Vec<u32>,
    pub(super) anchors: Vec<NodeId>,
    pub(super) defaults: Vec<NodeId>,
    /// The rules that are still to be tried, the next one last.
    pub(super) candidates: Vec<u32>,
    /// By pattern and node.
    pub(super) known_streams: Map<u64, StreamId>,
    /// By guard and arguments.
    pub(super) verdicts: Map<(u32, u64), bool>,
    /// By node and the bits of the ranks.
    pub(super) parts: Map<(NodeId, u64), NodeId>,
}

/// Memory with more values than this is freed after its search.
const KEPT_VALUES: usize = 1 << 16;

thread_local! {
    static SPARE: Cell<Option<Box<Memory>>> = const { Cell::new(None) };
}

/// Memory that goes back to its thread when it is dropped.
pub(super) struct Loan(Option<Box<Memory>>);

impl Loan {
    pub(super) fn new() -> Self {
        Self(SPARE.try_with(Cell::take).ok().flatten())
    }

    #[inline]
    pub(super) fn get(&mut self) -> &mut Memory {
        self.0.get_or_insert_default()
    }

    #[inline]
    pub(super) fn read(&self) -> &Memory {
        self.0.as_ref().expect("a search has used it")
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let Some(mut memory) = self.0.take() else {
            return;
        };
        if memory.values.len().max(memory.owners.len()) > KEPT_VALUES {
            return;
        }
        memory.streams.clear();
        memory.cursors.clear();
        memory.values.clear();
        memory.owners.clear();
        memory.anchors.clear();
        memory.defaults.clear();
        memory.candidates.clear();
        memory.known_streams.clear();
        memory.verdicts.clear();
        memory.parts.clear();
        // The thread may be ending, and then the memory is freed here.
        _ = SPARE.try_with(|spare| spare.set(Some(memory)));
    }
}

/// All that one call of the matcher works with.
pub(super) struct Search<'s, 'a, T> {
    pub(super) table: &'static Table,
    pub(super) subject: &'s mut Subject<'a, T>,
    pub(super) memory: &'s mut Memory,
    pub(super) hooks: Hooks<'s, 'a, T>,
}
