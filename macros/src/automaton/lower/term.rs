//! Lowering a pattern for one value.

use std::rc::Rc;

use super::state::{Lowerer, Task};
use crate::automaton::places::{
    Binding, ChoiceOp, Domain, Extractor, Form, Goal, Op, PlaceId, TermOp, TestOp,
};
use crate::model::{Collapse, Extraction, FamilyRef, Part, Pat, Values, VarId};

impl Lowerer<'_> {
    pub(super) fn advance_term(
        &mut self,
        pointer: PlaceId,
        pattern: Pat,
    ) -> Result<Vec<Task>, Box<Task>> {
        let is_stream = matches!(&self.places[pointer].op, Op::Term(TermOp::Extracted(extractor)) if extractor.is_each);
        let place = if is_stream {
            pointer
        } else {
            self.pointee(pointer)
        };
        if let (Some(heads), Some(domain)) = (pattern.exact_heads(), domain(&pattern)) {
            self.has_head(place, domain, heads);
            return Ok(Vec::new());
        }
        let term = |pattern: &Pat| Task::Term(place, pattern.clone());
        Ok(match &pattern {
            Pat::Bind(variable, inner) => {
                self.meet(*variable, Binding::new(place, Form::Term));
                vec![term(inner)]
            }
            Pat::Node(family, variant, fields) => {
                let place = self.has_variant(place, family, *variant);
                let tested = fields
                    .iter()
                    .enumerate()
                    .filter(|(_, field)| **field != Pat::Any);
                tested
                    .map(|(index, field)| {
                        Task::Term(self.field(place, family, *variant, index), field.clone())
                    })
                    .collect()
            }
            Pat::List(list) if list.collapse <= Collapse::Others => self.open(place, list),
            Pat::List(_) => return Err(Box::new(term(&pattern))),
            Pat::Guard(inner, guard) => vec![term(inner), Task::Guard(guard.clone())],
            Pat::And(left, right) => vec![term(left), term(right)],
            Pat::Stored(family, inner) => {
                // A long form looks through wrappers, as the flat pattern beside it does.
                let term = if pattern.names_wrapper() {
                    place
                } else {
                    self.head(place, family)
                };
                let seen = inner.family().unwrap_or(family).clone();
                let stored = self
                    .places
                    .typed(Op::Term(TermOp::Stored(term, seen)), &family.ty);
                vec![Task::Term(stored, (**inner).clone())]
            }
            Pat::Extract(extraction) if self.are_bound(&extraction.code.reads) => {
                vec![self.extract(extraction, false)]
            }
            Pat::Hole(variable) => {
                self.hole(*variable, place);
                Vec::new()
            }
            Pat::Equal(code) => self.only_test(Op::Test(TestOp::Equal(place, *code))),
            Pat::Native(code) => self.only_test(Op::Test(TestOp::Native(place, *code))),
            Pat::Not(inner, compared) if self.are_bound(compared) => {
                let net = self.exists(|this| this.complete(place, inner));
                self.only_test(Op::Test(TestOp::Not(net)))
            }
            Pat::Or(cases) => {
                if let Some(domain) = domain(&pattern) {
                    self.has_head(place, domain, pattern.heads());
                }
                let is_closed = pattern.part().binds().next().is_none()
                    && self.are_bound(&pattern.part().needs());
                if !is_closed {
                    return Err(Box::new(term(&pattern)));
                }
                let net = self.any_of(place, cases);
                self.only_test(Op::Test(TestOp::Exists(net)))
            }
            Pat::Not(..) | Pat::Deep(..) | Pat::Extract(..) | Pat::Member(_) => {
                return Err(Box::new(term(&pattern)));
            }
            Pat::Any | Pat::Scalar(..) | Pat::Text(_) => Vec::new(),
        })
    }

    pub(super) fn choose_term(&mut self, place: PlaceId, pattern: &Pat) -> Vec<Task> {
        if let Pat::List(list) = pattern {
            return self.open(place, list);
        }
        if let Pat::Member(inner) = pattern {
            let choice = match &self.places[place].op {
                Op::Term(TermOp::Extracted(extractor)) if extractor.is_each => self.choice(
                    Op::Choice(ChoiceOp::Items(place)),
                    inner.part().always_binds(),
                ),
                _ => self.choice(
                    Op::Choice(ChoiceOp::Members(place)),
                    inner.part().always_binds(),
                ),
            };
            let ty = self.places.ty(place).clone();
            return vec![Task::Term(
                self.places
                    .typed(Op::Term(TermOp::Output(choice, 0, true)), &ty),
                (**inner).clone(),
            )];
        }
        let Pat::Deep(descent, inner) = pattern else {
            let case = |case: Vec<Part<'_>>| {
                case.into_iter()
                    .filter_map(Part::pattern)
                    .map(|case| Task::Term(place, case.clone()))
                    .collect()
            };
            self.join(
                pattern.part(),
                pattern.part().cases().into_iter().map(case).collect(),
                false,
            );
            return Vec::new();
        };
        let is_placed = self.frame.wants_placements && inner.part().binds().next().is_some();
        let choice = self.choice(
            Op::Choice(ChoiceOp::Deep(place, descent.clone(), is_placed)),
            inner.part().binds_at_fixed_depth(),
        );
        vec![Task::Term(
            self.places.typed(
                Op::Term(TermOp::Output(choice, 0, true)),
                &descent.family.ty,
            ),
            (**inner).clone(),
        )]
    }

    pub(super) fn choose_order(&mut self, pair: [PlaceId; 2], patterns: [Pat; 2]) -> Vec<Task> {
        let is_distinct: bool = self.wants_every_match && !self.places.has_distinct_operands;
        let may_trade: bool = is_distinct && patterns[0].may_trade_with(&patterns[1]);
        let binds: bool = patterns.iter().any(|pattern| pattern.part().always_binds());
        let has_own_place: bool =
            self.frame.wants_placements && patterns[0].shares_inner_variable(&patterns[1]);
        let swap: Op = Op::Choice(ChoiceOp::Swap {
            pair,
            is_distinct,
            has_own_place,
        });
        let choice: PlaceId = self.choice(swap, binds && !may_trade);
        let ty = self.places.ty(pair[0]).clone();
        // Rules that ask for their constructors on the same side share their switches.
        let mut patterns = patterns;
        if self.wants_every_match || self.places.sorts_pairs {
            patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.heads().only()));
        }
        let sides = patterns.into_iter().enumerate();
        sides
            .map(|(side, pattern)| {
                Task::Term(
                    self.places
                        .typed(Op::Term(TermOp::Output(choice, side, true)), &ty),
                    pattern,
                )
            })
            .collect()
    }

    /// Computes an extractor, and gives the task for its value.
    pub(super) fn extract(&mut self, extraction: &Extraction, is_clause: bool) -> Task {
        let Extraction {
            code,
            ty,
            is_each,
            pattern,
        } = extraction;
        let arguments = code
            .reads
            .iter()
            .map(|variable| self.frame.bindings[variable].clone())
            .collect();
        let place = self.places.typed(
            Op::Term(TermOp::Extracted(Extractor {
                code: code.id,
                arguments,
                ty: ty.clone(),
                is_each: *is_each,
                is_clause,
            })),
            ty,
        );
        if !self.frame.goals.contains(&Goal::Let(place)) {
            self.frame.goals.push(Goal::Let(place));
        }
        Task::Term(
            place,
            if *is_each {
                Pat::Member(Rc::new(pattern.clone()))
            } else {
                pattern.clone()
            },
        )
    }

    /// Binds the context of `subterm`, which `deep` has chosen.
    fn hole(&mut self, variable: VarId, subterm: PlaceId) {
        let Op::Term(TermOp::Output(choice, ..)) = self.places[subterm].op else {
            unreachable!("a hole stands right inside `deep`")
        };
        let Op::Choice(ChoiceOp::Deep(_, descent, _)) = self.places[choice].op.clone() else {
            unreachable!("a hole stands right inside `deep`")
        };
        let place = self.places.typed(
            Op::Term(TermOp::Output(choice, 2, false)),
            &self.rule.variables[variable.0].ty,
        );
        self.meet(variable, Binding::new(place, Form::Context(descent)));
    }

    pub(super) fn only_test(&mut self, op: Op) -> Vec<Task> {
        self.test(op);
        Vec::new()
    }

    pub(super) fn pointee(&mut self, place: PlaceId) -> PlaceId {
        let ty = self.places.ty(place).clone();
        if ty == *ty.pointee() {
            place
        } else {
            self.places
                .typed(Op::Term(TermOp::Deref(place)), ty.pointee())
        }
    }

    /// The place at which the constructors of `family` are tested, for the term at `place`.
    pub(super) fn head(&mut self, place: PlaceId, family: &FamilyRef) -> PlaceId {
        match self.places[place].op {
            Op::Term(TermOp::Stored(..)) => return place,
            _ if self.places.is_member(place) => return place,
            Op::Term(TermOp::Subject) if self.places.is_rewritten() && family.is_linked => {
                return self
                    .places
                    .typed(Op::Term(TermOp::Stored(place, family.clone())), &family.ty);
            }
            Op::Term(TermOp::Subject) if self.places.is_rewritten() => return place,
            _ if !family.has_wrappers() && !family.is_linked => return place,
            _ => {}
        }
        self.places
            .typed(Op::Term(TermOp::Head(place, family.clone())), &family.ty)
    }

    /// Gives the place that it has tested.
    pub(super) fn has_head(&mut self, place: PlaceId, domain: Domain, heads: Values) -> PlaceId {
        let tested = match &domain {
            Domain::Variants(family) => self.head(place, family),
            Domain::Symbols(_) | Domain::Scalar(_) | Domain::Text | Domain::Count(..) => place,
        };
        self.is(tested, domain, heads);
        tested
    }

    pub(super) fn has_variant(
        &mut self,
        place: PlaceId,
        family: &FamilyRef,
        variant: usize,
    ) -> PlaceId {
        self.has_head(
            place,
            Domain::Variants(family.clone()),
            Values::one(variant),
        )
    }

    pub(super) fn is(&mut self, place: PlaceId, domain: Domain, values: Values) {
        let all = domain.values();
        let goal = Goal::Is(place, values.and(&all));
        self.places[place].domain.get_or_insert(domain);
        if !values.includes(&all) && !self.frame.goals.contains(&goal) {
            self.frame.goals.push(goal);
        }
    }

    pub(super) fn field(
        &mut self,
        of: PlaceId,
        family: &FamilyRef,
        variant: usize,
        index: usize,
    ) -> PlaceId {
        let field = self.places.typed(
            Op::Term(TermOp::Field {
                of,
                family: family.clone(),
                variant,
                index,
            }),
            &family.variants[variant].fields[index].ty,
        );
        self.places.gate(field, of)
    }
}

fn domain(pattern: &Pat) -> Option<Domain> {
    let leaf = pattern
        .part()
        .walk_while(|part| {
            matches!(
                part,
                Part::Pat(Pat::Or(_) | Pat::Not(..) | Pat::Bind(..) | Pat::Guard(..))
            )
        })
        .find_map(|part| match part {
            Part::Pat(Pat::Scalar(scalar, _)) => Some(Domain::Scalar(*scalar)),
            Part::Pat(Pat::Text(_)) => Some(Domain::Text),
            _ => None,
        });
    leaf.or_else(|| pattern.family().cloned().map(Domain::Variants))
}
