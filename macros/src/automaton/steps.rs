//! The order that a row's goals must keep. Within it, the automaton is free to choose.

use std::collections::HashMap;
use std::rc::Rc;

use super::places::{Goal, ListOp, Op, PlaceId, Places, SeekOp, TermOp, TestOp};

pub struct OrderedGoal {
    pub goal: Goal,
    /// The earlier steps that must be done first.
    pub after: Vec<u32>,
    /// Whether all earlier steps must be.
    pub is_barrier: bool,
    /// Whether it holds a search or the user's code, which is emitted only once.
    pub is_heavy: bool,
}

/// For each place, the places that goals must have tested or computed before it can be read.
#[derive(Default)]
pub struct Prerequisites(HashMap<PlaceId, Rc<[PlaceId]>>);

impl Prerequisites {
    fn of(&mut self, places: &Places, place: PlaceId) -> Rc<[PlaceId]> {
        if let Some(known) = self.0.get(&place) {
            return known.clone();
        }
        let mut all = places[place].gates.clone();
        for input in places.inputs(place) {
            all.extend(is_computed_by_goal(&places[input].op).then_some(input));
            all.extend(self.of(places, input).iter());
        }
        all.sort_unstable();
        all.dedup();
        self.0.entry(place).or_insert(all.into()).clone()
    }

    pub fn steps(&mut self, places: &Places, goals: &[Goal]) -> Vec<OrderedGoal> {
        let mut on_place = HashMap::<PlaceId, Vec<u32>>::new();
        let mut barrier = None;
        let mut guard = None;
        let step = |(number, goal): (usize, &Goal)| {
            let number = number as u32;
            let place = goal.place();
            let op = &places[place].op;
            let is_own = !matches!(goal, Goal::Is(..));
            let is_barrier = matches!(goal, Goal::Choose(_) | Goal::Clause(_))
                || is_own && places.is_clause(place)
                || is_own
                    && matches!(
                        op,
                        Op::Test(TestOp::Enter { .. } | TestOp::Succeed { .. } | TestOp::IsNew(..))
                    );
            let has_code = is_own
                && matches!(
                    op,
                    Op::Test(TestOp::Guard(..))
                        | Op::Term(TermOp::Extracted(_))
                        | Op::Test(TestOp::Equal(..) | TestOp::Exists(_) | TestOp::Not(_))
                        | Op::List(ListOp::Fitting { .. })
                );

            let needed = self.of(places, place);
            let mut after: Vec<u32> = needed
                .iter()
                .chain(is_computed_by_goal(op).then_some(&place))
                .filter_map(|place| on_place.get(place))
                .flatten()
                .copied()
                .chain(barrier)
                .collect();
            if has_code {
                // One guard may protect the next, as `d != 0` protects a division.
                after.extend(guard.replace(number));
            }
            barrier = if is_barrier { Some(number) } else { barrier };
            on_place.entry(place).or_default().push(number);
            let is_heavy =
                is_barrier || has_code || is_own && matches!(op, Op::List(ListOp::Classes(_)));
            OrderedGoal {
                goal: goal.clone(),
                after,
                is_barrier,
                is_heavy,
            }
        };
        goals.iter().enumerate().map(step).collect()
    }
}

/// Choices need no mention here: every later step waits for them.
fn is_computed_by_goal(op: &Op) -> bool {
    matches!(
        op,
        Op::List(ListOp::Operands(_))
            | Op::Term(TermOp::Extracted(_))
            | Op::List(ListOp::Classes(_) | ListOp::Fitting { .. } | ListOp::Visited(_))
            | Op::Seek(SeekOp::Skip { .. } | SeekOp::Find { .. })
    )
}

/// A row of a state: which line it is, and the steps that it has still to pass.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Row {
    pub line: usize,
    pub left: Rc<[u32]>,
}

/// The steps of every line of one automaton.
pub struct Lines(pub Vec<Vec<OrderedGoal>>);

impl Lines {
    pub fn rows(&self) -> Vec<Row> {
        self.0
            .iter()
            .enumerate()
            .map(|(line, steps)| Row {
                line,
                left: (0..steps.len() as u32).collect(),
            })
            .collect()
    }

    pub fn left<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a OrderedGoal> {
        row.left
            .iter()
            .map(move |&number| &self.0[row.line][number as usize])
    }

    /// The goals that `row` can try now.
    pub fn ready<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a Goal> {
        let mut is_past_barrier = false;
        let open = self
            .left(row)
            .enumerate()
            .take_while(move |(_, step)| !std::mem::replace(&mut is_past_barrier, step.is_barrier));
        let is_ready = move |(at, step): &(usize, &OrderedGoal)| {
            if step.is_barrier {
                *at == 0
            } else {
                step.after
                    .iter()
                    .all(|number| row.left.binary_search(number).is_err())
            }
        };
        open.filter(is_ready).map(|(_, step)| &step.goal)
    }

    /// What `row` asks of `place`, if it can test it now.
    pub fn asks<'a>(&'a self, row: &'a Row, place: PlaceId) -> Option<&'a crate::model::Values> {
        self.ready(row).find_map(|goal| match goal {
            Goal::Is(tested, values) if *tested == place => Some(values),
            _ => None,
        })
    }

    pub fn is_heavy(&self, row: &Row) -> bool {
        self.left(row).any(|step| step.is_heavy)
    }

    /// Whether switches alone decide the row.
    pub fn is_plain(&self, row: &Row) -> bool {
        self.left(row).all(|step| matches!(step.goal, Goal::Is(..)))
    }

    /// `row` after the first of its goals that is `done`.
    pub fn pass(&self, row: &Row, done: impl Fn(&Goal) -> bool) -> Row {
        let at = self.left(row).position(|step| done(&step.goal));
        let left = row
            .left
            .iter()
            .enumerate()
            .filter(|(other, _)| Some(*other) != at)
            .map(|(_, number)| *number);
        Row {
            line: row.line,
            left: left.collect(),
        }
    }
}
