//! The literals and constants of a template.

use proc_macro2::TokenStream;

use super::printer::ValuePrinter;
use crate::emit::context::Context;
use crate::model::{CodeId, Ty, Type};
use crate::plan::Value;

impl ValuePrinter<'_> {
    /// The literal or constant `code`, and its type. It `is_known` if the macro could read its value.
    pub(super) fn literal<'v>(
        &self,
        value: &'v Value,
        code: CodeId,
        is_known: bool,
    ) -> (TokenStream, &'v Type) {
        let cx: Context<'_> = self.cx;
        let is_symbol: bool = matches!(&*value.target, Ty::Text(name) if name == "Symbol");
        if is_known && is_symbol && self.field.is_some() {
            (self.literal_as(code, &value.target), &value.target)
        } else if matches!(*value.ty, Ty::Text(_)) {
            (cx.give(&cx.user_code(code)), &value.target)
        } else if !is_known && cx.source.code(code).0.is_literal() {
            (self.literal_as(code, &value.ty), &value.ty)
        } else {
            (cx.user_code(code), &value.ty)
        }
    }

    /// A literal at a type that is known only by its name.
    fn literal_as(&self, literal: CodeId, ty: &Type) -> TokenStream {
        let cx: Context<'_> = self.cx;
        match self.probe(ty) {
            Some(probe) => cx.literal(literal, &probe),
            None if matches!(**ty, Ty::Text(_)) => cx.give(&cx.user_code(literal)),
            None => cx.user_code(literal),
        }
    }

    /// A `Probe` of `ty`, by its path or else by the field that is being built.
    fn probe(&self, ty: &Type) -> Option<TokenStream> {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        if let Ty::Named(named) = &**ty
            && named.arguments.is_empty()
            && let Some(path) = cx.types.written_path(named)
        {
            return Some(code!(#rt::Probe::<#path>::new()));
        }
        let (family, variant, number) = self.field?;
        let field: &Type = &family.variants[variant].fields[number].ty;
        let mut leaves = cx
            .leaves(field, cx.field_probe(family, variant, number))
            .into_iter();
        Some(leaves.find(|leaf| leaf.0 == *ty)?.1)
    }
}
