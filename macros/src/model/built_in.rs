//! The families that need no declaration.

use super::family::{Family, FamilyKind, Field, Style, Variant};
use super::types::{Ty, Type};

impl Family {
    /// The family of a tuple, an `Option` or a `Result`.
    pub fn built_in(id: usize, ty: &Type) -> Option<Self> {
        let variant = |name: &str, parts: &[Type]| {
            let field = |(index, ty): (usize, &Type)| Field::new(index.to_string(), ty.clone());
            let style = if name == "None" {
                Style::Unit
            } else {
                Style::Tuple
            };
            Variant {
                name: name.into(),
                style,
                fields: parts.iter().enumerate().map(field).collect(),
                is_open: false,
                may_grow: false,
                is_transparent: false,
                embedding: None,
            }
        };
        let only = std::slice::from_ref;
        let (kind, variants) = match &**ty {
            Ty::Tuple(parts) => (FamilyKind::Tuple, vec![variant("", parts)]),
            Ty::Option(inner) => (
                FamilyKind::Option,
                vec![variant("None", &[]), variant("Some", only(inner))],
            ),
            Ty::Result(value, error) => (
                FamilyKind::Result,
                vec![variant("Ok", only(value)), variant("Err", only(error))],
            ),
            _ => return None,
        };
        Some(Self {
            id,
            kind,
            ty: ty.clone(),
            declaration: None,
            is_foreign: true,
            is_linked: false,
            call: None,
            is_open: false,
            may_grow: false,
            variants,
            symbols: Vec::new(),
        })
    }
}
