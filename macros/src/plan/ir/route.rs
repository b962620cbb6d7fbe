//! The proof of a value's exact type, by which a run remembers shared values and the sets of a team exchange terms.
//!
//! In `enum Expr<'a> { List(Vec<Rc<Expr<'a>>>) }`, the route from an `Expr<'a>` to the target of an item is: its fields, the
//! first of those, an item, the target. `termatch::__rt::keys` says why that proves the type, lifetimes included.

use crate::model::{Container, Family, FieldSlot, Ty, Type, TypeFacts};

/// The longest tuple that a route can lead into.
const LONGEST_TUPLE: usize = 12;

#[derive(Clone)]
pub enum Route {
    /// The type borrows nothing, and needs no route.
    Static,
    /// These legs lead there from the type that all routes begin at.
    Known(Vec<Leg>),
    /// There is no proof, so the value is neither remembered nor shown to another set.
    Unknown,
}

/// From one type to another that it determines.
#[derive(Clone, Copy)]
pub enum Leg {
    /// To the target of a pointer.
    Target,
    /// To the item of a list, an `Option` or a map.
    Item,
    /// To the part of a tuple, a slice or a `Result` with this number.
    Part(usize),
    /// To the tree of all fields of a term type, as the macro call with this number has declared it.
    Fields(u64),
}

impl Route {
    /// The route to the type that all others begin at.
    pub const START: Self = Self::Known(Vec::new());

    fn then(&self, legs: &[Leg]) -> Self {
        match self {
            Self::Known(earlier) => Self::Known([earlier, legs].concat()),
            Self::Static | Self::Unknown => self.clone(),
        }
    }

    /// For a part that no route leads to.
    fn lost(&self) -> Self {
        match self {
            Self::Static => Self::Static,
            Self::Known(_) | Self::Unknown => Self::Unknown,
        }
    }

    /// From a balanced tree of pairs with `count` leaves to the one at `position`.
    pub fn leaf(&self, position: usize, count: usize) -> Self {
        let half: usize = count / 2;
        if count == 1 {
            self.clone()
        } else if position < half {
            self.then(&[Leg::Part(0)]).leaf(position, half)
        } else {
            self.then(&[Leg::Part(1)])
                .leaf(position - half, count - half)
        }
    }

    /// From a `whole` to one of its [parts](Ty::parts), or to the values of a map.
    pub fn part(&self, whole: &Ty, number: usize) -> Self {
        match whole {
            Ty::Pointer(..) => self.then(&[Leg::Target]),
            Ty::List(list) if list.container == Container::Slice => self.then(&[Leg::Part(number)]),
            Ty::List(_) | Ty::Option(_) => self.then(&[Leg::Item]),
            Ty::Tuple(parts) if parts.len() > LONGEST_TUPLE => self.lost(),
            Ty::Tuple(_) | Ty::Result(..) => self.then(&[Leg::Part(number)]),
            Ty::Named(_) => self.then(&[Leg::Item, Leg::Part(1)]),
            Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => self.lost(),
        }
    }

    /// From a pointer or a list of type `ty` to what it shares: the items of a slice, or else its target. A type
    /// that has an `own` route is not reached from here.
    pub fn element(&self, ty: &Ty, own: &dyn Fn(&Type) -> Option<Self>) -> Self {
        let route: Self = self.part(ty, 0);
        match ty.parts()[..] {
            [slice] if slice.is_slice() => route.element(slice, own),
            [element] => own(element).unwrap_or(route),
            _ => route,
        }
    }

    /// From a term of `family` to one of its fields.
    pub fn field(
        &self,
        types: &dyn TypeFacts,
        family: &Family,
        variant: usize,
        field: usize,
    ) -> Self {
        match &family.variants[variant].embedding {
            None => self.stored_field(types, family, variant, field),
            Some(embedding) if field < embedding.inner_fields() => {
                let (inner, inner_variant) = &embedding.inner;
                let embedded: Self = self.embedded(types, family, variant);
                embedded.field(types, inner, *inner_variant, field)
            }
            Some(embedding) => {
                let (stored, stored_variant) = &embedding.stored;
                self.stored_field(
                    types,
                    stored,
                    *stored_variant,
                    embedding.stored_field(field),
                )
            }
        }
    }

    /// From a term of `family` to the type that its `variant` embeds.
    pub fn embedded(&self, types: &dyn TypeFacts, family: &Family, variant: usize) -> Self {
        let Some(embedding) = &family.variants[variant].embedding else {
            return self.clone();
        };
        let (stored, stored_variant) = &embedding.stored;
        let holder: Self = self.stored_field(types, stored, *stored_variant, embedding.field);
        match &*embedding.holder().ty {
            pointer @ Ty::Pointer(..) => holder.part(pointer, 0),
            _ => holder,
        }
    }

    fn stored_field(
        &self,
        types: &dyn TypeFacts,
        family: &Family,
        variant: usize,
        field: usize,
    ) -> Self {
        match types.field_slot(family, variant, field) {
            FieldSlot::Static => Self::Static,
            FieldSlot::Unnamed => self.lost(),
            FieldSlot::Named {
                call,
                position,
                count,
            } => {
                let leaf: Self = self.then(&[Leg::Fields(call)]).leaf(position, count);
                leaf.then(&[Leg::Part(0)])
            }
        }
    }
}
