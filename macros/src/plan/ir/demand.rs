//! Under `lazy`, what must be forced before a search may go on.
//!
//! A walk numbers the operands of each term from zero, and a demand names a subterm by those numbers. They
//! depend on the lengths of lists, so the plan has each as a sum: in `Call(Vec<Expr>, Box<Expr>)`, the second
//! field is the operand with the number of terms in the first. A value that is gone `through` counts as one.

use super::children::Children;
use crate::automaton::places::{PlaceId, Pos};
use crate::model::FamilyRef;

/// The search gives up unless the term at `path` has what it needs.
#[derive(Clone)]
pub struct Demand {
    /// From the subject, the number of one operand for each level.
    pub path: Vec<Sum>,
    pub need: Need,
}

/// A number of terms.
pub type Sum = Vec<Count>;

/// The terms in one part of the subject.
#[derive(Clone)]
pub enum Count {
    /// Those in a field of the `node`.
    Field {
        node: PlaceId,
        family: FamilyRef,
        variant: usize,
        field: usize,
        children: Children,
    },
    /// Those in the items of `list` that stand before `end`. The children are those of one item.
    Items {
        list: PlaceId,
        end: Pos,
        children: Children,
    },
}

#[derive(Clone)]
pub enum Need {
    /// No step can change the constructor of the term, which is at this place.
    Head(PlaceId),
    /// All its operands are normal.
    Operands,
    /// The same, if the term at this place is a transparent wrapper. A path does not count wrappers.
    OperandsOfWrapper(PlaceId, FamilyRef),
    /// The same, if the term at this place applies a symbol that has a law.
    OperandsUnderLaw(PlaceId, FamilyRef),
    /// The operand with this number is normal.
    Operand(Sum),
    /// The operands in the value at `place` are normal. So many stand `before` them.
    OperandsIn {
        place: PlaceId,
        children: Children,
        before: Sum,
    },
    /// If the `node` has this variant, the field that tells which symbol it applies is normal.
    Operator {
        node: PlaceId,
        family: FamilyRef,
        variant: usize,
        field: usize,
        children: Children,
        before: Sum,
    },
}
