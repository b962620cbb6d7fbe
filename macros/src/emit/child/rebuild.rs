//! Taking an owned node apart for a walk, and building it again.

use proc_macro2::TokenStream;
use syn::Ident;

use super::node::{Access, bound, inner_part, pointer_to};
use crate::emit::context::Context;
use crate::model::{Family, SymbolRef, Type, Variant};
use crate::plan::Route;

impl Context<'_> {
    /// An arm that takes an owned node apart, and builds it again with some fields `changed`. Their new values see
    /// the old ones under their usual names, and may use `__walk`. The node's type is where `route` leads.
    pub fn rebuilt(
        self,
        route: &Route,
        family: &Family,
        variant: usize,
        changed: &[(usize, TokenStream)],
    ) -> TokenStream {
        let bound: Vec<(usize, Ident)> = bound(0..family.variants[variant].fields.len());
        let mut values: Vec<TokenStream> = bound.iter().map(|(_, name)| code!(#name)).collect();
        for (field, value) in changed {
            values[*field] = value.clone();
        }
        let pattern: TokenStream = self.pattern(family, variant, &bound);
        let body: TokenStream = self.rebuilding(route, family, variant, &bound, &values);
        code!(#pattern => #body,)
    }

    /// The body of that arm. An embedded struct behind a counted pointer is walked once for all its owners.
    fn rebuilding(
        self,
        route: &Route,
        family: &Family,
        variant: usize,
        bound: &[(usize, Ident)],
        values: &[TokenStream],
    ) -> TokenStream {
        let Some(embedding) = &family.variants[variant].embedding else {
            let node: TokenStream = self.construct(family, variant, values);
            return self.opened(family, variant, bound, Access::Owned, node);
        };
        let embedded: Route = route.embedded(self.types, family, variant);
        let (inner_family, inner_variant) = &embedding.inner;
        let inner: Vec<(usize, Ident)> = inner_part(embedding, bound);
        let (inner_values, others) = values.split_at(embedding.inner_fields());
        let content: TokenStream = self.rebuilding(
            &embedded,
            inner_family,
            *inner_variant,
            &inner,
            inner_values,
        );
        let ty: &Type = &embedding.holder().ty;
        let holder: TokenStream = match inner.first() {
            Some((_, first)) if !ty.pointers().is_empty() => {
                let pointer: Ident = pointer_to(first);
                let pattern: TokenStream = self.pattern(inner_family, *inner_variant, &inner);
                if embedding.is_counted() {
                    let key: TokenStream = self.key(&embedded);
                    code!(__walk.pointer(#key, #pointer, |__walk, #pattern| #content))
                } else {
                    let target: TokenStream =
                        self.embedded_struct(embedding.holder(), code!(#pointer));
                    self.convert(
                        code!({ let #pattern = #target; #content }),
                        ty.pointee(),
                        ty,
                    )
                }
            }
            _ => self.convert(content, ty.pointee(), ty),
        };
        // The embedded fields come first in a walk, wherever their holder is declared.
        let mut stored: Vec<TokenStream> = others.to_vec();
        stored.insert(embedding.field, code!(__embedded));
        let node: TokenStream = self.construct(&embedding.stored.0, embedding.stored.1, &stored);
        code!({ let __embedded = #holder; #node })
    }

    /// `walk`, which takes `__node` to a node of the same variant. If all of that node is behind one counted pointer, it
    /// is walked once for all the owners of the pointer.
    pub fn once_for_all_owners(
        self,
        route: &Route,
        symbol: &SymbolRef,
        walk: TokenStream,
    ) -> TokenStream {
        let rt: &TokenStream = self.rt;
        let variant: &Variant = &symbol.family.variants[symbol.variant];
        let Some(embedding) = &variant.embedding else {
            return walk;
        };
        if !embedding.is_counted() || embedding.inner_fields() < variant.fields.len() {
            return walk;
        }
        let (family, number) = &embedding.stored;
        let pattern: TokenStream = self.stored_pattern(family, *number, vec![(0, code!(__holder))]);
        let node: TokenStream = self.construct(family, *number, &[code!(__holder)]);
        let embedded: Route = route.embedded(self.types, &symbol.family, symbol.variant);
        let key: TokenStream = self.key(&embedded);
        let id: TokenStream = self.symbol_id(symbol);
        code!(match __node {
            #pattern => {
                let __holder = __walk.application(#key, __holder, #id, |__walk, __holder| {
                    let __node = #node;
                    match #walk { #pattern => __holder, _ => #rt::unreachable() }
                });
                #node
            }
            __node => __node,
        })
    }
}
