//! The answers to the planner's questions, from the declarations and the tokens.

use super::signatures::Signatures;
use super::source::Source;
use crate::model::{CodeFacts, CodeId, FamilyRef, Storage, Type, TypeFacts};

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

    fn is_name(&self, code: CodeId) -> bool {
        self.code(code).0.is_name()
    }

    fn takes_any_type(&self, code: CodeId) -> bool {
        self.code(code).0.takes_any_type()
    }
}
