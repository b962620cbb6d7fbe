//! Which variables are moved out of a match, and how the subject is taken apart for them.
//!
//! The search hands over ranks and positions where it had to choose. A variable is cloned instead if the way to
//! it leads through a reference, `deep` or a join, or if another variable holds it.

use std::collections::{BTreeMap, BTreeSet};

use super::arms::Matched;
use super::excision::salvage;
use super::ir::{
    Build, Capture, ItemSource, Move, MoveTo, Opening, Selection, Source, Supply, Take, Turn, Value,
};
use super::planner::Planner;
use super::templates::{Instance, Placing};
use crate::automaton::places::{
    Binding, ChoiceOp, Form, Gather, ListOp, Op, PlaceId, Places, TermOp, ValueOp,
};
use crate::model::{Container, List, Pointer, SymbolRef, Template, Ty, Type, VarId};

/// The places from a variable's up to the owned value that it lies in.
type Trail = Vec<PlaceId>;

struct Mover<'a, 'm> {
    planner: Planner<'a>,
    places: &'m Places,
    matched: &'a mut Matched<'m>,
    instance: Instance<'a>,
    /// Whether the subject may be taken apart.
    owns_subject: bool,
    /// The trails of the variables that are excised.
    excised: Vec<Trail>,
    /// The places that are moved to variables.
    wanted: BTreeMap<PlaceId, VarId>,
    /// For each place on the way to one of those, the next places on that way.
    parts: BTreeMap<PlaceId, BTreeSet<PlaceId>>,
}

impl<'m> Matched<'m> {
    /// The value of `template`, which `instance` plans, from the variables of this match.
    pub(super) fn build<'a>(
        &'a mut self,
        instance: Instance<'a>,
        template: &Template,
        placing: &Placing,
        owns_subject: bool,
    ) -> Build {
        let places: &Places = &self.automaton.places;
        let mut mover: Mover<'a, 'm> = Mover {
            planner: instance.planner,
            places,
            matched: self,
            instance,
            owns_subject,
            excised: Vec::new(),
            wanted: BTreeMap::new(),
            parts: BTreeMap::new(),
        };
        let supplies: Vec<Supply> = mover.supplies(template);
        let involved = mover.parts.keys().chain(mover.wanted.keys()).copied();
        let roots: BTreeSet<PlaceId> = involved
            .filter(|&place| container(places, place).is_none())
            .collect();
        let mut moves: Vec<(PlaceId, Move)> = Vec::new();
        for &root in &roots {
            moves.push((root, mover.take_over(root, places.ty(root))));
        }
        let value: Value = mover.instance.placed_value_of(template, placing);
        let takes_subject: bool = roots.iter().any(|&root| is_subject(places, root));
        let drops_subject: bool = owns_subject && !takes_subject && !mover.planner.is_in_place;
        let excision = mover.instance.excision.filter(|_| drops_subject);
        Build {
            supplies,
            moves,
            takes_subject,
            salvage: excision.and_then(|excision| salvage(excision, template)),
            prefetched: Vec::new(),
            value,
            resumed: mover.instance.into_resumed(),
        }
    }
}

impl Mover<'_, '_> {
    /// A variable that is nearer to the root is moved first, so that those inside it are the ones to be cloned.
    fn supplies(&mut self, template: &Template) -> Vec<Supply> {
        let variables: BTreeSet<VarId> = template.variables().collect();
        let mut trails: Vec<(VarId, Option<Trail>)> = Vec::new();
        for variable in variables {
            trails.push((variable, self.trail(self.matched.binding(variable))));
        }
        trails.sort_by_key(|(_, trail)| trail.as_ref().map(Vec::len));

        let mut supplies: Vec<Supply> = Vec::new();
        for (variable, trail) in trails {
            let binding: &Binding = self.matched.binding(variable);
            let source: Source = match trail {
                Some(trail) if !self.is_free(&trail) => self.borrow(variable, binding),
                Some(trail) if self.is_excisable(&trail) => self.excise(variable, &trail),
                Some(trail) => self.claim(variable, binding, &trail),
                None => self.borrow(variable, binding),
            };
            supplies.push(Supply {
                variable,
                binding: binding.clone(),
                source,
            });
        }
        supplies
    }

    /// None if the value cannot be moved, or is a scalar that is cheaper to copy.
    fn trail(&self, binding: &Binding) -> Option<Trail> {
        let places: &Places = self.places;
        let start: PlaceId = match places[binding.place].op {
            Op::Value(ValueOp::Applied(_, run)) => run,
            _ => places.pointer(binding.place),
        };
        let trail: Trail =
            std::iter::successors(Some(start), |&place| container(places, place)).collect();
        if binding.form == Form::Term && self.is_excisable(&trail) {
            return Some(trail);
        }
        let is_owned: bool = match places[*trail.last()?].op {
            Op::Term(TermOp::Subject) => self.owns_subject,
            Op::Term(TermOp::Computed(..)) => true,
            _ => false,
        };
        let is_scalar: bool =
            binding.form == Form::Term && matches!(**places.ty(start), Ty::Scalar(_));
        if !is_owned || is_scalar || self.planner.types.has_ids() {
            return None;
        }
        let mut on_the_way = trail.iter();
        if on_the_way.any(|&place| self.is_sealed(place) || is_borrowed(places, place)) {
            return None;
        }
        Some(trail)
    }

    /// Whether `place` is a field that cannot be moved out. A foreign type may have a `Drop`, unless its
    /// signature has laws, or an `impl Apply` rewrites it.
    fn is_sealed(&self, place: PlaceId) -> bool {
        let Op::Term(TermOp::Field {
            family, variant, ..
        }) = &self.places[place].op
        else {
            return false;
        };
        let may_have_drop: bool =
            family.declaration.is_some() && !family.has_node() && !self.planner.is_apply();
        let embedding = family.variants[*variant].embedding.as_ref();
        may_have_drop
            || self.planner.opening(family) == Opening::Copying
            || embedding.is_some_and(|own| own.holder().ty.pointers() == [Pointer::Reference])
    }

    /// Whether no other variable holds a place on the trail, or takes its container apart in another manner.
    fn is_free(&self, trail: &[PlaceId]) -> bool {
        let is_held = |place: &PlaceId| {
            self.wanted.contains_key(place) || self.excised.iter().any(|other| other[0] == *place)
        };
        if trail.iter().any(is_held) {
            return false;
        }
        trail.array_windows().all(|&[part, whole]| {
            let moved = self.parts.get(&whole).into_iter().flatten().copied();
            let steps = self.excised.iter().flat_map(|other| other.array_windows());
            let excised = steps
                .filter(|[_, other]| *other == whole)
                .map(|&[other, _]| other);
            moved
                .chain(excised)
                .all(|other| other == part || can_both_move(self.places, part, other))
        })
    }

    /// Whether `trail` leads from the subject through fields that an excision can go through.
    fn is_excisable(&self, trail: &[PlaceId]) -> bool {
        let Some(excision) = self.instance.excision else {
            return false;
        };
        let places: &Places = self.places;
        let is_box = |field: PlaceId| match places[field].op {
            Op::Term(TermOp::Field {
                ref family,
                variant,
                index,
                ..
            }) => family.ty == excision.stopgap.ty && excision.boxes.contains(&(variant, index)),
            _ => false,
        };
        let is_open = |&place: &PlaceId| match places[place].op {
            Op::Term(TermOp::Subject | TermOp::Output(..)) => true,
            Op::Choice(ChoiceOp::Swap { pair, .. }) => {
                pair.iter().all(|&side| is_box(places.pointer(side)))
            }
            _ => is_box(place),
        };
        trail.last().is_some_and(|&root| is_subject(places, root)) && trail.iter().all(is_open)
    }

    fn excise(&mut self, variable: VarId, trail: &[PlaceId]) -> Source {
        let places: &Places = self.places;
        self.excised.push(trail.to_vec());
        self.instance.own(variable, places.ty(trail[0]).pointee());
        let number = |field: PlaceId| match places[places.pointer(field)].op {
            Op::Term(TermOp::Field { index, .. }) => Some(index),
            _ => None,
        };
        let mut path: Vec<Turn> = Vec::new();
        for &place in trail.iter().rev() {
            if let Op::Term(TermOp::Output(swap, side, _)) = places[place].op
                && let Op::Choice(ChoiceOp::Swap { pair, .. }) = places[swap].op
                && let [Some(own), Some(other)] = [pair[side], pair[1 - side]].map(number)
            {
                let swapped: usize = self.matched.capture(Capture::Swapped(swap));
                path.push(Turn::Side {
                    fields: [own, other],
                    swapped,
                });
            } else {
                path.extend(number(place).map(Turn::Field));
            }
        }
        Source::Excised(path)
    }

    fn claim(&mut self, variable: VarId, binding: &Binding, trail: &[PlaceId]) -> Source {
        self.wanted.insert(trail[0], variable);
        for &[part, whole] in trail.array_windows() {
            self.parts.entry(whole).or_default().insert(part);
        }
        let Op::Value(ValueOp::Applied(symbol, run)) = &self.places[binding.place].op else {
            return Source::Moved;
        };
        let Some(application) = self.places.application(*run) else {
            return Source::Moved;
        };
        let symbol: SymbolRef = SymbolRef {
            keeps_wrappers: false,
            ..symbol.clone()
        };
        let kept: Vec<(usize, VarId)> = self.instance.own_operands(variable, &symbol);
        if kept.is_empty() {
            return Source::Moved;
        }
        let application: Capture = Capture::Value(Binding::new(application, Form::Term));
        Source::Operands {
            symbol,
            application: self.matched.capture(application),
            kept,
        }
    }

    fn borrow(&mut self, variable: VarId, binding: &Binding) -> Source {
        let places: &Places = self.places;
        let root: Option<PlaceId> = places.ancestors(binding.place).last();
        let lasts: bool = !self.owns_subject && root.is_some_and(|root| is_subject(places, root));
        self.instance.borrow(variable, binding, places, lasts);
        match places.pointer_to(binding) {
            Some(pointer) => Source::Borrowed {
                capture: (self.matched).capture(Capture::Value(Binding::new(pointer, Form::Term))),
                pointer: Some(places.ty(pointer).clone()),
            },
            None => Source::Borrowed {
                capture: self.matched.capture(Capture::Value(binding.clone())),
                pointer: None,
            },
        }
    }

    /// What becomes of the owned `ty` at `place`.
    fn take_over(&mut self, place: PlaceId, ty: &Type) -> Move {
        let to: MoveTo = if let Some(&variable) = self.wanted.get(&place) {
            self.instance.own(variable, ty);
            MoveTo::Variable(variable)
        } else {
            let parts: Vec<PlaceId> = self.parts[&place].iter().copied().collect();
            if let Op::Term(TermOp::Stored(..)) = self.places[parts[0]].op {
                return self.take_over(parts[0], ty);
            }
            self.take_apart(&parts, ty)
        };
        Move {
            place,
            ty: ty.clone(),
            to,
        }
    }

    /// Opens an owned `ty` for these `parts` of it. There are several only if they are fields.
    fn take_apart(&mut self, parts: &[PlaceId], ty: &Type) -> MoveTo {
        let places: &Places = self.places;
        let first: PlaceId = parts[0];
        match &places[first].op {
            Op::Term(TermOp::Field { .. }) => {
                let fields = parts.iter();
                MoveTo::Fields(
                    fields
                        .map(|&field| self.take_over(field, places.ty(field)))
                        .collect(),
                )
            }
            Op::Term(TermOp::Head(_, family)) => {
                let inside: Move = self.take_over(first, ty.pointee());
                MoveTo::Unwrapped(family.clone(), Box::new(inside))
            }
            Op::Choice(ChoiceOp::Swap { pair, .. }) => {
                let fields: Vec<PlaceId> = pair.map(|field| places.pointer(field)).into();
                let swapped: usize = self.matched.capture(Capture::Swapped(first));
                let operand: &Type = places.ty(fields[0]);
                let mut sides: Vec<(usize, Move)> = Vec::new();
                for side in self.parts[&first].clone() {
                    if let Op::Term(TermOp::Output(_, number, _)) = places[side].op {
                        sides.push((number, self.take_over(side, operand)));
                    }
                }
                MoveTo::Pair {
                    swap: first,
                    swapped,
                    fields,
                    sides,
                }
            }
            Op::List(ListOp::Operands(Gather::Fields(fields))) => {
                let fields = fields.iter().map(|&field| places.pointer(field));
                self.take_items(first, ItemSource::Fields(fields.collect()))
            }
            Op::List(ListOp::Operands(Gather::Flat(_, symbol))) => {
                let opening: Opening = self.planner.opening(&symbol.family);
                self.take_items(first, ItemSource::Flat(symbol.clone(), opening))
            }
            _ => self.take_items(first, ItemSource::List),
        }
    }

    fn take_items(&mut self, list: PlaceId, source: ItemSource) -> MoveTo {
        let places: &Places = self.places;
        let (item, is_sorted) = stored_items(places, list).expect("a list has items");
        let mut wanted: Vec<PlaceId> = self.parts[&list].iter().rev().copied().collect();
        wanted.sort_by_key(|&place| matches!(places[place].op, Op::Value(ValueOp::Rest { .. })));
        let wanted = wanted.into_iter();
        MoveTo::Items {
            list,
            source,
            takes: wanted.map(|place| self.take(list, place, &item)).collect(),
            item,
            is_sorted,
        }
    }

    /// Takes what is at `place` out of `list`.
    fn take(&mut self, list: PlaceId, place: PlaceId, item: &Type) -> Take {
        let which: Selection = match self.places[place].op {
            Op::Term(TermOp::Item { at, .. }) => {
                let rank: usize = self.matched.capture(Capture::Position(list, at));
                return Take::One(rank, self.take_over(place, item));
            }
            Op::Term(TermOp::Picked { take, .. }) => {
                let rank: usize = self.matched.capture(Capture::Rank(take));
                return Take::One(rank, self.take_over(place, item));
            }
            Op::Value(ValueOp::Run { from, to, .. }) => Selection::Between(
                self.matched.capture(Capture::Position(list, from)),
                self.matched.capture(Capture::Position(list, to)),
            ),
            Op::Value(ValueOp::Part { take, .. }) => {
                Selection::Ranks(self.matched.capture(Capture::Part(take)))
            }
            Op::Value(ValueOp::Rest { taken, .. }) => {
                Selection::AllBut(self.matched.capture(Capture::Taken(taken)))
            }
            _ => unreachable!("a list holds only items and runs"),
        };
        Take::Many {
            place,
            variable: self.wanted[&place],
            which,
        }
    }
}

fn is_subject(places: &Places, place: PlaceId) -> bool {
    places[place].op == Op::Term(TermOp::Subject)
}

/// Whether the value at `place`, or each of its items, is behind a `&`.
fn is_borrowed(places: &Places, place: PlaceId) -> bool {
    let item: Option<Type> = stored_items(places, place).map(|(item, _)| item);
    let mut types = places[place].ty.iter().chain(&item);
    types.any(|ty| ty.pointers().contains(&Pointer::Reference))
}

/// Whether one value can be opened for two different parts: both are fields, or both are of one list.
fn can_both_move(places: &Places, first: PlaceId, second: PlaceId) -> bool {
    let ops: [&Op; 2] = [&places[first].op, &places[second].op];
    let takes_all: bool = ops.iter().any(|op| {
        matches!(
            op,
            Op::List(ListOp::Slice(_) | ListOp::Operands(_))
                | Op::Choice(ChoiceOp::Swap { .. })
                | Op::Term(TermOp::Head(..) | TermOp::Stored(..))
        )
    });
    let are_fields: [bool; 2] = ops.map(|op| matches!(op, Op::Term(TermOp::Field { .. })));
    !takes_all && are_fields[0] == are_fields[1]
}

/// The owned value that `place` can be moved out of. Pointers are skipped.
fn container(places: &Places, place: PlaceId) -> Option<PlaceId> {
    let container: PlaceId = match &places[place].op {
        Op::Term(TermOp::Field { of, .. } | TermOp::Head(of, _) | TermOp::Stored(of, _))
        | Op::List(
            ListOp::Slice(of) | ListOp::Operands(Gather::List(of, _) | Gather::Flat(of, _)),
        ) => *of,
        Op::List(ListOp::Operands(Gather::Fields(fields))) => places.owner(fields[0])?,
        Op::Choice(ChoiceOp::Swap { pair, .. }) => places.owner(pair[0])?,
        Op::Term(TermOp::Output(choice, ..))
            if matches!(places[*choice].op, Op::Choice(ChoiceOp::Swap { .. })) =>
        {
            *choice
        }
        Op::Term(TermOp::Item { list, .. } | TermOp::Picked { list, .. })
        | Op::Value(
            ValueOp::Run { list, .. } | ValueOp::Part { list, .. } | ValueOp::Rest { list, .. },
        ) => *list,
        _ => return None,
    };
    Some(places.pointer(container))
}

/// The type of the items of a list as they are stored, and whether they are in a `Bag`.
fn stored_items(places: &Places, place: PlaceId) -> Option<(Type, bool)> {
    let list: &List = match &places[place].op {
        Op::List(ListOp::Slice(whole) | ListOp::Operands(Gather::List(whole, _))) => {
            places.ty(*whole).list()?
        }
        Op::List(ListOp::Operands(Gather::Flat(_, symbol))) => match symbol.list() {
            Some(list) => list,
            None => return Some((symbol.operand_type().clone(), false)),
        },
        Op::List(ListOp::Operands(Gather::Fields(fields))) => {
            return Some((places.ty(places.pointer(fields[0])).clone(), false));
        }
        _ => return None,
    };
    Some((list.item.clone(), list.container == Container::Bag))
}
