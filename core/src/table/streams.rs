//! Finding the solutions of a pattern on a node, one at a time.

use smallvec::SmallVec;

use super::form::{Collapse, Pattern, Slot, Span, Step};
use super::operands::Wanted;
use super::state::{Cursor, Frame, List, NONE, Search, SolutionId, Stream, StreamId};
use super::subject::NodeId;
use crate::laws::{Node, SymbolId};

/// The two ways in which a pattern may match a node.
#[derive(Clone, Copy)]
struct Ways {
    /// On its operands.
    opens: bool,
    /// On the node as the only operand.
    collapses: bool,
}

impl<T: Node> Search<'_, '_, T> {
    #[inline]
    pub(super) fn cursor(&mut self, frame: &Frame, step: u32) -> &mut Cursor {
        &mut self.memory.cursors[(frame.cursors + step) as usize]
    }

    #[inline]
    pub(super) fn set_local(&mut self, frame: &Frame, slot: u32, value: NodeId) {
        self.memory.values[(frame.locals + slot) as usize] = value;
    }

    /// None if the slot is an anchor that the subject does not have.
    #[inline]
    fn read(&self, frame: &Frame, slot: Slot) -> Option<NodeId> {
        let node = match slot {
            Slot::Local(local) => self.memory.values[(frame.locals + local) as usize],
            Slot::Anchor(anchor) => self.memory.anchors[anchor as usize],
        };
        (node != NONE).then_some(node)
    }

    /// None if the heads or the number of operands rule out a match.
    #[inline(always)]
    fn ways(&mut self, pattern: &Pattern, node: NodeId) -> Option<Ways> {
        if pattern.needs & !self.subject.below(node) != 0 {
            return None;
        }
        let admits = |count: u32| (pattern.width.0..=pattern.width.1).contains(&count);
        let has_head = pattern
            .head
            .is_none_or(|head| self.subject.has_head(node, head));
        let count = has_head.then(|| self.subject.operands(node, &mut self.hooks).len() as u32);
        let may_collapse = match pattern.collapse {
            Collapse::Never => false,
            Collapse::Others => !has_head,
            Collapse::Short => count.is_none_or(|count| count < 2),
            Collapse::Always => true,
        };
        let ways = Ways {
            opens: count.is_some_and(admits),
            collapses: may_collapse && admits(1),
        };
        (ways.opens || ways.collapses).then_some(ways)
    }

    /// The stream of a pattern without inputs, if it has a solution.
    #[inline]
    pub(super) fn stream(&mut self, pattern: u32, node: NodeId) -> Option<StreamId> {
        let ways = self.ways(&self.table.patterns[pattern as usize], node)?;
        let key = u64::from(pattern) << 32 | u64::from(node);
        if let Some(&known) = self.memory.known_streams.get(&key) {
            return (known != NONE).then_some(known);
        }
        let stream = self.begin(pattern, node, ways, &[]);
        self.memory
            .known_streams
            .insert(key, stream.unwrap_or(NONE));
        stream
    }

    /// Searches for the first solution.
    fn begin(
        &mut self,
        number: u32,
        node: NodeId,
        ways: Ways,
        inputs: &[NodeId],
    ) -> Option<StreamId> {
        let pattern = &self.table.patterns[number as usize];
        let mut frame = Frame {
            node,
            cursors: self.memory.cursors.len() as u32,
            locals: self.memory.values.len() as u32,
            owners: self.memory.owners.len() as u32,
            list: List::Ordered(node),
            count: 1,
        };
        if ways.opens {
            let operands = self.subject.operands(node, &mut self.hooks);
            frame.count = operands.len() as u32;
            frame.list = List::Ordered(operands.start);
            if pattern.is_unordered && frame.count > 1 {
                frame.list = List::Unordered(self.subject.sort(node, &mut self.hooks));
                self.memory
                    .owners
                    .resize((frame.owners + frame.count) as usize, NONE);
            }
        }
        let steps = pattern.program.1 - pattern.program.0;
        self.memory
            .cursors
            .resize((frame.cursors + steps + 1) as usize, Cursor::default());
        self.memory.values.extend_from_slice(inputs);
        self.memory
            .values
            .resize((frame.locals + pattern.locals) as usize, NONE);

        let id = self.memory.streams.len() as StreamId;
        let may_collapse = ways.opens && ways.collapses;
        self.memory.streams.push(Stream {
            pattern: number,
            first: NONE,
            last: NONE,
            may_collapse,
            may_repeat: false,
            is_done: false,
            frame,
        });
        self.extend(id).map(|_| id)
    }

    /// The solution that follows `solution` in its stream.
    #[inline]
    pub(super) fn after(&mut self, stream: StreamId, solution: SolutionId) -> Option<SolutionId> {
        match self.memory.values[solution as usize] {
            NONE if self.memory.streams[stream as usize].is_done => None,
            NONE => self.extend(stream),
            next => Some(next),
        }
    }

    /// Adds a solution to the stream.
    fn extend(&mut self, id: StreamId) -> Option<SolutionId> {
        let Stream {
            pattern,
            last,
            mut frame,
            ..
        } = self.memory.streams[id as usize];
        let pattern = &self.table.patterns[pattern as usize];
        let mut is_resumed = last != NONE;
        loop {
            if self.solve(pattern, &frame, is_resumed) {
                if !self.is_repeated(id, pattern) {
                    break;
                }
                is_resumed = true;
                continue;
            }
            let stream = &mut self.memory.streams[id as usize];
            if !std::mem::take(&mut stream.may_collapse) {
                stream.is_done = true;
                return None;
            }
            stream.may_repeat = frame.count == 1;
            frame.list = List::Ordered(frame.node);
            frame.count = 1;
            stream.frame = frame;
            is_resumed = false;
        }

        let solution = self.memory.values.len() as SolutionId;
        self.memory.values.push(NONE);
        for &slot in pattern.outputs.of(self.table.slots) {
            let value = self.read(&frame, slot).unwrap_or(NONE);
            self.memory.values.push(value);
        }
        let stream = &mut self.memory.streams[id as usize];
        match last {
            NONE => stream.first = solution,
            last => self.memory.values[last as usize] = solution,
        }
        stream.last = solution;
        stream.is_done = pattern.named == 0;

        Some(solution)
    }

    /// Whether the stream already has the solution in its frame. An inner pattern may open a node that
    /// stands as its own operand, and so come to the same places as on the real operand.
    #[inline]
    fn is_repeated(&self, id: StreamId, pattern: &Pattern) -> bool {
        let stream: &Stream = &self.memory.streams[id as usize];
        let values: &[NodeId] = &self.memory.values;
        let is_same = |solution: SolutionId| {
            let slots: &[Slot] = pattern.outputs.of(self.table.slots);
            let known: &[NodeId] = &values[solution as usize + 1..][..slots.len()];
            let found = |&slot: &Slot| self.read(&stream.frame, slot).unwrap_or(NONE);
            slots.iter().map(found).eq(known.iter().copied())
        };
        let present = |solution: SolutionId| (solution != NONE).then_some(solution);
        let next = |&solution: &SolutionId| present(values[solution as usize]);
        stream.may_repeat && std::iter::successors(present(stream.first), next).any(is_same)
    }

    /// Runs the steps, with backtracking, until all have passed.
    fn solve(&mut self, pattern: &'static Pattern, frame: &Frame, is_resumed: bool) -> bool {
        let program = pattern.program.of(self.table.programs);
        let mut step = 0;
        let mut is_retry = is_resumed;
        if is_resumed {
            if (pattern.named as usize) < program.len() {
                self.release(frame, pattern.named);
            }
            step = pattern.named - 1;
        } else {
            self.cursor(frame, 0).left = frame.count;
        }
        loop {
            let left = self.cursor(frame, step).left;
            let taken = match program.get(step as usize) {
                Some(&number) => self.attempt(
                    pattern,
                    frame,
                    step,
                    &self.table.steps[number as usize],
                    is_retry,
                ),
                None if (pattern.spare.0..=pattern.spare.1).contains(&left) => return true,
                None => None,
            };
            is_retry = taken.is_none();
            match taken {
                Some(taken) => {
                    step += 1;
                    self.cursor(frame, step).left = left - taken;
                }
                None if step == 0 => return false,
                None => step -= 1,
            }
        }
    }

    /// Makes the first attempt at a step, or else the next. Gives the number of operands taken.
    #[inline]
    fn attempt(
        &mut self,
        pattern: &Pattern,
        frame: &Frame,
        step: u32,
        what: &Step,
        is_retry: bool,
    ) -> Option<u32> {
        match *what {
            Step::Head(head) => self.pick(frame, step, is_retry, |this, operand| {
                this.subject.has_head(operand, head)
            }),
            Step::Match(inner, inputs, slot) => {
                let solution = self.next_match(frame, step, (inner, inputs), is_retry)?;
                let outputs = self.table.patterns[inner as usize].outputs;
                for output in 0..outputs.1 - outputs.0 {
                    let value = self.memory.values[(solution + 1 + output) as usize];
                    self.set_local(frame, slot + output, value);
                }
                self.cursor(frame, step).solution = solution;
                Some(1)
            }
            Step::Take(ref share) => self.take(pattern, frame, step, share, is_retry),
            Step::Find(slot, may_spread, default) => {
                let symbol = if may_spread {
                    SymbolId(pattern.symbol)
                } else {
                    SymbolId::NONE
                };
                let value = self.read(frame, slot)?;
                self.find(
                    frame,
                    step,
                    Wanted {
                        value,
                        symbol,
                        default,
                    },
                    is_retry,
                )
            }
            Step::Whole(_) | Step::Same(..) | Step::Guard(..) if is_retry => None,
            Step::Whole(slot) => {
                self.set_local(frame, slot, frame.node);
                Some(0)
            }
            Step::Same(a, b) => self
                .subject
                .same(self.read(frame, a)?, self.read(frame, b)?, &self.hooks)
                .then_some(0),
            Step::Guard(guard, arguments) => self.guard(frame, guard, arguments)?.then_some(0),
        }
    }

    /// Takes the next operand that `fits`.
    #[inline]
    fn pick(
        &mut self,
        frame: &Frame,
        step: u32,
        is_retry: bool,
        mut fits: impl FnMut(&mut Self, NodeId) -> bool,
    ) -> Option<u32> {
        let Cursor { left, rank, .. } = *self.cursor(frame, step);
        let mut from = 0;
        if is_retry {
            self.set_owner(frame, rank, NONE);
            from = rank + 1;
        }
        loop {
            let rank = self.next_single(frame, from, left)?;
            if fits(self, self.operand(frame, rank)) {
                self.set_owner(frame, rank, step);
                self.cursor(frame, step).rank = rank;
                return Some(1);
            }
            from = rank + 1;
        }
    }

    /// The next solution of an inner pattern: on the same operand, or else on a later one.
    #[inline]
    fn next_match(
        &mut self,
        frame: &Frame,
        step: u32,
        (inner, inputs): (u32, Span),
        is_retry: bool,
    ) -> Option<SolutionId> {
        let Cursor {
            choice, solution, ..
        } = *self.cursor(frame, step);
        if is_retry && let Some(next) = self.after(choice, solution) {
            return Some(next);
        }
        let mut stream = None;
        self.pick(frame, step, is_retry, |this, operand| {
            stream = match inputs.of(this.table.slots) {
                [] => this.stream(inner, operand),
                inputs => this.stream_with(inner, operand, frame, inputs),
            };
            stream.is_some()
        })?;
        self.cursor(frame, step).choice = stream?;
        Some(self.memory.streams[stream? as usize].first)
    }

    /// A stream that depends on values from outside, so that nothing else can use it.
    fn stream_with(
        &mut self,
        pattern: u32,
        node: NodeId,
        outer: &Frame,
        inputs: &[Slot],
    ) -> Option<StreamId> {
        let ways = self.ways(&self.table.patterns[pattern as usize], node)?;
        let inputs = inputs.iter().map(|&slot| self.read(outer, slot));
        let inputs: SmallVec<[NodeId; 4]> = inputs.collect::<Option<_>>()?;
        self.begin(pattern, node, ways, &inputs)
    }

    /// Guards are pure, so the verdict on up to two values is remembered.
    fn guard(&mut self, frame: &Frame, guard: u32, arguments: Span) -> Option<bool> {
        let slots = arguments.of(self.table.slots);
        let mut nodes = 0;
        for &slot in slots {
            nodes = nodes << 32 | u64::from(self.read(frame, slot)?);
        }
        let key = (slots.len() <= 2).then_some((guard, nodes));
        if let Some(&verdict) = key.and_then(|key| self.memory.verdicts.get(&key)) {
            return Some(verdict);
        }
        let nodes: SmallVec<[NodeId; 4]> = slots
            .iter()
            .filter_map(|&slot| self.read(frame, slot))
            .collect();
        let terms: SmallVec<[&T; 4]> = nodes
            .iter()
            .map(|&node| self.subject.term(node, self.hooks.build))
            .collect();
        let verdict = (self.hooks.guard)(guard, &terms);
        self.memory.verdicts.extend(key.map(|key| (key, verdict)));
        Some(verdict)
    }
}
