//! Patterns as sets of values, without variables or code.

use std::rc::Rc;

use crate::model::{FamilyRef, Laws, Scalar, SymbolRef, Values};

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
    pub(super) fn conditional(self, shape: Shape) -> Shape {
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

    pub(super) fn or(cases: impl IntoIterator<Item = Self>) -> Self {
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

    pub(super) fn node(family: &FamilyRef, variant: usize, columns: Vec<Self>) -> Self {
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
pub(super) fn is_apart(symbol: &SymbolRef) -> bool {
    match symbol.laws {
        Laws::Associative | Laws::AssociativeCommutative => true,
        Laws::Commutative => symbol.list().is_some(),
        Laws::None => symbol.list().is_some() && symbol.fixed.is_empty(),
    }
}
