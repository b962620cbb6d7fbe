//! One step at a term, and many steps by a sieve.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::arm::WrittenArm;
use crate::emit::context::{Context, number};
use crate::emit::dispatch::dispatch;
use crate::emit::impls::Impls;
use crate::emit::rewrite::sieve::sift;
use crate::emit::template::{ValuePrinter, default};
use crate::plan::{Action, InPlace, Revisit, Steps};

/// The body of `__step`.
pub(super) fn step<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let (searches, may_fail) = match &impls.plan.impls[owner].in_place.steps {
        Steps::ByValue { levels } => return step_by_value(impls, owner, *levels),
        Steps::Own { searches, may_fail } => (searches, *may_fail),
    };
    let (failure, check) = impls.failure(may_fail);
    let body = |arm: WrittenArm<'a>| {
        let replacement: TokenStream = replace(impls, owner, arm);
        code!({ #check #replacement })
    };
    let searches = searches.iter();
    let searches =
        searches.map(|search| dispatch(impls.cx, Some(impls), search, body, &code!({ #check })));
    code! {
        #failure
        #({ let __subject = &*__term; #searches; })*
        #rt::Ok(#rt::None)
    }
}

fn step_by_value(impls: &Impls<'_>, owner: usize, levels: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let index = number(owner);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let stand_in: TokenStream = match &impls.plan.impls[owner].in_place.placeholder {
        Some(placeholder) => default(cx, placeholder),
        None => code!(#rt::Clone::clone(__subject)),
    };
    let levels: TokenStream = impls.depth(levels);
    code! {
        #allowed
        let __has_fired = #rt::apply::step_by_value(#this, __run, &mut __hosts.each.#index, __term, |__subject| #stand_in);
        #rt::Ok(__has_fired.then_some(#levels))
    }
}

/// The statements that put the result of a rule in the place of `__term`.
fn replace<'a>(impls: &'a Impls<'a>, owner: usize, arm: WrittenArm<'a>) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let Action::Replace { build, revisit } = &arm.arm.action else {
        unreachable!("a search in place has only steps in place")
    };
    let name: String = arm.rule_name();
    let index = number(owner);
    let levels: TokenStream = levels(impls, owner, *revisit);
    let mut placeholder: TokenStream = TokenStream::new();
    if build.takes_subject {
        placeholder = declare_placeholder(impls, owner);
    }
    let subject: TokenStream = code!(#rt::replace(__term, __placeholder));
    let [early, late] =
        ValuePrinter::new(impls.cx, Some(impls)).build(arm.search, arm.names(), build, &subject);
    code! {
        if !__run.may_fire() { return #rt::Ok(#rt::None); }
        let __levels = #levels;
        #early
        #placeholder
        let __before = __hosts.each.#index.snapshot(__subject);
        *__term = { #late };
        #rt::apply::fired(&mut __hosts.each.#index, __run, #name, __before, __term);
        return #rt::Ok(#rt::Some(__levels));
    }
}

/// The new levels of a result, as code that runs while `__subject` is whole.
fn levels(impls: &Impls<'_>, owner: usize, revisit: Revisit) -> TokenStream {
    let Revisit {
        levels,
        unless_associative,
    } = revisit;
    if levels == unless_associative {
        return impls.depth(levels);
    }
    let symbol: TokenStream = impls.cx.symbol_of(impls.family(owner), &code!(__subject));
    code!(if #symbol.is_associative() { #levels } else { #unless_associative })
}

/// The statement that makes `__placeholder`, if the type has one.
fn declare_placeholder(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let Some(placeholder) = &impls.plan.impls[owner].in_place.placeholder else {
        return TokenStream::new();
    };
    let value: TokenStream = default(impls.cx, placeholder);
    let allowed: Option<TokenStream> = impls.cx.allow_deprecated();
    code!(#allowed let __placeholder = #value;)
}

/// The method `__sift`, if the impl has a sieve.
pub(super) fn sift_method<'a>(
    impls: &'a Impls<'a>,
    owner: usize,
    hosts: &TokenStream,
) -> Option<TokenStream> {
    let own: &InPlace = &impls.plan.impls[owner].in_place;
    if own.sieves.is_empty() {
        return None;
    }
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let placeholder: TokenStream = declare_placeholder(impls, owner);
    let node: TokenStream = code!({ #placeholder #rt::replace(__term, __placeholder) });
    let finish: TokenStream = code!(*__term = __sifted; return __outcome;);
    let sifts = own.sieves.iter().map(|sieve| {
        let steps = sieve.rules.iter().filter(|rule| rule.is_step);
        let names = steps.map(|rule| impls.cx.rule_name(owner, rule.number));
        let sift: TokenStream = sift(impls, sieve, &node, &finish);
        code!(if [#(#names),*].contains(&__last_rule) { #sift })
    });
    Some(code! {
        fn __sift(&mut #this, __run: &mut #rt::apply::Progress, __hosts: &mut #hosts, __term: &mut #ty, __last_rule: &#rt::primitive::str) -> #rt::Result<(), #error> {
            #(let __subject = &*__term; #sifts)*
            #rt::Ok(())
        }
    })
}
