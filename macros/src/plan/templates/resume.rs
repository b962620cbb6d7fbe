//! Resuming a match in the state that a template already knows, after section 5 of Nedjah, Walter
//! and Eldridge.
//!
//! In the call `Plus(Next(x), y)` the first operand is known to be a `Next`. The rules of `Plus` are
//! narrowed to what they still ask of `x` and `y`, and tried on those where the call stands. So the
//! known part is neither tested nor, if a rule takes it apart, built.

use std::collections::HashMap;
use std::rc::Rc;

use super::analysis::{Analyzer, Fit, fit, is_closed};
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
        let all = self
            .rules_at(family, *variant)
            .filter(|_| family.symbols_over(*variant).next().is_none())?;
        let mut holes = Vec::new();
        let mut otherwise = self.outline(call, is_shared, &mut holes);
        if holes.is_empty()
            || !all
                .iter()
                .take(LOOKAHEAD)
                .any(|rule| asks_what_is_known(rule, &otherwise))
        {
            return None;
        }

        let subject: Type = Rc::new(Ty::Tuple(holes.iter().map(|hole| hole.1.clone()).collect()));
        let tuple = FamilyRef(Rc::new(Family::built_in(usize::MAX, &subject)?));
        let mut rules = Vec::new();
        let mut is_complete = all.len() <= LOOKAHEAD;
        for rule in all.iter().take(LOOKAHEAD) {
            let mut values = HashMap::new();
            let mut asked = vec![Pat::Any; holes.len()];
            let fit = fit(
                &rule.pattern,
                &otherwise,
                &mut values,
                &mut |pattern, hole| {
                    asked[hole.0] = pattern.clone();
                    if is_plain(pattern) {
                        Fit::Always
                    } else {
                        Fit::Depends
                    }
                },
            );
            let is_sure = asked.iter().all(|pattern| *pattern == Pat::Any);
            let narrowed = match fit {
                Fit::Never => continue,
                Fit::Always if rules.len() < limits::RESUMED_RULES => {
                    self.narrow(rule, &values, asked, &tuple)
                }
                _ => None,
            };
            let is_last = is_sure || narrowed.is_none();
            is_complete &= narrowed.is_some();
            rules.extend(narrowed);
            if is_last {
                break;
            }
        }
        if let TemplateKind::Node(.., is_stable) = &mut otherwise.kind {
            *is_stable = is_complete;
        }
        (is_complete || !rules.is_empty()).then_some(Resumption {
            holes,
            subject,
            rules,
            otherwise,
        })
    }

    /// `node` with a variable in place of each part whose constructor may yet change.
    fn outline<'t>(
        &self,
        node: &'t Template,
        is_shared: &impl Fn(&Template) -> bool,
        holes: &mut Vec<(&'t Template, Type)>,
    ) -> Template {
        let TemplateKind::Node(family, variant, parts, is_stable) = &node.kind else {
            return node.clone();
        };
        let is_known = |part: &Template| match &part.kind {
            TemplateKind::Node(family, variant, _, is_stable) => {
                (*is_stable || self.rules_at(family, *variant).is_none())
                    && family.symbols_over(*variant).next().is_none()
                    && !is_shared(part)
            }
            other => matches!(other, TemplateKind::Literal(_, Some(_))),
        };
        let parts = parts
            .iter()
            .zip(&family.variants[*variant].fields)
            .map(|(part, field)| {
                if is_known(part) {
                    return self.outline(part, is_shared, holes);
                }
                holes.push((part, field.ty.clone()));
                Template {
                    ty: part.ty.clone(),
                    kind: TemplateKind::Variable(VarId(holes.len() - 1)),
                }
            });
        Template {
            ty: node.ty.clone(),
            kind: TemplateKind::Node(family.clone(), *variant, parts.collect(), *is_stable),
        }
    }

    /// `rule` on the tuple of the holes, given the `values` of the variables that it binds outside them.
    /// None if it has Rust code or clauses, which are emitted only where they are written.
    fn narrow(
        &self,
        rule: &Rule,
        values: &HashMap<VarId, &Template>,
        asked: Vec<Pat>,
        tuple: &FamilyRef,
    ) -> Option<Rule> {
        let Body::Template(result) = &rule.body else {
            return None;
        };
        if !rule.clauses.is_empty()
            || !is_closed(result)
            || rule.variables.iter().any(|variable| variable.is_repeated)
        {
            return None;
        }
        let mut narrowed = rule.clone();
        let mut result = self.analyze(rule).unwrap_or_else(|| result.clone());
        let holes: Vec<VarId> = tuple.variants[0]
            .fields
            .iter()
            .map(|field| narrowed.add_variable(field.ty.pointee()))
            .collect();
        result.replace(&|part| {
            let mut value = (*values.get(&part.variable()?)?).clone();
            value.replace(&|hole| {
                Some(Template {
                    ty: hole.ty.clone(),
                    kind: TemplateKind::Variable(holes[hole.variable()?.0]),
                })
            });
            Some(value)
        });
        let bind = |(pattern, hole): (Pat, VarId)| match result.variables().any(|used| used == hole)
        {
            true => Pat::Bind(hole, pattern.into()),
            false => pattern,
        };
        narrowed.pattern = Pat::Node(
            tuple.clone(),
            0,
            asked.into_iter().zip(holes).map(bind).collect(),
        );
        let is_small = result.walk().nth(limits::ANALYSIS_GROWTH).is_none();
        is_small.then_some(Rule {
            body: Body::Template(result),
            ..narrowed
        })
    }
}

fn asks_what_is_known(rule: &Rule, call: &Template) -> bool {
    let Pat::Node(_, _, patterns) = &rule.pattern else {
        return false;
    };
    let asks = |pattern: &Pat| {
        pattern
            .part()
            .walk()
            .any(|part| !matches!(part, Part::Pat(Pat::Any | Pat::Bind(..))))
    };
    patterns
        .iter()
        .zip(call.children())
        .any(|(pattern, part)| part.variable().is_none() && asks(pattern))
}

/// Whether switches alone decide the pattern.
fn is_plain(pattern: &Pat) -> bool {
    let is_plain = |part: Part<'_>| {
        matches!(
            part,
            Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Node(..) | Pat::Scalar(..) | Pat::Text(_))
        )
    };
    pattern.part().walk().all(is_plain)
}
