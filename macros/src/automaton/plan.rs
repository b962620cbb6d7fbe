//! What a rule asks of a subject, as a list of goals over places.
//!
//! A place is a value that emitted code can compute: a position in the subject, a list of operands,
//! the outcome of a choice or of a test. Places are hash-consed, as in ISLE. So two rules that ask
//! the same thing name the same place, and that is all that the automaton needs to share the work.

use std::collections::HashMap;

use crate::model::{CodeId, FamilyRef, Holder, List, Scalar, SymbolRef, Template, Type, Values, VarId, ids};

ids! {
    PlaceId,
    NetId
}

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

    fn anchor(self) -> Option<PlaceId> {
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
    /// `&[T]`, with the type of its items.
    Slice(Type),
    Sequence {
        is_ordered: bool,
    },
}

impl Binding {
    pub fn new(place: PlaceId, form: Form) -> Self {
        Self { place, form, is_optional: false }
    }
}

impl Form {
    pub fn is_copy(&self) -> bool {
        matches!(self, Self::Term | Self::Slice(_))
    }

    pub fn is_unordered(&self) -> bool {
        *self == Self::Sequence { is_ordered: false }
    }
}

/// Where operands come from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gather {
    List(PlaceId, List),
    Fields(Vec<PlaceId>),
    Flat(PlaceId, SymbolRef),
    /// The operands if the term is an application, and otherwise the term alone.
    Collapsed(PlaceId, Holder),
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
    fn terms(&self) -> Vec<PlaceId> {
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

/// How a place is computed. A `take` is the outcome of a choice among unordered operands, and
/// `taken` is the one before it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    // Terms.
    Subject,
    Field {
        of: PlaceId,
        family: FamilyRef,
        variant: usize,
        index: usize,
    },
    Deref(PlaceId),
    Item {
        list: PlaceId,
        at: Pos,
    },
    Picked {
        list: PlaceId,
        take: PlaceId,
    },
    /// The operand that an inner automaton is looking at.
    Candidate(PlaceId),
    /// One part of a choice's outcome, and whether it is `Copy`.
    Output(PlaceId, usize, bool),
    /// The normal form of a `where` template.
    Computed(Template, Vec<(VarId, Binding)>),

    // Lists.
    Slice(PlaceId),
    Operands(Gather),
    Symbol(PlaceId),
    Len(PlaceId),
    Position {
        list: PlaceId,
        at: Pos,
    },
    /// Where one unit of a repetition begins, at this depth of nesting.
    UnitStart(usize),
    NothingTaken,
    Left {
        list: PlaceId,
        taken: PlaceId,
    },
    Since {
        take: PlaceId,
        before: PlaceId,
    },
    Classes(PlaceId),
    Fitting {
        list: PlaceId,
        net: NetId,
    },
    Visited(usize),

    // The values of variables.
    Run {
        list: PlaceId,
        from: Pos,
        to: Pos,
    },
    Part {
        list: PlaceId,
        take: PlaceId,
    },
    Rest {
        list: PlaceId,
        taken: PlaceId,
    },
    Applied(SymbolRef, PlaceId),
    Default(usize),
    /// A binding in a more general form: a term as a value, or a slice as a sequence.
    Widened(Binding),
    Present(PlaceId),
    Absent,
    /// A hash of where these variables are, added to the inner hashes.
    Placement(Vec<(VarId, PlaceId)>, Vec<PlaceId>),

    // Tests.
    Within {
        list: PlaceId,
        at: Pos,
        end: Pos,
    },
    At {
        list: PlaceId,
        at: Pos,
        end: Pos,
    },
    Guard(CodeId, Vec<Binding>),
    Equal(PlaceId, CodeId),
    Native(PlaceId, CodeId),
    Same(Binding, Binding, Type),
    Exists(NetId),
    Not(NetId),
    AnyFits {
        classes: PlaceId,
        class: usize,
    },
    CanServe {
        classes: PlaceId,
        wanted: Vec<usize>,
        taken: PlaceId,
    },
    Covered {
        list: PlaceId,
        taken: PlaceId,
        fitting: PlaceId,
    },
    Inside {
        take: PlaceId,
        fitting: PlaceId,
    },
    Enter {
        visited: PlaceId,
        position: PlaceId,
    },
    Succeed {
        visited: PlaceId,
        position: PlaceId,
    },
    /// Whether the rule with this number has not yet yielded the placement.
    IsNew(usize, PlaceId),
    /// Whether the rule with this number has not yet failed at this node, under `lazy`.
    IsUntried(usize),

    // What may not exist. The symbol is the one whose operands the value spreads over.
    Skip {
        list: PlaceId,
        from: Pos,
        value: Binding,
        symbol: Option<SymbolRef>,
    },
    Find {
        list: PlaceId,
        taken: PlaceId,
        value: Binding,
        symbol: Option<SymbolRef>,
    },

    // Choices.
    Cut {
        list: PlaceId,
        from: Pos,
        most_first: bool,
    },
    Repeat {
        list: PlaceId,
        from: Pos,
        start: PlaceId,
        unit: NetId,
        may_be_empty: bool,
        most_first: bool,
    },
    Pick {
        list: PlaceId,
        taken: PlaceId,
        class: Option<(PlaceId, usize)>,
        lookup: Option<Lookup>,
        is_distinct: bool,
    },
    Subset {
        list: PlaceId,
        taken: PlaceId,
        share: Share,
    },
    Swap {
        pair: [PlaceId; 2],
        is_distinct: bool,
    },
    Deep(PlaceId, FamilyRef),
    Join(NetId),
}

/// What a switch on a place tells apart.
#[derive(Clone)]
pub enum Domain {
    Variants(FamilyRef),
    Symbols(FamilyRef),
    Scalar(Scalar),
    Text,
    Count(usize, Option<usize>),
}

impl Domain {
    pub fn values(&self) -> Values {
        match self {
            Self::Variants(family) => family.domain(),
            Self::Scalar(scalar) => scalar.domain(),
            Self::Symbols(_) | Self::Text => Values::all(),
            Self::Count(least, most) => Values::lengths(*least, *most),
        }
    }
}

pub struct Place {
    pub op: Op,
    /// The type of a term, or of a list's items.
    pub ty: Option<Type>,
    pub domain: Option<Domain>,
    /// Places whose tests must pass before this one can be computed.
    pub gates: Vec<PlaceId>,
}

#[derive(Default)]
pub struct Plan {
    places: Vec<Place>,
    place_ids: HashMap<(Op, usize), PlaceId>,
    pub nets: Vec<Vec<Branch>>,
    net_ids: HashMap<Vec<Branch>, NetId>,
    /// For each unordered list, the subpatterns that its operands are classified by.
    pub classes: HashMap<PlaceId, Vec<NetId>>,
    pub defaults: Vec<Template>,
    pub visited_sets: usize,
    /// How rewriting holds a term of each type that it rewrites.
    pub holders: Vec<Type>,
}

impl std::ops::Index<PlaceId> for Plan {
    type Output = Place;

    fn index(&self, place: PlaceId) -> &Place {
        &self.places[place.0]
    }
}

impl std::ops::IndexMut<PlaceId> for Plan {
    fn index_mut(&mut self, place: PlaceId) -> &mut Place {
        &mut self.places[place.0]
    }
}

impl Plan {
    pub fn place(&mut self, op: Op) -> PlaceId {
        self.nth_place(op, 0)
    }

    /// One rule may make the same choice twice, and `nth` tells the two apart.
    pub fn nth_place(&mut self, op: Op, nth: usize) -> PlaceId {
        *self.place_ids.entry((op, nth)).or_insert_with_key(|(op, _)| {
            self.places.push(Place { op: op.clone(), ty: None, domain: None, gates: Vec::new() });
            PlaceId(self.places.len() - 1)
        })
    }

    pub fn find(&self, op: &Op) -> Option<PlaceId> {
        self.place_ids.get(&(op.clone(), 0)).copied()
    }

    pub fn typed(&mut self, op: Op, ty: &Type) -> PlaceId {
        let place = self.place(op);
        self[place].ty = Some(ty.clone());
        place
    }

    pub fn gate(&mut self, place: PlaceId, gate: PlaceId) -> PlaceId {
        if !self[place].gates.contains(&gate) {
            self[place].gates.push(gate);
        }
        place
    }

    pub fn net(&mut self, branches: Vec<Branch>) -> NetId {
        *self.net_ids.entry(branches).or_insert_with_key(|branches| {
            self.nets.push(branches.clone());
            NetId(self.nets.len() - 1)
        })
    }

    /// The type of a term, or of a list's items.
    pub fn ty(&self, place: PlaceId) -> &Type {
        self[place].ty.as_ref().expect("terms and lists are given their types when they are made")
    }

    pub fn domain(&self, place: PlaceId) -> &Domain {
        self[place].domain.as_ref().expect("a place is given its domain when it is first tested")
    }

    /// The places that `place` is computed from.
    pub fn inputs(&self, place: PlaceId) -> Vec<PlaceId> {
        let places = |bindings: &[&Binding]| bindings.iter().map(|binding| binding.place).collect::<Vec<_>>();
        let along = |list: &PlaceId, positions: &[&Pos]| {
            positions.iter().filter_map(|at| at.anchor()).chain([*list]).collect::<Vec<_>>()
        };
        let inside = |net: &NetId| {
            let branches = self.nets[net.0].iter();
            branches
                .flat_map(|branch| branch.goals.iter().map(Goal::place).chain(branch.outputs.iter().copied()))
                .collect::<Vec<_>>()
        };
        match &self[place].op {
            Op::Subject
            | Op::UnitStart(_)
            | Op::NothingTaken
            | Op::Visited(_)
            | Op::Default(_)
            | Op::Absent
            | Op::IsUntried(_) => Vec::new(),
            Op::Field { of, .. }
            | Op::Deref(of)
            | Op::Candidate(of)
            | Op::Output(of, ..)
            | Op::Slice(of)
            | Op::Symbol(of)
            | Op::Len(of)
            | Op::Classes(of)
            | Op::Applied(_, of)
            | Op::Present(of)
            | Op::Equal(of, _)
            | Op::Native(of, _)
            | Op::IsNew(_, of)
            | Op::AnyFits { classes: of, .. }
            | Op::Deep(of, _)
            | Op::Operands(Gather::List(of, _) | Gather::Flat(of, _) | Gather::Collapsed(of, _)) => vec![*of],
            Op::Picked { list: a, take: b }
            | Op::Left { list: a, taken: b }
            | Op::Since { take: a, before: b }
            | Op::Part { list: a, take: b }
            | Op::Rest { list: a, taken: b }
            | Op::CanServe { classes: a, taken: b, .. }
            | Op::Inside { take: a, fitting: b }
            | Op::Enter { visited: a, position: b }
            | Op::Succeed { visited: a, position: b }
            | Op::Swap { pair: [a, b], .. } => vec![*a, *b],
            Op::Item { list, at } | Op::Position { list, at } | Op::Cut { list, from: at, .. } => {
                along(list, &[at])
            }
            Op::Run { list, from: at, to: end } | Op::Within { list, at, end } | Op::At { list, at, end } => {
                along(list, &[at, end])
            }
            Op::Computed(_, arguments) => arguments.iter().map(|(_, binding)| binding.place).collect(),
            Op::Operands(Gather::Fields(fields)) => fields.clone(),
            Op::Fitting { list, net } => [vec![*list], inside(net)].concat(),
            Op::Widened(binding) => places(&[binding]),
            Op::Placement(variables, inner) => {
                variables.iter().map(|variable| variable.1).chain(inner.iter().copied()).collect()
            }
            Op::Guard(_, arguments) => places(&arguments.iter().collect::<Vec<_>>()),
            Op::Same(a, b, _) => places(&[a, b]),
            Op::Exists(net) | Op::Not(net) | Op::Join(net) => inside(net),
            Op::Covered { list, taken, fitting } => vec![*list, *taken, *fitting],
            Op::Skip { list, from, value, .. } => [along(list, &[from]), vec![value.place]].concat(),
            Op::Find { list, taken, value, .. } => vec![*list, *taken, value.place],
            Op::Repeat { list, from, unit, .. } => [along(list, &[from]), inside(unit)].concat(),
            Op::Pick { list, taken, class, lookup, .. } => [*list, *taken]
                .into_iter()
                .chain(class.map(|class| class.0))
                .chain(lookup.iter().flat_map(Lookup::terms))
                .collect(),
            Op::Subset { list, taken, share } => [*list, *taken]
                .into_iter()
                .chain(share.allowed)
                .chain(share.others.iter().flatten().copied())
                .collect(),
        }
    }

    /// The term or list that `place` is directly a part of, and its rank in preorder among the parts.
    pub fn parent(&self, place: PlaceId) -> Option<(PlaceId, usize)> {
        const LATE: usize = usize::MAX / 2;
        match &self[place].op {
            Op::Field { of, index, .. } => Some((*of, index + 1)),
            Op::Deref(of)
            | Op::Slice(of)
            | Op::Symbol(of)
            | Op::Len(of)
            | Op::Left { list: of, .. }
            | Op::Operands(Gather::List(of, _) | Gather::Flat(of, _) | Gather::Collapsed(of, _)) => {
                Some((*of, 0))
            }
            Op::Item { list, at: Pos::Start(offset) } => Some((*list, offset + 1)),
            Op::Item { list, at: Pos::After(_, offset) } => Some((*list, LATE / 2 + offset)),
            Op::Item { list, at: Pos::End(offset) } => Some((*list, LATE - offset)),
            Op::Picked { list, .. }
            | Op::Candidate(list)
            | Op::Run { list, .. }
            | Op::Part { list, .. }
            | Op::Rest { list, .. } => Some((*list, LATE)),
            Op::Applied(_, run) => Some((*run, 0)),
            Op::Operands(Gather::Fields(fields)) => {
                fields.first().and_then(|&field| self.owner(field)).map(|owner| (owner, 0))
            }
            Op::Output(choice, number, _) => match &self[*choice].op {
                Op::Swap { pair, .. } => self.owner(pair[0]).map(|owner| (owner, LATE + number)),
                Op::Deep(of, _) => Some((*of, LATE)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The term of which `place`, behind its pointers, is a field.
    pub fn owner(&self, place: PlaceId) -> Option<PlaceId> {
        match self[self.pointer(place)].op {
            Op::Field { of, .. } => Some(of),
            _ => None,
        }
    }

    /// The pointer that `place` is behind, or else `place`.
    pub fn pointer(&self, place: PlaceId) -> PlaceId {
        match self[place].op {
            Op::Deref(pointer) => pointer,
            _ => place,
        }
    }

    /// `place` and what it is a part of, up to the subject.
    pub fn ancestors(&self, place: PlaceId) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(Some(place), |&place| Some(self.parent(place)?.0))
    }

    /// Orders places as a preorder walk meets them.
    pub fn preorder(&self, place: PlaceId) -> Vec<usize> {
        let mut path: Vec<usize> =
            self.ancestors(place).filter_map(|place| Some(self.parent(place)?.1)).collect();
        path.reverse();
        path
    }
}
