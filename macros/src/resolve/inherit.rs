//! The fields that a template leaves out, and where the rewritten node has them.

use quote::ToTokens;

use super::resolver::Resolver;
use crate::error::warning;
use crate::model::{
    CodeId, FamilyRef, Field, Heirloom, Inheritance, Style, Template, TemplateKind, Values, Variant,
};
use crate::syntax;

impl Resolver<'_> {
    /// The value of a skipped or inherited field that the node `at` does not give.
    pub(super) fn left_out(&mut self, field: &Field, at: &syntax::Template) -> Template {
        let mut blame = proc_macro2::Literal::string(&field.ty.to_string());
        blame.set_span(at.extent.first);
        let blame = self.source.shared_code(blame.into_token_stream());
        let redex = self.redex.as_ref().filter(|_| field.is_inherited);
        let search = Search {
            resolver: self,
            wanted: field,
            blame,
        };
        let inheritance = redex.and_then(|(family, heads)| search.in_family(family, heads, &[]));
        if field.is_label && inheritance.as_ref().is_none_or(Inheritance::is_partial) {
            let note = format!(
                "this leaves out a label of the type `{}`, and where no rewritten node has one to inherit, \
                 it is `Default`: give the label",
                field.ty
            );
            let warning = warning(at.extent.first, "DefaultLabel", &note);
            self.source.notes.warnings.push(warning);
        }
        Template {
            ty: field.ty.pointee().clone(),
            kind: inheritance.map_or(TemplateKind::Default(Some(blame)), TemplateKind::Inherited),
        }
    }
}

struct Search<'s> {
    resolver: &'s Resolver<'s>,
    wanted: &'s Field,
    blame: CodeId,
}

impl Search<'_> {
    /// None if none of the variants `heads` has the field. `around` are the types that wrap this one.
    fn in_family(
        &self,
        family: &FamilyRef,
        heads: &Values,
        around: &[FamilyRef],
    ) -> Option<Inheritance> {
        let around = [around, std::slice::from_ref(family)].concat();
        let source = |variant: usize| {
            let own = family.variants.get(variant)?;
            let direct = self.among_fields(own).map(|field| (field, None));
            let (field, within) = direct.or_else(|| self.in_wrapped(own, &around))?;
            Some(Heirloom {
                variant,
                field,
                within,
            })
        };
        let variants = heads.below(family.variants.len() + usize::from(family.is_open));
        let found: Vec<Option<Heirloom>> = variants.map(source).collect();
        let otherwise = found.contains(&None).then_some(self.blame);
        let sources: Vec<Heirloom> = found.into_iter().flatten().collect();
        (!sources.is_empty()).then(|| Inheritance {
            family: family.clone(),
            sources,
            otherwise,
        })
    }

    /// The field with the same name and type, or else the only inherited one of that type. A position is no
    /// name for an operand.
    fn among_fields(&self, variant: &Variant) -> Option<usize> {
        let wanted = self.wanted;
        let has_type = |field: &Field| {
            field.ty.to_string() == wanted.ty.to_string()
                && field.ty.pointers() == wanted.ty.pointers()
        };
        let is_positional = wanted
            .name
            .starts_with(|first: char| first.is_ascii_digit());
        let has_name =
            |field: &Field| field.name == wanted.name && !(is_positional && field.is_operand());
        let fields = &variant.fields;
        let named = fields
            .iter()
            .position(|field| has_type(field) && has_name(field));
        let is_like = |&at: &usize| {
            let field = &fields[at];
            let is_named_otherwise = !is_positional && variant.style == Style::Named;
            has_type(field)
                && field.is_inherited
                && field.is_label == wanted.is_label
                && !is_named_otherwise
        };
        let alike: Vec<usize> = (0..fields.len()).filter(is_like).collect();
        match alike[..] {
            [only] => named.or(Some(only)),
            _ => named,
        }
    }

    /// The one operand of `variant`, if that is a struct which has the field.
    fn in_wrapped(
        &self,
        variant: &Variant,
        around: &[FamilyRef],
    ) -> Option<(usize, Option<Inheritance>)> {
        let operands: Vec<(usize, &Field)> = variant.operands().collect();
        let [(field, only)] = operands[..] else {
            return None;
        };
        let inner = self.resolver.types.known_family(only.ty.pointee())?;
        let is_part = inner.declaration.is_some()
            && !inner.is_linked
            && (inner.is_product() || self.wanted.is_label)
            && around
                .iter()
                .all(|outer| outer.declaration != inner.declaration);
        if !is_part {
            return None;
        }
        let within = self.in_family(inner, &inner.domain(), around)?;
        Some((field, Some(within)))
    }
}
