//! Taking a node apart and building one.
//!
//! A variant that embeds `BinaryExpr` has the pattern `Expr::BinaryExpr { 0: BinaryExpr { left, .. } }`.
//! If the struct is behind a pointer, no pattern reaches its fields. Then the pattern binds the pointer,
//! and the arm *opens* it.

use proc_macro2::{Span, TokenStream};
use syn::Ident;

use crate::emit::context::{Context, local, through};
use crate::model::{Embedding, Family, FamilyKind, Field, Pointer, Style, Ty};
use crate::plan::Route;

/// How code holds a node, and so gets its fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Shared,
    /// In a pass in place. The code for the node is an expression of type `Flow`.
    Mutable,
    Owned,
}

/// The usual names for some fields.
pub fn bound(fields: impl IntoIterator<Item = usize>) -> Vec<(usize, Ident)> {
    fields
        .into_iter()
        .map(|field| (field, local("f", field)))
        .collect()
}

/// Those of `bound` that the embedded type has.
pub(super) fn inner_part(embedding: &Embedding, bound: &[(usize, Ident)]) -> Vec<(usize, Ident)> {
    bound
        .iter()
        .filter(|field| field.0 < embedding.inner_fields())
        .cloned()
        .collect()
}

/// The name of the pointer to an embedded struct, from that of a field which is read from it.
pub(super) fn pointer_to(field: &Ident) -> Ident {
    Ident::new(&format!("{field}_holder"), Span::mixed_site())
}

impl Context<'_> {
    /// A Rust pattern for a variant. With [`Self::opened`], it binds the given fields.
    pub fn pattern(self, family: &Family, variant: usize, bound: &[(usize, Ident)]) -> TokenStream {
        let Some(embedding) = &family.variants[variant].embedding else {
            let fields = bound.iter().map(|(field, name)| (*field, code!(#name)));
            return self.stored_pattern(family, variant, fields.collect());
        };
        let inner = inner_part(embedding, bound);
        let embedded = match inner.first() {
            None if embedding.inner.0.is_product() => code!(_),
            Some((_, first)) if !embedding.holder().ty.pointers().is_empty() => {
                let pointer = pointer_to(first);
                code!(#pointer)
            }
            _ => self.pattern(&embedding.inner.0, embedding.inner.1, &inner),
        };
        let others = bound
            .iter()
            .filter(|field| field.0 >= embedding.inner_fields());
        let others = others.map(|(field, name)| (embedding.stored_field(*field), code!(#name)));
        self.stored_pattern(
            &embedding.stored.0,
            embedding.stored.1,
            others.chain([(embedding.field, embedded)]).collect(),
        )
    }

    /// A Rust pattern for any of the `variants`, which binds nothing. A number past the last is for all others.
    pub fn any_of(self, family: &Family, variants: &[usize]) -> TokenStream {
        if variants.contains(&family.variants.len()) {
            return code!(_);
        }
        let embeddings: Vec<&Embedding> = (variants.iter())
            .filter_map(|&variant| family.variants[variant].embedding.as_ref())
            .collect();
        if let [first, _, ..] = embeddings[..]
            && family.embeds_enum()
        {
            let inner: Vec<usize> = embeddings.iter().map(|own| own.inner.1).collect();
            let inner = self.any_of(&first.inner.0, &inner);
            let (outer, variant) = &first.stored;
            return self.stored_pattern(outer, *variant, vec![(first.field, inner)]);
        }
        let patterns = variants
            .iter()
            .map(|&variant| self.pattern(family, variant, &[]));
        code!(#(#patterns)|*)
    }

    pub(super) fn stored_pattern(
        self,
        family: &Family,
        variant: usize,
        fields: Vec<(usize, TokenStream)>,
    ) -> TokenStream {
        if family.kind == FamilyKind::Tuple {
            let part = |field: usize| {
                fields
                    .iter()
                    .find(|bound| bound.0 == field)
                    .map_or(code!(_), |bound| bound.1.clone())
            };
            let parts = (0..family.variants[variant].fields.len()).map(part);
            return code!((#(#parts,)*));
        }
        let path = self.variant_path(family, variant);
        let members = fields
            .iter()
            .map(|(field, _)| self.member(family, variant, *field));
        let patterns = fields.iter().map(|(_, pattern)| pattern);
        code!(#path { #(#members: #patterns,)* .. })
    }

    /// `body`, in the arm of [`Self::pattern`], where it sees the given fields.
    pub fn opened(
        self,
        family: &Family,
        variant: usize,
        bound: &[(usize, Ident)],
        access: Access,
        body: TokenStream,
    ) -> TokenStream {
        self.opened_at(&Route::Unknown, family, variant, bound, access, body)
    }

    /// As [`Self::opened`], for a term that `route` leads to.
    pub fn opened_at(
        self,
        route: &Route,
        family: &Family,
        variant: usize,
        bound: &[(usize, Ident)],
        access: Access,
        body: TokenStream,
    ) -> TokenStream {
        let embedded: Route = route.embedded(self.types, family, variant);
        let variant = &family.variants[variant];
        let Some(embedding) = &variant.embedding else {
            let alike = bound
                .iter()
                .filter(|(field, _)| access == Access::Owned && variant.fields[*field].is_alike);
            return alike.fold(body, |body, (field, name)| {
                let real = self.to_real(code!(#name), &variant.fields[*field].ty);
                code!({ let #name = #real; #body })
            });
        };
        let (family, variant) = &embedding.inner;
        let inner = inner_part(embedding, bound);
        let body = self.opened_at(&embedded, family, *variant, &inner, access, body);
        let holder = embedding.holder();
        let Some((_, first)) = inner.first().filter(|_| !holder.ty.pointers().is_empty()) else {
            return body;
        };
        let pointer = pointer_to(first);
        let pointer = code!(#pointer);
        let pattern = self.pattern(family, *variant, &inner);
        let target = match access {
            Access::Shared => through(pointer, &holder.ty),
            Access::Mutable => {
                let inside = code!({ let #pattern = __item; #body });
                return self.behind_mut(
                    &holder.ty,
                    holder.is_alike,
                    &pointer,
                    &embedded,
                    &code!(__role),
                    &inside,
                );
            }
            Access::Owned => self.embedded_struct(holder, pointer),
        };
        code!({ let #pattern = #target; #body })
    }

    /// Code that runs `inside` with `__item` as a mutable reference to the target of `pointer`, which is a `&mut`
    /// to a `ty`. It stands in a pass in place, whose `__walker` and `__depth` it uses to copy a
    /// shared target only if that changes. `element` leads to that target, or to its items if it is a list.
    pub(super) fn behind_mut(
        self,
        ty: &Ty,
        is_alike: bool,
        pointer: &TokenStream,
        element: &Route,
        role: &TokenStream,
        inside: &TokenStream,
    ) -> TokenStream {
        let rt = self.rt;
        match ty {
            Ty::Pointer(Pointer::Reference, _) => code!(#rt::apply::GO_ON),
            Ty::Pointer(Pointer::Box, inner) if is_alike && inner.is_sized() => code!({
                use #rt::apply::choose_access::*;
                (&&#rt::Probe::of(&*#pointer)).target_mut(__walker, #pointer, |__walker, __item| #inside)
            }),
            Ty::Pointer(Pointer::Box, _) => code!({ let __item = &mut **#pointer; #inside }),
            // A counted pointer, or a list that shares its items.
            _ => {
                let key: TokenStream = self.key(element);
                code!({ let __kind = #role; __walker.shared(#key, #pointer, __depth, __kind, |__walker, __item| #inside) })
            }
        }
    }

    /// A `match` arm for a variant, whose `body` sees the given fields.
    pub fn arm(
        self,
        family: &Family,
        variant: usize,
        bound: &[(usize, Ident)],
        access: Access,
        body: TokenStream,
    ) -> TokenStream {
        let pattern = self.pattern(family, variant, bound);
        let body = self.opened(family, variant, bound, access, body);
        code!(#pattern => #body,)
    }

    /// The struct behind the owned `pointer`, which is the value of the field `holder`.
    pub(super) fn embedded_struct(self, holder: &Field, mut pointer: TokenStream) -> TokenStream {
        if holder.is_alike {
            pointer = self.to_real(pointer, &holder.ty);
        }
        self.convert(pointer, &holder.ty, holder.ty.pointee())
    }

    /// A reference to a field of `node`, which is known to have the variant.
    pub fn field_of(
        self,
        family: &Family,
        variant: usize,
        field: usize,
        node: &TokenStream,
    ) -> TokenStream {
        let rt = self.rt;
        let name = local("f", field);
        let arm = self.arm(
            family,
            variant,
            &bound([field]),
            Access::Shared,
            code!(#name),
        );
        code!((match #node { #arm _ => #rt::unreachable() }))
    }

    /// A `Probe` of a field's type.
    pub fn field_probe(self, family: &Family, variant: usize, field: usize) -> TokenStream {
        let rt = self.rt;
        let value = self.field_of(family, variant, field, &code!(__node));
        code!(#rt::probe_field(|__node| #value))
    }

    /// A Rust expression for a variant, from a value for each field.
    pub fn construct(self, family: &Family, variant: usize, values: &[TokenStream]) -> TokenStream {
        let own = &family.variants[variant];
        if let Some(embedding) = &own.embedding {
            let (inner, others) = values.split_at(embedding.inner_fields());
            let holder = &embedding.holder().ty;
            let inner = self.construct(&embedding.inner.0, embedding.inner.1, inner);
            let mut values = others.to_vec();
            values.insert(
                embedding.field,
                self.convert(inner, holder.pointee(), holder),
            );
            return self.construct(&embedding.stored.0, embedding.stored.1, &values);
        }
        let path = self.variant_path(family, variant);
        let members = (0..values.len()).map(|field| self.member(family, variant, field));
        let values = values
            .iter()
            .zip(&own.fields)
            .enumerate()
            .map(|(index, (value, field))| {
                if field.is_alike {
                    self.to_alike(
                        value.clone(),
                        &field.ty,
                        &self.field_probe(family, variant, index),
                    )
                } else {
                    value.clone()
                }
            });
        // A tuple struct has no constructor function under an alias.
        let is_alias = family
            .declaration
            .is_some_and(|number| self.types.loaded[number].is_alias());
        match own.style {
            Style::Unit if !is_alias => path,
            Style::Tuple if !is_alias => code!(#path(#(#values,)*)),
            Style::Unit | Style::Tuple | Style::Named => code!(#path { #(#members: #values,)* }),
        }
    }
}
