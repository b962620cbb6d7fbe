//! The array in which a function finds its result if its operands are constants.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::child::bound;
use crate::emit::impls::Impls;
use crate::model::{FamilyRef, Template};
use crate::plan::{Function, Lookup};

/// The statement that returns the result for `__node`, if `lookup` has it.
pub(super) fn look_up(impls: &Impls<'_>, function: &Function, lookup: &Lookup) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let family: &FamilyRef = impls.family(function.owner);
    let ty: &syn::Type = impls.node_type(function.owner);
    let bound: Vec<(usize, Ident)> = bound(0..family.variants[lookup.variant].fields.len());
    let pattern: TokenStream = impls.redex_pattern(family, lookup.variant, &bound);
    let entries: usize = lookup.results.len();
    let results = (lookup.results.iter()).map(|result| entry(impls, result.as_ref()));
    let constants =
        (lookup.constants.iter()).map(|&constant| impls.cx.pattern(family, constant, &[]));
    let ranks = 0..lookup.constants.len();
    let base: usize = lookup.constants.len();
    let number: TokenStream = bound
        .iter()
        .rev()
        .map(|(_, name)| code!(__rank(#name)))
        .reduce(|higher, rank| code!((#higher) * #base + #rank))
        .unwrap_or_default();
    code! {
        match &__node {
            #pattern => {
                static __RESULTS: [#rt::Option<&#rt::Constant<#ty>>; #entries] = [#(#results),*];
                let __rank = |__operand: &#ty| match __operand { #(#constants => #ranks,)* _ => #entries };
                if let #rt::Some(#rt::Some(__result)) = <[_]>::get(&__RESULTS, #number) {
                    __run.note_steps();
                    return #rt::Constant::share(__result);
                }
            }
            _ => {}
        }
    }
}

fn entry(impls: &Impls<'_>, result: Option<&Template>) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let Some(result) = result else {
        return code!(#rt::None);
    };
    let name: Ident = impls.static_for(result);
    code!(#rt::Some(&#name))
}
