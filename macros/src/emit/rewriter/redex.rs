//! The form in which a function holds the node that it rewrites.
//!
//! A node is as large as its type's largest variant, and dropping it is a call. So where it can, a
//! function takes just the fields, as a tuple. That needs field types that can be named wherever the
//! block stands, and rules that never look at the node as a whole.

use proc_macro2::TokenStream;
use syn::Ident;

use super::rewriting::Rewriting;
use crate::emit::child::pointer_name;
use crate::emit::context::local;
use crate::model::{FamilyKind, FamilyRef, Pat, Pointer, Ty, Type};
use crate::syntax::ident;

/// The variants of `termatch::__rt::OneOf`.
pub const CHOICES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];

/// How to get from a node to the form that its function takes, and back.
pub struct Repacking {
    pub node_pattern: TokenStream,
    /// From the fields that `node_pattern` binds.
    pub redex: TokenStream,
    pub redex_pattern: TokenStream,
    /// From the fields that `redex_pattern` binds.
    pub node: TokenStream,
}

impl Rewriting<'_> {
    /// The type in which the function of `group` takes a node, if it takes it unpacked.
    pub fn unpacked_type(&self, group: usize) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let group = &self.groups[group];
        let family = &self.impls[group.owner].family;
        let is_possible = !self.is_lazy()
            && family.kind == FamilyKind::Enum
            && !family.is_foreign
            && family.is_plain()
            && group
                .stages
                .iter()
                .all(|stage| stage.automaton.table.is_none())
            && !family.is_product()
            && group.variants.len() <= CHOICES.len()
            && group
                .rules
                .iter()
                .all(|rule| matches!(rule.pattern, Pat::Node(..)))
            && group
                .variants
                .iter()
                .all(|&variant| family.symbols_over(variant).next().is_none());
        let tuple = |&variant: &usize| {
            let fields = family
                .variants
                .get(variant)
                .filter(|_| is_possible)?
                .fields
                .iter();
            let fields: Vec<TokenStream> = fields
                .map(|field| self.name(&field.ty))
                .collect::<Option<_>>()?;
            let reference = group.convention.borrows.then(|| code!(&));
            Some(code!((#(#reference #fields,)*)))
        };
        match &group
            .variants
            .iter()
            .map(tuple)
            .collect::<Option<Vec<_>>>()?[..]
        {
            [only] => Some(only.clone()),
            tuples => Some(code!(#rt::OneOf<#(#tuples),*>)),
        }
    }

    /// A name for `ty` that needs nothing in scope.
    pub fn name(&self, ty: &Type) -> Option<TokenStream> {
        let rt = self.cx.rt;
        match &**ty {
            Ty::Scalar(scalar) => {
                let name = Ident::new(&scalar.name(), proc_macro2::Span::mixed_site());
                Some(code!(#rt::primitive::#name))
            }
            Ty::Pointer(pointer, inner) if *pointer != Pointer::Reference => {
                let pointer = pointer_name(*pointer);
                let inner = self.name(inner)?;
                Some(code!(#rt::#pointer<#inner>))
            }
            Ty::Named(_) => {
                let declared = &self.cx.types.loaded[self.cx.types.declaration_of(ty)?].declaration;
                let written = &self.impls[self.rewritten(ty)?].block.written.ty;
                declared.generics.params.is_empty().then(|| code!(#written))
            }
            _ => None,
        }
    }

    pub fn is_unpacked(&self, family: &FamilyRef, variant: usize) -> bool {
        self.group(family, variant)
            .is_some_and(|group| self.unpacked[group].is_some())
    }

    /// Whether the function takes references to the fields.
    pub fn borrows(&self, group: usize) -> bool {
        self.groups[group].convention.borrows && self.unpacked[group].is_some()
    }

    /// The fields of an unpacked variant, as a pattern or an expression.
    pub fn tuple(
        &self,
        family: &FamilyRef,
        variant: usize,
        fields: &[TokenStream],
    ) -> Option<TokenStream> {
        let group = self
            .group(family, variant)
            .filter(|&group| self.unpacked[group].is_some())?;
        let rt = self.cx.rt;
        let variants = &self.groups[group].variants;
        let tuple = code!((#(#fields,)*));
        let choice = CHOICES[variants.iter().position(|&other| other == variant)?];
        let choice = ident(choice, proc_macro2::Span::mixed_site());
        Some(if variants.len() == 1 {
            tuple
        } else {
            code!(#rt::OneOf::#choice(#tuple))
        })
    }

    /// A node with these fields, in the form that its function takes.
    pub fn redex(&self, family: &FamilyRef, variant: usize, values: &[TokenStream]) -> TokenStream {
        self.tuple(family, variant, values)
            .unwrap_or_else(|| self.cx.construct(family, variant, values))
    }

    /// A pattern for that form, which binds the given fields.
    pub fn redex_pattern(
        &self,
        family: &FamilyRef,
        variant: usize,
        bound: &[(usize, Ident)],
    ) -> TokenStream {
        let name = |field: usize| {
            bound
                .iter()
                .find(|bound| bound.0 == field)
                .map_or(code!(_), |(_, name)| code!(#name))
        };
        let fields: Vec<TokenStream> = (0..family.variants[variant].fields.len())
            .map(name)
            .collect();
        self.tuple(family, variant, &fields)
            .unwrap_or_else(|| self.cx.pattern(family, variant, bound))
    }

    /// One for each variant of an unpacked group.
    pub fn repackings(&self, group: usize) -> impl Iterator<Item = Repacking> {
        let rt = self.cx.rt;
        let borrows = self.borrows(group);
        let group = &self.groups[group];
        let family = &self.impls[group.owner].family;
        group.variants.iter().map(move |&variant| {
            let bound: Vec<(usize, Ident)> = (0..family.variants[variant].fields.len())
                .map(|field| (field, local("f", field)))
                .collect();
            let values: Vec<TokenStream> = bound.iter().map(|(_, name)| code!(#name)).collect();
            let each = |change: &dyn Fn(&TokenStream) -> TokenStream| -> Vec<TokenStream> {
                values
                    .iter()
                    .map(|value| {
                        if borrows {
                            change(value)
                        } else {
                            value.clone()
                        }
                    })
                    .collect()
            };
            Repacking {
                node_pattern: self.cx.pattern(family, variant, &bound),
                redex: self.redex(family, variant, &each(&|value| code!(&#value))),
                redex_pattern: self.redex(family, variant, &values),
                node: self.cx.construct(
                    family,
                    variant,
                    &each(&|value| code!(#rt::seldom_clone(#value))),
                ),
            }
        })
    }
}
