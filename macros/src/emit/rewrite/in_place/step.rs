//! One step at a term.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::arm::WrittenArm;
use crate::emit::context::{local, number};
use crate::emit::dispatch::dispatch;
use crate::emit::impls::Impls;
use crate::emit::template::{ValuePrinter, default};
use crate::plan::{Action, Build, Levels, Placeholder, Revisit, Steps};

/// The body of `__step`.
pub(super) fn step<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let (searches, may_fail) = match &impls.plan.impls[owner].in_place.steps {
        Steps::ByValue { levels } => return step_by_value(impls, owner, levels),
        Steps::Own { searches, may_fail } => (searches, *may_fail),
    };
    let (failure, check) = impls.failure(may_fail);
    let body = |arm: WrittenArm<'a>| {
        let replacement: TokenStream = fire(impls, owner, arm);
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

/// The body of the arm for one rule.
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

/// The statements that put the value of `build` in the place of `__term`.
fn replace<'a>(
    impls: &'a Impls<'a>,
    owner: usize,
    arm: WrittenArm<'a>,
    build: &'a Build,
    revisit: Revisit,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let name: String = arm.rule_name();
    let kind: Ident = local("Kind", owner);
    let levels: TokenStream = levels(impls, owner, revisit);
    let subject: TokenStream = code!(#rt::replace(__term, __placeholder));
    let [early, late] =
        ValuePrinter::new(impls.cx, Some(impls)).build(arm.search, arm.names(), build, &subject);
    let mut placeholder: TokenStream = TokenStream::new();
    let mut exchange: TokenStream = code!(*__term = { #late };);
    if build.takes_subject {
        placeholder = declare_placeholder(impls, owner);
        if let Placeholder::Spare = impls.plan.impls[owner].in_place.placeholder {
            let spare: TokenStream = spare(owner);
            exchange =
                code!(let __result = { #late }; #spare.keep(#rt::replace(__term, __result)););
        }
    }
    code! {
        if !__run.budget.may_fire() { return #rt::Ok(#rt::None); }
        let __levels = #levels;
        #early
        #placeholder
        let __before = __host.snapshot::<#kind, _>(__subject);
        #exchange
        __run.count_step(#name);
        __host.fired::<#kind, _>(#name, __before, __term);
        return #rt::Ok(#rt::Some(__levels));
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
