//! What a subpattern and the bindings so far tell about the operand to look for.

use super::state::Lowerer;
use crate::automaton::places::{Binding, Form, Key, PlaceId};
use crate::model::{FamilyKind, FamilyRef, Pat, VarId};

/// Some fields in turn, each by its family, variant and number.
type Path = Vec<(FamilyRef, usize, usize)>;

impl Lowerer<'_> {
    /// The path to the first variable in the pattern that is bound to a term, and that term.
    pub(super) fn known_part(&self, pattern: &Pat) -> Option<(Path, PlaceId)> {
        match pattern {
            Pat::Bind(name, _)
                if let Some(Binding {
                    place,
                    form: Form::Term,
                    ..
                }) = self.bound(*name) =>
            {
                Some((Vec::new(), *place))
            }
            Pat::Bind(_, inner) | Pat::Guard(inner, _) | Pat::And(_, inner) => {
                self.known_part(inner)
            }
            Pat::Node(family, variant, fields) if family.is_plain() => {
                fields.iter().enumerate().find_map(|(index, field)| {
                    let (path, term) = self.known_part(field)?;
                    Some((
                        [vec![(family.clone(), *variant, index)], path].concat(),
                        term,
                    ))
                })
            }
            _ => None,
        }
    }

    /// Whether the pattern's first field is, or may turn out to be, a known value.
    pub(super) fn may_have_key(&self, pattern: &Pat) -> bool {
        let is_tied = |name: VarId| self.rule.variables[name.0].is_repeated;
        match pattern {
            Pat::Bind(name, inner) => is_tied(*name) || self.may_have_key(inner),
            Pat::Guard(inner, _) => self.may_have_key(inner),
            Pat::Node(_, _, fields) => fields.first().is_some_and(|first| self.may_have_key(first)),
            other => self.key(other).is_some_and(|(key, _)| key.has_value()),
        }
    }

    /// What the pattern fixes of an operand, from the left, and whether that is all of it.
    pub(super) fn key(&self, pattern: &Pat) -> Option<(Key, bool)> {
        match pattern {
            Pat::Bind(name, _)
                if let Some(Binding {
                    place,
                    form: Form::Term,
                    ..
                }) = self.bound(*name) =>
            {
                Some((Key::Term(*place), true))
            }
            Pat::Bind(_, inner) | Pat::Guard(inner, _) | Pat::And(inner, _) => self.key(inner),
            Pat::Equal(code) => Some((Key::Code(*code), true)),
            Pat::Scalar(scalar, values) => Some((Key::Scalar(*scalar, values.only()?), true)),
            Pat::Text(values) => Some((Key::Text(values.only()?), true)),
            Pat::List(list)
                if !list.collapses()
                    && list
                        .of
                        .variant()
                        .is_some_and(|(family, ..)| family.is_plain() && !family.is_foreign) =>
            {
                list.of.variant().map(|(family, variant, _)| {
                    (Key::Variant(family.clone(), variant, Vec::new()), false)
                })
            }
            Pat::Node(family, variant, fields)
                if family.is_plain() && !family.is_foreign || family.kind == FamilyKind::Tuple =>
            {
                let mut keys = Vec::new();
                let mut is_whole = family
                    .symbols_over(*variant)
                    .all(|symbol| !symbol.has_law());
                for (index, field) in fields
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| !family.variants[*variant].fields[*index].is_skipped)
                {
                    let key = self.key(field).filter(|_| is_whole);
                    is_whole = key.as_ref().is_some_and(|key| key.1);
                    keys.extend(key.map(|key| (index, key.0)));
                }
                Some((Key::Variant(family.clone(), *variant, keys), is_whole))
            }
            _ => None,
        }
    }
}
