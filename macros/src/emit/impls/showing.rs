//! The key under which one set of a team shows the terms of a further type to the others.
//!
//! Two sets take each other's terms only if their keys are the same. So the key of a generic type is the first among the
//! shortest routes from the type at which the pass begins. For the type of one of its fields, every set finds the same.

use std::collections::{BTreeSet, VecDeque};

use super::view::Impls;
use crate::emit::child::TypeRoute;
use crate::model::{Container, FamilyKind, FamilyRef, Type};
use crate::plan::{Children, Operands, VariantChildren, Way};

/// A term type that a route has come to, and those of its fields that hold terms.
type Station<'a> = (TypeRoute, &'a FamilyRef, &'a [VariantChildren]);

/// A breadth-first search for the type of one impl.
struct Finder<'a> {
    impls: &'a Impls<'a>,
    sought: usize,
    /// The impls that it has come to.
    seen: BTreeSet<usize>,
    pending: VecDeque<Station<'a>>,
}

impl Impls<'_> {
    /// The route from the type of the impl `root` to that of the impl `other`.
    pub fn route_between(&self, root: usize, other: usize) -> TypeRoute {
        // The id of a node in an arena never borrows.
        if !self.plan.impls[other].is_generic || self.family(other).is_linked {
            return TypeRoute::Static;
        }
        let mut finder: Finder<'_> = Finder {
            impls: self,
            sought: other,
            seen: BTreeSet::new(),
            pending: VecDeque::new(),
        };
        match finder.search(root) {
            Some(route) if route.is_short() => route,
            _ => TypeRoute::Unknown,
        }
    }
}

impl<'a> Finder<'a> {
    fn search(&mut self, root: usize) -> Option<TypeRoute> {
        if let Some(found) = self.at_impl(root, TypeRoute::start(self.impls.cx)) {
            return Some(found);
        }
        loop {
            let (route, family, variants) = self.pending.pop_front()?;
            for own in variants {
                for (field, children) in &own.fields {
                    let route: TypeRoute = route.field(self.impls.cx, family, own.variant, *field);
                    if let Some(found) = self.in_value(children, route) {
                        return Some(found);
                    }
                }
            }
        }
    }

    fn at_impl(&mut self, number: usize, route: TypeRoute) -> Option<TypeRoute> {
        if number == self.sought {
            return Some(route);
        }
        let family: &FamilyRef = self.impls.family(number);
        // The items of a list are as near as they would be to a set without an impl for the list.
        if family.kind != FamilyKind::List && !self.seen.insert(number) {
            return None;
        }
        match &self.impls.plan.impls[number].operands {
            Operands::Items(items) => return self.in_value(items.as_ref()?, route),
            Operands::Fields { variants, .. } => self.pending.push_back((route, family, variants)),
        }
        None
    }

    /// Looks among the nearest terms of a value that `route` leads to, and queues those of other types.
    fn in_value(&mut self, children: &'a Children, route: TypeRoute) -> Option<TypeRoute> {
        let ty: &Type = &children.ty;
        let is_alike: bool = matches!(children.way, Way::Pointer { is_alike: true, .. })
            || ty
                .list()
                .is_some_and(|list| list.container == Container::Alike);
        if is_alike || !matches!(route, TypeRoute::Known(_)) {
            return None;
        }
        let parts: Vec<(usize, &Children)> = match &children.way {
            Way::Term => return self.at_impl(self.impls.impl_of(ty)?, route),
            Way::Through {
                family, variants, ..
            } => {
                self.pending.push_back((route, family, variants));
                return None;
            }
            Way::Again(_) => return None,
            Way::Pointer { target: only, .. }
            | Way::List(only)
            | Way::Map(only)
            | Way::Option(only) => vec![(0, only)],
            Way::Result(sides) => (0..2)
                .filter_map(|side| Some((side, sides[side].as_deref()?)))
                .collect(),
            Way::Tuple { parts, .. } => parts.iter().map(|part| (part.0, &part.1)).collect(),
        };
        parts.into_iter().find_map(|(number, part)| {
            let route: TypeRoute = route.part(self.impls.cx, ty, number);
            self.in_value(part, route)
        })
    }
}
