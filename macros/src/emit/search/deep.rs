//! The walk of `deep`.

use proc_macro2::TokenStream;

use super::state::Search;
use crate::automaton::plan::PlaceId;
use crate::emit::child::{Access, Passage, Visit};
use crate::model::{Descent, FamilyRef, Type};

impl Search<'_> {
    /// The cursor over the subterms of `of`, and the code that advances it.
    pub(super) fn subterms(&mut self, of: PlaceId, descent: &Descent) -> [TokenStream; 2] {
        let rt = self.cx.rt;
        let start = self.plan().ty(of);
        let of = self.expr(of);
        let passage = Passage::through(self.cx, descent.is_from_outside.then_some(start));
        let roots = if descent.is_from_outside {
            let pushes = self.pushing(&descent.family, &passage, |visit| visit.loose(start, &of));
            code!(#rt::Children::of(|__out| { #pushes }))
        } else {
            code!(#rt::Children::one(#of))
        };
        let (walk, push) = if descent.family.is_linked || self.may_share(&descent.family) {
            (code!(SharedSubterms), code!(push_parts))
        } else {
            (code!(Subterms), code!(push_flat))
        };
        let children = self.children(descent, &passage, &push);
        let symbols = self.cx.flattening(&descent.family, descent.keeps_wrappers);
        [
            code!(#rt::#walk::new(#roots)),
            code!(__cursor.next(#symbols, #children)),
        ]
    }

    /// The closure that pushes the nearest subterms of a term. `push` is the method for an application
    /// of an associative symbol.
    pub(super) fn children(
        &self,
        descent: &Descent,
        passage: &Passage,
        push: &TokenStream,
    ) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let family = &descent.family;
        let symbols = cx.flattening(family, descent.keeps_wrappers);
        let head = if descent.keeps_wrappers {
            cx.stored(&family.ty, &code!(__term))
        } else {
            cx.head(family, &code!(__term))
        };
        let is_bare = descent
            .keeps_wrappers
            .then(|| code!(&& !#rt::Symbols::is_wrapper(#symbols, __term)));
        let flat = family
            .symbols()
            .filter(|symbol| symbol.is_associative)
            .map(|symbol| cx.applies(&symbol, &code!(__term)));
        let arms = self.pushing(family, passage, |visit| visit.arms(family));
        code!(|__term, __out| {
            #[allow(deprecated)]
            match #head { #(_ if #flat #is_bare => __out.#push(__term, #symbols),)* #arms _ => {} };
        })
    }

    fn pushing<T>(
        &self,
        family: &FamilyRef,
        passage: &Passage,
        emit: impl FnOnce(&Visit<'_>) -> T,
    ) -> T {
        let target = |ty: &Type| {
            self.cx
                .types
                .is_of(ty, family)
                .then(|| code!(__out.push(__item);))
        };
        emit(&Visit {
            cx: self.cx,
            access: Access::Shared,
            passage,
            follows_references: true,
            target: &target,
            role: None,
        })
    }

    /// Whether a term of `family` may have a subterm that has other parents too.
    fn may_share(&self, family: &FamilyRef) -> bool {
        let types = self.cx.types;
        let is_on_the_way = |ty: &Type| types.is_of(ty, family) || types.is_passed(ty);
        let shares = |ty: &Type| ty.is_shareable() && ty.holds(&is_on_the_way);
        let on_the_way = types
            .families()
            .iter()
            .filter(|other| is_on_the_way(&other.ty));
        let mut variants = on_the_way.flat_map(|family| &family.variants);
        variants.any(|variant| {
            let holder = variant.embedding.iter().map(|embedding| embedding.holder());
            variant.fields.iter().any(|field| field.ty.holds(&shares))
                || holder.into_iter().any(|holder| holder.ty.is_shareable())
        })
    }
}
