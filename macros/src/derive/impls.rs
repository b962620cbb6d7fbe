//! The hidden impls of a type with laws.

use proc_macro2::TokenStream;

use super::derived::Derived;
use crate::error::Result;
use crate::resolve::shapes::reached;

impl Derived<'_> {
    /// `mark` is the type that allows them for a type of another crate.
    pub(super) fn impls(&self, mark: &TokenStream) -> Result<TokenStream> {
        let rt = self.cx.rt;
        let call = self.family.call.unwrap_or(0);
        let key = code!(#mark, #call);
        let names = reached(self.declaration)
            .into_iter()
            .enumerate()
            .map(|(site, ty)| {
                self.implement(
                    &self.declaration.generics,
                    &code!(#rt::Names<#key, #site>),
                    &code!(type Type = #ty;),
                )
            });
        let node = self.node_impl(&key)?;
        let relate = self.relate_impl(&key);
        Ok(code!(#(#names)* #node #relate))
    }
}
