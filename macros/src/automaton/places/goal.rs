//! The goals of a rule, and the data that they and the places refer to.

use std::hash::Hash;

use crate::model::{
    CodeId, Container, Descent, FamilyRef, List, ListOf, Scalar, SymbolRef, Type, Values,
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The place's variant, value or count is one of these. Tests of one place merge into a switch.
    Is(PlaceId, Values),
    /// The place is true.
    Test(PlaceId),
    /// Computes the place, once.
    Let(PlaceId),
    /// Computes the place, which may not exist.
    Try(PlaceId),
    /// Tries each value of the place in turn.
    Choose(PlaceId),
    /// A trailing guard: it may run only when every earlier rule has failed.
    Clause(PlaceId),
}

impl Goal {
    pub fn place(&self) -> PlaceId {
        let (Self::Is(place, _)
        | Self::Test(place)
        | Self::Let(place)
        | Self::Try(place)
        | Self::Choose(place)
        | Self::Clause(place)) = self;
        *place
    }
}

/// One way through a search inside a rule, and the places that it gives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Branch {
    pub goals: Vec<Goal>,
    pub outputs: Vec<PlaceId>,
}

/// A position between the items of an ordered list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pos {
    Start(usize),
    /// This far before the end.
    End(usize),
    /// This far after a position that was chosen or found.
    After(PlaceId, usize),
}

impl Pos {
    pub fn plus(self, count: usize) -> Self {
        match self {
            Self::Start(offset) => Self::Start(offset + count),
            Self::End(offset) => Self::End(offset - count),
            Self::After(anchor, offset) => Self::After(anchor, offset + count),
        }
    }

    pub(super) fn anchor(self) -> Option<PlaceId> {
        match self {
            Self::After(anchor, _) => Some(anchor),
            _ => None,
        }
    }
}

/// Where a variable's value is, and in what form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Binding {
    pub place: PlaceId,
    pub form: Form,
    pub is_optional: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// `&T`
    Term,
    /// A term that may have to be built: an application of one of the symbols, or one of the defaults.
    Value {
        symbols: Vec<SymbolRef>,
        defaults: Vec<usize>,
    },
    /// `&[T]`, or the like for a list that is iterated.
    Slice(List),
    Sequence {
        is_ordered: bool,
    },
    /// A `Hole`.
    Context(Descent),
}

impl Binding {
    pub fn new(place: PlaceId, form: Form) -> Self {
        Self {
            place,
            form,
            is_optional: false,
        }
    }
}

impl Form {
    /// That of a run in `list`. All lists whose items lie side by side give one type.
    pub fn of_slice(list: &List) -> Self {
        let container = if list.is_iterated() {
            list.container.clone()
        } else {
            Container::Slice
        };
        Self::Slice(List {
            container,
            ..list.clone()
        })
    }

    pub fn is_copy(&self) -> bool {
        matches!(self, Self::Term | Self::Slice(_))
    }

    /// Whether it is a run of a list that is iterated.
    pub fn is_span(&self) -> bool {
        matches!(self, Self::Slice(list) if list.is_iterated())
    }

    /// Whether the variable that the user gets may borrow from a value that is made for it.
    pub fn is_held(&self) -> bool {
        !self.is_copy() || self.is_span()
    }

    pub fn is_unordered(&self) -> bool {
        *self == Self::Sequence { is_ordered: false }
    }
}

/// Rust code whose value is matched.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Extractor {
    pub code: CodeId,
    pub arguments: Vec<Binding>,
    pub ty: Type,
    /// Whether it gives an iterator.
    pub is_each: bool,
    /// Whether it runs in the order of a trailing guard. Otherwise it is pure, and runs once for each place.
    pub is_clause: bool,
}

/// Where operands come from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gather {
    List(PlaceId, List),
    Fields(Vec<PlaceId>),
    Flat(PlaceId, SymbolRef),
    /// The term, as the only operand.
    Alone(PlaceId),
    /// The operands if the term is an application, and otherwise the term alone. It is also alone
    /// if the choice of `Ways` says so.
    Collapsed(PlaceId, ListOf, Option<PlaceId>),
}

/// How a pick narrows down the operands to try.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Lookup {
    /// By binary search in a bag.
    Sorted(Key),
    /// By the hash of the part at these fields, which must be equivalent to the term.
    Hashed(Vec<(FamilyRef, usize, usize)>, PlaceId),
}

impl Lookup {
    pub(super) fn terms(&self) -> Vec<PlaceId> {
        match self {
            Self::Sorted(key) => key.terms(),
            Self::Hashed(_, term) => vec![*term],
        }
    }
}

/// The leading part of an operand that a pattern fixes, by which a sorted bag can find it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Variant(FamilyRef, usize, Vec<(usize, Key)>),
    Term(PlaceId),
    Code(CodeId),
    Scalar(Scalar, u128),
    Text(u128),
}

impl Key {
    fn terms(&self) -> Vec<PlaceId> {
        match self {
            Self::Variant(_, _, fields) => fields.iter().flat_map(|(_, key)| key.terms()).collect(),
            Self::Term(term) => vec![*term],
            _ => Vec::new(),
        }
    }

    /// Whether it fixes more than constructors.
    pub fn has_value(&self) -> bool {
        match self {
            Self::Variant(_, _, fields) => fields.iter().any(|(_, key)| key.has_value()),
            _ => true,
        }
    }
}

/// What a variable asks of its share of an unordered list. See `termatch::__rt::Share`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Share {
    pub sizes: (usize, Option<usize>),
    pub copies: usize,
    pub reserve: usize,
    pub is_last: bool,
    pub most_first: bool,
    pub allowed: Option<PlaceId>,
    pub others: Option<Vec<PlaceId>>,
}

ids! {
    PlaceId,
    NetId
}

/// Where a program finds a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Local(usize),
    Anchor(usize),
}
