//! A function whose rules are cut into parts.

use proc_macro2::TokenStream;
use syn::Ident;

use super::step::{Holding, searches};
use crate::emit::context::number;
use crate::emit::impls::Impls;
use crate::emit::rewrite::excision::declare_tools;
use crate::emit::rewrite::router::route;
use crate::emit::template::default;
use crate::plan::{Function, Part, Placeholder, Search, Takes};

/// The statements that try the `parts` on `__node`, in the loop of the function with this number.
pub(super) fn try_parts<'a>(
    impls: &'a Impls<'a>,
    function: usize,
    router: &'a Search,
    parts: &'a [Part],
) -> TokenStream {
    let holding: Holding = in_slot(impls, &impls.plan.functions[function]);
    let (node, filled): (&TokenStream, TokenStream) =
        (&holding.owned, slot_with(impls, &code!(__node)));
    let attempts: TokenStream = attempts(
        impls,
        function,
        (router, parts),
        [code!(break '__stepped #node), code!(return __result)],
    );
    let tools: TokenStream = declare_tools(impls, impls.plan.functions[function].owner);
    code! {
        #tools
        let __term = &mut { #filled };
        #attempts
        __node = #node;
    }
}

/// The block that normalizes the node in `__term` where it stands. The function takes over after the first step.
pub(super) fn try_parts_standing<'a>(
    impls: &'a Impls<'a>,
    function: usize,
    router: &'a Search,
    parts: &'a [Part],
) -> TokenStream {
    let holding: Holding = in_slot(impls, &impls.plan.functions[function]);
    let call: TokenStream = impls.call(function, &code!(__Mode), &holding.owned);
    let tools: TokenStream = declare_tools(impls, impls.plan.functions[function].owner);
    let attempts: TokenStream = attempts(
        impls,
        function,
        (router, parts),
        [
            code!({ *__term = #call; return }),
            code!({
                *__term = __result;
                return;
            }),
        ],
    );
    code!({ #tools #attempts })
}

/// The block that tries the parts on the node in `__term`. After a step, it jumps as `again` does, or as `done` does
/// with the `__result`.
fn attempts<'a>(
    impls: &'a Impls<'a>,
    function: usize,
    (router, parts): (&'a Search, &'a [Part]),
    [again, done]: [TokenStream; 2],
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let own: &Function = &impls.plan.functions[function];
    let attempt = |index: usize| {
        if !parts[index].is_apart {
            return attempt(impls, own, &parts[index]);
        }
        let signature: TokenStream = part_trait(impls, function, index, &code!());
        code!(<Self as #signature>::attempt::<__Mode>(#this, __run, __term))
    };
    let outcome: TokenStream = code!(match __tried {
        #rt::Attempt::Missed => {}
        #rt::Attempt::Again => #again,
        #rt::Attempt::Done(__result) => #done,
    });
    route(
        impls,
        (router, parts),
        &in_slot(impls, own).subject,
        attempt,
        &outcome,
    )
}

/// How the parts of `function` have its node: behind the `&mut` that is `__term`. Without a placeholder, that is to an `Option`.
fn in_slot(impls: &Impls<'_>, function: &Function) -> Holding {
    let rt: &TokenStream = impls.cx.rt;
    if impls.plan.is_standing {
        let owned: TokenStream = match impls.plan.impls[function.owner].excision {
            Some(_) => code!(__excise(__term, b"")),
            None => vacate(impls, function.owner),
        };
        return Holding {
            subject: code!(&*__term),
            owned,
        };
    }
    let subject: TokenStream = match function.convention.takes {
        Takes::Node | Takes::Fields => code!(#rt::peek(__term)),
        Takes::BorrowedFields => code!(*#rt::peek(__term)),
    };
    Holding {
        subject,
        owned: code!(#rt::take(__term)),
    }
}

/// Moves the node out of `__term`, in an impl that is standing.
pub(super) fn vacate(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let Placeholder::Value(template) = &impls.plan.impls[owner].in_place.placeholder else {
        unreachable!("such an impl has a placeholder if it has rules")
    };
    let placeholder: TokenStream = default(impls.cx, template);
    code!(#rt::replace(__term, #placeholder))
}

/// The value of a slot that has this `node`.
fn slot_with(impls: &Impls<'_>, node: &TokenStream) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    if impls.plan.is_standing {
        node.clone()
    } else {
        code!(#rt::Some(#node))
    }
}

/// The type of that value.
fn slot_type(impls: &Impls<'_>, function: usize, lifetime: &TokenStream) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let redex: TokenStream = impls.redex_type(function, lifetime);
    if impls.plan.is_standing {
        redex
    } else {
        code!(#rt::Option<#redex>)
    }
}

/// The impls for those of the `parts` that are functions of their own.
pub(super) fn part_impls<'a>(
    impls: &'a Impls<'a>,
    function: usize,
    parts: &'a [Part],
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let own: &Function = &impls.plan.functions[function];
    let ty: &syn::Type = impls.node_type(own.owner);
    let state: TokenStream = impls.state(&impls.types());
    let mut generics: syn::Generics = impls.run_generics(own.owner);
    let mut lifetime: TokenStream = TokenStream::new();
    if own.convention.takes == Takes::BorrowedFields {
        lifetime = code!('__fields);
        generics.params.insert(0, syn::parse_quote!(#lifetime));
    }
    let slot: TokenStream = slot_type(impls, function, &lifetime);

    let mut items: TokenStream = TokenStream::new();
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.is_apart) {
        let attempt: TokenStream = attempt(impls, own, part);
        items.extend(impls.implement(own.owner, &generics, &part_trait(impls, function, index, &lifetime), &code! {
            #[inline(never)]
            fn attempt<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __term: &mut #slot) -> #rt::Attempt<<Self as #rt::Rules<#ty>>::Held> {
                #attempt
            }
        }));
    }
    items
}

/// The `Attempt` of one part at the node in `__term`.
fn attempt<'a>(impls: &'a Impls<'a>, function: &Function, part: &'a Part) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let missed: TokenStream = code!(break '__attempt #rt::Attempt::Missed);
    let searches: TokenStream = searches(
        impls,
        function.owner,
        &part.searches,
        &in_slot(impls, function),
        missed,
    );
    let next: TokenStream = slot_with(impls, &code!(__next));
    code!('__attempt: {
        let __next = '__again: {
            let __result = #searches;
            break '__attempt #rt::Attempt::Done(__result);
        };
        *__term = #next;
        #rt::Attempt::Again
    })
}

/// The trait of the part with this `index`. If the function borrows its operands, they have this `lifetime`.
fn part_trait(
    impls: &Impls<'_>,
    function: usize,
    index: usize,
    lifetime: &TokenStream,
) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let ty: &syn::Type = impls.node_type(impls.plan.functions[function].owner);
    let slot: TokenStream = slot_type(impls, function, lifetime);
    let state: TokenStream = impls.state(&impls.types());
    let (function, index) = (number(function), number(index));
    code!(#rt::GroupPart<#ty, #state, #slot, #function, #index>)
}
