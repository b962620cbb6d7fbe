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
    let host = code!(&mut dyn #rt::apply::Host<#ty, #error>);
    let apply_path = if header.is_in_place() {
        code!(#trait_path)
    } else {
        code!(#rt::apply::Apply<#ty>)
    };
    let apply = code! {
        #(#conditions)* impl #parameters #apply_path for #owner #bounds {
            type Error = #error;
            fn rule_names(&self) -> #rt::Vec<&'static str> { #rt::failed() }
            fn __width(&self) -> usize { #rt::failed() }
            fn __appetite(&self) -> #rt::Appetite { #rt::failed() }
            fn __try(&mut self, _: &mut #ty, _: &mut #rt::apply::Progress, _: #host) -> #rt::apply::Tried<#error> { #rt::failed() }
            fn __pass(&mut self, _: &mut #ty, _: #rt::apply::Pass, _: &mut #rt::apply::Progress, _: #host) -> #rt::Result<(), #error> { #rt::failed() }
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
            const __CLAUSES: u64 = 0;
            const __APPETITE: #rt::Appetite = #rt::Appetite::optimized(0, &[], false);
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
