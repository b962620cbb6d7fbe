//! The walk of `deep`.

use proc_macro2::TokenStream;

use super::state::Search;
use crate::automaton::places::PlaceId;
use crate::model::{Descent, FamilyRef, Type};

impl Search<'_> {
    /// The cursor over the subterms of `of`, and the code that advances it.
    pub(super) fn subterms(&mut self, of: PlaceId, descent: &Descent) -> [TokenStream; 2] {
        let cx = self.cx;
        let rt = cx.rt;
        let start = self.places().ty(of);
        let of = self.expr(of);
        let roots = cx.roots(descent, start, &of);
        let is_flat = !self.is_shared_walk(descent);
        let walk = if descent.is_traced {
            code!(#rt::Holes::new(#of, #roots))
        } else if is_flat {
            code!(#rt::Subterms::new(#roots))
        } else {
            code!(#rt::SharedSubterms::new(#roots))
        };
        let children = cx.children(descent, start, is_flat);
        let symbols = cx.flattening(&descent.family, descent.keeps_wrappers);
        [walk, code!(__cursor.next(#symbols, #children))]
    }

    /// The same, where each subterm comes with its placement.
    pub(super) fn placed_subterms(&mut self, of: PlaceId, descent: &Descent) -> [TokenStream; 2] {
        let cx = self.cx;
        let rt = cx.rt;
        let start = self.places().ty(of);
        let placement = self.path(of);
        let parts = self.parts_in(of).into_iter();
        let of = self.expr(of);
        let roots = cx.roots(descent, start, &of);
        let walk = if descent.is_traced {
            code!(#rt::Holes::new(#of, #roots))
        } else {
            code!(#rt::SharedSubterms::new(#roots))
        };
        let root_paths = cx.root_paths(descent, start, &of);
        let children = cx.children(descent, start, false);
        let child_paths = cx.child_paths(descent, start);
        let symbols = cx.flattening(&descent.family, descent.keeps_wrappers);
        [
            code!(#rt::Placed::new(#walk, #placement, #root_paths) #(.among(#parts))*),
            code!(__cursor.next(#symbols, #children, #child_paths, __yielded.offers())),
        ]
    }

    /// Whether the walk is a `SharedSubterms`, or is built on one.
    pub(super) fn is_shared_walk(&self, descent: &Descent) -> bool {
        descent.is_traced || descent.family.is_linked || self.may_share(&descent.family)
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
