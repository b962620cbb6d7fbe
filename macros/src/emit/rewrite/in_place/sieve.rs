//! The three methods by which a set leads a sieve, and takes part in that of another set.

use proc_macro2::TokenStream;
use syn::Ident;

use super::step::declare_placeholder;
use crate::emit::context::Context;
use crate::emit::impls::Impls;
use crate::emit::rewrite::sieve::{
    keys, operand_count, read_inherited, rebuilt, take_apart, verdict,
};
use crate::model::Pointer;
use crate::plan::{Sieve, Worth};

/// Those of them that the impl needs.
pub(super) fn sieve_methods<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let sieves: &[Sieve] = &impls.plan.impls[owner].in_place.sieves;
    if sieves.is_empty() {
        return TokenStream::new();
    }
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let (mut rules, mut leads, mut exchanges): (TokenStream, TokenStream, TokenStream) =
        Default::default();
    for (number, sieve) in sieves.iter().enumerate() {
        rules.extend(give_rules(cx, number, sieve));
        if !sieve.rules.is_empty() {
            exchanges.extend(exchange(impls, number, sieve));
        }
        if sieve.steps > 0 {
            leads.extend(lead(impls, owner, sieve));
        }
    }
    let mut methods: TokenStream = code! {
        fn __sieve_rules(&#this, __subject: &#ty) -> #rt::Option<#rt::sieve::SieveRules<#ty>> { #rules #rt::None }
    };
    if !leads.is_empty() {
        methods.extend(code! {
            fn __sift(&mut #this, __run: &mut #rt::apply::Progress, __host: &mut __Host, __term: &mut #ty, __last_rule: &#rt::primitive::str) -> #rt::Result<(), #error> {
                #leads
                #rt::Ok(())
            }
        });
    }
    if !exchanges.is_empty() {
        methods.extend(code! {
            fn __exchange(&mut #this, __run: &mut #rt::apply::Progress, __host: &mut __Host, __subject: &#ty, __exchange: &mut #rt::sieve::Exchange<#ty>) -> #rt::Result<#rt::sieve::Verdict, #error> {
                let (__rule, __levels) = (__exchange.rule, &mut __exchange.levels);
                match __exchange.sieve { #exchanges _ => #rt::Ok(#rt::sieve::Verdict::Halt) }
            }
        });
    }
    methods
}

/// The statement that returns the rules of the sieve with this `number`, if `__subject` applies its symbol.
fn give_rules(cx: Context<'_>, number: usize, sieve: &Sieve) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let applies: TokenStream = cx.applies(&sieve.symbol, &code!(__subject));
    let items: &[usize] = &sieve.filters.items;
    let steps: usize = sieve.steps;
    let is_complete: bool = sieve.is_complete;
    let worth: TokenStream = match sieve.worth {
        Worth::Never => code!(Never),
        Worth::UnlessObserved => code!(UnlessObserved),
        Worth::Always => code!(Always),
    };
    let keys: TokenStream = keys(cx, sieve, &code!(__operand));
    code!(if #applies {
        return #rt::Some(#rt::sieve::SieveRules {
            sieve: #number,
            items: &[#(#items),*],
            steps: #steps,
            is_complete: #is_complete,
            worth: #rt::sieve::Worth::#worth,
            keys: #keys,
        });
    })
}

/// The arm that tries a rule of the sieve with this `number`.
fn exchange<'a>(impls: &'a Impls<'a>, number: usize, sieve: &'a Sieve) -> TokenStream {
    let inherited: TokenStream = read_inherited(impls.cx, sieve);
    let list: TokenStream = picked_list(sieve);
    let verdict: TokenStream = verdict(impls, sieve);
    code!(#number => { #inherited let __picked = &mut __exchange.picked.#list; #verdict })
}

/// The field of `Picked` for the operands of `sieve`.
fn picked_list(sieve: &Sieve) -> TokenStream {
    match sieve.symbol.operand_type().pointers().first() {
        None => code!(plain),
        Some(Pointer::Box) => code!(in_box),
        Some(Pointer::Rc) => code!(in_rc),
        Some(Pointer::Arc) => code!(in_arc),
        Some(Pointer::Shared) => code!(in_shared),
        Some(Pointer::Reference) => unreachable!("a sieve owns its operands"),
    }
}

/// The statement that sifts `__term` and returns, if a rule of `sieve` has just built it and it is large.
fn lead(impls: &Impls<'_>, owner: usize, sieve: &Sieve) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let steps = sieve.rules.iter().filter(|rule| rule.is_step);
    let names = steps.map(|rule| cx.rule_name(owner, rule.number));
    let applies: TokenStream = cx.applies(&sieve.symbol, &code!((&*__term)));
    let count: TokenStream = operand_count(cx, sieve);
    let placeholder: TokenStream = declare_placeholder(impls, owner);
    let node: TokenStream = code!({ #placeholder #rt::replace(__term, __placeholder) });
    let take_apart: TokenStream = take_apart(cx, sieve, &node);
    let rebuilt: TokenStream = rebuilt(cx, sieve);
    let shell: TokenStream = shell(impls, owner, sieve);
    let list: TokenStream = picked_list(sieve);
    let visits: TokenStream = match &sieve.terms {
        Some(terms) => impls.visited(terms, &code!(__picked)),
        None => code!(#rt::apply::GO_ON),
    };
    code! {
        if [#(#names),*].contains(&__last_rule) && #applies {
            let __sieve = #rt::apply::JointSieve::at(#this, __run, __host, __term);
            let __subject = &*__term;
            if let #rt::Some(__sieve) = __sieve.filter(|__sieve| __sieve.takes(#count)) {
                #take_apart
                let __rebuild = |__operands: #rt::Vec<_>| #rebuilt;
                #shell
                let __outcome = __sieve.run((#this, __run, __host), __term, &mut __operands, &#rt::apply::Leader {
                    list: |__picked| &mut __picked.#list,
                    flat: &|__picked| __associative.flat(__picked),
                    rebuild: &__rebuild,
                    visit: |__walker, __picked, __depth| { let __role = 0; #visits },
                });
                *__term = __rebuild(__operands);
                return __outcome;
            }
        }
    }
}

/// If the application has been moved, the statements that put a small one in its place, with two placeholders as its
/// operands. Each set reads there what its new nodes inherit.
fn shell(impls: &Impls<'_>, owner: usize, sieve: &Sieve) -> TokenStream {
    if !sieve.moves {
        return TokenStream::new();
    }
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let placeholder: TokenStream = declare_placeholder(impls, owner);
    let operand: TokenStream = cx.convert(
        code!(__placeholder),
        &sieve.symbol.family.ty,
        sieve.symbol.operand_type(),
    );
    code! {
        let __subject = &*__term;
        *__term = __rebuild(#rt::vec([{ #placeholder #operand }, { #placeholder #operand }]));
    }
}
