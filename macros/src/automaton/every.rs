//! The net that reaches every row that matches.
//!
//! No row is copied, so it is a tree of linear size. As in Krebber's chapter 4, rows share a common
//! prefix. The prefix is not fixed by the pattern: the goal that the most rows can try goes first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::builder::Builder;
use super::graph::{Node, NodeId};
use super::places::{Goal, PlaceId};
use super::steps::Row;
use crate::model::Values;

/// The rows that can try one goal, or test one place.
struct Candidates<'a> {
    goal: &'a Goal,
    members: Vec<usize>,
}

/// Among goals that equally many rows share, the cheaper goes first.
fn cost(goal: &Goal) -> u8 {
    match goal {
        Goal::Is(..) => 0,
        Goal::Test(_) | Goal::Try(_) => 1,
        Goal::Let(_) => 2,
        Goal::Choose(_) | Goal::Clause(_) => 3,
    }
}

impl Builder<'_> {
    pub(super) fn every(&mut self, rows: Vec<Row>) -> NodeId {
        let lines = self.lines;
        let mut parts: Vec<NodeId> = rows
            .iter()
            .filter(|row| row.left.is_empty())
            .map(|row| self.end(row.line))
            .collect();

        let mut groups = Vec::<Candidates<'_>>::new();
        let mut numbers = HashMap::new();
        for (at, row) in rows.iter().enumerate() {
            for goal in lines.ready(row) {
                let number = *numbers
                    .entry((cost(goal), goal.place()))
                    .or_insert(groups.len());
                if number == groups.len() {
                    groups.push(Candidates {
                        goal,
                        members: Vec::new(),
                    });
                }
                if groups[number].members.last() != Some(&at) {
                    groups[number].members.push(at);
                }
            }
        }

        let mut is_done = vec![false; rows.len()];
        let priority = |size: usize, group: &Candidates<'_>, number: usize| {
            (size, Reverse((cost(group.goal), number)))
        };
        let mut queue: BinaryHeap<_> = groups
            .iter()
            .enumerate()
            .map(|(number, group)| priority(group.members.len(), group, number))
            .collect();
        while let Some((size, Reverse((_, number)))) = queue.pop() {
            let group = &mut groups[number];
            group.members.retain(|&at| !is_done[at]);
            let cases = match group.goal {
                Goal::Is(place, _) => self.disjoint_cases(&rows, &group.members, *place),
                _ => vec![(Values::all(), group.members.clone())],
            };
            let served: usize = cases.iter().map(|case| case.1.len()).sum();
            if served < size {
                queue.extend((served > 0).then(|| priority(served, group, number)));
                continue;
            }
            cases
                .iter()
                .flat_map(|case| &case.1)
                .for_each(|&at| is_done[at] = true);
            queue.push(priority(group.members.len(), group, number));
            parts.push(self.serve(&rows, group.goal, cases));
        }
        self.sequence(parts)
    }

    /// The node for a line that has no goal left.
    fn end(&mut self, line: usize) -> NodeId {
        match self.marked.binary_search(&line) {
            Ok(rank) => self.node(Node::Mark { line, rank }),
            Err(_) => self.node(Node::Accept(line)),
        }
    }

    /// Sorts rows by what they ask of `place`, and leaves out those that overlap with an earlier one.
    fn disjoint_cases(
        &self,
        rows: &[Row],
        members: &[usize],
        place: PlaceId,
    ) -> Vec<(Values, Vec<usize>)> {
        let mut cases = Vec::<(Values, Vec<usize>)>::new();
        let mut numbers = HashMap::new();
        let mut used = Values::default();
        for (at, values) in members
            .iter()
            .filter_map(|&at| Some((at, self.lines.asks(&rows[at], place)?)))
        {
            if !numbers.contains_key(values) && !used.meets(values) {
                numbers.insert(values, cases.len());
                cases.push((values.clone(), Vec::new()));
                used = Values::union([&used, values]);
            }
            if let Some(&number) = numbers.get(values) {
                cases[number].1.push(at);
            }
        }
        cases
    }

    fn serve(&mut self, rows: &[Row], goal: &Goal, cases: Vec<(Values, Vec<usize>)>) -> NodeId {
        let lines = self.lines;
        let mut then = |goal: &Goal, members: &[usize]| {
            let passed = members
                .iter()
                .map(|&at| lines.pass(&rows[at], |other| other == goal))
                .collect();
            self.apart(|this| this.every(passed))
        };
        if let Goal::Is(place, _) = goal {
            let cases = cases
                .into_iter()
                .map(|(values, members)| {
                    (values.clone(), then(&Goal::Is(*place, values), &members))
                })
                .collect();
            return self.switch_node(*place, cases);
        }
        let then = then(goal, &cases[0].1);
        self.node(Node::Step(goal.clone(), then))
    }
}
