//! The parts of a sieve that are the same by value and in place. `core/src/rewrite/sieve` explains what it does.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::arm::WrittenArm;
use crate::emit::context::{Context, local};
use crate::emit::dispatch::dispatch;
use crate::emit::impls::Impls;
use crate::emit::search::{Acceptor, SearchPrinter};
use crate::emit::template::{Held, ValuePrinter};
use crate::model::{SymbolRef, VarId};
use crate::plan::{Action, Fit, Sieve, SievedRule};

/// The flat operands of `__subject`, which applies `symbol`.
fn flat(cx: Context<'_>, symbol: &SymbolRef) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let symbols: TokenStream = cx.symbols(&symbol.family.ty);
    let id: TokenStream = cx.symbol_id(symbol);
    code!(#rt::Flatten::flat(#symbols, __subject, #id))
}

/// The number of those.
pub(super) fn operand_count(cx: Context<'_>, sieve: &Sieve) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let flat: TokenStream = flat(cx, &sieve.symbol);
    code!(#rt::Operands::new(#flat).len())
}

/// The statements that read from `__subject` the fields which new nodes inherit.
pub(super) fn read_inherited(cx: Context<'_>, sieve: &Sieve) -> TokenStream {
    let mut statements: TokenStream = TokenStream::new();
    for (number, value) in sieve.inherited.iter().enumerate() {
        let name: Ident = local("inherited", number);
        let value: TokenStream = ValuePrinter::new(cx, None).block(value);
        statements.extend(code!(let #name = #value;));
    }
    statements
}

/// The statements that make the loose `__operands` of `__subject`. `node` moves that out of its place, if the sieve does so.
pub(super) fn take_apart(cx: Context<'_>, sieve: &Sieve, node: &TokenStream) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let symbol: &SymbolRef = &sieve.symbol;
    let inherited: TokenStream = read_inherited(cx, sieve);
    let associative: TokenStream = cx.associative(symbol, &[], sieve.opening);
    let operands: TokenStream = if sieve.moves {
        code!(__associative.operands(#node))
    } else {
        let flat: TokenStream = flat(cx, symbol);
        let item: TokenStream = cx.convert(code!(__item), &symbol.family.ty, symbol.operand_type());
        code!(#rt::copies::<_, #rt::Vec<_>>(&#rt::whole_sequence(#flat), |__item| #item))
    };
    code! {
        #inherited
        let __associative = #associative;
        let mut __operands = #operands;
    }
}

/// The application of the symbol to `__operands`.
pub(super) fn rebuilt(cx: Context<'_>, sieve: &Sieve) -> TokenStream {
    let mut printer: ValuePrinter<'_> = ValuePrinter::new(cx, None);
    let name: Ident = Ident::new("__operands", proc_macro2::Span::mixed_site());
    printer.provide(
        VarId(0),
        Held::Store(name, sieve.symbol.operand_type().clone(), false),
    );
    printer.block(&sieve.rebuilt)
}

/// The closure that notes each item which `__operand` may fit. It holds the term `subject`.
pub(super) fn keys(cx: Context<'_>, sieve: &Sieve, subject: &TokenStream) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let search: TokenStream =
        SearchPrinter::new(cx, &sieve.filters.search, &Filing(sieve), None).print(None);
    code!(|__operand, __keys| {
        let __subject = #subject;
        let __yielded = &mut <#rt::Yielded as #rt::Default>::default();
        let () = '__found: { #search };
    })
}

struct Filing<'a>(&'a Sieve);

impl Acceptor for Filing<'_> {
    fn accept(&self, printer: &mut SearchPrinter<'_>, line: usize, _: bool) -> TokenStream {
        let cx: Context<'_> = printer.cx;
        let rt: &TokenStream = cx.rt;
        let Fit {
            rule,
            item,
            key,
            spreading,
        } = &self.0.filters.fits[line];
        let mut digest: TokenStream = code!(0);
        for &place in key {
            let value: TokenStream = printer.expr(place);
            let laws: TokenStream = cx.laws_of(printer.automaton.places.ty(place), &value);
            digest = code!(#rt::mix(#digest, #rt::sieve::Keys::digest(#laws, #value)));
        }
        let spreads = spreading
            .iter()
            .map(|&place| cx.applies(&self.0.symbol, &printer.expr(place)));
        code!(if __keys.has_rule(#rule) { #(if #spreads { __keys.end_after(#rule); })* __keys.add(#rule, #item, #digest); })
    }
}

/// The verdict of the rule with the number `__rule` on the `__picked` operands.
pub(super) fn verdict<'a>(impls: &'a Impls<'a>, sieve: &'a Sieve) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let numbers = 0..sieve.rules.len();
    let attempts = sieve.rules.iter().map(|rule| try_rule(impls, rule));
    code!(match __rule {
        #(#numbers => { #attempts #rt::Ok(#rt::sieve::Verdict::Refused) })*
        _ => #rt::Ok(#rt::sieve::Verdict::Halt),
    })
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
    let picked: TokenStream = code!(#rt::replace(__picked, #rt::Vec::new()));
    let [early, late] =
        ValuePrinter::new(impls.cx, Some(impls)).build(arm.search, arm.names(), build, &picked);
    let (may_fire, exchange): (TokenStream, TokenStream) = match revisit {
        Some(levels) => {
            let (name, levels): (String, TokenStream) = (arm.rule_name(), impls.levels(*levels));
            (
                code!(__run.budget.may_fire()),
                code!(*__picked = { #late }; __run.count_step(#name); *__levels = #levels;),
            )
        }
        None => (
            arm.fire(),
            code!(*__picked = __associative.flat({ #late });),
        ),
    };
    let end: TokenStream = if *is_front { code!(Front) } else { code!(Back) };
    code! {
        if !#may_fire { #halt }
        #early
        #exchange
        return #rt::Ok(#rt::sieve::Verdict::#end);
    }
}
