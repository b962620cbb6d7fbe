//! Alternatives as branches that meet again, so that what follows them is lowered once.

use std::collections::BTreeSet;

use super::state::{Frame, Lowerer, Task};
use crate::automaton::places::{
    Binding, Branch, ChoiceOp, Form, NetId, Op, PlaceId, TermOp, ValueOp,
};
use crate::model::{Item, Part, Pat, Template, VarId};

impl Lowerer<'_> {
    /// Alternatives that bind nothing.
    pub(super) fn any_of(&mut self, place: PlaceId, cases: &[Pat]) -> NetId {
        let nets: Vec<NetId> = cases
            .iter()
            .map(|case| self.exists(|this| this.run(vec![Task::Term(place, case.clone())])))
            .collect();
        self.places.net(
            nets.into_iter()
                .flat_map(|net| self.places.nets[net.0].clone())
                .collect(),
        )
    }

    /// Chooses among the branches of `whole`. Gives where they ended, if they are open lists.
    pub(super) fn join(
        &mut self,
        whole: Part<'_>,
        branches: Vec<Vec<Task>>,
        is_named: bool,
    ) -> Option<PlaceId> {
        let fresh: BTreeSet<VarId> = whole
            .binds()
            .filter(|&variable| self.bound(variable).is_none())
            .collect();
        let wants_placements = self.frame.wants_placements;
        let lower = |tasks: Vec<Task>| {
            self.nested(|this| {
                this.frame.wants_placements = wants_placements;
                this.frame
                    .bindings
                    .retain(|variable, _| !fresh.contains(variable));
                this.run(tasks);
                if this.frame.end.is_none() {
                    this.stop_after_variables();
                }
                if wants_placements {
                    this.frame.inner_placements = vec![this.placement()];
                }
            })
        };
        let frames: Vec<Frame> = branches.into_iter().map(lower).collect();

        let may_be_absent = matches!(whole, Part::Item(Item::Optional(..)));
        let mut outputs: Vec<Vec<PlaceId>> = frames
            .iter()
            .map(|frame| frame.end.into_iter().collect())
            .collect();
        let mut exported = Vec::new();
        for &variable in &fresh {
            let found: Vec<Option<&Binding>> = frames
                .iter()
                .map(|frame| frame.bindings.get(&variable))
                .collect();
            let is_partial = found.iter().any(Option::is_none);
            let is_optional =
                is_partial || found.iter().flatten().any(|binding| binding.is_optional);
            let form = found
                .iter()
                .flatten()
                .map(|binding| binding.form.clone())
                .reduce(widest);
            let Some(form) = form.filter(|_| may_be_absent || !is_partial) else {
                // What only one branch binds of a named pattern is read in that branch alone.
                self.frame.is_relaxed |= !self.rule.variables[variable.0].is_private;
                continue;
            };
            exported.push((variable, outputs[0].len(), form.clone(), is_optional));
            for (binding, outputs) in found.into_iter().zip(&mut outputs) {
                outputs.push(self.output(binding, &form, is_optional));
            }
        }
        if wants_placements {
            frames
                .iter()
                .zip(&mut outputs)
                .for_each(|(frame, outputs)| outputs.extend(&frame.inner_placements));
        }

        let has_end = frames[0].end.is_some();
        let count = outputs[0].len();
        let is_named = is_named && frames.iter().all(|frame| frame.unnamed.is_empty());
        self.frame.is_relaxed |= frames.iter().any(|frame| frame.is_relaxed);
        let net = self.places.net(
            frames
                .into_iter()
                .zip(outputs)
                .map(|(frame, outputs)| Branch {
                    goals: frame.goals,
                    outputs,
                })
                .collect(),
        );
        let choice = self.choice(Op::Choice(ChoiceOp::Join(net)), is_named);
        let mut exports = Vec::new();
        for (variable, number, form, is_optional) in exported {
            let place = self.places.typed(
                Op::Term(TermOp::Output(choice, number, form.is_copy())),
                &self.rule.variables[variable.0].ty,
            );
            let binding = Binding {
                place,
                form,
                is_optional,
            };
            exports.push(binding.clone());
            self.compare_or_bind(variable, binding);
        }
        self.places.exports.insert(choice, exports);
        if whole.binds().next().is_some() {
            self.frame.named_until = self.frame.goals.len();
            let placement = wants_placements.then(|| {
                self.places
                    .place(Op::Term(TermOp::Output(choice, count - 1, true)))
            });
            self.frame.inner_placements.extend(placement);
        }
        has_end.then_some(choice)
    }

    /// One branch's value for a variable, in the form that all branches can give.
    fn output(&mut self, binding: Option<&Binding>, form: &Form, is_optional: bool) -> PlaceId {
        let Some(binding) = binding else {
            return self.places.place(Op::Value(ValueOp::Absent));
        };
        let is_alike = std::mem::discriminant(&binding.form) == std::mem::discriminant(form);
        let place = if is_alike {
            binding.place
        } else {
            self.places
                .place(Op::Value(ValueOp::Widened(binding.clone())))
        };
        if is_optional && !binding.is_optional {
            self.places.place(Op::Value(ValueOp::Present(place)))
        } else {
            place
        }
    }

    /// The branches of an item that has alternatives, and whether its variables tell which was taken.
    pub(super) fn branches(&self, item: &Item) -> (Vec<Vec<Item>>, bool) {
        match item {
            Item::Optional(items, is_greedy) => {
                let cases = if *is_greedy {
                    vec![items.clone(), Vec::new()]
                } else {
                    vec![Vec::new(), items.clone()]
                };
                (cases, items.iter().any(|item| item.part().always_binds()))
            }
            Item::Either(cases) => (
                cases.clone(),
                item.is_default() && !self.has_twin_default(item),
            ),
            Item::Named(_, items) => (vec![items.clone()], true),
            other => (vec![vec![other.clone()]], true),
        }
    }

    /// Whether the variable of a default has one elsewhere too. In `P(x = A, x = A)`, either `x` can take an only operand.
    fn has_twin_default(&self, item: &Item) -> bool {
        let variable: Option<VarId> = item.part().binds().next();
        let parts = self
            .rule
            .patterns()
            .flat_map(|pattern| pattern.part().walk());
        let defaults = parts.filter(|part| matches!(part, Part::Item(Item::Default(..))));
        defaults.filter(|part| part.variable() == variable).count() > 1
    }

    pub(super) fn default(&mut self, variable: VarId, value: &Template) {
        let number = self.places.default_number(value);
        let place = self.places.place(Op::Value(ValueOp::Default(number)));
        self.meet(
            variable,
            Binding::new(
                place,
                Form::Value {
                    symbols: Vec::new(),
                    defaults: vec![number],
                },
            ),
        );
    }
}

fn widest(a: Form, b: Form) -> Form {
    fn merged<T: PartialEq>(mut all: Vec<T>, more: Vec<T>) -> Vec<T> {
        for item in more {
            if !all.contains(&item) {
                all.push(item);
            }
        }
        all
    }
    match (a, b) {
        (a, b) if a == b => a,
        (
            Form::Value { symbols, defaults },
            Form::Value {
                symbols: more_symbols,
                defaults: more_defaults,
            },
        ) => Form::Value {
            symbols: merged(symbols, more_symbols),
            defaults: merged(defaults, more_defaults),
        },
        (value @ Form::Value { .. }, _) | (_, value @ Form::Value { .. }) => value,
        (a, b) => Form::Sequence {
            is_ordered: !a.is_unordered() && !b.is_unordered(),
        },
    }
}
