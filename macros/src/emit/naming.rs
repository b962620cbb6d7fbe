//! Naming the types of variables, where code cannot leave them to be inferred. References get the lifetime `'__a`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};

use super::child::pointer_name;
use super::context::Context;
use crate::model::{Container, Pointer, Ty, Type};

#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub cx: Context<'a>,
    /// The type of the subject, as it is written and as it is resolved.
    pub written: &'a syn::Type,
    pub ty: &'a Type,
}

impl Naming<'_> {
    /// A name for `ty` that holds where the macro is called.
    pub fn name(&self, ty: &Type) -> Option<TokenStream> {
        let cx = self.cx;
        let rt = cx.rt;
        Some(match &**ty {
            Ty::Named(named) => {
                let is_subject = cx.types.declaration_of(ty).is_some()
                    && cx.types.declaration_of(ty) == cx.types.declaration_of(self.ty);
                let written = match cx
                    .types
                    .written_path(named)
                    .filter(|_| named.arguments.is_empty())
                {
                    _ if is_subject || ty == self.ty => {
                        with_lifetime(self.written.to_token_stream())
                    }
                    written => self.with_lifetimes(written?, ty),
                };
                match cx.types.known_family(ty) {
                    _ if !cx.types.is_linked(ty) => written,
                    Some(family) if family.is_foreign => return None,
                    _ => code!(#rt::arena::IdOf<#written, (), 0>),
                }
            }
            Ty::Scalar(scalar) => {
                let name = format_ident!("{}", scalar.name());
                code!(#rt::primitive::#name)
            }
            Ty::Text(name) if name == "String" => code!(#rt::String),
            Ty::Text(name) if name == "str" => code!(#rt::primitive::str),
            Ty::Pointer(Pointer::Reference, inner) => {
                self.name(inner).map(|inner| code!(&'__a #inner))?
            }
            Ty::Pointer(pointer, inner) => {
                let pointer = pointer_name(*pointer);
                self.name(inner).map(|inner| code!(#rt::#pointer<#inner>))?
            }
            Ty::List(list) if list.container == Container::Vec => {
                self.name(&list.item).map(|item| code!(#rt::Vec<#item>))?
            }
            Ty::List(list) if list.container == Container::Slice => {
                self.name(&list.item).map(|item| code!([#item]))?
            }
            Ty::Option(inner) => self.name(inner).map(|inner| code!(#rt::Option<#inner>))?,
            Ty::Tuple(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.name(part))
                    .collect::<Option<Vec<_>>>()?;
                code!((#(#parts,)*))
            }
            Ty::Text(_) | Ty::List(_) | Ty::Result(..) | Ty::Opaque(..) => return None,
        })
    }

    /// The `path` of `ty`, with an argument for each lifetime that its declaration has.
    fn with_lifetimes(&self, path: &TokenStream, ty: &Type) -> TokenStream {
        let types = self.cx.types;
        let loaded = types.declaration_of(ty).map(|number| &types.loaded[number]);
        let count = (loaded.filter(|loaded| !loaded.is_alias()))
            .map_or(0, |loaded| loaded.declaration.generics.lifetimes().count());
        if count == 0 {
            return path.clone();
        }
        let lifetimes = std::iter::repeat_n(code!('__a), count);
        code!(#path<#(#lifetimes),*>)
    }

    /// A `Probe` of a type whose values can pass as `&dyn Any`, from some field that has it.
    pub fn probe(&self, wanted: &Type) -> Option<TokenStream> {
        let cx = self.cx;
        let is_static = !self.written.to_token_stream().to_string().contains('\'');
        if !is_static || !wanted.is_sized() {
            return None;
        }
        let families = cx.types.families().iter().filter(|family| {
            family.declaration.is_some() && cx.types.known_family(&family.ty) == Some(family)
        });
        let variants = families
            .flat_map(|family| (0..family.variants.len()).map(move |variant| (family, variant)));
        let mut fields = variants.flat_map(|(family, variant)| {
            (0..family.variants[variant].fields.len()).map(move |field| (family, variant, field))
        });
        fields.find_map(|(family, variant, field)| {
            let ty = &family.variants[variant].fields[field].ty;
            let probe = cx.field_probe(family, variant, field);
            if ty == wanted {
                return Some(probe);
            }
            cx.leaves(ty, probe)
                .into_iter()
                .find(|leaf| leaf.0 == *wanted)
                .map(|leaf| leaf.1)
        })
    }
}

/// A type with `'__a` for each lifetime that is left out.
pub fn with_lifetime(ty: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = ty.into_iter().collect();
    let is_quote = |at: usize| tokens.get(at).is_some_and(|token| token.to_string() == "'");
    let named = |(at, token): (usize, &TokenTree)| match token {
        TokenTree::Punct(mark) if mark.as_char() == '&' && !is_quote(at + 1) => code!(&'__a),
        TokenTree::Ident(name) if name == "_" && is_quote(at.wrapping_sub(1)) => code!(__a),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), with_lifetime(group.stream())).into_token_stream()
        }
        other => other.to_token_stream(),
    };
    tokens.iter().enumerate().map(named).collect()
}
