//! Fields with `#[term(as = ..)]`. Owned, such a field is a real `Box` or `Vec`.

use proc_macro2::TokenStream;

use crate::emit::context::{Context, local, number};
use crate::model::{Container, Pointer, Ty, Type};

impl Context<'_> {
    /// `value`, which is a `ty` as the user's field has it, with real `Box`es and `Vec`s.
    pub fn to_real(self, value: TokenStream, ty: &Type) -> TokenStream {
        self.exchange(&value, ty, None).unwrap_or(value)
    }

    /// The other way: `value` as the type that `probe` stands for.
    pub(super) fn to_alike(
        self,
        value: TokenStream,
        ty: &Type,
        probe: &TokenStream,
    ) -> TokenStream {
        self.exchange(&value, ty, Some(probe)).unwrap_or(value)
    }

    /// Converts to the type of `target`, or else to the real one. None if there is nothing to convert.
    fn exchange(
        self,
        value: &TokenStream,
        ty: &Type,
        target: Option<&TokenStream>,
    ) -> Option<TokenStream> {
        let rt = self.rt;
        let inside = |part: &Type, step: TokenStream| {
            let target = target.map(|probe| code!(#probe #step));
            self.exchange(&code!(__part), part, target.as_ref())
        };
        let converted = match &**ty {
            Ty::Pointer(Pointer::Box, inner) if inner.is_sized() => {
                let inner = inside(inner, code!(.target()));
                let rebox = |boxed: TokenStream| match &inner {
                    Some(inner) => code!({ let __part = *#boxed; #rt::Box::new(#inner) }),
                    None => boxed,
                };
                match target {
                    Some(probe) => {
                        let boxed = rebox(code!(#rt::identity::<#rt::Box<_>>(__whole)));
                        code!((&&#probe).pointer(#boxed))
                    }
                    None => rebox(code!((&&#rt::Probe::of(&__whole)).boxed(__whole))),
                }
            }
            Ty::List(list) if list.container == Container::Alike => {
                let items = target.map_or(
                    code!((&&#rt::Probe::of(&__whole)).items(__whole)),
                    |_| code!(#rt::identity::<#rt::Vec<_>>(__whole)),
                );
                let each =
                    inside(&list.item, code!(.item())).map(|each| code!(.map(|__part| #each)));
                let items = code!(#rt::IntoIterator::into_iter(#items) #each);
                target.map_or(
                    code!(<#rt::Vec<_> as #rt::FromIterator<_>>::from_iter(#items)),
                    |probe| code!(#probe.collect(#items)),
                )
            }
            Ty::Option(inner) => {
                let each = inside(inner, code!(.item()))?;
                code!(#rt::Option::map(__whole, |__part| #each))
            }
            Ty::Tuple(parts) => {
                let part = |(index, part): (usize, &Type)| {
                    let index = number(index);
                    inside(part, code!(.map(|__tuple| &__tuple.#index)))
                };
                let converted: Vec<Option<TokenStream>> =
                    parts.iter().enumerate().map(part).collect();
                converted.iter().flatten().next()?;
                let names: Vec<_> = (0..parts.len())
                    .map(|index| local("element", index))
                    .collect();
                let values = converted
                    .into_iter()
                    .map(|value| value.unwrap_or(code!(__part)));
                code!({ let (#(#names,)*) = __whole; (#({ let __part = #names; #values },)*) })
            }
            Ty::Named(_)
            | Ty::Pointer(..)
            | Ty::List(_)
            | Ty::Result(..)
            | Ty::Scalar(_)
            | Ty::Text(_)
            | Ty::Opaque(..) => return None,
        };
        Some(
            code!(({ use #rt::{FromIterator as _, choose_conversion::*}; let __whole = #value; #converted })),
        )
    }
}
