//! Taking [`Notes`](super::seen::Notes).

use super::resolver::Resolver;
use super::seen::{Mention, Sight};
use crate::model::{Item, ListOf, Type};
use crate::syntax::{Arguments, Path, Pattern};

impl Resolver<'_> {
    fn sight(&mut self, pattern: &Pattern) -> Option<&mut Sight> {
        (pattern.number != 0).then(|| self.source.notes.sights.entry(pattern.number).or_default())
    }

    pub(super) fn note_type(&mut self, pattern: &Pattern, ty: &Type) {
        if let Some(sight) = self.sight(pattern) {
            sight.ty = Some(ty.pointee().clone());
        }
    }

    pub(super) fn note_items(&mut self, pattern: &Pattern, items: &[Item]) {
        if let Some(sight) = self.sight(pattern) {
            sight.is_flexible = !matches!(items, [Item::One(_)]);
        }
    }

    pub(super) fn note_list(
        &mut self,
        whole: &Pattern,
        written: &[&Pattern],
        of: &ListOf,
        items: &[Item],
    ) {
        let Some(sight) = self.sight(whole) else {
            return;
        };
        sight.has_list = of.arity().1.is_none();
        let is_searched = of.is_unordered()
            || items.iter().filter(|item| item.is_flexible()).count() > 1
            || items.iter().any(Item::is_default);
        for pattern in written {
            self.source
                .notes
                .sights
                .entry(pattern.number)
                .or_default()
                .is_searched = is_searched;
        }
    }

    pub(super) fn mention(&mut self, mention: impl FnOnce(&Self) -> Mention) {
        let is_own = self
            .scope
            .call
            .as_ref()
            .is_none_or(|call| call.entry.scope.is_empty());
        if self.source.notes.mentions.is_some() && is_own && self.open_identities.is_empty() {
            let mention = mention(self);
            if let Some(rule) = self
                .source
                .notes
                .mentions
                .as_mut()
                .and_then(|rules| rules.last_mut())
            {
                rule.push(mention);
            }
        }
    }

    /// `start` gives the first token of a field's value, which is the field's name if that stands alone.
    pub(super) fn note_constructor<T>(
        &mut self,
        path: &Path,
        arguments: &Arguments<T>,
        ty: &Type,
        start: impl Fn(&T) -> proc_macro2::Span,
    ) {
        if self.source.notes.mentions.is_none() {
            return;
        }
        let Ok(Some(family)) = self.types.family_by_path(path, ty) else {
            return;
        };
        let fields = match arguments {
            Arguments::Named(fields, _) => &fields[..],
            _ => &[],
        };
        let field = |(member, value): &(syn::Member, T)| match member {
            syn::Member::Named(name) => Some((
                name.clone(),
                format!("{:?}", name.span()) == format!("{:?}", start(value)),
            )),
            syn::Member::Unnamed(_) => None,
        };
        self.mention(|_| {
            Mention::Constructor(
                family,
                path.name.clone(),
                fields.iter().filter_map(field).collect(),
            )
        });
    }
}
