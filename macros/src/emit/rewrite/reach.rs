//! How deep the rules of each constructor look. Under `outermost`, only a step within that depth can
//! make a node a redex.

use std::collections::BTreeMap;

use crate::emit::rewriter::Rewriting;
use crate::model::{Clause, Code, Part, Pat, Rule, VarId};
use crate::planning::heads;

const BOUNDLESS: usize = usize::MAX;

impl Rewriting<'_> {
    /// The variants of an impl that have rules, by the depth that these look to. None stands for any depth.
    pub(super) fn reaches(&self, owner: usize) -> Vec<(Option<usize>, Vec<usize>)> {
        let block = &self.impls[owner];
        // A step in an operator changes the symbol of its node, from however far below.
        let has_live_operators = self
            .impls
            .iter()
            .any(|block| self.has_live_operators(&block.family));
        // A pattern looks through any number of wrappers.
        let has_wrappers = self.impls.iter().any(|block| block.family.has_wrappers());
        let least = if has_live_operators || has_wrappers {
            BOUNDLESS
        } else {
            1
        };

        // An associative symbol watches its operands, as one may become an application of it.
        let associative = block
            .family
            .symbols
            .iter()
            .filter(|symbol| symbol.is_associative);
        let mut of_variant: BTreeMap<usize, usize> =
            associative.map(|symbol| (symbol.variant, least)).collect();
        for rule in block.rules {
            let reach = if self.reads_whole_terms(rule) {
                BOUNDLESS
            } else {
                depth(rule.pattern.part()).max(least)
            };
            for head in heads(&block.family, rule) {
                let deepest = of_variant.entry(head).or_default();
                *deepest = reach.max(*deepest);
            }
        }

        // The variants that are not listed need `_`, which must come last.
        let mut by_reach = BTreeMap::<(bool, usize), Vec<usize>>::new();
        for (variant, reach) in of_variant {
            let is_unlisted = variant == block.family.variants.len();
            by_reach
                .entry((is_unlisted, reach))
                .or_default()
                .push(variant);
        }
        by_reach
            .into_iter()
            .map(|((_, reach), variants)| ((reach != BOUNDLESS).then_some(reach), variants))
            .collect()
    }

    /// Whether flattening can make a redex: some pattern names a wrapper, or a field of an associative symbol.
    pub(super) fn sees_nesting(&self) -> bool {
        let sees = |part: Part<'_>| match part {
            Part::Pat(Pat::Node(family, variant, _)) => {
                let mut symbols = family.symbols_over(*variant);
                family.variants[*variant].is_transparent
                    || symbols.any(|symbol| symbol.is_associative)
            }
            _ => false,
        };
        let rules = self.impls.iter().flat_map(|block| block.rules);
        let mut patterns = rules.flat_map(Rule::patterns);
        patterns.any(|pattern| pattern.part().walk().any(sees))
    }

    /// Whether it may depend on what lies below its pattern. A guard on `self` may depend on any step.
    fn reads_whole_terms(&self, rule: &Rule) -> bool {
        let holds_terms = |variable: VarId| {
            rule.variables[variable.0]
                .ty
                .holds(&|ty| self.rewritten(ty).is_some() || self.cx.types.is_passed(ty))
        };
        let is_far_sighted = |code: &Code| {
            code.reads.iter().copied().any(holds_terms)
                || self.cx.source.code(code.id).0.receiver().is_some()
        };
        let in_pattern = rule.pattern.part().walk().any(|part| {
            let compares =
                |variable: VarId| rule.variables[variable.0].is_repeated && holds_terms(variable);
            matches!(part, Part::Pat(Pat::Deep(..) | Pat::Equal(_)))
                || part.variable().is_some_and(compares)
                || part.guard().is_some_and(is_far_sighted)
        });
        let in_clause = |clause: &Clause| match clause {
            Clause::If(guard) => is_far_sighted(guard),
            Clause::Where(..) | Clause::Extract(_) => true,
        };
        in_pattern || rule.clauses.iter().any(in_clause)
    }
}

fn depth(part: Part<'_>) -> usize {
    let below = part
        .cases()
        .into_iter()
        .flatten()
        .map(depth)
        .max()
        .unwrap_or(0);
    below + usize::from(matches!(part, Part::Pat(Pat::Node(..) | Pat::List(_))))
}
