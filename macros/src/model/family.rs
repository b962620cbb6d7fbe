//! The constructors and symbols of a type.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::laws::{LAW_BITS, Laws};
use super::types::{List, Pointer, Ty, Type};
use super::values::Values;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FamilyKind {
    Enum,
    Struct,
    Tuple,
    Option,
    Result,
    /// A list that an impl rewrites. It has no variants.
    List,
}

/// The constructors of one type.
pub struct Family {
    pub id: usize,
    pub kind: FamilyKind,
    pub ty: Type,
    /// The number of its declaration, unless it is built in.
    pub declaration: Option<usize>,
    pub is_foreign: bool,
    /// Whether its terms are ids, whose nodes lie in an arena or an e-graph.
    pub is_linked: bool,
    /// The call of `signature!` that gave a foreign type its laws.
    pub call: Option<u64>,
    /// Whether it has variants that are not listed.
    pub is_open: bool,
    /// Whether a later version may have more variants, as another crate has marked it `#[non_exhaustive]`.
    pub may_grow: bool,
    pub variants: Vec<Variant>,
    pub symbols: Vec<Symbol>,
}

pub struct Variant {
    pub name: String,
    pub style: Style,
    pub fields: Vec<Field>,
    /// Whether it has fields that are not listed.
    pub is_open: bool,
    /// The same for a later version.
    pub may_grow: bool,
    /// Whether patterns look through it to its one operand.
    pub is_transparent: bool,
    pub embedding: Option<Embedding>,
}

/// How a variant is stored whose fields lie in two types. Those of the inner type come first.
pub struct Embedding {
    /// The outer type as Rust sees it, and its variant.
    pub stored: (FamilyRef, usize),
    /// The field of that variant which holds the inner type.
    pub field: usize,
    pub inner: (FamilyRef, usize),
}

impl Embedding {
    pub fn holder(&self) -> &Field {
        &self.stored.0.variants[self.stored.1].fields[self.field]
    }

    /// Whether the inner type is behind one pointer, which counts its owners.
    pub fn is_counted(&self) -> bool {
        matches!(self.holder().ty.pointers()[..], [pointer] if pointer.is_counted())
    }

    /// How many of the fields are the inner type's.
    pub fn inner_fields(&self) -> usize {
        self.inner.0.variants[self.inner.1].fields.len()
    }

    /// The number in the stored variant of one of the other fields.
    pub fn stored_field(&self, field: usize) -> usize {
        let nth = field - self.inner_fields();
        nth + usize::from(nth >= self.field)
    }
}

impl Variant {
    /// Whether each of its fields is an operand of type `ty`.
    pub fn has_only_operands(&self, ty: &Type) -> bool {
        let mut fields = self.fields.iter();
        fields.all(|field| field.ty == *ty && field.is_operand())
    }

    /// Whether its fields lie in a struct that other nodes may share.
    pub fn is_embedded_behind_shared_pointer(&self) -> bool {
        let embedding: Option<&Embedding> = self.embedding.as_ref();
        embedding.is_some_and(|embedding| embedding.holder().ty.is_shareable())
    }

    pub fn operands(&self) -> impl Iterator<Item = (usize, &Field)> {
        self.fields
            .iter()
            .enumerate()
            .filter(|(_, field)| field.is_operand())
    }

    /// The fields that stand before the semicolon. Those of an embedding struct come first.
    pub fn labels(&self) -> Vec<usize> {
        let mut labels: Vec<usize> = (0..self.fields.len())
            .filter(|&field| self.fields[field].is_label)
            .collect();
        labels.sort_by_key(|&field| !self.fields[field].is_outer);
        labels
    }
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    /// Its type as the declaration spells it. Two pointers of one name have the same `ty`, whichever crate they are from.
    pub written: String,
    pub is_skipped: bool,
    pub is_label: bool,
    pub is_inherited: bool,
    /// Whether rewriting and `deep` go on through the term types in it.
    pub is_through: bool,
    /// Whether `#[term(as = ..)]` gives its type, which may then lack traits that the named one has.
    pub is_retyped: bool,
    /// Whether each `Box` and `Vec` in its type may only behave as one.
    pub is_alike: bool,
    /// Whether it belongs to the struct that embeds the variant's enum.
    pub is_outer: bool,
}

impl Field {
    pub fn new(name: String, ty: Type) -> Self {
        Self {
            name,
            ty,
            written: String::new(),
            is_skipped: false,
            is_label: false,
            is_inherited: false,
            is_through: false,
            is_retyped: false,
            is_alike: false,
            is_outer: false,
        }
    }

    /// Whether a variable that takes several operands has it from their application.
    pub fn is_kept(&self) -> bool {
        self.is_label || self.is_inherited
    }

    /// Whether rewriting and `deep` enter it.
    pub fn is_operand(&self) -> bool {
        !self.is_skipped && !self.is_label
    }
}

/// A variant that takes its operands directly, or one of several symbols over a variant.
pub struct Symbol {
    pub name: String,
    pub variant: usize,
    /// The fields that tell it from the other symbols of its variant, by number.
    pub fixed: Vec<usize>,
    pub operands: Operands,
    pub laws: Laws,
}

impl Symbol {
    pub fn is_associative(&self) -> bool {
        self.laws.is_associative()
    }

    pub fn is_commutative(&self) -> bool {
        self.laws.is_commutative()
    }

    pub fn has_law(&self) -> bool {
        self.laws != Laws::None
    }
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

    /// The transparent variants, each with the field of its operand.
    pub fn wrappers(&self) -> impl Iterator<Item = (usize, usize)> {
        let variants = self.variants.iter().enumerate();
        variants
            .filter(|(_, variant)| variant.is_transparent)
            .filter_map(|(index, variant)| Some((index, variant.operands().next()?.0)))
    }

    /// Whether it is a struct that has the variants of an enum in it.
    pub fn embeds_enum(&self) -> bool {
        let embedding = self
            .variants
            .first()
            .and_then(|variant| variant.embedding.as_ref());
        embedding.is_some_and(|embedding| embedding.stored.0.kind == FamilyKind::Struct)
    }

    /// Whether some subterm is behind a `&`.
    pub fn holds_references(&self) -> bool {
        let is_borrowed = |ty: &Type| matches!(&**ty, Ty::Pointer(Pointer::Reference, inner) if !inner.leaves().is_empty());
        self.variants
            .iter()
            .flat_map(Variant::operands)
            .any(|(_, field)| field.ty.holds(&is_borrowed))
    }

    pub fn has_wrappers(&self) -> bool {
        self.wrappers().next().is_some()
    }

    /// Whether patterns see its values just as Rust does. Only then may they be unpacked, found by a
    /// key, or rewritten at compile time.
    pub fn is_plain(&self) -> bool {
        let is_plain = |field: &Field| {
            !(field.is_label || field.is_inherited || field.is_through || field.is_alike)
        };
        !self.is_linked
            && self.kind != FamilyKind::List
            && self.variants.iter().all(|variant| {
                !variant.is_transparent
                    && variant.embedding.is_none()
                    && variant.fields.iter().all(is_plain)
            })
    }

    /// Whether it has an impl of `termatch::__rt::Node`.
    pub fn has_node(&self) -> bool {
        !self.is_foreign || self.call.is_some()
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
            keeps_wrappers: false,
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
    /// Whether an application in a transparent wrapper stays one operand.
    pub keeps_wrappers: bool,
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
        (self.number + 1) << LAW_BITS | self.laws.code()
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
            (Operands::List(_), Some(length)) => {
                (length, (!self.is_associative()).then_some(length))
            }
            (Operands::List(_), None) => (0, None),
            (Operands::Fields(fields), _) => (
                fields.len(),
                (!self.is_associative()).then_some(fields.len()),
            ),
        }
    }

    /// The labels that it does not fix.
    pub fn labels(&self) -> Vec<usize> {
        let mut labels = self.family.variants[self.variant].labels();
        labels.retain(|field| !self.fixed.contains(field));
        labels
    }

    /// The fields that are neither operands nor fixed.
    pub fn metadata(&self) -> impl Iterator<Item = (usize, &Field)> {
        let fields = self.fields().iter().enumerate();
        fields.filter(|(index, field)| !field.is_operand() && !self.fixed.contains(index))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Unit,
    Tuple,
    Named,
}

/// The terms that `deep` goes over.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Descent {
    pub family: FamilyRef,
    /// Whether the value that it starts from is of another type.
    pub is_from_outside: bool,
    /// Whether a transparent wrapper and its operand are two subterms.
    pub keeps_wrappers: bool,
    /// Whether it keeps the way to each subterm, for a context.
    pub is_traced: bool,
}

impl Descent {
    /// From a term of `family` to its subterms, as patterns see them.
    pub fn plain(family: &FamilyRef) -> Self {
        Self {
            family: family.clone(),
            is_from_outside: false,
            keeps_wrappers: false,
            is_traced: false,
        }
    }
}
