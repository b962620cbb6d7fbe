//! A template that builds again what its pattern has matched takes the matched subterm instead.

use std::rc::Rc;

use crate::model::{Pat, Rule, Template, TemplateKind, VarId};

/// Gives the template with such subterms as new variables of `rule`, if there are any.
pub fn reuse_matched(rule: &mut Rule, template: &Template) -> Option<Template> {
    let (Pat::Node(family, variant, fields), mut reusing) = (rule.pattern.clone(), template.clone()) else {
        return None;
    };
    let fields = fields.iter().map(|field| reuse(field, rule, &mut reusing)).collect();
    rule.pattern = Pat::Node(family, variant, fields);
    (reusing != *template).then_some(reusing)
}

fn reuse(pattern: &Pat, rule: &mut Rule, template: &mut Template) -> Pat {
    let Pat::Node(family, variant, fields) = pattern else { return pattern.clone() };
    let count = |template: &Template, variable: VarId| {
        template.variables().filter(|&other| other == variable).count()
    };
    // A variable that is also used elsewhere would have to be cloned out of the subterm.
    let is_whole = |part: &&Template| {
        part.variables().all(|variable| count(template, variable) == count(part, variable))
    };
    let same =
        template.walk().filter(|part| !fields.is_empty() && is_same(pattern, part)).find(is_whole).cloned();
    let Some(same) = same else {
        return Pat::Node(
            family.clone(),
            *variant,
            fields.iter().map(|field| reuse(field, rule, template)).collect(),
        );
    };
    let variable = rule.add_variable(&same.ty);
    template.replace(&|part| {
        (*part == same).then(|| Template { ty: same.ty.clone(), kind: TemplateKind::Variable(variable) })
    });
    Pat::Bind(variable, Rc::new(pattern.clone()))
}

/// Whether the template builds exactly what the pattern has matched. Floats are left out, since
/// `0.0` matches `-0.0`.
fn is_same(pattern: &Pat, template: &Template) -> bool {
    match (pattern, &template.kind) {
        (Pat::Bind(variable, _), TemplateKind::Variable(other)) => variable == other,
        (Pat::Node(family, variant, patterns), TemplateKind::Node(own, other, parts, _)) => {
            (family, variant) == (own, other)
                && patterns.iter().zip(parts).all(|(pattern, part)| is_same(pattern, part))
        }
        (Pat::Scalar(crate::model::Scalar::Float { .. }, _), _) => false,
        (Pat::Scalar(_, values) | Pat::Text(values), TemplateKind::Literal(_, value @ Some(_))) => {
            values.only() == *value
        }
        _ => false,
    }
}
