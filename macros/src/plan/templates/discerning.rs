//! Which rules can tell equivalent terms apart.

use crate::model::{
    Clause, Code, CodeFacts, FamilyRef, Item, Part, Pat, Rule, Scalar, Ty, VarKind, Variable,
};

/// Whether `rule` applies to all equivalents of a term, or to none, at any time in a run.
pub(super) fn respects_equivalence(rule: &Rule, code: &dyn CodeFacts) -> bool {
    let is_respectful = |guard: &Code| {
        let mut read = guard.reads.iter().map(|own| &rule.variables[own.0]);
        !code.reads_self(guard.id) && read.all(is_exact_number)
    };
    let mut clauses = rule.clauses.iter();
    clauses.all(|clause| matches!(clause, Clause::If(guard) if is_respectful(guard)))
        && rule.pattern.part().walk().all(|part| match part {
            Part::Pat(Pat::Node(family, variant, patterns)) => {
                let mut fields = patterns.iter().zip(&family.variants[*variant].fields);
                !has_law(family, *variant)
                    && fields.all(|(pattern, field)| !field.is_skipped || *pattern == Pat::Any)
            }
            Part::Pat(Pat::Guard(_, guard)) | Part::Item(Item::Guard(guard)) => {
                is_respectful(guard)
            }
            Part::Pat(
                Pat::Any
                | Pat::Bind(..)
                | Pat::Scalar(..)
                | Pat::Text(_)
                | Pat::List(_)
                | Pat::Or(_)
                | Pat::Not(..)
                | Pat::And(..),
            )
            | Part::Item(_) => true,
            Part::Pat(
                Pat::Equal(_)
                | Pat::Native(_)
                | Pat::Deep(..)
                | Pat::Stored(..)
                | Pat::Member(_)
                | Pat::Extract(_)
                | Pat::Hole(_),
            ) => false,
        })
}

/// Whether it holds one number, which no code can tell from an equal one.
fn is_exact_number(variable: &Variable) -> bool {
    variable.kind == VarKind::Term
        && matches!(*variable.ty, Ty::Scalar(scalar) if !matches!(scalar, Scalar::Float { .. }))
}

/// If so, a [`Pat::Node`] of the variant sees how its operands are stored.
pub(super) fn has_law(family: &FamilyRef, variant: usize) -> bool {
    family.symbols_over(variant).any(|symbol| symbol.has_law())
}
