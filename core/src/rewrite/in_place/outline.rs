//! What the macro says of a rule set as a whole, for a pass that begins at one of its types.

use typeid::ConstTypeId;

use crate::stack::Appetite;

pub struct Outline {
    pub strategy: Strategy,
    /// Whether any of its impls has a rule.
    pub has_rules: bool,
    /// Whether one walk may leave a redex behind, so that a normalization goes on until nothing changes.
    pub repeats: bool,
    /// The number of its `where` clauses that may lead to themselves without a step.
    pub clauses: u64,
    pub appetite: Appetite,
    /// The type at which the pass begins.
    pub sort: Sort,
    /// The other types that the pass may come to.
    pub further: &'static [Sort],
    /// Whether the pass goes `through` some type that the set has no impl for.
    pub passes_through: bool,
}

impl Outline {
    pub(super) fn reaches(&self, sort: Sort) -> bool {
        self.sort.id == sort.id || self.further.iter().any(|own| own.id == sort.id)
    }

    /// Whether it reaches each type that `other` does.
    pub(super) fn includes(&self, other: &Self) -> bool {
        other.further.iter().all(|&sort| self.reaches(sort))
    }

    /// Whether it reaches a type whose terms it [cannot show](super::Private) to other sets.
    pub(super) fn has_private_terms(&self) -> bool {
        self.further.iter().any(|sort| sort.is_generic)
    }
}

/// The order in which a set normalizes, from the most eager to the laziest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strategy {
    Innermost,
    Outermost,
    Lazy,
}

/// A type that has an impl. In an arena, that is the type of the nodes.
#[derive(Clone, Copy)]
pub struct Sort {
    /// It ignores lifetimes.
    id: ConstTypeId,
    /// Whether it depends on parameters of its impl.
    is_generic: bool,
}

impl Sort {
    pub const fn of<T>(is_generic: bool) -> Self {
        Self {
            id: ConstTypeId::of::<T>(),
            is_generic,
        }
    }

    /// Whether it is `T`, but for lifetimes.
    #[inline]
    pub fn is<T>(self) -> bool {
        self.id == ConstTypeId::of::<T>()
    }
}
