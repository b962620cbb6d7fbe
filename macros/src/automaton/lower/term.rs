//! Lowering a pattern for one value.

use std::rc::Rc;

use super::state::{Lowerer, Task};
use crate::automaton::plan::{
    Binding, ChoiceOp, Domain, Extractor, Form, Gather, Goal, ListOp, Op, PlaceId, Pos, TermOp,
    TestOp,
};
use crate::model::{
    Collapse, Extraction, FamilyRef, Holder, Item, ListPattern, Operands, Part, Pat, Run,
    SymbolRef, Values, VarId,
};

impl Lowerer<'_> {
    pub(super) fn advance_term(
        &mut self,
        pointer: PlaceId,
        pattern: Pat,
    ) -> Result<Vec<Task>, Box<Task>> {
        let is_stream = matches!(&self.plan[pointer].op, Op::Term(TermOp::Extracted(extractor)) if extractor.is_each);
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
                    .plan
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
            let choice = match &self.plan[place].op {
                Op::Term(TermOp::Extracted(extractor)) if extractor.is_each => self.choice(
                    Op::Choice(ChoiceOp::Items(place)),
                    inner.part().always_binds(),
                ),
                _ => self.choice(
                    Op::Choice(ChoiceOp::Members(place)),
                    inner.part().always_binds(),
                ),
            };
            let ty = self.plan.ty(place).clone();
            return vec![Task::Term(
                self.plan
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
        let choice = self.choice(
            Op::Choice(ChoiceOp::Deep(place, descent.clone())),
            inner.part().always_binds(),
        );
        vec![Task::Term(
            self.plan.typed(
                Op::Term(TermOp::Output(choice, 0, true)),
                &descent.family.ty,
            ),
            (**inner).clone(),
        )]
    }

    pub(super) fn choose_order(&mut self, pair: [PlaceId; 2], patterns: [Pat; 2]) -> Vec<Task> {
        let is_named = patterns.iter().any(|pattern| pattern.part().always_binds());
        let choice = self.choice(
            Op::Choice(ChoiceOp::Swap {
                pair,
                is_distinct: self.wants_every_match && !self.plan.has_distinct_operands,
            }),
            is_named,
        );
        let ty = self.plan.ty(pair[0]).clone();
        // Rules that ask for their constructors on the same side share their switches.
        let mut patterns = patterns;
        if self.wants_every_match {
            patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.heads().only()));
        }
        let sides = patterns.into_iter().enumerate();
        sides
            .map(|(side, pattern)| {
                Task::Term(
                    self.plan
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
        let place = self.plan.typed(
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
        let Op::Term(TermOp::Output(choice, ..)) = self.plan[subterm].op else {
            unreachable!("a hole stands right inside `deep`")
        };
        let Op::Choice(ChoiceOp::Deep(_, descent)) = self.plan[choice].op.clone() else {
            unreachable!("a hole stands right inside `deep`")
        };
        let place = self.plan.typed(
            Op::Term(TermOp::Output(choice, 2, false)),
            &self.rule.variables[variable.0].ty,
        );
        self.meet(variable, Binding::new(place, Form::Context(descent)));
    }

    fn only_test(&mut self, op: Op) -> Vec<Task> {
        self.test(op);
        Vec::new()
    }

    pub(super) fn pointee(&mut self, place: PlaceId) -> PlaceId {
        let ty = self.plan.ty(place).clone();
        if ty == *ty.pointee() {
            place
        } else {
            self.plan
                .typed(Op::Term(TermOp::Deref(place)), ty.pointee())
        }
    }

    /// The place at which the constructors of `family` are tested, for the term at `place`.
    fn head(&mut self, place: PlaceId, family: &FamilyRef) -> PlaceId {
        match self.plan[place].op {
            Op::Term(TermOp::Stored(..)) => return place,
            _ if self.plan.is_member(place) => return place,
            Op::Term(TermOp::Subject) if self.plan.is_rewritten() && family.is_linked => {
                return self
                    .plan
                    .typed(Op::Term(TermOp::Stored(place, family.clone())), &family.ty);
            }
            Op::Term(TermOp::Subject) if self.plan.is_rewritten() => return place,
            _ if !family.has_wrappers() && !family.is_linked => return place,
            _ => {}
        }
        self.plan
            .typed(Op::Term(TermOp::Head(place, family.clone())), &family.ty)
    }

    /// Gives the place that it has tested.
    fn has_head(&mut self, place: PlaceId, domain: Domain, heads: Values) -> PlaceId {
        let tested = match &domain {
            Domain::Variants(family) => self.head(place, family),
            Domain::Symbols(_) | Domain::Scalar(_) | Domain::Text | Domain::Count(..) => place,
        };
        self.is(tested, domain, heads);
        tested
    }

    fn has_variant(&mut self, place: PlaceId, family: &FamilyRef, variant: usize) -> PlaceId {
        self.has_head(
            place,
            Domain::Variants(family.clone()),
            Values::one(variant),
        )
    }

    pub(super) fn is(&mut self, place: PlaceId, domain: Domain, values: Values) {
        let all = domain.values();
        let goal = Goal::Is(place, values.and(&all));
        self.plan[place].domain.get_or_insert(domain);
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
        let field = self.plan.typed(
            Op::Term(TermOp::Field {
                of,
                family: family.clone(),
                variant,
                index,
            }),
            &family.variants[variant].fields[index].ty,
        );
        self.plan.gate(field, of)
    }

    /// Tests the constructor, and gets at the operands.
    fn open(&mut self, place: PlaceId, pattern: &ListPattern) -> Vec<Task> {
        let ListPattern {
            of,
            items,
            collapse,
        } = pattern;
        let collapses = pattern.collapses();
        let mut fields = vec![place];
        let mut gates = Vec::new();
        if let Some((family, variant, operands)) = of.variant().filter(|_| !collapses) {
            let head = self.has_variant(place, family, variant);
            gates.push(head);
            if let Some(symbol) = of.symbol().filter(|symbol| !symbol.fixed.is_empty()) {
                let tag = self.plan.place(Op::List(ListOp::Symbol(place)));
                self.is(
                    tag,
                    Domain::Symbols(family.clone()),
                    Values::one(symbol.id()),
                );
                gates.push(self.plan.gate(tag, head));
            }
            let raw: Vec<PlaceId> = operands
                .fields()
                .iter()
                .map(|&index| self.field(head, family, variant, index))
                .collect();
            fields = raw.into_iter().map(|field| self.pointee(field)).collect();
            if matches!(operands, Operands::Fields(_))
                && let Some(tasks) = one_to_each(of, &fields, items, self.wants_every_match)
            {
                return tasks;
            }
        }
        if matches!(
            items[..],
            [Item::Run(Run {
                name: None,
                unit: None,
                may_be_empty: true,
                ..
            })]
        ) {
            return Vec::new();
        }
        if let Some(pair) = fields
            .first()
            .and_then(|&array| self.array_of_two(pattern, array, &gates))
        {
            return pair;
        }

        let list = match (of.associative(), of.list()) {
            _ if *collapse == Collapse::Alone => Op::List(ListOp::Operands(Gather::Alone(place))),
            _ if *collapse == Collapse::Others => {
                Op::List(ListOp::Operands(Gather::Collapsed(place, of.clone(), None)))
            }
            _ if collapses => {
                let way = self.choice(
                    Op::Choice(ChoiceOp::Ways(place, of.clone(), *collapse)),
                    items.iter().any(is_named),
                );
                Op::List(ListOp::Operands(Gather::Collapsed(
                    place,
                    of.clone(),
                    Some(way),
                )))
            }
            (Some(symbol), _) => {
                let keeps_wrappers = pattern.names_wrapper();
                Op::List(ListOp::Operands(Gather::Flat(
                    place,
                    SymbolRef {
                        keeps_wrappers,
                        ..symbol.clone()
                    },
                )))
            }
            (None, Some(list)) if of.is_unordered() => {
                Op::List(ListOp::Operands(Gather::List(fields[0], list.clone())))
            }
            (None, Some(_)) => Op::List(ListOp::Slice(fields[0])),
            (None, None) => Op::List(ListOp::Operands(Gather::Fields(fields))),
        };
        let is_slice = matches!(list, Op::List(ListOp::Slice(_)));
        let list = self.plan.typed(
            list,
            if is_slice {
                of.operand_type()
            } else {
                of.operand_type().pointee()
            },
        );
        gates
            .into_iter()
            .for_each(|gate| _ = self.plan.gate(list, gate));
        if !is_slice && !self.frame.goals.contains(&Goal::Let(list)) {
            self.frame.goals.push(Goal::Let(list));
        }
        if of.is_unordered() {
            self.open_pool(list, pattern)
        } else {
            self.open_row(list, pattern)
        }
    }

    /// An unordered array of two is matched as two commutative fields are. A step could not move its items
    /// out that way.
    fn array_of_two(
        &mut self,
        pattern: &ListPattern,
        array: PlaceId,
        gates: &[PlaceId],
    ) -> Option<Vec<Task>> {
        let of = &pattern.of;
        let is_pair =
            of.is_unordered() && of.associative().is_none() && of.list()?.fixed_length() == Some(2);
        let is_linked = of.variant().is_some_and(|(family, ..)| family.is_linked);
        if !is_pair
            || pattern.collapses()
            || pattern.items.len() != 2
            || self.plan.is_rewritten() && !is_linked
        {
            return None;
        }
        let list = self
            .plan
            .typed(Op::List(ListOp::Slice(array)), of.operand_type());
        gates
            .iter()
            .for_each(|&gate| _ = self.plan.gate(list, gate));
        let items = [0, 1].map(|rank| {
            let item = self.plan.typed(
                Op::Term(TermOp::Item {
                    list,
                    at: Pos::Start(rank),
                }),
                of.operand_type(),
            );
            self.pointee(item)
        });
        one_to_each(of, &items, &pattern.items, self.wants_every_match)
    }

    /// Tests the number of operands, and gives the place of that number.
    pub(super) fn count(&mut self, list: PlaceId, pattern: &ListPattern) -> PlaceId {
        let len = self.plan.place(Op::List(ListOp::Len(list)));
        let (least, most) = pattern.of.arity();
        let width = Item::total_width(&pattern.items);
        let least = if pattern.collapses() {
            least.min(1)
        } else {
            least
        };
        self.is(
            len,
            Domain::Count(least, most),
            Values::lengths(width.0, width.1),
        );
        len
    }
}

/// The tasks for one pattern to each of a fixed number of fields, where no list of them is needed.
fn one_to_each(
    of: &Holder,
    fields: &[PlaceId],
    items: &[Item],
    wants_every_match: bool,
) -> Option<Vec<Task>> {
    let patterns: Vec<Pat> = items
        .iter()
        .map(|item| item.single().cloned())
        .collect::<Option<_>>()?;
    if of.associative().is_some() || patterns.len() != fields.len() {
        return None;
    }
    // Another order of equal patterns binds equivalent values, though perhaps at other places.
    let is_symmetric = patterns.iter().all(|pattern| *pattern == patterns[0])
        && (!wants_every_match || patterns[0].part().binds().next().is_none());
    if !of.is_unordered() || is_symmetric {
        return Some(
            fields
                .iter()
                .zip(patterns)
                .map(|(field, pattern)| Task::Term(*field, pattern))
                .collect(),
        );
    }
    Some(vec![Task::Pair(
        fields.try_into().ok()?,
        patterns.try_into().ok()?,
    )])
}

/// Whether the item takes an operand in every match, and places a variable there.
fn is_named(item: &Item) -> bool {
    item.width().0 > 0 && item.part().always_binds()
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
