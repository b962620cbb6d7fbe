//! Typed patterns.

use std::rc::Rc;

use super::code::{Code, CodeId, VarId};
use super::family::{Descent, FamilyRef, Operands, SymbolRef};
use super::laws::Laws;
use super::scalar::Scalar;
use super::template::Template;
use super::types::{List, Type};
use super::values::Values;

/// A pattern for one value. Pointers are invisible.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Pat {
    Any,
    Bind(VarId, Rc<Pat>),
    /// A variant, with a pattern for each of its fields.
    Node(FamilyRef, usize, Rc<[Pat]>),
    Scalar(Scalar, Values),
    /// One of the block's strings.
    Text(Values),
    List(Rc<ListPattern>),
    /// `{ expr }`
    Equal(CodeId),
    /// A Rust pattern that names a constant whose value the macro cannot know.
    Native(CodeId),
    Or(Rc<[Pat]>),
    /// With the variables that it compares, because they are bound outside it.
    Not(Rc<Pat>, Vec<VarId>),
    Guard(Rc<Pat>, Code),
    Deep(Descent, Rc<Pat>),
    /// A pattern for the value as it is stored: a transparent wrapper of this family, or the long form
    /// of an embedding in it.
    Stored(FamilyRef, Rc<Pat>),
    /// A pattern for some node of a class in an e-graph, or for some item of an extractor.
    Member(Rc<Pat>),
    /// It looks at no place of the subject.
    Extract(Rc<Extraction>),
    /// Inside `deep`, binds what is around the subterm.
    Hole(VarId),
    /// Both: a symbol's operands, and its other fields.
    And(Rc<Pat>, Rc<Pat>),
}

/// Rust code, and a pattern for its value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Extraction {
    pub code: Code,
    pub ty: Type,
    /// Whether the code gives an iterator, and the pattern is for some item.
    pub is_each: bool,
    pub pattern: Pat,
}

/// The items of a list, or the operands of a symbol or of a variant with defaults.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ListPattern {
    pub of: ListOf,
    pub items: Vec<Item>,
    pub collapse: Collapse,
}

/// Which subjects a pattern with a default also takes as its one operand, after its other ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Collapse {
    Never,
    /// Every subject, and it has no other way.
    Alone,
    /// Those that are no application.
    Others,
    /// Also applications to fewer than two operands. A longer one would only be taken by a variable
    /// that can take all its operands anyway.
    Short,
    Always,
}

/// What has the operands that a list pattern is for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ListOf {
    List(List),
    Symbol(SymbolRef),
    /// A tuple variant whose fields are all of its own type.
    Variant(FamilyRef, usize),
}

/// A pattern for some operands in a row, or in an unordered list for some of them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    One(Pat),
    /// A variable or `_` that takes one or more operands of an associative symbol.
    Several(Option<VarId>),
    /// A variable that takes nothing, and has this value.
    Default(VarId, Template),
    Run(Run),
    /// The items or nothing, in that order if true. Their variables become `Option`s.
    Optional(Vec<Item>, bool),
    Either(Vec<Vec<Item>>),
    /// `xs @ seq(..)`
    Named(VarId, Vec<Item>),
    /// An inline guard on the items before it. It takes nothing.
    Guard(Code),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Run {
    pub name: Option<VarId>,
    /// What repeats, unless it is any one operand.
    pub unit: Option<Vec<Item>>,
    /// The variables that the unit compares, because they are bound outside it.
    pub compared: Vec<VarId>,
    pub may_be_empty: bool,
    pub most_first: bool,
}

impl ListOf {
    pub fn symbol(&self) -> Option<&SymbolRef> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// An unordered container has those of a commutative symbol.
    pub fn laws(&self) -> Laws {
        match self {
            Self::Symbol(symbol) => symbol.laws,
            Self::List(list) => Laws::new(false, list.is_unordered),
            Self::Variant(..) => Laws::None,
        }
    }

    pub fn associative(&self) -> Option<&SymbolRef> {
        self.symbol().filter(|symbol| symbol.is_associative())
    }

    pub fn is_unordered(&self) -> bool {
        self.laws().is_commutative()
    }

    pub fn list(&self) -> Option<&List> {
        match self {
            Self::List(list) => Some(list),
            Self::Symbol(symbol) => symbol.list(),
            Self::Variant(..) => None,
        }
    }

    /// The variant that holds the operands, and its fields that do.
    pub fn variant(&self) -> Option<(&FamilyRef, usize, Operands)> {
        match self {
            Self::List(_) => None,
            Self::Symbol(symbol) => Some((&symbol.family, symbol.variant, symbol.operands.clone())),
            Self::Variant(family, variant) => {
                let fields = family.variants[*variant].fields.iter().enumerate();
                let operands = fields
                    .filter(|(_, field)| field.is_operand())
                    .map(|(index, _)| index);
                Some((family, *variant, Operands::Fields(operands.collect())))
            }
        }
    }

    /// The type of an operand, with its pointers.
    pub fn operand_type(&self) -> &Type {
        match self {
            Self::List(list) => &list.item,
            Self::Symbol(symbol) => symbol.operand_type(),
            Self::Variant(family, _) => &family.ty,
        }
    }

    /// The least and the most operands that a value has.
    pub fn arity(&self) -> (usize, Option<usize>) {
        match self {
            Self::List(list) => (list.fixed_length().unwrap_or(0), list.fixed_length()),
            Self::Symbol(symbol) => symbol.arity(),
            Self::Variant(..) => {
                let count = self
                    .variant()
                    .map_or(0, |(.., operands)| operands.fields().len());
                (count, Some(count))
            }
        }
    }
}
