//! The impl by which `normalize` goes through a plain tree where it stands.

use proc_macro2::TokenStream;
use syn::Ident;

use super::parts::{try_parts_standing, vacate};
use crate::emit::child::{Access, Visit};
use crate::emit::context::Context;
use crate::emit::impls::Impls;
use crate::model::FamilyRef;
use crate::plan::{Matcher, Operands};

/// The impl of `Standing`.
pub(super) fn standing<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let ty: &syn::Type = impls.node_type(owner);
    let state: TokenStream = impls.state(&impls.types());
    let operands: TokenStream = operands(impls, owner);
    let calls: TokenStream = calls(impls, owner);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    impls.implement(owner, &impls.run_generics(owner), &code!(#rt::Standing<#ty, #state>), &code! {
        #[inline(always)]
        #allowed
        fn __operands<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __term: &mut #ty) {
            _ = #rt::apply::flow(|| match __term { #operands _ => #rt::apply::GO_ON });
        }

        #[inline(always)]
        #allowed
        fn __reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __term: &mut #ty) {
            match __term { #calls _ => {} }
        }
    })
}

/// The arms that go to the operands of `__term`.
fn operands(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let Operands::Fields { variants, .. } = &impls.plan.impls[owner].operands else {
        unreachable!("a list is no plain tree")
    };
    let visit: TokenStream = code!({
        #rt::normalize_standing::<__Mode, _, _, _>(#this, __run, __item);
        #rt::apply::GO_ON
    });
    Visit::new(impls.cx, Access::Mutable, &|_, _| visit.clone()).arms(impls.family(owner), variants)
}

/// The arms that hand the node in `__term` to the function for its variant.
fn calls<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let family: &FamilyRef = impls.family(owner);
    let ty: &syn::Type = impls.node_type(owner);
    let state: TokenStream = impls.state(&impls.types());
    let mut arms: TokenStream = TokenStream::new();
    let mut others: Vec<usize> = Vec::new();
    for (number, function) in impls.plan.functions.iter().enumerate() {
        match &function.matcher {
            _ if function.owner != owner => {}
            Matcher::Split { router, parts } if parts.iter().all(|part| part.is_apart) => {
                let pattern: TokenStream = impls.cx.any_of(family, &function.variants);
                let attempts: TokenStream = try_parts_standing(impls, number, router, parts);
                arms.extend(code!(#pattern => #attempts,));
            }
            Matcher::Split { .. } | Matcher::Whole(_) => others.extend(&function.variants),
        }
    }
    if !others.is_empty() {
        let pattern: TokenStream = impls.cx.any_of(family, &others);
        let node: TokenStream = vacate(impls, owner);
        arms.extend(code!(#pattern => *__term = <Self as #rt::Reduce<#ty, #state>>::__reduce::<__Mode>(#this, __run, #node),));
    }
    arms
}
