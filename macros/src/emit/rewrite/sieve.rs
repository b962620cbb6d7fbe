//! The call of a sieve, with its two functions. `core/src/rewrite/sieve` explains what it does.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::arm::WrittenArm;
use crate::emit::context::{Context, local, through};
use crate::emit::dispatch::dispatch;
use crate::emit::impls::Impls;
use crate::emit::search::{Acceptor, SearchPrinter};
use crate::emit::template::{Held, ValuePrinter};
use crate::model::{SymbolRef, VarId};
use crate::plan::{Action, Children, Filters, Fit, Levels, Sieve, SievedRule};

/// Sifts `__subject` if it is a large application of the symbol. `node` moves it out of its place, if the sieve
/// does that. `finish` puts back `__sifted`, and ends with `__outcome`.
pub(super) fn sift<'a>(
    impls: &'a Impls<'a>,
    sieve: &'a Sieve,
    node: &TokenStream,
    finish: &TokenStream,
) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let symbol: &SymbolRef = &sieve.symbol;
    let applies: TokenStream = cx.applies(symbol, &code!(__subject));
    let symbols: TokenStream = cx.symbols(&symbol.family.ty);
    let id: TokenStream = cx.symbol_id(symbol);
    let flat: TokenStream = code!(#rt::Flatten::flat(#symbols, __subject, #id));
    let associative: TokenStream = cx.associative(symbol, &[], sieve.opening);
    let operands: TokenStream = if sieve.moves {
        code!(__associative.operands(#node))
    } else {
        let item: TokenStream = cx.convert(code!(__item), &symbol.family.ty, symbol.operand_type());
        code!(#rt::copies::<_, #rt::Vec<_>>(&#rt::whole_sequence(#flat), |__item| #item))
    };
    let inherited_names = (0..sieve.inherited.len()).map(|number| local("inherited", number));
    let inherited = sieve
        .inherited
        .iter()
        .map(|value| ValuePrinter::new(cx, None).block(value));
    let error: TokenStream = impls.error_type();
    let items: &[usize] = &sieve.filters.items;
    let term: TokenStream = through(code!(__operand), symbol.operand_type());
    let keys: TokenStream = keys(cx, &sieve.filters, &term);
    let is_due: TokenStream =
        code!(#applies && #rt::sieve::Thresholds::USUAL.is_large(#rt::Operands::new(#flat).len()));
    let mut begin: TokenStream = TokenStream::new();
    let (mut routine, mut behind): (TokenStream, TokenStream) =
        (code!(sift::<_, #error>), TokenStream::new());
    if impls.is_in_place {
        let this: &Ident = &impls.receiver;
        begin = code! {
            let #rt::Some(__lookouts) = #rt::apply::lookouts(#this, __run, __host, __term, #id) else { return #rt::Ok(()) };
            let __subject = &*__term;
        };
        routine = code!(sift_behind::<_, _, #error>);
        behind = code!(&__lookouts, |__operand| #term,);
    }
    let numbers = 0..sieve.rules.len();
    let steps = sieve.rules.iter().map(|rule| try_rule(impls, rule));
    let sifted: TokenStream = rebuilt(cx, sieve);
    code! {
        if #is_due {
            #begin
            #(let #inherited_names = #inherited;)*
            let __associative = #associative;
            let mut __operands = #operands;
            let __outcome = #rt::sieve::#routine(#rt::sieve::Thresholds::USUAL, &mut __operands, #behind &[#(#items),*], #keys, |__rule, __picked| {
                match __rule { #(#numbers => { #steps })* _ => {} }
                #rt::Ok(#rt::sieve::Verdict::Refused)
            });
            let __sifted = #sifted;
            #finish
        }
    }
}

/// The application of the symbol to `__operands`.
fn rebuilt(cx: Context<'_>, sieve: &Sieve) -> TokenStream {
    let mut printer: ValuePrinter<'_> = ValuePrinter::new(cx, None);
    let name: Ident = Ident::new("__operands", proc_macro2::Span::mixed_site());
    printer.provide(
        VarId(0),
        Held::Store(name, sieve.symbol.operand_type().clone(), false),
    );
    printer.block(&sieve.rebuilt)
}

/// The statement that returns the `Lookout` with these `filters`, if `__symbol` is theirs.
pub(super) fn lookout(cx: Context<'_>, filters: &Filters) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let id: TokenStream = cx.symbol_id(&filters.symbol);
    let items: &[usize] = &filters.items;
    let keys: TokenStream = keys(cx, filters, &code!(__operand));
    code!(if __symbol == #id { return #rt::Some(#rt::sieve::Lookout { items: &[#(#items),*], keys: #keys }); })
}

/// The closure that notes each item which `__operand` may fit. It holds the term `subject`.
fn keys(cx: Context<'_>, filters: &Filters, subject: &TokenStream) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let search: TokenStream =
        SearchPrinter::new(cx, &filters.search, &Filing(filters), None).print(None);
    code!(|__operand, __keys| {
        let __subject = #subject;
        let __yielded = &mut <#rt::Yielded as #rt::Default>::default();
        let () = '__found: { #search };
    })
}

struct Filing<'a>(&'a Filters);

impl Acceptor for Filing<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, line: usize, _: bool) -> TokenStream {
        let cx: Context<'_> = printer.cx;
        let rt: &TokenStream = cx.rt;
        let Fit {
            rule,
            item,
            key,
            spreading,
        } = &self.0.fits[line];
        let mut digest: TokenStream = code!(0);
        for &place in key {
            let value: TokenStream = printer.expr(place);
            let laws: TokenStream = cx.laws_of(printer.automaton.places.ty(place), &value);
            digest = code!(#rt::mix(#digest, #rt::sieve::Keys::digest(#laws, #value)));
        }
        let spreads = spreading
            .iter()
            .map(|&place| cx.applies(&self.0.symbol, &printer.expr(place)));
        code!(#(if #spreads { __keys.end_after(#rule); })* __keys.add(#rule, #item, #digest);)
    }
}

/// Tries one rule on `__picked`.
fn try_rule<'a>(impls: &'a Impls<'a>, rule: &'a SievedRule) -> TokenStream {
    let (failure, check) = impls.failure(rule.may_fail);
    let search: TokenStream = dispatch(
        impls.cx,
        Some(impls),
        &rule.search,
        |arm| {
            let step: TokenStream = step(impls, arm);
            code!({ #check #step })
        },
        &code!({ #check }),
    );
    code!(#failure let __subject = &*__picked; #search;)
}

/// Puts the operands that a rule builds in the place of `__picked`.
fn step<'a>(impls: &'a Impls<'a>, arm: WrittenArm<'a>) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let halt: TokenStream = code!(return #rt::Ok(#rt::sieve::Verdict::Halt));
    let Action::Exchange {
        build,
        is_front,
        revisit,
    } = &arm.arm.action
    else {
        return halt;
    };
    let name: String = arm.rule_name();
    let picked: TokenStream = code!(#rt::replace(__picked, #rt::Vec::new()));
    let [early, late] =
        ValuePrinter::new(impls.cx, Some(impls)).build(arm.search, arm.names(), build, &picked);
    let (may_fire, settle): (TokenStream, TokenStream) = match revisit {
        Some((terms, levels)) => (
            code!(__run.budget.may_fire()),
            settle(impls, &name, terms, *levels),
        ),
        None => (arm.fire(), TokenStream::new()),
    };
    let end: TokenStream = if *is_front { code!(Front) } else { code!(Back) };
    code! {
        if !#may_fire { #halt }
        #early
        *__picked = __associative.flat({ #late });
        #settle
        return #rt::Ok(#rt::sieve::Verdict::#end);
    }
}

/// Counts a step in place of the rule with this `name`, and normalizes so many `levels` of the operands that it has built.
fn settle(impls: &Impls<'_>, name: &str, terms: &Children, levels: Levels) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let levels: TokenStream = impls.levels(levels);
    let visits: TokenStream = impls.visited(terms, &code!((&mut *__picked)));
    code! {
        __run.count_step(#name);
        let (__depth, __role) = (#levels, 0);
        let __settled = #rt::apply::normalize_parts(#this, __run, __host, |__walker| #visits);
        *__picked = __associative.flat(#rt::replace(__picked, #rt::Vec::new()));
        __settled?;
    }
}
