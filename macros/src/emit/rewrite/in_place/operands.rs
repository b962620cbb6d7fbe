//! Carrying a pass in place to the operands of a term.

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::child::Visit;
use crate::emit::context::{Context, Graph, local};
use crate::emit::impls::Impls;
use crate::model::{FamilyRef, SymbolRef};
use crate::plan::{ApplicationChildren, Operands, Route, VariantChildren};

/// The body of `__operands`.
pub(super) fn operands(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let family: &FamilyRef = impls.family(owner);
    let route: &Route = &impls.plan.impls[owner].route;
    let (applications, variants) = match &impls.plan.impls[owner].operands {
        Operands::Items(None) => return code!(let __role = 0; #rt::apply::GO_ON),
        Operands::Items(Some(items)) => {
            let items: TokenStream = impls.visiting(route, &subterm(), |visit| {
                visit.value(items, &code!(__term))
            });
            return code!(let __role = 0; #items);
        }
        Operands::Fields {
            applications,
            variants,
        } => (applications, variants),
    };
    let mut walk: TokenStream = TokenStream::new();
    if !applications.is_empty() {
        let symbol: TokenStream = impls.cx.symbol_of_node(family, &code!(&*__term));
        walk.extend(code!(let __symbol = #symbol;));
    }
    let applications = applications
        .iter()
        .map(|own| application_arm(impls, route, own));
    let (wrappers, others): (Vec<&VariantChildren>, Vec<&VariantChildren>) = variants
        .iter()
        .partition(|own| family.variants[own.variant].is_transparent);
    let wrappers = wrappers
        .into_iter()
        .map(|own| wrapper_arm(impls, route, family, own));
    let others: TokenStream = impls.visiting(route, &subterm(), |visit| visit.arms(family, others));
    walk.extend(code! {
        let __role = 0;
        match __term { #(#applications)* #(#wrappers)* #others _ => #rt::apply::GO_ON }
    });
    if !family.is_linked {
        return walk;
    }
    let node: &syn::Type = impls.node_type(owner);
    let mut is_done: TokenStream = code!(__depth == 0);
    if family.has_wrappers() {
        // What a wrapper holds is on the wrapper's own level.
        is_done.extend(code!(&&!__walker.is_wrapper(__term)));
    }
    code!(if #is_done { #rt::apply::GO_ON } else { __walker.rebuild::<#node>(__term, |__walker, __term| { #walk }) })
}

/// The code for `__item` as a subterm.
fn subterm() -> TokenStream {
    code!(__walker.visit(__item, __depth))
}

/// What is in a wrapper is on the wrapper's level.
fn wrapper_arm(
    impls: &Impls<'_>,
    route: &Route,
    family: &FamilyRef,
    own: &VariantChildren,
) -> TokenStream {
    let inside: TokenStream = code!(if __is_inner {
        __walker.visit_inner(__item, __depth - 1)
    } else {
        __walker.visit(__item, __depth)
    });
    impls.visiting(route, &inside, |visit| {
        let body: TokenStream = visit.fields(family, own.variant, &own.fields);
        let body: TokenStream = code!({ let (__depth, __role) = (__depth.saturating_add(1), __is_inner as usize); #body });
        let (pattern, body) = visit.open(family, own.variant, own.fields.iter().map(|field| field.0), body);
        code!(#pattern => #body,)
    })
}

/// The inner applications of an associative symbol are no subterms.
fn application_arm(
    impls: &Impls<'_>,
    route: &Route,
    application: &ApplicationChildren,
) -> TokenStream {
    let symbol: &SymbolRef = &application.symbol;
    let (family, variant) = (&symbol.family, symbol.variant);
    let id: TokenStream = impls.cx.symbol_id(symbol);
    let nests: TokenStream = nests(impls.cx, symbol);
    let role: TokenStream = code!(#nests as usize);
    let operand: TokenStream = code!(if #nests { __walker.visit_inner(__item, __depth) } else { __walker.visit(__item, __depth) });
    let operands: TokenStream = impls.visiting(route, &operand, |visit| {
        let role: Option<&TokenStream> = Some(&role);
        Visit { role, ..visit }.fields(family, variant, &application.operands)
    });
    impls.visiting(route, &subterm(), |visit| {
        let mut body: TokenStream = code!({ let __role = #id.0 as usize; #operands });
        if !application.operators.is_empty() {
            let operators: TokenStream = visit.fields(family, variant, &application.operators);
            body = code!({ (#body)?; #operators });
        }
        let fields = application.operands.iter().chain(&application.operators);
        let numbers = fields.map(|field| field.0).chain(symbol.labels());
        let (pattern, body) = visit.open(family, variant, numbers, body);
        code!(#pattern if __symbol == #id => #body,)
    })
}

/// Whether `__item` is an inner application of `symbol`, whose labels have their usual names.
fn nests(cx: Context<'_>, symbol: &SymbolRef) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let arena: TokenStream = code!(__walker.arena());
    let mut reading: Context<'_> = cx;
    reading.graph = if symbol.family.is_linked {
        Graph::Changing {
            shared: &arena,
            exclusive: &arena,
        }
    } else {
        Graph::None
    };
    let mut labels: Vec<TokenStream> = Vec::new();
    for field in symbol.labels() {
        let name: Ident = local("f", field);
        labels.push(code!(&*#name));
    }
    let views: TokenStream = reading.with_new_views();
    let nesting: TokenStream = reading.nesting(symbol, &labels);
    code!(({ #views let __nests = #rt::Nests::nests(&#nesting, &*__item); __nests }))
}
