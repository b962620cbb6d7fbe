//! One arm for the variants whose children are visited alike.
//!
//! With an arm for each, the optimizer keeps a jump with as many targets, which a processor seldom predicts.

use std::collections::HashMap;

use proc_macro2::TokenStream;

use crate::model::{Family, Field, Pointer, Ty, Type};
use crate::plan::VariantChildren;

/// The arms of a `match` on a borrowed node.
#[derive(Default)]
pub(super) struct Merged {
    /// The patterns and the body of each.
    arms: Vec<(Vec<TokenStream>, TokenStream)>,
    /// The position of the arm that binds fields with these numbers and types, and has a body with this text.
    positions: HashMap<(Vec<(usize, Type)>, String), usize>,
}

impl Merged {
    /// Adds the arm that goes through the fields of one variant.
    pub fn add(
        &mut self,
        family: &Family,
        own: &VariantChildren,
        (pattern, body): (TokenStream, TokenStream),
    ) {
        let mut position: usize = self.arms.len();
        if let Some(fields) = exact_fields(family, own) {
            let key = (fields, body.to_string());
            position = *self.positions.entry(key).or_insert(position);
        }
        match self.arms.get_mut(position) {
            Some((patterns, _)) => patterns.push(pattern),
            None => self.arms.push((vec![pattern], body)),
        }
    }

    pub fn print(self) -> TokenStream {
        let arms = self.arms.into_iter();
        arms.map(|(patterns, body)| code!(#(#patterns)|* => #body,))
            .collect()
    }
}

/// The number and the type of each field with children. The cases of a pattern must bind the same types, so this is
/// None unless each is known to be a pointer to the node's own type.
fn exact_fields(family: &Family, own: &VariantChildren) -> Option<Vec<(usize, Type)>> {
    let variant = &family.variants[own.variant];
    if family.is_foreign || variant.embedding.is_some() {
        return None;
    }
    let exact = |number: usize| {
        let field: &Field = &variant.fields[number];
        let Ty::Pointer(pointer, target) = &*field.ty else {
            return None;
        };
        let is_own: bool = *pointer != Pointer::Reference && *target == family.ty;
        (is_own && !field.is_alike && !field.is_retyped).then(|| (number, field.ty.clone()))
    };
    own.fields.iter().map(|field| exact(field.0)).collect()
}
