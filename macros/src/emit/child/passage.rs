//! Going through a term type that has no function of its own.
//!
//! A block cannot name such a type in a signature, so its code stands where the field is. If the type
//! leads back to itself, that code becomes a recursive closure.

use std::cell::{Cell, RefCell};

use proc_macro2::{Span, TokenStream};

use super::node::Access;
use crate::emit::context::{Context, local};
use crate::error::error;
use crate::limits;
use crate::model::{FamilyRef, Type};

#[derive(Default)]
pub struct Passage {
    /// The types that are entered in any field.
    always: Vec<FamilyRef>,
    /// The types whose code is being emitted, each with whether that code calls itself.
    open: RefCell<Vec<(FamilyRef, bool)>>,
    entered: Cell<usize>,
}

impl Passage {
    /// A passage through the term types in `types`, wherever they stand.
    pub fn through<'t>(cx: Context<'_>, types: impl IntoIterator<Item = &'t Type>) -> Self {
        let leaves = types.into_iter().flat_map(|ty| ty.leaves());
        Self {
            always: leaves
                .filter_map(|leaf| cx.types.known_family(leaf))
                .cloned()
                .collect(),
            ..Self::default()
        }
    }

    /// The code for `value`, if its type is entered. `arms` gives the arms of a `match` on it, and
    /// `state` is the variable that they work with.
    pub fn enter(
        &self,
        cx: Context<'_>,
        (ty, is_through): (&Type, bool),
        access: Access,
        [state, value]: [&TokenStream; 2],
        arms: impl FnOnce(&FamilyRef) -> TokenStream,
    ) -> Option<TokenStream> {
        let rt = cx.rt;
        let family = cx
            .types
            .known_family(ty)
            .filter(|family| family.declaration.is_some())?;
        let again = local("again", family.id);
        if let Some((_, is_recursive)) = self
            .open
            .borrow_mut()
            .iter_mut()
            .find(|open| open.0 == *family)
        {
            *is_recursive = true;
            return Some(code!(#again.call(#state, #value)));
        }
        if !(is_through && cx.types.is_passed(ty) || self.always.contains(family)) {
            return None;
        }
        let entered = if self.open.borrow().is_empty() {
            0
        } else {
            self.entered.get() + 1
        };
        self.entered.set(entered);
        if entered >= limits::PASSAGES {
            let message = format!(
                "a field leads through more than {} others",
                limits::PASSAGES
            );
            let error =
                error(&Span::call_site(), message).help(format!("give `{ty}` an empty impl"));
            return (entered == limits::PASSAGES).then(|| code!({ #error }));
        }
        self.open.borrow_mut().push((family.clone(), false));
        let arms = arms(family);
        let is_recursive = self.open.borrow_mut().pop().is_some_and(|open| open.1);
        let otherwise = match access {
            _ if arms.is_empty() => return None,
            Access::Shared => code!(_ => {}),
            Access::Mutable => code!(_ => #rt::apply::GO_ON),
            Access::Owned => code!(__other => __other),
        };
        let arms = code!({ #arms #otherwise });
        if family.is_linked {
            return Some(linked(
                cx,
                family,
                access,
                is_recursive,
                [state, value],
                &arms,
            ));
        }
        Some(match access {
            _ if !is_recursive => code!(match #value #arms),
            Access::Shared | Access::Owned => {
                code!(#rt::recursive(#state, #value, |#again, #state, __item| match __item #arms))
            }
            Access::Mutable => {
                code!(#rt::recursive_mut(#state, #value, |#again, #state, __item| -> #rt::apply::Flow { match __item #arms }))
            }
        })
    }
}

/// The same for an id. The walk does not enter a node that it is inside.
fn linked(
    cx: Context<'_>,
    family: &FamilyRef,
    access: Access,
    is_recursive: bool,
    [state, value]: [&TokenStream; 2],
    arms: &TokenStream,
) -> TokenStream {
    let rt = cx.rt;
    let again = local("again", family.id);
    let ids = cx.ids(&family.ty);
    let node = cx.inferred_type(family);
    let level = match access {
        Access::Mutable => {
            code!(#state.once(__item, false, |#state, __item| #state.rebuild::<#node>(__item, |#state, __item| match __item #arms)))
        }
        Access::Shared | Access::Owned => {
            code!({ let __id = __item; #ids.through(__id, |__item| match __item #arms) })
        }
    };
    match access {
        _ if !is_recursive => code!({ let __item = #value; #level }),
        Access::Mutable => {
            code!(#rt::recursive_mut(#state, #value, |#again, #state, __item| -> #rt::apply::Flow { #level }))
        }
        Access::Shared | Access::Owned => {
            code!(#rt::recursive(#state, #value, |#again, #state, __item| #level))
        }
    }
}
