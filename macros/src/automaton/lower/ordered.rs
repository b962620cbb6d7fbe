//! Lowering the items of an ordered list.
//!
//! Items at a fixed distance from either end need no search. The others are placed from left to
//! right, each relative to the last cut, so that rules which begin alike share their loops.

use super::state::{Cost, Lowerer, Memory, Stretch, Task};
use crate::automaton::places::{
    Binding, Branch, ChoiceOp, Form, Goal, ListOp, NetId, Op, PlaceId, Pos, SeekOp, TermOp, TestOp,
    ValueOp,
};
use crate::model::{Item, ListOf, ListPattern, Part, Pat, Run, SymbolRef, VarId};

impl Stretch {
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

    /// Whether a position counts as failed until the list has matched.
    fn has_entered(&self) -> bool {
        self.memory
            .as_ref()
            .and_then(|memory| memory.entered.as_ref())
            .is_some_and(|entered| !entered.is_empty())
    }

    fn is_at_last_item(&self) -> bool {
        self.is_closed && self.items.iter().all(|item| matches!(item, Item::Guard(_)))
    }
}

impl Lowerer<'_> {
    pub(super) fn open_stretch(&mut self, list: PlaceId, pattern: &ListPattern) -> Vec<Task> {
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
        let stretch = Stretch {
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
        let last = Stretch {
            items: back.to_vec().into(),
            at: end,
            end: Pos::End(0),
            is_counted: true,
            ..stretch.clone()
        };
        vec![Task::Stretch(stretch), Task::Stretch(last)]
    }

    pub(super) fn advance_stretch(&mut self, mut stretch: Stretch) -> Result<Vec<Task>, Box<Task>> {
        let Some(item) = stretch.items.pop_front() else {
            self.finish_stretch(&stretch);
            return Ok(Vec::new());
        };
        let mut next = Vec::new();
        match &item {
            Item::Guard(guard) => next.push(Task::Guard(guard.clone())),
            Item::Default(variable, value) => self.default(*variable, value),
            Item::One(pattern) => {
                self.require(&mut stretch, 1);
                let ty = self.places.ty(stretch.list).clone();
                let operand = self.places.typed(
                    Op::Term(TermOp::Item {
                        list: stretch.list,
                        at: stretch.at,
                    }),
                    &ty,
                );
                let operand: PlaceId = self.vouched(&stretch, operand);
                next.extend(self.match_operand(operand, pattern));
                stretch.at = stretch.at.plus(1);
            }
            Item::Several(name)
            | Item::Run(Run {
                name, unit: None, ..
            }) if stretch.is_at_last_item() => {
                self.require(&mut stretch, item.width().0);
                let from = std::mem::replace(&mut stretch.at, stretch.end);
                self.name_run(&stretch, &item, *name, from, false);
            }
            Item::Several(Some(name))
            | Item::Run(Run {
                name: Some(name), ..
            }) if let Some(value) = self
                .bound(*name)
                .filter(|value| !value.form.is_unordered())
                .cloned() =>
            {
                self.require(&mut stretch, item.width().0);
                let symbol: Option<SymbolRef> = self.spread_over(stretch.list, &stretch.of, &item);
                let skipped = self.goal(
                    Goal::Try,
                    Op::Seek(SeekOp::Skip {
                        list: stretch.list,
                        from: stretch.at,
                        value,
                        symbol,
                    }),
                );
                self.vouched(&stretch, skipped);
                let from = std::mem::replace(&mut stretch.at, Pos::After(skipped, 0));
                stretch.is_counted = false;
                if item.width().0 > 0 {
                    stretch.proof = Some(self.test(Op::Test(TestOp::Within {
                        list: stretch.list,
                        at: from.plus(item.width().0),
                        end: stretch.at,
                    })));
                }
                self.name_run(&stretch, &item, Some(*name), from, true);
                next.extend(check_later(&stretch, &item, from));
            }
            _ => {
                stretch.items.push_front(item);
                return Err(Box::new(Task::Stretch(stretch)));
            }
        }
        next.push(Task::Stretch(stretch));
        Ok(next)
    }

    /// The visited sets of a repetition hold positions in its own list, with all before them matched. So an
    /// operand of its unit is searched apart, and at once.
    fn match_operand(&mut self, operand: PlaceId, pattern: &Pat) -> Option<Task> {
        let task: Task = Task::Term(operand, pattern.clone());
        let is_plain: bool = *pattern == Pat::Any || pattern.exact_heads().is_some();
        if self.visited.is_none() || is_plain {
            return Some(task);
        }
        let net: NetId = self.exists(|this| this.run(vec![task]));
        self.test(Op::Test(TestOp::Exists(net)));
        None
    }

    fn finish_stretch(&mut self, stretch: &Stretch) {
        let Stretch { list, at, end, .. } = *stretch;
        if !stretch.is_closed {
            self.frame.end = Some(self.places.place(Op::List(ListOp::Position { list, at })));
        } else if !stretch.is_counted && at != end {
            self.test(Op::Test(TestOp::At { list, at, end }));
        }
        for &(visited, position) in stretch
            .memory
            .iter()
            .flat_map(|memory| memory.entered.iter().flatten())
        {
            self.test(Op::Test(TestOp::Succeed { visited, position }));
        }
    }

    /// Makes sure of `count` more operands.
    fn require(&mut self, stretch: &mut Stretch, count: usize) {
        let is_within_list =
            count == 0 && (stretch.end == Pos::End(0) || stretch.at == stretch.end);
        if !stretch.is_counted && !is_within_list {
            stretch.proof = Some(self.test(Op::Test(TestOp::Within {
                list: stretch.list,
                at: stretch.at.plus(count),
                end: stretch.end,
            })));
        }
    }

    fn vouched(&mut self, stretch: &Stretch, place: PlaceId) -> PlaceId {
        stretch
            .proof
            .map_or(place, |proof| self.places.gate(place, proof))
    }

    /// Binds or compares the variable, if any, of an item that took the operands from `from` on.
    fn name_run(
        &mut self,
        stretch: &Stretch,
        item: &Item,
        name: Option<VarId>,
        from: Pos,
        is_found: bool,
    ) {
        let Some(name) = name else { return };
        let ty = self.places.ty(stretch.list).clone();
        let run = self.places.typed(
            Op::Value(ValueOp::Run {
                list: stretch.list,
                from,
                to: stretch.at,
            }),
            &ty,
        );
        let run = self.vouched(stretch, run);
        let form = self
            .places
            .sliced(stretch.list)
            .map_or(Form::Sequence { is_ordered: true }, Form::of_slice);
        let binding = self.value_of(&stretch.of, item, Binding::new(run, form));
        if is_found {
            self.found(name, binding)
        } else {
            self.meet(name, binding)
        }
    }

    /// What `item` binds when it has taken `run`.
    pub(super) fn value_of(&mut self, of: &ListOf, item: &Item, run: Binding) -> Binding {
        match of
            .associative()
            .filter(|_| matches!(item, Item::Several(_)))
        {
            Some(symbol) => {
                let place = self.places.typed(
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

    pub(super) fn stretch_cost(&self, stretch: &Stretch) -> (bool, Cost) {
        // If a choice that was put off came in between, its failure would count against a visited position.
        if stretch.has_entered() {
            return (false, Cost::Linear);
        }
        stretch
            .items
            .front()
            .map_or((false, Cost::Linear), |item| self.branch_cost(item.part()))
    }

    pub(super) fn choose_in_stretch(&mut self, mut stretch: Stretch) -> Vec<Task> {
        self.enter(&mut stretch);
        let Some(item) = stretch.items.pop_front() else {
            return vec![Task::Stretch(stretch)];
        };
        let list = stretch.list;
        let from = stretch.at;
        let name = item.part().variable();
        let mut fixed = stretch.items.iter().take_while(|item| !item.is_flexible());
        let is_named = name.is_some()
            || fixed.any(|item| item.part().always_binds())
            || stretch
                .items
                .iter()
                .find(|item| item.is_flexible())
                .map_or(stretch.is_closed, |next| next.part().variable().is_some());
        let mut next = Vec::new();
        stretch.is_counted = false;
        stretch.at = match &item {
            Item::Run(
                run @ Run {
                    unit: Some(unit), ..
                },
            ) if self.are_bound(&run.compared) => {
                let repeat = self.repeat(&stretch, run, unit);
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
                let (cases, is_named) = self.branches(&item);
                let is_closed = stretch.is_at_last_item();
                let branches = cases
                    .into_iter()
                    .map(|items| vec![Task::Stretch(stretch.with(items, is_closed))]);
                let inner = name.map_or(item.clone(), |_| Item::Either(self.branches(&item).0));
                let choice = self.join(inner.part(), branches.collect(), is_named);
                choice.map_or(stretch.end, |choice| {
                    Pos::After(
                        self.places.place(Op::Term(TermOp::Output(choice, 0, true))),
                        0,
                    )
                })
            }
        };
        if matches!(&item, Item::Run(run) if !self.are_bound(&run.compared)) {
            next.extend(check_later(&stretch, &item, from));
        }
        self.name_run(&stretch, &item, name, from, false);
        next.push(Task::Stretch(stretch));
        next
    }

    /// Whether the fate of `items` depends on nothing but the position that they start from.
    fn are_independent<'a>(&self, items: impl IntoIterator<Item = &'a Item>) -> bool {
        items.into_iter().all(|item| {
            let mut parts = item.part().walk();
            item.part().needs().is_empty()
                && !parts.any(|part| {
                    matches!(part, Part::Item(Item::Guard(_)))
                        || part.variable().is_some_and(|name| self.is_awaited(name))
                })
        })
    }

    /// Whether another place depends on `variable`, or a guard around the list waits for it.
    fn is_awaited(&self, variable: VarId) -> bool {
        let reads =
            |task: &Task| matches!(task, Task::Guard(guard) if guard.reads.contains(&variable));
        self.rule.variables[variable.0].is_tied || self.frame.agenda.iter().any(reads)
    }

    fn visited_set(&mut self) -> PlaceId {
        self.places.visited_sets += 1;
        self.places
            .place(Op::List(ListOp::Visited(self.places.visited_sets)))
    }

    /// Tests that the next choice has not already failed from this position.
    fn enter(&mut self, stretch: &mut Stretch) {
        let position = self.places.place(Op::List(ListOp::Position {
            list: stretch.list,
            at: stretch.at,
        }));
        if self.visited.is_some() {
            return self.enter_unit(position);
        }
        if stretch.memory.is_none() {
            let flexible = stretch
                .items
                .iter()
                .filter(|item| item.is_flexible())
                .count();
            let remembered = if self.are_independent(&stretch.items) {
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
            let has_variables = stretch
                .items
                .iter()
                .any(|item| item.part().binds().next().is_some());
            stretch.memory = Some(Memory {
                sets,
                entered: has_variables.then(Vec::new),
            });
        }
        if let Some(memory) = &mut stretch.memory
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
    fn repeat(&mut self, stretch: &Stretch, run: &Run, unit: &[Item]) -> Op {
        let is_nested = self.visited.is_some();
        if !is_nested && unit.iter().any(Item::is_flexible) && self.are_independent(unit) {
            self.visited = Some(Vec::new());
        }
        self.repetitions += 1;
        let start = self
            .places
            .place(Op::List(ListOp::UnitStart(self.repetitions)));
        let inner = Stretch {
            at: Pos::After(start, 0),
            proof: None,
            ..stretch.with(unit.to_vec(), false)
        };
        let frame = self.nested(|this| {
            if is_nested {
                this.enter_unit(start);
            }
            this.run(vec![Task::Stretch(inner)]);
        });
        self.repetitions -= 1;
        self.frame.is_relaxed |= frame.is_relaxed;
        if !is_nested {
            self.frame
                .goals
                .extend(self.visited.take().into_iter().flatten().map(Goal::Let));
        }
        let unit = self.places.net(vec![Branch {
            goals: frame.goals,
            outputs: frame.end.into_iter().collect(),
        }]);
        Op::Choice(ChoiceOp::Repeat {
            list: stretch.list,
            from: stretch.at,
            start,
            unit,
            may_be_empty: run.may_be_empty,
            most_first: run.most_first,
        })
    }
}

/// The task that checks the unit of a run which was placed without it.
fn check_later(stretch: &Stretch, item: &Item, from: Pos) -> Option<Task> {
    let Item::Run(run @ Run { unit: Some(_), .. }) = item else {
        return None;
    };
    let unnamed = Item::Run(Run {
        name: None,
        ..run.clone()
    });
    Some(Task::CheckRow(
        run.compared.clone(),
        Stretch {
            at: from,
            end: stretch.at,
            ..stretch.with(vec![unnamed], true)
        },
    ))
}
