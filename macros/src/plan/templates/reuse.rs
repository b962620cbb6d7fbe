//! A template that builds again what its pattern has matched takes the matched subterm instead.
//!
//! `Max(Next(x), Zero) => Next(x)` runs as `Max(v @ Next(x), Zero) => v`.

use std::rc::Rc;

use super::unseen::is_entered;
use crate::model::{Pat, Pointer, Rule, Scalar, Template, TemplateKind, Type, VarId};

/// Gives the template with such subterms as new variables of `rule`, if there are any. `is_exact` if patterns see
/// all that a term has.
pub fn reuse_matched(rule: &mut Rule, template: &Template, is_exact: bool) -> Option<Template> {
    let pattern: Pat = rule.pattern.clone();
    let Pat::Node(family, ..) = &pattern else {
        return None;
    };
    let mut reuser: Reuser<'_> = Reuser {
        root: &family.ty,
        rule,
        template: template.clone(),
        is_exact,
    };
    reuser.rule.pattern = reuser.reuse_inside(&pattern);
    Some(reuser.template).filter(|reusing| reusing != template)
}

struct Reuser<'a> {
    /// The type of the subject.
    root: &'a Type,
    rule: &'a mut Rule,
    template: Template,
    is_exact: bool,
}

impl Reuser<'_> {
    /// Looks only where rewriting has been, and only at terms of the subject's type.
    fn reuse_inside(&mut self, pattern: &Pat) -> Pat {
        let Pat::Node(family, variant, patterns) = pattern else {
            return pattern.clone();
        };
        let mut fields: Vec<Pat> = Vec::new();
        for (pattern, field) in patterns.iter().zip(&family.variants[*variant].fields) {
            if is_entered(family, field, &|ty| ty == self.root) {
                fields.push(self.reuse(pattern));
            } else {
                fields.push(pattern.clone());
            }
        }
        Pat::Node(family.clone(), *variant, fields.into())
    }

    fn reuse(&mut self, pattern: &Pat) -> Pat {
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
        let is_reusable = |part: &&Template| is_same(pattern, part) && self.may_replace(part);
        let Some(same) = self.template.walk().find(is_reusable).cloned() else {
            return self.reuse_inside(pattern);
        };
        let variable: VarId = self.rule.add_variable(&same.ty);
        self.template.replace(&|part| {
            if *part != same {
                return None;
            }
            Some(Template::of_variable(variable, &same.ty))
        });
        Pat::Bind(variable, Rc::new(pattern.clone()))
    }

    /// Whether the matched subterm may stand for each copy of `part` in the template.
    fn may_replace(&self, part: &Template) -> bool {
        // The subterm may hold only an equivalent of the value that a repeated variable has.
        let is_repeated = |variable: VarId| self.rule.variables[variable.0].is_repeated;
        if part.variables().any(is_repeated) {
            return false;
        }
        let copies: usize = self.template.walk().filter(|other| *other == part).count();
        // Further copies are clones. The type is known to have those if the written template clones a term of it.
        let holds_term = |inner: &Template| inner.variable().is_some() && inner.ty == part.ty;
        if copies > 1 && !(self.is_exact && part.walk().any(holds_term)) {
            return false;
        }
        // A variable that also stands elsewhere would have to be cloned out of the subterm.
        part.variables()
            .all(|variable| uses(&self.template, variable) == copies * uses(part, variable))
    }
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
