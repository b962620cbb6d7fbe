//! Cutting many rules into parts, and the automaton that says which parts to try.
//!
//! The time that rustc takes for a function grows faster than its size. So a large impl has a function for each part,
//! with an automaton and arms of its own. The *router* only switches on constructors, and accepts the numbers of parts.
//!
//! | rules | part | the router accepts it for |
//! |---|---|---|
//! | many for `Add` and `Mul`, in any order | 0 and 1 | `Add` and `Mul` |
//! | then `x if is_dead(x)` | 2 | all |
//! | then very many for `Sub(Neg(..), _)` and `Sub(Not(..), _)` | 3 and 4 | those two shapes |
//!
//! Of two parts that can fit one subject, that with the lower number has the earlier rules.

use std::collections::{BTreeMap, HashMap};

use super::graph::{Graph, Node, NodeId};
use super::lower::{self, Line, Purpose};
use super::places::{Goal, Op, PlaceId, Places, TermOp};
use super::session::Automaton;
use super::settings::{Scan, Settings};
use super::steps::{Lines, Prerequisites, Row};
use crate::model::{Rule, Type, Values};

pub struct Router {
    /// It has no lines. Each number that it accepts is that of a part.
    pub automaton: Automaton,
    pub parts: Vec<Portion>,
}

/// The rules of one part.
pub struct Portion {
    /// Their positions among all the rules, in order.
    pub rules: Vec<usize>,
    /// Whether no later part can fit a subject that this one is tried on.
    pub is_last: bool,
}

impl Router {
    /// None if the rules are to stay in one function. `holders` are as for [`Automaton::build`].
    pub fn build(
        subject: &Type,
        rules: &[&Rule],
        holders: &[Type],
        settings: Settings,
    ) -> Option<Self> {
        let weights: Vec<usize> = rules.iter().map(|rule| rule.weight()).collect();
        // The rules of a table must be together to share their subpatterns.
        if weights.iter().sum::<usize>() <= settings.part_weight
            || settings.wants_table(subject, rules.iter().copied())
        {
            return None;
        }
        let mut places: Places = Places::default();
        places.holders = holders.to_vec();
        let mut lines: Vec<Line> = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            lines.extend(lower::lower(&mut places, subject, rule, index, Purpose::Pattern).ok()?);
        }
        let mut prerequisites: Prerequisites = Prerequisites::default();
        let steps = lines
            .iter()
            .map(|line| prerequisites.steps(&places, switches(line)));
        let steps: Lines = Lines(steps.collect());
        let mut cutter: Cutter<'_> = Cutter {
            places: &places,
            settings,
            lines: &lines,
            steps: &steps,
            weights: &weights,
            graph: Graph::default(),
            parts: Vec::new(),
        };
        let root: NodeId = cutter.route(&steps.rows(), true);
        let Cutter { graph, parts, .. } = cutter;
        if parts.len() < 2 {
            return None;
        }
        let automaton: Automaton = Automaton {
            places,
            lines: Vec::new(),
            table: None,
            graph,
            root,
            unreached: Vec::new(),
            nets: HashMap::new(),
            is_tree: false,
            is_linear: false,
            without_index: None,
        };
        Some(Self { automaton, parts })
    }
}

/// The goals of `line` before its first choice.
fn switches(line: &Line) -> &[Goal] {
    let is_choice = |goal: &Goal| matches!(goal, Goal::Choose(_));
    let end: Option<usize> = line.goals.iter().position(is_choice);
    &line.goals[..end.unwrap_or(line.goals.len())]
}

struct Cutter<'a> {
    places: &'a Places,
    settings: Settings,
    lines: &'a [Line],
    steps: &'a Lines,
    /// Of each rule.
    weights: &'a [usize],
    graph: Graph,
    parts: Vec<Portion>,
}

/// Some rows in a row, and the place that tells them apart if they are too many for a part.
struct Batch<'r> {
    rows: &'r [Row],
    place: Option<PlaceId>,
}

impl Cutter<'_> {
    /// The node for `rows`. If they are `last`, no part is tried after theirs.
    fn route(&mut self, rows: &[Row], are_last: bool) -> NodeId {
        let batches: Vec<Batch<'_>> = self.batches(rows);
        let mut nodes: Vec<NodeId> = Vec::new();
        for (at, batch) in batches.iter().enumerate() {
            let is_last: bool = are_last && at + 1 == batches.len();
            nodes.push(match batch.place {
                Some(place) => self.switch(batch.rows, place, is_last),
                None => self.part(batch.rows, is_last),
            });
        }
        match nodes[..] {
            [only] => only,
            _ => self.graph.add(0, Node::Sequence(nodes)),
        }
    }

    fn batches<'r>(&self, rows: &'r [Row]) -> Vec<Batch<'r>> {
        let most: usize = self.settings.part_weight;
        if self.weight(rows) <= most {
            return vec![Batch { rows, place: None }];
        }
        // Under `lazy`, the order of the tests tells what is forced. Only the subject is never forced.
        if self.settings.scan == Scan::Lazy {
            let Batch { rows: run, place } = self.longest_run(rows);
            let place = place.filter(|&place| run.len() == rows.len() && self.is_subject(place));
            return vec![Batch { rows, place }];
        }
        let mut batches: Vec<Batch<'r>> = Vec::new();
        let may_cut: Vec<bool> = self.cuts(rows);
        // The rows from `start` to `end` wait to become a part.
        let (mut start, mut end): (usize, usize) = (0, 0);
        while end < rows.len() {
            let run: Batch<'r> = self.longest_run(&rows[end..]);
            let next: usize = end + run.rows.len();
            if start < end && may_cut[end] && self.weight(&rows[start..next]) > most {
                batches.push(Batch {
                    rows: &rows[start..end],
                    place: None,
                });
                start = end;
            }
            if start == end && may_cut[next] && self.weight(run.rows) > most {
                batches.push(run);
                start = next;
            }
            end = next;
        }
        if start < end {
            batches.push(Batch {
                rows: &rows[start..],
                place: None,
            });
        }
        batches
    }

    /// For each position from before the first of `rows` to after the last, whether a part may end there. Rules that share
    /// the value of a `where` clause or of an extractor stay together, so that it is computed once.
    fn cuts(&self, rows: &[Row]) -> Vec<bool> {
        let mut may_cut: Vec<bool> = vec![true; rows.len() + 1];
        let mut last_users: HashMap<PlaceId, usize> = HashMap::new();
        for (at, row) in rows.iter().enumerate() {
            for place in self.lines[row.line].goals.iter().map(Goal::place) {
                let op: &Op = &self.places[place].op;
                if matches!(op, Op::Term(TermOp::Computed(..) | TermOp::Extracted(_)))
                    && let Some(earlier) = last_users.insert(place, at)
                {
                    may_cut[earlier + 1..=at].fill(false);
                }
            }
        }
        may_cut
    }

    /// The most leading rows that one switch can send each down one branch, or else the first row.
    fn longest_run<'r>(&self, rows: &'r [Row]) -> Batch<'r> {
        let mut longest: Batch<'r> = Batch {
            rows: &rows[..1],
            place: None,
        };
        for goal in self.steps.ready(&rows[0]) {
            let count: usize = self.run_length(rows, goal.place());
            if count > longest.rows.len() {
                longest = Batch {
                    rows: &rows[..count],
                    place: Some(goal.place()),
                };
            }
        }
        longest
    }

    /// How many leading rows ask `place` for values that are the same as, or apart from, those of each other.
    fn run_length(&self, rows: &[Row], place: PlaceId) -> usize {
        let mut cases: Vec<&Values> = Vec::new();
        for (count, row) in rows.iter().enumerate() {
            let Some(values) = self.steps.asks(row, place) else {
                return count;
            };
            if cases.contains(&values) {
                continue;
            }
            if values.is_empty() || cases.iter().any(|case| case.meets(values)) {
                return count;
            }
            cases.push(values);
        }
        rows.len()
    }

    fn is_subject(&self, place: PlaceId) -> bool {
        match self.places[place].op {
            Op::Term(TermOp::Stored(term, _)) => self.is_subject(term),
            ref op => *op == Op::Term(TermOp::Subject),
        }
    }

    fn weight(&self, rows: &[Row]) -> usize {
        let rules = rows.iter().map(|row| self.lines[row.line].rule);
        rules.map(|rule| self.weights[rule]).sum()
    }

    fn switch(&mut self, rows: &[Row], place: PlaceId, is_last: bool) -> NodeId {
        let mut branches: BTreeMap<&Values, Vec<Row>> = BTreeMap::new();
        for row in rows {
            let values: &Values = self
                .steps
                .asks(row, place)
                .expect("each row of a run asks its place");
            let goal: Goal = Goal::Is(place, values.clone());
            let passed: Row = self.steps.pass(row, |other| *other == goal);
            branches.entry(values).or_default().push(passed);
        }
        let mut cases: Vec<(Values, NodeId)> = Vec::new();
        for (values, rows) in branches {
            cases.push((values.clone(), self.route(&rows, is_last)));
        }
        self.graph.add(0, Node::Switch(place, cases))
    }

    fn part(&mut self, rows: &[Row], is_last: bool) -> NodeId {
        let mut rules: Vec<usize> = rows.iter().map(|row| self.lines[row.line].rule).collect();
        rules.dedup();
        self.parts.push(Portion { rules, is_last });
        self.graph.add(0, Node::Accept(self.parts.len() - 1))
    }
}
