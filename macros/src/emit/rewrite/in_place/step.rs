//! One step at a term.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::arm::WrittenArm;
use crate::emit::context::{local, number};
use crate::emit::dispatch::dispatch_steps;
use crate::emit::impls::Impls;
use crate::emit::rewrite::excision::declare_tools;
use crate::emit::rewrite::router::route;
use crate::emit::template::{ValuePrinter, default};
use crate::plan::{Action, Build, Levels, Matcher, Placeholder, Revisit, Search, Steps};

/// The body of `__step`.
pub(super) fn step<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    match &impls.plan.impls[owner].in_place.steps {
        Steps::ByValue { levels } => step_by_value(impls, owner, levels),
        Steps::Own {
            matcher: Matcher::Whole(searches),
            may_fail,
        } => own_step(impls, owner, searches, *may_fail),
        Steps::Own {
            matcher: Matcher::Split { router, parts },
            ..
        } => {
            let this: &Ident = &impls.receiver;
            let attempt = |index: usize| {
                let signature: TokenStream = part_trait(impls, owner, index);
                code!(<Self as #signature>::__attempt(#this, __run, __host, __term))
            };
            let outcome: TokenStream =
                code!(let #rt::Ok(#rt::None) = __tried else { return __tried };);
            let attempts: TokenStream =
                route(impls, (router, parts), &code!(&*__term), attempt, &outcome);
            code!(#attempts #rt::Ok(#rt::None))
        }
    }
}

/// The trait of the part with this `index`.
pub(super) fn part_trait(impls: &Impls<'_>, owner: usize, index: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let index = number(index);
    code!(#rt::apply::StepPart<#ty, __Host, #error, #index>)
}

/// The body of a function that tries these `searches` in turn. `may_fail` if an inline guard has a `?`.
pub(super) fn own_step<'a>(
    impls: &'a Impls<'a>,
    owner: usize,
    searches: &'a [Search],
    may_fail: bool,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let (failure, check) = impls.failure(may_fail);
    let kind: Ident = local("Kind", owner);
    let opening: TokenStream = code! {
        #check
        if !#rt::apply::begin_step::<#kind, _, Self, _, _>(__run, __host, __subject, &mut __before) { return #rt::Ok(#rt::None); }
    };
    let rest = |arm: WrittenArm<'a>| fire(impls, owner, arm);
    let otherwise: TokenStream = code!({ #check });
    let searches = searches.iter();
    let searches =
        searches.map(|search| dispatch_steps(impls, search, |_| opening.clone(), rest, &otherwise));
    let tools: TokenStream = declare_tools(impls, owner);
    let ty: &syn::Type = impls.term_type(owner);
    let exchange: TokenStream = match impls.plan.impls[owner].in_place.placeholder {
        Placeholder::Value(_) | Placeholder::None => code!(*__term = __step.result;),
        Placeholder::Spare => {
            let spare: TokenStream = spare(owner);
            code!(let __old = #rt::replace(__term, __step.result); if __step.has_left_placeholder { #spare.keep(__old); })
        }
    };
    // All arms share the end of a step.
    code! {
        #failure
        #tools
        let mut __before = #rt::None;
        let __step: #rt::apply::Made<#ty> = '__made: {
            #({ let __subject = &*__term; let () = #searches; })*
            if true { return #rt::Ok(#rt::None); }
            #rt::failed()
        };
        #exchange
        __run.count_step(__step.rule);
        __host.fired::<#kind, _>(__step.rule, __before, __term);
        #rt::Ok(#rt::Some(__step.levels))
    }
}

/// `levels` has the new levels of each rule's result, with the numbers of those rules.
fn step_by_value(impls: &Impls<'_>, owner: usize, levels: &[(Levels, Vec<usize>)]) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let Some(((usual, _), others)) = levels.split_last() else {
        return code!(#rt::Ok(#rt::None));
    };
    let kind: Ident = local("Kind", owner);
    let placeholder: TokenStream = declare_placeholder(impls, owner);
    let usual: TokenStream = impls.levels(*usual);
    let others = others.iter().map(|(levels, rules)| {
        let levels: TokenStream = impls.levels(*levels);
        code!(#rt::Some(#(#rules)|*) => #rt::Some(#levels),)
    });
    code! {
        let __fired = #rt::apply::step_by_value::<#kind, _, _, _, _>(#this, __run, __host, __term, |__subject| { #placeholder __placeholder });
        #rt::Ok(match __fired { #(#others)* #rt::Some(_) => #rt::Some(#usual), #rt::None => #rt::None })
    }
}

/// The statements of the arm for one rule, once its step has begun.
fn fire<'a>(impls: &'a Impls<'a>, owner: usize, arm: WrittenArm<'a>) -> TokenStream {
    let Action::Replace {
        written,
        shortcut,
        revisit,
    } = &arm.arm.action
    else {
        unreachable!("a search in place has only steps in place")
    };
    let written: TokenStream = replace(impls, owner, arm, written, *revisit);
    let Some(shortcut) = shortcut else {
        return written;
    };
    let shortcut: TokenStream = replace(impls, owner, arm, shortcut, *revisit);
    code!(if __run.is_innermost() { #shortcut } else { #written })
}

/// The statements that make the value of `build` from `__term`, and leave the search with it.
fn replace<'a>(
    impls: &'a Impls<'a>,
    owner: usize,
    arm: WrittenArm<'a>,
    build: &'a Build,
    revisit: Revisit,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let name: String = arm.rule_name();
    let levels: TokenStream = levels(impls, owner, revisit);
    let subject: TokenStream = code!(#rt::replace(__term, __placeholder));
    let [early, late] =
        ValuePrinter::new(impls.cx, Some(impls)).build(arm.search, arm.names(), build, &subject);
    let takes_subject: bool = build.takes_subject;
    let mut placeholder: TokenStream = TokenStream::new();
    if takes_subject {
        placeholder = declare_placeholder(impls, owner);
    }
    code! {
        let __levels = #levels;
        #early
        #placeholder
        break '__made #rt::apply::Made { rule: #name, levels: __levels, has_left_placeholder: #takes_subject, result: { #late } }
    }
}

/// The new levels of a result, as code that runs while `__subject` is whole.
fn levels(impls: &Impls<'_>, owner: usize, revisit: Revisit) -> TokenStream {
    let levels: TokenStream = impls.levels(revisit.levels);
    if revisit.levels == revisit.unless_associative {
        return levels;
    }
    let fewer: TokenStream = impls.levels(revisit.unless_associative);
    let symbol: TokenStream = impls.cx.symbol_of(impls.family(owner), &code!(__subject));
    code!(if #symbol.is_associative() { #levels } else { #fewer })
}

/// The statement that makes `__placeholder`, if the type has one.
pub(super) fn declare_placeholder(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    match &impls.plan.impls[owner].in_place.placeholder {
        Placeholder::Value(template) => {
            let value: TokenStream = default(impls.cx, template);
            let allowed: Option<TokenStream> = impls.cx.allow_deprecated();
            code!(#allowed let __placeholder = #value;)
        }
        Placeholder::Spare => {
            let spare: TokenStream = spare(owner);
            code!(let __placeholder = #spare.take(__subject, #rt::Clone::clone);)
        }
        Placeholder::None => TokenStream::new(),
    }
}

/// The `Spare` of an impl.
fn spare(owner: usize) -> TokenStream {
    let slot = number(owner);
    code!((__host.store().slots.#slot).1)
}
