//! Values of any type that a plan describes. Core's searches and walks run on them as on a derived type.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use oracle::Tree;
use termatch::__rt::{self as rt, Comparison, DERIVED, Flatten, Relation, Source, SymbolId};

use super::work::count_work;
use crate::model::{FamilyRef, Operands, SymbolRef, Template, TemplateKind, Type};

/// The variant that each generated type has first, so that it is the placeholder. No rule or subject names it.
pub const PLACEHOLDER: &str = "Z";

/// A `Box` is left out, as nothing can tell that it is there.
#[derive(Clone)]
pub enum Data {
    Node(FamilyRef, usize, Vec<Data>),
    List(Vec<Data>),
    Tuple(Vec<Data>),
    Scalar(u128),
    /// An `Rc`.
    Pointer(Rc<Data>),
    /// The id of a node in an arena, which is known by its address.
    Id(Rc<Data>),
    /// A class of an e-graph: its number, and its nodes.
    Class(usize, Rc<[Data]>),
    /// The way to the hole of a context, the last level first.
    Trail(Vec<usize>),
}

impl Data {
    /// A node whose fields are held as they are declared. In an arena, it is a new id.
    pub fn node(family: &FamilyRef, variant: usize, fields: Vec<Self>) -> Self {
        let declared = &family.variants[variant].fields;
        assert_eq!(declared.len(), fields.len(), "a node has all its fields");
        let fields = fields
            .into_iter()
            .zip(declared)
            .map(|(value, field)| value.held_as(&field.ty));
        let node = Self::Node(family.clone(), variant, fields.collect());
        if family.is_linked {
            Self::Id(Rc::new(node))
        } else {
            node
        }
    }

    /// An application of `symbol`. Two fields of an associative one nest to the left.
    pub fn application(symbol: &SymbolRef, operands: Vec<Self>, labels: &[(usize, Self)]) -> Self {
        let build = |operands: Vec<Self>| {
            let mut fields: Vec<_> = labels
                .iter()
                .cloned()
                .chain(symbol.operands.fields().iter().copied().zip(operands))
                .collect();
            fields.sort_by_key(|field| field.0);
            Self::node(
                &symbol.family,
                symbol.variant,
                fields.into_iter().map(|field| field.1).collect(),
            )
        };
        match symbol.operands {
            Operands::List(_) => build(vec![Self::List(operands)]),
            Operands::Fields(_) if symbol.is_associative() => {
                assert!(operands.len() > 1, "two fields hold two operands or more");
                operands
                    .into_iter()
                    .reduce(|left, right| build(vec![left, right]))
                    .unwrap()
            }
            Operands::Fields(_) => build(operands),
        }
    }

    /// The value of a template that has no variables and calls nothing.
    pub fn constant(template: &Template) -> Self {
        match &template.kind {
            TemplateKind::Node(family, variant, fields, _) => Self::node(
                family,
                *variant,
                fields.iter().map(Self::constant).collect(),
            ),
            TemplateKind::Literal(_, Some(encoding)) => Self::Scalar(*encoding),
            TemplateKind::Quoted(inner) => Self::constant(inner),
            TemplateKind::Default(_) if template.ty.list().is_some() => Self::List(Vec::new()),
            _ => panic!("the generator writes no such constant"),
        }
    }

    fn held_as(self, ty: &Type) -> Self {
        let is_counted = ty.pointers().iter().any(|pointer| pointer.is_counted());
        match (self, ty.list()) {
            (Self::List(items), Some(list)) => Self::List(
                items
                    .into_iter()
                    .map(|item| item.held_as(&list.item))
                    .collect(),
            ),
            (pointer @ Self::Pointer(_), _) if is_counted => pointer,
            (value, _) if is_counted => Self::Pointer(Rc::new(value)),
            (value, _) => value.into_target(),
        }
    }

    /// What is behind its pointer.
    pub fn target(&self) -> &Self {
        match self {
            Self::Pointer(target) => target,
            other => other,
        }
    }

    pub fn into_target(self) -> Self {
        match self {
            Self::Pointer(target) => Rc::unwrap_or_clone(target),
            other => other,
        }
    }

    /// The node as it is stored, behind any pointer or id.
    pub fn stored(&self) -> &Self {
        match self {
            Self::Pointer(inner) | Self::Id(inner) => inner.stored(),
            other => other,
        }
    }

    pub fn variant(&self) -> (&FamilyRef, usize) {
        match self.stored() {
            Self::Node(family, variant, _) => (family, *variant),
            _ => panic!("only a node has a variant"),
        }
    }

    /// The fields of a node or a tuple, or the items of a list.
    pub fn fields(&self) -> &[Self] {
        match self.stored() {
            Self::Node(_, _, parts) | Self::List(parts) | Self::Tuple(parts) => parts,
            _ => panic!("this value has no parts"),
        }
    }

    /// The same, to change. A pointer or an id gets a copy of its own.
    pub fn fields_mut(&mut self) -> &mut Vec<Self> {
        match self {
            Self::Node(_, _, parts) | Self::List(parts) | Self::Tuple(parts) => parts,
            Self::Pointer(inner) | Self::Id(inner) => Rc::make_mut(inner).fields_mut(),
            _ => panic!("this value has no parts"),
        }
    }

    pub fn into_fields(mut self) -> Vec<Self> {
        std::mem::take(self.fields_mut())
    }

    /// Moves it out of its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::Tuple(Vec::new()))
    }

    pub fn is_wrapper(&self) -> bool {
        matches!(self.stored(), Self::Node(family, variant, _) if family.variants[*variant].is_transparent)
    }

    /// The node inside any wrappers.
    pub fn head(&self) -> &Self {
        if self.is_wrapper() {
            self.fields()[0].head()
        } else {
            self.stored()
        }
    }

    /// The symbol that the node itself applies.
    pub fn own_symbol(&self) -> Option<SymbolRef> {
        let Self::Node(family, variant, _) = self.stored() else {
            return None;
        };
        family.symbols_over(*variant).next()
    }

    /// It looks through wrappers.
    pub fn applies_associative_symbol(&self) -> bool {
        rt::Node::symbol(self.head()).is_associative()
    }

    /// Its labels, each with the number of its field.
    pub fn labels(&self) -> Vec<(usize, Self)> {
        let (family, variant) = self.head().variant();
        let numbers = family.variants[variant].labels().into_iter();
        numbers
            .map(|number| (number, self.head().fields()[number].clone()))
            .collect()
    }

    /// Whether it is an inner application, where it stands among the operands of `symbol` with these `labels`.
    pub fn nests_in(&self, symbol: &SymbolRef, labels: &[(usize, Self)]) -> bool {
        let agrees = |(number, label): &(usize, Self)| {
            self.head().fields()[*number].digest() == label.digest()
        };
        let stays_wrapped = symbol.keeps_wrappers && self.is_wrapper();
        !stays_wrapped && rt::Node::symbol(self.head()) == id(symbol) && labels.iter().all(agrees)
    }

    /// The flat operands of an application of an associative symbol.
    pub fn flat_operands(&self) -> Vec<&Self> {
        let operands = rt::Operands::new(DERIVED.flat(self, rt::Node::symbol(self.head())));
        (0..operands.len()).map(|rank| operands.at(rank)).collect()
    }

    /// The operands of the node itself.
    pub fn stored_operands(&self) -> &[Self] {
        let (family, variant) = self.variant();
        match self.own_symbol().map(|symbol| symbol.operands.clone()) {
            Some(Operands::List(field)) => self.fields()[field].fields(),
            _ => &self.fields()[family.variants[variant].labels().len()..],
        }
    }

    /// A hash that equivalent values share. No collision is expected among the few terms of one case.
    pub fn digest(&self) -> u64 {
        count_work();
        let this = self.head();
        let in_order = |parts: &mut dyn Iterator<Item = &Self>| {
            parts.fold(1, |hash, part| scramble(hash ^ part.digest()))
        };
        match this {
            Self::Node(_, variant, _) => {
                let laws = this.own_symbol();
                let operands = match &laws {
                    Some(symbol) if symbol.is_associative() => this.flat_operands(),
                    _ => this.stored_operands().iter().collect(),
                };
                let operands = match &laws {
                    Some(symbol) if symbol.is_commutative() => operands
                        .iter()
                        .fold(2, |sum: u64, operand| sum.wrapping_add(operand.digest())),
                    _ => in_order(&mut operands.into_iter()),
                };
                let labels = in_order(&mut this.labels().iter().map(|label| &label.1));
                scramble(scramble(scramble(*variant as u64) ^ operands) ^ labels)
            }
            Self::List(parts) | Self::Tuple(parts) => in_order(&mut parts.iter()),
            Self::Scalar(value) => scramble(*value as u64),
            Self::Class(number, _) => scramble(*number as u64),
            Self::Pointer(_) | Self::Id(_) | Self::Trail(_) => unreachable!(),
        }
    }

    /// The oracle's tree, with its brackets. It has the wrappers too if it `keeps_wrappers`.
    pub fn to_tree(&self, keeps_wrappers: bool) -> Tree {
        let this = if keeps_wrappers {
            self.stored()
        } else {
            self.head()
        };
        if let Self::Class(number, _) = this {
            return Tree::new(&number.to_string(), Vec::new());
        }
        let (family, variant) = this.variant();
        let head = match (&*family.variants[variant].name, this.fields()) {
            ("Ac", [Self::Scalar(0), ..]) => "Fac",
            ("Ac", _) => "Fbc",
            (name, _) => name,
        };
        let operands = this.stored_operands().iter();
        Tree::new(
            head,
            operands
                .map(|operand| operand.to_tree(keeps_wrappers))
                .collect(),
        )
    }

    pub fn canonical(&self) -> Tree {
        self.to_tree(false).canonical()
    }
}

pub fn id(symbol: &SymbolRef) -> SymbolId {
    SymbolId(symbol.id() as u32)
}

/// The finalizer of SplitMix64.
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

impl rt::Node for Data {
    fn variant(&self) -> u32 {
        match self.stored() {
            Self::Node(_, variant, _) => *variant as u32,
            _ => u32::MAX,
        }
    }

    fn symbol(&self) -> SymbolId {
        self.own_symbol()
            .map_or(SymbolId::NONE, |symbol| id(&symbol))
    }

    fn parts(&self) -> Source<'_, Self> {
        match self.stored_operands() {
            [left, right] if self.own_symbol().is_some_and(|own| own.list().is_none()) => {
                Source::Pair([left.target(), right.target()])
            }
            items => Source::gather(items.iter().map(Self::target)),
        }
    }

    fn peeled(&self) -> &Self {
        self.head()
    }

    fn has_labels_of(&self, other: &Self) -> bool {
        self.own_symbol()
            .is_some_and(|symbol| other.nests_in(&symbol, &self.labels()))
    }
}

/// Compares values modulo their laws.
#[derive(Clone, Copy)]
pub struct ByDigest;

impl rt::Laws<Data> for ByDigest {
    const ID: u8 = 63;

    fn relate<const STRICT: bool>(self, a: &Data, b: &Data, _: &mut Comparison) -> Relation {
        a.digest().cmp(&b.digest()).into()
    }

    fn digest(self, value: &Data, _: &mut Comparison) -> u64 {
        value.digest()
    }
}

/// Only ids are compared in this way.
impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.stored(), other.stored())
    }
}

impl Eq for Data {}

impl Hash for Data {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.stored(), state);
    }
}
