//! What a search has computed so far.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use termatch::__rt::table::Matcher;
use termatch::__rt::{
    Classes, Hole, Indices, Operands, Placement, Sequence, Take, Value, Visited, Yielded,
};
use typed_arena::Arena;

use super::clauses::Building;
use crate::automaton::places::{PlaceId, Places};
use crate::plan::Search;
use crate::tests::interpret::data::Data;
use crate::tests::interpret::program::Program;

/// The value of a place.
#[derive(Clone)]
pub enum Local<'a> {
    Term(&'a Data),
    Number(usize),
    List(Rc<Operands<'a, Data>>),
    Sequence(Sequence<'a, Data>),
    Value(Value<'a, Data>),
    Take(Take),
    Ranks(Indices),
    Classes(Rc<Classes<64>>),
    Visited(Rc<Visited>),
    Placement(Placement),
    Hole(Rc<Hole<'a, Data>>),
    Optional(Option<Rc<Local<'a>>>),
    /// The parts of a choice's outcome.
    Outcome(Rc<[Local<'a>]>),
}

/// Why a search ends before it has tried everything.
#[derive(Clone, Copy, PartialEq)]
pub enum Leave {
    Found,
    /// It has filed a demand, a guard has failed, or the steps have run out.
    GaveUp,
}

pub type Flow = Result<(), Leave>;

/// What is done when the line, or the branch, with this number matches.
pub type Accept<'f, 'a, 'r> = &'f mut dyn FnMut(&mut Searcher<'a, 'r>, usize) -> Flow;

/// What the code at one point of a search can see.
#[derive(Clone)]
pub struct Scope<'a> {
    /// The places that a goal has computed.
    pub locals: Vec<Option<Local<'a>>>,
    /// Whether it stands in the search of some place, and not in that of the block.
    pub is_inner: bool,
    pub is_in_loop: bool,
    /// Under `lazy`, the first rule that has not failed here.
    pub first_rule: usize,
}

/// The loop that several lines share.
#[derive(Clone, Copy)]
pub struct SharedLoop {
    pub leader: usize,
    /// The earliest other line that has matched so far.
    pub best: Option<usize>,
}

pub struct Searcher<'a, 'r> {
    pub program: &'a Program,
    pub search: &'a Search,
    pub places: &'a Places,
    pub subject: &'a Data,
    /// Keeps the values that are no part of the subject.
    pub built: &'a Arena<Data>,
    pub runtime: Option<&'r mut dyn Building>,
    pub scope: Scope<'a>,
    pub shared_loop: Option<SharedLoop>,
    /// The ranks of the lines that the running net has marked.
    pub marked: BTreeSet<usize>,
    pub table: Option<Rc<RefCell<Matcher<'a, Data>>>>,
    pub yielded: Yielded,
    /// How many matches have been handed on, after which emitted code would be resumed.
    pub yields: usize,
    pub has_failed: bool,
}

impl<'a, 'r> Searcher<'a, 'r> {
    pub fn new(
        program: &'a Program,
        search: &'a Search,
        subject: &'a Data,
        built: &'a Arena<Data>,
        runtime: Option<&'r mut dyn Building>,
    ) -> Self {
        let places = &search.automaton.places;
        let scope = Scope {
            locals: vec![None; places.iter().count()],
            is_inner: false,
            is_in_loop: false,
            first_rule: 0,
        };
        Self {
            program,
            search,
            places,
            subject,
            built,
            runtime,
            scope,
            shared_loop: None,
            marked: BTreeSet::new(),
            table: None,
            yielded: Yielded::default(),
            yields: 0,
            has_failed: false,
        }
    }

    pub fn runtime(&mut self) -> &mut dyn Building {
        *self
            .runtime
            .as_mut()
            .expect("only a rewrite rule asks for the run")
    }

    /// Runs `body` where `place` has this value.
    pub fn with<R>(
        &mut self,
        place: PlaceId,
        value: Local<'a>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = self.scope.locals[place.0].replace(value);
        let result = body(self);
        self.scope.locals[place.0] = outer;
        result
    }

    pub fn local(&self, place: PlaceId) -> Local<'a> {
        let value = self.scope.locals[place.0].clone();
        value.unwrap_or_else(|| panic!("{place:?} is read before a goal has computed it"))
    }
}
