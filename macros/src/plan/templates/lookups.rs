//! Functions on constants, whose results are worked out at compile time.
//!
//! `Carry(a, b, c) => Or(And(a, b), And(Or(a, b), c))` on `Zero` and `One` makes four calls, each with a branch
//! that no processor can predict. Its eight results fit in an array, which takes no branch to read.

use std::collections::{BTreeSet, HashSet};

use super::analysis::Analyzer;
use crate::limits;
use crate::model::{FamilyRef, Field, Part, Pat, Rule, Template, TemplateKind, Type, VarId};
use crate::plan::ir::Lookup;

/// Makes the lookups of one impl, whose terms can be statics.
pub struct Lookups<'a> {
    pub analyzer: &'a Analyzer<'a>,
    pub family: &'a FamilyRef,
    /// The `Shared` in which its functions hand a term on.
    pub held: &'a Type,
}

impl Lookups<'_> {
    /// Takes the entries that it works out from those that the block has to `spare`.
    pub fn all(&self, spare: &mut usize) -> Vec<Lookup> {
        (0..self.family.variants.len())
            .filter_map(|variant| self.lookup(variant, spare))
            .collect()
    }

    fn lookup(&self, variant: usize, spare: &mut usize) -> Option<Lookup> {
        let fields: &[Field] = &self.family.variants[variant].fields;
        // One operand takes one switch.
        if fields.len() < 2 || !self.holds_only_terms(variant) {
            return None;
        }
        let constants: Vec<usize> = self.constants(variant)?;
        let leaves: Vec<Template> = (constants.iter())
            .map(|&constant| self.node(constant, Vec::new()))
            .collect();
        let are_values: bool = leaves.iter().all(|leaf| self.is_value(leaf));
        let entries: usize = leaves.len().checked_pow(fields.len().try_into().ok()?)?;
        if !are_values || leaves.len() < 2 || entries > limits::LOOKUP_ENTRIES.min(*spare) {
            return None;
        }
        *spare -= entries;

        let calls: Vec<Template> = (0..entries)
            .map(|entry| self.node(variant, operands(&leaves, fields.len(), entry)))
            .collect();
        // An operand that is only handed on, as a branch of an `If` is, will seldom be a constant.
        if !(0..fields.len()).all(|field| calls.iter().any(|call| self.inspects(call, field))) {
            return None;
        }
        let results: Vec<Option<Template>> = calls.iter().map(|call| self.result(call)).collect();
        let distinct: HashSet<&Template> = results.iter().flatten().collect();
        if distinct.len() < 2 {
            return None;
        }
        Some(Lookup {
            variant,
            constants,
            results,
        })
    }

    /// The constants that the rules for `variant` ask for, and those that they lead to. None if one asks for more.
    fn constants(&self, variant: usize) -> Option<Vec<usize>> {
        let mut constants: BTreeSet<usize> = BTreeSet::new();
        let mut reached: BTreeSet<usize> = BTreeSet::from([variant]);
        let mut pending: Vec<usize> = vec![variant];
        let mut spare_rules: usize = limits::LOOKUP_RULES;
        while let Some(next) = pending.pop() {
            let rules: &[&Rule] = (self.analyzer.rules_at(self.family, next)).unwrap_or_default();
            spare_rules = spare_rules.checked_sub(rules.len())?;
            for rule in rules {
                constants.extend(self.asked_by(rule)?);
                let heads = rule.template()?.walk().filter_map(Template::head);
                let own = heads.filter(|(family, _)| *family == self.family);
                pending.extend(own.map(|head| head.1).filter(|&head| reached.insert(head)));
            }
        }
        Some(constants.into_iter().collect())
    }

    /// The constants in the pattern of `rule`. None if it asks anything else of an operand.
    fn asked_by(&self, rule: &Rule) -> Option<Vec<usize>> {
        if !rule.clauses.is_empty() || !matches!(rule.pattern, Pat::Node(..)) {
            return None;
        }
        let mut constants: Vec<usize> = Vec::new();
        for part in rule.pattern.part().walk().skip(1) {
            match part {
                Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Or(_)) => {}
                Part::Pat(Pat::Node(family, variant, fields))
                    if family == self.family && fields.is_empty() =>
                {
                    constants.push(*variant);
                }
                _ => return None,
            }
        }
        Some(constants)
    }

    /// Whether the steps from `call` depend on what its operand in this `field` is.
    fn inspects(&self, call: &Template, field: usize) -> bool {
        let mut open: Template = call.clone();
        *open.children_mut()[field] = Template::of_variable(VarId(0), &self.family.ty);
        self.analyzer.normal_form(open).is_none()
    }

    /// The normal form of `call`, if that is a value.
    fn result(&self, call: &Template) -> Option<Template> {
        let result: Option<Template> = self.analyzer.normal_form(call.clone());
        result.filter(|result| self.is_value(result))
    }

    /// Whether `template` has only constructors that have no rules and may be built, and so can be a static.
    fn is_value(&self, template: &Template) -> bool {
        template.walk().all(|part| match &part.kind {
            TemplateKind::Node(family, variant, ..) => {
                self.holds_only_terms(*variant)
                    && !family.variants[*variant].may_grow
                    && self.analyzer.rules_at(family, *variant).is_none()
            }
            _ => false,
        })
    }

    /// Whether each field of `variant` is a term, on which no law bears.
    fn holds_only_terms(&self, variant: usize) -> bool {
        self.family.symbols_over(variant).next().is_none()
            && self.family.variants[variant].has_only_operands(self.held)
    }

    fn node(&self, variant: usize, operands: Vec<Template>) -> Template {
        Template {
            ty: self.family.ty.clone(),
            kind: TemplateKind::Node(self.family.clone(), variant, operands, false),
        }
    }
}

/// The `count` operands that the digits of `entry` stand for, the lowest first.
fn operands(leaves: &[Template], count: usize, entry: usize) -> Vec<Template> {
    let rests = std::iter::successors(Some(entry), |rest| Some(rest / leaves.len()));
    rests
        .take(count)
        .map(|rest| leaves[rest % leaves.len()].clone())
        .collect()
}
