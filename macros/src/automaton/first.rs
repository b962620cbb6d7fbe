//! The automaton that finds the first row to match.
//!
//! Switches form a decision DAG, in which a row that does not care about a place goes down every
//! branch. A row with a search or the user's code must be emitted once, so it is never copied: the
//! rows are cut before it, and the parts are tried in turn.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::builder::Builder;
use super::graph::{Node, NodeId};
use super::index::Indexer;
use super::places::{ChoiceOp, Goal, Op, PlaceId, TermOp};
use super::settings::Scan;
use super::steps::Row;
use crate::model::Values;

/// In states with more rows, only a place that all of them test counts as an index, and a row is
/// dropped only after one that is sure to match.
const SMALL_STATE: usize = 32;

/// In states with at most this many rows, each good place is tried, and the smallest result kept.
const TINY_STATE: usize = 8;

/// The adaptive scan weighs at most this many places in one state.
const CANDIDATES: usize = 16;

/// How far ahead to look for rows that need a value which is being computed.
const LOOKAHEAD: usize = 512;

impl Builder<'_> {
    pub(super) fn first(&mut self, mut rows: Vec<Row>) -> NodeId {
        if let Some(sure) = rows.iter().position(|row| row.left.is_empty()) {
            rows.truncate(sure + 1);
        }
        if (2..=SMALL_STATE).contains(&rows.len()) {
            rows = self.indexer().representatives(&rows);
        }
        let state = (self.context, rows);
        if let Some(&node) = self.states.get(&state) {
            return node;
        }
        if !self.spend(state.1.len()) {
            return NodeId::FAIL;
        }
        let mut parts = Vec::new();
        let mut rest = &state.1[..];
        while !rest.is_empty() {
            let (node, used) = self.front(rest);
            parts.push(node);
            rest = &rest[used..];
        }
        let node = self.sequence(parts);
        self.states.insert(state, node);
        node
    }

    fn indexer(&self) -> Indexer<'_> {
        Indexer {
            places: self.places,
            lines: self.lines,
        }
    }

    /// The node for some leading rows, and their number.
    fn front(&mut self, rows: &[Row]) -> (NodeId, usize) {
        let lines = self.lines;
        let Some(next) = lines.left(&rows[0]).next() else {
            return (self.node(Node::Accept(rows[0].line)), rows.len());
        };
        let tested = self.candidates(rows, tested_places(lines.ready(&rows[0])));
        if tested.is_empty() {
            return self.step(rows, &next.goal);
        }

        let reach = |place: &PlaceId| {
            rows.iter()
                .position(|row| self.is_kept_whole(row) && lines.asks(row, *place).is_none())
        };
        let window = &rows[..tested
            .iter()
            .map(|place| reach(place).unwrap_or(rows.len()))
            .max()
            .unwrap_or(1)];
        let mut best = self.best_places(window, tested);
        let used = self.switchable(window, best[0]);
        if let Some(shared) = self.shared_across(rows, used) {
            return self.step(rows, shared);
        }
        if let Some(net) = self.earliest(rows, used, false) {
            return net;
        }
        if used > TINY_STATE
            || used < rows.len()
            || self.trials == 0
            || !rows.iter().all(|row| lines.is_plain(row))
        {
            best.truncate(1);
        }
        let build = |this: &mut Self| {
            let nodes: Vec<NodeId> = best
                .iter()
                .enumerate()
                .map(|(trial, &place)| this.switch(&rows[..used], place, trial > 0))
                .collect();
            let size = |node: &NodeId| {
                if nodes.len() > 1 {
                    this.graph.states_beside(*node, &this.finished)
                } else {
                    0
                }
            };
            nodes
                .iter()
                .copied()
                .min_by_key(size)
                .unwrap_or(NodeId::FAIL)
        };
        (
            if used < rows.len() {
                self.apart(build)
            } else {
                build(self)
            },
            used,
        )
    }

    /// Of very many places, those that the most rows test.
    fn candidates(&self, rows: &[Row], mut tested: Vec<PlaceId>) -> Vec<PlaceId> {
        if tested.len() > CANDIDATES && self.settings.scan == Scan::Adaptive {
            let mut askers = HashMap::<PlaceId, usize>::new();
            let ready = rows.iter().flat_map(|row| self.lines.ready(row));
            ready.for_each(|goal| *askers.entry(goal.place()).or_default() += 1);
            tested.sort_by_cached_key(|place| Reverse(askers[place]));
            tested.truncate(CANDIDATES);
        }
        tested
    }

    fn is_kept_whole(&self, row: &Row) -> bool {
        self.is_linear || self.lines.is_heavy(row)
    }

    /// The places worth testing next, the most promising first.
    fn best_places(&mut self, rows: &[Row], mut tested: Vec<PlaceId>) -> Vec<PlaceId> {
        let lines = self.lines;
        let places = self.places;
        let is_small =
            rows.len() <= SMALL_STATE && rows.iter().all(|row| row.left.len() <= 2 * SMALL_STATE);
        let is_thorough =
            is_small || self.settings.is_explained || self.settings.scan == Scan::Lazy;
        let is_index = |place: &PlaceId| {
            rows.iter().all(|row| lines.asks(row, *place).is_some())
                || is_thorough && self.indexer().is_index(rows, *place)
        };
        let indexes: Vec<PlaceId> = tested.iter().copied().filter(is_index).collect();
        if indexes.is_empty() && self.trial_depth == 0 {
            self.without_index.get_or_insert_with(|| rows.to_vec());
        }

        let leftmost = |tested: Vec<PlaceId>| {
            tested
                .into_iter()
                .min_by_key(|&place| places.preorder(place))
                .into_iter()
                .collect()
        };
        match self.settings.scan {
            Scan::Lazy if !indexes.is_empty() => return leftmost(indexes),
            Scan::Lazy | Scan::LeftToRight => {
                let copied = rows
                    .iter()
                    .position(|row| self.is_kept_whole(row))
                    .map_or(rows, |whole| &rows[..=whole]);
                return leftmost(tested_places(
                    copied.iter().flat_map(|row| lines.ready(row)),
                ));
            }
            Scan::Adaptive if !indexes.is_empty() => tested = indexes,
            Scan::Adaptive
                if rows.len() <= TINY_STATE && !rows.iter().any(|row| self.is_kept_whole(row)) =>
            {
                tested = self.candidates(
                    rows,
                    tested_places(rows.iter().flat_map(|row| lines.ready(row))),
                );
            }
            Scan::Adaptive => {}
        }
        if rows.len() == 1 || tested.len() == 1 {
            return leftmost(tested);
        }
        // Baudinet and MacQueen: relevance to the earliest rows, then branching factor, then arity.
        tested.sort_by_cached_key(|&place| {
            let asked: Vec<Option<&Values>> =
                rows.iter().map(|row| lines.asks(row, place)).collect();
            let branches = places
                .domain(place)
                .values()
                .split(&asked.iter().flatten().copied().collect::<Vec<_>>())
                .len();
            let below = rows
                .iter()
                .flat_map(|row| lines.left(row))
                .filter(|step| places.owner(step.goal.place()) == Some(place));
            (
                Reverse(asked.iter().map(Option::is_some).collect::<Vec<_>>()),
                branches,
                below.count(),
                places.preorder(place),
            )
        });
        tested
    }

    /// The values of `place` that lead to different rows, each with those rows.
    fn branches(&self, rows: &[Row], place: PlaceId) -> Vec<(Values, Vec<usize>)> {
        let all = self.places.domain(place).values();
        all.split(
            &rows
                .iter()
                .map(|row| self.lines.asks(row, place).unwrap_or(&all))
                .collect::<Vec<_>>(),
        )
    }

    /// How many leading rows can share a switch on `place` without copying one that is kept whole.
    fn switchable<'r>(&'r self, rows: &'r [Row], place: PlaceId) -> usize {
        let mut asked: Vec<(&Values, bool)> = Vec::new();
        let clashes = |row: &'r Row| {
            let is_whole = self.is_kept_whole(row);
            let Some(values) = self.lines.asks(row, place) else {
                return is_whole && !asked.is_empty();
            };
            if values.only().is_some()
                && asked.iter().all(|other| other.0.only().is_some())
                && asked.len() > SMALL_STATE
            {
                return false;
            }
            let is_cut = |whole: &Values, by: &Values| by.meets(whole) && !by.includes(whole);
            let clashes = asked.iter().any(|&(other, is_other_whole)| {
                is_whole && is_cut(values, other) || is_other_whole && is_cut(other, values)
            });
            if !asked.contains(&(values, is_whole)) {
                asked.push((values, is_whole));
            }
            clashes
        };
        if rows.iter().any(|row| self.is_kept_whole(row)) {
            rows.iter().position(clashes).unwrap_or(rows.len())
        } else {
            rows.len()
        }
    }

    fn switch(&mut self, rows: &[Row], place: PlaceId, is_trial: bool) -> NodeId {
        let lines = self.lines;
        let pass = |row: &Row| match lines.asks(row, place) {
            Some(values) => lines.pass(
                row,
                |goal| matches!(goal, Goal::Is(other, asked) if *other == place && asked == values),
            ),
            None => row.clone(),
        };
        let passed: Vec<Row> = rows.iter().map(pass).collect();
        let cases = self.branches(rows, place);
        self.trial_depth += usize::from(is_trial);
        let finished = self.finished.len();
        let branch = |(values, members): (Values, Vec<usize>)| {
            let node = self.first(members.into_iter().map(|at| passed[at].clone()).collect());
            self.finished.push(node);
            (values, node)
        };
        let cases = cases.into_iter().map(branch).collect();
        self.finished.truncate(finished);
        self.trial_depth -= usize::from(is_trial);
        self.switch_node(place, cases)
    }

    /// A value or a test that the first `used` rows need, and that the rows after them would repeat.
    fn shared_across<'r>(&self, rows: &'r [Row], used: usize) -> Option<&'r Goal>
    where
        Self: 'r,
    {
        let lines: &'r _ = self.lines;
        let is_ready = |row: &Row, goal: &Goal| lines.ready(row).any(|other| other == goal);
        let (front, later) = rows.split_at(used);
        later.first()?;
        lines.ready(&rows[0]).find(|goal| match goal {
            Goal::Let(_) => later.iter().take(LOOKAHEAD).any(|row| is_ready(row, goal)),
            Goal::Test(_) => front
                .iter()
                .chain(&later[..1])
                .all(|row| is_ready(row, goal)),
            _ => false,
        })
    }

    /// The node for a goal of the first row that is no switch, and the number of rows that it covers.
    fn step(&mut self, rows: &[Row], goal: &Goal) -> (NodeId, usize) {
        let lines = self.lines;
        let is_ready = |row: &Row| lines.ready(row).any(|other| other == goal);
        let is_computed = matches!(self.places[goal.place()].op, Op::Term(TermOp::Computed(..)));
        let shares = |row: &Row| {
            is_ready(row) || is_computed && lines.left(row).any(|step| step.goal == *goal)
        };
        // A later row joins a loop only if it is cheap, and has no clause that would run too early.
        let may_join = |row: &Row| {
            let is_costly = |goal: &Goal| {
                matches!(goal, Goal::Clause(_))
                    || self.places.is_clause(goal.place())
                    || matches!(
                        self.places[goal.place()].op,
                        Op::Choice(ChoiceOp::Subset { .. } | ChoiceOp::Join(_))
                    )
            };
            !lines
                .left(row)
                .any(|step| step.goal != *goal && is_costly(&step.goal))
        };
        let later = rows[1..].iter();
        let used = 1 + match goal {
            Goal::Let(_) => later
                .take(LOOKAHEAD)
                .rposition(shares)
                .map_or(0, |last| last + 1),
            Goal::Choose(_) => later
                .take_while(|row| is_ready(row) && may_join(row))
                .count(),
            Goal::Clause(_) => 0,
            _ => later.take_while(|row| is_ready(row)).count(),
        };
        if let Some(value @ Goal::Let(_)) = self
            .shared_across(rows, used)
            .filter(|_| !matches!(goal, Goal::Let(_)))
        {
            return self.step(rows, value);
        }
        if let Some(net) = self.earliest(rows, used, matches!(goal, Goal::Choose(_))) {
            return net;
        }

        let passed = rows[..used]
            .iter()
            .map(|row| {
                if shares(row) {
                    lines.pass(row, |other| other == goal)
                } else {
                    row.clone()
                }
            })
            .collect();
        let is_shared_loop = matches!(goal, Goal::Choose(_)) && used > 1;
        let then = self.apart(|this| {
            if is_shared_loop {
                this.every(passed)
            } else {
                this.first(passed)
            }
        });
        let node = self.node(Node::Step(goal.clone(), then));
        (
            if is_shared_loop {
                self.node(Node::Best(rows[0].line, node))
            } else {
                node
            },
            used,
        )
    }
}

fn tested_places<'a>(goals: impl Iterator<Item = &'a Goal>) -> Vec<PlaceId> {
    let mut tested: Vec<PlaceId> = goals
        .filter(|goal| matches!(goal, Goal::Is(..)))
        .map(Goal::place)
        .collect();
    tested.sort_unstable();
    tested.dedup();
    tested
}
