//! The form in which a function holds the node that it rewrites: whole, or as a tuple of its fields.

use proc_macro2::{Span, TokenStream};
use syn::Ident;

use super::view::Impls;
use crate::emit::child::pointer_name;
use crate::model::{FamilyRef, Ty, Type};
use crate::plan::{Function, Takes};

impl Impls<'_> {
    /// The type in which a function takes its node. If it borrows the fields, they have this `lifetime`.
    pub fn redex_type(&self, function: usize, lifetime: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let function: &Function = &self.plan.functions[function];
        let borrow: TokenStream = match function.convention.takes {
            Takes::Node => {
                let ty: &syn::Type = self.node_type(function.owner);
                return code!(#ty);
            }
            Takes::Fields => TokenStream::new(),
            Takes::BorrowedFields => code!(&#lifetime),
        };
        let mut tuples: Vec<TokenStream> = Vec::new();
        for &variant in &function.variants {
            let fields = self.family(function.owner).variants[variant].fields.iter();
            let types = fields.map(|field| self.field_type(&field.ty));
            tuples.push(code!((#(#borrow #types,)*)));
        }
        match &tuples[..] {
            [only] => only.clone(),
            _ => code!(#rt::OneOf<#(#tuples),*>),
        }
    }

    /// The name of a scalar or a rewritten type, behind its pointers. It needs nothing in scope.
    pub fn field_type(&self, ty: &Type) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match &**ty {
            Ty::Scalar(scalar) => {
                let name: Ident = Ident::new(&scalar.name(), Span::mixed_site());
                code!(#rt::primitive::#name)
            }
            Ty::Pointer(pointer, target) => {
                let pointer: TokenStream = pointer_name(*pointer);
                let target: TokenStream = self.field_type(target);
                code!(#rt::#pointer<#target>)
            }
            _ => {
                let written: &syn::Type = self.written(ty);
                code!(#written)
            }
        }
    }

    /// The function for a variant, if that takes only its fields.
    fn unpacking(&self, family: &FamilyRef, variant: usize) -> Option<&Function> {
        let function: &Function =
            &self.plan.functions[self.plan.function_of(self.cx.types, family, variant)?];
        if self.is_in_place || function.convention.takes == Takes::Node {
            return None;
        }
        Some(function)
    }

    pub fn is_unpacked(&self, family: &FamilyRef, variant: usize) -> bool {
        self.unpacking(family, variant).is_some()
    }

    /// Whether that function has no other variant, and so takes a plain tuple.
    pub fn is_tuple(&self, family: &FamilyRef, variant: usize) -> bool {
        self.unpacking(family, variant)
            .is_some_and(|function| function.variants.len() == 1)
    }

    /// A node with these fields, in the form that its function takes.
    pub fn redex(&self, family: &FamilyRef, variant: usize, values: &[TokenStream]) -> TokenStream {
        match self.unpacking(family, variant) {
            Some(function) => self.tuple(function, variant, values),
            None => self.cx.construct(family, variant, values),
        }
    }

    /// A pattern for that form, which binds the given fields.
    pub fn redex_pattern(
        &self,
        family: &FamilyRef,
        variant: usize,
        bound: &[(usize, Ident)],
    ) -> TokenStream {
        let Some(function) = self.unpacking(family, variant) else {
            return self.cx.pattern(family, variant, bound);
        };
        let mut fields: Vec<TokenStream> = vec![code!(_); family.variants[variant].fields.len()];
        for (field, name) in bound {
            fields[*field] = code!(#name);
        }
        self.tuple(function, variant, &fields)
    }

    /// The fields of one of the variants of `function`, as a pattern or an expression.
    fn tuple(&self, function: &Function, variant: usize, fields: &[TokenStream]) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let tuple: TokenStream = code!((#(#fields,)*));
        if function.variants.len() == 1 {
            return tuple;
        }
        let position: usize = function.variants.partition_point(|&other| other < variant);
        let choice: Ident =
            Ident::new(["A", "B", "C", "D", "E", "F"][position], Span::mixed_site());
        code!(#rt::OneOf::#choice(#tuple))
    }
}
