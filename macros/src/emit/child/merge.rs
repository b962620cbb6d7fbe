//! One arm for the variants whose children are visited alike.
//!
//! With an arm for each, the optimizer keeps a jump with as many targets, which a processor seldom predicts.

use std::collections::HashMap;

use proc_macro2::TokenStream;

use crate::model::{Family, Variant};
use crate::plan::VariantChildren;

/// The arms of a `match` on a borrowed node.
#[derive(Default)]
pub(super) struct Merged {
    /// The patterns and the body of each.
    arms: Vec<(Vec<TokenStream>, TokenStream)>,
    /// The position of the arm that binds fields with these numbers and types, and has a body with this text.
    positions: HashMap<(Vec<(usize, String)>, String), usize>,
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
        if let Some(fields) = written_fields(family, own) {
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

/// The number and the written type of each field with children, as the cases of a pattern must bind the same types.
/// None if what is written may not be the whole truth.
fn written_fields(family: &Family, own: &VariantChildren) -> Option<Vec<(usize, String)>> {
    let variant: &Variant = &family.variants[own.variant];
    if family.declaration.is_none() || family.is_foreign || variant.embedding.is_some() {
        return None;
    }
    let numbers = own.fields.iter().map(|field| field.0);
    Some(
        numbers
            .map(|number| (number, variant.fields[number].written.clone()))
            .collect(),
    )
}
