//! The long form of an embedding in a pattern: `BinaryExpr(BinaryExpr { .. })` and `Node { kind, .. }`.
//!
//! Its constructors become those of the flat variants, so that it means what the short form does. Only
//! what is about the embedded value as a whole is matched on the type as it is stored.

use std::rc::Rc;

use super::arguments::{by_name, check_style};
use super::resolver::Resolver;
use super::signatures::Constructor;
use super::stop::Outcome;
use crate::error::error;
use crate::model::{Embedding, FamilyRef, Pat};
use crate::syntax::{Arguments, Pattern, PatternKind};

/// The one argument of a variant that embeds a struct, if it stands for that struct.
pub(super) fn wrapped<'a, T: Spelt>(
    constructor: &Constructor,
    arguments: &'a Arguments<T>,
) -> Option<&'a T> {
    let (family, variant) = match constructor {
        Constructor::Variant(family, variant) => (family, *variant),
        Constructor::Symbol(symbol) if symbol.fixed.is_empty() => (&symbol.family, symbol.variant),
        Constructor::Symbol(_) | Constructor::Struct(_) => return None,
    };
    let (inner, _) = &wrapping(family, variant)?.inner;
    let Arguments::Positional(arguments) = arguments else {
        return None;
    };
    let [only] = &arguments[..] else { return None };
    let is_operand =
        matches!(constructor, Constructor::Symbol(_)) && !only.names(&inner.ty.to_string());
    (!is_operand).then_some(only)
}

/// The embedding of a struct in a variant, also where the enum is embedded itself.
pub(super) fn wrapping(family: &FamilyRef, variant: usize) -> Option<&Embedding> {
    let embedding = family.variants[variant].embedding.as_ref()?;
    if family.embeds_enum() {
        wrapping(&embedding.inner.0, embedding.inner.1)
    } else {
        Some(embedding)
    }
}

/// A pattern or a template.
pub(super) trait Spelt {
    /// Whether its root is the constructor with this name.
    fn names(&self, name: &str) -> bool;
}

impl Spelt for Pattern {
    fn names(&self, name: &str) -> bool {
        match &self.kind {
            PatternKind::Constructor(path, _) => path.name == name,
            PatternKind::At(_, inner) | PatternKind::Guard(inner, _) => inner.names(name),
            _ => false,
        }
    }
}

impl Spelt for crate::syntax::Template {
    fn names(&self, name: &str) -> bool {
        matches!(&self.kind, crate::syntax::TemplateKind::Constructor(path, _) if path.name == name)
    }
}

/// A pattern for the stored variant that asks only `inner` of its embedded field.
fn holding(embedding: &Embedding, inner: Pat) -> Pat {
    let (stored, variant) = &embedding.stored;
    let mut fields = vec![Pat::Any; stored.variants[*variant].fields.len()];
    fields[embedding.field] = inner;
    Pat::Node(stored.clone(), *variant, fields.into())
}

fn both(left: Pat, right: Pat) -> Pat {
    if left == Pat::Any {
        right
    } else {
        Pat::And(Rc::new(left), Rc::new(right))
    }
}

impl Resolver<'_> {
    /// `Variant(inner)`, where `inner` stands for the embedded struct.
    pub(super) fn long_variant(
        &mut self,
        family: &FamilyRef,
        variant: usize,
        inner: &Pattern,
    ) -> Outcome<Pat> {
        self.embedded(family, Some(variant), inner)
    }

    /// `Struct { kind: .., .. }`
    pub(super) fn long_struct(
        &mut self,
        family: &FamilyRef,
        arguments: &Arguments<Pattern>,
        at: &Pattern,
    ) -> Outcome<Pat> {
        let Some(embedding) = &family.variants[0].embedding else {
            unreachable!("the struct embeds an enum")
        };
        let (stored, _) = &embedding.stored;
        check_style(&stored.variants[0], arguments, at)?;
        let mut written = match arguments {
            Arguments::Named(fields, has_rest) => {
                by_name(&stored.variants[0], fields, *has_rest, at)?
            }
            other if other.values().len() == stored.variants[0].fields.len() => {
                other.values().into_iter().map(Some).collect()
            }
            _ => {
                return Err(error(
                    at,
                    format!(
                        "write each field of `{}`, or only its constructor",
                        family.ty
                    ),
                )
                .into());
            }
        };
        let kind = match written[embedding.field].take() {
            Some(kind) => self.embedded(family, None, kind)?,
            None => Pat::Any,
        };
        if written.iter().all(Option::is_none) {
            return Ok(kind);
        }
        let others = self.node(stored, 0, &written)?;
        Ok(both(kind, Pat::Stored(family.clone(), Rc::new(others))))
    }

    /// The pattern for a term of `family`, from `pattern` for the struct in its `variant`, or else for its enum.
    fn embedded(
        &mut self,
        family: &FamilyRef,
        variant: Option<usize>,
        pattern: &Pattern,
    ) -> Outcome<Pat> {
        self.grow(pattern)?;
        let outermost = family.variants[variant.unwrap_or(0)].embedding.as_ref();
        let (Some(outermost), Some(embedding)) = (
            outermost,
            variant.map_or(outermost, |variant| wrapping(family, variant)),
        ) else {
            unreachable!("only an embedding has a long form")
        };
        let ty = embedding.holder().ty.pointee();
        let any = variant.map_or(Pat::Any, |variant| {
            Pat::Node(
                family.clone(),
                variant,
                vec![Pat::Any; family.variants[variant].fields.len()].into(),
            )
        });
        let stored = |inner: Pat| {
            let mut pattern = holding(embedding, inner);
            if !std::ptr::eq(outermost, embedding) {
                pattern = holding(
                    outermost,
                    Pat::Stored(outermost.inner.0.clone(), Rc::new(pattern)),
                );
            }
            Pat::Stored(family.clone(), Rc::new(pattern))
        };
        Ok(match (&pattern.kind, variant) {
            (PatternKind::Wildcard | PatternKind::Rest, _) => any,
            (PatternKind::Constructor(..), None) => self.pattern(pattern, &family.ty)?,
            (PatternKind::Constructor(path, arguments), Some(variant)) => {
                self.types.constructor(path, ty)?;
                self.variant(family, variant, arguments, pattern)?
            }
            (PatternKind::Or(cases), _) => {
                let cases = cases
                    .iter()
                    .map(|case| self.embedded(family, variant, case));
                Pat::Or(cases.collect::<Outcome<_>>()?)
            }
            (PatternKind::Guard(inner, guard), _) => Pat::Guard(
                Rc::new(self.embedded(family, variant, inner)?),
                self.pure_code(guard, super::source::Role::Guard),
            ),
            (PatternKind::At(name, inner), _) => {
                let inner = self.embedded(family, variant, inner)?;
                both(inner, stored(self.bind(name, Pat::Any, ty)?))
            }
            _ => both(any, stored(self.pattern(pattern, ty)?)),
        })
    }
}
