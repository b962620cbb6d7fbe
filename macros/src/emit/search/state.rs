//! The state in which one search is emitted.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Span, TokenStream};
use syn::{Ident, Lifetime};

use crate::automaton::places::{PlaceId, Places};
use crate::automaton::{Automaton, NodeId};
use crate::emit::context::{Context, local, number};
use crate::emit::rewriter::Rewriting;
use crate::model::{CodeId, Type};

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
pub(super) struct Store {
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
    /// The statements for `line`. If it is `speculative`, an earlier line may still match.
    fn accept(&self, search: &mut Search<'_>, line: usize, is_speculative: bool) -> TokenStream;

    /// Leaves the search with the line whose number `line` holds.
    fn leave(&self, line: &TokenStream) -> TokenStream;

    /// The name by which a step reports the rule of `line`.
    fn rule_name(&self, line: usize) -> String;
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

/// The nodes that several parents lead to.
#[derive(Default)]
pub(super) struct Merges {
    pub(super) by_dominator: HashMap<NodeId, Vec<NodeId>>,
    /// The fields that each takes from its parents.
    pub(super) parameters: HashMap<NodeId, Vec<PlaceId>>,
}

pub struct Search<'a> {
    pub cx: Context<'a>,
    pub automaton: &'a Automaton,
    pub(super) acceptor: &'a dyn Acceptor,
    pub(super) rewriting: Option<&'a Rewriting<'a>>,
    pub(super) target: Target,
    pub(super) resume: Option<Resume>,
    pub slots: Slots,
    pub(super) facts: Vec<Store>,
    /// Variables that outlive the search, as what a guard binds may borrow from them.
    pub storage: BTreeSet<Ident>,
    /// The statements that must come before the search, and outlive it.
    pub prelude: TokenStream,
    /// The fields that the code so far reads, and that no switch in it binds.
    pub(super) fields: BTreeSet<PlaceId>,
    pub(super) merges: Merges,
    pub(super) outlined: HashSet<NodeId>,
    pub(super) first_lines: HashMap<NodeId, usize>,
    pub(super) labels: usize,
    /// Under `lazy`: whether operands may be demanded here, and the first rule that has not failed.
    pub(super) may_demand: bool,
    pub(super) first_rule: usize,
    pub(super) loops: usize,
    /// About how many blocks the code being emitted is inside. None once that has passed its limit.
    pub(super) depth: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(
        cx: Context<'a>,
        automaton: &'a Automaton,
        acceptor: &'a dyn Acceptor,
        rewriting: Option<&'a Rewriting<'a>>,
    ) -> Self {
        let (slots, storage, fields, merges, outlined, first_lines, labels, first_rule, loops) =
            Default::default();
        let may_demand = rewriting.is_some_and(Rewriting::is_lazy);
        let target = Target::Block;
        let resume = None;
        Self {
            cx,
            automaton,
            acceptor,
            rewriting,
            target,
            resume,
            slots,
            facts: Vec::new(),
            storage,
            prelude: TokenStream::new(),
            fields,
            merges,
            outlined,
            first_lines,
            labels,
            may_demand,
            first_rule,
            loops,
            depth: Some(0),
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
