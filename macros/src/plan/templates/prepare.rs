//! The passes over the templates of some impls, in their order.

use std::collections::HashMap;

use super::analysis::Analyzer;
use super::quote::mark_quoted;
use super::reuse::reuse_matched;
use super::sharing::share_across_clauses;
use super::unseen::mark_unseen;
use crate::model::{FamilyRef, RuleSet, Template, Type, TypeFacts};

/// Templates, by the numbers of their rules.
pub type Templates = HashMap<usize, Template>;

/// Marks what the templates of `set` must normalize, and what they must not. `is_eager` if they normalize all
/// that they build.
pub fn mark(set: &mut RuleSet, families: &[FamilyRef], types: &dyn TypeFacts, is_eager: bool) {
    let is_rewritten = |ty: &Type| types.position_among(ty, families).is_some();
    for rule in &mut set.rules {
        mark_unseen(rule, &is_rewritten);
        mark_quoted(rule, &|ty| is_rewritten(ty) || types.is_passed_through(ty));
        share_across_clauses(rule, is_rewritten, is_eager);
    }
}

/// The templates of `set` that analysis changes.
pub fn analyze(set: &RuleSet, analyzer: &Analyzer<'_>) -> Templates {
    let rules = set.rules.iter();
    rules
        .filter_map(|rule| Some((rule.number, analyzer.analyze(rule)?)))
        .collect()
}

/// Lets each template use the subterms of its match again. `shortcuts` has those that differ from the written ones.
pub fn reuse(set: &mut RuleSet, shortcuts: &mut Templates) {
    for rule in &mut set.rules {
        let Some(template) = shortcuts.get(&rule.number).or(rule.template()).cloned() else {
            continue;
        };
        if let Some(reusing) = reuse_matched(rule, &template) {
            shortcuts.insert(rule.number, reusing);
        }
    }
}
