//! The types whose subterms a step can excise. `core/src/rewrite/in_place/excise.rs` explains that.

use super::ir::Excision;
use crate::model::{FamilyKind, FamilyRef, Field, Pointer, Template, TemplateKind, Ty, Type};

/// None unless `family` has a `Box` of itself, and a leaf with only plain numbers that any crate may build.
pub(super) fn excision(family: &FamilyRef) -> Option<Excision> {
    let is_own_enum: bool =
        family.kind == FamilyKind::Enum && !family.is_foreign && !family.embeds_enum();
    if !is_own_enum {
        return None;
    }
    let mut boxes: Vec<(usize, usize)> = Vec::new();
    let mut leaves: Vec<usize> = Vec::new();
    for (number, variant) in family.variants.iter().enumerate() {
        if variant.is_open || variant.may_grow || variant.embedding.is_some() {
            continue;
        }
        let is_number = |field: &Field| !field.is_retyped && matches!(*field.ty, Ty::Scalar(_));
        if variant.fields.iter().all(is_number) {
            leaves.push(number);
        }
        for (index, field) in variant.fields.iter().enumerate() {
            let is_box: bool =
                matches!(&*field.ty, Ty::Pointer(Pointer::Box, own) if *own == family.ty);
            // A path has a byte for each field.
            let fits: bool = u8::try_from(index).is_ok();
            if is_box && fits && field.is_operand() && !field.is_retyped && !field.is_alike {
                boxes.push((number, index));
            }
        }
    }
    let (&leaf, _) = leaves.first().zip(boxes.first())?;
    let zeros = family.variants[leaf].fields.iter().map(|field| Template {
        ty: field.ty.clone(),
        kind: TemplateKind::Default(None),
    });
    let stopgap: Template = Template {
        ty: family.ty.clone(),
        kind: TemplateKind::Node(family.clone(), leaf, zeros.collect(), true),
    };
    Some(Excision { stopgap, boxes })
}

/// How many `Box`es of the subject `template` has a use for, if any, and the type that they hold.
pub(super) fn salvage(excision: &Excision, template: &Template) -> Option<(usize, Type)> {
    let ty: &Type = &excision.stopgap.ty;
    let mut count: usize = 0;
    for (family, variant) in template.walk().filter_map(Template::head) {
        if family.ty == *ty {
            count += excision.boxes.iter().filter(|own| own.0 == variant).count();
        }
    }
    (count > 0).then(|| (count, ty.clone()))
}
