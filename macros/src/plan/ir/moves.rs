//! How the variables of a match get to its template.
//!
//! With `Add(Neg(x), rest*) => ..`, the step opens the node into its flat operands, takes the one that the
//! search picked, opens that for `x`, and leaves the list to `rest`. What cannot be moved is cloned first.

use crate::automaton::places::{Binding, PlaceId, Pos};
use crate::model::{FamilyRef, SymbolRef, Type, VarId};

/// Something that a search hands to an arm. An arm names each by its number.
#[derive(Clone, PartialEq)]
pub enum Capture {
    /// A reference to a variable's value.
    Value(Binding),
    /// The number of a position in this list.
    Position(PlaceId, Pos),
    /// The rank of the one operand that this choice has taken.
    Rank(PlaceId),
    /// One if this choice made two fields change places, and otherwise zero.
    Swapped(PlaceId),
    /// The ranks of the operands that this choice has taken.
    Part(PlaceId),
    /// The ranks that this choice and all before it have taken.
    Taken(PlaceId),
}

impl Capture {
    /// Whether it is a reference or a number.
    pub fn is_copy(&self) -> bool {
        match self {
            Self::Value(binding) => binding.form.is_copy(),
            Self::Position(..) | Self::Rank(_) | Self::Swapped(_) => true,
            Self::Part(_) | Self::Taken(_) => false,
        }
    }
}

/// Where a template gets one variable from.
pub struct Supply {
    pub variable: VarId,
    pub binding: Binding,
    pub source: Source,
}

pub enum Source {
    /// A [`Move`] gives it.
    Moved,
    /// A [`Move`] gives the operands of an application of `symbol`. The new application gets clones of the
    /// `kept` fields from the old one, which is the capture `application`. Each is a variable of its own.
    Operands {
        symbol: SymbolRef,
        application: usize,
        kept: Vec<(usize, VarId)>,
    },
    /// It is [excised](super::Excision) from the subject, at the end of this path.
    Excised(Vec<Turn>),
    /// It is cloned from a capture. If that is the pointer which the term is behind, this is its type.
    Borrowed {
        capture: usize,
        pointer: Option<Type>,
    },
}

/// From a node to one of its fields.
#[derive(Clone, Copy)]
pub enum Turn {
    Field(usize),
    /// To the first of two commutative `fields`, or to the second if the capture `swapped` is one.
    Side {
        fields: [usize; 2],
        swapped: usize,
    },
}

/// What becomes of the owned value at one place.
pub struct Move {
    pub place: PlaceId,
    /// With its pointers.
    pub ty: Type,
    pub to: MoveTo,
}

pub enum MoveTo {
    /// It is the value of this variable.
    Variable(VarId),
    /// It is a node, of which these fields are kept.
    Fields(Vec<Move>),
    /// It is a term of this family, whose transparent wrappers are dropped.
    Unwrapped(FamilyRef, Box<Move>),
    /// It is a node with two commutative `fields`. The capture `swapped` tells whether the choice `swap` made them
    /// change places. Each of the `sides` is the first or the second after that.
    Pair {
        swap: PlaceId,
        swapped: usize,
        fields: Vec<PlaceId>,
        sides: Vec<(usize, Move)>,
    },
    /// It is opened into the items of `list`, of which some are taken.
    Items {
        list: PlaceId,
        source: ItemSource,
        /// The type of an item, with its pointers.
        item: Type,
        /// Whether the items are in a `Bag`.
        is_sorted: bool,
        takes: Vec<Take>,
    },
}

/// What the items of a list are made of.
pub enum ItemSource {
    /// The value is the list.
    List,
    /// These fields of the value.
    Fields(Vec<PlaceId>),
    /// The flat operands of the value, which applies this symbol.
    Flat(SymbolRef, Opening),
}

/// Some items of an opened list.
pub enum Take {
    /// The one whose rank is in this capture.
    One(usize, Move),
    /// Several, as the value of a variable that is bound at `place`.
    Many {
        place: PlaceId,
        variable: VarId,
        which: Selection,
    },
}

/// Which items a variable takes. Each number is that of a capture.
#[derive(Clone, Copy)]
pub enum Selection {
    Between(usize, usize),
    Ranks(usize),
    /// All but these ranks. It keeps the list itself, so it comes last.
    AllBut(usize),
}

/// How the operands are got out of an owned application. No code can move the fields out of a type with a
/// `Drop`, and a macro cannot see whether a type has one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    /// The type is known to have no `Drop`.
    Moving,
    /// Leaves an empty list behind where it can, and moves where it cannot.
    Taking,
    /// Clones them.
    Copying,
}
