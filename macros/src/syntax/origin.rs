//! Which crate has marked a type or a variant `#[non_exhaustive]`. The mark binds only the others.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

use crate::host;

/// The name of a crate. A description has it as `#[non_exhaustive = "name"]`.
#[derive(Clone)]
pub struct Origin(String);

impl Origin {
    pub(super) fn of(attributes: &[Attribute]) -> Option<Self> {
        let is_mark = |attribute: &&Attribute| attribute.path().is_ident("non_exhaustive");
        let mark = attributes.iter().find(is_mark)?;
        if let Meta::NameValue(described) = &mark.meta
            && let Expr::Lit(ExprLit {
                lit: Lit::Str(name),
                ..
            }) = &described.value
        {
            return Some(Self(name.value()));
        }
        Some(Self(host::crate_name()))
    }

    /// Whether another crate is being compiled.
    pub fn is_elsewhere(&self) -> bool {
        self.0 != host::crate_name()
    }
}

impl ToTokens for Origin {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = &self.0;
        tokens.extend(quote!(#[non_exhaustive = #name]));
    }
}
