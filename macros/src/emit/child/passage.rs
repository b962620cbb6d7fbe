//! Visiting a term type that has no function of its own.
//!
//! A block cannot name such a type in a signature, so its code stands where the field is. If the type
//! leads back to itself, that code becomes a recursive closure.

use proc_macro2::TokenStream;
use syn::Ident;

use super::node::Access;
use super::visit::Visit;
use crate::emit::context::local;
use crate::model::FamilyRef;
use crate::plan::VariantChildren;

impl Visit<'_> {
    pub(super) fn pass_through(
        self,
        family: &FamilyRef,
        variants: &[VariantChildren],
        is_recursive: bool,
        value: &TokenStream,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let state: TokenStream = self.state();
        let application: Option<TokenStream> = self.placed_application(family);
        let arms: TokenStream = self.arms(family, variants);
        let otherwise: TokenStream = match self.access {
            Access::Shared => code!(_ => {}),
            Access::Mutable => code!(_ => #rt::apply::GO_ON),
            Access::Owned => code!(__other => __other),
        };
        let arms: TokenStream = code!({ #application #arms #otherwise });
        let mut level: TokenStream = code!(match __item #arms);
        if self.skips_repeats && is_recursive {
            level = code!(__out.once(__item, |__out| #level));
        }
        if family.is_linked {
            level = self.at_node(family, &level);
        }
        let again: Ident = local("again", family.id);
        match self.access {
            _ if !is_recursive && family.is_linked => code!({ let __item = #value; #level }),
            _ if !is_recursive => code!(match #value #arms),
            Access::Shared | Access::Owned => {
                code!(#rt::recursive(#state, #value, |#again, #state, __item| #level))
            }
            Access::Mutable => {
                code!(#rt::recursive_mut(#state, #value, |#again, #state, __item| -> #rt::apply::Flow { #level }))
            }
        }
    }

    /// The call of the closure that the code stands in.
    pub(super) fn again(self, family: &FamilyRef, value: &TokenStream) -> TokenStream {
        let again: Ident = local("again", family.id);
        let state: TokenStream = self.state();
        code!(#again.call(#state, #value))
    }

    /// The variable that the code works with.
    fn state(self) -> TokenStream {
        match self.access {
            Access::Shared => code!(__out),
            Access::Mutable => code!(__walker),
            Access::Owned => code!(__walk),
        }
    }

    /// Runs `code` on the node of the id `__item`, unless the walk is inside that node already.
    fn at_node(self, family: &FamilyRef, code: &TokenStream) -> TokenStream {
        if self.access == Access::Mutable {
            let node: TokenStream = self.cx.inferred_type(family);
            return code!(__walker.once(__item, |__walker, __item| __walker.rebuild::<#node>(__item, |__walker, __item| #code)));
        }
        let ids: TokenStream = self.cx.ids(&family.ty);
        let inside: TokenStream = code!(#ids.through(__id, |__item| #code));
        if self.skips_repeats {
            code!({ let __id = __item; let __is_new = #inside; if !__is_new { __out.note_cycle(); } })
        } else {
            code!({ let __id = __item; #inside; })
        }
    }

    /// An arm that places the operands of an associative symbol by their flat ranks, as patterns do.
    fn placed_application(self, family: &FamilyRef) -> Option<TokenStream> {
        if !self.tracks_paths || !family.symbols().any(|symbol| symbol.is_associative()) {
            return None;
        }
        let rt: &TokenStream = self.cx.rt;
        let symbols: TokenStream = self.cx.symbols(&family.ty);
        let term: TokenStream = if family.is_linked {
            code!(__id)
        } else {
            code!(__item)
        };
        let symbol: TokenStream = self.cx.symbol_of(family, &term);
        let operand: TokenStream = self.again(family, &code!(__item));
        Some(code!(_ if #symbol.is_associative() => {
            let __row = __out.here.flat();
            let __operands = #rt::Operands::new(#rt::Flatten::flat(#symbols, #term, #symbol));
            for __rank in 0..__operands.len() {
                let __item = __operands.at(__rank);
                __out.here = __row.operand(__rank);
                #operand;
            }
        }))
    }
}
