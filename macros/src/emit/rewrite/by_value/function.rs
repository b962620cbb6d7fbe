//! One function: a loop of steps at its node.

use proc_macro2::TokenStream;
use syn::Ident;

use super::lookup::look_up;
use super::parts::{part_impls, try_parts};
use super::step::{Holding, searches};
use crate::emit::child::bound;
use crate::emit::context::{Context, through};
use crate::emit::impls::Impls;
use crate::emit::rewrite::sieve::{keys, operand_count, rebuilt, take_apart, verdict};
use crate::model::FamilyRef;
use crate::plan::{Convention, Function, Inlining, Matcher, Sieve, Takes};

pub fn function<'a>(impls: &'a Impls<'a>, number: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let function: &Function = &impls.plan.functions[number];
    let convention: Convention = function.convention;
    let ty: &syn::Type = impls.node_type(function.owner);
    let signature: TokenStream = impls.function_trait(number);
    let redex: TokenStream = impls.redex_type(number, &code!());
    let state: TokenStream = impls.state(&impls.types());
    let steps: TokenStream = steps(impls, number);
    let stuck: TokenStream = stuck(impls, function);

    let mut inline: TokenStream = match convention.inlining {
        Inlining::None => TokenStream::new(),
        Inlining::Hinted => code!(#[inline]),
        Inlining::Fused => code!(#[inline(always)]),
    };
    let mut has_room: TokenStream = code!(!__run.budget.must_pause());
    if convention.is_shallow {
        has_room = code!(!__Mode::LIMITED || #has_room);
    }
    let mut unified: TokenStream = TokenStream::new();
    if convention.takes == Takes::BorrowedFields {
        // The references get one lifetime, so that a tail call can exchange them.
        unified = code!(let mut __node = __node;);
    }
    let mut body: TokenStream = code! {
        #unified
        if __Mode::ACTIVE {
            if #has_room {
                #steps
            } else if !__run.budget.is_exhausted() {
                return __run.resume(#this, __node, <Self as #signature>::reduce::<__Mode>);
            }
        }
        #stuck
    };
    let held: TokenStream = code!(<Self as #rt::Rules<#ty>>::Held);
    if !function.lookups.is_empty() {
        let lookups = (function.lookups.iter()).map(|lookup| look_up(impls, function, lookup));
        inline = code!(#[inline(always)]);
        body = code! {
            if !__Mode::LIMITED { #(#lookups)* }
            #rt::after_lookups::<__Mode, _>(move || -> #held { #body })
        };
    }
    let mut items: TokenStream = impls.implement(function.owner, &impls.run_generics(function.owner), &signature, &code! {
        #inline
        fn reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, mut __node: #redex) -> #held { #body }
    });
    if let Matcher::Split { parts, .. } = &function.matcher {
        items.extend(part_impls(impls, number, parts));
    }
    items
}

/// The loop, which ends when no rule applies to `__node`.
fn steps<'a>(impls: &'a Impls<'a>, number: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let function: &Function = &impls.plan.functions[number];
    let holding: Holding = Holding::in_variable(function);
    let step: TokenStream = match &function.matcher {
        Matcher::Whole(own) => {
            let searches: TokenStream =
                searches(impls, function.owner, own, &holding, code!(break '__steps));
            code!('__again: { let __result = #searches; return __result; })
        }
        Matcher::Split { router, parts } => {
            let attempts: TokenStream = try_parts(impls, number, router, parts);
            code!('__stepped: { #attempts break '__steps; })
        }
    };
    let round: TokenStream = code! {
        __node = #step;
        if !__Mode::DEEP || __Mode::LIMITED && __run.budget.is_exhausted() { break }
    };
    if function.sieves.is_empty() {
        return code!('__steps: loop { #round });
    }
    let subject: &TokenStream = &holding.subject;
    let sifts = function.sieves.iter().map(|sieve| sift(impls, sieve));
    code! {
        let mut __rounds = 0;
        '__steps: loop {
            let __subject = #subject;
            if __Mode::DEEP && #rt::sieve::Thresholds::USUAL.is_due(&mut __rounds) { #(#sifts)* }
            #round
        }
    }
}

/// The statement that sifts `__node` and begins the next round, if it is a large application of the sieve's symbol.
fn sift<'a>(impls: &'a Impls<'a>, sieve: &'a Sieve) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let applies: TokenStream = cx.applies(&sieve.symbol, &code!(__subject));
    let count: TokenStream = operand_count(cx, sieve);
    let take_apart: TokenStream = take_apart(cx, sieve, &code!(__node));
    let error: TokenStream = impls.error_type();
    let items: &[usize] = &sieve.filters.items[..sieve.steps];
    let term: TokenStream = through(code!(__operand), sieve.symbol.operand_type());
    let keys: TokenStream = keys(cx, sieve, &term);
    let verdict: TokenStream = verdict(impls, sieve);
    let rebuilt: TokenStream = rebuilt(cx, sieve);
    code! {
        if #applies && #rt::sieve::Thresholds::USUAL.is_large(#count) {
            #take_apart
            let __outcome = #rt::sieve::sift::<_, #error>(#rt::sieve::Thresholds::USUAL, &mut __operands, &[#(#items),*], #keys, |__rule, __picked, _| #verdict);
            __node = #rebuilt;
            if __run.budget.is_exhausted() { break '__steps }
            continue;
        }
    }
}

/// `__node` as the result of the function.
fn stuck(impls: &Impls<'_>, function: &Function) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let family: &FamilyRef = impls.family(function.owner);
    let takes: Takes = function.convention.takes;
    let mut node: TokenStream = code!(__node);
    if takes != Takes::Node {
        let mut arms: Vec<TokenStream> = Vec::new();
        for &variant in &function.variants {
            let bound: Vec<(usize, Ident)> = bound(0..family.variants[variant].fields.len());
            let pattern: TokenStream = impls.redex_pattern(family, variant, &bound);
            let fields = bound.iter().map(|(_, name)| match takes {
                Takes::BorrowedFields => code!(#rt::seldom_clone(#name)),
                Takes::Node | Takes::Fields => code!(#name),
            });
            let built: TokenStream =
                impls
                    .cx
                    .construct(family, variant, &fields.collect::<Vec<_>>());
            arms.push(code!(#pattern => #built,));
        }
        node = code!(match __node { #(#arms)* });
    }
    let held: TokenStream =
        impls
            .cx
            .convert(node, &family.ty, &impls.plan.impls[function.owner].held);
    if function.convention.inlining != Inlining::None || takes == Takes::BorrowedFields {
        code!(#rt::seldom(move || #held))
    } else {
        held
    }
}
