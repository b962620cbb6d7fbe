//! Getting the variables of a match to its template: cloning some, and taking the subject apart for the others.

use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;
use syn::Ident;

use super::printer::{Held, ValuePrinter};
use super::reading::Reading;
use crate::automaton::places::{Form, Op, PlaceId, Places, TermOp};
use crate::emit::child::Access;
use crate::emit::context::{Context, capture_name, generated, local, number, through};
use crate::model::{Pointer, Type, VarId};
use crate::plan::{Build, ItemSource, Move, MoveTo, Search, Selection, Source, Supply, Take, Turn};

/// The code that takes one match apart.
struct Mover<'a, 'p> {
    printer: &'p mut ValuePrinter<'a>,
    search: &'a Search,
    places: &'a Places,
    /// The first token of each variable that the user has named.
    names: &'a [Ident],
}

impl<'a> ValuePrinter<'a> {
    /// The body of an arm of `search`: the statements that only borrow the subject, and the rest. `subject` gives
    /// it owned.
    pub fn build(
        mut self,
        search: &'a Search,
        names: &'a [Ident],
        build: &'a Build,
        subject: &TokenStream,
    ) -> [TokenStream; 2] {
        let rt: &TokenStream = self.cx.rt;
        let places: &Places = &search.automaton.places;
        self.resumed = &build.resumed;
        if places.has_extractors() {
            // An extractor's iterator may borrow from the subject until it is dropped.
            self.statements.push(code!(#rt::drop(__facts);));
        }
        let mut mover: Mover<'a, '_> = Mover {
            printer: &mut self,
            search,
            places,
            names,
        };
        for supply in &build.supplies {
            mover.supply(supply);
        }
        if let Some((count, ty)) = &build.salvage {
            mover.push(code!(let __salvaged = &mut __salvage(__term, #count);));
            mover.printer.salvaged = Some(ty);
        } else if !build.takes_subject && !mover.printer.rules().is_in_place {
            mover.push(code!(#rt::drop(#subject);));
        }
        for (root, whole) in &build.moves {
            if places[*root].op == Op::Term(TermOp::Subject) {
                mover.take_over(whole, subject);
            } else {
                let storage: Ident = local("where", root.0);
                mover.take_over(whole, &code!(#rt::take(&mut #storage)));
            }
        }
        for variable in &build.prefetched {
            self.prefetch(*variable);
        }
        self.finish(&build.value)
    }

    /// Asks for the term of `variable`, if that is still behind its pointer.
    fn prefetch(&mut self, variable: VarId) {
        let rt: &TokenStream = self.cx.rt;
        match &self.variables[&variable] {
            Held::Owned(name, ty) if !ty.pointers().is_empty() => {
                self.statements.push(code!(#rt::prefetch(&*#name);));
            }
            Held::Borrowed(term, Some((_, ty))) if !ty.pointers().is_empty() => {
                self.early.push(code!(#rt::prefetch(#term);));
            }
            _ => {}
        }
    }
}

impl Mover<'_, '_> {
    fn supply(&mut self, supply: &Supply) {
        let cx: Context<'_> = self.printer.cx;
        let rt: &TokenStream = cx.rt;
        if let (Form::Value { .. }, Some(name)) =
            (&supply.binding.form, self.names.get(supply.variable.0))
        {
            self.printer.blame = name.span();
        }
        match &supply.source {
            Source::Moved => {}
            Source::Excised(path) => {
                let numbers: TokenStream = field_numbers(path);
                let name: Ident = self.printer.bind(&code!(__excise(__term, #numbers)));
                let ty: &Type = self.places.ty(supply.binding.place);
                self.printer
                    .provide(supply.variable, Held::Owned(name, ty.clone()));
            }
            Source::Operands {
                symbol,
                application,
                kept,
            } => {
                let application: Ident = capture_name(*application);
                let head: TokenStream = cx.head(&symbol.family, &code!(#application));
                for &(field, variable) in kept {
                    let value: TokenStream =
                        cx.field_of(&symbol.family, symbol.variant, field, &head);
                    let name: Ident = self.printer.bind_early(&code!(#rt::Clone::clone(#value)));
                    self.printer.provide(
                        variable,
                        Held::Owned(name, symbol.fields()[field].ty.clone()),
                    );
                }
            }
            Source::Borrowed { capture, pointer } => {
                let name: Ident = capture_name(*capture);
                let reading: Reading<'_> = Reading {
                    binding: &supply.binding,
                    value: match pointer {
                        Some(ty) => through(code!(#name), ty),
                        None => code!(#name),
                    },
                    search: self.search,
                };
                let pointer: Option<(TokenStream, Type)> =
                    pointer.clone().map(|ty| (code!(#name), ty));
                self.printer
                    .provide_borrowed(supply.variable, &reading, pointer);
            }
        }
    }

    fn push(&mut self, statement: TokenStream) {
        self.printer.statements.push(statement);
    }

    /// Takes over `value`, which is what `whole` is about.
    fn take_over(&mut self, whole: &Move, value: &TokenStream) {
        let cx: Context<'_> = self.printer.cx;
        let ty: &Type = &whole.ty;
        match &whole.to {
            MoveTo::Variable(variable) => {
                let mut name: Ident = local("own", whole.place.0);
                // A value of the wrong type is reported on the user's variable.
                if let Some(own) = self.names.get(variable.0) {
                    name.set_span(generated(own.span()));
                }
                self.push(code!(let #name = #value;));
                self.printer
                    .provide(*variable, Held::Owned(name, ty.clone()));
            }
            MoveTo::Fields(fields) => {
                let places: Vec<PlaceId> = fields.iter().map(|field| field.place).collect();
                for (field, name) in fields.iter().zip(self.open(value, ty, &places)) {
                    self.take_over(field, &code!(#name));
                }
            }
            MoveTo::Unwrapped(family, inside) => {
                let bare: TokenStream = cx.convert(value.clone(), ty, ty.pointee());
                self.take_over(inside, &cx.unwrapped(family, bare));
            }
            MoveTo::Pair {
                swap,
                swapped,
                fields,
                sides,
            } => {
                let names: Vec<Ident> = self.open(value, ty, fields);
                self.take_pair(*swap, &capture_name(*swapped), &names, sides);
            }
            MoveTo::Items {
                list,
                source,
                item,
                is_sorted,
                takes,
            } => {
                let name: Ident = local("parts", list.0);
                let parts: TokenStream = self.parts(source, value, ty);
                self.push(code!(let mut #name = #parts;));
                self.take_items(&name, takes, item, *is_sorted);
            }
        }
    }

    /// Moves some `fields` out of `node`, which is a `ty`, and drops the rest at once.
    fn open(&mut self, node: &TokenStream, ty: &Type, fields: &[PlaceId]) -> Vec<Ident> {
        let cx: Context<'_> = self.printer.cx;
        let rt: &TokenStream = cx.rt;
        let Op::Term(TermOp::Field {
            of,
            family,
            variant,
            ..
        }) = &self.places[fields[0]].op
        else {
            unreachable!("only fields are opened")
        };
        let mut bound: Vec<(usize, Ident)> = Vec::new();
        for field in fields {
            if let Op::Term(TermOp::Field { index, .. }) = self.places[*field].op {
                bound.push((index, local("field", field.0)));
            }
        }
        let pattern: TokenStream = match self.places[*of].op {
            Op::Term(TermOp::Subject) => {
                self.printer.rules().redex_pattern(family, *variant, &bound)
            }
            _ => cx.pattern(family, *variant, &bound),
        };
        let names: Vec<Ident> = bound.iter().map(|field| field.1.clone()).collect();
        if self.places[*of].op == Op::Term(TermOp::Subject)
            && self.printer.rules().is_tuple(family, *variant)
        {
            self.push(code!(let #pattern = { #node };));
            return names;
        }
        let opened: TokenStream = if ty.pointers() == [Pointer::Shared] && family.is_plain() {
            code!(#rt::open(
                #node,
                |__node| match __node { #pattern => (#(#names,)*), __other => #rt::ruled_out(__other) },
                |__node| match __node { #pattern => (#(#rt::Clone::clone(#names),)*), __other => #rt::ruled_out(__other) }
            ))
        } else {
            let node: TokenStream = cx.convert(node.clone(), ty, ty.pointee());
            let fields: TokenStream = cx.opened(
                family,
                *variant,
                &bound,
                Access::Owned,
                code!((#(#names,)*)),
            );
            code!(match #rt::identity(#node) { #pattern => #fields, __other => #rt::ruled_out(__other) })
        };
        self.push(code!(let (#(#names,)*) = #opened;));
        names
    }

    /// Takes over the wanted `sides` of two `fields`, which have changed places if `swapped` is not zero.
    fn take_pair(
        &mut self,
        swap: PlaceId,
        swapped: &Ident,
        fields: &[Ident],
        sides: &[(usize, Move)],
    ) {
        let (a, b) = (&fields[0], &fields[1]);
        let pair: Ident = local("pair", swap.0);
        let names: Vec<Ident> = sides
            .iter()
            .map(|(_, side)| local("side", side.place.0))
            .collect();
        let members = sides
            .iter()
            .map(|side| crate::emit::context::number(side.0));
        self.push(code!(let (#(#names,)*) = { let #pair = if #swapped == 0 { (#a, #b) } else { (#b, #a) }; (#(#pair.#members,)*) };));
        for ((_, side), name) in sides.iter().zip(names) {
            self.take_over(side, &code!(#name));
        }
    }

    /// The `Parts` of `value`, which is a `ty`.
    fn parts(&mut self, source: &ItemSource, value: &TokenStream, ty: &Type) -> TokenStream {
        let cx: Context<'_> = self.printer.cx;
        let rt: &TokenStream = cx.rt;
        match source {
            ItemSource::List => {
                let list: TokenStream = cx.convert(value.clone(), ty, ty.collection());
                code!(#rt::Parts::new(#list))
            }
            ItemSource::Fields(fields) => {
                let names: Vec<Ident> = self.open(value, ty, fields);
                code!(#rt::Parts::new([#(#names),*]))
            }
            ItemSource::Flat(symbol, opening) => {
                let (statement, labels) = cx.cloned_labels(symbol, &code!(&__application));
                let associative: TokenStream = cx.associative(symbol, &labels, *opening);
                let bare: TokenStream = cx.convert(value.clone(), ty, ty.pointee());
                code!({ let __application = #bare; #statement #associative.parts(__application) })
            }
        }
    }

    fn take_items(&mut self, parts: &Ident, takes: &[Take], item: &Type, is_sorted: bool) {
        let rt: &TokenStream = self.printer.cx.rt;
        let mut is_spent: bool = false;
        for take in takes {
            match take {
                Take::One(rank, whole) => {
                    let rank: Ident = capture_name(*rank);
                    self.take_over(whole, &code!(#parts.take(#rank)));
                }
                Take::Many {
                    place,
                    variable,
                    which,
                } => {
                    let store: Ident = local("own", place.0);
                    let value: TokenStream = selected(parts, *which);
                    self.push(code!(let #store = #value;));
                    self.printer
                        .provide(*variable, Held::Store(store, item.clone(), is_sorted));
                    is_spent = matches!(which, Selection::AllBut(_));
                }
            }
        }
        if !is_spent {
            self.push(code!(#rt::drop(#parts);));
        }
    }
}

/// The numbers of the fields that `path` leads through, as a slice of bytes. rustc makes a constant item of each
/// borrowed array of numbers, so a path that is known stands as a string.
fn field_numbers(path: &[Turn]) -> TokenStream {
    let known = path.iter().map(|&turn| match turn {
        Turn::Field(field) => u8::try_from(field).ok(),
        Turn::Side { .. } => None,
    });
    if let Some(bytes) = known.collect::<Option<Vec<u8>>>() {
        let bytes: Literal = Literal::byte_string(&bytes);
        return code!(#bytes);
    }
    let numbers = path.iter().map(|&turn| field_number(turn));
    code!(&[#(#numbers),*])
}

/// The number of the field that `turn` leads to.
fn field_number(turn: Turn) -> TokenStream {
    match turn {
        Turn::Field(field) => number(field).into_token_stream(),
        Turn::Side { fields, swapped } => {
            let [first, second]: [Literal; 2] = fields.map(number);
            let swapped: Ident = capture_name(swapped);
            code!(if #swapped == 0 { #first } else { #second })
        }
    }
}

fn selected(parts: &Ident, which: Selection) -> TokenStream {
    match which {
        Selection::Between(from, to) => {
            let [from, to] = [from, to].map(capture_name);
            code!(#parts.take_run(#from..#to))
        }
        Selection::Ranks(ranks) => {
            let ranks: Ident = capture_name(ranks);
            code!(#parts.take_part(#ranks))
        }
        Selection::AllBut(taken) => {
            let taken: Ident = capture_name(taken);
            code!(#parts.rest(#taken))
        }
    }
}
