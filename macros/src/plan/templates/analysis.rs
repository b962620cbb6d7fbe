//! Template analysis, after section 5 of Nedjah, Walter and Eldridge.
//!
//! Under `innermost` a rule's variables hold normal forms. Where the template's own constructors
//! already decide which rule applies to a subterm, that step is made here, once. Where they show
//! that no rule can apply, the node is marked, and is built with no call.
//!
//! A step is made only if all operands are known to be normal, and the rule has no guard, clause or
//! Rust code. So it drops no call that could loop, and no effect.

use std::collections::{HashMap, HashSet};

use super::discerning::respects_equivalence;
use crate::limits;
use crate::model::{
    CodeFacts, FamilyRef, Part, Pat, Rule, RuleSet, Template, TemplateKind, Type, TypeFacts, VarId,
};
use crate::plan::ir::Lookup;

pub struct Analyzer<'a> {
    types: &'a dyn TypeFacts,
    families: Vec<FamilyRef>,
    /// By the number of an impl and a variant, the rules that may apply there, in order.
    by_head: HashMap<(usize, usize), Vec<&'a Rule>>,
    /// The impls and variants where some rule may tell equivalent terms apart.
    discerning: HashSet<(usize, usize)>,
    /// The types and variants that have a lookup, which is quicker than any step from them.
    looked_up: HashSet<(FamilyRef, usize)>,
}

/// Whether a pattern matches every instance of a template, or none, or that depends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Never,
    Depends,
    Always,
}

impl<'a> Analyzer<'a> {
    /// The analyzer for impls of these `families`, with these `sets` of rules.
    pub fn new(
        families: Vec<FamilyRef>,
        sets: &'a [RuleSet],
        types: &'a dyn TypeFacts,
        code: &dyn CodeFacts,
    ) -> Self {
        let mut by_head: HashMap<(usize, usize), Vec<&Rule>> = HashMap::new();
        let mut discerning: HashSet<(usize, usize)> = HashSet::new();
        for (owner, (family, set)) in families.iter().zip(sets).enumerate() {
            for rule in &set.rules {
                let is_discerning: bool = !respects_equivalence(rule, code);
                for head in rule.pattern.heads().below(family.variants.len()) {
                    by_head.entry((owner, head)).or_default().push(rule);
                    if is_discerning {
                        discerning.insert((owner, head));
                    }
                }
            }
        }
        Self {
            types,
            families,
            by_head,
            discerning,
            looked_up: HashSet::new(),
        }
    }

    /// From now on, a call that has one of the `lookups` of its impl stays a call, unless all its operands are known.
    pub fn leave_to(&mut self, lookups: &[Vec<Lookup>]) {
        for (family, own) in self.families.iter().zip(lookups) {
            let calls = own.iter().map(|lookup| (family.clone(), lookup.variant));
            self.looked_up.extend(calls);
        }
    }

    pub(super) fn has_lookups(&self) -> bool {
        !self.looked_up.is_empty()
    }

    fn is_left_to_lookup(&self, call: &Template) -> bool {
        let has_lookup = |(family, variant): (&FamilyRef, usize)| {
            self.looked_up.contains(&(family.clone(), variant))
        };
        call.head().is_some_and(has_lookup) && call.variables().next().is_some()
    }

    pub(super) fn rules_at(&self, family: &FamilyRef, variant: usize) -> Option<&[&'a Rule]> {
        let owner: usize = self.impl_of(&family.ty)?;
        self.by_head.get(&(owner, variant)).map(Vec::as_slice)
    }

    /// Whether some rule at the variant may tell equivalent terms apart.
    pub(super) fn is_discerning(&self, family: &FamilyRef, variant: usize) -> bool {
        let owner: Option<usize> = self.impl_of(&family.ty);
        owner.is_some_and(|owner| self.discerning.contains(&(owner, variant)))
    }

    pub(super) fn impl_of(&self, ty: &Type) -> Option<usize> {
        self.types.position_among(ty, &self.families)
    }

    /// `original`, which is a result of `rule`, after analysis. None if that changes nothing, or makes it too large.
    pub fn analyze(&self, rule: &Rule, original: &Template) -> Option<Template> {
        let mut reducer: Reducer<'_> = Reducer {
            analyzer: self,
            suspects: suspects(rule),
            steps: limits::ANALYSIS_STEPS,
        };
        let mut template: Template = original.clone();
        reducer.reduce(&mut template);
        self.settle(&mut template, &self.subterms(&rule.pattern));
        let most_parts: usize = original.walk().count() + limits::ANALYSIS_GROWTH;
        if reducer.steps == 0 || template.walk().count() > most_parts || template == *original {
            return None;
        }
        Some(template)
    }

    /// The normal form of `template`, if its own constructors decide each step. Its variables are taken to be normal.
    pub(super) fn normal_form(&self, mut template: Template) -> Option<Template> {
        let mut reducer: Reducer<'_> = Reducer {
            analyzer: self,
            suspects: Vec::new(),
            steps: limits::ANALYSIS_STEPS,
        };
        let is_normal: bool = reducer.reduce(&mut template);
        is_normal.then_some(template)
    }
}

/// The variables of `rule` that may still be redexes, as their pattern has several operands or a default for one.
fn suspects(rule: &Rule) -> Vec<VarId> {
    let mut suspects: Vec<VarId> = Vec::new();
    for pattern in rule.patterns() {
        let mut parts = pattern.part().walk();
        if parts.any(|part| matches!(part, Part::Item(item) if item.is_flexible())) {
            suspects.extend(pattern.part().binds());
        }
    }
    suspects
}

/// Makes the steps in one template.
struct Reducer<'r> {
    analyzer: &'r Analyzer<'r>,
    suspects: Vec<VarId>,
    /// How many more it may make. At zero, it has given up.
    steps: usize,
}

impl Reducer<'_> {
    /// Gives whether the result is known to be normal.
    fn reduce(&mut self, template: &mut Template) -> bool {
        if template.is_quoted() {
            return template.code().next().is_none();
        }
        let mut are_normal: bool = true;
        for child in template.children_mut() {
            are_normal &= self.reduce(child);
        }
        match &template.kind {
            TemplateKind::Variable(variable) => !self.suspects.contains(variable),
            TemplateKind::Node(family, variant, _, false)
                if are_normal && family.symbols_over(*variant).next().is_none() =>
            {
                match self.analyzer.rules_at(family, *variant) {
                    Some(_) if self.analyzer.is_left_to_lookup(template) => false,
                    Some(rules) => self.reduce_root(template, rules),
                    None => true,
                }
            }
            TemplateKind::Node(.., is_stable) => *is_stable,
            TemplateKind::Literal(..) | TemplateKind::Default(_) => true,
            TemplateKind::List(_) => are_normal,
            TemplateKind::Unseen(_)
            | TemplateKind::Lifted(_)
            | TemplateKind::Quoted(_)
            | TemplateKind::Code(_)
            | TemplateKind::Fill(..)
            | TemplateKind::Inherited(_)
            | TemplateKind::Apply { .. } => false,
        }
    }

    /// The same for a `node` whose operands are normal, and whose constructor has these `rules`.
    fn reduce_root(&mut self, node: &mut Template, rules: &[&Rule]) -> bool {
        for rule in rules {
            let mut values: HashMap<VarId, &Template> = HashMap::new();
            let fit: Verdict = fit(&rule.pattern, node, &mut values, &mut |_, _| {
                Verdict::Depends
            });
            if fit == Verdict::Never {
                continue;
            }
            let (Verdict::Always, Some(result)) = (fit, rule.template()) else {
                return false;
            };
            if !rule.clauses.is_empty() || !is_closed(result) || self.steps == 0 {
                return false;
            }
            let mut result: Template = result.clone();
            result.replace(&|part| values.get(&part.variable()?).map(|&value| value.clone()));
            let is_huge: bool = result.walk().nth(8 * limits::ANALYSIS_GROWTH).is_some();
            self.steps = if is_huge { 0 } else { self.steps - 1 };
            *node = result;
            return self.steps > 0 && self.reduce(node);
        }
        node.set_stable(true);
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
    at_variable: &mut impl FnMut(&Pat, VarId) -> Verdict,
) -> Verdict {
    match (pattern, &template.kind) {
        (Pat::Any, _) => Verdict::Always,
        (Pat::Bind(variable, inner), _) => {
            let is_repeated: bool = values.insert(*variable, template).is_some();
            let inside: Verdict = fit(inner, template, values, at_variable);
            if is_repeated {
                inside.min(Verdict::Depends)
            } else {
                inside
            }
        }
        (Pat::Guard(inner, _), _) => {
            fit(inner, template, values, at_variable).min(Verdict::Depends)
        }
        (Pat::Node(_, variant, patterns), TemplateKind::Node(_, other, fields, _))
            if variant == other =>
        {
            patterns
                .iter()
                .zip(fields)
                .map(|(pattern, field)| fit(pattern, field, values, at_variable))
                .min()
                .unwrap_or(Verdict::Always)
        }
        (_, &TemplateKind::Variable(variable)) => at_variable(pattern, variable),
        (_, &TemplateKind::Node(_, head, ..)) => fit_head(pattern, head as u128),
        (_, &TemplateKind::Literal(_, Some(head))) => fit_head(pattern, head),
        _ => Verdict::Depends,
    }
}

fn fit_head(pattern: &Pat, head: u128) -> Verdict {
    if !pattern.heads().contains(head) {
        Verdict::Never
    } else if pattern.exact_heads().is_some() {
        Verdict::Always
    } else {
        Verdict::Depends
    }
}
