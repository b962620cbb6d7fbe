//! Patterns as sets of values, without variables or code.

use std::rc::Rc;

use super::placements::Placer;
use crate::model::{
    Collapse, FamilyRef, Holder, Item, ListPattern, Operands, Pat, Rule, RuleSet, Scalar,
    SymbolRef, Values, VarId,
};

#[derive(Clone, PartialEq)]
pub enum Shape {
    Any,
    Never,
    /// A variant. After its fields comes one more column, for the flat operands of a symbol.
    Node(FamilyRef, usize, Rc<[Shape]>),
    Scalar(Scalar, Values),
    Text(Values),
    List(Rc<ListShape>),
    Or(Rc<[Shape]>),
    And(Rc<[Shape; 2]>),
    Not(Rc<Shape>),
}

#[derive(PartialEq)]
pub struct ListShape {
    pub slots: Vec<Slot>,
    pub is_unordered: bool,
    pub arity: (usize, Option<usize>),
    /// What no item can be: an application of the associative symbol itself.
    pub excluded: Shape,
    /// The symbol whose operands these are, for writing a missed value.
    pub name: Option<String>,
}

#[derive(Clone, PartialEq)]
pub enum Slot {
    One(Shape),
    /// Any number of operands, whatever they are.
    Gap,
    Star(Vec<Slot>),
    Either(Vec<Vec<Slot>>),
}

/// From which side a set is approximated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Under,
    Over,
}

impl Bound {
    pub fn flipped(self) -> Self {
        if self == Self::Under {
            Self::Over
        } else {
            Self::Under
        }
    }

    /// `shape`, with a condition on top that cannot be judged.
    fn conditional(self, shape: Shape) -> Shape {
        if self == Self::Under {
            Shape::Never
        } else {
            shape
        }
    }
}

impl Shape {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Any, shape) | (shape, Self::Any) => shape,
            (Self::Never, _) | (_, Self::Never) => Self::Never,
            (a, b) => Self::And(Rc::new([a, b])),
        }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Any => Self::Never,
            Self::Never => Self::Any,
            shape => Self::Not(Rc::new(shape)),
        }
    }

    fn or(cases: impl IntoIterator<Item = Self>) -> Self {
        let mut cases: Vec<Self> = cases
            .into_iter()
            .filter(|case| *case != Self::Never)
            .collect();
        match cases.len() {
            _ if cases.contains(&Self::Any) => Self::Any,
            0 | 1 => cases.pop().unwrap_or(Self::Never),
            _ => Self::Or(cases.into()),
        }
    }

    fn node(family: &FamilyRef, variant: usize, columns: Vec<Self>) -> Self {
        if columns.contains(&Self::Never) {
            Self::Never
        } else {
            Self::Node(family.clone(), variant, columns.into())
        }
    }
}

impl Slot {
    /// The least and the most operands that the slots take.
    pub fn width(slots: &[Self]) -> (usize, Option<usize>) {
        let width = |slot: &Self| match slot {
            Self::One(_) => (1, Some(1)),
            Self::Gap | Self::Star(_) => (0, None),
            Self::Either(cases) => cases
                .iter()
                .map(|case| Self::width(case))
                .reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))))
                .unwrap_or_default(),
        };
        slots.iter().map(width).fold((0, Some(0)), |sum, next| {
            (sum.0 + next.0, sum.1.zip(next.1).map(|(a, b)| a + b))
        })
    }
}

/// The number of columns that a variant has.
pub fn columns(family: &FamilyRef, variant: usize) -> usize {
    family.variants.get(variant).map_or(0, |written| {
        written.fields.len()
            + usize::from(family.symbols_over(variant).any(|symbol| is_apart(&symbol)))
    })
}

/// Whether the symbol's operands are not simply its fields as they stand, so that they get a column of their own.
fn is_apart(symbol: &SymbolRef) -> bool {
    symbol.is_associative
        || symbol.list().is_some() && (symbol.is_commutative || symbol.fixed.is_empty())
}

pub struct Shaper<'a> {
    pub set: &'a RuleSet,
    pub rule: &'a Rule,
    pub counts_guards: bool,
}

impl Shaper<'_> {
    pub fn shape(&self, pattern: &Pat, bound: Bound) -> Shape {
        match pattern {
            Pat::Any => Shape::Any,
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
            Pat::Deep(_, inner) => match self.shape(inner, bound) {
                shape if bound == Bound::Under || shape == Shape::Never => shape,
                _ => Shape::Any,
            },
            Pat::And(left, right) => self.shape(left, bound).and(self.shape(right, bound)),
        }
    }

    fn is_repeated(&self, name: Option<VarId>) -> bool {
        name.is_some_and(|name| self.rule.variables[name.0].is_repeated)
    }

    fn slots(&self, items: &[Item], bound: Bound) -> Vec<Slot> {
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
    fn application(&self, of: &Holder, family: &FamilyRef, variant: usize) -> Vec<Shape> {
        let mut shapes = vec![Shape::Any; columns(family, variant)];
        let tags = self
            .set
            .tags
            .iter()
            .filter(|(symbol, _)| Some(symbol) == of.symbol());
        for (field, tag) in tags.flat_map(|(_, tags)| tags) {
            shapes[*field] = self.shape(tag, Bound::Over);
        }
        shapes
    }

    fn list(&self, pattern: &ListPattern, bound: Bound) -> Shape {
        let ListPattern {
            of,
            items,
            collapse,
        } = pattern;
        let slots = self.slots(items, bound);
        let is_unordered = of.is_unordered();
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
        let mut columns = self.application(of, family, variant);
        let any = Shape::node(family, variant, columns.clone());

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
            (Collapse::Others, _) | (Collapse::Short, Bound::Under) => {
                any.clone().not().and(only_operand())
            }
            (Collapse::Always, _) | (Collapse::Short, Bound::Over) => only_operand(),
        };
        let application = match (of.symbol().filter(|symbol| is_apart(symbol)), operands) {
            (Some(symbol), _) => {
                list.name = Some(symbol.name.clone());
                list.excluded = if symbol.is_associative {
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
