//! What the functions of a block ask of the stack.

use proc_macro2::TokenStream;

use crate::emit::impls::Impls;
use crate::plan::Size;

/// The `Appetite` of all the impls together, as any may call the others, in the impl `owner`.
pub(super) fn appetite(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let Size {
        all_parts,
        most_parts,
        runs_user_code,
    } = impls.plan.size;
    let types: Vec<TokenStream> = built_types(impls, owner);
    let nodes: TokenStream = code!(&[#(#rt::size_of::<#types>()),*]);
    code!(#rt::cfg_select! {
        debug_assertions => { #rt::Appetite::unoptimized(#all_parts, #nodes, #runs_user_code) }
        _ => { #rt::Appetite::optimized(#most_parts, #nodes, #runs_user_code) }
    })
}

/// The types whose values a function may hold, as far as they can be named. Any other is generic,
/// and the appetite's margin has to cover it.
fn built_types(impls: &Impls<'_>, owner: usize) -> Vec<TokenStream> {
    let types = impls.cx.types;
    let mut built: Vec<TokenStream> = Vec::new();
    for other in 0..impls.plan.impls.len() {
        if other == owner || impls.header(other).generics.params.is_empty() {
            let ty: &syn::Type = impls.node_type(other);
            built.push(code!(#ty));
        }
    }
    for family in types.families() {
        let Some(number) = family.declaration else {
            continue;
        };
        let is_generic: bool = types.loaded[number].declaration.arity() > 0;
        if !is_generic && impls.impl_of(&family.ty).is_none() {
            built.push(impls.cx.type_path(family));
        }
    }
    built
}
