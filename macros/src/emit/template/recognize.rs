//! Whether a term in an arena is what a template would build. A default has no id to compare with.

use proc_macro2::TokenStream;

use super::reading::default;
use crate::emit::child::{Access, bound};
use crate::emit::context::{Context, local, through};
use crate::model::{Piece, Template, TemplateKind};

/// The test on `__built`, which is a reference to a value of the template's type.
pub fn is_built_by(cx: Context<'_>, template: &Template) -> TokenStream {
    let rt = cx.rt;
    let has_ids = template.ty.holds(&|ty| cx.types.is_linked(ty));
    match &template.kind {
        TemplateKind::Default(_) | TemplateKind::Inherited(_) => code!(true),
        TemplateKind::Unseen(inner) | TemplateKind::Quoted(inner) => is_built_by(cx, inner),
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
            symbol, operands, ..
        } if has_ids => {
            let applies = cx.applies(symbol, &code!(__built));
            let head = cx.head(&symbol.family, &code!(__built));
            let fields = symbol
                .operands
                .fields()
                .iter()
                .map(|&field| cx.field_of(&symbol.family, symbol.variant, field, &head));
            let items = if symbol.list().is_some() {
                code!(#(#fields)*.iter())
            } else {
                code!([#(#fields),*])
            };
            let listed = are_built_by(cx, operands, &items, symbol.is_commutative);
            code!((#applies && #listed))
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

fn are_built_by(
    cx: Context<'_>,
    pieces: &[Piece],
    items: &TokenStream,
    is_unordered: bool,
) -> TokenStream {
    let rt = cx.rt;
    let tests = pieces.iter().map(|piece| is_built_by(cx, piece.template()));
    let count = pieces.len();
    let numbers = 0..count;
    code!(#rt::pair_off(#items, #count, #is_unordered, |__piece, __built| match __piece { #(#numbers => #tests,)* _ => false }))
}
