//! A template that builds again what its pattern has matched takes the matched subterm instead.

use std::rc::Rc;

use super::unseen::is_entered;
use crate::model::{Field, Pat, Pointer, Rule, Scalar, Template, TemplateKind, Type, VarId};

/// Gives the template with such subterms as new variables of `rule`, if there are any.
pub fn reuse_matched(rule: &mut Rule, template: &Template) -> Option<Template> {
    let Pat::Node(family, ..) = rule.pattern.clone() else {
        return None;
    };
    let mut reusing = template.clone();
    rule.pattern = reuse_inside(&rule.pattern.clone(), &family.ty, rule, &mut reusing);
    (reusing != *template).then_some(reusing)
}

/// Looks only where rewriting has been, and only at terms of the type `root`.
fn reuse_inside(pattern: &Pat, root: &Type, rule: &mut Rule, template: &mut Template) -> Pat {
    let Pat::Node(family, variant, patterns) = pattern else {
        return pattern.clone();
    };
    let field = |(pattern, field): (&Pat, &Field)| match is_entered(family, field, &|ty| ty == root)
    {
        true => reuse(pattern, root, rule, template),
        false => pattern.clone(),
    };
    Pat::Node(
        family.clone(),
        *variant,
        patterns
            .iter()
            .zip(&family.variants[*variant].fields)
            .map(field)
            .collect(),
    )
}

fn reuse(pattern: &Pat, root: &Type, rule: &mut Rule, template: &mut Template) -> Pat {
    let Pat::Node(family, variant, fields) = pattern else {
        return pattern.clone();
    };
    let count = |template: &Template, variable: VarId| {
        template
            .variables()
            .filter(|&other| other == variable)
            .count()
    };
    // A variable that is also used elsewhere would have to be cloned out of the subterm.
    let is_whole = |part: &&Template| {
        part.variables()
            .all(|variable| count(template, variable) == count(part, variable))
    };
    // A constant behind `Shared` is a static, which costs nothing.
    let is_shared = |field: &Field| field.ty.pointers() == [Pointer::Shared];
    if pattern.part().binds().next().is_none()
        && family.variants[*variant].fields.iter().any(is_shared)
    {
        return pattern.clone();
    }
    let same = template
        .walk()
        .filter(|part| !fields.is_empty() && is_same(pattern, part))
        .find(is_whole)
        .cloned();
    let Some(same) = same else {
        return reuse_inside(pattern, root, rule, template);
    };
    let variable = rule.add_variable(&same.ty);
    template.replace(&|part| {
        (*part == same).then(|| Template {
            ty: same.ty.clone(),
            kind: TemplateKind::Variable(variable),
        })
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
                && patterns
                    .iter()
                    .zip(parts)
                    .all(|(pattern, part)| is_same(pattern, part))
        }
        (Pat::Scalar(Scalar::Float { .. }, _), _) => false,
        (Pat::Scalar(_, values) | Pat::Text(values), TemplateKind::Literal(_, value @ Some(_))) => {
            values.only() == *value
        }
        _ => false,
    }
}
