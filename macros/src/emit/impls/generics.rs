//! The generics of the hidden impls, and the types that a run fixes for the keys of its shared values.
//!
//! If a block has generic types and shared values, each hidden impl has a parameter `__Types`. That is a tree with
//! a leaf for each generic impl, and bounds say which types the leaves are. A run that begins at one impl has
//! `()` for the types that it cannot reach.

use proc_macro2::TokenStream;

use super::view::Impls;
use crate::emit::child::tree_of;
use crate::model::{Strategy, Type};
use crate::plan::Route;
use crate::syntax;

impl Impls<'_> {
    /// The route to `ty`, if an impl rewrites just that type. All its parents then use one key.
    pub fn term_route(&self, ty: &Type) -> Option<Route> {
        if !ty.pointers().is_empty() {
            return None;
        }
        Some(self.plan.impls[self.impl_of(ty)?].route.clone())
    }

    /// The types that a run fixes, inside a hidden impl.
    pub fn types(&self) -> TokenStream {
        if self.plan.fixed_types.is_empty() {
            code!(())
        } else {
            code!(__Types)
        }
    }

    /// The same for a run that begins at the impl `owner`.
    pub fn types_from(&self, owner: usize) -> TokenStream {
        let leaf = |&leaf: &usize| {
            let ty: &syn::Type = self.term_type(leaf);
            if self.plan.impls[owner].reached.contains(&leaf) {
                code!(#ty)
            } else {
                code!(())
            }
        };
        tree_of(
            &self
                .plan
                .fixed_types
                .iter()
                .map(leaf)
                .collect::<Vec<TokenStream>>(),
        )
    }

    /// The `generics` of the impl `owner`, with `__Types` if there are any.
    pub fn with_types(&self, owner: usize, mut generics: syn::Generics) -> syn::Generics {
        if self.plan.fixed_types.is_empty() {
            return generics;
        }
        let rt: &TokenStream = self.cx.rt;
        generics
            .params
            .extend(syn::parse2::<syn::GenericParam>(self.types()));
        for &leaf in &self.plan.impls[owner].reached {
            if let Route::Known(legs) = &self.plan.impls[leaf].route {
                let route: TokenStream = self.cx.route_type(legs);
                let ty: &syn::Type = self.term_type(leaf);
                let bound: TokenStream = code!(#route: #rt::keys::Route<__Types, End = #ty>);
                let bounds = &mut generics.make_where_clause().predicates;
                bounds.extend(syn::parse2::<syn::WherePredicate>(bound));
            }
        }
        generics
    }

    /// The generics of an impl whose functions take a run.
    pub fn run_generics(&self, owner: usize) -> syn::Generics {
        self.with_types(owner, self.header(owner).generics.clone())
    }

    /// The type of the strategy's state, in a run that fixes these `types`.
    pub fn state(&self, types: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match self.plan.strategy {
            Strategy::Innermost => code!(#rt::Innermost<#types>),
            Strategy::Outermost => code!(#rt::Outermost<#types>),
            Strategy::Lazy => code!(#rt::Lazy<#types>),
        }
    }

    /// `impl<GENERICS> WHAT for NAME where .. { ITEMS }`, with the attributes of the impl `owner`.
    pub fn implement(
        &self,
        owner: usize,
        generics: &syn::Generics,
        what: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let syntax::Impl {
            attributes, owner, ..
        } = self.header(owner);
        let (parameters, _, bounds) = generics.split_for_impl();
        let attributes = attributes.iter().filter_map(syntax::for_rustc);
        code!(#(#attributes)* #[automatically_derived] impl #parameters #what for #owner #bounds { #items })
    }
}
