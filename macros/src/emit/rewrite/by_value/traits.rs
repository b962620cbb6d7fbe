//! The impls of `Rewrite`, and of the hidden traits by which its strategies run the functions.

use proc_macro2::TokenStream;
use syn::Ident;

use super::operands::operands;
use super::standing::standing;
use crate::emit::child::bound;
use crate::emit::context::Context;
use crate::emit::impls::Impls;
use crate::emit::rewrite::appetite::appetite;
use crate::model::FamilyRef;
use crate::plan::{Function, Impl, Takes};

pub fn traits(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let header = impls.header(owner);
    let trait_path: &syn::Path = &header.trait_path;
    let public: TokenStream =
        impls.implement(owner, &header.generics, &code!(#trait_path), &code!());
    let rules: TokenStream = rules(impls, owner);
    let reduce: TokenStream = reduce(impls, owner);
    let mut items: TokenStream = code!(#public #rules #reduce);
    if impls.plan.is_standing {
        items.extend(standing(impls, owner));
    }
    items
}

fn rules(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let own: &Impl = &impls.plan.impls[owner];
    let family: &FamilyRef = impls.family(owner);
    let ty: &syn::Type = impls.node_type(owner);
    let held: TokenStream = impls.field_type(&own.held);
    let state: TokenStream = impls.state(&impls.types_from(owner));
    let clauses: u64 = impls.plan.open_ended_clauses;
    let repeats: bool = impls.plan.repeats_by_value;
    let appetite: TokenStream = appetite(impls, owner);
    let reaches: TokenStream = impls.reaches(owner);
    let is_inert: TokenStream = impls.is_inert(owner, &code!(__node));
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let mut items: TokenStream = code! {
        type Held = #held;

        type State = #state;

        const __APPETITE: #rt::Appetite = #appetite;

        #[inline]
        fn __clauses() -> u64 { #clauses }

        #[inline]
        fn __repeats() -> bool { #repeats }

        #[inline]
        fn __reach(__node: &#ty) -> usize {
            match __node { #reaches _ => 0 }
        }

        #[inline]
        #allowed
        fn __is_inert(__node: &#ty) -> bool { #is_inert }
    };
    let symbols: TokenStream = cx.symbols(&family.ty);
    if family.has_wrappers() {
        items.extend(code! {
            fn __is_wrapper(__node: &#ty) -> bool { #rt::Symbols::is_wrapper(#symbols, __node) }
        });
    }
    if family.symbols().any(|symbol| symbol.is_associative()) {
        items.extend(code! {
            #[inline]
            fn __is_associative(__node: &#ty) -> bool { #rt::Symbols::symbol(#symbols, __node).is_associative() }
        });
    }
    impls.implement(
        owner,
        &impls.header(owner).generics,
        &code!(#rt::Rules<#ty>),
        &items,
    )
}

fn reduce(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let own: &Impl = &impls.plan.impls[owner];
    let ty: &syn::Type = impls.node_type(owner);
    let held: TokenStream = impls.field_type(&own.held);
    let state: TokenStream = impls.state(&impls.types());
    let key: TokenStream = cx.key_type(&impls.plan.impls[owner].route);
    let calls: TokenStream = calls(impls, owner);
    let stuck: TokenStream = cx.convert(code!(__node), &impls.family(owner).ty, &own.held);
    let operands: TokenStream = operands(impls, owner);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let mut standing: TokenStream = TokenStream::new();
    if impls.plan.is_standing {
        standing = code! {
            #[inline(always)]
            fn __normalize_standing<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __term: &mut #ty) -> bool {
                #rt::normalize_standing::<__Mode, _, _, _>(#this, __run, __term);
                true
            }
        };
    }
    impls.implement(owner, &impls.run_generics(owner), &code!(#rt::Reduce<#ty, #state>), &code! {
        type Key = #key;

        #standing

        #[inline]
        fn __reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __node: #ty) -> #held {
            match __node { #calls _ => #stuck }
        }

        #[inline(always)]
        #allowed
        fn __operands<__Pass: #rt::Pass<State = #state>>(__walk: &mut #rt::Walk<'_, Self, __Pass>, __node: #ty) -> #ty {
            #operands
        }
    })
}

/// The arms that hand `__node` to the function for its variant.
fn calls(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let family: &FamilyRef = impls.family(owner);
    let mut functions: Vec<(usize, &Function)> = impls.plan.functions.iter().enumerate().collect();
    functions.retain(|(_, function)| function.owner == owner);
    // The variants that are not listed are matched by `_`, so they come last.
    functions.sort_by_key(|(_, function)| function.variants.contains(&family.variants.len()));

    let mut arms: TokenStream = TokenStream::new();
    for (number, function) in functions {
        if function.convention.takes == Takes::Node {
            let pattern: TokenStream = cx.any_of(family, &function.variants);
            let call: TokenStream = impls.call(number, &code!(__Mode), &code!(__node));
            arms.extend(code!(#pattern => #call,));
            continue;
        }
        for &variant in &function.variants {
            let bound: Vec<(usize, Ident)> = bound(0..family.variants[variant].fields.len());
            let fields = bound
                .iter()
                .map(|(_, name)| match function.convention.takes {
                    Takes::BorrowedFields => code!(&#name),
                    Takes::Node | Takes::Fields => code!(#name),
                });
            let redex: TokenStream = impls.redex(family, variant, &fields.collect::<Vec<_>>());
            let pattern: TokenStream = cx.pattern(family, variant, &bound);
            let call: TokenStream = impls.call(number, &code!(__Mode), &redex);
            arms.extend(code!(#pattern => #call,));
        }
    }
    arms
}
