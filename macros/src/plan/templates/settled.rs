//! The parts of a template that are normal because the match holds an equivalent term.
//!
//! `Neg(Add(x, One))` has matched `Add(x, One)` or `Add(One, x)`, which was normal. A template that builds
//! either need try no rule on it, unless some rule can tell the two apart.

use super::analysis::Analyzer;
use super::discerning::has_law;
use super::unseen::is_entered;
use crate::model::{
    Item, Laws, ListPattern, Pat, Piece, Scalar, SymbolRef, Template, TemplateKind, Type,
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

fn as_one(item: &Item) -> Option<&Pat> {
    match item {
        Item::One(pattern) => Some(pattern),
        _ => None,
    }
}
