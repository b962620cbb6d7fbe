//! What the code of a plan asks of the run that it is part of.

use std::cell::RefCell;
use std::rc::Rc;

use oracle::Tree;
use termatch::__rt::{Budget, Forcing};

use super::data::Data;
use super::program::Program;
use crate::plan::Children;

/// The error of `try_small`.
#[derive(Debug)]
pub struct Failed;

/// The part that emitted code leaves to generics: the strategy, the mode and the host.
pub trait Runtime {
    /// Whether the operands are normal, and the result is to be.
    fn is_deep(&self) -> bool;

    fn budget(&mut self) -> &mut Budget;

    fn forcing(&mut self) -> &mut Forcing;

    /// Whether another set may have rules where this one has none.
    fn has_company(&self) -> bool;

    /// Gives whether a step of the rule with this number may be made. By value, that counts it.
    fn may_fire(&mut self, block: usize, rule: usize) -> bool;

    /// The normal form of the value of a `where` template.
    fn settle(&mut self, terms: &Children, value: Data) -> Result<Data, Failed>;

    /// By value: hands a new node to a function.
    fn call(&mut self, _function: usize, _node: Data) -> Data {
        panic!("a step in place calls no function")
    }

    /// By value: carries a walk to the `terms` of a value, or else to the operands of a node.
    fn walk(&mut self, _: Finish, _terms: Option<&Children>, _value: Data) -> Data {
        panic!("a step in place normalizes nothing")
    }
}

/// The walks by which a template finishes its parts.
#[derive(Clone, Copy)]
pub enum Finish {
    Normalize,
    Join,
    Lift,
    Flatten,
}

/// A set of rules, which the generator has numbered across all the sets of its case.
#[derive(Clone)]
pub struct Rules {
    pub program: Rc<Program>,
    /// For each block, the generator's number of each of its rules.
    pub numbers: Rc<[Vec<usize>]>,
    /// Whether it cannot show terms of the third type to other sets.
    pub has_private_type: bool,
}

const NAMES: [&str; 12] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11",
];

thread_local! {
    static CURRENT: RefCell<Option<Rules>> = const { RefCell::new(None) };
    static FIRED: RefCell<Vec<(usize, Tree)>> = const { RefCell::new(Vec::new()) };
}

impl Rules {
    /// The rules that are running. Some hidden methods of a set take no `self`, as emitted code needs none.
    pub fn current() -> Self {
        CURRENT.with_borrow(|current| current.clone().unwrap())
    }

    pub fn as_current<R>(&self, run: impl FnOnce() -> R) -> R {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = run();
        CURRENT.set(outer);
        result
    }

    pub fn name(&self, block: usize, rule: usize) -> &'static str {
        NAMES[self.numbers[block][rule]]
    }

    /// Notes that a rule fires at `subject`.
    pub fn note_step(&self, block: usize, rule: usize, subject: impl FnOnce() -> Tree) {
        FIRED.with_borrow_mut(|fired| {
            if fired.len() < NAMES.len() {
                fired.push((self.numbers[block][rule], subject()));
            }
        });
    }
}

/// The first steps since the last call: the number of the rule, and its subject.
pub fn take_steps() -> Vec<(usize, Tree)> {
    FIRED.take()
}

/// The number of the rule with this name.
pub fn number_of(name: &str) -> usize {
    NAMES.iter().position(|own| *own == name).unwrap()
}

/// The run of a value that is planned without rules, and so asks nothing of it.
pub struct Inert;

impl Runtime for Inert {
    fn is_deep(&self) -> bool {
        false
    }

    fn budget(&mut self) -> &mut Budget {
        panic!("a plain value makes no step")
    }

    fn forcing(&mut self) -> &mut Forcing {
        panic!("a plain value demands nothing")
    }

    fn has_company(&self) -> bool {
        false
    }

    fn may_fire(&mut self, _: usize, _: usize) -> bool {
        panic!("a plain value makes no step")
    }

    fn settle(&mut self, _: &Children, _: Data) -> Result<Data, Failed> {
        panic!("a plain value has no clause")
    }
}
