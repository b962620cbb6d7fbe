//! Taking a matched node apart, so that the template can move what it uses.
//!
//! The search hands over ranks and positions where it had to choose. A variable is cloned instead if
//! the way to it leads through a reference, `deep` or a join, or if another variable holds it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

use crate::automaton::Automaton;
use crate::automaton::places::{
    Binding, ChoiceOp, Form, Gather, ListOp, Op, PlaceId, Places, TermOp, ValueOp,
};
use crate::emit::arm::{Arm, Parcel, parcel_name};
use crate::emit::child::{Access, Opening, collection};
use crate::emit::context::{Graph, generated, local, through};
use crate::emit::rewriter::Rewriting;
use crate::emit::template::{Builder, Destination, Reading, Supply};
use crate::model::{Container, Pointer, SymbolRef, Template, Ty, Type, VarId};
use crate::optimize::Analyzer;

/// Gets the variables of one template to its builder.
pub struct Supplies<'a, 's> {
    rewriting: &'a Rewriting<'a>,
    places: &'a Places,
    parcels: &'s mut Vec<Parcel>,
    names: &'s [Ident],
    builder: Builder<'a>,
    /// The places to move out, and for each place on the way to one, the next places on that way.
    wanted: BTreeMap<PlaceId, VarId>,
    parts: BTreeMap<PlaceId, BTreeSet<PlaceId>>,
    statements: Vec<TokenStream>,
    /// Whether the subject may be taken apart.
    may_move: bool,
}

/// The owned value that `place` can be moved out of. Pointers are skipped.
fn container(places: &Places, place: PlaceId) -> Option<PlaceId> {
    let container = match &places[place].op {
        Op::Term(TermOp::Field { of, .. } | TermOp::Head(of, _) | TermOp::Stored(of, _)) => *of,
        Op::List(
            ListOp::Slice(of) | ListOp::Operands(Gather::List(of, _) | Gather::Flat(of, _)),
        ) => *of,
        Op::List(ListOp::Operands(Gather::Fields(fields))) => places.owner(fields[0])?,
        Op::Choice(ChoiceOp::Swap { pair, .. }) => places.owner(pair[0])?,
        Op::Term(TermOp::Output(swap, ..))
            if matches!(places[*swap].op, Op::Choice(ChoiceOp::Swap { .. })) =>
        {
            *swap
        }
        Op::Term(TermOp::Item { list, .. } | TermOp::Picked { list, .. })
        | Op::Value(
            ValueOp::Run { list, .. } | ValueOp::Part { list, .. } | ValueOp::Rest { list, .. },
        ) => *list,
        _ => return None,
    };
    Some(places.pointer(container))
}

/// The fields that a list of operands is made of, if it is not one list.
fn fields(places: &Places, list: PlaceId) -> Option<Vec<PlaceId>> {
    match &places[list].op {
        Op::List(ListOp::Operands(Gather::Fields(fields))) => {
            Some(fields.iter().map(|&field| places.pointer(field)).collect())
        }
        Op::Choice(ChoiceOp::Swap { pair, .. }) => {
            Some(pair.map(|field| places.pointer(field)).into())
        }
        _ => None,
    }
}

/// The type of the items of a list as they are stored, and whether their store sorts them.
fn stored(places: &Places, list: PlaceId) -> Option<(Type, bool)> {
    let of = |list: &crate::model::List| (list.item.clone(), list.container == Container::Bag);
    match &places[list].op {
        Op::List(ListOp::Slice(whole) | ListOp::Operands(Gather::List(whole, _))) => {
            places.ty(*whole).list().map(of)
        }
        Op::List(ListOp::Operands(Gather::Flat(_, symbol))) => Some(
            symbol
                .list()
                .map_or((symbol.operand_type().clone(), false), of),
        ),
        _ => Some((places.ty(fields(places, list)?[0]).clone(), false)),
    }
}

impl<'a, 's> Supplies<'a, 's> {
    pub fn new(
        rewriting: &'a Rewriting<'a>,
        automaton: &'a Automaton,
        arm: &'s mut Arm<'_>,
        template: &Template,
        may_move: bool,
    ) -> Self {
        let (line, parcels) = &mut arm.lines[0];
        let names = arm.names;
        let bindings = &automaton.lines[*line].bindings;
        let builder = Builder::new(rewriting.cx, Some(rewriting));
        let (wanted, parts, statements) = Default::default();
        let mut this = Self {
            rewriting,
            places: &automaton.places,
            parcels,
            names,
            builder,
            wanted,
            parts,
            statements,
            may_move,
        };

        let used: BTreeSet<VarId> = template.variables().collect();
        let mut ways: Vec<(VarId, Option<Vec<PlaceId>>)> = used
            .iter()
            .map(|&variable| (variable, this.way(&bindings[&variable])))
            .collect();
        ways.sort_by_key(|(_, way)| way.as_ref().map(Vec::len));
        for (variable, way) in ways {
            if let (Form::Value { .. }, Some(name)) =
                (&bindings[&variable].form, names.get(variable.0))
            {
                this.builder.blame = name.span();
            }
            match way.filter(|way| this.is_free(way)) {
                Some(way) => this.claim(variable, &bindings[&variable], &way),
                None => this.borrow(variable, &bindings[&variable]),
            }
        }
        this
    }

    /// The places from the binding's up to an owned root, if it can be moved.
    fn way(&self, binding: &Binding) -> Option<Vec<PlaceId>> {
        let places = self.places;
        let start = match places[binding.place].op {
            Op::Value(ValueOp::Applied(_, run)) => run,
            _ => places.pointer(binding.place),
        };
        let way: Vec<PlaceId> =
            std::iter::successors(Some(start), |&place| container(places, place)).collect();
        let is_borrowed = |ty: &Type| ty.pointers().contains(&Pointer::Reference);
        let is_blocked = |&place: &PlaceId| {
            self.is_sealed(place)
                || places[place].ty.as_ref().is_some_and(is_borrowed)
                || stored(places, place).is_some_and(|item| is_borrowed(&item.0))
        };
        let is_cheap = binding.form == Form::Term && matches!(**places.ty(start), Ty::Scalar(_));
        let has_root = match places[*way.last()?].op {
            Op::Term(TermOp::Subject) => self.may_move,
            Op::Term(TermOp::Computed(..)) => true,
            _ => false,
        };
        (has_root
            && matches!(self.rewriting.cx.graph, Graph::None)
            && !is_cheap
            && !way.iter().any(is_blocked))
        .then_some(way)
    }

    /// Whether `place` is a field that cannot be moved out. A foreign type may have a `Drop`, unless its
    /// signature has laws, or it is rewritten in place.
    fn is_sealed(&self, place: PlaceId) -> bool {
        let Op::Term(TermOp::Field {
            family, variant, ..
        }) = &self.places[place].op
        else {
            return false;
        };
        let embedding = family.variants[*variant].embedding.as_ref();
        family.declaration.is_some() && !family.has_node() && !self.rewriting.is_in_place
            || self.rewriting.opening(family) == Opening::Copying
            || embedding
                .is_some_and(|embedding| embedding.holder().ty.pointers() == [Pointer::Reference])
    }

    /// Whether no other variable holds a place on the way, or takes its container apart in another manner.
    fn is_free(&self, way: &[PlaceId]) -> bool {
        let is_field =
            |place: &PlaceId| matches!(self.places[*place].op, Op::Term(TermOp::Field { .. }));
        let opens_whole = |place: &PlaceId| {
            matches!(
                self.places[*place].op,
                Op::List(ListOp::Slice(_) | ListOp::Operands(_))
                    | Op::Choice(ChoiceOp::Swap { .. })
                    | Op::Term(TermOp::Head(..) | TermOp::Stored(..))
            )
        };
        let agrees = |pair: &[PlaceId]| {
            let siblings = self.parts.get(&pair[1]).into_iter().flatten();
            siblings.filter(|&&other| other != pair[0]).all(|other| {
                !opens_whole(other)
                    && !opens_whole(&pair[0])
                    && is_field(other) == is_field(&pair[0])
            })
        };
        !way.iter().any(|place| self.wanted.contains_key(place)) && way.windows(2).all(agrees)
    }

    fn claim(&mut self, variable: VarId, binding: &Binding, way: &[PlaceId]) {
        if let Op::Value(ValueOp::Applied(symbol, run)) = &self.places[binding.place].op
            && let Some(from) = self.places.application(*run)
        {
            let symbol = SymbolRef {
                keeps_wrappers: false,
                ..symbol.clone()
            };
            let from = Parcel::Value(Binding::new(from, Form::Term));
            self.builder.provide_applied(variable, &symbol, || {
                parcel(self.parcels, from.clone()).into_token_stream()
            });
        }
        self.wanted.insert(way[0], variable);
        for pair in way.windows(2) {
            self.parts.entry(pair[1]).or_default().insert(pair[0]);
        }
    }

    fn borrow(&mut self, variable: VarId, binding: &Binding) {
        let root = self.places.ancestors(binding.place).last();
        if !self.may_move
            && root.is_some_and(|root| self.places[root].op == Op::Term(TermOp::Subject))
        {
            self.builder.lasting.insert(variable);
        }
        let pointer = self.places.pointer(binding.place);
        let (value, raw) = if binding.form == Form::Term && !binding.is_optional {
            let raw = self.parcel(Parcel::Value(Binding::new(pointer, Form::Term)));
            let ty = self.places.ty(pointer);
            (through(code!(#raw), ty), Some((code!(#raw), ty.clone())))
        } else {
            let value = self.parcel(Parcel::Value(binding.clone()));
            (code!(#value), None)
        };
        self.builder.provide_borrowed(
            variable,
            &Reading {
                binding,
                value,
                places: self.places,
            },
            raw,
        );
    }

    fn parcel(&mut self, wanted: Parcel) -> Ident {
        parcel(self.parcels, wanted)
    }

    /// Lets the calls in the template resume their matches.
    pub fn resuming(mut self, analyzer: Option<&'a Analyzer<'a>>) -> Self {
        self.builder.analyzer = analyzer;
        self
    }

    /// Gives the template these values for the fields that it inherits.
    pub fn inheriting(mut self, values: &HashMap<Template, Ident>) -> Self {
        self.builder.inherited.clone_from(values);
        self
    }

    /// The body of the rule, which consumes `node`.
    pub fn build(
        self,
        node: &TokenStream,
        template: &Template,
        destination: &Destination,
    ) -> TokenStream {
        let [early, late] = self.build_in_two(node, template, destination);
        code!(#early #late)
    }

    /// Whether the template moves a part of the subject.
    pub fn takes_subject(&self) -> bool {
        self.parts
            .keys()
            .chain(self.wanted.keys())
            .any(|&place| self.places[place].op == Op::Term(TermOp::Subject))
    }

    /// The statements that only borrow the subject, and the rest of the body.
    pub fn build_in_two(
        mut self,
        node: &TokenStream,
        template: &Template,
        destination: &Destination,
    ) -> [TokenStream; 2] {
        let rt = self.rewriting.cx.rt;
        let roots: BTreeSet<PlaceId> = self
            .parts
            .keys()
            .chain(self.wanted.keys())
            .copied()
            .filter(|&place| container(self.places, place).is_none())
            .collect();
        if self.places.has_extractors() {
            // An extractor's iterator may borrow from the subject until it is dropped.
            self.statements.push(code!(#rt::drop(__facts);));
        }
        if !self.takes_subject() && !self.rewriting.is_in_place {
            self.statements.push(code!(#rt::drop(#node);));
        }
        for root in roots {
            let storage = local("where", root.0);
            let value = if self.places[root].op == Op::Term(TermOp::Subject) {
                node.clone()
            } else {
                code!(#rt::take(&mut #storage))
            };
            self.own(root, &value, self.places.ty(root));
        }
        let late = self.builder.build(template, destination);
        let early = self.builder.early;
        let statements = self.statements;
        [code!(#(#early)*), code!(#(#statements)* #late)]
    }

    /// Takes over `value`, the owned `ty` at `place`.
    fn own(&mut self, place: PlaceId, value: &TokenStream, ty: &Type) {
        let cx = self.rewriting.cx;
        let rt = self.rewriting.cx.rt;
        let places = self.places;
        let name = local("own", place.0);
        if let Some(&variable) = self.wanted.get(&place) {
            // A value of the wrong type is reported on the user's variable.
            let name = self.names.get(variable.0).map_or(name.clone(), |own| {
                Ident::new(&name.to_string(), generated(own.span()))
            });
            self.statements.push(code!(let #name = #value;));
            return self
                .builder
                .provide(variable, Supply::Owned(name, ty.clone()));
        }
        let parts: Vec<PlaceId> = self.parts[&place].iter().copied().collect();
        let list = match (&places[parts[0]].op, fields(places, parts[0])) {
            (Op::Term(TermOp::Field { .. }), _) => {
                let names = self.open(value, ty, &parts);
                return parts
                    .iter()
                    .zip(names)
                    .for_each(|(&field, name)| self.own(field, &code!(#name), places.ty(field)));
            }
            (Op::Term(TermOp::Stored(..)), _) => return self.own(parts[0], value, ty),
            (Op::Term(TermOp::Head(_, family)), _) => {
                let head = cx.unwrapped(family, cx.convert(value.clone(), ty, ty.pointee()));
                return self.own(parts[0], &head, ty.pointee());
            }
            (_, Some(fields)) => {
                let names = self.open(value, ty, &fields);
                if matches!(places[parts[0]].op, Op::Choice(ChoiceOp::Swap { .. })) {
                    return self.own_pair(parts[0], &names, places.ty(fields[0]));
                }
                code!(#rt::Parts::new([#(#names),*]))
            }
            (Op::List(ListOp::Operands(Gather::Flat(_, symbol))), _) => {
                let (statement, labels) = cx.cloned_labels(symbol, &code!(&__application));
                let associative =
                    cx.associative(symbol, &labels, self.rewriting.opening(&symbol.family));
                let bare = cx.convert(value.clone(), ty, ty.pointee());
                code!({ let __application = #bare; #statement #associative.parts(__application) })
            }
            _ => {
                let list = cx.convert(value.clone(), ty, collection(ty));
                code!(#rt::Parts::new(#list))
            }
        };
        self.own_items(parts[0], &list);
    }

    /// Moves some fields out of a node, and drops the rest at once.
    fn open(&mut self, node: &TokenStream, ty: &Type, fields: &[PlaceId]) -> Vec<Ident> {
        let cx = self.rewriting.cx;
        let rt = self.rewriting.cx.rt;
        let index = |field: &PlaceId| match &self.places[*field].op {
            Op::Term(TermOp::Field {
                family,
                variant,
                index,
                ..
            }) => ((family, *variant), (*index, local("field", field.0))),
            _ => unreachable!("only fields are opened"),
        };
        let (family, variant) = index(&fields[0]).0;
        let bound = fields
            .iter()
            .map(|field| index(field).1)
            .collect::<Vec<_>>();
        let pattern = match self
            .places
            .owner(fields[0])
            .map(|owner| &self.places[owner].op)
        {
            Some(Op::Term(TermOp::Subject)) => {
                self.rewriting.redex_pattern(family, variant, &bound)
            }
            _ => cx.pattern(family, variant, &bound),
        };
        let names: Vec<Ident> = bound.iter().map(|field| field.1.clone()).collect();
        let values = |each: TokenStream| code!(|__node| match __node { #pattern => #each, __other => #rt::ruled_out(__other) });
        let opened = if ty.pointers() == [Pointer::Shared] && family.is_plain() {
            let moved = values(code!((#(#names,)*)));
            let cloned = values(code!((#(#rt::Clone::clone(#names),)*)));
            code!(#rt::open(#node, #moved, #cloned))
        } else {
            let node = cx.convert(node.clone(), ty, ty.pointee());
            let fields = cx.opened(family, variant, &bound, Access::Owned, code!((#(#names,)*)));
            code!(match #rt::identity(#node) { #pattern => #fields, __other => #rt::ruled_out(__other) })
        };
        self.statements.push(code!(let (#(#names,)*) = #opened;));
        names
    }

    fn own_pair(&mut self, swap: PlaceId, names: &[Ident], ty: &Type) {
        let first = self.parcel(Parcel::Swapped(swap));
        let [a, b] = [&names[0], &names[1]];
        let sides = self.parts[&swap].clone();
        let outputs = sides.iter().map(|side| local("side", side.0));
        let pair = local("pair", swap.0);
        let picked = sides.iter().map(|&side| {
            if matches!(self.places[side].op, Op::Term(TermOp::Output(_, 0, _))) {
                code!(#pair.0)
            } else {
                code!(#pair.1)
            }
        });
        self.statements.push(code!(let (#(#outputs,)*) = { let #pair = if #first == 0 { (#a, #b) } else { (#b, #a) }; (#(#picked,)*) };));
        for side in sides {
            let name = local("side", side.0);
            self.own(side, &code!(#name), ty);
        }
    }

    /// Takes the wanted items and runs out of `parts`. The rest goes last, as it keeps the list itself.
    fn own_items(&mut self, list: PlaceId, parts: &TokenStream) {
        let rt = self.rewriting.cx.rt;
        let places = self.places;
        let name = local("parts", list.0);
        let Some((item, sorts)) = stored(places, list) else {
            unreachable!("a list has items")
        };
        let mut wanted: Vec<PlaceId> = self.parts[&list].iter().copied().collect();
        wanted.sort_by_key(|&place| {
            (
                matches!(places[place].op, Op::Value(ValueOp::Rest { .. })),
                std::cmp::Reverse(place),
            )
        });
        self.statements.push(code!(let mut #name = #parts;));
        for &place in &wanted {
            let (method, arguments) = match places[place].op {
                Op::Term(TermOp::Item { at, .. }) => {
                    (code!(take), vec![Parcel::Position(list, at)])
                }
                Op::Term(TermOp::Picked { take, .. }) => (code!(take), vec![Parcel::Rank(take)]),
                Op::Value(ValueOp::Run { from, to, .. }) => (
                    code!(take_run),
                    vec![Parcel::Position(list, from), Parcel::Position(list, to)],
                ),
                Op::Value(ValueOp::Part { take, .. }) => {
                    (code!(take_part), vec![Parcel::Part(take)])
                }
                Op::Value(ValueOp::Rest { taken, .. }) => (code!(rest), vec![Parcel::Taken(taken)]),
                _ => unreachable!("a list holds only items and runs"),
            };
            let arguments: Vec<Ident> = arguments
                .into_iter()
                .map(|parcel| self.parcel(parcel))
                .collect();
            let value = code!(#name.#method(#(#arguments)..*));
            if matches!(
                places[place].op,
                Op::Term(TermOp::Item { .. } | TermOp::Picked { .. })
            ) {
                self.own(place, &value, &item);
            } else {
                let store = local("own", place.0);
                self.statements.push(code!(let #store = #value;));
                self.builder.provide(
                    self.wanted[&place],
                    Supply::Store(store, item.clone(), sorts),
                );
            }
        }
        if !wanted
            .last()
            .is_some_and(|&last| matches!(places[last].op, Op::Value(ValueOp::Rest { .. })))
        {
            self.statements.push(code!(#rt::drop(#name);));
        }
    }
}

/// Asks the search for `wanted`, and gives its name.
fn parcel(parcels: &mut Vec<Parcel>, wanted: Parcel) -> Ident {
    let known = parcels.iter().position(|other| *other == wanted);
    parcel_name(known.unwrap_or_else(|| {
        parcels.push(wanted);
        parcels.len() - 1
    }))
}
