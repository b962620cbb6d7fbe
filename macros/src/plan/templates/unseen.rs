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

pub fn mark_unseen(rule: &mut Rule, is_rewritten: &dyn Fn(&Type) -> bool) {
    let mut collector: Collector<'_> = Collector {
        is_rewritten,
        known: Statuses::new(),
    };
    collector.collect(rule.pattern.part(), Status::Redex, None);
    for clause in &mut rule.clauses {
        match clause {
            Clause::Where(pattern, template) => {
                mark(template, &collector.known);
                collector.collect(pattern.part(), Status::Normal, None);
            }
            Clause::Extract(pattern) => collector.collect(pattern.part(), Status::Unseen, None),
            Clause::If(_) => {}
        }
    }
    if let Body::Template(template) = &mut rule.body {
        mark(template, &collector.known);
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
    is_rewritten: &dyn Fn(&Type) -> bool,
) -> bool {
    (family.declaration.is_none() || is_rewritten(&family.ty))
        && field.is_operand()
        && !is_borrowed(&field.ty)
}

/// Finds the status of each variable of a rule.
struct Collector<'c> {
    is_rewritten: &'c dyn Fn(&Type) -> bool,
    known: Statuses,
}

impl Collector<'_> {
    /// The value at `part` has this `status`. `applied` is its symbol, if another part of the pattern has tested that.
    fn collect(&mut self, part: Part<'_>, status: Status, applied: Option<&SymbolRef>) {
        if let Some(variable) = part.variable() {
            let least: &mut Status = self.known.entry(variable).or_insert(status);
            *least = status.max(*least);
        }
        for (position, child) in part.cases().into_iter().flatten().enumerate() {
            let inside: Status = self.inside(part, position, status, applied);
            self.collect(child, inside, symbol_of(part));
        }
    }

    /// The status of the child of `part` at this `position`.
    fn inside(
        &self,
        part: Part<'_>,
        position: usize,
        status: Status,
        applied: Option<&SymbolRef>,
    ) -> Status {
        let Part::Pat(pattern) = part else {
            return status;
        };
        match pattern {
            _ if status == Status::Unseen => Status::Unseen,
            Pat::Node(family, variant, _) => {
                if is_entered(
                    family,
                    &family.variants[*variant].fields[position],
                    self.is_rewritten,
                ) {
                    in_field(family, *variant, applied, position, status)
                } else {
                    Status::Unseen
                }
            }
            // Its one operand may also be the term itself.
            Pat::List(list) if list.collapses() => status.max(in_list(list, status)),
            Pat::List(list) if self.enters(&list.of) => in_list(list, status),
            Pat::List(_) | Pat::Extract(..) => Status::Unseen,
            Pat::Deep(descent, _) if goes_further_than_rewriting(descent) => Status::Unseen,
            Pat::Deep(descent, _) if descent.keeps_wrappers => status.max(Status::Inner),
            _ => status,
        }
    }

    /// Whether rewriting goes to the operands of such a list.
    fn enters(&self, of: &ListOf) -> bool {
        if is_borrowed(of.operand_type()) {
            return false;
        }
        let Some((family, variant, operands)) = of.variant() else {
            return true;
        };
        let fields: &[Field] = &family.variants[variant].fields;
        let mut numbers = operands.fields().iter();
        numbers.all(|&number| is_entered(family, &fields[number], self.is_rewritten))
    }
}

/// A search also goes behind a `&`, and may begin in a type that has no impl.
fn goes_further_than_rewriting(descent: &Descent) -> bool {
    let mut fields = descent
        .family
        .variants
        .iter()
        .flat_map(|variant| &variant.fields);
    descent.is_from_outside || fields.any(|field| is_borrowed(&field.ty))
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
    let wraps_inner: bool = family.variants[variant].is_transparent && outer == Status::Inner;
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
