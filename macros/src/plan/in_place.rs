//! The steps that an impl makes through a `&mut`.
//!
//! A step searches the term by reference, and runs all Rust code of the rule while the term is whole. Only then is
//! the term exchanged for a placeholder and taken apart. So a guard or a template that fails leaves it as it was.

use super::ir::{Action, Arm, Opening, Search, Steps};
use super::planner::Planner;
use super::request::{Impls, Target};
use super::searches::Stage;
use super::templates::Placing;
use crate::model::{Part, Rule, RuleSet, Strategy, Template, VarId};

/// Whether steps in place have searches of their own. Otherwise they call the functions of `Rewrite`, whose steps
/// inside `where` no observer would see.
pub(super) fn has_own_steps(impls: &Impls, sets: &[RuleSet]) -> bool {
    let mut rules = sets.iter().flat_map(|set| &set.rules);
    let has_where: bool = rules.any(|rule| rule.where_templates().next().is_some());
    let can_move: bool = impls.strategy != Strategy::Lazy
        && impls
            .targets
            .iter()
            .all(|target| target.placeholder.is_some());
    impls.is_apply || has_where && can_move
}

/// How a step in place gets at the fields of a term. Without a placeholder, its type may have a `Drop`.
pub(super) fn opening(target: &Target, rules: &[Rule]) -> Opening {
    if target.placeholder.is_some() {
        Opening::Moving
    } else if !target.family.is_linked && rules.iter().any(|rule| keeps_term(rule, target)) {
        Opening::Copying
    } else {
        Opening::Taking
    }
}

/// Whether some template of `rule` uses a term of its subject.
fn keeps_term(rule: &Rule, target: &Target) -> bool {
    let bound: Vec<VarId> = rule
        .pattern
        .part()
        .walk()
        .filter_map(Part::variable)
        .collect();
    let templates = rule.where_templates().chain(rule.template());
    templates.flat_map(Template::variables).any(|variable| {
        bound.contains(&variable) && *rule.variables[variable.0].ty.pointee() == target.family.ty
    })
}

impl Planner<'_> {
    /// The steps by the searches of these `stages`, which have all the `rules` of `target`.
    pub(super) fn own_steps<'s>(
        self,
        target: &Target,
        rules: &[Rule],
        stages: impl Iterator<Item = &'s Stage<'s>>,
    ) -> Steps {
        let placing: Placing = Placing::of(&target.family.ty);
        let owns_subject: bool = target.placeholder.is_some();
        let mut searches: Vec<Search> = Vec::new();
        for stage in stages {
            let arms: Vec<Arm> = stage.arms(|matched| Action::Replace {
                revisit: self.revisit(matched.rule, &target.family),
                build: matched.build(self.instance(), matched.template(), &placing, owns_subject),
            });
            searches.push(self.search(stage, arms));
        }
        Steps::Own {
            searches,
            may_fail: self.may_fail(rules),
        }
    }

    /// The steps by the functions for these `rules`.
    pub(super) fn steps_by_value(self, rules: &[Rule]) -> Steps {
        let levels = rules.iter().map(|rule| self.new_levels(rule));
        Steps::ByValue {
            levels: levels.max().unwrap_or(0),
        }
    }

    /// Whether an inline guard of the `rules` may fail.
    pub(super) fn may_fail<'r>(self, rules: impl IntoIterator<Item = &'r Rule>) -> bool {
        let mut code = rules.into_iter().flat_map(Rule::code);
        self.is_in_place && code.any(|code| self.code.is_failing_inline_guard(code.id))
    }
}
