//! Patterns that match at least what another does, with no Rust code and little search.

use std::rc::Rc;

use crate::model::{Item, ListPattern, Pat, VarId};

/// `pattern` without its code, and with no variables but the `kept` ones.
pub fn relaxed(pattern: &Pat, kept: &[VarId]) -> Pat {
    let inside = |inner: &Pat| relaxed(inner, kept);
    match pattern {
        Pat::Bind(name, inner) if kept.contains(name) => Pat::Bind(*name, inside(inner).into()),
        Pat::Bind(_, inner) | Pat::Guard(inner, _) => inside(inner),
        Pat::Node(family, variant, fields) => Pat::Node(
            family.clone(),
            *variant,
            fields.iter().map(inside).collect(),
        ),
        Pat::Or(cases) => {
            let is_everywhere = |name: &VarId| surely_binds(pattern, *name);
            let kept: Vec<VarId> = kept.iter().copied().filter(is_everywhere).collect();
            Pat::Or(cases.iter().map(|case| relaxed(case, &kept)).collect())
        }
        Pat::And(left, right) => Pat::And(inside(left).into(), inside(right).into()),
        Pat::List(list) if is_kept(list) => {
            let any = ListPattern::any(list.of.clone());
            let item = |item: &Item| match item.single() {
                Some(single) => Item::One(inside(single)),
                None => any.items[0].clone(),
            };
            let items = list
                .items
                .iter()
                .filter(|item| !matches!(item, Item::Guard(_)));
            let items = items.map(item).collect();
            Pat::List(Rc::new(ListPattern { items, ..any }))
        }
        Pat::Scalar(..) | Pat::Text(_) => pattern.clone(),
        Pat::Any
        | Pat::List(_)
        | Pat::Equal(_)
        | Pat::Native(_)
        | Pat::Not(..)
        | Pat::Deep(..)
        | Pat::Stored(..)
        | Pat::Member(_)
        | Pat::Extract(_)
        | Pat::Hole(_) => Pat::Any,
    }
}

/// Whether each match of `pattern` binds `variable` to one term, also once it is [`relaxed`].
pub fn surely_binds(pattern: &Pat, variable: VarId) -> bool {
    let binds = |inner: &Pat| surely_binds(inner, variable);
    match pattern {
        Pat::Bind(name, inner) => *name == variable || binds(inner),
        Pat::Guard(inner, _) => binds(inner),
        Pat::Node(_, _, fields) => fields.iter().any(binds),
        Pat::Or(cases) => cases.iter().all(binds),
        Pat::And(left, right) => binds(left) || binds(right),
        Pat::List(list) => is_kept(list) && list.items.iter().filter_map(Item::single).any(binds),
        Pat::Any
        | Pat::Scalar(..)
        | Pat::Text(_)
        | Pat::Equal(_)
        | Pat::Native(_)
        | Pat::Not(..)
        | Pat::Deep(..)
        | Pat::Stored(..)
        | Pat::Member(_)
        | Pat::Extract(_)
        | Pat::Hole(_) => false,
    }
}

fn is_kept(list: &ListPattern) -> bool {
    !list.collapses() && !list.names_wrapper()
}
