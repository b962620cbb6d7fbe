//! Carrying a walk by value to the operands of a term.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::child::Visit;
use crate::emit::context::{Context, local};
use crate::emit::impls::Impls;
use crate::model::{FamilyRef, SymbolRef};
use crate::plan::{ApplicationChildren, Numbered, Opening, Operands, Route, VariantChildren};

/// The body of `__operands`.
pub(super) fn operands(impls: &Impls<'_>, owner: usize) -> TokenStream {
    impls.walking(&impls.plan.impls[owner].route, |visit| {
        walk(impls, owner, visit)
    })
}

fn walk(impls: &Impls<'_>, owner: usize, visit: Visit<'_>) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let family: &FamilyRef = impls.family(owner);
    let (applications, variants) = match &impls.plan.impls[owner].operands {
        Operands::Items(None) => return code!(__node),
        Operands::Items(Some(items)) => return visit.value(items, &code!(__node)),
        Operands::Fields {
            applications,
            variants,
        } => (applications, variants),
    };
    let symbols: TokenStream = cx.symbols(&family.ty);
    let mut flat: TokenStream = TokenStream::new();
    for application in applications {
        let mut applies: TokenStream = cx.applies(&application.symbol, &code!(&__node));
        if family.has_wrappers() {
            applies.extend(code!(&& !#rt::Symbols::is_wrapper(#symbols, &__node)));
        }
        let walked: TokenStream = flat_operands(visit, application);
        let live: &[usize] = &impls.plan.impls[owner].live_operators[application.symbol.variant];
        let walked: TokenStream = then_operators(visit, application, live, walked);
        flat.extend(code!(if #applies { #walked } else));
    }
    let others = variants.iter().filter(|own| {
        let mut symbols = family.symbols_over(own.variant);
        !symbols.any(|symbol| symbol.is_associative() && symbol.fixed.is_empty())
    });
    let arms: TokenStream = visit.arms(family, others);
    let walked: TokenStream = code!(#flat { match __node { #arms __node => __node } });
    if !impls.plan.impls[owner].has_live_operators() {
        return walked;
    }
    let before: TokenStream = cx.symbol_of(family, &code!(&__node));
    code! {
        let __before = #before;
        let __node = #walked;
        __walk.after_operator(__before, #symbols, __node)
    }
}

/// `__node`, which is such an application, after the walk has been to its operands and has flattened it.
fn flat_operands(visit: Visit<'_>, application: &ApplicationChildren) -> TokenStream {
    let cx: Context<'_> = visit.cx;
    let symbol: &SymbolRef = &SymbolRef {
        keeps_wrappers: false,
        ..application.symbol.clone()
    };
    let (field, children) = &application.operands[0];
    let route: &Route = &visit
        .route
        .field(cx.types, &symbol.family, symbol.variant, *field);
    let (statement, labels) = cx.cloned_labels(symbol, &code!(&__node));
    if symbol.list().is_none() {
        let each: TokenStream = Visit { route, ..visit }.value(children, &code!(__item));
        let pairs: TokenStream = cx.pairs(symbol, &labels);
        let walk: TokenStream =
            code!({ #statement __walk.flat_pair(__node, &#pairs, |__walk, __item| #each) });
        return cx.once_for_all_owners(visit.route, symbol, walk);
    }
    let associative: TokenStream = cx.associative(symbol, &labels, Opening::Moving);
    let flattening: Visit<'_> = Visit {
        route,
        associative: Some(&associative),
        ..visit
    };
    let walked: TokenStream = flattening.value(children, &code!(__list));
    let name: Ident = local("f", *field);
    let list: TokenStream = code!({ let __list = #name; #walked });
    let arm: TokenStream = cx.rebuilt(
        visit.route,
        &symbol.family,
        symbol.variant,
        &[(*field, list)],
    );
    code!({ #statement match __node { #arm __node => __node } })
}

/// Goes on from the flat operands of `node` to its `live` operators, so that the operands keep their positions.
fn then_operators(
    visit: Visit<'_>,
    application: &ApplicationChildren,
    live: &[usize],
    node: TokenStream,
) -> TokenStream {
    let mut operators: Vec<Numbered> = application.operators.clone();
    operators.retain(|(field, _)| live.contains(field));
    if operators.is_empty() {
        return node;
    }
    let own: VariantChildren = VariantChildren {
        variant: application.symbol.variant,
        fields: operators,
    };
    let arm: TokenStream = visit.arms(&application.symbol.family, [&own]);
    code!(match #node { #arm __node => __node })
}
