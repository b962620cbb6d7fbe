//! The value that tells `termatch::__rt` how to compare a type, put together from its shape.

use proc_macro2::TokenStream;

use crate::emit::context::{Context, number, through};
use crate::model::{Container, List, Scalar, Ty, Type};

impl Context<'_> {
    /// The laws of `ty`. `probe` is a `Probe` of it, and is used only where the shape does not tell.
    pub fn laws(self, ty: &Type, probe: &TokenStream) -> TokenStream {
        let rt = self.rt;
        match &**ty {
            Ty::Scalar(Scalar::Float { .. }) => code!(#rt::ByFloat),
            Ty::Scalar(_) => code!(#rt::ByOrderAndHash),
            Ty::Text(name) if name != "Symbol" => code!(#rt::ByOrderAndHash),
            Ty::Named(_) if self.is_always_term(ty) => code!(#rt::ByTerm),
            Ty::Tuple(parts) if !parts.is_empty() && parts.len() <= 12 => {
                let parts = parts.iter().enumerate().map(|(index, part)| {
                    let index = number(index);
                    self.laws(part, &code!(#probe.map(|__tuple| &__tuple.#index)))
                });
                code!((#(#parts,)*))
            }
            Ty::Named(_) | Ty::Text(_) | Ty::Opaque(..) | Ty::Tuple(_) => {
                code!(({ use #rt::choose::*; (&&&&&&#probe).laws() }))
            }
            Ty::Pointer(_, inner) => {
                let inner = self.laws(inner, &code!(#probe.target()));
                code!(#rt::Through(#inner))
            }
            Ty::List(List {
                container,
                is_unordered,
                item,
            }) => {
                let item = self.laws(item, &code!(#probe.item()));
                let items = code!(#rt::Items(#item, #is_unordered));
                if matches!(
                    container,
                    Container::Slice | Container::Array(_) | Container::Bag
                ) {
                    items
                } else {
                    code!(#rt::Through(#items))
                }
            }
            Ty::Option(inner) => {
                let inner = self.laws(inner, &code!(#probe.item()));
                code!(#rt::Maybe(#inner))
            }
            Ty::Result(value, error) => {
                let value = self.laws(value, &code!(#probe.item()));
                let error = self.laws(error, &code!(#probe.error()));
                code!(#rt::Either(#value, #error))
            }
        }
    }

    /// The laws of the type that `reference` points to.
    pub fn laws_of(self, ty: &Type, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        self.laws(ty, &code!(#rt::Probe::of(#reference)))
    }

    pub fn is_always_term(self, ty: &Type) -> bool {
        let declaration = self
            .types
            .declaration_of(ty)
            .map(|number| &self.types.loaded[number].declaration);
        declaration.is_some_and(|declared| {
            declared.home.is_none() && declared.generics.type_params().next().is_none()
        })
    }

    /// The items of the list that `reference` points to, behind their pointers, as a `Source`.
    pub fn items(self, list: &List, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let item = through(code!(__item), &list.item);
        match (&list.container, list.item.pointers().is_empty()) {
            (Container::Bag, true) => code!(#rt::Source::Bag(#reference)),
            (_, true) => code!(#rt::Source::Slice(&#reference[..])),
            (_, false) => {
                code!(#rt::Source::gather(#rt::Iterator::map(#reference.iter(), |__item| #item)))
            }
        }
    }
}
