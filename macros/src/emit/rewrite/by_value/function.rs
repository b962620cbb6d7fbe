//! One function: a loop of steps at its node.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::automaton::places::{PlaceId, Places};
use crate::emit::arm::WrittenArm;
use crate::emit::child::bound;
use crate::emit::context::{Context, local, maybe, through};
use crate::emit::dispatch::dispatch;
use crate::emit::impls::Impls;
use crate::emit::rewrite::sieve::{keys, operand_count, rebuilt, take_apart, verdict};
use crate::emit::search::{Acceptor, SearchPrinter};
use crate::emit::template::ValuePrinter;
use crate::model::{FamilyRef, Pointer};
use crate::plan::{Action, Build, Convention, Function, Search, Shortcut, Sieve, Takes};

pub fn function<'a>(impls: &'a Impls<'a>, number: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let function: &Function = &impls.plan.functions[number];
    let convention: Convention = function.convention;
    let ty: &syn::Type = impls.node_type(function.owner);
    let signature: TokenStream = impls.function_trait(number);
    let redex: TokenStream = impls.redex_type(number);
    let state: TokenStream = impls.state(&impls.types());
    let steps: TokenStream = steps(impls, function);
    let stuck: TokenStream = stuck(impls, function);

    let mut inline: TokenStream = TokenStream::new();
    if convention.is_inlined {
        inline = code!(#[inline]);
    }
    let mut has_room: TokenStream = code!(!__run.budget.must_pause());
    if convention.is_shallow {
        has_room = code!(!__Mode::LIMITED || #has_room);
    }
    let mut unified: TokenStream = TokenStream::new();
    if convention.takes == Takes::BorrowedFields {
        // The references get one lifetime, so that a tail call can exchange them.
        unified = code!(let mut __node = __node;);
    }
    impls.implement(function.owner, &impls.run_generics(function.owner), &signature, &code! {
        #inline
        fn reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, mut __node: #redex) -> <Self as #rt::Rules<#ty>>::Held {
            #unified
            if __Mode::ACTIVE {
                if #has_room {
                    #steps
                } else if !__run.budget.is_exhausted() {
                    return __run.resume(#this, __node, <Self as #signature>::reduce::<__Mode>);
                }
            }
            #stuck
        }
    })
}

/// The loop, which ends when no rule applies to `__node`.
fn steps<'a>(impls: &'a Impls<'a>, function: &'a Function) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let mut searches: TokenStream = code!(break '__steps);
    for search in function.searches.iter().rev() {
        searches = dispatch(
            impls.cx,
            Some(impls),
            search,
            |arm| step(impls, arm),
            &searches,
        );
    }
    let subject: TokenStream = match function.convention.takes {
        Takes::Node | Takes::Fields => code!(&__node),
        Takes::BorrowedFields => code!(__node),
    };
    if function.sieves.is_empty() {
        return code!('__steps: loop { let __subject = #subject; #searches; });
    }
    let sifts = function.sieves.iter().map(|sieve| sift(impls, sieve));
    code! {
        let mut __rounds = 0;
        '__steps: loop {
            let __subject = #subject;
            if __Mode::DEEP && #rt::sieve::Thresholds::USUAL.is_due(&mut __rounds) { #(#sifts)* }
            #searches;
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
    if function.convention.is_inlined || takes == Takes::BorrowedFields {
        code!(#rt::seldom(move || #held))
    } else {
        held
    }
}

/// The body of the arm for one rule.
fn step<'a>(impls: &'a Impls<'a>, arm: WrittenArm<'a>) -> TokenStream {
    let Action::Rewrite { written, shortcut } = &arm.arm.action else {
        unreachable!("a function has only steps by value")
    };
    let mut body: TokenStream = built(impls, arm, written);
    if let Some(shortcut) = shortcut {
        let normalized: TokenStream = match shortcut {
            Shortcut::Analyzed(build) => built(impls, arm, build),
            Shortcut::Descent {
                family,
                variant,
                search,
            } => descent(impls, family, *variant, search),
        };
        body = code!(if __Mode::DEEP { #normalized } else { #body });
    }
    let may_fire: TokenStream = arm.fire();
    code!({ if !#may_fire { break '__steps } #body })
}

fn built<'a>(impls: &'a Impls<'a>, arm: WrittenArm<'a>, build: &'a Build) -> TokenStream {
    let printer: ValuePrinter<'_> = ValuePrinter::new(impls.cx, Some(impls));
    let [early, late] = printer.build(arm.search, arm.names(), build, &code!(__node));
    code!(#early #late)
}

/// Walks down the fields of `__node` by reference for as long as `search` matches, and clones only the last ones.
/// The first of those steps has been counted.
fn descent(impls: &Impls<'_>, family: &FamilyRef, variant: usize, search: &Search) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let fields = 0..family.variants[variant].fields.len();
    let bound: Vec<(usize, Ident)> = fields.map(|field| (field, local("down", field))).collect();
    let names: Vec<&Ident> = bound.iter().map(|(_, name)| name).collect();
    let start: TokenStream = impls.redex_pattern(family, variant, &bound);
    let clones: Vec<TokenStream> = names
        .iter()
        .map(|name| code!(#rt::Clone::clone(#name)))
        .collect();
    let node: TokenStream = impls.redex(family, variant, &clones);
    let round: TokenStream =
        SearchPrinter::new(impls.cx, search, &Descender(&names), None).print(None);
    code!({
        let (#(mut #names,)*) = match &__node { #start => (#(#names,)*), _ => #rt::unreachable() };
        let mut __steps = __run.budget.spare_steps() + 1;
        '__descent: while __steps != 0 {
            let __subject = &(#(#names,)*);
            #round
            break;
        }
        __run.budget.spend_down_to(__steps);
        __node = #node;
        continue;
    })
}

/// Moves the references with these names one step down.
struct Descender<'a>(&'a [&'a Ident]);

impl Acceptor for Descender<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, _: usize, _: bool) -> TokenStream {
        let Action::Descend(next) = &printer.search.arms[0].action else {
            unreachable!("a descent has one arm")
        };
        let names: &[&Ident] = self.0;
        let pointers = next.iter().map(|&place| pointer(printer, place));
        maybe(&code!((#(#names,)*) = (#(#pointers,)*); __steps -= 1; continue '__descent;))
    }
}

/// A reference to the counted pointer at `place`. A field of the tuple is such a reference itself.
fn pointer(printer: &mut SearchPrinter<'_>, place: PlaceId) -> TokenStream {
    let places: &Places = &printer.automaton.places;
    let reference: TokenStream = printer.expr(place);
    if places.ty(place).pointers()[0] == Pointer::Reference {
        code!(*#reference)
    } else {
        reference
    }
}
