//! Taking up the tasks of a rule, the cheapest first.

use super::state::{Cost, Frame, Lowerer, Task};
use crate::automaton::places::{Binding, Branch, Form, Goal, NetId, Op, PlaceId, TestOp, ValueOp};
use crate::limits;
use crate::model::{Code, Item, Part, Pat, VarId};

impl Lowerer<'_> {
    pub(super) fn run(&mut self, tasks: Vec<Task>) {
        self.frame.agenda = tasks;
        loop {
            self.advance_all();
            let choices = self
                .frame
                .agenda
                .iter()
                .enumerate()
                .filter_map(|(at, task)| Some((self.cost(task)?, at)));
            let Some(((_, cost), at)) = choices.min() else {
                break;
            };
            let task = self.frame.agenda.remove(at);
            let next = match cost {
                _ if self.frame.is_filter
                    && (matches!(cost, Cost::Exponential(_))
                        || matches!(&task, Task::Pool(pool) if pool.is_classified())) =>
                {
                    if let Task::Pool(pool) = &task {
                        self.serve_many(pool);
                    }
                    self.frame.is_relaxed = true;
                    Vec::new()
                }
                Cost::Once => {
                    let net = self.exists(|this| this.run(vec![task]));
                    self.test(Op::Test(TestOp::Exists(net)));
                    Vec::new()
                }
                _ => self.choose(task),
            };
            self.frame.agenda.splice(at..at, next);
        }
        self.frame.is_relaxed |= !std::mem::take(&mut self.frame.agenda).is_empty();
    }

    /// Does everything that needs no choice.
    pub(super) fn advance_all(&mut self) {
        let mut is_stuck = false;
        while !std::mem::replace(&mut is_stuck, true) {
            let mut pending = std::mem::take(&mut self.frame.agenda);
            pending.reverse();
            while let Some(task) = pending.pop() {
                self.steps = if self.frame.goals.len() > limits::TESTS {
                    0
                } else {
                    self.steps.saturating_sub(1)
                };
                if self.steps == 0 {
                    self.frame.is_relaxed = true;
                    self.frame.end.get_or_insert(PlaceId(0));
                    return self.frame.agenda.clear();
                }
                match self.advance(task) {
                    Ok(next) => {
                        is_stuck &= self.frame.agenda.is_empty();
                        pending.extend(next.into_iter().rev());
                    }
                    Err(task) => self.frame.agenda.push(*task),
                }
            }
        }
    }

    /// Gives what is left to do after one step of `task`, or the task back if it must wait or choose.
    pub(super) fn advance(&mut self, task: Task) -> Result<Vec<Task>, Box<Task>> {
        match task {
            Task::Term(place, pattern) => return self.advance_term(place, pattern),
            Task::Stretch(stretch) => return self.advance_stretch(stretch),
            Task::Pool(pool) => return self.advance_pool(pool),
            Task::Guard(guard) if self.are_bound(&guard.reads) => {
                let test = self.guard(&guard);
                self.frame.goals.push(Goal::Test(test));
                self.frame.guards.push(guard);
            }
            Task::CheckRow(needs, stretch) if self.are_bound(&needs) => {
                let net = self.exists(|this| this.run(vec![Task::Stretch(stretch)]));
                self.test(Op::Test(TestOp::Exists(net)));
            }
            Task::CheckTake(needs, list, take, pattern) if self.are_bound(&needs) => {
                let fitting = self.fitting(list, &pattern);
                self.test(Op::Test(TestOp::Inside { take, fitting }));
            }
            waiting => return Err(Box::new(waiting)),
        }
        Ok(Vec::new())
    }

    /// Whether the next choice of `task` lacks a variable, and what it costs. None if it only waits.
    pub(super) fn cost(&self, task: &Task) -> Option<(bool, Cost)> {
        let (is_closed, (is_blocked, cost)) = match task {
            Task::Term(_, pattern @ Pat::Or(_)) => (true, self.branch_cost(pattern.part())),
            Task::Term(_, Pat::Deep(..) | Pat::Member(_) | Pat::List(_)) | Task::Pair(..) => {
                (true, (false, Cost::Linear))
            }
            Task::Stretch(stretch) => (stretch.is_closed, self.stretch_cost(stretch)),
            Task::Pool(pool) => (pool.is_closed, self.pool_cost(pool)),
            _ => return None,
        };
        let is_anonymous =
            |part: &Part<'_>| part.binds().next().is_none() && self.are_bound(&part.needs());
        let is_once =
            is_closed && self.frame.agenda.len() > 1 && task.parts().iter().all(is_anonymous);
        Some(if is_once {
            (false, Cost::Once)
        } else {
            (is_blocked, cost)
        })
    }

    /// The cost of a part that is lowered as a whole.
    pub(super) fn branch_cost(&self, part: Part<'_>) -> (bool, Cost) {
        let is_unordered = |part: Part<'_>| matches!(part, Part::Pat(Pat::List(list)) if list.of.is_unordered() && self.splits(part));
        let is_exponential = part.walk_while(|part| !part.is_scope()).any(is_unordered);
        (
            !self.are_bound(&part.needs()),
            if is_exponential {
                Cost::Exponential(self.pools)
            } else {
                Cost::Linear
            },
        )
    }

    /// Whether `part` has an unbound variable that may take several operands.
    pub(super) fn splits(&self, part: Part<'_>) -> bool {
        let takes_several =
            |part: &Part<'_>| matches!(part, Part::Item(Item::Several(_) | Item::Run(_)));
        part.walk()
            .filter(takes_several)
            .filter_map(Part::variable)
            .any(|variable| self.bound(variable).is_none())
    }

    pub(super) fn choose(&mut self, task: Task) -> Vec<Task> {
        match task {
            Task::Term(place, pattern) => self.choose_term(place, &pattern),
            Task::Pair(pair, patterns) => self.choose_order(pair, patterns),
            Task::Stretch(stretch) => self.choose_in_stretch(stretch),
            Task::Pool(pool) => self.choose_in_pool(pool),
            waiting => vec![waiting],
        }
    }

    pub(super) fn are_bound(&self, variables: &[VarId]) -> bool {
        variables
            .iter()
            .all(|variable| self.frame.bindings.contains_key(variable))
    }

    /// The binding of a variable that surely has a value.
    pub(super) fn bound(&self, variable: VarId) -> Option<&Binding> {
        self.frame
            .bindings
            .get(&variable)
            .filter(|binding| !binding.is_optional)
    }

    pub(super) fn guard(&mut self, guard: &Code) -> PlaceId {
        let arguments = guard
            .reads
            .iter()
            .map(|variable| self.frame.bindings[variable].clone());
        self.places
            .place(Op::Test(TestOp::Guard(guard.id, arguments.collect())))
    }

    pub(super) fn test(&mut self, op: Op) -> PlaceId {
        self.goal(Goal::Test, op)
    }

    pub(super) fn goal(&mut self, goal: fn(PlaceId) -> Goal, op: Op) -> PlaceId {
        let place = self.places.place(op);
        self.frame.goals.push(goal(place));
        place
    }

    /// `is_named` says whether the places of the variables tell which way the choice went.
    pub(super) fn choice(&mut self, op: Op, is_named: bool) -> PlaceId {
        let nth = self.frame.choices.entry(op.clone()).or_default();
        let place = self.places.nth_place(op, *nth);
        *nth += 1;
        if !is_named {
            self.frame.unnamed.push(self.frame.goals.len());
        }
        self.frame.goals.push(Goal::Choose(place));
        place
    }

    /// An occurrence of `variable`: the first binds it, and a later one is compared.
    pub(super) fn meet(&mut self, variable: VarId, binding: Binding) {
        self.frame.placed.push((variable, binding.place));
        self.compare_or_bind(variable, binding);
    }

    pub(super) fn compare_or_bind(&mut self, variable: VarId, binding: Binding) {
        if let Some(earlier) = self.frame.bindings.get(&variable).cloned() {
            self.test(Op::Test(TestOp::Same(
                earlier,
                binding.clone(),
                self.rule.variables[variable.0].ty.clone(),
            )));
        }
        self.rebind(variable, binding);
    }

    /// An occurrence that was found by the variable's value, so that it needs no comparison.
    pub(super) fn found(&mut self, variable: VarId, binding: Binding) {
        self.frame.placed.push((variable, binding.place));
        self.rebind(variable, binding);
    }

    /// Keeps the occurrence that is best to read: sure to exist, a subterm, and in order.
    pub(super) fn rebind(&mut self, variable: VarId, binding: Binding) {
        let flaws = |binding: &Binding| {
            (
                binding.is_optional,
                matches!(binding.form, Form::Value { .. }),
                binding.form.is_unordered(),
            )
        };
        let best = self
            .frame
            .bindings
            .entry(variable)
            .or_insert_with(|| binding.clone());
        if flaws(&binding) < flaws(best) {
            *best = binding;
        }
        self.frame.named_until = self.frame.goals.len();
    }

    /// Lowers something in a frame of its own, which starts with what this one knows.
    pub(super) fn nested(&mut self, lower: impl FnOnce(&mut Self)) -> Frame {
        let inner = Frame {
            bindings: self.frame.bindings.clone(),
            choices: self.frame.choices.clone(),
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, inner);
        lower(self);
        std::mem::replace(&mut self.frame, outer)
    }

    /// A search of which only success counts.
    pub(super) fn exists(&mut self, lower: impl FnOnce(&mut Self)) -> NetId {
        let visited = self.visited.take();
        let frame = self.nested(lower);
        self.visited = visited;
        self.frame.is_relaxed |= frame.is_relaxed;
        self.places.net(vec![Branch {
            goals: frame.goals,
            outputs: Vec::new(),
        }])
    }

    /// Matches `pattern` exactly. A condition inside a branch may need a variable that can be bound
    /// only after the branch. Then the match is made without it, and made again with every variable
    /// known.
    pub(super) fn complete(&mut self, place: PlaceId, pattern: &Pat) {
        self.complete_all(|| vec![Task::Term(place, pattern.clone())]);
    }

    pub(super) fn complete_all(&mut self, tasks: impl Fn() -> Vec<Task>) {
        let was_relaxed = std::mem::take(&mut self.frame.is_relaxed);
        self.run(tasks());
        if std::mem::replace(&mut self.frame.is_relaxed, was_relaxed) {
            let net = self.exists(|this| this.run(tasks()));
            self.test(Op::Test(TestOp::Exists(net)));
        }
    }

    /// Turns the choices after the last variable into one test, as their other outcomes add nothing.
    pub(super) fn stop_after_variables(&mut self) {
        let Frame {
            goals,
            named_until,
            unnamed,
            ..
        } = &mut self.frame;
        let Some(first) =
            (*named_until..goals.len()).find(|&at| matches!(goals[at], Goal::Choose(_)))
        else {
            return;
        };
        unnamed.retain(|&at| at < first);
        let net = self.places.net(vec![Branch {
            goals: goals.split_off(first),
            outputs: Vec::new(),
        }]);
        self.test(Op::Test(TestOp::Exists(net)));
    }

    pub(super) fn placement(&mut self) -> PlaceId {
        self.places.place(Op::Value(ValueOp::Placement(
            self.frame.placed.clone(),
            self.frame.inner_placements.clone(),
        )))
    }
}
