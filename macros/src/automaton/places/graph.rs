//! The places of one automaton, and how they depend on each other.

use std::collections::{HashMap, HashSet};

use super::goal::{Binding, Branch, Extractor, Form, Gather, Goal, Lookup, NetId, PlaceId, Pos};
use super::op::{ChoiceOp, ListOp, Op, SeekOp, TermOp, TestOp, ValueOp};
use crate::model::{FamilyRef, List, Pointer, Scalar, Template, Type, Values};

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
pub struct Places {
    pub(super) all: Vec<Place>,
    pub(super) place_ids: HashMap<(Op, usize), PlaceId>,
    pub nets: Vec<Vec<Branch>>,
    pub(super) net_ids: HashMap<Vec<Branch>, NetId>,
    /// For each unordered list, the subpatterns that its operands are classified by.
    pub classes: HashMap<PlaceId, Vec<NetId>>,
    /// For each join, the outputs that are the values of variables.
    pub exports: HashMap<PlaceId, Vec<Binding>>,
    pub defaults: Vec<Template>,
    pub visited_sets: usize,
    /// The `where` templates that may lead to themselves without a step.
    pub open_ended: HashSet<PlaceId>,
    /// How rewriting holds a term of each type that it rewrites.
    pub holders: Vec<Type>,
    /// Whether equivalent operands of one unordered list are different places.
    pub has_distinct_operands: bool,
    /// As in the block's settings.
    pub sorts_pairs: bool,
    /// Whether the search runs inside an iterator.
    pub is_lazy: bool,
}

impl std::ops::Index<PlaceId> for Places {
    type Output = Place;

    fn index(&self, place: PlaceId) -> &Place {
        &self.all[place.0]
    }
}

impl std::ops::IndexMut<PlaceId> for Places {
    fn index_mut(&mut self, place: PlaceId) -> &mut Place {
        &mut self.all[place.0]
    }
}

impl Places {
    /// Whether the subject is the term that a rule rewrites.
    pub fn is_rewritten(&self) -> bool {
        !self.holders.is_empty()
    }

    /// Whether some pattern may go to the flat operands of an application.
    pub fn may_flatten(&self) -> bool {
        self.all.iter().any(|place| {
            matches!(
                place.op,
                Op::List(ListOp::Operands(Gather::Flat(..) | Gather::Collapsed(..)))
                    | Op::Choice(ChoiceOp::Deep(..))
            )
        })
    }

    pub fn place(&mut self, op: Op) -> PlaceId {
        self.nth_place(op, 0)
    }

    /// One rule may make the same choice twice, and `nth` tells the two apart.
    pub fn nth_place(&mut self, op: Op, nth: usize) -> PlaceId {
        *self
            .place_ids
            .entry((op, nth))
            .or_insert_with_key(|(op, _)| {
                self.all.push(Place {
                    op: op.clone(),
                    ty: None,
                    domain: None,
                    gates: Vec::new(),
                });
                PlaceId(self.all.len() - 1)
            })
    }

    /// Each place, with the way to compute it.
    pub fn iter(&self) -> impl Iterator<Item = (PlaceId, &Op)> {
        let places = self.all.iter().enumerate();
        places.map(|(number, place)| (PlaceId(number), &place.op))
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

    pub fn default_number(&mut self, value: &Template) -> usize {
        let known = self.defaults.iter().position(|other| other == value);
        known.unwrap_or_else(|| {
            self.defaults.push(value.clone());
            self.defaults.len() - 1
        })
    }

    pub fn net(&mut self, branches: Vec<Branch>) -> NetId {
        *self.net_ids.entry(branches).or_insert_with_key(|branches| {
            self.nets.push(branches.clone());
            NetId(self.nets.len() - 1)
        })
    }

    /// The type of a term, or of a list's items.
    pub fn ty(&self, place: PlaceId) -> &Type {
        self[place]
            .ty
            .as_ref()
            .expect("terms and lists are given their types when they are made")
    }

    pub fn domain(&self, place: PlaceId) -> &Domain {
        self[place]
            .domain
            .as_ref()
            .expect("a place is given its domain when it is first tested")
    }

    /// The places that `place` is computed from.
    pub fn inputs(&self, place: PlaceId) -> Vec<PlaceId> {
        let places = |bindings: &[&Binding]| {
            bindings
                .iter()
                .map(|binding| binding.place)
                .collect::<Vec<_>>()
        };
        let along = |list: &PlaceId, positions: &[&Pos]| {
            positions
                .iter()
                .filter_map(|at| at.anchor())
                .chain([*list])
                .collect::<Vec<_>>()
        };
        let inside = |net: &NetId| {
            let branches = self.nets[net.0].iter();
            branches
                .flat_map(|branch| {
                    branch
                        .goals
                        .iter()
                        .map(Goal::place)
                        .chain(branch.outputs.iter().copied())
                })
                .collect::<Vec<_>>()
        };
        match &self[place].op {
            Op::Term(TermOp::Subject)
            | Op::List(ListOp::UnitStart(_) | ListOp::NothingTaken | ListOp::Visited(_))
            | Op::Value(ValueOp::Default(_) | ValueOp::Absent)
            | Op::Term(TermOp::TableRule(_) | TermOp::Bound(..))
            | Op::Test(TestOp::IsUntried(_)) => Vec::new(),
            Op::Choice(ChoiceOp::Table(subjects)) => subjects.clone(),
            Op::Term(
                TermOp::Field { of, .. }
                | TermOp::Deref(of)
                | TermOp::Head(of, _)
                | TermOp::Stored(of, _)
                | TermOp::Candidate(of)
                | TermOp::Output(of, ..),
            )
            | Op::List(
                ListOp::Slice(of) | ListOp::Symbol(of) | ListOp::Len(of) | ListOp::Classes(of),
            )
            | Op::Test(TestOp::HasTwins(of))
            | Op::Value(ValueOp::Applied(_, of) | ValueOp::Present(of))
            | Op::Test(
                TestOp::Equal(of, _)
                | TestOp::Native(of, _)
                | TestOp::IsNew(_, of)
                | TestOp::AnyFits { classes: of, .. },
            )
            | Op::Choice(
                ChoiceOp::Ways(of, ..)
                | ChoiceOp::Deep(of, ..)
                | ChoiceOp::Members(of)
                | ChoiceOp::Items(of),
            )
            | Op::List(ListOp::Operands(
                Gather::List(of, _)
                | Gather::Flat(of, _)
                | Gather::Alone(of)
                | Gather::Collapsed(of, ..),
            )) => {
                vec![*of]
            }
            Op::Term(TermOp::Picked { list: a, take: b })
            | Op::List(ListOp::Left { list: a, taken: b } | ListOp::Since { take: a, before: b })
            | Op::Value(ValueOp::Part { list: a, take: b } | ValueOp::Rest { list: a, taken: b })
            | Op::Test(
                TestOp::CanServe {
                    classes: a,
                    taken: b,
                    ..
                }
                | TestOp::Inside {
                    take: a,
                    fitting: b,
                }
                | TestOp::Enter {
                    visited: a,
                    position: b,
                }
                | TestOp::Succeed {
                    visited: a,
                    position: b,
                },
            )
            | Op::Choice(ChoiceOp::Swap { pair: [a, b], .. }) => vec![*a, *b],
            Op::Term(TermOp::Item { list, at })
            | Op::List(ListOp::Position { list, at })
            | Op::Choice(ChoiceOp::Cut { list, from: at, .. }) => along(list, &[at]),
            Op::Value(ValueOp::Run {
                list,
                from: at,
                to: end,
            })
            | Op::Test(TestOp::Within { list, at, end } | TestOp::At { list, at, end }) => {
                along(list, &[at, end])
            }
            Op::Term(TermOp::Computed(_, arguments)) => {
                arguments.iter().map(|(_, binding)| binding.place).collect()
            }
            Op::List(ListOp::Operands(Gather::Fields(fields))) => fields.clone(),
            Op::List(ListOp::Fitting { list, net }) => [vec![*list], inside(net)].concat(),
            Op::Value(ValueOp::Widened(binding)) => places(&[binding]),
            Op::Value(ValueOp::Placement(variables, inner)) => variables
                .iter()
                .map(|variable| variable.1)
                .chain(inner.iter().copied())
                .collect(),
            Op::Test(TestOp::Guard(_, arguments))
            | Op::Term(TermOp::Extracted(Extractor { arguments, .. })) => {
                places(&arguments.iter().collect::<Vec<_>>())
            }
            Op::Test(TestOp::Same(a, b, _)) => places(&[a, b]),
            Op::Test(TestOp::Exists(net) | TestOp::Not(net)) | Op::Choice(ChoiceOp::Join(net)) => {
                inside(net)
            }
            Op::Test(TestOp::Covered {
                list,
                taken,
                fitting,
            }) => vec![*list, *taken, *fitting],
            Op::Seek(SeekOp::Skip {
                list, from, value, ..
            }) => [along(list, &[from]), vec![value.place]].concat(),
            Op::Seek(SeekOp::Find {
                list, taken, value, ..
            }) => vec![*list, *taken, value.place],
            Op::Choice(ChoiceOp::Repeat {
                list, from, unit, ..
            }) => [along(list, &[from]), inside(unit)].concat(),
            Op::Choice(ChoiceOp::Pick {
                list,
                taken,
                class,
                lookup,
                ..
            }) => [*list, *taken]
                .into_iter()
                .chain(class.map(|class| class.0))
                .chain(lookup.iter().flat_map(Lookup::terms))
                .collect(),
            Op::Choice(ChoiceOp::Subset { list, taken, share }) => [*list, *taken]
                .into_iter()
                .chain(share.allowed)
                .chain(share.others.iter().flatten().copied())
                .collect(),
        }
    }

    /// Whether `place` runs Rust code or a template in the order of the rule's clauses.
    pub fn is_clause(&self, place: PlaceId) -> bool {
        matches!(
            self[place].op,
            Op::Term(
                TermOp::Computed(..)
                    | TermOp::Extracted(Extractor {
                        is_clause: true,
                        ..
                    })
            )
        )
    }

    /// Whether an operand that `choice` takes is another place than an equivalent one.
    pub fn has_own_place(&self, choice: PlaceId) -> bool {
        match self[choice].op {
            Op::Choice(
                ChoiceOp::Pick { has_own_place, .. } | ChoiceOp::Swap { has_own_place, .. },
            ) => has_own_place,
            _ => false,
        }
    }

    /// The term or list that `place` is directly a part of, and its rank in preorder among the parts.
    pub fn parent(&self, place: PlaceId) -> Option<(PlaceId, usize)> {
        const LATE: usize = usize::MAX / 2;
        match &self[place].op {
            Op::Term(TermOp::Field { of, index, .. }) => Some((*of, index + 1)),
            Op::Term(TermOp::Head(of, _) | TermOp::Stored(of, _) | TermOp::Deref(of))
            | Op::List(
                ListOp::Slice(of)
                | ListOp::Symbol(of)
                | ListOp::Len(of)
                | ListOp::Left { list: of, .. }
                | ListOp::Operands(
                    Gather::List(of, _)
                    | Gather::Flat(of, _)
                    | Gather::Alone(of)
                    | Gather::Collapsed(of, ..),
                ),
            ) => Some((*of, 0)),
            Op::Term(TermOp::Item {
                list,
                at: Pos::Start(offset),
            }) => Some((*list, offset + 1)),
            Op::Term(TermOp::Item {
                list,
                at: Pos::After(_, offset),
            }) => Some((*list, LATE / 2 + offset)),
            Op::Term(TermOp::Item {
                list,
                at: Pos::End(offset),
            }) => Some((*list, LATE - offset)),
            Op::Term(TermOp::Picked { list, .. } | TermOp::Candidate(list))
            | Op::Value(
                ValueOp::Run { list, .. } | ValueOp::Part { list, .. } | ValueOp::Rest { list, .. },
            ) => Some((*list, LATE)),
            Op::Value(ValueOp::Applied(_, run)) => Some((*run, 0)),
            Op::List(ListOp::Operands(Gather::Fields(fields))) => fields
                .first()
                .and_then(|&field| self.owner(field))
                .map(|owner| (owner, 0)),
            Op::Term(TermOp::Output(choice, number, _)) => match &self[*choice].op {
                Op::Choice(ChoiceOp::Swap { pair, .. }) => self
                    .parent(self.pointer(pair[0]))
                    .map(|(whole, _)| (whole, LATE + number)),
                Op::Choice(
                    ChoiceOp::Deep(of, ..) | ChoiceOp::Members(of) | ChoiceOp::Items(of),
                ) => Some((*of, LATE)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The term of which `place`, behind its pointers, is a field.
    pub fn owner(&self, place: PlaceId) -> Option<PlaceId> {
        match self[self.pointer(place)].op {
            Op::Term(TermOp::Field { of, .. }) => Some(of),
            _ => None,
        }
    }

    pub fn has_extractors(&self) -> bool {
        self.all
            .iter()
            .any(|place| matches!(place.op, Op::Term(TermOp::Extracted(_))))
    }

    /// Whether `place` may be, or be part of, a value that `is_source` tells.
    pub fn may_come_from(&self, place: PlaceId, is_source: fn(&Op) -> bool) -> bool {
        let root = self.ancestors(place).last().unwrap_or(place);
        match &self[root].op {
            Op::Term(TermOp::Output(join, part, _))
                if let Op::Choice(ChoiceOp::Join(net)) = self[*join].op =>
            {
                self.nets[net.0]
                    .iter()
                    .any(|branch| self.may_come_from(branch.outputs[*part], is_source))
            }
            Op::Value(ValueOp::Present(inner) | ValueOp::Widened(Binding { place: inner, .. })) => {
                self.may_come_from(*inner, is_source)
            }
            op => is_source(op),
        }
    }

    /// Whether `place` may borrow from what an iterator keeps: the value of an extractor, or any node if it
    /// `keeps_nodes`.
    pub fn is_lent(&self, place: PlaceId, keeps_nodes: bool) -> bool {
        let is_extracted = |op: &Op| matches!(op, Op::Term(TermOp::Extracted(_)));
        keeps_nodes || self.is_lazy && self.may_come_from(place, is_extracted)
    }

    /// Whether `place` is a node that was chosen from a class, and no id.
    pub fn is_member(&self, place: PlaceId) -> bool {
        matches!(self[place].op, Op::Term(TermOp::Output(choice, ..)) if matches!(self[choice].op, Op::Choice(ChoiceOp::Members(_))))
    }

    /// The list whose items a slice or a run of it has.
    pub fn sliced(&self, place: PlaceId) -> Option<&List> {
        match self[place].op {
            Op::List(ListOp::Slice(list)) => self.ty(list).list(),
            _ => None,
        }
    }

    /// The term that the operands of a run were taken from.
    pub fn application(&self, run: PlaceId) -> Option<PlaceId> {
        let (list, _) = self.parent(run)?;
        Some(self.parent(list)?.0)
    }

    /// The pointer that `place` is behind, or else `place`.
    pub fn pointer(&self, place: PlaceId) -> PlaceId {
        match self[place].op {
            Op::Term(TermOp::Deref(pointer)) => pointer,
            _ => place,
        }
    }

    /// The same for a variable that is sure to be one subterm.
    pub fn pointer_to(&self, binding: &Binding) -> Option<PlaceId> {
        if binding.form != Form::Term || binding.is_optional {
            return None;
        }
        Some(self.pointer(binding.place))
    }

    /// `place` and what it is a part of, up to the subject.
    pub fn ancestors(&self, place: PlaceId) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(Some(place), |&place| Some(self.parent(place)?.0))
    }

    /// Tells apart places whose references may have different lifetimes.
    pub fn region(&self, place: PlaceId) -> usize {
        let mut origins: Vec<PlaceId> = self.ancestors(place).collect();
        origins.retain(|&place| {
            let mut types = self[place].ty.iter();
            let is_reference: bool = types.any(|ty| ty.pointers().contains(&Pointer::Reference));
            is_reference
                || self.parent(place).is_none() && self[place].op != Op::Term(TermOp::Subject)
        });
        match origins[..] {
            [] => 0,
            [.., outermost] => 2 * outermost.0 + 1 + usize::from(origins.len() > 1),
        }
    }

    /// Whether the value may be a term of an arena that is in no node: several operands, or a default.
    pub fn has_no_id(&self, binding: &Binding) -> bool {
        let Form::Value { symbols, defaults } = &binding.form else {
            return false;
        };
        let mut heads = defaults
            .iter()
            .filter_map(|&number| self.defaults[number].head());
        symbols.iter().any(|symbol| symbol.family.is_linked)
            || heads.any(|(family, _)| family.is_linked)
    }

    /// Orders places as a preorder walk meets them.
    pub fn preorder(&self, place: PlaceId) -> Vec<usize> {
        let mut path: Vec<usize> = self
            .ancestors(place)
            .filter_map(|place| Some(self.parent(place)?.1))
            .collect();
        path.reverse();
        path
    }
}
