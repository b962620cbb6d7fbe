//! Innermost rewriting takes a rule's variables to be normal. This marks those that need not be: the
//! redex itself, an inner application, and what lies where rewriting does not go.

use std::collections::HashMap;

use crate::model::{
    Body, Clause, Descent, FamilyRef, Field, ListOf, ListPattern, Part, Pat, Pointer, Rule,
    SymbolRef, Template, TemplateKind, Type, VarId,
};

/// What is known of the value at some place in a pattern, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Normal,
    /// It may be an inner application, or a wrapper around one.
    Inner,
    /// Its operands are normal.
    Redex,
    Unseen,
}

/// The least that is known of each variable.
type Statuses = HashMap<VarId, Status>;

pub fn mark_unseen(rule: &mut Rule, is_rewritten: &impl Fn(&Type) -> bool) {
    let mut known = Statuses::new();
    collect(
        rule.pattern.part(),
        Status::Redex,
        None,
        is_rewritten,
        &mut known,
    );
    for clause in &mut rule.clauses {
        match clause {
            Clause::Where(pattern, template) => {
                mark(template, &known);
                collect(
                    pattern.part(),
                    Status::Normal,
                    None,
                    is_rewritten,
                    &mut known,
                );
            }
            Clause::Extract(pattern) => collect(
                pattern.part(),
                Status::Unseen,
                None,
                is_rewritten,
                &mut known,
            ),
            Clause::If(_) => {}
        }
    }
    if let Body::Template(template) = &mut rule.body {
        mark(template, &known);
    }
}

fn mark(template: &mut Template, known: &Statuses) {
    template.replace(&|part| {
        let marked = match known.get(&part.variable()?)? {
            Status::Normal => return None,
            Status::Inner => TemplateKind::Lifted,
            Status::Redex | Status::Unseen => TemplateKind::Unseen,
        };
        Some(Template {
            ty: part.ty.clone(),
            kind: marked(Box::new(part.clone())),
        })
    });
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

/// `applied` is the symbol of the value at `part`, if another part of the pattern has tested it.
fn collect(
    part: Part<'_>,
    status: Status,
    applied: Option<&SymbolRef>,
    is_rewritten: &impl Fn(&Type) -> bool,
    known: &mut Statuses,
) {
    if let Some(variable) = part.variable() {
        let least = known.entry(variable).or_insert(status);
        *least = status.max(*least);
    }
    let inside = |is_entered: bool, there: Status| {
        if is_entered && status != Status::Unseen {
            there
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
            Part::Pat(Pat::Node(family, variant, _)) => {
                let field = &family.variants[*variant].fields[at];
                let there = in_field(family, *variant, applied, at, status);
                inside(is_entered(family, field, is_rewritten), there)
            }
            Part::Pat(Pat::Extract(..)) => Status::Unseen,
            Part::Pat(Pat::List(list)) if !list.collapses() => {
                inside(enters(&list.of), in_list(list, status))
            }
            // Its one operand may also be the term itself.
            Part::Pat(Pat::List(list)) => status.max(in_list(list, status)),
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
            Part::Pat(Pat::Deep(descent, _)) if descent.keeps_wrappers => status.max(Status::Inner),
            _ => status,
        };
        collect(child, status, symbol_of(part), is_rewritten, known);
    }
}

/// The symbol that `part` tests, if it is a pattern for a symbol and its fields.
fn symbol_of(part: Part<'_>) -> Option<&SymbolRef> {
    match part {
        Part::Pat(Pat::And(application, _))
            if let Pat::List(list) = &**application
                && !list.collapses() =>
        {
            list.of.symbol()
        }
        _ => None,
    }
}

/// The status of a field that rewriting enters, in a node with the status `outer`.
fn in_field(
    family: &FamilyRef,
    variant: usize,
    applied: Option<&SymbolRef>,
    field: usize,
    outer: Status,
) -> Status {
    let may_nest: bool = family
        .symbols_over(variant)
        .filter(|symbol| applied.is_none_or(|applied| applied == symbol))
        .any(|symbol| symbol.is_associative() && symbol.operands.fields().contains(&field));
    let wraps_inner = family.variants[variant].is_transparent && outer == Status::Inner;
    if may_nest || wraps_inner {
        Status::Inner
    } else {
        Status::Normal
    }
}

/// The same for the items of a list.
fn in_list(list: &ListPattern, outer: Status) -> Status {
    match &list.of {
        ListOf::Symbol(symbol) if symbol.is_associative() && list.names_wrapper() => Status::Inner,
        ListOf::List(_) if outer == Status::Inner => Status::Inner,
        ListOf::Variant(family, variant) => {
            let fields = 0..family.variants[*variant].fields.len();
            let statuses = fields.map(|field| in_field(family, *variant, None, field, outer));
            statuses.max().unwrap_or(Status::Normal)
        }
        _ => Status::Normal,
    }
}
