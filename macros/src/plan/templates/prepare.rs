//! The passes over the templates of some impls, in their order.

use std::collections::{HashMap, HashSet};

use super::analysis::Analyzer;
use super::quote::mark_quoted;
use super::reuse::reuse_matched;
use super::sharing::share_across_clauses;
use super::unseen::mark_unseen;
use crate::model::{FamilyRef, RuleSet, Template, Type, TypeFacts};

/// Templates, by the numbers of their rules.
pub type Templates = HashMap<usize, Template>;

/// Marks what the templates of `set` must normalize, and what they must not. `is_eager` if they normalize all
/// that they build. Gives the results that can use the value of a `where` clause.
pub fn mark(
    set: &mut RuleSet,
    families: &[FamilyRef],
    types: &dyn TypeFacts,
    is_eager: bool,
) -> Templates {
    let is_rewritten = |ty: &Type| types.position_among(ty, families).is_some();
    let mut sharing: Templates = Templates::new();
    for rule in &mut set.rules {
        mark_unseen(rule, &is_rewritten);
        mark_quoted(rule, &|ty| is_rewritten(ty) || types.is_passed_through(ty));
        if let Some(result) = share_across_clauses(rule, is_rewritten, is_eager) {
            sharing.insert(rule.number, result);
        }
    }
    sharing
}

/// The templates of `set` that analysis changes. It begins with those in `sharing`, where there are any.
pub fn analyze(set: &RuleSet, sharing: &Templates, analyzer: &Analyzer<'_>) -> Templates {
    let mut analyzed: Templates = Templates::new();
    for rule in &set.rules {
        if let Some(template) = sharing.get(&rule.number).or(rule.template())
            && let Some(result) = analyzer.analyze(rule, template)
        {
            analyzed.insert(rule.number, result);
        }
    }
    analyzed
}

/// Those of the `analyzed` templates that come out otherwise, now that the `analyzer` leaves calls to their lookups.
pub fn analyze_again(
    set: &RuleSet,
    sharing: &Templates,
    analyzed: &Templates,
    analyzer: &Analyzer<'_>,
) -> Templates {
    let mut changed: Templates = Templates::new();
    if !analyzer.has_lookups() {
        return changed;
    }
    for rule in &set.rules {
        if let Some(before) = analyzed.get(&rule.number)
            && let Some(template) = sharing.get(&rule.number).or(rule.template())
        {
            let after: Template = analyzer
                .analyze(rule, template)
                .unwrap_or_else(|| template.clone());
            if after != *before {
                changed.insert(rule.number, after);
            }
        }
    }
    changed
}

/// The rules whose `shortcuts` build another term than their written templates do.
pub fn differing(set: &RuleSet, shortcuts: &Templates) -> HashSet<usize> {
    let mut differing: HashSet<usize> = HashSet::new();
    for rule in &set.rules {
        if let Some(mut shortcut) = shortcuts.get(&rule.number).cloned() {
            unmark(&mut shortcut);
            if rule.template() != Some(&shortcut) {
                differing.insert(rule.number);
            }
        }
    }
    differing
}

/// Forgets the nodes to which analysis has found that no rule applies.
fn unmark(template: &mut Template) {
    template.set_stable(false);
    template.children_mut().into_iter().for_each(unmark);
}

/// Lets each template use the subterms of its match again. `shortcuts` has those that differ from the written ones.
pub fn reuse(set: &mut RuleSet, shortcuts: &mut Templates, is_exact: bool) {
    for rule in &mut set.rules {
        let Some(template) = shortcuts.get(&rule.number).or(rule.template()).cloned() else {
            continue;
        };
        if let Some(reusing) = reuse_matched(rule, &template, is_exact) {
            shortcuts.insert(rule.number, reusing);
        }
    }
}
