//! The keys under which a run remembers shared values. `termatch::__rt::keys` says what they prove.

use proc_macro2::TokenStream;

use crate::emit::context::Context;
use crate::model::{Container, Family, Ty, Type};
use crate::syntax::Declaration;

/// The longest tuple that a route can lead into.
const LONGEST_TUPLE: usize = 12;

/// The most steps of a route that rustc follows well within its default recursion limit.
const LONGEST_ROUTE: usize = 48;

/// How emitted code proves the exact type of a value.
#[derive(Clone)]
pub enum TypeRoute {
    /// The type borrows nothing, and needs no route.
    Static,
    /// A type that implements `keys::Route`, and leads there.
    Known(TokenStream),
    /// There is no proof, so the value is not remembered.
    Unknown,
}

impl TypeRoute {
    /// The route to the type that all others begin at.
    pub fn start(cx: Context<'_>) -> Self {
        let rt: &TokenStream = cx.rt;
        Self::Known(code!(#rt::keys::Start))
    }

    /// Whether it is known, and rustc can follow it.
    pub fn is_short(&self) -> bool {
        let Self::Known(route) = self else {
            return false;
        };
        // Each step is one generic type around the route before it.
        route.to_string().matches('<').count() <= LONGEST_ROUTE
    }

    /// The key, as a value.
    pub fn key(&self, cx: Context<'_>) -> TokenStream {
        let rt: &TokenStream = cx.rt;
        match self {
            Self::Known(route) => code!(#rt::keys::Routed::<#route>::KEY),
            Self::Static | Self::Unknown => self.key_type(cx),
        }
    }

    pub fn key_type(&self, cx: Context<'_>) -> TokenStream {
        let rt: &TokenStream = cx.rt;
        match self {
            Self::Static => code!(#rt::keys::Static),
            Self::Known(route) => code!(#rt::keys::Routed<#route>),
            Self::Unknown => code!(#rt::keys::Unkept),
        }
    }

    fn then(&self, step: impl FnOnce(&TokenStream) -> TokenStream) -> Self {
        match self {
            Self::Known(route) => Self::Known(step(route)),
            Self::Static | Self::Unknown => self.clone(),
        }
    }

    /// From a `whole` to one of its [parts](Ty::parts), or to the values of a map.
    pub fn part(&self, cx: Context<'_>, whole: &Ty, number: usize) -> Self {
        let rt: &TokenStream = cx.rt;
        let numbered = |route: &TokenStream| code!(#rt::keys::Part<#route, #number>);
        match whole {
            Ty::Pointer(..) => self.then(|route| code!(#rt::keys::Target<#route>)),
            Ty::List(list) if list.container == Container::Slice => self.then(numbered),
            Ty::List(_) | Ty::Option(_) => self.then(|route| code!(#rt::keys::Item<#route>)),
            Ty::Tuple(parts) if parts.len() > LONGEST_TUPLE => self.lost(),
            Ty::Tuple(_) | Ty::Result(..) => self.then(numbered),
            Ty::Named(_) => self.then(|route| code!(#rt::keys::Part<#rt::keys::Item<#route>, 1>)),
            Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => self.lost(),
        }
    }

    /// From a pointer or a list of type `ty` to what it shares: the items of a slice, or else its target. A type
    /// that has an `own` route is not reached from here.
    pub fn element(&self, cx: Context<'_>, ty: &Ty, own: &dyn Fn(&Type) -> Option<Self>) -> Self {
        let route: Self = self.part(cx, ty, 0);
        match ty.parts()[..] {
            [slice] if matches!(&**slice, Ty::List(list) if list.container == Container::Slice) => {
                route.element(cx, slice, own)
            }
            [element] => own(element).unwrap_or(route),
            _ => route,
        }
    }

    /// From a term of `family` to one of its fields.
    pub fn field(&self, cx: Context<'_>, family: &Family, variant: usize, field: usize) -> Self {
        match &family.variants[variant].embedding {
            None => self.stored_field(cx, family, variant, field),
            Some(embedding) if field < embedding.inner_fields() => {
                let (inner, inner_variant) = &embedding.inner;
                let embedded: Self = self.embedded(cx, family, variant);
                embedded.field(cx, inner, *inner_variant, field)
            }
            Some(embedding) => {
                let (stored, stored_variant) = &embedding.stored;
                self.stored_field(cx, stored, *stored_variant, embedding.stored_field(field))
            }
        }
    }

    /// From a term of `family` to the type that its `variant` embeds.
    pub(super) fn embedded(&self, cx: Context<'_>, family: &Family, variant: usize) -> Self {
        let Some(embedding) = &family.variants[variant].embedding else {
            return self.clone();
        };
        let (stored, stored_variant) = &embedding.stored;
        let holder: Self = self.stored_field(cx, stored, *stored_variant, embedding.field);
        match &*embedding.holder().ty {
            pointer @ Ty::Pointer(..) => holder.part(cx, pointer, 0),
            _ => holder,
        }
    }

    fn stored_field(&self, cx: Context<'_>, family: &Family, variant: usize, field: usize) -> Self {
        let Some(number) = family.declaration else {
            return self.lost();
        };
        let declaration: &Declaration = &cx.types.loaded[number].declaration;
        if declaration.generics.params.is_empty() {
            // A signature may leave out the lifetimes of its type.
            return if family.is_foreign {
                self.lost()
            } else {
                Self::Static
            };
        }
        let Self::Known(route) = self else {
            return self.clone();
        };
        if family.is_linked
            || !declaration.can_name_type_of(&declaration.variants[variant].fields[field])
        {
            return Self::Unknown;
        }
        let rt: &TokenStream = cx.rt;
        let call: u64 = declaration.marks.fields_call.unwrap_or(0);
        let counts: Vec<usize> = (declaration.variants.iter())
            .map(|variant| variant.fields.len())
            .collect();
        let position: usize = counts[..variant].iter().sum::<usize>() + field;
        let fields: TokenStream = code!(#rt::keys::Inside<#route, _, #call>);
        let leaf: TokenStream = leaf_route(cx, fields, position, counts.iter().sum());
        Self::Known(code!(#rt::keys::Part<#leaf, 0>))
    }

    /// For a part that no route leads to.
    fn lost(&self) -> Self {
        match self {
            Self::Static => Self::Static,
            Self::Known(_) | Self::Unknown => Self::Unknown,
        }
    }
}

/// One type that has all the `leaves`. A balanced tree keeps routes below rustc's recursion limit.
pub fn tree_of(leaves: &[TokenStream]) -> TokenStream {
    match leaves {
        [] => code!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            let [left, right]: [TokenStream; 2] = [left, right].map(tree_of);
            code!((#left, #right))
        }
    }
}

/// The route to the leaf at `position` in a [`tree_of`] `count` leaves, from the route to the `tree`.
pub fn leaf_route(
    cx: Context<'_>,
    tree: TokenStream,
    position: usize,
    count: usize,
) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let half: usize = count / 2;
    if count == 1 {
        tree
    } else if position < half {
        leaf_route(cx, code!(#rt::keys::Part<#tree, 0>), position, half)
    } else {
        leaf_route(
            cx,
            code!(#rt::keys::Part<#tree, 1>),
            position - half,
            count - half,
        )
    }
}
