//! The shapes of types, and the constructors of those that a block names.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::Values;
pub use crate::syntax::Style;

pub type Type = Rc<Ty>;

#[derive(PartialEq, Eq, Hash)]
pub enum Ty {
    Named(Named),
    Pointer(Pointer, Type),
    List(List),
    Tuple(Vec<Type>),
    Option(Type),
    Result(Type, Type),
    Scalar(Scalar),
    /// `String`, `str`, `Symbol` or `Cow<str>`, by that name.
    Text(String),
    /// Anything that no pattern can look into, as it is written.
    Opaque(String, Option<usize>),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Named {
    /// The path as it is written, without arguments.
    pub path: String,
    pub name: String,
    pub arguments: Vec<Type>,
    /// The number of the declaration in which it is written, as a path means something only there.
    pub written_in: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pointer {
    Reference,
    Box,
    Rc,
    Arc,
    Shared,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct List {
    pub container: Container,
    pub is_unordered: bool,
    pub item: Type,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Container {
    Vec,
    Slice,
    Seq,
    Bag,
    /// With its length as it is written.
    Array(String),
    SmallVec(String),
}

/// A collection that is known by its name alone.
#[derive(Clone, Copy)]
pub enum Entries<'a> {
    /// A `VecDeque` of this type.
    Deque(&'a Type),
    /// A `BTreeMap` or a `HashMap` with values of this type.
    Map(&'a Type),
}

impl<'a> Entries<'a> {
    pub fn value(self) -> &'a Type {
        let (Self::Deque(value) | Self::Map(value)) = self;
        value
    }
}

/// A type whose literals are numbers, in an order-preserving encoding as `u128`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scalar {
    Integer {
        is_signed: bool,
        bits: u32,
    },
    /// As in rustc, it has values beyond any literal.
    Size {
        is_signed: bool,
    },
    Float {
        bits: u32,
    },
    Char,
    Bool,
}

impl Ty {
    /// The type behind any pointers.
    pub fn pointee(self: &Rc<Self>) -> &Type {
        match &**self {
            Self::Pointer(_, inner) => inner.pointee(),
            _ => self,
        }
    }

    pub fn pointers(&self) -> Vec<Pointer> {
        match self {
            Self::Pointer(pointer, inner) => [vec![*pointer], inner.pointers()].concat(),
            _ => Vec::new(),
        }
    }

    /// The list behind any pointers.
    pub fn list(self: &Rc<Self>) -> Option<&List> {
        match &**self.pointee() {
            Self::List(list) => Some(list),
            _ => None,
        }
    }

    /// What it holds, if it is a collection that rewriting and `deep` enter, and patterns do not.
    pub fn entries(&self) -> Option<Entries<'_>> {
        let Self::Named(Named {
            name, arguments, ..
        }) = self
        else {
            return None;
        };
        match (name.as_str(), &arguments[..]) {
            ("VecDeque", [item]) => Some(Entries::Deque(item)),
            ("BTreeMap" | "HashMap", [_, value, ..]) => Some(Entries::Map(value)),
            _ => None,
        }
    }

    /// Whether it is a type that `is_wanted`, or holds one outside of any other named type.
    pub fn holds(self: &Rc<Self>, is_wanted: &impl Fn(&Type) -> bool) -> bool {
        let entries = self.entries().map(Entries::value);
        is_wanted(self)
            || self
                .parts()
                .into_iter()
                .chain(entries)
                .any(|part| part.holds(is_wanted))
    }

    /// Whether a value of this type may have several owners.
    pub fn is_shareable(&self) -> bool {
        match self {
            Self::Pointer(pointer, _) => *pointer != Pointer::Box,
            Self::List(list) => matches!(list.container, Container::Seq | Container::Bag),
            _ => false,
        }
    }

    /// The types that this one is directly made of, unless it is named.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Self::Pointer(_, inner)
            | Self::Option(inner)
            | Self::List(List { item: inner, .. }) => {
                vec![inner]
            }
            Self::Result(value, error) => vec![value, error],
            Self::Tuple(parts) => parts.iter().collect(),
            Self::Named(_) | Self::Scalar(_) | Self::Text(_) | Self::Opaque(..) => Vec::new(),
        }
    }
}

impl std::fmt::Display for Ty {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Named(named) => f.write_str(&named.name),
            Self::Pointer(_, inner) => inner.fmt(f),
            Self::List(list) => write!(f, "[{}]", list.item),
            Self::Tuple(parts) => {
                write!(
                    f,
                    "({})",
                    parts
                        .iter()
                        .map(ToString::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Self::Option(inner) => write!(f, "Option<{inner}>"),
            Self::Result(value, error) => write!(f, "Result<{value}, {error}>"),
            Self::Scalar(scalar) => f.write_str(&scalar.name()),
            Self::Text(text) | Self::Opaque(text, _) => f.write_str(text),
        }
    }
}

impl List {
    pub fn fixed_length(&self) -> Option<usize> {
        match &self.container {
            Container::Array(length) => length.parse().ok(),
            _ => None,
        }
    }
}

const ZERO: u128 = 1 << 127;

impl Scalar {
    pub fn named(name: &str) -> Option<Self> {
        let is_signed = name.starts_with('i');
        Some(match name {
            "bool" => Self::Bool,
            "char" => Self::Char,
            "usize" | "isize" => Self::Size { is_signed },
            "f32" | "f64" => Self::Float {
                bits: name[1..].parse().ok()?,
            },
            _ => {
                let bits = name
                    .strip_prefix(['i', 'u'])
                    .filter(|bits| ["8", "16", "32", "64", "128"].contains(bits))?;
                Self::Integer {
                    is_signed,
                    bits: bits.parse().ok()?,
                }
            }
        })
    }

    pub fn name(self) -> String {
        let sign = |is_signed: bool| if is_signed { 'i' } else { 'u' };
        match self {
            Self::Integer { is_signed, bits } => format!("{}{bits}", sign(is_signed)),
            Self::Size { is_signed } => format!("{}size", sign(is_signed)),
            Self::Float { bits } => format!("f{bits}"),
            Self::Char => "char".into(),
            Self::Bool => "bool".into(),
        }
    }

    fn is_signed(self) -> bool {
        matches!(
            self,
            Self::Integer {
                is_signed: true,
                ..
            } | Self::Size { is_signed: true }
        )
    }

    /// The least and the greatest value that a literal can have.
    pub fn bounds(self) -> (u128, u128) {
        match self {
            Self::Integer {
                is_signed: false,
                bits,
            } => (0, u128::MAX >> (128 - bits)),
            Self::Integer {
                is_signed: true,
                bits,
            } => (ZERO - (1 << (bits - 1)), ZERO + ((1 << (bits - 1)) - 1)),
            Self::Size { is_signed } => Self::Integer {
                is_signed,
                bits: 64,
            }
            .bounds(),
            Self::Float { .. } => (self.float(f64::NEG_INFINITY), self.float(f64::INFINITY)),
            Self::Char => (0, char::MAX.into()),
            Self::Bool => (0, 1),
        }
    }

    /// What a range without ends takes.
    pub fn extremes(self) -> (u128, u128) {
        let (least, most) = self.bounds();
        match self {
            Self::Size { is_signed } => (least - u128::from(is_signed), most + 1),
            _ => (least, most),
        }
    }

    /// Every value. The one above a float's range is NaN.
    pub fn domain(self) -> Values {
        let (least, most) = self.extremes();
        match self {
            Self::Char => Values::from_ranges(vec![(0, 0xD7FF), (0xE000, most)]),
            Self::Float { .. } => Values::range(least, most + 1),
            _ => Values::range(least, most),
        }
    }

    pub fn integer(self, is_negative: bool, magnitude: u128) -> Option<u128> {
        let zero = if self.is_signed() { ZERO } else { 0 };
        let value = if is_negative {
            zero.checked_sub(magnitude)
        } else {
            zero.checked_add(magnitude)
        };
        value.filter(|value| (self.bounds().0..=self.bounds().1).contains(value))
    }

    pub fn float(self, value: f64) -> u128 {
        let magnitude = match self {
            Self::Float { bits: 32 } => u128::from((value as f32).abs().to_bits()),
            _ => u128::from(value.abs().to_bits()),
        };
        if value < 0.0 {
            ZERO - magnitude
        } else {
            ZERO + magnitude
        }
    }

    /// The literal, or the constant, for an encoded value within the bounds.
    pub fn spell(self, value: u128) -> String {
        let sign = if value < ZERO { "-" } else { "" };
        let magnitude = value.abs_diff(ZERO);
        match self {
            Self::Bool => (value == 1).to_string(),
            Self::Char => format!("{:?}", char::from_u32(value as u32).unwrap_or_default()),
            Self::Float { .. } if value == self.bounds().0 => {
                format!("{}::NEG_INFINITY", self.name())
            }
            Self::Float { .. } if value == self.bounds().1 => format!("{}::INFINITY", self.name()),
            Self::Float { bits: 32 } => format!("{sign}{:?}", f32::from_bits(magnitude as u32)),
            Self::Float { .. } => format!("{sign}{:?}", f64::from_bits(magnitude as u64)),
            _ if self.is_signed() => format!("{sign}{magnitude}"),
            _ => value.to_string(),
        }
    }

    /// A Rust pattern for `values`. None if it holds only values that no pattern names.
    pub fn spell_all(self, values: &Values) -> Option<String> {
        let (least, most) = self.bounds();
        let values = values.and(&self.domain()).and(&Values::range(least, most));
        let spell = |&(from, to): &(u128, u128)| match self {
            _ if from == to => self.spell(from),
            Self::Bool => "false | true".into(),
            _ if to == most => format!("{}..", self.spell(from)),
            _ if from == least && from != 0 => format!("..={}", self.spell(to)),
            _ => format!("{}..={}", self.spell(from), self.spell(to)),
        };
        (!values.is_empty()).then(|| {
            values
                .ranges()
                .iter()
                .map(spell)
                .collect::<Vec<_>>()
                .join(" | ")
        })
    }
}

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
