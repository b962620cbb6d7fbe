//! What the functions of a block ask of the stack.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::impls::Impls;
use crate::plan::Size;
use crate::syntax::{leaves, parameter_names};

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
        let path: TokenStream = impls.cx.type_path(family);
        if !is_generic && impls.impl_of(&family.ty).is_none() && can_name(impls, owner, &path) {
            built.push(path);
        }
    }
    built
}

/// Whether the impl `owner` has each parameter in `path`. An embedded type is named by way of the type around it.
fn can_name(impls: &Impls<'_>, owner: usize, path: &TokenStream) -> bool {
    let own: Vec<&Ident> = parameter_names(&impls.header(owner).generics).collect();
    let words: Vec<String> = leaves(path.clone());
    (0..impls.plan.impls.len())
        .flat_map(|other| parameter_names(&impls.header(other).generics))
        .all(|name| own.contains(&name) || !words.contains(&name.to_string()))
}
