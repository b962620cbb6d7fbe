//! Template analysis, after section 5 of Nedjah, Walter and Eldridge.
//!
//! Under `innermost` a rule's variables hold normal forms. Where the template's own constructors
//! already decide which rule applies to a subterm, that step is made here, once. Where they show
//! that no rule can apply, the node is marked, and is built with no call.
//!
//! A step is made only if all operands are known to be normal, and the rule has no guard, clause or
//! Rust code. So it drops no call that could loop, and no effect.

use std::collections::HashMap;

use crate::limits;
use crate::model::{Body, FamilyRef, Pat, Rule, RuleSet, Template, TemplateKind, TypeFacts, VarId};

pub struct Analyzer<'a> {
    types: &'a dyn TypeFacts,
    families: Vec<FamilyRef>,
    /// By the number of an impl and a variant, the rules that may apply there, in order.
    by_head: HashMap<(usize, usize), Vec<&'a Rule>>,
}

/// Whether a pattern matches every instance of a template, or none, or that depends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Never,
    Depends,
    Always,
}

impl<'a> Analyzer<'a> {
    /// The analyzer for impls of these `families`, with these `sets` of rules.
    pub fn new(families: Vec<FamilyRef>, sets: &'a [RuleSet], types: &'a dyn TypeFacts) -> Self {
        let mut by_head: HashMap<(usize, usize), Vec<&Rule>> = HashMap::new();
        for (owner, (family, set)) in families.iter().zip(sets).enumerate() {
            for rule in &set.rules {
                for head in rule.pattern.heads().below(family.variants.len()) {
                    by_head.entry((owner, head)).or_default().push(rule);
                }
            }
        }
        Self {
            types,
            families,
            by_head,
        }
    }

    pub(super) fn rules_at(&self, family: &FamilyRef, variant: usize) -> Option<&[&'a Rule]> {
        let owner: usize = self.types.position_among(&family.ty, &self.families)?;
        self.by_head.get(&(owner, variant)).map(Vec::as_slice)
    }

    /// The rule's template after analysis, if that differs.
    pub fn analyze(&self, rule: &Rule) -> Option<Template> {
        let Body::Template(original) = &rule.body else {
            return None;
        };
        // A variable that stands for several operands, or for a default, may still be a redex.
        let is_flexible = |pattern: &Pat| {
            pattern
                .part()
                .walk()
                .any(|part| matches!(part, crate::model::Part::Item(item) if item.is_flexible()))
        };

        let suspects: Vec<VarId> = rule
            .patterns()
            .filter(|pattern| is_flexible(pattern))
            .flat_map(|pattern| pattern.part().binds())
            .collect();

        let mut template = original.clone();
        let mut steps = limits::ANALYSIS_STEPS;
        self.reduce(&mut template, &suspects, &mut steps);
        let is_bounded = steps > 0
            && template.walk().count() <= original.walk().count() + limits::ANALYSIS_GROWTH;
        (is_bounded && template != *original).then_some(template)
    }

    /// Gives whether the result is known to be normal.
    fn reduce(&self, template: &mut Template, suspects: &[VarId], steps: &mut usize) -> bool {
        if template.is_quoted() {
            return template.code().next().is_none();
        }
        let operands: Vec<bool> = template
            .children_mut()
            .into_iter()
            .map(|child| self.reduce(child, suspects, steps))
            .collect();
        let are_normal = operands.iter().all(|&is_normal| is_normal);
        let (family, variant) = match &template.kind {
            TemplateKind::Variable(variable) => return !suspects.contains(variable),
            TemplateKind::Node(family, variant, _, false)
                if are_normal && family.symbols_over(*variant).next().is_none() =>
            {
                (family, *variant)
            }
            TemplateKind::Node(.., is_stable) => return *is_stable,
            TemplateKind::Literal(..) | TemplateKind::Default(_) => return true,
            TemplateKind::List(_) => return are_normal,
            TemplateKind::Unseen(_)
            | TemplateKind::Lifted(_)
            | TemplateKind::Quoted(_)
            | TemplateKind::Code(_)
            | TemplateKind::Fill(..)
            | TemplateKind::Inherited(_)
            | TemplateKind::Apply { .. } => return false,
        };
        let Some(rules) = self.rules_at(family, variant) else {
            return true;
        };
        for rule in rules {
            let mut values = HashMap::new();
            let result = match (
                fit(&rule.pattern, template, &mut values, &mut |_, _| {
                    Fit::Depends
                }),
                &rule.body,
            ) {
                (Fit::Never, _) => continue,
                (Fit::Always, Body::Template(result))
                    if rule.clauses.is_empty() && is_closed(result) && *steps > 0 =>
                {
                    result
                }
                _ => return false,
            };
            let mut result = result.clone();
            result.replace(&|part| values.get(&part.variable()?).map(|&value| value.clone()));
            *steps = if result.walk().nth(8 * limits::ANALYSIS_GROWTH).is_some() {
                0
            } else {
                *steps - 1
            };
            *template = result;
            return *steps > 0 && self.reduce(template, suspects, steps);
        }
        if let TemplateKind::Node(.., is_stable) = &mut template.kind {
            *is_stable = true;
        }
        true
    }
}

/// Whether substitution alone instantiates the template.
pub(super) fn is_closed(template: &Template) -> bool {
    template.walk().all(|part| {
        matches!(
            part.kind,
            TemplateKind::Variable(_) | TemplateKind::Node(..) | TemplateKind::Literal(..)
        )
    })
}

/// `at_variable` decides where the pattern asks something of a variable of the template.
pub(super) fn fit<'t>(
    pattern: &Pat,
    template: &'t Template,
    values: &mut HashMap<VarId, &'t Template>,
    at_variable: &mut impl FnMut(&Pat, VarId) -> Fit,
) -> Fit {
    match (pattern, &template.kind) {
        (Pat::Any, _) => Fit::Always,
        (Pat::Bind(variable, inner), _) => {
            let is_new = values.insert(*variable, template).is_none();
            fit(inner, template, values, at_variable).min(if is_new {
                Fit::Always
            } else {
                Fit::Depends
            })
        }
        (Pat::Guard(inner, _), _) => fit(inner, template, values, at_variable).min(Fit::Depends),
        (Pat::Node(_, variant, patterns), TemplateKind::Node(_, other, fields, _))
            if variant == other =>
        {
            patterns
                .iter()
                .zip(fields)
                .map(|(pattern, field)| fit(pattern, field, values, at_variable))
                .min()
                .unwrap_or(Fit::Always)
        }
        (_, &TemplateKind::Variable(variable)) => at_variable(pattern, variable),
        (_, &TemplateKind::Node(_, head, ..)) => fit_head(pattern, head as u128),
        (_, &TemplateKind::Literal(_, Some(head))) => fit_head(pattern, head),
        _ => Fit::Depends,
    }
}

fn fit_head(pattern: &Pat, head: u128) -> Fit {
    match pattern.heads().contains(head) {
        false => Fit::Never,
        true if pattern.exact_heads().is_some() => Fit::Always,
        true => Fit::Depends,
    }
}
