//! The constructors and symbols of a type.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::types::{List, Type};
use super::values::Values;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FamilyKind {
    Enum,
    Struct,
    Tuple,
    Option,
    Result,
}

/// The constructors of one type.
pub struct Family {
    pub id: usize,
    pub kind: FamilyKind,
    pub ty: Type,
    /// The number of its declaration, unless it is built in.
    pub declaration: Option<usize>,
    pub is_foreign: bool,
    /// Whether it has variants that are not listed.
    pub is_open: bool,
    pub variants: Vec<Variant>,
    pub symbols: Vec<Symbol>,
}

pub struct Variant {
    pub name: String,
    pub style: Style,
    pub fields: Vec<Field>,
    /// Whether it has fields that are not listed.
    pub is_open: bool,
}

pub struct Field {
    pub name: String,
    pub ty: Type,
    pub is_skipped: bool,
}

/// A variant that takes its operands directly, or one of several symbols over a variant.
pub struct Symbol {
    pub name: String,
    pub variant: usize,
    /// The fields that tell it from the other symbols of its variant, by number.
    pub fixed: Vec<usize>,
    pub operands: Operands,
    pub is_associative: bool,
    pub is_commutative: bool,
}

/// Where a symbol's operands are.
#[derive(Clone, PartialEq, Eq)]
pub enum Operands {
    /// In the list in this field.
    List(usize),
    Fields(Vec<usize>),
}

impl Operands {
    pub fn fields(&self) -> &[usize] {
        match self {
            Self::List(field) => std::slice::from_ref(field),
            Self::Fields(fields) => fields,
        }
    }
}

impl Family {
    /// The numbers of its variants, and one more for those that are not listed.
    pub fn domain(&self) -> Values {
        match self.variants.len() + usize::from(self.is_open) {
            0 => Values::default(),
            count => Values::range(0, count as u128 - 1),
        }
    }

    /// Whether a value's variant needs no test.
    pub fn is_product(&self) -> bool {
        self.variants.len() == 1 && !self.is_open
    }
}

/// A family, compared by identity.
#[derive(Clone)]
pub struct FamilyRef(pub Rc<Family>);

impl Deref for FamilyRef {
    type Target = Family;

    fn deref(&self) -> &Family {
        &self.0
    }
}

impl PartialEq for FamilyRef {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for FamilyRef {}

impl Hash for FamilyRef {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl FamilyRef {
    pub fn symbols(&self) -> impl Iterator<Item = SymbolRef> {
        (0..self.symbols.len()).map(|number| SymbolRef {
            family: self.clone(),
            number,
        })
    }

    pub fn symbols_over(&self, variant: usize) -> impl Iterator<Item = SymbolRef> {
        self.symbols()
            .filter(move |symbol| symbol.variant == variant)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SymbolRef {
    pub family: FamilyRef,
    pub number: usize,
}

impl Deref for SymbolRef {
    type Target = Symbol;

    fn deref(&self) -> &Symbol {
        &self.family.symbols[self.number]
    }
}

impl SymbolRef {
    /// The number that `termatch::__rt::SymbolId` holds.
    pub fn id(&self) -> usize {
        (self.number + 1) << 2
            | usize::from(self.is_associative) << 1
            | usize::from(self.is_commutative)
    }

    pub fn fields(&self) -> &[Field] {
        &self.family.variants[self.variant].fields
    }

    pub fn list(&self) -> Option<&List> {
        match self.operands {
            Operands::List(field) => self.fields()[field].ty.list(),
            Operands::Fields(_) => None,
        }
    }

    /// The type of an operand, with its pointers. Without a law, later fields may differ from the first.
    pub fn operand_type(&self) -> &Type {
        let first = self
            .operands
            .fields()
            .first()
            .map_or(&self.family.ty, |&field| &self.fields()[field].ty);
        self.list().map_or(first, |list| &list.item)
    }

    /// The least and the most flat operands that an application has.
    pub fn arity(&self) -> (usize, Option<usize>) {
        match (&self.operands, self.list().and_then(List::fixed_length)) {
            (Operands::List(_), Some(length)) => (length, (!self.is_associative).then_some(length)),
            (Operands::List(_), None) => (0, None),
            (Operands::Fields(fields), _) => {
                (fields.len(), (!self.is_associative).then_some(fields.len()))
            }
        }
    }

    pub fn has_law(&self) -> bool {
        self.is_associative || self.is_commutative
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Unit,
    Tuple,
    Named,
}
