//! The code that carries a walk, or a pass in place, to the terms in a value.

use proc_macro2::TokenStream;
use syn::Ident;

use super::view::Impls;
use crate::emit::child::{Access, Visit};
use crate::model::{Strategy, Type};
use crate::plan::{ALL_LEVELS, Children, Levels, Route, Way};

impl Impls<'_> {
    /// Runs `print` with a visit that hands each owned term to `__walk`. It begins where `route` leads.
    pub fn walking<T>(&self, route: &Route, print: impl FnOnce(Visit<'_>) -> T) -> T {
        print(Visit {
            route,
            term_route: &|ty| self.term_route(ty),
            is_lazy: self.plan.strategy == Strategy::Lazy,
            ..Visit::new(self.cx, Access::Owned, &|ty, term| {
                self.operand(ty, term, None)
            })
        })
    }

    /// Hands `term` to `__walk`. With a `nesting`, it is to join an application, and may be an inner one.
    fn operand(&self, ty: &Type, term: &TokenStream, nesting: Option<&TokenStream>) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let owner: usize = self.impl_of(ty).unwrap_or_default();
        let written: &syn::Type = self.node_type(owner);
        let adopt: TokenStream = if self.plan.impls[owner].held.pointers() == ty.pointers() {
            code!(#rt::Outcome::Held)
        } else {
            code!(#rt::Outcome::bare)
        };
        match nesting {
            Some(nesting) => code!(__walk.joining::<#written, _>(#term, #adopt, &#nesting)),
            None => code!(__walk.operand::<#written, _>(#term, #adopt)),
        }
    }

    /// Runs `print` with a visit that runs `at_term` on a `&mut` to each term. It begins where `route` leads.
    pub fn visiting<T>(
        &self,
        route: &Route,
        at_term: &TokenStream,
        print: impl FnOnce(Visit<'_>) -> T,
    ) -> T {
        print(Visit {
            route,
            term_route: &|ty| self.term_route(ty),
            is_pass: true,
            is_lazy: self.plan.strategy == Strategy::Lazy,
            ..Visit::new(self.cx, Access::Mutable, &|_, _| at_term.clone())
        })
    }

    /// The owned `value`, after `__walk` has been to each of its `terms`.
    fn walked(&self, terms: &Children, value: &TokenStream) -> TokenStream {
        self.walking(&Route::Unknown, |visit| visit.value(terms, value))
    }

    /// The `Flow` of `__walker` over the `terms` that `reference` points to.
    pub fn visited(&self, terms: &Children, reference: &TokenStream) -> TokenStream {
        let at_term: TokenStream = code!(__walker.visit(__item, __depth));
        self.visiting(&Route::Unknown, &at_term, |visit| {
            visit.value(terms, reference)
        })
    }

    /// `value` with its `terms` normalized, if `condition` holds.
    pub fn normalized(
        &self,
        terms: &Children,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> TokenStream {
        self.innermost(&self.walked(terms, value), value, condition)
    }

    /// The same for operands of an associative symbol, whose inner applications the `nesting` tells.
    pub fn normalized_operands(
        &self,
        terms: &Children,
        value: &TokenStream,
        nesting: &TokenStream,
    ) -> TokenStream {
        let at_term = |ty: &Type, term: &TokenStream| self.operand(ty, term, Some(nesting));
        let walked: TokenStream = Visit::new(self.cx, Access::Owned, &at_term).value(terms, value);
        self.innermost(&walked, value, &code!(true))
    }

    /// What is `walked` by `innermost` if `condition` holds, and otherwise `value`.
    fn innermost(
        &self,
        walked: &TokenStream,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let this: &Ident = &self.receiver;
        code!(if __Mode::DEEP && #condition { let __walk = &mut #rt::innermost::<__Mode, _, _>(#this, __run); #walked } else { #value })
    }

    /// `value` after the rules have been tried on the applications among its `terms`, if `condition` holds.
    pub fn lifted(
        &self,
        terms: &Children,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> TokenStream {
        let walk: TokenStream = self.lifting();
        let walked: TokenStream = self.walked(terms, value);
        code!(if __Mode::DEEP && #condition { let __walk = &mut #walk; #walked } else { #value })
    }

    /// The walk that does so.
    pub fn lifting(&self) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let this: &Ident = &self.receiver;
        code!(#rt::lifting::<__Mode, _, _>(#this, __run))
    }

    /// The normal form of the `value` of a `where` template, which has these `terms`.
    pub fn settled(&self, terms: &Children, value: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let this: &Ident = &self.receiver;
        if self.is_in_place {
            let strategy: TokenStream = self.strategy();
            let repeats: bool = self.plan.repeats_in_place;
            let visit: TokenStream = self.visited(terms, &code!((&mut __built)));
            return code!({
                let mut __built = #value;
                let (__depth, __role) = (#rt::apply::ANY_DEPTH, 0);
                #rt::apply::normalize_clause(#this, __run, __host, (#strategy, #repeats), |__walker| #visit)?;
                __built
            });
        }
        if let Way::Term = terms.way {
            let written: &syn::Type = self.written(&terms.ty);
            return code!(match #value { __built => #rt::settle::<__Mode, #written, _, Self>(#this, __run, __built) });
        }
        let walked: TokenStream = self.walked(terms, &code!(__built));
        code!(match #value {
            __built if __Mode::DEEP => __built,
            __built => { let __walk = &mut #rt::settling(#this, __run); #walked }
        })
    }

    /// The `Strategy` by which a pass in place normalizes.
    pub fn strategy(&self) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match self.plan.strategy {
            Strategy::Innermost => code!(#rt::apply::Strategy::Innermost),
            Strategy::Outermost => code!(#rt::apply::Strategy::Outermost),
            Strategy::Lazy => code!(#rt::apply::Strategy::Lazy),
        }
    }

    /// The new `levels` of a step, as the walk of `__host` counts them.
    pub fn levels(&self, levels: Levels) -> TokenStream {
        let own: TokenStream = self.depth(levels.own);
        if levels.of_any_type == levels.own {
            return own;
        }
        let more: TokenStream = self.depth(levels.of_any_type);
        code!((if __host.is_mixed() { #more } else { #own }))
    }

    fn depth(&self, levels: usize) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if levels == ALL_LEVELS {
            code!(#rt::apply::ANY_DEPTH)
        } else {
            code!(#levels)
        }
    }
}
