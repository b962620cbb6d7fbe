//! The impl of `Node`: which variant and symbol a term has, and where its operands are.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

use super::derived::Derived;
use crate::emit::{local, number, tag_function, through};
use crate::error::{Result, error};
use crate::model::{Operands, SymbolRef, Ty};
use crate::syntax::{Arguments, Tag, Template, TemplateKind};

impl Derived<'_> {
    pub(super) fn node_impl(&self) -> Result<TokenStream> {
        let cx = self.cx;
        let rt = self.cx.rt;
        let family = self.family;
        let variants = (0..family.variants.len())
            .map(|variant| (cx.pattern(family, variant, &[]), number(variant)));
        let (patterns, numbers): (Vec<_>, Vec<_>) = variants.unzip();
        let mut symbols = Vec::new();
        let mut parts = Vec::new();
        let mut functions = Vec::new();
        for symbol in family.symbols() {
            let mut tests = Vec::new();
            let id = cx.symbol_id(&symbol);
            let tags = cx
                .types
                .written_symbol(&symbol)
                .iter()
                .flat_map(|written| &written.over)
                .flat_map(|over| &over.1)
                .map(|field| &field.1)
                .collect::<Vec<_>>();
            for (&field, tag) in symbol.fixed.iter().zip(tags) {
                let (test, function) = self.tag(&symbol, field, tag)?;
                tests.push(test);
                functions.push(function);
            }
            let pattern = cx.pattern(family, symbol.variant, &bound(&symbol.fixed));
            symbols.push(code!(#pattern if true #(&& #tests)* => #id,));
            parts.extend(symbol.is_associative.then(|| self.parts(&symbol)));
        }

        let name = &self.declaration.name;
        let (parameters, arguments, bounds) = self.declaration.generics.split_for_impl();
        let functions = (!functions.is_empty()).then(
            || code!(#[doc(hidden)] impl #parameters #name #arguments #bounds { #(#functions)* }),
        );
        Ok(code! {
            #[automatically_derived]
            impl #parameters #rt::Node for #name #arguments #bounds {
                #[inline]
                fn variant(&self) -> u32 {
                    match *self { #(#patterns => #numbers,)* }
                }

                #[inline]
                fn symbol(&self) -> #rt::SymbolId {
                    match self { #(#symbols)* _ => #rt::SymbolId::NONE }
                }

                #[inline]
                fn parts(&self) -> #rt::Source<'_, Self> {
                    match self { #(#parts)* _ => #rt::Source::Slice(&[]) }
                }
            }
            #functions
        })
    }

    fn parts(&self, symbol: &SymbolRef) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let fields = bound(symbol.operands.fields());
        let values: Vec<TokenStream> = fields
            .iter()
            .map(|(field, name)| through(code!(#name), &symbol.fields()[*field].ty))
            .collect();
        let source = match (&symbol.operands, symbol.list()) {
            (Operands::List(_), Some(list)) => cx.items(list, &values[0]),
            _ => code!(#rt::Source::Pair([#(#values),*])),
        };
        let pattern = cx.pattern(self.family, symbol.variant, &fields);
        let id = cx.symbol_id(symbol);
        let guard = (!symbol.fixed.is_empty()).then(|| code!(if #rt::Node::symbol(self) == #id));
        code!(#pattern #guard => #source,)
    }

    /// The test that a fixed field has its value, and the function that gives the value.
    fn tag(
        &self,
        symbol: &SymbolRef,
        field: usize,
        tag: &Tag,
    ) -> Result<(TokenStream, TokenStream)> {
        let rt = self.cx.rt;
        let name = local("f", field);
        let tokens = &tag.tokens;
        let ty = &symbol.fields()[field].ty;
        let written = &self.declaration.variants[symbol.variant].fields[field].ty;
        if let Some(bare) = unqualified_inside(&tag.value) {
            return Err(error(
                bare,
                "inside a fixed value, write a constructor with its type, as in `Op::Less`",
            ));
        }
        let value = match (&tag.value.kind, &**ty, written) {
            (
                TemplateKind::Constructor(path, _),
                Ty::Named(_) | Ty::Option(_),
                syn::Type::Path(owner),
            ) if path.qualifier.is_empty() => {
                let mut owner = owner.path.clone();
                owner
                    .segments
                    .iter_mut()
                    .for_each(|segment| segment.arguments = syn::PathArguments::None);
                code!(#owner::#tokens)
            }
            _ => tokens.to_token_stream(),
        };
        let (test, value) = match **ty.pointee() {
            Ty::Text(_) if matches!(tag.value.kind, TemplateKind::Literal(_)) => (
                code!(#rt::borrow::<str>(#name) == #value),
                code!(#rt::give(#value)),
            ),
            _ => (code!(match *#name { #value => true, _ => false }), value),
        };
        let visibility = &self.declaration.visibility;
        let function = tag_function(symbol, field);
        Ok((
            test,
            code!(#[inline] #[allow(dead_code)] #visibility fn #function() -> #written { #value }),
        ))
    }
}

pub(super) fn bound(fields: &[usize]) -> Vec<(usize, Ident)> {
    fields
        .iter()
        .map(|&field| (field, local("f", field)))
        .collect()
}

/// An operand of `value` that a Rust pattern would take for a variable.
fn unqualified_inside(value: &Template) -> Option<&Template> {
    let TemplateKind::Constructor(_, arguments) = &value.kind else {
        return None;
    };
    arguments
        .values()
        .into_iter()
        .find_map(|operand| match &operand.kind {
            TemplateKind::Constructor(path, Arguments::None)
                if path.qualifier.is_empty() && path.name != "None" =>
            {
                Some(operand)
            }
            TemplateKind::Variable(_) => Some(operand),
            _ => unqualified_inside(operand),
        })
}
