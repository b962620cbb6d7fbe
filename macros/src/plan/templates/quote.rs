//! Innermost rewriting normalizes a template as it builds it. This marks the parts that stand where
//! rewriting does not go: in a skipped field, or in a type that has no impl.

use crate::model::{Body, Clause, Piece, Rule, Template, TemplateKind, Type};

pub fn mark_quoted(rule: &mut Rule, is_rewritten: &impl Fn(&Type) -> bool) {
    for clause in &mut rule.clauses {
        if let Clause::Where(_, template) = clause {
            mark(template, is_rewritten);
        }
    }
    if let Body::Template(template) = &mut rule.body {
        mark(template, is_rewritten);
    }
}

fn mark(template: &mut Template, is_rewritten: &impl Fn(&Type) -> bool) {
    if template.is_quoted() {
        return;
    }
    if let Some((family, _)) = template.head()
        && family.declaration.is_some()
        && !is_rewritten(&family.ty)
    {
        return quote(template, is_rewritten);
    }
    match &mut template.kind {
        TemplateKind::Node(family, variant, parts, _) => {
            for (part, field) in parts.iter_mut().zip(&family.variants[*variant].fields) {
                if field.is_operand() {
                    mark(part, is_rewritten);
                } else {
                    quote(part, is_rewritten);
                }
            }
        }
        TemplateKind::Apply {
            operands,
            fields,
            identity,
            ..
        } => {
            let operands = operands.iter_mut().map(Piece::template_mut);
            for part in operands.chain(identity.as_deref_mut()) {
                mark(part, is_rewritten);
            }
            for (_, part) in fields {
                quote(part, is_rewritten);
            }
        }
        _ => {
            for part in template.children_mut() {
                mark(part, is_rewritten);
            }
        }
    }
}

/// A part that holds no term needs no mark, and without one it stays open to template analysis.
fn quote(template: &mut Template, is_rewritten: &impl Fn(&Type) -> bool) {
    let is_left_out: bool = matches!(
        template.kind,
        TemplateKind::Default(_) | TemplateKind::Inherited(_)
    );
    if !is_left_out && template.walk().any(|part| part.ty.holds(is_rewritten)) {
        template.kind = TemplateKind::Quoted(Box::new(template.clone()));
    }
}
