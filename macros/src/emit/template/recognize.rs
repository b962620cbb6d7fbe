//! Whether a term in an arena is what a template would build. A default has no id to compare with.

use proc_macro2::TokenStream;

use super::reading::default;
use crate::emit::child::{Access, bound};
use crate::emit::context::{Context, Graph, local, through};
use crate::model::{Piece, SymbolRef, Template, TemplateKind};

/// The test on `__built`, which is a reference to a value of the template's type.
pub fn is_built_by(cx: Context<'_>, template: &Template) -> TokenStream {
    let rt = cx.rt;
    let has_ids = template.ty.holds(&|ty| cx.types.is_linked(ty));
    match &template.kind {
        TemplateKind::Default(_) | TemplateKind::Inherited(_) => code!(true),
        TemplateKind::Unseen(inner) | TemplateKind::Lifted(inner) | TemplateKind::Quoted(inner) => {
            is_built_by(cx, inner)
        }
        TemplateKind::Node(family, variant, fields, _) if has_ids => {
            let tests = fields.iter().enumerate().map(|(index, field)| {
                let name = local("f", index);
                let value = through(code!(#name), &family.variants[*variant].fields[index].ty);
                let test = is_built_by(cx, field);
                code!(({ let __built = #value; #test }))
            });
            let arm = cx.arm(
                family,
                *variant,
                &bound(0..fields.len()),
                Access::Shared,
                code!(true #(&& #tests)*),
            );
            let head = cx.head(family, &code!(__built));
            code!((match #head { #arm _ => false }))
        }
        TemplateKind::Apply {
            identity: Some(identity),
            operands,
            ..
        } if has_ids && operands.is_empty() => is_built_by(cx, identity),
        TemplateKind::Apply {
            symbol, operands, ..
        } if has_ids && symbol.is_associative() && operands.len() == 1 => {
            is_built_by(cx, operands[0].template())
        }
        TemplateKind::Apply {
            symbol,
            operands,
            fields,
            ..
        } if has_ids => {
            let applies = cx.applies(symbol, &code!(__built));
            let labels = has_labels(cx, symbol, fields);
            let items = operands_of_built(cx, symbol);
            let listed = are_built_by(cx, operands, &items, symbol.is_commutative());
            code!((#applies && #labels && #listed))
        }
        TemplateKind::List(pieces) if has_ids => are_built_by(
            cx,
            pieces,
            &code!(__built.iter()),
            template.ty.list().is_some_and(|list| list.is_unordered),
        ),
        _ => {
            let laws = cx.laws_of(&template.ty, &code!(__built));
            let value = default(cx, template);
            code!(#rt::equivalent(#laws, __built, &#value))
        }
    }
}

/// If the template is an application of an associative symbol, the expression that finds one like it in
/// `__among`, a `&Value` with the operands of an application.
pub fn found_among(cx: Context<'_>, template: &Template) -> Option<TokenStream> {
    let TemplateKind::Apply {
        symbol,
        operands,
        fields,
        ..
    } = &template.kind
    else {
        return None;
    };
    if !symbol.is_associative() || operands.len() < 2 {
        return None;
    }
    let id = cx.symbol_id(symbol);
    let labels = has_labels(cx, symbol, fields);
    let count = operands.len();
    let fits = fitting(cx, operands);
    Some(code!(__among.find_application(#id, |__built| #labels, #count, #fits)))
}

/// Whether `__built`, which applies `symbol`, has the labels among these `fields`.
fn has_labels(cx: Context<'_>, symbol: &SymbolRef, fields: &[(usize, Template)]) -> TokenStream {
    let head = cx.head(&symbol.family, &code!(__built));
    let labels = fields
        .iter()
        .filter(|field| symbol.fields()[field.0].is_label);
    let tests = labels.map(|(field, label)| {
        let value = cx.field_of(&symbol.family, symbol.variant, *field, &head);
        let value = through(value, &symbol.fields()[*field].ty);
        let test = is_built_by(cx, label);
        code!(({ let __built = #value; #test }))
    });
    code!((true #(&& #tests)*))
}

fn operands_of_built(cx: Context<'_>, symbol: &SymbolRef) -> TokenStream {
    let rt = cx.rt;
    if symbol.is_associative() && !matches!(cx.graph, Graph::Classes) {
        let symbols = cx.symbols(&symbol.family.ty);
        let id = cx.symbol_id(symbol);
        return code!(#rt::whole_sequence(#rt::Flatten::flat(#symbols, __built, #id)).iter());
    }
    let head = cx.head(&symbol.family, &code!(__built));
    let fields = symbol.operands.fields().iter();
    let fields = fields.map(|&field| cx.field_of(&symbol.family, symbol.variant, field, &head));
    if symbol.list().is_some() {
        code!(#(#fields)*.iter())
    } else {
        code!([#(#fields),*])
    }
}

/// The closure that tells whether the piece with some number builds a term.
fn fitting(cx: Context<'_>, pieces: &[Piece]) -> TokenStream {
    let tests = pieces.iter().map(|piece| is_built_by(cx, piece.template()));
    let numbers = 0..pieces.len();
    code!(|__piece, __built| match __piece { #(#numbers => #tests,)* _ => false })
}

fn are_built_by(
    cx: Context<'_>,
    pieces: &[Piece],
    items: &TokenStream,
    is_unordered: bool,
) -> TokenStream {
    let rt = cx.rt;
    let count = pieces.len();
    let fits = fitting(cx, pieces);
    code!(#rt::pair_off(#items, #count, #is_unordered, #fits))
}
