//! The answers to the planner's questions, from the declarations and the tokens.

use super::signatures::Signatures;
use super::source::Source;
use crate::model::{CodeFacts, CodeId, Family, FamilyRef, FieldSlot, Storage, Type, TypeFacts};
use crate::syntax::Declaration;

impl Signatures {
    /// The declaration of `family`, if that is a `signature!`.
    pub fn signature_of(&self, family: &Family) -> Option<&Declaration> {
        let declaration: &Declaration = &self.loaded[family.declaration?].declaration;
        if family.is_foreign {
            Some(declaration)
        } else {
            None
        }
    }
}

impl TypeFacts for Signatures {
    fn families(&self) -> &[FamilyRef] {
        self.families()
    }

    fn family_of(&self, ty: &Type) -> Option<&FamilyRef> {
        self.known_family(ty)
    }

    fn position_among(&self, ty: &Type, families: &[FamilyRef]) -> Option<usize> {
        self.position(ty, families.iter())
    }

    fn is_type_of(&self, ty: &Type, family: &FamilyRef) -> bool {
        self.is_of(ty, family)
    }

    fn is_passed_through(&self, ty: &Type) -> bool {
        self.is_passed(ty)
    }

    fn has_parameters(&self, ty: &Type) -> bool {
        self.declaration_of(ty)
            .is_some_and(|number| !self.loaded[number].declaration.generics.params.is_empty())
    }

    fn field_slot(&self, family: &Family, variant: usize, field: usize) -> FieldSlot {
        let Some(number) = family.declaration else {
            return FieldSlot::Unnamed;
        };
        let declaration: &Declaration = &self.loaded[number].declaration;
        if declaration.generics.params.is_empty() {
            // A signature may leave out the lifetimes of its type.
            return if family.is_foreign {
                FieldSlot::Unnamed
            } else {
                FieldSlot::Static
            };
        }
        if family.is_linked
            || !declaration.can_name_type_of(&declaration.variants[variant].fields[field])
        {
            return FieldSlot::Unnamed;
        }
        let counts = declaration.variants.iter().map(|own| own.fields.len());
        FieldSlot::Named {
            call: declaration.marks.fields_call.unwrap_or(0),
            position: counts.clone().take(variant).sum::<usize>() + field,
            count: counts.sum(),
        }
    }

    fn may_confuse_lifetimes(&self, family: &Family) -> bool {
        let signature: Option<&Declaration> = self.signature_of(family);
        signature.is_some_and(|own| own.generics.lifetimes().count() > 1)
    }

    fn has_ids(&self) -> bool {
        self.storage != Storage::Tree
    }
}

impl CodeFacts for Source {
    fn binds_names(&self, code: CodeId) -> bool {
        !self.code(code).0.lets.is_empty()
    }

    fn mentions(&self, code: CodeId, name: &str) -> bool {
        let mentioned: Vec<String> = self.code(code).0.mentions();
        mentioned.iter().any(|word| word == name)
    }

    fn reads_self(&self, code: CodeId) -> bool {
        self.code(code).0.receiver().is_some()
    }

    fn is_failing_inline_guard(&self, code: CodeId) -> bool {
        self.is_pure(code) && self.code(code).0.may_fail()
    }

    fn has_exact_type(&self, code: CodeId) -> bool {
        self.code(code).0.has_exact_type()
    }

    fn may_leave(&self, code: CodeId) -> bool {
        self.may_return(code) || self.code(code).0.may_fail()
    }

    fn is_name(&self, code: CodeId) -> bool {
        self.code(code).0.is_name()
    }

    fn takes_any_type(&self, code: CodeId) -> bool {
        self.code(code).0.takes_any_type()
    }
}
