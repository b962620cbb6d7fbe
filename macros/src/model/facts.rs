//! All that the planner may ask about the user's types and Rust code. It sees none of their tokens.

use super::code::CodeId;
use super::family::{Family, FamilyRef};
use super::types::Type;

/// The types of one macro call. Two spellings may name one type, so only these methods can compare them.
pub trait TypeFacts {
    /// The families that the call has resolved.
    fn families(&self) -> &[FamilyRef];

    /// The family of `ty`, if it is one of those.
    fn family_of(&self, ty: &Type) -> Option<&FamilyRef>;

    /// Which of `families` is that of `ty`.
    fn position_among(&self, ty: &Type, families: &[FamilyRef]) -> Option<usize>;

    /// Whether `ty` is the type of `family`.
    fn is_type_of(&self, ty: &Type, family: &FamilyRef) -> bool;

    /// Whether some field is marked to be rewritten `through` a `ty`.
    fn is_passed_through(&self, ty: &Type) -> bool;

    /// Whether `ty` is declared with generic parameters, lifetimes included.
    fn has_parameters(&self, ty: &Type) -> bool;

    /// How emitted code can name the type of a field, given that of the term which stores it.
    fn field_slot(&self, family: &Family, variant: usize, field: usize) -> FieldSlot;

    /// Whether `family` is declared by a `signature!` with several lifetimes. Nothing checks which it gives to a field.
    fn may_confuse_lifetimes(&self, family: &Family) -> bool;

    /// Whether the terms are ids in an arena or an e-graph.
    fn has_ids(&self) -> bool;

    /// Whether every family [is plain](super::Family::is_plain).
    fn are_plain(&self) -> bool {
        self.families().iter().all(|family| family.is_plain())
    }
}

/// Where the declaration of a term type names the type of one field.
pub enum FieldSlot {
    /// It need not, as the term type borrows nothing.
    Static,
    Unnamed,
    /// At this `position` among the `count` fields that the macro call with this number has declared.
    Named {
        call: u64,
        position: usize,
        count: usize,
    },
}

/// The Rust code of one macro call.
pub trait CodeFacts {
    /// Whether a guard binds names, as `if let Some(n) = size(x)` does.
    fn binds_names(&self, code: CodeId) -> bool;

    /// Whether it mentions `name`.
    fn mentions(&self, code: CodeId, name: &str) -> bool;

    /// Whether it mentions `self`.
    fn reads_self(&self, code: CodeId) -> bool;

    /// Whether it is an inline guard that has a `?`.
    fn is_failing_inline_guard(&self, code: CodeId) -> bool;

    /// Whether it is only a name, as in `{ x }`.
    fn is_name(&self, code: CodeId) -> bool;

    /// Whether its form shows that no other type is coerced to its own, as for a number, a tuple or a variant.
    fn has_exact_type(&self, code: CodeId) -> bool;

    /// Whether it has a `return`.
    fn may_return(&self, code: CodeId) -> bool {
        self.mentions(code, "return")
    }

    /// Whether it has a `return` or a `?`.
    fn may_leave(&self, code: CodeId) -> bool;

    /// Whether its type may be inferred from its place, as that of `{ text.parse().unwrap() }` is.
    fn takes_any_type(&self, code: CodeId) -> bool;
}
