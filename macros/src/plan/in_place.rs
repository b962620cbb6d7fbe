//! The steps that an impl makes through a `&mut`.
//!
//! A step searches the term by reference, and runs all Rust code of the rule while the term is whole. Only then is
//! the term exchanged for a placeholder and taken apart. So a guard or a template that fails leaves it as it was.

use std::collections::BTreeMap;

use super::ir::{Action, Arm, Levels, Matcher, Opening, Placeholder, Steps};
use super::planner::Planner;
use super::request::{Impls, Target};
use super::searches::Stage;
use super::templates::{Instance, Placing, Templates};
use crate::model::{Part, Rule, RuleSet, Strategy, Template, VarId};

/// Whether steps in place have searches of their own. Otherwise they call the functions of `Rewrite`. Those need a
/// placeholder before a rule has matched, and hide from a walk in place the steps of `where` and the demands of `lazy`.
pub(super) fn has_own_steps(impls: &Impls, sets: &[RuleSet]) -> bool {
    let mut rules = sets.iter().flat_map(|set| &set.rules);
    let mut targets = impls.targets.iter().zip(sets);
    impls.is_apply
        || impls.strategy == Strategy::Lazy
        || rules.any(|rule| rule.where_templates().next().is_some())
        || targets.any(|(target, set)| target.placeholder.is_none() && !set.rules.is_empty())
}

pub(super) fn placeholder(impls: &Impls, target: &Target) -> Placeholder {
    match &target.placeholder {
        Some(template) => Placeholder::Value(template.clone()),
        None if impls.is_apply => Placeholder::None,
        None => Placeholder::Spare,
    }
}

/// How a step in place gets at the fields of a term. Without a placeholder, the type of an `Apply` may have a `Drop`.
pub(super) fn opening(impls: &Impls, target: &Target, rules: &[Rule]) -> Opening {
    if target.placeholder.is_some() || !impls.is_apply {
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
    /// The steps by the searches that are `staged`, which have all the `rules` of `target`. `sharing` has the results
    /// that use the value of a `where` clause, and `reusing` those that use a subterm of their match.
    pub(super) fn own_steps(
        self,
        target: &Target,
        rules: &[Rule],
        (sharing, reusing): (&Templates, &Templates),
        staged: &Matcher<Stage<'_>>,
    ) -> Steps {
        let placing: Placing = Placing::of(&target.family.ty);
        let owns_subject: bool = target.placeholder.is_some() || !self.is_apply();
        let matcher: Matcher = self.matcher(staged, |stage| {
            let arms: Vec<Arm> = stage.arms(|matched| {
                let rule: &Rule = matched.rule;
                let written: &Template = reusing.get(&rule.number).unwrap_or(matched.template());
                let mut build = |template: &Template| {
                    let mut instance: Instance<'_> = self.instance();
                    if !owns_subject {
                        instance.excision = self.excision(stage.block);
                    }
                    matched.build(instance, template, &placing, owns_subject)
                };
                Action::Replace {
                    written: build(written),
                    shortcut: sharing.get(&rule.number).map(build),
                    revisit: self.revisit(rule, written, &target.family),
                }
            });
            self.search(stage, arms)
        });
        Steps::Own {
            matcher,
            may_fail: self.may_fail(rules),
        }
    }

    /// The steps by the functions for these `rules`.
    pub(super) fn steps_by_value(self, rules: &[Rule]) -> Steps {
        let mut by_levels: BTreeMap<Levels, Vec<usize>> = BTreeMap::new();
        for rule in rules {
            let alike: &mut Vec<usize> = by_levels.entry(self.new_levels(rule)).or_default();
            alike.push(rule.number);
        }
        let mut levels: Vec<(Levels, Vec<usize>)> = by_levels.into_iter().collect();
        // The last entry needs no list of rules in the emitted code.
        levels.sort_by_key(|(_, rules)| rules.len());
        Steps::ByValue { levels }
    }

    /// Whether an inline guard of the `rules` may fail.
    pub(super) fn may_fail<'r>(self, rules: impl IntoIterator<Item = &'r Rule>) -> bool {
        let mut code = rules.into_iter().flat_map(Rule::code);
        self.is_in_place && code.any(|code| self.code.is_failing_inline_guard(code.id))
    }
}
