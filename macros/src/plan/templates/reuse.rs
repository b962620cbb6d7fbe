//! A template that builds again what its pattern has matched takes the matched subterm instead.
//!
//! `Max(Next(x), Zero) => Next(x)` runs as `Max(v @ Next(x), Zero) => v`.

use std::rc::Rc;

use super::unseen::is_entered;
use crate::model::{Pat, Pointer, Rule, Scalar, Template, TemplateKind, Type, VarId};

/// Gives the template with such subterms as new variables of `rule`, if there are any.
pub fn reuse_matched(rule: &mut Rule, template: &Template) -> Option<Template> {
    let pattern: Pat = rule.pattern.clone();
    let Pat::Node(family, ..) = &pattern else {
        return None;
    };
    let mut reusing: Template = template.clone();
    rule.pattern = reuse_inside(&pattern, &family.ty, rule, &mut reusing);
    if reusing == *template {
        return None;
    }
    Some(reusing)
}

/// Looks only where rewriting has been, and only at terms of the type `root`.
fn reuse_inside(pattern: &Pat, root: &Type, rule: &mut Rule, template: &mut Template) -> Pat {
    let Pat::Node(family, variant, patterns) = pattern else {
        return pattern.clone();
    };
    let mut fields: Vec<Pat> = Vec::new();
    for (pattern, field) in patterns.iter().zip(&family.variants[*variant].fields) {
        if is_entered(family, field, &|ty| ty == root) {
            fields.push(reuse(pattern, root, rule, template));
        } else {
            fields.push(pattern.clone());
        }
    }
    Pat::Node(family.clone(), *variant, fields.into())
}

fn reuse(pattern: &Pat, root: &Type, rule: &mut Rule, template: &mut Template) -> Pat {
    let Pat::Node(family, variant, fields) = pattern else {
        return pattern.clone();
    };
    // A constant behind `Shared` is a static, which costs nothing.
    let mut declared = family.variants[*variant].fields.iter();
    let is_constant: bool = pattern.part().binds().next().is_none();
    let is_static: bool =
        is_constant && declared.any(|field| field.ty.pointers() == [Pointer::Shared]);
    // No rule has been tried on an inner application.
    let may_be_inner: bool = family
        .symbols_over(*variant)
        .any(|symbol| symbol.is_associative());
    if fields.is_empty() || is_static || may_be_inner {
        return pattern.clone();
    }
    let is_reusable = |part: &&Template| is_same(pattern, part) && has_all_uses(part, template);
    let Some(same) = template.walk().find(is_reusable).cloned() else {
        return reuse_inside(pattern, root, rule, template);
    };
    let variable: VarId = rule.add_variable(&same.ty);
    template.replace(&|part| {
        if *part != same {
            return None;
        }
        Some(Template::of_variable(variable, &same.ty))
    });
    Pat::Bind(variable, Rc::new(pattern.clone()))
}

/// Whether no variable of `part` stands outside its copies in the `whole`. Such a one would have to be cloned out of the
/// subterm.
fn has_all_uses(part: &Template, whole: &Template) -> bool {
    // Copies are clones. The type is known to have those if the written template clones a term of it.
    let may_clone: bool = part
        .walk()
        .any(|inner| inner.variable().is_some() && inner.ty == part.ty);
    let mut copies: usize = 1;
    if may_clone {
        copies = whole.walk().filter(|other| *other == part).count();
    }
    part.variables()
        .all(|variable| uses(whole, variable) == copies * uses(part, variable))
}

fn uses(template: &Template, variable: VarId) -> usize {
    template
        .variables()
        .filter(|&other| other == variable)
        .count()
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
