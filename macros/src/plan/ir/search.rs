//! A search, and what each of its matches leads to.

use std::collections::HashMap;
use std::rc::Rc;

use super::children::{Children, Subterms};
use super::demand::Demand;
use super::layout::Layout;
use super::moves::{Capture, Move, Supply};
use super::value::Value;
use crate::automaton::places::PlaceId;
use crate::automaton::{Automaton, NodeId};
use crate::model::{CodeId, Descent, FamilyRef, Template, Type, VarId};

/// The automaton of some rules in a row, with all that its places need.
pub struct Search {
    /// The block in which the rules are written.
    pub block: usize,
    /// The number in that block of each of the automaton's rules.
    pub rules: Vec<usize>,
    pub automaton: Rc<Automaton>,
    pub layout: Layout,
    /// In the order of their lines.
    pub arms: Vec<Arm>,
    /// By the place that holds its value, the template of each `where` clause.
    pub clauses: HashMap<PlaceId, Clause>,
    /// Under `lazy`, what each node needs before it runs.
    pub demands: HashMap<NodeId, Vec<Demand>>,
    /// For each `deep`, context and table, by the type at which it begins.
    pub subterms: HashMap<(Descent, Type), Subterms>,
}

/// The template of a `where` clause. It borrows all its variables.
pub struct Clause {
    pub value: Value,
    /// The terms in the value, which are normalized before it is matched.
    pub terms: Option<Children>,
    /// Whether it may lead to itself without a step, so that a limit must bound how deep it nests.
    pub is_open_ended: bool,
}

/// What happens when a rule has matched.
pub struct Arm {
    /// The rule's number in its block.
    pub rule: usize,
    /// The lines that lead here, each with what the search hands over. The first captures are the values of the
    /// `reads`. Lines agree in the types of their captures.
    pub lines: Vec<(usize, Vec<Capture>)>,
    /// The variables that the arm's Rust code reads, in order.
    pub reads: Vec<VarId>,
    /// How each variable of the rule is used apart from that.
    pub uses: Vec<Usage>,
    /// The trailing guards that run in the arm, as Rust's own do.
    pub guards: Vec<CodeId>,
    /// Those that have run in the search.
    pub passed_guards: Vec<CodeId>,
    /// The Rust code of the body.
    pub code: Vec<CodeId>,
    pub has_where: bool,
    pub action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// The pattern, a clause or the template needs it.
    Needed,
    Unneeded,
    /// The user has not named it.
    Hidden,
}

pub enum Action {
    /// The value of a `match` or an `all`.
    Evaluate(CodeId),
    /// The same, for a body that has been reported as an error.
    Refused,
    /// A step by value. A single step builds the template as it is `written`. So does one that normalizes,
    /// unless it has a `shortcut`.
    Rewrite {
        written: Build,
        shortcut: Option<Shortcut>,
    },
    /// A step of a copy of the rule, in a resumed match.
    Resume(Build),
    /// A step in place. If the pass normalizes innermost, a `shortcut` uses the value of a `where` clause where the
    /// `written` template would build the same term again.
    Replace {
        written: Build,
        shortcut: Option<Build>,
        revisit: Revisit,
    },
    /// One more round of a [`Shortcut::Descent`], which goes on with the pointers at these places.
    Descend(Vec<PlaceId>),
    /// A step of a sieve, which builds a list of new operands.
    Exchange {
        build: Build,
        /// Whether they go before the other operands, and not after them.
        is_front: bool,
        /// In place, how many levels of them may not be normal.
        revisit: Option<Levels>,
    },
    /// The sieve ends, and leaves this step to the ordinary rule.
    Halt,
}

/// A quicker way to the normal form of a rule's result.
pub enum Shortcut {
    /// The template after analysis.
    Analyzed(Build),
    /// The same, where analysis unfolds a call that has a lookup. That saves steps, which a limit counts, but the lookup
    /// saves more time.
    ByLimit {
        limited: Build,
        unlimited: Box<Build>,
    },
    /// The rule only walks down its operands, as `Less(Next(a), Next(b)) => Less(a, b)` does. For as long as this
    /// search matches a tuple of references to the fields, no pointer is counted.
    Descent {
        family: FamilyRef,
        variant: usize,
        search: Box<Search>,
    },
}

/// From a match to the value of its template.
pub struct Build {
    /// These are read while the subject is whole.
    pub supplies: Vec<Supply>,
    /// Each place that is then taken apart: the subject, or the value of a `where` clause.
    pub moves: Vec<(PlaceId, Move)>,
    /// Whether the subject is one of those.
    pub takes_subject: bool,
    /// How many `Box`es of the subject the value is built in, and the type that they hold.
    pub salvage: Option<(usize, Type)>,
    /// The variables whose terms the processor is asked for, before the value is built.
    pub prefetched: Vec<VarId>,
    pub value: Value,
    pub resumed: Vec<Resumed>,
}

/// A call whose match goes on where it stands, from what the template already knows.
///
/// In the call `Plus(Next(x), y)`, the holes are `x` and `y`. The rules of `Plus` are narrowed to what they still
/// ask of those two, so the `Next` is neither tested nor built.
pub struct Resumed {
    /// As the template has it.
    pub call: Template,
    /// The rules that may still apply, on the tuple of the holes.
    pub search: Search,
    /// The call after all, with the variable `n` for the hole `n`.
    pub otherwise: Value,
    /// That node, only built. rustc infers the types of the holes from it.
    pub node: Value,
}

/// How many levels of a step's result may not be normal, if all the operands of its subject were.
#[derive(Clone, Copy)]
pub struct Revisit {
    pub levels: Levels,
    /// The same or fewer, if the subject applies no associative symbol.
    pub unless_associative: Levels,
}

/// A number of levels of a term. How many there are depends on which types count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Levels {
    /// Those of the types that the block rewrites.
    pub own: usize,
    /// At least those of any types, which other sets in a combination may rewrite.
    pub of_any_type: usize,
}

/// More levels than any term has.
pub const ALL_LEVELS: usize = usize::MAX;
