//! Going down to the subterms of a term: to search them, and to fill the hole of a context.

use proc_macro2::TokenStream;

use super::node::{Access, bound};
use super::passage::Passage;
use super::route::TypeRoute;
use super::visit::Visit;
use crate::emit::context::{Context, Graph};
use crate::model::{Descent, Type};

impl Context<'_> {
    /// Emits code that runs `target` on each term that a search from a `start` meets.
    fn descending<T>(
        self,
        descent: &Descent,
        start: &Type,
        access: Access,
        target: &TokenStream,
        emit: impl FnOnce(&Visit<'_>) -> T,
    ) -> T {
        let passage = &Passage::through(self, descent.is_from_outside.then_some(start));
        let target = &|ty: &Type| {
            self.types
                .is_of(ty, &descent.family)
                .then(|| target.clone())
        };
        emit(&Visit {
            cx: self,
            access,
            passage,
            follows_references: true,
            target,
            role: None,
            tracks_paths: false,
            route: &TypeRoute::Unknown,
            target_route: &|_| None,
        })
    }

    /// The `Children` at which a search of `whole` begins.
    pub fn roots(self, descent: &Descent, start: &Type, whole: &TokenStream) -> TokenStream {
        let rt = self.rt;
        if !descent.is_from_outside {
            return code!(#rt::Children::one(#whole));
        }
        let pushes = self.descending(
            descent,
            start,
            Access::Shared,
            &code!(__out.push(__item);),
            |visit| visit.loose(start, whole),
        );
        code!(#rt::Children::of(|__out| { #pushes }))
    }

    /// The closure that pushes the nearest subterms of a term. Those of an associative symbol are flat
    /// if `is_flat`, and otherwise as they are stored.
    pub fn children(self, descent: &Descent, start: &Type, is_flat: bool) -> TokenStream {
        let family = &descent.family;
        let symbols = self.flattening(family, descent.keeps_wrappers);
        let push = if is_flat {
            code!(push_flat)
        } else {
            code!(push_parts)
        };
        let arms = self.descending(
            descent,
            start,
            Access::Shared,
            &code!(__out.push(__item);),
            |visit| visit.arms(family),
        );
        self.on_children(descent, &code!(__out.#push(__term, #symbols)), &arms)
    }

    /// The closure that lists the placements of the [`Self::roots`].
    pub fn root_paths(self, descent: &Descent, start: &Type, whole: &TokenStream) -> TokenStream {
        let push = code!(__out.push(););
        if !descent.is_from_outside {
            return code!(|__out| { #push });
        }
        let pushes = self.descending(descent, start, Access::Shared, &push, |visit| {
            visit.tracking_paths().loose(start, whole)
        });
        code!(|__out| { #pushes })
    }

    /// The same for the [`Self::children`] of a term, unless they are the flat operands of an application.
    pub fn child_paths(self, descent: &Descent, start: &Type) -> TokenStream {
        let push = code!(__out.push(););
        let arms = self.descending(descent, start, Access::Shared, &push, |visit| {
            visit.tracking_paths().arms(&descent.family)
        });
        let associative = if descent.keeps_wrappers {
            let symbols = self.symbols(&descent.family.ty);
            code!(__out.push_wrapped(__term, #symbols))
        } else {
            code!({})
        };
        self.on_children(descent, &associative, &arms)
    }

    /// A closure that runs `associative` on an application of such a symbol, and `arms` on other terms.
    fn on_children(
        self,
        descent: &Descent,
        associative: &TokenStream,
        arms: &TokenStream,
    ) -> TokenStream {
        let rt = self.rt;
        let family = &descent.family;
        let symbols = self.flattening(family, descent.keeps_wrappers);
        let term = code!(__term);
        let head = if descent.keeps_wrappers {
            self.stored(&family.ty, &term)
        } else {
            self.head(family, &term)
        };
        let is_bare = descent
            .keeps_wrappers
            .then(|| code!(&& !#rt::Symbols::is_wrapper(#symbols, __term)));
        let applications = family
            .symbols()
            .filter(|symbol| symbol.is_associative)
            .map(|symbol| self.applies(&symbol, &term));
        let allowed = self.allow_deprecated();
        code!(|__term, __out| {
            #allowed
            match #head { #(_ if #applications #is_bare => #associative,)* #arms _ => {} };
        })
    }

    /// `whole`, an owned `start`, with `term` at the end of `trail`. It counts children as [`Self::children`] does.
    pub fn filled(
        self,
        descent: &Descent,
        start: &Type,
        [trail, whole, term]: [&TokenStream; 3],
    ) -> TokenStream {
        let rt = self.rt;
        let level = self.fill_level(descent, start);
        let down = code!(|__walker, __item| #rt::recursive_mut(__walker, __item, |__down, __walker, __term| -> #rt::apply::Flow { #level }));
        let target = code!(__walker.child(__item, #down));
        let walk = self.descending(descent, start, Access::Mutable, &target, |visit| {
            visit.loose(start, &code!((&mut __whole)))
        });
        let walk = walk.unwrap_or(code!(#rt::apply::GO_ON));
        let arena = match self.graph {
            Graph::Changing { exclusive, .. } => exclusive.clone(),
            _ => code!(()),
        };
        code!(({
            let mut __whole = #whole;
            let (__depth, __role) = (1, 0);
            #rt::apply::Filler::new(#trail, #term, #arena).run(|__walker| #walk);
            __whole
        }))
    }

    fn fill_level(self, descent: &Descent, start: &Type) -> TokenStream {
        let rt = self.rt;
        let family = &descent.family;
        let down = code!(__down.call(__walker, __item));
        let child = code!(__walker.child(__item, |__walker, __item| #down));
        let shared = family
            .symbols()
            .filter(|symbol| symbol.is_associative && !symbol.fixed.is_empty());
        let applications = shared.filter_map(|symbol| {
            let operands = symbol.operands.fields().iter().copied();
            let (fields, body) =
                self.descending(descent, start, Access::Mutable, &child, |visit| {
                    visit.fields(family, symbol.variant, operands)
                })?;
            let fields = bound(fields);
            let pattern = self.pattern(family, symbol.variant, &fields);
            let body = self.opened(family, symbol.variant, &fields, Access::Mutable, body);
            let id = self.symbol_id(&symbol);
            Some(code!(#pattern if __symbol == #id => #body,))
        });
        let applications: Vec<TokenStream> = applications.collect();
        let symbol = (!applications.is_empty())
            .then(|| self.symbol_of_node(family, &code!(&*__term)))
            .into_iter();
        let others = (0..family.variants.len()).filter_map(|variant| {
            let is_passed = family.variants[variant].is_transparent && !descent.keeps_wrappers;
            self.descending(
                descent,
                start,
                Access::Mutable,
                if is_passed { &down } else { &child },
                |visit| visit.arm(family, variant),
            )
        });
        let allowed = self.allow_deprecated();
        let level = code!({
            #(let __symbol = #symbol;)*
            #allowed
            match __term { #(#applications)* #(#others)* _ => #rt::apply::GO_ON }
        });
        if !family.is_linked {
            return level;
        }
        let node = self.inferred_type(family);
        code!(__walker.rebuild::<#node>(__term, |__walker, __term| #level))
    }
}
