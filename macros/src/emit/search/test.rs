//! The Rust expression for each test.

use proc_macro2::TokenStream;

use super::state::{SearchPrinter, Target};
use crate::automaton::places::{PlaceId, Pos, TestOp};
use crate::model::Ty;

impl SearchPrinter<'_> {
    pub(super) fn test(&mut self, place: PlaceId, op: &TestOp) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        match op {
            TestOp::Within { list, at, end } | TestOp::At { list, at, end } => {
                let (at, end) = match *end {
                    Pos::End(offset) if !matches!(at, Pos::End(_)) => {
                        (at.plus(offset), Pos::End(0))
                    }
                    end => (*at, end),
                };
                let at = self.position(*list, at);
                let end = self.position(*list, end);
                if matches!(op, TestOp::At { .. }) {
                    code!(#at == #end)
                } else {
                    code!(#at <= #end)
                }
            }
            TestOp::Guard(id, arguments) => {
                let variables = self.variables(*id, arguments, false).statements();
                let guard = self.cx.source.code(*id).0;
                let holds = if self.cx.source.is_pure(*id) {
                    self.inline_guard(guard)
                } else {
                    code!(match () { () if #guard => true, _ => false })
                };
                code!(({ #variables #holds }))
            }
            TestOp::Equal(value, id) => {
                let ty = places.ty(*value);
                let value = self.expr(*value);
                let other = self.cx.compared_value(*id, &value);
                let laws = self.cx.laws_of(ty, &value);
                match &**ty {
                    Ty::Text(name) if name != "Symbol" => {
                        code!(#rt::borrow::<str>(#value) == #rt::borrow::<str>(#other))
                    }
                    _ => code!(#rt::equivalent(#laws, #value, #other)),
                }
            }
            TestOp::Native(value, id) => {
                let is_text = matches!(**places.ty(*value), Ty::Text(_));
                let value = self.expr(*value);
                let pattern = self.cx.user_code(*id);
                let value = if is_text {
                    code!(#rt::borrow::<str>(#value))
                } else {
                    code!(*#value)
                };
                // A lone name that is not in scope would bind anything, so it is read as a value first.
                let is_name = self
                    .cx
                    .source
                    .code(*id)
                    .0
                    .is_name()
                    .then(|| code!(let _ = #pattern;));
                code!(({ #is_name match #value { #pattern => true, _ => false } }))
            }
            TestOp::Same(a, b, ty) => self.same(a, b, ty),
            TestOp::Exists(_) | TestOp::Not(_) => {
                let found = self.exists(place);
                if matches!(op, TestOp::Not(_)) {
                    code!(!#found)
                } else {
                    found
                }
            }
            TestOp::HasTwins(list) => {
                let laws = self.item_laws(*list);
                let list = self.expr(*list);
                code!(#list.may_have_twins(#laws))
            }
            TestOp::AnyFits { classes, class } => {
                let classes = self.expr(*classes);
                code!(#classes.any_fits(#class))
            }
            TestOp::CanServe {
                classes,
                wanted,
                taken,
            } => {
                let classes = self.expr(*classes);
                let taken = self.taken(*taken);
                code!(#classes.can_serve(&[#(#wanted),*], #taken))
            }
            TestOp::Covered {
                list,
                taken,
                fitting,
            } => {
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                let fitting = self.expr(*fitting);
                code!(#list.covered_by(&[#taken, #fitting]))
            }
            TestOp::Inside { take, fitting } => {
                let take = self.expr(*take);
                let fitting = self.expr(*fitting);
                code!(#take.is_within(#fitting))
            }

            TestOp::Enter { visited, position } | TestOp::Succeed { visited, position } => {
                let visited = self.expr(*visited);
                let position = self.expr(*position);
                if matches!(op, TestOp::Enter { .. }) {
                    code!(#visited.enter(#position))
                } else {
                    code!(#visited.succeed(#position))
                }
            }
            TestOp::IsNew(rule, placement) => {
                let placement = self.expr(*placement);
                code!(__yielded.insert(#placement.then(#rule)))
            }
            TestOp::IsUntried(rule) => code!(__run.forcing().is_untried(#rule)),
        }
    }

    /// The value of an inline guard. It may stand in a closure, which its `?` must not leave by.
    pub(super) fn inline_guard(&self, guard: &crate::syntax::Code) -> TokenStream {
        let rt = self.cx.rt;
        let holds = code!(match () { () if #guard => true, _ => false });
        let may_fail = self.impls.is_some_and(|impls| impls.is_in_place) && guard.may_fail();
        if may_fail {
            code!(#rt::apply::caught(&__failure, || #rt::Ok(#holds)))
        } else {
            holds
        }
    }

    pub(super) fn exists(&mut self, place: PlaceId) -> TokenStream {
        let label = self.label();
        let search = self.inner(place, Target::Exists(label.clone()));
        code!((#label: { #search false }))
    }
}
