//! The hidden impls of a type with laws.

use proc_macro2::TokenStream;

use super::derived::Derived;
use crate::emit::{id_site, tree_of};
use crate::error::Result;
use crate::resolve::shapes::reached;
use crate::syntax::{Declaration, Field};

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

    /// The impl of `Fields`, if the type is generic.
    pub(super) fn fields_impl(&self, mark: &TokenStream) -> Option<TokenStream> {
        let Declaration {
            name,
            generics,
            variants,
            marks,
            ..
        } = self.declaration;
        if generics.params.is_empty() || self.family.is_linked {
            return None;
        }
        let rt: &TokenStream = self.cx.rt;
        let leaf = |field: &Field| {
            let ty: &syn::Type = &field.written;
            if self.declaration.can_name_type_of(field) {
                code!(#rt::PhantomData<#ty>)
            } else {
                code!(())
            }
        };
        let fields = variants.iter().flat_map(|variant| &variant.fields);
        let tree: TokenStream = tree_of(&fields.map(leaf).collect::<Vec<TokenStream>>());
        let mut extended: syn::Generics = generics.clone();
        extended
            .params
            .extend(syn::parse2::<syn::GenericParam>(code!(__Fields)));
        let bound: TokenStream = code!(#tree: #rt::Itself<Type = __Fields>);
        extended
            .make_where_clause()
            .predicates
            .extend(syn::parse2::<syn::WherePredicate>(bound));
        let (parameters, _, bounds) = extended.split_for_impl();
        let (_, arguments, _) = generics.split_for_impl();
        let call: u64 = marks.fields_call.unwrap_or(0);
        let allowed = self.cx.allow_deprecated();
        Some(code! {
            #[automatically_derived] #allowed
            impl #parameters #rt::Fields<#mark, #call> for #name #arguments #bounds { type Types = __Fields; }
        })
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
