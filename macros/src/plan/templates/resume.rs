//! Resuming a match in the state that a template already knows, after section 5 of Nedjah, Walter
//! and Eldridge.
//!
//! In the call `Plus(Next(x), y)` the first operand is known to be a `Next`. The rules of `Plus` are
//! narrowed to what they still ask of `x` and `y`, and tried on those where the call stands. So the
//! known part is neither tested nor, if a rule takes it apart, built.

use std::collections::HashMap;
use std::rc::Rc;

use super::analysis::{Analyzer, Verdict, fit, is_closed};
use crate::limits;
use crate::model::{
    Body, Family, FamilyRef, Part, Pat, Rule, Template, TemplateKind, Ty, Type, VarId,
};

/// A call, split into what is known of it and its holes.
pub struct Resumption<'t> {
    /// The unknown parts in the order in which they are built, each with the type of its field.
    pub holes: Vec<(&'t Template, Type)>,
    /// The tuple of the holes.
    pub subject: Type,
    /// The rules that may still apply, on that tuple.
    pub rules: Vec<Rule>,
    /// What to do if none does: the call again, with a variable for each hole.
    pub otherwise: Template,
}

/// How many of a constructor's rules are looked at for one call.
const LOOKAHEAD: usize = 64;

/// The holes of a call so far.
type Holes<'t> = Vec<(&'t Template, Type)>;

impl Analyzer<'_> {
    /// None if `call` knows nothing that its rules ask. A part that `is_shared` is needed whole.
    pub fn resume<'t>(
        &self,
        call: &'t Template,
        is_shared: &impl Fn(&Template) -> bool,
    ) -> Option<Resumption<'t>> {
        let TemplateKind::Node(family, variant, _, false) = &call.kind else {
            return None;
        };
        if family.symbols_over(*variant).next().is_some() {
            return None;
        }
        let all: &[&Rule] = self.rules_at(family, *variant)?;
        let nearest: &[&Rule] = &all[..all.len().min(LOOKAHEAD)];
        let mut holes: Holes<'t> = Vec::new();
        let mut otherwise: Template = self.outline(call, is_shared, &mut holes);
        if holes.is_empty()
            || !nearest
                .iter()
                .any(|rule| asks_what_is_known(rule, &otherwise))
        {
            return None;
        }

        let subject: Type = Rc::new(Ty::Tuple(holes.iter().map(|hole| hole.1.clone()).collect()));
        let tuple: FamilyRef = FamilyRef(Rc::new(Family::built_in(usize::MAX, &subject)?));
        let (rules, has_all) = self.narrow_each(nearest, &otherwise, &tuple);
        let is_complete: bool = has_all && nearest.len() == all.len();
        if !is_complete && rules.is_empty() {
            return None;
        }
        otherwise.set_stable(is_complete);
        Some(Resumption {
            holes,
            subject,
            rules,
            otherwise,
        })
    }

    /// Those of the `rules` that may apply to `call`, on the `tuple` of its holes. Gives also whether none is missing.
    fn narrow_each(
        &self,
        rules: &[&Rule],
        call: &Template,
        tuple: &FamilyRef,
    ) -> (Vec<Rule>, bool) {
        let mut narrowed: Vec<Rule> = Vec::new();
        for rule in rules {
            let mut values: HashMap<VarId, &Template> = HashMap::new();
            let mut asked: Vec<Pat> = vec![Pat::Any; tuple.variants[0].fields.len()];
            let fit: Verdict = fit(&rule.pattern, call, &mut values, &mut |pattern, hole| {
                asked[hole.0] = pattern.clone();
                if is_plain(pattern) {
                    Verdict::Always
                } else {
                    Verdict::Depends
                }
            });
            if fit == Verdict::Never {
                continue;
            }
            let always_applies: bool = asked.iter().all(|pattern| *pattern == Pat::Any);
            if fit == Verdict::Depends || narrowed.len() == limits::RESUMED_RULES {
                return (narrowed, false);
            }
            let Some(own) = self.narrow(rule, &values, asked, tuple) else {
                return (narrowed, false);
            };
            narrowed.push(own);
            if always_applies {
                break;
            }
        }
        (narrowed, true)
    }

    /// `node` with a variable in place of each part whose constructor may yet change.
    fn outline<'t>(
        &self,
        node: &'t Template,
        is_shared: &impl Fn(&Template) -> bool,
        holes: &mut Holes<'t>,
    ) -> Template {
        let TemplateKind::Node(family, variant, parts, is_stable) = &node.kind else {
            return node.clone();
        };
        let mut outlined: Vec<Template> = Vec::new();
        for (part, field) in parts.iter().zip(&family.variants[*variant].fields) {
            if self.is_known(part, is_shared) {
                outlined.push(self.outline(part, is_shared, holes));
            } else {
                outlined.push(Template::of_variable(VarId(holes.len()), &part.ty));
                holes.push((part, field.ty.clone()));
            }
        }
        Template {
            ty: node.ty.clone(),
            kind: TemplateKind::Node(family.clone(), *variant, outlined, *is_stable),
        }
    }

    /// Whether `part` is sure to keep the constructor or the value that it is written with.
    fn is_known(&self, part: &Template, is_shared: &impl Fn(&Template) -> bool) -> bool {
        match &part.kind {
            TemplateKind::Node(family, variant, _, is_stable) => {
                (*is_stable || self.rules_at(family, *variant).is_none())
                    && family.symbols_over(*variant).next().is_none()
                    && !is_shared(part)
            }
            other => matches!(other, TemplateKind::Literal(_, Some(_))),
        }
    }

    /// `rule` on the `tuple` of the holes, of which it has `asked` these patterns. It binds the `values` outside them.
    /// None if it has Rust code or clauses, which are emitted only where they are written.
    fn narrow(
        &self,
        rule: &Rule,
        values: &HashMap<VarId, &Template>,
        asked: Vec<Pat>,
        tuple: &FamilyRef,
    ) -> Option<Rule> {
        let written: &Template = rule.template()?;
        let compares: bool = rule.variables.iter().any(|variable| variable.is_repeated);
        if !rule.clauses.is_empty() || !is_closed(written) || compares {
            return None;
        }
        let mut narrowed: Rule = rule.clone();
        let mut holes: Vec<VarId> = Vec::new();
        for field in &tuple.variants[0].fields {
            holes.push(narrowed.add_variable(field.ty.pointee()));
        }
        let mut result: Template = self
            .analyze(rule, written)
            .unwrap_or_else(|| written.clone());
        result.replace(&|part| {
            let mut value: Template = (*values.get(&part.variable()?)?).clone();
            value.replace(&|hole| Some(Template::of_variable(holes[hole.variable()?.0], &hole.ty)));
            Some(value)
        });
        if result.walk().count() > limits::ANALYSIS_GROWTH {
            return None;
        }
        let mut patterns: Vec<Pat> = Vec::new();
        for (pattern, hole) in asked.into_iter().zip(holes) {
            if result.variables().any(|used| used == hole) {
                patterns.push(Pat::Bind(hole, pattern.into()));
            } else {
                patterns.push(pattern);
            }
        }
        narrowed.pattern = Pat::Node(tuple.clone(), 0, patterns.into());
        narrowed.body = Body::Template(result);
        Some(narrowed)
    }
}

/// Whether `rule` looks at a field of `call` that is no hole.
fn asks_what_is_known(rule: &Rule, call: &Template) -> bool {
    let Pat::Node(_, _, patterns) = &rule.pattern else {
        return false;
    };
    let mut fields = patterns.iter().zip(call.children());
    fields.any(|(pattern, part)| part.variable().is_none() && !matches_anything(pattern))
}

fn matches_anything(pattern: &Pat) -> bool {
    let mut parts = pattern.part().walk();
    parts.all(|part| matches!(part, Part::Pat(Pat::Any | Pat::Bind(..))))
}

/// Whether switches alone decide the pattern.
fn is_plain(pattern: &Pat) -> bool {
    pattern.part().walk().all(|part| {
        matches!(
            part,
            Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Node(..) | Pat::Scalar(..) | Pat::Text(_))
        )
    })
}
