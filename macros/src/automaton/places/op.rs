//! The ways to compute a place.
//!
//! Among unordered operands, a `take` is the outcome of one choice, and `taken` is the outcome of the
//! choice before it.

use super::goal::{Binding, Extractor, Form, Gather, Lookup, NetId, PlaceId, Pos, Share, Slot};
use crate::model::{
    CodeId, Collapse, Descent, FamilyRef, ListOf, SymbolRef, Template, Type, VarId,
};

/// How a place is computed, by the kind of value that it has.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    /// A value that a pattern can look at.
    Term(TermOp),
    /// A list of operands, or a fact about one.
    List(ListOp),
    /// What a variable is bound to, if that is no part of the subject.
    Value(ValueOp),
    /// True or false.
    Test(TestOp),
    /// Where a known value is in a list, if it is there.
    Seek(SeekOp),
    /// Each of several outcomes in turn.
    Choice(ChoiceOp),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TermOp {
    /// What the block matches.
    Subject,
    /// A field of a term whose variant is known.
    Field {
        of: PlaceId,
        family: FamilyRef,
        variant: usize,
        index: usize,
    },
    /// What a pointer leads to.
    Deref(PlaceId),
    /// The node whose constructor a pattern sees at a term: the one inside its wrappers.
    Head(PlaceId, FamilyRef),
    /// A term as it is stored, with the constructors of this family.
    Stored(PlaceId, FamilyRef),
    /// The item at a position of an ordered list.
    Item { list: PlaceId, at: Pos },
    /// The one operand of a take.
    Picked { list: PlaceId, take: PlaceId },
    /// The operand that an inner automaton is looking at.
    Candidate(PlaceId),
    /// One part of a choice's outcome, and whether it is `Copy`.
    Output(PlaceId, usize, bool),
    /// The normal form of a `where` template.
    Computed(Template, Vec<(VarId, Binding)>),
    /// The value of an extractor, or its stream of items.
    Extracted(Extractor),
    /// The number of the rule that the table has matched, divided by this.
    TableRule(usize),
    /// What the table has bound.
    Bound(Slot, Form),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ListOp {
    /// The items of a plain ordered list.
    Slice(PlaceId),
    /// Operands that a search takes by rank.
    Operands(Gather),
    /// The number of the symbol that a term applies.
    Symbol(PlaceId),
    /// The number of items.
    Len(PlaceId),
    /// A position, as a number.
    Position { list: PlaceId, at: Pos },
    /// Where one unit of a repetition begins, at this depth of nesting.
    UnitStart(usize),
    /// The `taken` of the first choice.
    NothingTaken,
    /// The number of operands that are not taken.
    Left { list: PlaceId, taken: PlaceId },
    /// All that has been taken after `before`, as one take.
    Since { take: PlaceId, before: PlaceId },
    /// Which of the list's subpatterns each operand fits.
    Classes(PlaceId),
    /// The operands that match the search `net`.
    Fitting { list: PlaceId, net: NetId },
    /// The set with this number of the positions that a search has been at.
    Visited(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ValueOp {
    /// The items between two positions.
    Run { list: PlaceId, from: Pos, to: Pos },
    /// The operands of a take.
    Part { list: PlaceId, take: PlaceId },
    /// The operands that are not taken.
    Rest { list: PlaceId, taken: PlaceId },
    /// The symbol applied to some operands, or the only one of them.
    Applied(SymbolRef, PlaceId),
    /// The automaton's default with this number.
    Default(usize),
    /// A binding in a more general form: a term as a value, or a slice as a sequence.
    Widened(Binding),
    /// `Some` of a value.
    Present(PlaceId),
    /// `None`
    Absent,
    /// A hash of where these variables are, added to the inner hashes.
    Placement(Vec<(VarId, PlaceId)>, Vec<PlaceId>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TestOp {
    /// Whether `at` is not past `end`.
    Within { list: PlaceId, at: Pos, end: Pos },
    /// Whether `at` is `end`.
    At { list: PlaceId, at: Pos, end: Pos },
    /// The user's guard, on these variables.
    Guard(CodeId, Vec<Binding>),
    /// Whether the place is equivalent to the value of `{ expr }`.
    Equal(PlaceId, CodeId),
    /// Whether the place matches a Rust pattern.
    Native(PlaceId, CodeId),
    /// Whether two occurrences of a variable are equivalent.
    Same(Binding, Binding, Type),
    /// Whether an inner search has a match.
    Exists(NetId),
    /// Whether it has none.
    Not(NetId),
    /// False if no two operands of the list are equivalent.
    HasTwins(PlaceId),
    /// Whether some operand fits a subpattern.
    AnyFits { classes: PlaceId, class: usize },
    /// Whether each `wanted` subpattern can have a free operand of its own.
    CanServe {
        classes: PlaceId,
        wanted: Vec<usize>,
        taken: PlaceId,
    },
    /// Whether each operand is taken or `fitting`.
    Covered {
        list: PlaceId,
        taken: PlaceId,
        fitting: PlaceId,
    },
    /// Whether each operand of the take is `fitting`.
    Inside { take: PlaceId, fitting: PlaceId },
    /// Whether the search has not yet failed from this position.
    Enter { visited: PlaceId, position: PlaceId },
    /// Notes that it has found a match from there.
    Succeed { visited: PlaceId, position: PlaceId },
    /// Whether the rule with this number has not yet yielded the placement.
    IsNew(usize, PlaceId),
    /// Whether the rule with this number has not yet failed at this node, under `lazy`.
    IsUntried(usize),
}

/// The `symbol` is the one whose operands the value spreads over.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum SeekOp {
    /// The position after the value, if it stands at `from` in an ordered list.
    Skip {
        list: PlaceId,
        from: Pos,
        value: Binding,
        symbol: Option<SymbolRef>,
    },
    /// The take of the free operands that are the value.
    Find {
        list: PlaceId,
        taken: PlaceId,
        value: Binding,
        symbol: Option<SymbolRef>,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ChoiceOp {
    /// Each position at which a sequence variable can end.
    Cut {
        list: PlaceId,
        from: Pos,
        most_first: bool,
    },
    /// Each position at which a repetition of `unit` can end.
    Repeat {
        list: PlaceId,
        from: Pos,
        start: PlaceId,
        unit: NetId,
        may_be_empty: bool,
        most_first: bool,
    },
    /// Each free operand of a class. If `is_distinct`, only the first of equivalent ones.
    Pick {
        list: PlaceId,
        taken: PlaceId,
        class: Option<(PlaceId, usize)>,
        lookup: Option<Lookup>,
        is_distinct: bool,
        /// Whether the placement has the operand's own rank, and not that of the first equivalent one. Two such
        /// operands may store their parts in different orders, so a path into one says nothing about the other.
        has_own_place: bool,
    },
    /// Each multiset of free operands that a variable can take.
    Subset {
        list: PlaceId,
        taken: PlaceId,
        share: Share,
    },
    /// Each order of two commutative operands.
    Swap {
        pair: [PlaceId; 2],
        is_distinct: bool,
        /// As for a `Pick`.
        has_own_place: bool,
    },
    /// Each subterm, and with its placement if true.
    Deep(PlaceId, Descent, bool),
    /// Each node of a class in an e-graph.
    Members(PlaceId),
    /// Each item of an extractor.
    Items(PlaceId),
    /// Each match of each of some alternatives.
    Join(NetId),
    /// Zero for the operands of a term, and then one for the application as its own operand.
    Ways(PlaceId, ListOf, Collapse),
    /// Each match of the automaton's table, whose subjects are these terms.
    Table(Vec<PlaceId>),
}
