//! The walk of `deep`.

use proc_macro2::TokenStream;

use super::state::Search;
use crate::automaton::plan::PlaceId;
use crate::model::{Descent, FamilyRef, Type};

impl Search<'_> {
    /// The cursor over the subterms of `of`, and the code that advances it.
    pub(super) fn subterms(&mut self, of: PlaceId, descent: &Descent) -> [TokenStream; 2] {
        let cx = self.cx;
        let rt = cx.rt;
        let start = self.plan().ty(of);
        let of = self.expr(of);
        let roots = cx.roots(descent, start, &of);
        let (walk, is_flat) = match descent {
            Descent {
                is_traced: true, ..
            } => (code!(#rt::Holes::new(#of, #roots)), false),
            Descent { family, .. } if family.is_linked || self.may_share(family) => {
                (code!(#rt::SharedSubterms::new(#roots)), false)
            }
            Descent { .. } => (code!(#rt::Subterms::new(#roots)), true),
        };
        let children = cx.children(descent, start, is_flat);
        let symbols = cx.flattening(&descent.family, descent.keeps_wrappers);
        [walk, code!(__cursor.next(#symbols, #children))]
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
