//! The value that tells `termatch::__rt` how to compare a type, put together from its shape.

use proc_macro2::TokenStream;

use crate::emit::context::{Context, Graph, number, through};
use crate::model::{Container, Family, List, Scalar, Ty, Type};

impl Context<'_> {
    /// The laws of `ty`. `probe` is a `Probe` of it, and is used only where the shape does not tell.
    pub fn laws(self, ty: &Type, probe: &TokenStream) -> TokenStream {
        let rt = self.rt;
        match &**ty {
            Ty::Scalar(Scalar::Float { .. }) => code!(#rt::ByFloat),
            Ty::Scalar(_) => code!(#rt::ByOrderAndHash),
            Ty::Text(name) if name != "Symbol" => code!(#rt::ByOrderAndHash),
            Ty::Named(_) if self.types.is_linked(ty) => self.id_laws(ty),
            Ty::Named(_) if self.has_known_laws(ty) => self.symbols(ty),
            Ty::Named(_)
                if let Some((key, value)) =
                    ty.map().filter(|(_, value)| !value.leaves().is_empty()) =>
            {
                let key = self.laws(key, &code!(#probe.entry().0));
                let value = self.laws(value, &code!(#probe.entry().1));
                code!(#rt::Entries(#key, #value))
            }
            Ty::Tuple(parts) if !parts.is_empty() && parts.len() <= 12 => {
                let parts = parts.iter().enumerate().map(|(index, part)| {
                    let index = number(index);
                    self.laws(part, &code!(#probe.map(|__tuple| &__tuple.#index)))
                });
                code!((#(#parts,)*))
            }
            Ty::Named(_)
                if let Graph::Compared(own) = self.graph
                    && self.is_static(own) =>
            {
                code!(#rt::arena::Other(__links, { use #rt::choose::*; (&&&&&&&#probe).laws() }))
            }
            Ty::Named(_) | Ty::Text(_) | Ty::Opaque(..) | Ty::Tuple(_) => {
                code!(({ use #rt::choose::*; (&&&&&&&#probe).laws() }))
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
                let has_ids = item.holds(&|ty| self.types.is_linked(ty));
                let item = self.laws(item, &code!(#probe.item()));
                let items = code!(#rt::Items(#item, #is_unordered));
                match container {
                    // What a bag remembers of its items holds for no arena.
                    Container::Bag if has_ids => code!(#rt::Iterated(#items)),
                    Container::Slice | Container::Array(_) | Container::Bag => items,
                    Container::Vec | Container::Seq | Container::SmallVec(_) => {
                        code!(#rt::Through(#items))
                    }
                    Container::Deque | Container::Alike => code!(#rt::Iterated(#items)),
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

    fn is_static(self, family: &Family) -> bool {
        family.declaration.is_some_and(|number| {
            self.types.loaded[number]
                .declaration
                .generics
                .params
                .is_empty()
        })
    }

    fn has_known_laws(self, ty: &Type) -> bool {
        let declaration = self
            .types
            .declaration_of(ty)
            .map(|number| &self.types.loaded[number].declaration);
        declaration.is_some_and(|declared| {
            declared.marks.call.is_some()
                || declared.home.is_none() && declared.generics.type_params().next().is_none()
        })
    }

    /// The items of the list that `reference` points to, behind their pointers, as a `Source`.
    pub fn items(self, list: &List, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let item = through(code!(__item), &list.item);
        match (&list.container, list.item.pointers().is_empty()) {
            (Container::Bag, true) if list.item.holds(&|ty| self.types.is_linked(ty)) => {
                code!(#rt::Source::gather(#reference.iter()))
            }
            (Container::Bag, true) => code!(#rt::Source::Bag(#reference)),
            _ if list.is_iterated() => self.run_items(list, &self.whole_run(list, reference)),
            (_, true) => code!(#rt::Source::Slice(&#reference[..])),
            (_, false) => {
                code!(#rt::Source::gather(#rt::Iterator::map(#reference.iter(), |__item| #item)))
            }
        }
    }

    /// All of an ordered list, as a slice or the like.
    pub fn whole_run(self, list: &List, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        if !list.is_iterated() {
            return code!((&#reference[..]));
        }
        code!(({ use #rt::choose_listing::*; let __list = #reference; (&&&#rt::Probe::of(__list)).listed(__list) }))
    }

    /// The items of such a run, behind their pointers, as a `Source`.
    pub fn run_items(self, list: &List, run: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let item = through(code!(__item), &list.item);
        if !list.item.pointers().is_empty() {
            code!(#rt::Source::gather(#rt::Iterator::map(#run.iter(), |__item| #item)))
        } else if list.is_iterated() {
            code!(#rt::Listed::source(#run))
        } else {
            code!(#rt::Source::Slice(#run))
        }
    }

    /// Each part of `ty` that no pattern looks into by its shape, with a `Probe` of it. `probe` is one of `ty`.
    pub fn leaves(self, ty: &Type, probe: TokenStream) -> Vec<(Type, TokenStream)> {
        match &**ty {
            Ty::Named(_)
                if let Some((key, value)) =
                    ty.map().filter(|(_, value)| !value.leaves().is_empty()) =>
            {
                [
                    self.leaves(key, code!(#probe.entry().0)),
                    self.leaves(value, code!(#probe.entry().1)),
                ]
                .concat()
            }
            Ty::Named(_) | Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => {
                vec![(ty.clone(), probe)]
            }
            Ty::Pointer(_, inner) => self.leaves(inner, code!(#probe.target())),
            Ty::List(List { item, .. }) | Ty::Option(item) => {
                self.leaves(item, code!(#probe.item()))
            }
            Ty::Result(value, error) => [
                self.leaves(value, code!(#probe.item())),
                self.leaves(error, code!(#probe.error())),
            ]
            .concat(),
            Ty::Tuple(parts) => {
                let part = |(index, part): (usize, &Type)| {
                    let index = number(index);
                    self.leaves(part, code!(#probe.map(|__tuple| &__tuple.#index)))
                };
                parts.iter().enumerate().flat_map(part).collect()
            }
        }
    }
}
