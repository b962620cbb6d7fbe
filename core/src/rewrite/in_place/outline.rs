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
    /// Those of the further types that it has rules for.
    pub ruled: &'static [Sort],
    /// Whether the pass goes `through` some type that the set has no impl for.
    pub passes_through: bool,
}

impl Outline {
    pub(super) fn reaches(&self, sort: Sort) -> bool {
        self.sort.is_same(sort) || self.further.iter().any(|own| own.is_same(sort))
    }

    pub(super) fn has_rules_for(&self, sort: Sort) -> bool {
        self.ruled.iter().any(|own| own.is_same(sort))
    }

    /// Whether it reaches each type that `other` does.
    pub(super) fn includes(&self, other: &Self) -> bool {
        other.further.iter().all(|&sort| self.reaches(sort))
    }

    /// Whether it comes to each term that `other` does. More types do not prove that if both cross some: the way
    /// through a type may lead back into it by fields without a mark, and an impl on that way cuts those off.
    pub(super) fn can_guide(&self, other: &Self) -> bool {
        if self.passes_through && other.passes_through {
            self.has_types_of(other)
        } else {
            self.includes(other)
        }
    }

    /// Whether it reaches just the types that `other` does, and so gives operands the same numbers.
    pub(super) fn has_types_of(&self, other: &Self) -> bool {
        self.includes(other) && other.includes(self)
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
    /// The [key](super::Kind::KEY) under which its set shows such terms.
    key: Option<ConstTypeId>,
    is_list: bool,
}

impl Sort {
    pub const fn of<T>(key: Option<ConstTypeId>) -> Self {
        Self {
            id: ConstTypeId::of::<T>(),
            key,
            is_list: false,
        }
    }

    pub const fn of_list<T>(key: Option<ConstTypeId>) -> Self {
        Self {
            is_list: true,
            ..Self::of::<T>(key)
        }
    }

    #[inline(always)]
    pub fn of_value<T>(_: &T) -> Self {
        Self::of::<T>(None)
    }

    pub(super) fn is_list(self) -> bool {
        self.is_list
    }

    pub(super) fn is_same(self, other: Self) -> bool {
        self.id == other.id
    }

    /// Whether two sets, which have one type as `self` and as `other`, can take each other's terms.
    pub(super) fn shares_key_with(self, other: Self) -> bool {
        self.key.is_some() && self.key == other.key
    }

    /// Whether it is `T`, but for lifetimes.
    #[inline]
    pub fn is<T>(self) -> bool {
        self.id == ConstTypeId::of::<T>()
    }
}
