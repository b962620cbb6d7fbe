//! The values of extractors. They lie in `__facts`, a tuple with a store for each extractor.

use proc_macro2::TokenStream;

use super::state::{Search, Store};
use crate::automaton::plan::{Binding, Extractor, Form, Op, TermOp};
use crate::emit::context::number;

impl Search<'_> {
    /// New stores for all the extractors that have been emitted. They `may_move` inside an iterator.
    pub fn new_facts(&self, may_move: bool) -> TokenStream {
        let rt = self.cx.rt;
        let kinds = self.facts.iter().map(|store| {
            if store.is_keyed {
                code!(Facts)
            } else {
                code!(Results)
            }
        });
        code!((#(#rt::#kinds::new(#may_move),)*))
    }

    /// A reference to the value of an extractor, or to its `Stream`.
    pub(super) fn extracted(&mut self, extractor: &Extractor) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let plan = self.plan();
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
                && !plan.may_come_from(argument.place, |op| {
                    matches!(op, Op::Term(TermOp::Computed(..)))
                })
        };
        let is_keyed = !is_clause && arguments.iter().all(has_place);
        let is_eager = *is_each
            && arguments
                .iter()
                .any(|argument| !argument.form.is_copy() || self.reading(argument).is_lent(cx));
        let types = arguments
            .iter()
            .map(|argument| plan[argument.place].ty.clone())
            .collect();
        let store = Store {
            code: *code,
            types,
            is_keyed,
            is_eager,
        };
        let index = self
            .facts
            .iter()
            .position(|other| *other == store)
            .unwrap_or_else(|| {
                self.facts.push(store);
                self.facts.len() - 1
            });
        let index = number(index);

        let variables = self.variables(*code, arguments, false).statements();
        let written = cx.user_code(*code);
        let ty = cx
            .source
            .annotation(*code)
            .map_or(code!(_), |written| cx.with_ids(written, ty));

        let value = match (is_each, is_eager) {
            (false, _) => code!({ #variables let __value: #ty = #written; __value }),
            // Each copy of a closure has a type of its own, and all go in one store.
            (true, false) if !is_clause && cx.source.annotation(*code).is_some() => {
                code!({ #variables #rt::Stream::<_, #ty>::new(#rt::boxed(#written)) })
            }
            (true, false) => code!({ #variables #rt::Stream::<_, #ty>::new(#written) }),
            (true, true) => {
                code!({ #variables let __items: #rt::Vec<#ty> = #rt::FromIterator::from_iter(#written); #rt::Stream::new(__items) })
            }
        };
        if !is_keyed {
            return code!(__facts.#index.keep(#value));
        }
        let places = arguments.iter().map(|argument| self.expr(argument.place));
        code!(__facts.#index.get((#(#rt::place_of(#places),)*), || #value))
    }
}
