//! The hidden impls of a type with laws.

use proc_macro2::TokenStream;

use super::derived::Derived;
use crate::emit::id_site;
use crate::error::Result;
use crate::resolve::shapes::reached;

impl Derived<'_> {
    /// `mark` is the type that allows them for a type of another crate.
    pub(super) fn impls(&self, mark: &TokenStream) -> Result<TokenStream> {
        let rt = self.cx.rt;
        let call = self.family.call.unwrap_or(0);
        let key = code!(#mark, #call);
        if self.family.is_linked {
            return self.linked_impl(mark, &key);
        }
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
        let symbols = self.symbols_for_editor();
        Ok(code!(#(#names)* #node #relate #symbols))
    }

    /// A constant for each symbol over a shared variant, which an editor takes for its definition.
    fn symbols_for_editor(&self) -> Option<TokenStream> {
        let symbols = self
            .declaration
            .variants
            .iter()
            .flat_map(|variant| &variant.marks.symbols);
        let names = symbols.filter_map(|symbol| Some(&symbol.over.as_ref()?.0));
        let name = &self.declaration.name;
        let (parameters, arguments, bounds) = self.declaration.generics.split_for_impl();
        let is_wanted = !self.family.is_foreign && crate::host::is_editor();
        is_wanted.then(|| code!(#[allow(non_upper_case_globals)] impl #parameters #name #arguments #bounds { #(pub const #names: () = ();)* }))
    }

    /// The impl of `Linked`, and the one by which the id names the node type.
    fn linked_impl(&self, mark: &TokenStream, key: &TokenStream) -> Result<TokenStream> {
        let rt = self.cx.rt;
        let id = &self.declaration.marks.id;
        let name = &self.declaration.name;
        let (symbols, _) = self.symbol_methods(key)?;
        let relations = self.linked_relations();
        let items = code!(type Id = #id; #symbols #relations);
        let linked = self.implement(
            &self.comparable_generics(),
            &code!(#rt::arena::Linked<#key>),
            &items,
        );
        let call = self.family.call.unwrap_or(0);
        let site = id_site(&self.family.ty.to_string());
        let mark = if self.family.is_foreign {
            mark.clone()
        } else {
            code!(#name)
        };
        let names = self.declaration.id_name().map(|_| code!(#[automatically_derived] impl #rt::Names<#mark, #call, #site> for #id { type Type = #name; }));
        Ok(code!(#linked #names))
    }
}
