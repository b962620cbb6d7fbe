//! Whether two types, which the macro knows only as they are written, are one.

use super::table::Signatures;
use crate::model::{FamilyRef, Ty, Type};
use std::rc::Rc;

impl Signatures {
    /// Which of `families` is that of `ty`. A generic type may have one for each of several arguments.
    pub fn position<'f>(
        &self,
        ty: &Type,
        mut families: impl Iterator<Item = &'f FamilyRef> + Clone,
    ) -> Option<usize> {
        if matches!(**ty, Ty::List(_)) {
            return families.position(|family| self.is_same_list(ty, &family.ty));
        }
        let declaration = Some(self.declaration_of(ty)?);
        let may_be = |family: &FamilyRef| {
            family.declaration == declaration && !self.differ_within(ty, &family.ty)
        };
        families
            .clone()
            .position(|family| family.ty == *ty)
            .or_else(|| families.position(may_be))
    }

    /// Whether `ty` is the type of `family`.
    pub fn is_of(&self, ty: &Type, family: &FamilyRef) -> bool {
        let is_written_elsewhere =
            matches!(&**ty, Ty::Named(named) if named.written_in != family.declaration);
        *ty == family.ty
            || is_written_elsewhere && self.position(ty, [family].into_iter()).is_some()
    }

    fn is_same_list(&self, a: &Type, b: &Type) -> bool {
        let is_same_leaf = |(a, b): (&Type, &Type)| {
            self.declaration_of(a).is_some() && self.declaration_of(a) == self.declaration_of(b)
        };
        let blank = |ty: &Type| {
            ty.replace(&|part| {
                matches!(**part, Ty::Named(_)).then(|| Rc::new(Ty::Tuple(Vec::new())))
            })
        };
        blank(a) == blank(b) && a.leaves().into_iter().zip(b.leaves()).all(is_same_leaf)
    }

    /// Whether two types, or their arguments, surely differ.
    fn differ_within(&self, a: &Type, b: &Type) -> bool {
        let inner = |(a, b): (&Type, &Type)| self.differ_within(a, b);
        self.differ(a, b)
            || match (&**a, &**b) {
                (Ty::Named(a), Ty::Named(b)) => {
                    a.name == b.name && a.arguments.iter().zip(&b.arguments).any(inner)
                }
                (Ty::Pointer(a, _), Ty::Pointer(b, _)) if a != b => true,
                (Ty::Text(a), Ty::Text(b)) => a != b,
                (a, b) => a.parts().into_iter().zip(b.parts()).any(inner),
            }
    }

    /// Whether two types surely differ. An alias or a parameter may stand for anything.
    pub fn differ(&self, a: &Type, b: &Type) -> bool {
        let is_unknown = |ty: &Type| {
            matches!(**ty, Ty::Opaque(..) | Ty::Named(_)) && self.declaration_of(ty).is_none()
        };
        let name = |ty: &Type| {
            self.declaration_of(ty)
                .map(|number| &self.loaded[number].declaration.name)
        };
        match (&**a, &**b) {
            _ if is_unknown(a) || is_unknown(b) => false,
            (Ty::Named(_), Ty::Named(_)) => name(a) != name(b),
            (Ty::Scalar(a), Ty::Scalar(b)) => a != b,
            (a, b) => std::mem::discriminant(a) != std::mem::discriminant(b),
        }
    }

    /// Whether rewriting goes through `ty` somewhere, with no impl for it.
    pub fn is_passed(&self, ty: &Type) -> bool {
        self.position(ty, self.passed.iter()).is_some()
    }
}
