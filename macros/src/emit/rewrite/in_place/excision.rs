//! The impl by which steps move subterms out of a type that has no placeholder.

use proc_macro2::TokenStream;

use crate::emit::child::bound;
use crate::emit::context::{Context, number};
use crate::emit::impls::Impls;
use crate::emit::template::default;

/// The impl of `Excise`, if the plan has an excision.
pub(super) fn excise_impl(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let Some(excision) = &impls.plan.impls[owner].excision else {
        return TokenStream::new();
    };
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let ty: &syn::Type = impls.term_type(owner);
    let stopgap: TokenStream = default(cx, &excision.stopgap);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let mut unless_dropping: TokenStream = TokenStream::new();
    if impls.plan.is_apply {
        unless_dropping = code! {
            use #rt::apply::choose_drop::*;
            if (&&#rt::Probe::<#ty>::new()).has_drop() { return #rt::Clone::clone(&*__term); }
        };
    }
    let mut arms: TokenStream = TokenStream::new();
    for &(variant, field) in &excision.boxes {
        let bound = bound([field]);
        let pattern: TokenStream = cx.pattern(impls.family(owner), variant, &bound);
        let (name, field) = (&bound[0].1, number(field));
        arms.extend(code!((#field, #pattern) => #name,));
    }
    impls.implement(
        owner,
        &impls.header(owner).generics,
        &code!(#rt::apply::Excise<#ty>),
        &code! {
            #[inline]
            #allowed
            fn take(__term: &mut #ty) -> #ty {
                #unless_dropping
                #rt::replace(__term, #stopgap)
            }

            #[inline]
            #allowed
            fn child(__term: &mut #ty, __number: usize) -> &mut #ty {
                match (__number, __term) { #arms _ => #rt::unreachable() }
            }
        },
    )
}
