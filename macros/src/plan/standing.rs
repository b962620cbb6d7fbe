//! Whether `normalize` can go through the terms of some impls where they stand. `core/src/rewrite/by_value/standing.rs`
//! says why that is quicker.

use super::ir::{Children, Impl, Operands, Placeholder, Rewriting, Way};
use crate::model::{Container, FamilyRef, Strategy, Template, TemplateKind, Ty};

/// Whether the terms of all the impls are plain trees, and each type with rules has a placeholder that costs nothing.
pub(super) fn can_stand(rewriting: &Rewriting) -> bool {
    let mut impls = rewriting.impls.iter().zip(&rewriting.families);
    rewriting.strategy == Strategy::Innermost
        && !rewriting.is_apply
        && impls.all(|(own, family)| is_plain_tree(own, family) && has_free_placeholder(own))
}

/// Whether no term has two owners, and a walk changes a term only by the steps that it makes.
fn is_plain_tree(own: &Impl, family: &FamilyRef) -> bool {
    let mut symbols = family.symbols();
    let mut embeddings = family
        .variants
        .iter()
        .flat_map(|variant| &variant.embedding);
    let mut children = own.operands.all().into_iter().flat_map(Children::walk);
    matches!(own.operands, Operands::Fields { .. })
        && !family.is_linked
        && !family.is_open
        && own.held == family.ty
        && !own.has_live_operators()
        && symbols.all(|symbol| !symbol.is_associative())
        && embeddings.all(|own| !own.holder().ty.is_shareable() && !own.holder().is_alike)
        && children.all(lends_its_parts)
}

fn lends_its_parts(children: &Children) -> bool {
    let is_alike: bool = match (&children.way, &*children.ty) {
        (Way::Through { .. } | Way::Again(_), _) => return false,
        (Way::Pointer { is_alike, .. }, _) => *is_alike,
        (_, Ty::List(list)) => list.container == Container::Alike,
        _ => false,
    };
    !is_alike && !children.ty.is_shareable()
}

fn has_free_placeholder(own: &Impl) -> bool {
    let is_free = |field: &Template| {
        matches!(
            (&field.kind, &*field.ty),
            (TemplateKind::Default(_), _) | (TemplateKind::Literal(..), Ty::Scalar(_))
        )
    };
    match &own.in_place.placeholder {
        _ if own.rules.is_empty() => true,
        Placeholder::Value(template) => {
            matches!(&template.kind, TemplateKind::Node(_, _, fields, _) if fields.iter().all(is_free))
        }
        Placeholder::Spare | Placeholder::None => false,
    }
}
