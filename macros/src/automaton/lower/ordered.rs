//! Lowering the items of an ordered list.
//!
//! Items at a fixed distance from either end need no search. The others are placed from left to
//! right, each relative to the last cut, so that rules which begin alike share their loops.

use super::state::{Cost, Lowerer, Memory, Row, Task};
use crate::automaton::plan::{
    Binding, Branch, ChoiceOp, Form, Goal, ListOp, Op, PlaceId, Pos, SeekOp, TermOp, TestOp,
    ValueOp,
};
use crate::model::{Holder, Item, ListPattern, Part, Run, VarId};

impl Row {
    fn with(&self, items: Vec<Item>, is_closed: bool) -> Self {
        Self {
            items: items.into(),
            is_closed,
            is_counted: false,
            memory: None,
            of: self.of.clone(),
            ..*self
        }
    }

    fn is_at_last_item(&self) -> bool {
        self.is_closed && self.items.iter().all(|item| matches!(item, Item::Guard(_)))
    }
}

impl Lowerer<'_> {
    pub(super) fn open_row(&mut self, list: PlaceId, pattern: &ListPattern) -> Vec<Task> {
        let ListPattern { of, items, .. } = pattern;
        let flexible = items.iter().filter(|item| item.is_flexible()).count();
        let suffix = items
            .iter()
            .rposition(Item::is_flexible)
            .map_or(items.len(), |last| last + 1);
        let (front, back) = items.split_at(suffix);
        let end = Pos::End(Item::total_width(back).0);

        let is_counted = flexible < 2;
        let proof = match Item::total_width(items).0 {
            _ if is_counted => Some(self.count(list, pattern)),
            least if !back.is_empty() || flexible > 2 => {
                Some(self.test(Op::Test(TestOp::Within {
                    list,
                    at: Pos::Start(least),
                    end: Pos::End(0),
                })))
            }
            _ => None,
        };
        let row = Row {
            list,
            of: of.clone(),
            items: front.to_vec().into(),
            at: Pos::Start(0),
            end,
            is_closed: true,
            proof,
            is_counted,
            memory: None,
        };
        let last = Row {
            items: back.to_vec().into(),
            at: end,
            end: Pos::End(0),
            is_counted: true,
            ..row.clone()
        };
        vec![Task::Row(row), Task::Row(last)]
    }

    pub(super) fn advance_row(&mut self, mut row: Row) -> Result<Vec<Task>, Box<Task>> {
        let Some(item) = row.items.pop_front() else {
            self.finish_row(&row);
            return Ok(Vec::new());
        };
        let mut next = Vec::new();
        match &item {
            Item::Guard(guard) => next.push(Task::Guard(guard.clone())),
            Item::Default(variable, value) => self.default(*variable, value),
            Item::One(pattern) => {
                self.require(&mut row, 1);
                let ty = self.plan.ty(row.list).clone();
                let operand = self.plan.typed(
                    Op::Term(TermOp::Item {
                        list: row.list,
                        at: row.at,
                    }),
                    &ty,
                );
                next.push(Task::Term(self.vouched(&row, operand), pattern.clone()));
                row.at = row.at.plus(1);
            }
            Item::Several(name)
            | Item::Run(Run {
                name, unit: None, ..
            }) if row.is_at_last_item() => {
                self.require(&mut row, item.width().0);
                let from = std::mem::replace(&mut row.at, row.end);
                self.name_run(&row, &item, *name, from, false);
            }
            Item::Several(Some(name))
            | Item::Run(Run {
                name: Some(name), ..
            }) if let Some(value) = self
                .bound(*name)
                .filter(|value| !value.form.is_unordered())
                .cloned() =>
            {
                self.require(&mut row, item.width().0);
                let symbol = row
                    .of
                    .associative()
                    .filter(|_| matches!(item, Item::Several(_)))
                    .cloned();
                let skipped = self.goal(
                    Goal::Try,
                    Op::Seek(SeekOp::Skip {
                        list: row.list,
                        from: row.at,
                        value,
                        symbol,
                    }),
                );
                self.vouched(&row, skipped);
                let from = std::mem::replace(&mut row.at, Pos::After(skipped, 0));
                row.is_counted = false;
                if item.width().0 > 0 {
                    row.proof = Some(self.test(Op::Test(TestOp::Within {
                        list: row.list,
                        at: from.plus(item.width().0),
                        end: row.at,
                    })));
                }
                self.name_run(&row, &item, Some(*name), from, true);
                next.extend(check_later(&row, &item, from));
            }
            _ => {
                row.items.push_front(item);
                return Err(Box::new(Task::Row(row)));
            }
        }
        next.push(Task::Row(row));
        Ok(next)
    }

    fn finish_row(&mut self, row: &Row) {
        let Row { list, at, end, .. } = *row;
        if !row.is_closed {
            self.frame.end = Some(self.plan.place(Op::List(ListOp::Position { list, at })));
        } else if !row.is_counted && at != end {
            self.test(Op::Test(TestOp::At { list, at, end }));
        }
        for &(visited, position) in row
            .memory
            .iter()
            .flat_map(|memory| memory.entered.iter().flatten())
        {
            self.test(Op::Test(TestOp::Succeed { visited, position }));
        }
    }

    /// Makes sure of `count` more operands.
    fn require(&mut self, row: &mut Row, count: usize) {
        let is_within_list = count == 0 && (row.end == Pos::End(0) || row.at == row.end);
        if !row.is_counted && !is_within_list {
            row.proof = Some(self.test(Op::Test(TestOp::Within {
                list: row.list,
                at: row.at.plus(count),
                end: row.end,
            })));
        }
    }

    fn vouched(&mut self, row: &Row, place: PlaceId) -> PlaceId {
        row.proof
            .map_or(place, |proof| self.plan.gate(place, proof))
    }

    /// Binds or compares the variable, if any, of an item that took the operands from `from` on.
    fn name_run(&mut self, row: &Row, item: &Item, name: Option<VarId>, from: Pos, is_found: bool) {
        let Some(name) = name else { return };
        let ty = self.plan.ty(row.list).clone();
        let run = self.plan.typed(
            Op::Value(ValueOp::Run {
                list: row.list,
                from,
                to: row.at,
            }),
            &ty,
        );
        let run = self.vouched(row, run);
        let form = self
            .plan
            .sliced(row.list)
            .map_or(Form::Sequence { is_ordered: true }, Form::of_slice);
        let binding = self.value_of(&row.of, item, Binding::new(run, form));
        if is_found {
            self.found(name, binding)
        } else {
            self.meet(name, binding)
        }
    }

    /// What `item` binds when it has taken `run`.
    pub(super) fn value_of(&mut self, of: &Holder, item: &Item, run: Binding) -> Binding {
        match of
            .associative()
            .filter(|_| matches!(item, Item::Several(_)))
        {
            Some(symbol) => {
                let place = self.plan.typed(
                    Op::Value(ValueOp::Applied(symbol.clone(), run.place)),
                    &symbol.family.ty,
                );
                Binding::new(
                    place,
                    Form::Value {
                        symbols: vec![symbol.clone()],
                        defaults: Vec::new(),
                    },
                )
            }
            None => run,
        }
    }

    pub(super) fn row_cost(&self, row: &Row) -> (bool, Cost) {
        row.items
            .front()
            .map_or((false, Cost::Linear), |item| self.branch_cost(item.part()))
    }

    pub(super) fn choose_in_row(&mut self, mut row: Row) -> Vec<Task> {
        self.enter(&mut row);
        let Some(item) = row.items.pop_front() else {
            return vec![Task::Row(row)];
        };
        let list = row.list;
        let from = row.at;
        let name = item.part().variable();
        let mut fixed = row.items.iter().take_while(|item| !item.is_flexible());
        let is_named = name.is_some()
            || fixed.any(|item| item.part().always_binds())
            || row
                .items
                .iter()
                .find(|item| item.is_flexible())
                .map_or(row.is_closed, |next| next.part().variable().is_some());
        let mut next = Vec::new();
        row.is_counted = false;
        row.at = match &item {
            Item::Run(
                run @ Run {
                    unit: Some(unit), ..
                },
            ) if self.are_bound(&run.compared) => {
                let repeat = self.repeat(&row, run, unit);
                Pos::After(self.choice(repeat, is_named), 0)
            }
            Item::Several(_) | Item::Run(_) => {
                let most_first = matches!(
                    item,
                    Item::Run(Run {
                        most_first: true,
                        ..
                    })
                );
                Pos::After(
                    self.choice(
                        Op::Choice(ChoiceOp::Cut {
                            list,
                            from: from.plus(item.width().0),
                            most_first,
                        }),
                        is_named,
                    ),
                    0,
                )
            }
            _ => {
                let (cases, is_named) = Self::branches(&item);
                let is_closed = row.is_at_last_item();
                let branches = cases
                    .into_iter()
                    .map(|items| vec![Task::Row(row.with(items, is_closed))]);
                let inner = name.map_or(item.clone(), |_| Item::Either(Self::branches(&item).0));
                let choice = self.join(inner.part(), branches.collect(), is_named);
                choice.map_or(row.end, |choice| {
                    Pos::After(
                        self.plan.place(Op::Term(TermOp::Output(choice, 0, true))),
                        0,
                    )
                })
            }
        };
        if matches!(&item, Item::Run(run) if !self.are_bound(&run.compared)) {
            next.extend(check_later(&row, &item, from));
        }
        self.name_run(&row, &item, name, from, false);
        next.push(Task::Row(row));
        next
    }

    /// Whether the fate of `items` depends on nothing but the position that they start from.
    fn are_independent<'a>(&self, items: impl IntoIterator<Item = &'a Item>) -> bool {
        items.into_iter().all(|item| {
            let mut parts = item.part().walk();
            item.part().needs().is_empty()
                && !parts.any(|part| {
                    matches!(part, Part::Item(Item::Guard(_)))
                        || part
                            .variable()
                            .is_some_and(|name| self.rule.variables[name.0].is_tied)
                })
        })
    }

    fn visited_set(&mut self) -> PlaceId {
        self.plan.visited_sets += 1;
        self.plan
            .place(Op::List(ListOp::Visited(self.plan.visited_sets)))
    }

    /// Tests that the next choice has not already failed from this position.
    fn enter(&mut self, row: &mut Row) {
        let position = self.plan.place(Op::List(ListOp::Position {
            list: row.list,
            at: row.at,
        }));
        if self.visited.is_some() {
            return self.enter_unit(position);
        }
        if row.memory.is_none() {
            let flexible = row.items.iter().filter(|item| item.is_flexible()).count();
            let remembered = if self.are_independent(&row.items) {
                flexible.saturating_sub(3)
            } else {
                0
            };
            let mut sets: Vec<Option<PlaceId>> =
                (0..remembered).map(|_| Some(self.visited_set())).collect();
            self.frame
                .goals
                .extend(sets.iter().flatten().map(|&set| Goal::Let(set)));
            sets.extend([None, None]);
            let has_variables = row
                .items
                .iter()
                .any(|item| item.part().binds().next().is_some());
            row.memory = Some(Memory {
                sets,
                entered: has_variables.then(Vec::new),
            });
        }
        if let Some(memory) = &mut row.memory
            && let Some(visited) = memory.sets.pop().flatten()
        {
            self.test(Op::Test(TestOp::Enter { visited, position }));
            memory
                .entered
                .iter_mut()
                .for_each(|entered| entered.push((visited, position)));
        }
    }

    fn enter_unit(&mut self, position: PlaceId) {
        let visited = self.visited_set();
        self.visited.iter_mut().for_each(|sets| sets.push(visited));
        self.test(Op::Test(TestOp::Enter { visited, position }));
    }

    /// The choice of where a repetition ends. Only the set of ends matters, so nested repetitions
    /// share their visited sets for as long as the outermost one takes to find it.
    fn repeat(&mut self, row: &Row, run: &Run, unit: &[Item]) -> Op {
        let is_nested = self.visited.is_some();
        if !is_nested && unit.iter().any(Item::is_flexible) && self.are_independent(unit) {
            self.visited = Some(Vec::new());
        }
        self.repetitions += 1;
        let start = self
            .plan
            .place(Op::List(ListOp::UnitStart(self.repetitions)));
        let inner = Row {
            at: Pos::After(start, 0),
            proof: None,
            ..row.with(unit.to_vec(), false)
        };
        let frame = self.nested(|this| {
            if is_nested {
                this.enter_unit(start);
            }
            this.run(vec![Task::Row(inner)]);
        });
        self.repetitions -= 1;
        self.frame.is_relaxed |= frame.is_relaxed;
        if !is_nested {
            self.frame
                .goals
                .extend(self.visited.take().into_iter().flatten().map(Goal::Let));
        }
        let unit = self.plan.net(vec![Branch {
            goals: frame.goals,
            outputs: frame.end.into_iter().collect(),
        }]);
        Op::Choice(ChoiceOp::Repeat {
            list: row.list,
            from: row.at,
            start,
            unit,
            may_be_empty: run.may_be_empty,
            most_first: run.most_first,
        })
    }
}

/// The task that checks the unit of a run which was placed without it.
fn check_later(row: &Row, item: &Item, from: Pos) -> Option<Task> {
    let Item::Run(run @ Run { unit: Some(_), .. }) = item else {
        return None;
    };
    let unnamed = Item::Run(Run {
        name: None,
        ..run.clone()
    });
    Some(Task::CheckRow(
        run.compared.clone(),
        Row {
            at: from,
            end: row.at,
            ..row.with(vec![unnamed], true)
        },
    ))
}
