//! Variants whose fields lie in two types.
//!
//! In `BinaryExpr(BinaryExpr)` the variant gets the struct's fields. In `struct Node { kind, span }` the
//! struct gets the variants of `kind`, each with `span` as one more field. All later stages see only
//! these flat variants, and the emitter alone knows how they are stored.

use proc_macro2::Span;

use crate::error::{Result, error};
use crate::model::{Embedding, FamilyKind, FamilyRef, Field, Pointer, Style, Ty, Type, Variant};
use crate::syntax::Declaration;

/// The field that a struct embeds, and its attribute.
pub(super) fn embedded_field(declaration: &Declaration) -> Result<Option<(usize, Span)>> {
    let fields = declaration
        .variants
        .iter()
        .flat_map(|variant| variant.fields.iter().enumerate());
    let mut marked = fields.filter_map(|(index, field)| Some((index, field.marks.embed?)));
    match (marked.next(), marked.next()) {
        (Some((_, span)), _) if declaration.is_enum => {
            Err(error(&span, "in an enum, `embed` goes on the variant"))
        }
        (_, Some((_, span))) => Err(error(&span, "a struct can embed only one field")),
        (only, None) => Ok(only),
    }
}

/// The type that a variant embeds.
pub(super) fn wrapped_type(variant: &Variant, span: Span) -> Result<&Type> {
    match &variant.fields[..] {
        [only]
            if !variant.is_open
                && only.is_operand()
                && matches!(**only.ty.pointee(), Ty::Named(_)) =>
        {
            Ok(only.ty.pointee())
        }
        _ => Err(error(
            &span,
            "`embed` needs a variant with one field, which is a term struct",
        )),
    }
}

/// The variant with the fields of the struct that it wraps.
pub(super) fn with_struct(
    stored: &FamilyRef,
    variant: usize,
    inner: &FamilyRef,
    span: Span,
) -> Result<Variant> {
    if inner.kind != FamilyKind::Struct || inner.variants[0].style != Style::Named {
        return Err(error(
            &span,
            format!(
                "`embed` needs a struct with named fields, and `{}` is none",
                inner.ty
            ),
        ));
    }
    let embedding = Embedding {
        stored: (stored.clone(), variant),
        field: 0,
        inner: (inner.clone(), 0),
    };
    if embedding.holder().ty.pointers().len() > 1 {
        return Err(error(
            &span,
            "an embedded struct can be behind one pointer at most",
        ));
    }
    let name = stored.variants[variant].name.clone();
    Ok(Variant {
        name,
        ..flat(embedding)
    })
}

/// The variants of a struct that embeds the enum `inner`.
pub(super) fn with_enum(
    stored: &FamilyRef,
    declaration: &Declaration,
    field: usize,
    inner: &FamilyRef,
    span: Span,
) -> Result<Vec<Variant>> {
    let own = &stored.variants[0];
    if !own.fields[field].ty.pointers().is_empty() {
        return Err(error(&span, "an embedded enum cannot be behind a pointer"));
    }
    if let Some((other, _)) = own.operands().find(|(other, _)| *other != field) {
        let at =
            crate::error::SpanRange::from_tokens(&declaration.variants[0].fields[other].member);
        return Err(error(
            &at,
            "beside an embedded enum, each field is `#[term(skip)]` or `#[term(label)]`",
        ));
    }
    let embedding = |variant: usize| Embedding {
        stored: (stored.clone(), 0),
        field,
        inner: (inner.clone(), variant),
    };
    Ok((0..inner.variants.len()).map(embedding).map(flat).collect())
}

fn flat(embedding: Embedding) -> Variant {
    let outer = &embedding.stored.0.ty;
    let stored = &embedding.stored.0.variants[embedding.stored.1];
    let inner = &embedding.inner.0.variants[embedding.inner.1];
    let is_borrowed = embedding.holder().ty.pointers() == [Pointer::Reference];
    let own = inner.fields.iter().map(|field| Field {
        ty: with_outer(&field.ty, outer),
        ..field.clone()
    });
    let others = stored
        .fields
        .iter()
        .enumerate()
        .filter(|(index, _)| *index != embedding.field);
    let others = others.map(|(_, field)| Field {
        is_outer: true,
        ..field.clone()
    });
    Variant {
        name: inner.name.clone(),
        style: inner.style,
        fields: own.chain(others).collect(),
        // What is behind a reference cannot be built again.
        is_open: inner.is_open || stored.is_open || is_borrowed,
        may_grow: inner.may_grow,
        is_transparent: false,
        embedding: Some(embedding),
    }
}

/// `ty` with `outer` itself in each place where the inner type names it.
pub(super) fn with_outer(ty: &Type, outer: &Type) -> Type {
    ty.replace(&|part| match (&**part, &**outer) {
        (Ty::Named(part), Ty::Named(named)) if part.name == named.name => Some(outer.clone()),
        _ => None,
    })
}
