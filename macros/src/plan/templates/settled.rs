//! The parts of a template that are normal because the match holds an equivalent term.
//!
//! `Neg(Add(x, One))` has matched `Add(x, One)` or `Add(One, x)`, which was normal. A template that builds
//! either need try no rule on it, unless some rule can tell the two apart.

use super::analysis::Analyzer;
use super::unseen::is_entered;
use crate::model::{
    Clause, Code, CodeFacts, FamilyRef, Item, Laws, ListPattern, Part, Pat, Piece, Rule, Scalar,
    SymbolRef, Template, TemplateKind, Ty, Type, VarKind, Variable,
};

impl Analyzer<'_> {
    /// Marks the parts of `template` that are equivalent to one of the `matched` subterms.
    /// Gives whether no rule applies to any of its constructors.
    pub(super) fn settle(&self, template: &mut Template, matched: &[&Pat]) -> bool {
        if template.is_quoted() {
            return true;
        }
        let mut are_settled: bool = true;
        for child in template.children_mut() {
            are_settled &= self.settle(child, matched);
        }
        let Some((family, variant)) = template.head() else {
            return are_settled;
        };
        if template.is_stable() || self.rules_at(family, variant).is_none() {
            return are_settled;
        }
        let is_settled: bool = are_settled
            && !self.is_discerning(family, variant)
            && (matched.iter()).any(|subterm| is_equivalent(subterm, template));
        template.set_stable(is_settled);
        is_settled
    }

    /// The patterns inside `pattern` whose terms each match has, and which rewriting has been to.
    pub(super) fn subterms<'p>(&self, pattern: &'p Pat) -> Vec<&'p Pat> {
        let is_rewritten = |ty: &Type| self.impl_of(ty).is_some();
        let mut found: Vec<&Pat> = operands(pattern, &is_rewritten);
        let mut next: usize = 0;
        while let Some(&subterm) = found.get(next) {
            found.extend(operands(subterm, &is_rewritten));
            next += 1;
        }
        found
    }
}

/// Those of the subterms that are operands of `pattern`.
fn operands<'p>(pattern: &'p Pat, is_rewritten: &dyn Fn(&Type) -> bool) -> Vec<&'p Pat> {
    match pattern {
        Pat::Bind(_, inner) | Pat::Guard(inner, _) => operands(inner, is_rewritten),
        Pat::Node(family, variant, patterns) if !has_law(family, *variant) => {
            let fields = patterns.iter().zip(&family.variants[*variant].fields);
            let entered = fields.filter(|(_, field)| is_entered(family, field, is_rewritten));
            entered.map(|(pattern, _)| pattern).collect()
        }
        // With a default, an item may be the whole term.
        Pat::List(list) if !list.collapses() => {
            let is_open = |symbol: &SymbolRef| {
                let mut fields = symbol.operands.fields().iter();
                fields.all(|&own| is_entered(&symbol.family, &symbol.fields()[own], is_rewritten))
            };
            if !list.of.symbol().is_some_and(is_open) {
                return Vec::new();
            }
            list.items.iter().filter_map(as_one).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `template` builds an equivalent of what `pattern` has matched. Floats are left out, since
/// `0.0` matches `-0.0`.
fn is_equivalent(pattern: &Pat, template: &Template) -> bool {
    match (pattern, &template.kind) {
        (Pat::Bind(variable, _), TemplateKind::Variable(other)) if variable == other => true,
        (Pat::Bind(_, inner) | Pat::Guard(inner, _), _) => is_equivalent(inner, template),
        (Pat::Node(family, variant, patterns), TemplateKind::Node(own, other, parts, _))
            if (family, variant) == (own, other) && !has_law(family, *variant) =>
        {
            let fields = family.variants[*variant].fields.iter();
            (patterns.iter().zip(parts).zip(fields))
                .all(|((pattern, part), field)| field.is_skipped || is_equivalent(pattern, part))
        }
        (
            Pat::List(list),
            TemplateKind::Apply {
                symbol, operands, ..
            },
        ) => {
            list.of.symbol() == Some(symbol)
                && symbol.laws == Laws::Commutative
                && is_permutation(list, operands)
        }
        (Pat::Scalar(Scalar::Float { .. }, _), _) => false,
        (Pat::Scalar(_, values) | Pat::Text(values), TemplateKind::Literal(_, value @ Some(_))) => {
            values.only() == *value
        }
        _ => false,
    }
}

/// Whether the `pieces` are equivalent to the items of `list`, in some order.
fn is_permutation(list: &ListPattern, pieces: &[Piece]) -> bool {
    let mut unpaired: Vec<&Piece> = pieces.iter().collect();
    for item in &list.items {
        let is_partner = |piece: &&Piece| match (item, piece) {
            (Item::One(pattern), Piece::One(part)) => is_equivalent(pattern, part),
            _ => false,
        };
        let Some(partner) = unpaired.iter().position(is_partner) else {
            return false;
        };
        unpaired.swap_remove(partner);
    }
    unpaired.is_empty() && !list.collapses()
}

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
fn has_law(family: &FamilyRef, variant: usize) -> bool {
    family.symbols_over(variant).any(|symbol| symbol.has_law())
}

fn as_one(item: &Item) -> Option<&Pat> {
    match item {
        Item::One(pattern) => Some(pattern),
        _ => None,
    }
}
