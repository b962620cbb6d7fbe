//! Templates with no variable and no redex, such as `Next(Zero)`, as statics behind `Shared`.
//!
//! They are never allocated, counted or freed. A static must be `Sync`, so this is only for types
//! whose fields show that they are.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::rewriting::{Constants, Rewriting};
use crate::emit::context::local;
use crate::model::{Container, FamilyRef, Pointer, Template, TemplateKind, Ty, Type};

/// A static cannot name the lifetimes and constants that an impl is generic over.
pub fn has_arguments(ty: &syn::Type) -> bool {
    ty.to_token_stream().to_string().contains('<')
}

impl Rewriting<'_> {
    /// `template` as a `ty`, if that can point to a static.
    pub fn constant(&self, template: &Template, ty: &Type) -> Option<TokenStream> {
        self.is_constant(template, ty)
            .then(|| self.define(template))
            .filter(|_| !ty.pointers().is_empty())
    }

    pub fn is_constant(&self, template: &Template, ty: &Type) -> bool {
        match &template.kind {
            TemplateKind::Literal(_, value) => value.is_some() && matches!(**ty, Ty::Scalar(_)),
            TemplateKind::Node(family, variant, parts, is_stable) => {
                let mut fields = parts.iter().zip(&family.variants[*variant].fields);
                ty.pointers() == [Pointer::Shared]
                    && (*is_stable || self.group(family, *variant).is_none())
                    && self.may_be_static(family)
                    && family.symbols_over(*variant).next().is_none()
                    && fields.all(|(part, field)| self.is_constant(part, &field.ty))
            }
            _ => false,
        }
    }

    pub fn may_be_static(&self, family: &FamilyRef) -> bool {
        let Some(owner) = self.rewritten(&family.ty) else {
            return false;
        };
        *self
            .constants
            .borrow_mut()
            .is_allowed
            .entry(owner)
            .or_insert_with(|| {
                let mut fields = family.variants.iter().flat_map(|variant| &variant.fields);
                !family.is_foreign
                    && family.is_plain()
                    && !self.is_in_place
                    && self.name(&family.ty).is_some()
                    && !has_arguments(self.written(&family.ty))
                    && fields.all(|field| self.is_sync(&field.ty, owner))
            })
    }

    pub fn is_sync(&self, ty: &Type, owner: usize) -> bool {
        match &**ty {
            Ty::Named(_) => self.rewritten(ty) == Some(owner),
            Ty::Pointer(pointer, _) if !pointer.is_sync() => false,
            Ty::Opaque(..) => false,
            // Many programs have a `Symbol` of their own.
            Ty::Text(name) => name != "Symbol",
            Ty::List(list) if matches!(list.container, Container::SmallVec(_)) => false,
            other => other
                .parts()
                .into_iter()
                .all(|part| self.is_sync(part, owner)),
        }
    }

    pub fn define(&self, template: &Template) -> TokenStream {
        let (family, variant, parts) = match &template.kind {
            TemplateKind::Node(family, variant, parts, _) => (family, *variant, parts),
            TemplateKind::Literal(id, _) => return self.cx.user_code(*id),
            _ => unreachable!("a constant has only nodes and literals"),
        };
        let parts: Vec<TokenStream> = parts.iter().map(|part| self.define(part)).collect();
        let rt = self.cx.rt;
        let ty = self.written(&family.ty);
        let value = self.cx.construct(family, variant, &parts);
        let Constants { names, items, .. } = &mut *self.constants.borrow_mut();
        let name = names.entry(value.to_string()).or_insert_with(|| {
            let name = local("CONSTANT", items.len());
            items.push(code!(static #name: #rt::Constant<#ty> = #rt::Constant::new(#value);));
            name
        });
        code!(#name.share())
    }
}
