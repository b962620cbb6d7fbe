//! The value of a `where` template.

use proc_macro2::TokenStream;
use syn::Ident;

use super::place;
use super::state::SearchPrinter;
use crate::automaton::places::{Binding, PlaceId};
use crate::emit::context::local;
use crate::emit::impls::Impls;
use crate::emit::template::ValuePrinter;
use crate::model::{Template, Type, VarId};
use crate::plan::Clause;

impl<'a> SearchPrinter<'a> {
    /// The statements that normalize the template at `place` into storage, from which the rule may move parts.
    /// `line` is the first that needs it.
    pub(super) fn clause(
        &mut self,
        place: PlaceId,
        template: &Template,
        arguments: &[(VarId, Binding)],
        line: usize,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let clause: &Clause = &self.search.clauses[&place];
        let mut value: TokenStream = self.printer_for(template, arguments).block(&clause.value);
        if let (Some(impls), Some(terms)) = (self.impls, &clause.terms) {
            value = impls.settled(terms, &value);
        }
        value = self
            .cx
            .convert(value, &clause.value.target, self.places().ty(place));
        let mut is_cut_short: TokenStream = code!(__run.budget.is_exhausted());
        if self.impls.is_some_and(|impls| !impls.is_in_place) {
            value = code!({
                let __version = __run.version();
                let __value = #value;
                __run.restore_version(__version);
                __value
            });
            is_cut_short = code!(__Mode::LIMITED && #is_cut_short);
        }
        let name: Ident = place::name(place);
        let storage: Ident = local("where", place.0);
        let leave: TokenStream = self.acceptor.leave(&code!(!0));
        let statements: TokenStream = code! {
            #storage = #rt::Some(#value);
            let (#rt::Some(#name), false) = (&#storage, #is_cut_short) else { #leave };
        };
        self.storage.insert(storage);
        match self.impls {
            Some(impls) if clause.is_open_ended => self.bounded(impls, line, &statements),
            _ => statements,
        }
    }

    /// A printer that has the variables of `template`, and those of its Rust code.
    fn printer_for(
        &mut self,
        template: &Template,
        arguments: &[(VarId, Binding)],
    ) -> ValuePrinter<'a> {
        let mut printer: ValuePrinter<'a> = ValuePrinter::new(self.cx, self.impls);
        for code in template.code() {
            let read = code
                .reads
                .iter()
                .filter_map(|variable| arguments.iter().find(|argument| argument.0 == *variable));
            let read: Vec<Binding> = read.map(|argument| argument.1.clone()).collect();
            printer.provide_code(code.id, self.variables(code.id, &read, false).statements());
        }
        for (variable, binding) in arguments {
            let pointer: Option<PlaceId> = self.places().pointer_to(binding);
            let pointer: Option<(TokenStream, Type)> =
                pointer.map(|place| (self.expr(place), self.places().ty(place).clone()));
            printer.provide_borrowed(*variable, &self.reading(binding), pointer);
        }
        printer
    }

    /// The `statements` of a clause that may lead to itself, which run only if the limit leaves room for that.
    fn bounded(&self, impls: &Impls<'_>, line: usize, statements: &TokenStream) -> TokenStream {
        let is_limited: TokenStream = if impls.is_in_place {
            code!(true)
        } else {
            code!(__Mode::LIMITED)
        };
        let name: String = match self.automaton.lines.get(line) {
            Some(own) => (self.cx).rule_name(self.search.block, self.search.rules[own.rule]),
            None => String::new(),
        };
        let leave: TokenStream = self.acceptor.leave(&code!(!0));
        code! {
            if #is_limited && !__run.budget.open_clause(#name) { #leave }
            #statements
            if #is_limited { __run.budget.close_clause(); }
        }
    }
}
