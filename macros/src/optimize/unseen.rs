//! Innermost rewriting takes a rule's variables to be normal. This marks those that need not be: the
//! redex itself, and what lies where rewriting does not go.

use crate::model::{
    Body, Clause, Descent, FamilyRef, Field, ListOf, Part, Pat, Pointer, Rule, Template,
    TemplateKind, Type, VarId,
};

/// What is known of the value at some place in a pattern.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    /// Its operands are normal.
    Redex,
    Normal,
    Unseen,
}

pub fn mark_unseen(rule: &mut Rule, is_rewritten: &impl Fn(&Type) -> bool) {
    let mut unseen = Vec::new();
    collect(
        rule.pattern.part(),
        Status::Redex,
        is_rewritten,
        &mut unseen,
    );
    let mark = |template: &mut Template, unseen: &[VarId]| {
        let marked = |part: &Template| Template {
            ty: part.ty.clone(),
            kind: TemplateKind::Unseen(Box::new(part.clone())),
        };
        template.replace(&|part| {
            part.variable()
                .filter(|variable| unseen.contains(variable))
                .map(|_| marked(part))
        });
    };
    for clause in &mut rule.clauses {
        match clause {
            Clause::Where(pattern, template) => {
                mark(template, &unseen);
                collect(pattern.part(), Status::Normal, is_rewritten, &mut unseen);
            }
            Clause::Extract(pattern) => {
                collect(pattern.part(), Status::Unseen, is_rewritten, &mut unseen)
            }
            Clause::If(_) => {}
        }
    }
    if let Body::Template(template) = &mut rule.body {
        mark(template, &unseen);
    }
}

fn is_borrowed(ty: &Type) -> bool {
    ty.pointers().contains(&Pointer::Reference)
}

/// Whether rewriting goes into `field`, once it is at a value of `family`.
pub(super) fn is_entered(
    family: &FamilyRef,
    field: &Field,
    is_rewritten: &impl Fn(&Type) -> bool,
) -> bool {
    (family.declaration.is_none() || is_rewritten(&family.ty))
        && field.is_operand()
        && !is_borrowed(&field.ty)
}

fn collect(
    part: Part<'_>,
    status: Status,
    is_rewritten: &impl Fn(&Type) -> bool,
    unseen: &mut Vec<VarId>,
) {
    unseen.extend(part.variable().filter(|_| status != Status::Normal));
    let inside = |is_entered: bool| {
        if is_entered && status != Status::Unseen {
            Status::Normal
        } else {
            Status::Unseen
        }
    };
    let enters = |of: &ListOf| {
        let holds = of.variant().is_none_or(|(family, variant, operands)| {
            operands.fields().iter().all(|&field| {
                is_entered(
                    family,
                    &family.variants[variant].fields[field],
                    is_rewritten,
                )
            })
        });
        holds && !is_borrowed(of.operand_type())
    };
    for (at, child) in part.cases().into_iter().flatten().enumerate() {
        let status = match part {
            Part::Pat(Pat::Node(family, variant, _)) => inside(is_entered(
                family,
                &family.variants[*variant].fields[at],
                is_rewritten,
            )),
            Part::Pat(Pat::Extract(..)) => Status::Unseen,
            Part::Pat(Pat::List(list)) if !list.collapses() => inside(enters(&list.of)),
            Part::Pat(Pat::Deep(
                Descent {
                    family,
                    is_from_outside,
                    ..
                },
                _,
            )) if *is_from_outside
                || family
                    .variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .any(|field| is_borrowed(&field.ty)) =>
            {
                Status::Unseen
            }
            _ => status,
        };
        collect(child, status, is_rewritten, unseen);
    }
}
