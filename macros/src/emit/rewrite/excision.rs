//! The impls and functions by which steps move subterms and `Box`es out of their subject.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::child::bound;
use crate::emit::context::{Context, local, number};
use crate::emit::impls::Impls;
use crate::emit::template::default;
use crate::model::FamilyRef;

/// The statements that name the functions which steps excise and salvage with, if the plan has an excision. rustc
/// proves the bounds of a function wherever its path stands, and not where a variable that holds it is called.
pub(super) fn declare_tools(impls: &Impls<'_>, owner: usize) -> TokenStream {
    if impls.plan.impls[owner].excision.is_none() {
        return TokenStream::new();
    }
    let rt: &TokenStream = impls.cx.rt;
    let ty: &syn::Type = impls.term_type(owner);
    let mut tools: TokenStream = code!(let __excise = #rt::apply::excise::<Self, #ty>;);
    if !impls.plan.is_apply {
        tools.extend(code! {
            let __salvage = #rt::apply::salvage::<Self, #ty>;
            let __boxed = #rt::apply::boxed::<#ty>;
        });
    }
    tools
}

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
    let child: Ident = local("f", 0);
    let family: &FamilyRef = impls.family(owner);
    // The fields with one number and one written type share an arm.
    let mut patterns: BTreeMap<(usize, &str), Vec<TokenStream>> = BTreeMap::new();
    for &(variant, field) in &excision.boxes {
        let bound = [(field, child.clone())];
        let pattern: TokenStream = cx.pattern(family, variant, &bound);
        let written: &str = &family.variants[variant].fields[field].written;
        patterns.entry((field, written)).or_default().push(pattern);
    }
    let arms = patterns.into_iter().map(|((field, _), patterns)| {
        let field = number(field);
        code!((#field, #(#patterns)|*) => #child,)
    });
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
            fn child<'__term>(__term: &'__term mut #ty, __number: u8) -> &'__term mut #ty {
                match (__number, __term) { #(#arms)* _ => #rt::unreachable() }
            }
        },
    )
}

/// The impl of `Salvage`, if an `impl Rewrite` excises. Its walk moves the same fields, so the type has no `Drop`.
pub(super) fn salvage_impl(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let excision = impls.plan.impls[owner].excision.as_ref();
    let Some(excision) = excision.filter(|_| !impls.plan.is_apply) else {
        return TokenStream::new();
    };
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let ty: &syn::Type = impls.term_type(owner);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    // The variants that have their `Box`es in the same fields share an arm.
    let mut patterns: BTreeMap<Vec<usize>, Vec<TokenStream>> = BTreeMap::new();
    for boxes in excision.boxes.chunk_by(|a, b| a.0 == b.0) {
        let fields: Vec<usize> = boxes.iter().map(|own| own.1).collect();
        let pattern: TokenStream =
            cx.pattern(impls.family(owner), boxes[0].0, &bound(fields.clone()));
        patterns.entry(fields).or_default().push(pattern);
    }
    let arms = patterns.into_iter().map(|(fields, patterns)| {
        let names = bound(fields).into_iter().map(|field| field.1);
        code!(#(#patterns)|* => { #(#rt::apply::Salvaged::offer(__salvaged, #names);)* })
    });
    impls.implement(
        owner,
        &impls.header(owner).generics,
        &code!(#rt::apply::Salvage<#ty>),
        &code! {
            #[inline]
            #allowed
            fn dismantle(__node: #ty, __salvaged: &mut #rt::apply::Salvaged<#ty>) {
                match __node { #(#arms)* _ => {} }
            }
        },
    )
}
