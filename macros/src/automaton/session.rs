//! Building an automaton and the searches inside it.

use std::collections::{HashMap, HashSet};

use super::builder::{Builder, ROWS_PER_STATE, TRIALS};
use super::graph::{Graph, Node, NodeId};
use super::lower::{Line, Purpose, Refusal};
use super::places::{ChoiceOp, Goal, ListOp, NetId, Op, PlaceId, Places, TestOp};
use super::settings::Settings;
use super::steps::{Lines, Prerequisites, Row};
use super::table::Table;
use super::{lower, table};
use crate::limits;
use crate::model::{Rule, Type, Values};

pub struct Automaton {
    pub places: Places,
    pub lines: Vec<Line>,
    /// What finds the matches, in a block that is too large for straight-line code.
    pub table: Option<Table>,
    pub graph: Graph,
    pub root: NodeId,
    /// An automaton for each rule that the root never reaches, so that its code is still type-checked.
    pub unreached: Vec<NodeId>,
    /// The node of each inner search.
    pub nets: HashMap<PlaceId, NodeId>,
    /// Whether no node has two parents.
    pub is_tree: bool,
    /// Whether it outgrew its budget, and was built in linear size instead.
    pub is_linear: bool,
    /// The rows of a state that has no index: each line, with the tests that it has left.
    pub without_index: Option<Vec<(usize, Vec<Goal>)>>,
}

impl Automaton {
    /// `holders` are the forms in which `where` clauses give their values. An error names the index of its rule.
    pub fn build(
        subject: &Type,
        rules: &[(&Rule, Purpose)],
        holders: &[Type],
        settings: Settings,
    ) -> Result<Self, (usize, Refusal)> {
        let mut places = Places::default();
        places.holders = holders.to_vec();
        places.sorts_pairs = settings.sorts_pairs;
        places.has_distinct_operands =
            settings.has_distinct_operands && rules.iter().any(|rule| rule.1 == Purpose::Every);
        let patterns = || rules.iter().map(|rule| rule.0);
        let wants_every = rules.iter().any(|rule| rule.1 == Purpose::Every);
        places.is_lazy = wants_every;
        let family = settings
            .wants_table(subject, patterns())
            .then(|| table::family(subject, patterns()));
        let mut lines = Vec::new();
        let mut table = None;
        if let Some(family) = family.flatten() {
            let (built, remainders) = Table::build(&family, subject, patterns(), wants_every);
            let search = lower::table(&mut places, subject, &built);
            for (index, (&(rule, purpose), remainder)) in rules.iter().zip(&remainders).enumerate()
            {
                let line = lower::remainder(&mut places, subject, rule, remainder, index, purpose);
                lines.push(line.map_err(|refusal| (index, refusal))?);
            }
            table = Some((built, search));
        } else {
            for (index, &(rule, purpose)) in rules.iter().enumerate() {
                let lowered = lower::lower(&mut places, subject, rule, index, purpose);
                lines.extend(lowered.map_err(|refusal| (index, refusal))?);
            }
        }

        let mut session = Session {
            places: &places,
            settings,
            graph: Graph::default(),
            prerequisites: Prerequisites::default(),
            contexts: 0,
            is_outermost: true,
        };
        let built = match &table {
            Some((_, search)) => session.build_table(*search, &lines),
            None => session.build(lines.iter().map(|line| &line.goals[..]), wants_every),
        };
        let reached: HashSet<usize> = session
            .graph
            .accepted(built.root)
            .map(|line| lines[line].rule)
            .collect();
        let is_unreached = |(_, line): &(usize, &Line)| !reached.contains(&line.rule);
        let alone = |(number, line): (usize, &Line)| session.build_one(number, &line.goals);
        let unreached: Vec<NodeId> = lines
            .iter()
            .enumerate()
            .filter(is_unreached)
            .map(alone)
            .collect();
        let nets = session.inner_searches([&[built.root], &unreached[..]].concat());
        let graph = session.graph;
        Ok(Self {
            places,
            table: table.map(|(table, _)| table),
            lines,
            graph,
            root: built.root,
            unreached,
            nets,
            is_tree: wants_every,
            is_linear: built.is_linear,
            without_index: built.without_index,
        })
    }
}

impl Automaton {
    /// The choices that its lines make, outside of any inner search.
    pub fn choices(&self) -> impl Iterator<Item = &Op> {
        self.lines
            .iter()
            .flat_map(|line| &line.goals)
            .filter(|goal| matches!(goal, Goal::Choose(_)))
            .map(|goal| &self.places[goal.place()].op)
    }

    /// Whether the size of its rules bounds their matches, and it can find those without running a clause.
    pub fn has_few_matches(&self) -> bool {
        let is_small = |line: &Line| {
            let has_clause = line
                .goals
                .iter()
                .any(|goal| matches!(goal, Goal::Clause(_)) || self.places.is_clause(goal.place()));
            !has_clause
                && line
                    .goals
                    .iter()
                    .filter(|goal| matches!(goal, Goal::Choose(_)))
                    .count()
                    <= limits::EAGER_SWAPS
        };
        self.table.is_none()
            && !self.lines.is_empty()
            && self
                .choices()
                .all(|op| matches!(op, Op::Choice(ChoiceOp::Swap { .. })))
            && self.lines.iter().all(is_small)
    }
}

/// What the automata of one block share.
pub(super) struct Session<'a> {
    pub(super) places: &'a Places,
    pub(super) settings: Settings,
    pub(super) graph: Graph,
    pub(super) prerequisites: Prerequisites,
    pub(super) contexts: usize,
    /// False once it has gone on to the searches inside places.
    pub(super) is_outermost: bool,
}

pub(super) struct Built {
    pub(super) root: NodeId,
    pub(super) is_linear: bool,
    pub(super) without_index: Option<Vec<(usize, Vec<Goal>)>>,
}

impl Session<'_> {
    pub(super) fn build<'g>(
        &mut self,
        goals: impl Iterator<Item = &'g [Goal]>,
        wants_every: bool,
    ) -> Built {
        let lines = Lines(
            goals
                .map(|goals| self.prerequisites.steps(self.places, goals))
                .collect(),
        );
        let tests: usize = lines.0.iter().map(Vec::len).sum();
        let mut attempt = |is_linear: bool| {
            self.contexts += 1;
            let mut builder = Builder {
                places: self.places,
                settings: self.settings,
                lines: &lines,
                graph: &mut self.graph,
                context: self.contexts,
                contexts: &mut self.contexts,
                states: HashMap::new(),
                budget: (!is_linear).then_some(ROWS_PER_STATE * (limits::SPARE_STATES + 4 * tests)),
                trials: TRIALS,
                trial_depth: 0,
                finished: Vec::new(),
                is_linear,
                is_outermost: self.is_outermost,
                marked: Vec::new(),
                without_index: None,
            };
            let root = if wants_every {
                builder.every(lines.rows())
            } else {
                builder.first(lines.rows())
            };
            let left = |row: &Row| {
                (
                    row.line,
                    lines.left(row).map(|step| step.goal.clone()).collect(),
                )
            };
            let without_index = builder
                .without_index
                .map(|rows| rows.iter().map(left).collect());
            (
                builder.budget != Some(0),
                Built {
                    root,
                    is_linear,
                    without_index,
                },
            )
        };
        let is_linear: bool = self.settings.is_linear;
        match attempt(is_linear) {
            (true, built) => built,
            (false, Built { without_index, .. }) => Built {
                without_index,
                ..attempt(true).1
            },
        }
    }

    /// A loop over the matches of the table, which goes on with what is left of each one's line. The
    /// switch has two levels, so that its parts can be functions of their own.
    pub(super) fn build_table(&mut self, search: lower::TableSearch, lines: &[Line]) -> Built {
        let case = |(number, line): (usize, &Line)| {
            (Values::one(number), self.build_one(number, &line.goals))
        };
        let cases: Vec<(Values, NodeId)> = lines.iter().enumerate().map(case).collect();
        let part = |(number, cases): (usize, &[(Values, NodeId)])| {
            (
                Values::one(number),
                self.graph.add(0, Node::Switch(search.rule, cases.to_vec())),
            )
        };
        let parts = cases
            .chunks(lower::RULES_PER_PART)
            .enumerate()
            .map(part)
            .collect();
        let switch = self.graph.add(0, Node::Switch(search.part, parts));
        let root = self
            .graph
            .add(0, Node::Step(Goal::Choose(search.choice), switch));
        Built {
            root,
            is_linear: false,
            without_index: None,
        }
    }

    /// The goals in their own order, leading to the acceptance of `number`.
    pub(super) fn build_one(&mut self, number: usize, goals: &[Goal]) -> NodeId {
        self.contexts += 1;
        let accept = self.graph.add(self.contexts, Node::Accept(number));
        goals.iter().rev().fold(accept, |then, goal| match goal {
            _ if then == NodeId::FAIL => then,
            Goal::Is(_, values) if values.is_empty() => NodeId::FAIL,
            Goal::Is(place, values) => self.graph.add(
                self.contexts,
                Node::Switch(*place, vec![(values.clone(), then)]),
            ),
            other => self
                .graph
                .add(self.contexts, Node::Step(other.clone(), then)),
        })
    }

    /// Builds the searches inside the places that the `pending` nodes reach, and those inside them.
    pub(super) fn inner_searches(&mut self, mut pending: Vec<NodeId>) -> HashMap<PlaceId, NodeId> {
        let places = self.places;
        self.is_outermost = false;
        let mut nets = HashMap::new();
        let goals = |net: &NetId| places.nets[net.0].iter().map(|branch| &branch.goals[..]);
        while let Some(root) = pending.pop() {
            for node in self.graph.reachable(root) {
                let Node::Step(goal, _) = &self.graph[node] else {
                    continue;
                };
                let place = goal.place();
                let inner = match &places[place].op {
                    _ if nets.contains_key(&place) => continue,
                    Op::Test(TestOp::Exists(net) | TestOp::Not(net))
                    | Op::List(ListOp::Fitting { net, .. }) => self.build(goals(net), false).root,
                    Op::Choice(ChoiceOp::Repeat { unit, .. }) => self.build(goals(unit), true).root,
                    Op::List(ListOp::Classes(list)) => {
                        self.build(places.classes[list].iter().flat_map(goals), true)
                            .root
                    }
                    Op::Choice(ChoiceOp::Table(_)) => {
                        self.build(places.classes[&place].iter().flat_map(goals), true)
                            .root
                    }
                    Op::Choice(ChoiceOp::Join(net)) => {
                        // Branches keep their order, so each is built alone.
                        let branches = goals(net)
                            .enumerate()
                            .map(|(number, goals)| self.build_one(number, goals))
                            .collect();
                        self.graph.add(0, Node::Sequence(branches))
                    }
                    _ => continue,
                };
                nets.insert(place, inner);
                pending.push(inner);
            }
        }
        nets
    }
}
