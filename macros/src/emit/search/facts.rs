//! The values of extractors. Each extractor has a store for them. It is a part of the tuple `__facts`, or of
//! `__iterators` if only the search needs it. In an `all` block, the iterator keeps both kinds in `__facts`.

use proc_macro2::TokenStream;

use super::state::{Extracted, SearchPrinter};
use crate::automaton::places::{Binding, Extractor, Form, Op, TermOp};
use crate::emit::context::number;

fn tuple_name(has_iterators: bool) -> TokenStream {
    if has_iterators {
        code!(__iterators)
    } else {
        code!(__facts)
    }
}

impl SearchPrinter<'_> {
    fn store_type(&self, store: &Extracted) -> TokenStream {
        let rt = self.cx.rt;
        if store.is_keyed {
            code!(#rt::Facts<_, _>)
        } else {
            code!(#rt::Results<_>)
        }
    }

    /// The statement that makes the stores of iterators, or else the other stores, of the code so far.
    pub fn declare_facts(&self, has_iterators: bool) -> TokenStream {
        if !self.places().has_extractors() {
            return TokenStream::new();
        }
        let rt = self.cx.rt;
        let stores = self.facts.iter();
        let stores = stores.filter(|store| store.has_iterators == has_iterators);
        let types = stores.map(|store| self.store_type(store));
        let tuple = tuple_name(has_iterators);
        code!(let #tuple = (#(<#types as #rt::Default>::default(),)*);)
    }

    /// All the stores as a tuple, for an iterator to keep.
    pub fn anchored_facts(&self) -> TokenStream {
        let rt = self.cx.rt;
        let types = self.facts.iter().map(|store| self.store_type(store));
        code!((#(<#rt::Anchored<#types> as #rt::Default>::default(),)*))
    }

    /// A reference to `value` in `store`. If that is keyed, it is computed once for these `key`.
    fn kept(&mut self, store: Extracted, key: &TokenStream, value: &TokenStream) -> TokenStream {
        let known = self.facts.iter().position(|other| *other == store);
        let index = known.unwrap_or(self.facts.len());
        let facts = if self.places().is_lazy {
            let field = number(index);
            code!(__facts.part(|__all| &__all.#field).anchored())
        } else {
            let earlier = self.facts[..index].iter();
            let earlier = earlier.filter(|other| other.has_iterators == store.has_iterators);
            let field = number(earlier.count());
            let tuple = tuple_name(store.has_iterators);
            code!(#tuple.#field)
        };
        let kept = if store.is_keyed {
            code!(#facts.get(#key, || #value))
        } else {
            code!(#facts.keep(#value))
        };
        if known.is_none() {
            self.facts.push(store);
        }
        kept
    }

    /// A reference to the value of an extractor, or to its `Stream`.
    pub(super) fn extracted(&mut self, extractor: &Extractor) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let places = self.places();
        let Extractor {
            code,
            arguments,
            ty,
            is_each,
            is_clause,
        } = extractor;
        let has_place = |argument: &Binding| {
            let is_reference = argument.form == Form::Term
                || matches!(&argument.form, Form::Slice(list) if !list.is_iterated());
            is_reference
                && !argument.is_optional
                && !places.may_come_from(argument.place, |op| {
                    matches!(op, Op::Term(TermOp::Computed(..)))
                })
        };
        let is_keyed = !is_clause && arguments.iter().all(has_place);
        let is_eager = *is_each
            && arguments
                .iter()
                .any(|argument| argument.form.is_held() || self.reading(argument).is_lent(cx));
        let types = arguments
            .iter()
            .map(|argument| places[argument.place].ty.clone())
            .collect();
        let values = Extracted {
            code: *code,
            types,
            is_keyed,
            is_eager,
            has_iterators: false,
        };
        let mut key = TokenStream::new();
        if is_keyed {
            let arguments = arguments.iter().map(|argument| self.expr(argument.place));
            key = code!((#(#rt::place_of(#arguments),)*));
        }

        let variables = self.variables(*code, arguments, false).statements();
        let written = cx.user_code(*code);
        let annotation = cx.source.annotation(*code);
        let ty = annotation.map_or(code!(_), |written| cx.with_ids(written, ty));
        if !is_each {
            let value = code!({ #variables let __value: #ty = #written; __value });
            return self.kept(values, &key, &value);
        }

        let items = if is_eager {
            code!(<#rt::Vec<#ty> as #rt::FromIterator<_>>::from_iter(#written))
        } else if !is_clause && annotation.is_some() {
            // Each copy of a closure has a type of its own, and all go in one store.
            code!(#rt::boxed(#written))
        } else {
            written
        };
        let iterator = code!({ #variables let __rest = #rt::Rest::new::<#ty>(#items); __rest });
        let iterators = Extracted {
            has_iterators: true,
            ..values.clone()
        };
        let rest = self.kept(iterators, &key, &iterator);
        let given = self.kept(values, &key, &code!(#rt::Default::default()));
        code!(#rt::Stream::<_, #ty>(#given, #rest))
    }
}
