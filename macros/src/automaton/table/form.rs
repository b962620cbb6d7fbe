//! A table as plain data. `termatch::__rt::table` documents what each part means to the search.

use std::collections::HashMap;
use std::hash::Hash;

use crate::automaton::places::{Form, Slot};
use crate::model::{Code, CodeId, Collapse, FamilyRef, Pat, SymbolRef, Template, Type, VarId};

/// The heads before this stand for the anchors that are looked for.
pub const SOUGHT: usize = 4;

/// The least and the most of something. The most may have no bound.
pub type Width = (usize, Option<usize>);

/// Distinct values, numbered in the order in which they came.
pub struct Numbered<T> {
    values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            numbers: HashMap::new(),
        }
    }
}

impl<T> std::ops::Deref for Numbered<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

pub struct Table {
    /// The type of the terms that it searches.
    pub family: FamilyRef,
    /// If the subject is a tuple: its constructor, and its elements that the table searches.
    pub tuple: Option<(FamilyRef, Vec<usize>)>,
    /// Patterns without variables. The first [`SOUGHT`] match nothing.
    pub heads: Numbered<Pat>,
    /// For each anchor, the anchor above it and its rank there. The first is the tuple of subjects.
    pub anchors: Numbered<(usize, usize)>,
    /// The anchors whose values are looked for. A node that equals the nth has the nth head.
    pub sought: Numbered<usize>,
    pub guards: Numbered<CodeId>,
    pub defaults: Vec<Template>,
    /// The symbols of the applications that Rust code may read.
    pub built: Numbered<SymbolRef>,
    pub steps: Numbered<Step>,
    pub programs: Numbered<Program>,
    /// For each rule, an anchor and the program that must match there.
    pub rules: Vec<(usize, usize)>,
    pub index: Vec<Entry>,
    /// How far below the subjects any rule looks.
    pub depth: usize,
}

impl Table {
    pub(super) fn new(family: &FamilyRef) -> Self {
        let mut heads = Numbered::default();
        for number in 0..SOUGHT {
            heads.number(Pat::Or(vec![Pat::Or([].into()); number].into()));
        }
        let mut anchors = Numbered::default();
        anchors.number((0, usize::MAX));
        Self {
            family: family.clone(),
            tuple: None,
            heads,
            anchors,
            sought: Numbered::default(),
            guards: Numbered::default(),
            defaults: Vec::new(),
            built: Numbered::default(),
            steps: Numbered::default(),
            programs: Numbered::default(),
            rules: Vec::new(),
            index: Vec::new(),
            depth: 0,
        }
    }

    /// Notes that Rust code reads a value of this form, which may then have to be built.
    pub(super) fn note_read(&mut self, form: &Form) {
        if let Form::Value { symbols, .. } = form {
            for symbol in symbols {
                self.built.number(symbol.clone());
            }
        }
    }
}

/// The search for one subpattern.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    /// The heads that must be at or below the node, sorted.
    pub needs: Vec<usize>,
    pub head: Option<usize>,
    pub collapse: Collapse,
    pub is_unordered: bool,
    /// The id of its associative symbol, or zero.
    pub symbol: usize,
    pub width: Width,
    pub spare: Width,
    pub steps: Vec<usize>,
    /// The number of its first steps that place variables.
    pub named: usize,
    pub locals: usize,
    pub outputs: Vec<Slot>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// Takes an operand with this head.
    Head(usize),
    /// Takes an operand that a program matches, and puts its outputs in the slots from `first` on.
    Match {
        program: usize,
        inputs: Vec<Slot>,
        first: usize,
    },
    /// Takes any operands.
    Take(Portion),
    /// Takes what is equivalent to a known value, or nothing if that is the default.
    Find {
        value: Slot,
        may_spread: bool,
        default: Option<usize>,
    },
    /// Puts the node itself in this slot.
    Whole(usize),
    /// Tests that two values are equivalent.
    Same(Slot, Slot),
    /// Runs the guard with this number.
    Guard(usize, Vec<Slot>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Portion {
    pub slot: Option<usize>,
    pub sizes: Width,
    pub leaves: Width,
    pub is_sequence: bool,
    pub most_first: bool,
    pub default: Option<usize>,
}

/// A node of the index, in preorder. A test that fails goes on at `skip`.
pub enum Entry {
    /// The subject holds this head.
    Has { head: usize, skip: usize },
    /// The program matches at the anchor.
    Fits {
        anchor: usize,
        program: usize,
        skip: usize,
    },
    /// The program matches an operand of the node at the anchor, or else that node if it `collapses`.
    Holds {
        anchor: usize,
        program: usize,
        collapses: bool,
        skip: usize,
    },
    /// This rule may match.
    Try(usize),
}

/// A variable that has a value.
#[derive(Clone)]
pub struct Output {
    pub variable: VarId,
    pub slot: Slot,
    pub form: Form,
}

/// What straight-line code has to do when the table has matched a rule.
pub struct Remainder {
    /// The type of the table's terms.
    pub ty: Type,
    pub outputs: Vec<Output>,
    /// The outputs that are no variables of the rule, each with the pattern that it must match.
    pub captures: Vec<(VarId, Pat)>,
    /// The pattern for the parts of the subject that the table does not search.
    pub beside: Pat,
    pub guards: Vec<Code>,
}
