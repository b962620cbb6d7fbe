//! Templates that stand in Rust code, and have its variables.

use proc_macro2::TokenStream;
use syn::Ident;

use super::printer::{Held, ValuePrinter};
use crate::emit::context::{Context, Graph};
use crate::model::VarId;
use crate::plan::Value;
use crate::syntax;

/// The value of `term!`, whose variables have these `names`.
pub fn term(
    cx: Context<'_>,
    written: &syntax::Term,
    value: &Value,
    names: &[Ident],
) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let shared: TokenStream = code!(&*__graph);
    let exclusive: TokenStream = code!(&mut *__graph);
    let mut cx: Context<'_> = cx;
    if written.graph.is_some() {
        cx.graph = Graph::Changing {
            shared: &shared,
            exclusive: &exclusive,
        };
    }
    let [early, mut late] = with_rust_variables(cx, names).finish(value);
    if let (Some(graph), Some(family)) = (&written.graph, cx.types.linked().next()) {
        late = cx.in_arena(family, graph, &late);
    }
    let ty: TokenStream = cx.with_ids(&written.ty, &value.target);
    code!(#rt::identity::<#ty>({ #early #late }))
}

/// The value of a rule's template in Rust code, which has its variables by their `names`.
pub fn in_code(cx: Context<'_>, value: &Value, names: &[Ident]) -> TokenStream {
    with_rust_variables(cx, names).block(value)
}

fn with_rust_variables<'a>(cx: Context<'a>, names: &[Ident]) -> ValuePrinter<'a> {
    let mut printer: ValuePrinter<'a> = ValuePrinter::new(cx, None);
    for (number, name) in names.iter().enumerate() {
        printer.provide(VarId(number), Held::Rust(name.clone()));
    }
    printer
}
