//! The nodes of the subject that a search has met, and the values that it has made of them.

use std::cell::OnceCell;
use std::ops::Range;

use super::form::Table;
use super::hooks::{Build, Found, Heads, Hooks};
use crate::laws::{Node, Source, SymbolId};
use crate::search::{Operands, Sequence, Value, whole_sequence};

/// The number of a node. The operands of one node have consecutive numbers.
pub(super) type NodeId = u32;

/// The node whose operands are the subjects.
pub(super) const ROOT: NodeId = 0;

/// This many nodes are read in advance, to learn which heads lie below each.
const READ_AHEAD: usize = 256;

enum Content<'a, T> {
    Root,
    Subterm(&'a T),
    /// Some operands of an application, as a range of [`Subject::lists`].
    Part(SymbolId, Range<u32>, OnceCell<Box<T>>),
    Default(u32, OnceCell<Box<T>>),
}

struct Record<'a, T> {
    content: Content<'a, T>,
    /// The bits of its heads.
    own: u128,
    /// A superset of the bits of the heads at or below it.
    below: u128,
    operands: Option<Range<NodeId>>,
    /// Where [`Subject::sorted`] lists its operands.
    sorted: Option<u32>,
}

/// An operand in a list where equivalent ones are neighbours.
#[derive(Clone, Copy)]
pub(super) struct Sorted {
    /// The rank of the first operand that is equivalent to it.
    pub(super) leader: u32,
    pub(super) node: NodeId,
}

pub(super) struct Subject<'a, T> {
    nodes: Vec<Record<'a, T>>,
    /// For each node, `stride` words with a bit for each head.
    heads: Vec<u64>,
    stride: usize,
    lists: Vec<NodeId>,
    pub(super) sorted: Vec<Sorted>,
    found: Found<'a, T>,
}

impl<'a, T: Node> Subject<'a, T> {
    pub(super) fn new(table: &Table, subjects: &[&'a T]) -> Self {
        let stride = table.heads.div_ceil(u64::BITS as usize);
        let mut this = Self {
            nodes: Vec::with_capacity(READ_AHEAD / 4),
            heads: Vec::with_capacity(READ_AHEAD / 4 * stride),
            stride,
            lists: Vec::new(),
            sorted: Vec::new(),
            found: Found(subjects.to_vec()),
        };
        this.add(Content::Root);
        this
    }

    fn add(&mut self, content: Content<'a, T>) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.nodes.push(Record {
            content,
            own: 0,
            below: u128::MAX,
            operands: None,
            sorted: None,
        });
        self.heads.resize(self.heads.len() + self.stride, 0);
        id
    }

    /// Reads the subjects, level by level. Gives the level below `depth`, where no pattern looks.
    pub(super) fn read_ahead(
        &mut self,
        depth: usize,
        hooks: &mut Hooks<'_, 'a, T>,
    ) -> Range<usize> {
        let mut level = 0..1;
        for _ in 0..=depth {
            for node in level.clone() {
                if self.nodes.len() < READ_AHEAD {
                    self.open(node as NodeId, hooks);
                }
            }
            level = level.end..self.nodes.len();
        }
        level
    }

    /// Notes which heads each node holds. The nth of `sought` gives the nth head to the nodes that equal it.
    pub(super) fn summarize(
        &mut self,
        unseen: Range<usize>,
        sought: impl Iterator<Item = NodeId>,
        hooks: &Hooks<'_, 'a, T>,
    ) {
        let count = self.nodes.len() as NodeId;
        for (head, value) in sought.enumerate().filter(|(_, value)| *value < count) {
            // An application may be found as some of the operands of another.
            let may_spread = self.subterm(value).symbol().is_associative();
            for node in 1..count {
                if may_spread || self.same(value, node, hooks) {
                    self.nodes[node as usize].own |= 1 << head;
                }
            }
        }
        for node in (0..self.nodes.len()).rev() {
            let inside = match self.nodes[node].operands.clone() {
                Some(operands) => operands.fold(0, |all, operand| all | self.below(operand)),
                None if unseen.contains(&node) => 0,
                None => u128::MAX,
            };
            self.nodes[node].below = self.nodes[node].own | inside;
        }
    }

    /// Adds the operands of `node`.
    fn open(&mut self, node: NodeId, hooks: &mut Hooks<'_, 'a, T>) -> Range<NodeId> {
        if node != ROOT {
            self.found.0.clear();
            (hooks.operands)(self.subterm(node), &mut self.found);
        }
        let first = self.nodes.len() as NodeId;
        for rank in 0..self.found.0.len() {
            let term = self.found.0[rank];
            let operand = self.add(Content::Subterm(term)) as usize;
            let mut heads = Heads {
                words: &mut self.heads[operand * self.stride..],
                bits: 0,
            };
            (hooks.heads)(term, &mut heads);
            self.nodes[operand].own = heads.bits;
        }
        let operands = first..self.nodes.len() as NodeId;
        self.nodes[node as usize].operands = Some(operands.clone());
        operands
    }

    #[inline]
    pub(super) fn below(&self, node: NodeId) -> u128 {
        self.nodes[node as usize].below
    }

    #[inline]
    pub(super) fn has_head(&self, node: NodeId, head: u32) -> bool {
        let word = self.heads[node as usize * self.stride + (head / u64::BITS) as usize];
        word >> (head % u64::BITS) & 1 != 0
    }

    #[inline]
    pub(super) fn operands(&mut self, node: NodeId, hooks: &mut Hooks<'_, 'a, T>) -> Range<NodeId> {
        match &self.nodes[node as usize].operands {
            Some(operands) => operands.clone(),
            None => self.open(node, hooks),
        }
    }

    /// Where [`Self::sorted`] lists the operands of `node`.
    #[inline]
    pub(super) fn sort(&mut self, node: NodeId, hooks: &mut Hooks<'_, 'a, T>) -> u32 {
        self.nodes[node as usize]
            .sorted
            .unwrap_or_else(|| self.sort_anew(node, hooks))
    }

    fn sort_anew(&mut self, node: NodeId, hooks: &mut Hooks<'_, 'a, T>) -> u32 {
        let operands = self.operands(node, hooks);
        let list = Operands::new(Source::gather(
            operands.clone().map(|operand| self.subterm(operand)),
        ));
        let start = self.sorted.len();
        for (rank, node) in operands.enumerate() {
            let twin = (hooks.twin)(&list, rank);
            let leader = twin.map_or(rank as u32, |twin| self.sorted[start + twin].leader);
            self.sorted.push(Sorted { leader, node });
        }
        self.sorted[start..].sort_by_key(|operand| operand.leader);
        *self.nodes[node as usize].sorted.insert(start as u32)
    }

    pub(super) fn add_default(&mut self, number: u32) -> NodeId {
        self.add(Content::Default(number, OnceCell::new()))
    }

    pub(super) fn add_part(
        &mut self,
        symbol: SymbolId,
        members: impl Iterator<Item = NodeId>,
    ) -> NodeId {
        let start = self.lists.len();
        self.lists.extend(members);
        self.lists[start..].sort_unstable();
        self.add(Content::Part(
            symbol,
            start as u32..self.lists.len() as u32,
            OnceCell::new(),
        ))
    }

    #[inline]
    pub(super) fn subterm(&self, node: NodeId) -> &'a T {
        match self.nodes[node as usize].content {
            Content::Subterm(term) => term,
            Content::Root | Content::Part(..) | Content::Default(..) => {
                unreachable!("the table asks this only of a subterm")
            }
        }
    }

    pub(super) fn sequence(&self, node: NodeId) -> Sequence<'a, T> {
        let Content::Part(_, members, _) = &self.nodes[node as usize].content else {
            unreachable!("the table asks this only of a sequence")
        };
        let members = &self.lists[members.start as usize..members.end as usize];
        whole_sequence(Source::gather(
            members.iter().map(|&member| self.subterm(member)),
        ))
    }

    #[inline]
    pub(super) fn value(&self, node: NodeId) -> Value<'a, T> {
        match self.nodes[node as usize].content {
            Content::Root | Content::Subterm(_) => Value::One(self.subterm(node)),
            Content::Part(symbol, ..) => Value::Many(symbol, self.sequence(node), None),
            Content::Default(number, _) => Value::Default(number as usize),
        }
    }

    /// The value as a term, which is built at most once.
    #[inline]
    pub(super) fn term(&self, node: NodeId, build: Build<'_, T>) -> &T {
        match &self.nodes[node as usize].content {
            Content::Root | Content::Subterm(_) => self.subterm(node),
            Content::Part(.., built) | Content::Default(_, built) => {
                built.get_or_init(|| Box::new(build(&self.value(node))))
            }
        }
    }

    /// The value with no default left in it.
    #[inline]
    pub(super) fn comparable(&self, node: NodeId, build: Build<'_, T>) -> Value<'_, T> {
        match self.nodes[node as usize].content {
            Content::Part(..) => self.value(node),
            Content::Root | Content::Subterm(_) | Content::Default(..) => {
                Value::One(self.term(node, build))
            }
        }
    }

    /// Whether the value may be an application of `symbol`.
    #[inline]
    pub(super) fn may_apply(&self, node: NodeId, symbol: SymbolId) -> bool {
        match self.nodes[node as usize].content {
            Content::Subterm(term) => term.symbol() == symbol,
            Content::Part(own, ..) => own == symbol,
            Content::Root | Content::Default(..) => true,
        }
    }

    pub(super) fn same(&self, a: NodeId, b: NodeId, hooks: &Hooks<'_, 'a, T>) -> bool {
        (hooks.same)(
            &self.comparable(a, hooks.build),
            &self.comparable(b, hooks.build),
        )
    }
}
