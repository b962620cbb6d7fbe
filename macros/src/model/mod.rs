//! Typed rules as plain data. Rust code appears only as an id into [`crate::resolve::Source`].

mod built_in;
mod code;
mod determined;
mod facts;
mod family;
mod laws;
mod modes;
mod part;
mod pattern;
mod rule;
mod scalar;
mod siblings;
mod size;
mod template;
mod types;
mod values;

pub use self::code::{Code, CodeId, VarId};
pub use self::facts::{CodeFacts, FieldSlot, TypeFacts};
pub use self::family::{
    Descent, Embedding, Family, FamilyKind, FamilyRef, Field, Operands, Style, Symbol, SymbolRef,
    Variant,
};
pub use self::laws::Laws;
pub use self::modes::{Storage, Strategy};
pub use self::part::Part;
pub use self::pattern::{Collapse, Extraction, Item, ListOf, ListPattern, Pat, Run};
pub use self::rule::{Body, Clause, Rule, RuleSet, VarKind, Variable};
pub use self::scalar::Scalar;
pub use self::template::{Heirloom, Inheritance, Piece, Template, TemplateKind};
pub use self::types::{Container, List, Named, Pointer, Ty, Type};
pub use self::values::Values;
