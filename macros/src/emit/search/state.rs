//! The state in which one search is emitted.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Span, TokenStream};
use syn::{Ident, Lifetime};

use crate::automaton::places::{PlaceId, Places};
use crate::automaton::{Automaton, NodeId};
use crate::emit::context::{Context, local, number};
use crate::emit::impls::Impls;
use crate::model::{CodeId, Type};
use crate::plan::Search;

/// Two values can use one slot in turn if they have the same kind, since then they have one type.
#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Unique(usize),
    Shared(&'static str, Option<Type>, usize),
}

/// Each slot is a `&mut Option<_>`, whose type rustc infers from its first use.
#[derive(Default)]
pub struct Slots {
    pub(super) kinds: Vec<Kind>,
    /// The shape of what each holds.
    pub shapes: Vec<TokenStream>,
    pub(super) in_use: Vec<bool>,
    /// While a join's branch has yielded, its slots must stay as they are.
    pub(super) joins: usize,
}

impl Slots {
    pub fn names(&self) -> Vec<Ident> {
        (0..self.kinds.len())
            .map(|slot| local("slot", slot))
            .collect()
    }

    pub(super) fn unique(&mut self) -> Ident {
        local("slot", self.take(None, code!(_)))
    }

    pub(super) fn take(&mut self, kind: Option<Kind>, shape: TokenStream) -> usize {
        let kind = kind
            .filter(|_| self.joins == 0)
            .unwrap_or(Kind::Unique(self.kinds.len()));
        let slot = (0..self.kinds.len())
            .find(|&slot| self.kinds[slot] == kind && !self.in_use[slot])
            .unwrap_or_else(|| {
                self.kinds.push(kind);
                self.shapes.push(shape);
                self.in_use.push(false);
                self.kinds.len() - 1
            });
        self.in_use[slot] = true;
        slot
    }
}

/// The values of one extractor on arguments of these types.
#[derive(Clone, PartialEq)]
pub(super) struct Extracted {
    pub code: CodeId,
    pub types: Vec<Option<Type>>,
    /// Whether it finds them by the places of the arguments.
    pub is_keyed: bool,
    /// Whether an iterator is run to its end at once. It cannot be kept if it borrows from a temporary, or
    /// from what is only lent to it.
    pub is_eager: bool,
    /// Whether it holds iterators, which only the search needs, and not values, which an arm may borrow.
    pub has_iterators: bool,
}

/// What the block does when one of its lines matches.
pub trait Acceptor {
    /// The statements for `line`. If it `is_speculative`, an earlier line may still match.
    fn accept(
        &self,
        printer: &mut SearchPrinter<'_>,
        line: usize,
        is_speculative: bool,
    ) -> TokenStream;

    /// Those `statements`, with the demands before them, as they stand in the search.
    fn enclose(&self, statements: TokenStream) -> TokenStream {
        statements
    }

    /// Leaves the search with the line whose number `line` holds, if it ends at its first match.
    fn leave(&self, _line: &TokenStream) -> TokenStream {
        TokenStream::new()
    }
}

/// What acceptance means in the search being emitted.
#[derive(Clone)]
pub(super) enum Target {
    Block,
    /// In a shared loop that this line leads.
    Best(usize),
    Exists(Lifetime),
    Classify,
    /// Notes a head of a table.
    Heads,
    /// Adds the end of a repetition's unit.
    Ends(PlaceId),
    /// Gives the outputs of a join's branch, and notes in the cursor where to go on.
    Join(PlaceId, Lifetime, TokenStream),
}

/// The state of a search that can be resumed.
pub(super) struct Resume {
    /// The variable that holds the number of the last yield until the search is back there, and then zero.
    pub(super) variable: Ident,
    pub(super) yields: usize,
}

pub struct SearchPrinter<'a> {
    pub cx: Context<'a>,
    pub search: &'a Search,
    pub automaton: &'a Automaton,
    pub(super) acceptor: &'a dyn Acceptor,
    pub(super) impls: Option<&'a Impls<'a>>,
    pub(super) target: Target,
    pub(super) resume: Option<Resume>,
    pub slots: Slots,
    pub(super) facts: Vec<Extracted>,
    /// Variables that outlive the search, as what a guard binds may borrow from them.
    pub storage: BTreeSet<Ident>,
    /// The statements that must come before the search, and outlive it.
    pub prelude: TokenStream,
    /// The fields that the code so far reads, and that no switch in it binds.
    pub(super) fields: BTreeSet<PlaceId>,
    /// For each node with several parents that the current code can jump to, the fields that it takes from them.
    pub(super) jumps: HashMap<NodeId, Vec<PlaceId>>,
    labels: usize,
    /// Under `lazy`, the first rule that has not failed here.
    pub(super) first_rule: usize,
    /// How many loops and inner searches the current code is inside.
    pub(super) loops: usize,
}

impl<'a> SearchPrinter<'a> {
    pub fn new(
        cx: Context<'a>,
        search: &'a Search,
        acceptor: &'a dyn Acceptor,
        impls: Option<&'a Impls<'a>>,
    ) -> Self {
        Self {
            cx,
            search,
            automaton: &search.automaton,
            acceptor,
            impls,
            target: Target::Block,
            resume: None,
            slots: Slots::default(),
            facts: Vec::new(),
            storage: BTreeSet::new(),
            prelude: TokenStream::new(),
            fields: BTreeSet::new(),
            jumps: HashMap::new(),
            labels: 0,
            first_rule: 0,
            loops: 0,
        }
    }

    /// Numbers a yield. Gives the variable to resume by, and the number.
    pub fn next_yield(&mut self) -> (Ident, proc_macro2::Literal) {
        let resume = self
            .resume
            .as_mut()
            .expect("only a search that can be resumed yields");
        resume.yields += 1;
        (resume.variable.clone(), number(resume.yields))
    }

    pub(super) fn places(&self) -> &'a Places {
        &self.automaton.places
    }

    pub(super) fn label(&mut self) -> Lifetime {
        self.labels += 1;
        Lifetime::new(&format!("'__l{}", self.labels), Span::mixed_site())
    }

    pub(super) fn fresh_storage(&mut self) -> Ident {
        let name = local("stored", self.storage.len());
        self.storage.insert(name.clone());
        name
    }
}
