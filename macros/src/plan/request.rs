//! What the planner is asked, and why it may refuse.

use crate::automaton::{self, Settings};
use crate::model::{CodeFacts, FamilyRef, RuleSet, Strategy, Template, Type, TypeFacts};

/// One call of `rules!`, resolved and checked.
pub struct Request<'a> {
    pub types: &'a dyn TypeFacts,
    pub code: &'a dyn CodeFacts,
    pub head: Head,
    /// One for a `match` or an `all`, and otherwise one for each impl.
    pub blocks: Vec<Block>,
}

impl Request<'_> {
    /// The same request, for a plan that a report is made of.
    pub fn explained(mut self) -> Self {
        for block in &mut self.blocks {
            block.settings.is_explained = true;
        }
        self
    }
}

/// The rules between one pair of braces.
pub struct Block {
    pub set: RuleSet,
    pub settings: Settings,
}

/// What the rules are for.
pub enum Head {
    Match,
    All,
    Impls(Impls),
}

/// What the headers and options of some impls say.
pub struct Impls {
    pub strategy: Strategy,
    /// Whether the trait is `Apply`, and not `Rewrite`.
    pub is_apply: bool,
    /// `analyze_templates = false`
    pub keeps_templates: bool,
    /// One for each block.
    pub targets: Vec<Target>,
}

impl Impls {
    /// The type that each impl rewrites.
    pub(super) fn families(&self) -> Vec<FamilyRef> {
        self.targets
            .iter()
            .map(|target| target.family.clone())
            .collect()
    }
}

/// The type that one impl rewrites.
pub struct Target {
    pub family: FamilyRef,
    /// What holds the place of a term while a step in place moves its parts.
    pub placeholder: Option<Template>,
    /// Whether the type depends on parameters of the impl.
    pub is_generic: bool,
    /// Whether it is written with arguments, as `Expr<'static>` is.
    pub has_arguments: bool,
    /// False if it may give an argument to a parameter that the signature of its type has left out.
    pub is_as_declared: bool,
}

/// Why a request has no plan.
pub enum Refusal {
    /// The rule with this number, in this block, cannot be lowered.
    Rule {
        block: usize,
        rule: usize,
        reason: automaton::Refusal,
    },
    /// A walk by value must rebuild the variant with this name, and some of its fields are not known.
    OpenVariant { block: usize, variant: String },
    /// One field leads through too many others, the last of which has this type.
    TooManyPassages(Type),
    /// The blocks of a search would nest more deeply than rustc can parse.
    TooDeep,
}
