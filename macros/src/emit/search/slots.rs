//! Where a search keeps its cursors and lists: in plain variables, or in slots if it can be resumed.

use proc_macro2::TokenStream;
use syn::Ident;

use super::place;
use super::state::{Kind, SearchPrinter};
use crate::automaton::places::{ChoiceOp, ListOp, Lookup, Op, PlaceId};
use crate::emit::context::local;

impl SearchPrinter<'_> {
    /// The kinds of the value of `place`, and of its cursor if it is a choice.
    fn kinds(&self, place: PlaceId) -> [Option<Kind>; 2] {
        let plain = |name: &'static str| Some(Kind::Shared(name, None, 0));
        match &self.places()[place].op {
            Op::List(ListOp::Operands(_)) => [
                Some(Kind::Shared(
                    "operands",
                    Some(self.places().ty(place).clone()),
                    self.places().region(place),
                )),
                None,
            ],
            Op::List(ListOp::Classes(list)) => [
                Some(Kind::Shared("classes", None, self.class_count(*list))),
                None,
            ],
            Op::Choice(ChoiceOp::Cut { .. } | ChoiceOp::Ways(..)) => {
                [plain("position"), plain("range")]
            }
            Op::Choice(ChoiceOp::Members(class)) => ["member", "members"].map(|name| {
                Some(Kind::Shared(
                    name,
                    Some(self.places().ty(*class).clone()),
                    self.places().region(*class),
                ))
            }),
            Op::Choice(ChoiceOp::Repeat { .. }) => [plain("position"), plain("ends")],
            Op::Choice(ChoiceOp::Pick {
                lookup: Some(Lookup::Hashed(..)),
                ..
            }) => [plain("take"), plain("candidates")],
            Op::Choice(ChoiceOp::Pick { .. }) => [plain("take"), plain("range")],
            Op::Choice(ChoiceOp::Subset { .. }) => [plain("take"), plain("subsets")],
            _ => [None, None],
        }
    }

    /// Computes `place` and binds it to a reference, around the code that `body` gives.
    pub(super) fn with_value(
        &mut self,
        place: PlaceId,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let name = place::name(place);
        let resume = self.resume.as_ref().map(|resume| resume.variable.clone());
        let fill = self.fill(place);
        let Some(resume) = resume else {
            let body = body(self);
            return code!({
                let __slot = &mut #rt::None;
                #fill;
                if let #rt::Some(#name) = &*__slot { #body }
            });
        };
        let [kind, _] = self.kinds(place);
        let [shape, _] = self.shapes(place);
        let number = self.slots.take(kind, shape);
        let slot = local("slot", number);
        let body = body(self);
        self.slots.in_use[number] = false;
        code! {
            if #resume == 0 { let __slot = &mut *#slot; #fill; }
            if let #rt::Some(#name) = &*#slot { #body }
        }
    }

    /// Binds `place` to each of the first `count` orders of two references: the two, the number of the order, and that of
    /// the last. A large set has thousands of these loops, so they call nothing, and keep only the numbers.
    pub(super) fn with_each_order(
        &mut self,
        place: PlaceId,
        [a, b]: [TokenStream; 2],
        count: &TokenStream,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let name: Ident = place::name(place);
        let mut first: TokenStream = code!((#a, #b, 0usize, #count - 1));
        let mut note: TokenStream = TokenStream::new();
        let mut taken: Option<usize> = None;
        if let Some(resume) = self.resume.as_ref().map(|resume| resume.variable.clone()) {
            let number: usize = self
                .slots
                .take(Some(Kind::Shared("order", None, 0)), code!(_));
            let slot: Ident = local("slot", number);
            first = code!(if #resume == 0 { #first } else { #rt::resumed_order(#a, #b, *#slot) });
            note = code!(*#slot = #rt::Some((#name.2, #name.3)););
            taken = Some(number);
        }
        self.loops += 1;
        let body: TokenStream = body(self);
        self.loops -= 1;
        if let Some(number) = taken {
            self.slots.in_use[number] = false;
        }
        code!({
            let mut #name = #first;
            loop {
                #note
                #body
                if #name.2 == #name.3 { break }
                #name = (#name.1, #name.0, 1, #name.3);
            }
        })
    }

    /// Binds `place` to a reference to each value that `next` gives from `__cursor`, which begins as `start`.
    pub(super) fn with_each(
        &mut self,
        place: PlaceId,
        [start, next]: [TokenStream; 2],
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let name = place::name(place);
        self.loops += 1;
        let code = match self.resume.as_ref().map(|resume| resume.variable.clone()) {
            None => {
                let cursor = local("cursor", place.0);
                let body = body(self);
                code!({
                    let #cursor = &mut #start;
                    while let #rt::Some(#name) = &{ let __cursor = &mut *#cursor; #next } { #body }
                })
            }
            Some(resume) => {
                let [value_kind, cursor_kind] = self.kinds(place);
                let [value_shape, cursor_shape] = self.shapes(place);
                let numbers = [
                    self.slots.take(value_kind, value_shape),
                    self.slots.take(cursor_kind, cursor_shape),
                ];
                let [current, cursor] = numbers.map(|number| local("slot", number));
                let body = body(self);
                numbers
                    .into_iter()
                    .for_each(|number| self.slots.in_use[number] = false);
                // A search comes back to a loop only after a match in it.
                let is_deep = matches!(self.places()[place].op, Op::Choice(ChoiceOp::Deep(..)));
                let resumed = is_deep.then(|| code!(else { __cursor.note_match(); }));
                code! {
                    if #resume == 0 { *#cursor = #rt::Some(#start); }
                    while let #rt::Some(__cursor) = &mut *#cursor {
                        if #resume == 0 { *#current = #next; } #resumed
                        let #rt::Some(#name) = &*#current else { break };
                        #body
                    }
                }
            }
        };
        self.loops -= 1;
        code
    }
}
