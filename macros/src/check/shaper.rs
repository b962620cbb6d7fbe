//! From a pattern to a shape that holds at least, or at most, what it matches.

use std::rc::Rc;

use super::placements::Placer;
use super::shape::{Bound, ListShape, Shape, Slot, columns, is_apart};
use crate::model::{
    Collapse, FamilyRef, Item, Laws, ListOf, ListPattern, Operands, Pat, Rule, RuleSet, VarId,
};

pub struct Shaper<'a> {
    pub set: &'a RuleSet,
    pub rule: &'a Rule,
    pub counts_guards: bool,
}

impl Shaper<'_> {
    pub fn shape(&self, pattern: &Pat, bound: Bound) -> Shape {
        match pattern {
            Pat::Any | Pat::Hole(_) => Shape::Any,
            Pat::Extract(extraction)
                if !extraction.is_each
                    && self.shape(&extraction.pattern, Bound::Under) == Shape::Any =>
            {
                Shape::Any
            }
            Pat::Extract(..) if !self.counts_guards => Shape::Any,
            Pat::Extract(..) => bound.conditional(Shape::Any),
            Pat::Bind(name, inner) if self.is_repeated(Some(*name)) => {
                bound.conditional(self.shape(inner, bound))
            }
            Pat::Guard(inner, _) if self.counts_guards => {
                bound.conditional(self.shape(inner, bound))
            }
            Pat::Bind(_, inner) | Pat::Guard(inner, _) => self.shape(inner, bound),
            Pat::Node(family, variant, fields) => {
                let mut shapes: Vec<Shape> = fields
                    .iter()
                    .map(|field| self.shape(field, bound))
                    .collect();
                shapes.resize(columns(family, *variant), Shape::Any);
                Shape::node(family, *variant, shapes)
            }
            Pat::Scalar(scalar, values) => Shape::Scalar(*scalar, values.clone()),
            Pat::Text(values) => Shape::Text(values.clone()),
            Pat::List(list) => self.list(list, bound),
            Pat::Equal(_) | Pat::Native(_) => bound.conditional(Shape::Any),
            Pat::Or(cases) => Shape::or(cases.iter().map(|case| self.shape(case, bound))),
            Pat::Not(inner, _) => self.shape(inner, bound.flipped()).not(),
            Pat::Deep(descent, _) if descent.is_from_outside => bound.conditional(Shape::Any),
            Pat::Stored(_, inner)
                if matches!(**inner, Pat::Node(..)) && self.only_binds(pattern) =>
            {
                Shape::Any
            }
            Pat::Stored(..) | Pat::Member(_) => bound.conditional(Shape::Any),
            Pat::Deep(_, inner) => match self.shape(inner, bound) {
                shape if bound == Bound::Under || shape == Shape::Never => shape,
                _ => Shape::Any,
            },
            Pat::And(left, right) => self.shape(left, bound).and(self.shape(right, bound)),
        }
    }

    /// Whether the stored part of a long form cannot fail. The flat part beside it has tested the variant.
    fn only_binds(&self, pattern: &Pat) -> bool {
        match pattern {
            Pat::Stored(_, inner) if let Pat::Node(_, _, fields) = &**inner => {
                !pattern.names_wrapper() && fields.iter().all(|field| self.only_binds(field))
            }
            other => self.shape(other, Bound::Under) == Shape::Any,
        }
    }

    pub(super) fn is_repeated(&self, name: Option<VarId>) -> bool {
        name.is_some_and(|name| self.rule.variables[name.0].is_repeated)
    }

    pub(super) fn slots(&self, items: &[Item], bound: Bound) -> Vec<Slot> {
        let mut slots = Vec::new();
        for item in items {
            let is_conditional = self.is_repeated(item.part().variable())
                || self.counts_guards && matches!(item, Item::Guard(_));
            if is_conditional && bound == Bound::Under {
                return vec![Slot::One(Shape::Never)];
            }
            match item {
                Item::One(pattern) => slots.push(Slot::One(self.shape(pattern, bound))),
                Item::Several(_) => slots.extend([Slot::One(Shape::Any), Slot::Gap]),
                Item::Default(..) | Item::Guard(_) => {}
                Item::Run(run) => {
                    let unit = run.unit.as_ref().map_or_else(
                        || vec![Slot::One(Shape::Any)],
                        |unit| self.slots(unit, bound),
                    );
                    slots.extend(unit.iter().filter(|_| !run.may_be_empty).cloned());
                    slots.push(if unit == [Slot::One(Shape::Any)] {
                        Slot::Gap
                    } else {
                        Slot::Star(unit)
                    });
                }
                Item::Optional(items, _) => {
                    slots.push(Slot::Either(vec![self.slots(items, bound), Vec::new()]))
                }
                Item::Either(cases) => slots.push(Slot::Either(
                    cases.iter().map(|items| self.slots(items, bound)).collect(),
                )),
                Item::Named(_, items) => slots.extend(self.slots(items, bound)),
            }
        }
        slots
    }

    /// The columns of any application of the holder's variant or symbol.
    pub(super) fn application(
        &self,
        of: &ListOf,
        family: &FamilyRef,
        variant: usize,
        bound: Bound,
    ) -> Vec<Shape> {
        let mut shapes = vec![Shape::Any; columns(family, variant)];
        let tags = self
            .set
            .tags
            .iter()
            .filter(|(symbol, _)| Some(symbol) == of.symbol());
        for (field, tag) in tags.flat_map(|(_, tags)| tags) {
            shapes[*field] = self.shape(tag, bound);
        }
        shapes
    }

    pub(super) fn list(&self, pattern: &ListPattern, bound: Bound) -> Shape {
        let ListPattern {
            of,
            items,
            collapse,
        } = pattern;
        let slots = self.slots(items, bound);
        // A shape knows one law, that its slots have no order. Flattening has been done by then.
        let is_unordered: bool = match of.laws() {
            Laws::Commutative | Laws::AssociativeCommutative => true,
            Laws::None | Laws::Associative => false,
        };
        let arity = of.arity();
        let mut list = ListShape {
            slots,
            is_unordered,
            arity,
            excluded: Shape::Never,
            name: None,
        };
        let Some((family, variant, operands)) = of.variant() else {
            return Shape::List(Rc::new(list));
        };
        let mut columns = self.application(of, family, variant, bound);
        let any = Shape::node(
            family,
            variant,
            self.application(of, family, variant, bound.flipped()),
        );
        // Gives the rows for so many operands. If there are too many, it gives none or all.
        let rows = |list: &ListShape, count: usize| {
            let rows = Placer { steps: &mut 5_000 }.exact(list, count, true).ok();
            rows.unwrap_or_else(|| {
                if bound == Bound::Under {
                    Vec::new()
                } else {
                    vec![vec![Shape::Any; count]]
                }
            })
        };
        let only_operand = || Shape::or(rows(&list, 1).into_iter().flatten());
        let alone = match (collapse, bound) {
            (Collapse::Never, _) => Shape::Never,
            (Collapse::Alone, _) => return only_operand(),
            (Collapse::Others, _) | (Collapse::Short, Bound::Under) => {
                any.clone().not().and(only_operand())
            }
            (Collapse::Always, _) | (Collapse::Short, Bound::Over) => only_operand(),
        };
        let application = match (of.symbol().filter(|symbol| is_apart(symbol)), operands) {
            (Some(symbol), _) => {
                list.name = Some(symbol.name.clone());
                list.excluded = if symbol.is_associative()
                    && symbol.labels().is_empty()
                    && !pattern.names_wrapper()
                {
                    any
                } else {
                    Shape::Never
                };
                columns.pop();
                columns.push(if list.slots == [Slot::Gap] {
                    Shape::Any
                } else {
                    Shape::List(Rc::new(list))
                });
                Shape::node(family, variant, columns)
            }
            (None, Operands::List(field)) => {
                columns[field] = Shape::List(Rc::new(list));
                Shape::node(family, variant, columns)
            }
            (None, Operands::Fields(fields)) => {
                Shape::or(rows(&list, fields.len()).into_iter().map(|row| {
                    fields
                        .iter()
                        .zip(row)
                        .for_each(|(&field, shape)| columns[field] = shape);
                    Shape::node(family, variant, columns.clone())
                }))
            }
        };
        Shape::or([application, alone])
    }
}
