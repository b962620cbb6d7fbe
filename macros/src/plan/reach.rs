//! How deep the rules of each constructor look. Under `outermost`, only a step within that depth can make a node
//! a redex: `G(G(A))` looks at three levels, and `P(x, x)` at all.

use std::collections::BTreeMap;

use super::functions::heads;
use super::ir::{ALL_LEVELS, Impl, Rewriting};
use super::planner::Planner;
use crate::model::{Clause, Code, FamilyRef, Part, Pat, Rule, Template, VarId};

impl Planner<'_> {
    /// The variants of `family` that have `rules`, by the number of levels that those look at.
    pub(super) fn reaches(
        self,
        rewriting: &Rewriting,
        family: &FamilyRef,
        rules: &[Rule],
    ) -> Vec<(usize, Vec<usize>)> {
        // A step in an operator changes the symbol of its node from however far below, and a pattern looks
        // through any number of wrappers.
        let is_boundless: bool = rewriting.impls.iter().any(Impl::has_live_operators)
            || rewriting
                .families
                .iter()
                .any(|family| family.has_wrappers());
        let least: usize = if is_boundless { ALL_LEVELS } else { 1 };

        // An associative symbol watches its operands, as one may become an application of it.
        let associative = family.symbols().filter(|symbol| symbol.is_associative());
        let mut of_variant: BTreeMap<usize, usize> =
            associative.map(|symbol| (symbol.variant, least)).collect();
        for rule in rules {
            let reach: usize = if self.reads_whole_terms(rule) {
                ALL_LEVELS
            } else {
                depth(rule.pattern.part()).max(least)
            };
            for head in heads(family, rule) {
                let deepest: &mut usize = of_variant.entry(head).or_default();
                *deepest = reach.max(*deepest);
            }
        }

        // The variants that are not listed are matched by `_`, so they come last.
        let mut by_reach: BTreeMap<(bool, usize), Vec<usize>> = BTreeMap::new();
        for (variant, reach) in of_variant {
            let is_unlisted: bool = variant == family.variants.len();
            by_reach
                .entry((is_unlisted, reach))
                .or_default()
                .push(variant);
        }
        let groups = by_reach.into_iter();
        groups
            .map(|((_, reach), variants)| (reach, variants))
            .collect()
    }

    /// Whether `rule` may depend on what lies below its pattern.
    fn reads_whole_terms(self, rule: &Rule) -> bool {
        let in_pattern: bool = rule.pattern.part().walk().any(|part| {
            let compares_terms: bool = part.variable().is_some_and(|variable| {
                rule.variables[variable.0].is_repeated && self.holds_terms(rule, variable)
            });
            compares_terms
                || matches!(part, Part::Pat(Pat::Deep(..) | Pat::Equal(_)))
                || part
                    .guard()
                    .is_some_and(|guard| self.is_far_sighted(rule, guard))
        });
        in_pattern
            || rule.clauses.iter().any(|clause| match clause {
                Clause::If(guard) => self.is_far_sighted(rule, guard),
                Clause::Where(..) | Clause::Extract(_) => true,
            })
    }

    /// Whether a template may change `self` and a guard reads it, so that a step can make a redex anywhere.
    pub(super) fn is_stateful(self, rules: &[&Rule]) -> bool {
        let (mut is_read, mut is_changed): (bool, bool) = (false, false);
        for rule in rules {
            let results: Vec<&Code> = rule
                .template()
                .into_iter()
                .flat_map(Template::code)
                .collect();
            for code in rule.code() {
                let reads_self: bool = self.code.reads_self(code.id);
                if results.iter().any(|result| result.id == code.id) {
                    is_changed |= reads_self;
                } else {
                    is_read |= reads_self;
                }
            }
        }
        is_read && is_changed
    }

    /// Whether a guard reads a term, or `self`, which any step may change.
    fn is_far_sighted(self, rule: &Rule, guard: &Code) -> bool {
        guard
            .reads
            .iter()
            .any(|&variable| self.holds_terms(rule, variable))
            || self.code.reads_self(guard.id)
    }

    fn holds_terms(self, rule: &Rule, variable: VarId) -> bool {
        rule.variables[variable.0]
            .ty
            .holds(&|ty| self.is_entered(ty))
    }
}

/// Whether flattening can make a redex for `rule`: it names a wrapper, or a field of an associative symbol.
pub(super) fn sees_nesting(rule: &Rule) -> bool {
    let mut parts = rule.patterns().flat_map(|pattern| pattern.part().walk());
    parts.any(|part| match part {
        Part::Pat(Pat::Node(family, variant, _)) => {
            let mut symbols = family.symbols_over(*variant);
            family.variants[*variant].is_transparent
                || symbols.any(|symbol| symbol.is_associative())
        }
        _ => false,
    })
}

fn depth(part: Part<'_>) -> usize {
    let inside = part.cases().into_iter().flatten();
    let below: usize = inside.map(depth).max().unwrap_or(0);
    below + usize::from(matches!(part, Part::Pat(Pat::Node(..) | Pat::List(_))))
}
