//! The impls of one call: their functions by value, and their steps in place.

use std::collections::{BTreeSet, HashMap};

use super::children::{Children, Operands, Way};
use super::matcher::Matcher;
use super::moves::Opening;
use super::route::Route;
use super::search::{Levels, Search};
use super::value::Value;
use crate::automaton::places::PlaceId;
use crate::model::{FamilyRef, Strategy, SymbolRef, Template, Type, TypeFacts};

pub struct Rewriting {
    pub strategy: Strategy,
    /// Whether the trait is `Apply`. Then there are no functions.
    pub is_apply: bool,
    /// The type that each impl rewrites.
    pub families: Vec<FamilyRef>,
    pub impls: Vec<Impl>,
    pub functions: Vec<Function>,
    /// How many `where` clauses may lead to themselves without a step.
    pub open_ended_clauses: u64,
    /// Whether one walk by value may leave a redex behind, so that it is made again until nothing changes.
    pub repeats_by_value: bool,
    /// The same for a walk in place.
    pub repeats_in_place: bool,
    /// Whether `normalize` goes through its term by `&mut`. Each impl with rules then has a [`Placeholder::Value`].
    pub is_standing: bool,
    pub size: Size,
    /// The impls whose generic types a run fixes, for the keys of its shared values.
    pub fixed_types: Vec<usize>,
}

/// What the frames of the rules may need of the stack.
#[derive(Clone, Copy)]
pub struct Size {
    /// The constructors, variables and literals of all rules, and the fields of all types.
    pub all_parts: usize,
    /// Those of the largest rule.
    pub most_parts: usize,
    pub runs_user_code: bool,
}

/// One impl. In a list of variants, the number after the last stands for those that a signature does not list.
pub struct Impl {
    /// The numbers of its rules, in the order of their priority.
    pub rules: Vec<usize>,
    /// The type in which functions hand a term on: behind the shared pointer that it recurses through, if any.
    pub held: Type,
    /// The function for each variant that has rules.
    pub functions: HashMap<usize, usize>,
    pub operands: Operands,
    /// The variants that have neither rules nor operands.
    pub inert: Vec<usize>,
    /// For each variant, the fields that some symbol fixes and that a step may change. With
    /// `#[term(Add = { op: Plus })]` and a rule for `Plus`, a step can change which symbol a node applies.
    pub live_operators: Vec<Vec<usize>>,
    /// The variants that have rules, by the number of levels that those look at.
    pub reaches: Vec<(usize, Vec<usize>)>,
    /// Those among them that have no rules, and only watch the operands of an associative symbol.
    pub idle_watchers: Vec<usize>,
    /// The impls that a pass may come to from this one, which is among them.
    pub reached: BTreeSet<usize>,
    /// To its type, from the tree of the [`fixed_types`](Rewriting::fixed_types).
    pub route: Route,
    /// Whether its terms can be statics.
    pub may_be_static: bool,
    /// By the number of a rule, its template after analysis, if that differs.
    pub analyzed: HashMap<usize, Template>,
    /// For its steps in place if it is an `Apply`, and otherwise for the parts of its functions.
    pub excision: Option<Excision>,
    pub in_place: InPlace,
}

/// The rules of some constructors, as a function from a node with normal operands to its normal form.
pub struct Function {
    /// The number of its impl.
    pub owner: usize,
    pub variants: Vec<usize>,
    pub convention: Convention,
    /// They are tried first, in a run that has no limit on its steps.
    pub lookups: Vec<Lookup>,
    pub matcher: Matcher,
    pub sieves: Vec<Sieve>,
}

/// The normal forms of one variant, where each of its operands is one of some constants.
#[derive(Clone)]
pub struct Lookup {
    pub variant: usize,
    /// Variants without fields.
    pub constants: Vec<usize>,
    /// Each is a static, or is left to the rules. The digits of its number, from the lowest, are the ranks of the
    /// operands among the constants.
    pub results: Vec<Option<Template>>,
}

/// How a function is called.
#[derive(Clone, Copy)]
pub struct Convention {
    pub takes: Takes,
    /// Whether it needs so little stack that it does not check for room.
    pub is_shallow: bool,
    pub inlining: Inlining,
}

/// What a function asks of the inliner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inlining {
    None,
    /// It is shallow and small.
    Hinted,
    /// It is always inlined, as it is wide and only one place calls it.
    Fused,
}

/// The form in which a function takes its node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Node,
    /// A tuple. A node is as large as its type's largest variant, and dropping it is a call.
    Fields,
    /// A tuple of references, so that no pointer is counted.
    BorrowedFields,
}

/// How an impl makes one step through a `&mut`.
pub struct InPlace {
    pub placeholder: Placeholder,
    /// Whether the steps exist only if the type is `Clone`, which `Rewrite` does not ask.
    pub asks_clone: bool,
    pub opening: Opening,
    pub steps: Steps,
    /// From its type to that of each [further](Rewriting::further) impl, for a team whose pass begins here.
    pub routes: HashMap<usize, Route>,
    /// Also those that are not worth running alone, since the sets of a team share one sieve.
    pub sieves: Vec<Sieve>,
}

/// What holds the place of a term while a step moves its parts.
pub enum Placeholder {
    Value(Template),
    /// A clone of the first term that a rule fires at.
    Spare,
    /// Nothing, as the type may have a `Drop`. A step [excises](Excision) the parts that it keeps, or clones them.
    None,
}

/// How a step moves subterms out of a term without taking that apart. `core/src/rewrite/in_place/excise.rs` explains it.
pub struct Excision {
    /// The leaf that takes the place of each.
    pub stopgap: Template,
    /// The operands that are a `Box` of the type itself, each as the numbers of its variant and its own.
    pub boxes: Vec<(usize, usize)>,
}

pub enum Steps {
    /// It calls the functions, and then looks again at so many levels of the result of the rules with these numbers.
    ByValue { levels: Vec<(Levels, Vec<usize>)> },
    /// It has searches of its own. `may_fail` if an inline guard has a `?`.
    Own { matcher: Matcher, may_fail: bool },
}

/// Many steps on the loose operands of a large application. `core/src/rewrite/sieve` explains it.
pub struct Sieve {
    pub symbol: SymbolRef,
    /// Whether the application is taken apart, and not cloned.
    pub moves: bool,
    pub opening: Opening,
    /// The fields that new nodes inherit, which are read while the application is whole.
    pub inherited: Vec<Value>,
    pub filters: Filters,
    pub rules: Vec<SievedRule>,
    /// How many of those lead up to its last step. The others matter only if a later set has more steps.
    pub steps: usize,
    /// Whether the filters have all the rules that may match a long application.
    pub is_complete: bool,
    pub worth: Worth,
    /// In place, the terms in a list of operands.
    pub terms: Option<Children>,
    /// The application of the symbol to the flat operands that are left, which are the variable 0.
    pub rebuilt: Value,
}

/// When the rules of a sieve are a reason to begin it. `core/src/rewrite/sieve` has the same variants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Worth {
    Never,
    UnlessObserved,
    Always,
}

/// Finds each item of a sieve's rules that one operand may fit.
pub struct Filters {
    pub search: Search,
    /// What each line of the search means.
    pub fits: Vec<Fit>,
    /// The number of items of each rule.
    pub items: Vec<usize>,
}

/// An operand may fit this `item` of the sieve's `rule`.
pub struct Fit {
    pub rule: usize,
    pub item: usize,
    /// Only operands with equivalent values at these places can fit the rule together.
    pub key: Vec<PlaceId>,
    /// If one of these applies the sieve's symbol, the rule may have a match that the sieve cannot find.
    pub spreading: Vec<PlaceId>,
}

/// One rule of a sieve.
pub struct SievedRule {
    /// Its number in its block.
    pub number: usize,
    /// Whether the sieve makes its steps. Otherwise the sieve ends when the rule may match.
    pub is_step: bool,
    /// Its subject is a list with one operand for each item.
    pub search: Search,
    /// Whether an inline guard has a `?`.
    pub may_fail: bool,
}

impl Rewriting {
    /// The impl that rewrites `ty`, behind its pointers.
    pub fn impl_of(&self, types: &dyn TypeFacts, ty: &Type) -> Option<usize> {
        types.position_among(ty.pointee(), &self.families)
    }

    /// Whether a pass that begins at `owner` goes `through` a type that has no impl.
    pub fn passes_through(&self, owner: usize) -> bool {
        let reached = self.impls[owner].reached.iter();
        let all = reached.flat_map(|&other| self.impls[other].operands.all());
        all.flat_map(Children::walk)
            .any(|children| matches!(children.way, Way::Through { .. }))
    }

    /// The other impls that a pass may come to from `owner`.
    pub fn further(&self, owner: usize) -> impl Iterator<Item = usize> {
        let reached = self.impls[owner].reached.iter().copied();
        reached.filter(move |&other| other != owner)
    }

    /// Those of the [`further`](Self::further) impls that are not empty.
    pub fn further_with_rules(&self, owner: usize) -> impl Iterator<Item = usize> {
        self.further(owner)
            .filter(|&other| !self.impls[other].rules.is_empty())
    }

    /// The function for a variant, if that has rules.
    pub fn function_of(
        &self,
        types: &dyn TypeFacts,
        family: &FamilyRef,
        variant: usize,
    ) -> Option<usize> {
        let owner: usize = self.impl_of(types, &family.ty)?;
        self.impls[owner].functions.get(&variant).copied()
    }
}

impl Impl {
    pub fn has_live_operators(&self) -> bool {
        self.live_operators.iter().any(|fields| !fields.is_empty())
    }
}
