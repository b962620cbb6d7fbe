//! The impls of a block that has failed.

use proc_macro2::TokenStream;

use crate::syntax;

/// The impls for a block that has failed, so that the calls of its methods add no errors.
pub fn stand_in(rt: &TokenStream, header: &syntax::Impl, ty: &syn::Type) -> TokenStream {
    let syntax::Impl {
        attributes,
        generics,
        trait_path,
        owner,
        error,
        ..
    } = header;
    let conditions: Vec<_> = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"))
        .collect();
    let (parameters, _, bounds) = generics.split_for_impl();
    let error = error
        .as_ref()
        .map_or(code!(#rt::Infallible), |error| code!(#error));
    let apply_path = if header.is_in_place() {
        code!(#trait_path)
    } else {
        code!(#rt::apply::Apply<#ty>)
    };
    let apply = code! {
        #(#conditions)* impl #parameters #apply_path for #owner #bounds {
            type Error = #error;
            fn rule_names(&self) -> #rt::Vec<&'static str> { #rt::failed() }
            fn __enlist<'__team>(&'__team mut self, _: &mut #rt::apply::Team<'__team, #ty, #error>) {}
        }
    };
    if header.is_in_place() {
        return apply;
    }
    code! {
        #apply
        #(#conditions)* impl #parameters #trait_path for #owner #bounds {}
        #(#conditions)* impl #parameters #rt::Rules<#ty> for #owner #bounds {
            type Held = #ty;
            type State = #rt::Innermost<()>;
            const __APPETITE: #rt::Appetite = #rt::Appetite::optimized(0, &[], false);
            fn __clauses() -> u64 { #rt::failed() }
            fn __repeats() -> bool { #rt::failed() }
            fn __reach(_: &#ty) -> usize { #rt::failed() }
            fn __is_inert(_: &#ty) -> bool { #rt::failed() }
        }
        #(#conditions)* impl #parameters #rt::Reduce<#ty, #rt::Innermost<()>> for #owner #bounds {
            type Key = #rt::keys::Unkept;
            fn __reduce<__Mode: #rt::Mode>(&mut self, _: &mut #rt::Run<#rt::Innermost<()>>, _: #ty) -> #ty { #rt::failed() }
            fn __operands<__Pass: #rt::Pass>(_: &mut #rt::Walk<'_, Self, __Pass>, _: #ty) -> #ty { #rt::failed() }
        }
    }
}
