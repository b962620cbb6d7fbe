//! The walk of `deep`.

use proc_macro2::TokenStream;

use super::state::SearchPrinter;
use crate::automaton::places::PlaceId;
use crate::emit::child::Descending;
use crate::model::Descent;

impl SearchPrinter<'_> {
    /// The cursor over the subterms of `of`, and the code that advances it. If `is_placed`, each subterm comes
    /// with its placement.
    pub(super) fn subterms(
        &mut self,
        of: PlaceId,
        descent: &Descent,
        is_placed: bool,
    ) -> [TokenStream; 2] {
        let rt: &TokenStream = self.cx.rt;
        let descending: Descending<'_> =
            Descending::of(self.cx, self.search, descent, self.places().ty(of));
        let whole: TokenStream = self.expr(of);
        let roots: TokenStream = descending.roots(&whole);
        let is_flat: bool = !is_placed && !descending.subterms.may_share;
        let walk: TokenStream = if descent.is_traced {
            code!(#rt::Holes::new(#whole, #roots))
        } else if is_flat {
            code!(#rt::Subterms::new(#roots))
        } else {
            code!(#rt::SharedSubterms::new(#roots))
        };
        let children: TokenStream = descending.children(is_flat);
        let symbols: TokenStream = descending.symbols();
        if !is_placed {
            return [walk, code!(__cursor.next(#symbols, #children))];
        }
        let placement: TokenStream = self.path(of);
        let parts = self.parts_in(of).into_iter();
        let root_paths: TokenStream = descending.root_paths(&whole);
        let child_paths: TokenStream = descending.child_paths();
        [
            code!(#rt::Placed::new(#walk, #placement) #(.among(#parts))*),
            code!(__cursor.next(#symbols, #children, #root_paths, #child_paths, __yielded.offers())),
        ]
    }
}
