//! Templates with no variable and no redex, such as `Next(Zero)`, as statics behind `Shared`.
//!
//! They are never allocated, counted or freed.

use crate::model::{Pointer, Template, TemplateKind, Ty, Type};
use crate::plan::planner::Planner;

impl Planner<'_> {
    /// Whether `template`, as a `target`, can point to a static.
    pub(super) fn is_static(self, template: &Template, target: &Type) -> bool {
        let (Some(rewriting), TemplateKind::Node(family, variant, parts, is_stable)) =
            (self.by_value(), &template.kind)
        else {
            return false;
        };
        let mut fields = parts.iter().zip(&family.variants[*variant].fields);
        target.pointers() == [Pointer::Shared]
            && (*is_stable || self.function_of(family, *variant).is_none())
            && (self.impl_of(&family.ty)).is_some_and(|own| rewriting.impls[own].may_be_static)
            && family.symbols_over(*variant).next().is_none()
            && fields
                .all(|(part, field)| is_number(part, &field.ty) || self.is_static(part, &field.ty))
    }
}

fn is_number(template: &Template, ty: &Type) -> bool {
    matches!(template.kind, TemplateKind::Literal(_, Some(_))) && matches!(**ty, Ty::Scalar(_))
}
