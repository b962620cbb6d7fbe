//! The matches of all rules, in the order of the rules.

use super::form::{Entry, Rule, Slot, Table, bit};
use super::hooks::{Build, Hooks};
use super::state::{Loan, NONE, Search, SolutionId, StreamId};
use super::subject::{NodeId, ROOT, Subject};
use crate::laws::Node;
use crate::search::{Sequence, Value};

/// A cursor over the matches of a [`Table`] on one subject.
pub struct Matcher<'a, T> {
    table: &'static Table,
    subject: Subject<'a, T>,
    memory: Loan,
    current: Option<Match>,
}

#[derive(Clone, Copy)]
struct Match {
    rule: u32,
    stream: StreamId,
    solution: SolutionId,
}

impl<'a, T: Node> Matcher<'a, T> {
    pub fn new(table: &'static Table, subjects: &[&'a T]) -> Self {
        Self {
            table,
            subject: Subject::new(table, subjects),
            memory: Loan::new(),
            current: None,
        }
    }

    /// Gives the closure for [`Hooks::build`] its type.
    #[inline(always)]
    pub fn builder<F: Fn(&Value<'_, T>) -> T>(&self, build: F) -> F {
        build
    }

    /// Moves to the next match, and gives whether there is one.
    #[inline(never)]
    pub fn advance(&mut self, hooks: Hooks<'_, 'a, T>) -> bool {
        let Hooks {
            heads,
            operands,
            guard,
            build,
            same,
            twin,
        } = hooks;
        let hooks = Hooks {
            heads,
            operands,
            guard,
            build,
            same,
            twin,
        };
        let mut search = Search {
            table: self.table,
            subject: &mut self.subject,
            memory: self.memory.get(),
            hooks,
        };
        if search.memory.anchors.is_empty() {
            search.start();
        }
        let same_rule = |current: Match| {
            Some(Match {
                solution: search.after(current.stream, current.solution)?,
                ..current
            })
        };
        self.current = self
            .current
            .and_then(same_rule)
            .or_else(|| search.next_rule());
        self.current.is_some()
    }

    /// The number of the rule that matches.
    #[inline]
    pub fn rule(&self) -> usize {
        self.current
            .map_or(usize::MAX, |current| current.rule as usize)
    }

    /// The locals of a match are the outputs of its rule's pattern.
    fn node(&self, slot: Slot) -> NodeId {
        let memory = self.memory.read();
        let solution = self.current.map_or(NONE, |current| current.solution);
        match slot {
            Slot::Local(output) => memory.values[solution as usize + 1 + output as usize],
            Slot::Anchor(anchor) => memory.anchors[anchor as usize],
        }
    }

    /// A number that tells the place of a value from all others.
    pub fn position(&self, slot: Slot) -> usize {
        self.node(slot) as usize
    }

    #[inline(never)]
    pub fn subterm(&self, slot: Slot) -> &'a T {
        self.subject.subterm(self.node(slot))
    }

    #[inline(never)]
    pub fn value(&self, slot: Slot) -> Value<'a, T> {
        self.subject.value(self.node(slot))
    }

    #[inline(never)]
    pub fn sequence(&self, slot: Slot) -> Sequence<'a, T> {
        self.subject.sequence(self.node(slot))
    }

    /// A value as a term. However many rules read it, it is built once.
    #[inline(never)]
    pub fn term(&self, slot: Slot, build: Build<'_, T>) -> &T {
        self.subject.term(self.node(slot), build)
    }
}

impl<T: Node> Search<'_, '_, T> {
    fn start(&mut self) {
        let unseen = self.subject.read_ahead(self.table.depth, &mut self.hooks);
        self.memory.defaults.resize(self.table.defaults, NONE);
        self.memory.anchors.push(ROOT);
        for &(parent, rank) in self.table.anchors {
            let node = match self.memory.anchors[parent as usize] {
                NONE => None,
                parent => self
                    .subject
                    .operands(parent, &mut self.hooks)
                    .nth(rank as usize),
            };
            self.memory.anchors.push(node.unwrap_or(NONE));
        }
        let sought = self
            .table
            .sought
            .iter()
            .map(|&anchor| self.memory.anchors[anchor as usize]);
        self.subject.summarize(unseen, sought, &self.hooks);
        self.find_candidates();
    }

    fn find_candidates(&mut self) {
        let heads = self.subject.below(ROOT);
        let mut at = 0;
        while let Some(&entry) = self.table.index.get(at as usize) {
            at = match entry {
                Entry::Has(head, skip) if heads & bit(head) == 0 => skip,
                Entry::Fits(anchor, pattern, skip) if self.stream_at(anchor, pattern).is_none() => {
                    skip
                }
                Entry::Holds(anchor, pattern, collapses, skip)
                    if !self.holds(anchor, pattern, collapses) =>
                {
                    skip
                }
                Entry::Holds(..) | Entry::Has(..) | Entry::Fits(..) => at + 1,
                Entry::Try(rule) => {
                    self.memory.candidates.push(rule);
                    at + 1
                }
            };
        }
        self.memory.candidates.sort_unstable_by(|a, b| b.cmp(a));
    }

    #[inline]
    fn stream_at(&mut self, anchor: u32, pattern: u32) -> Option<StreamId> {
        match self.memory.anchors[anchor as usize] {
            NONE => None,
            node => self.stream(pattern, node),
        }
    }

    fn holds(&mut self, anchor: u32, pattern: u32, collapses: bool) -> bool {
        let node = self.memory.anchors[anchor as usize];
        if node == NONE {
            return false;
        }
        let mut operands = self.subject.operands(node, &mut self.hooks);
        operands.any(|operand| self.stream(pattern, operand).is_some())
            || collapses && self.stream(pattern, node).is_some()
    }

    /// The first match of the next candidate that has one.
    fn next_rule(&mut self) -> Option<Match> {
        loop {
            let rule = self.memory.candidates.pop()?;
            let Rule(anchor, pattern) = self.table.rules[rule as usize];
            if let Some(stream) = self.stream_at(anchor, pattern) {
                return Some(Match {
                    rule,
                    stream,
                    solution: self.memory.streams[stream as usize].first,
                });
            }
        }
    }
}
