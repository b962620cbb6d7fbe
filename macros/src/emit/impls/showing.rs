//! The key under which one set of a team shows the terms of a further type to the others.
//!
//! Two sets take each other's terms only if their keys are the same. So the key of a generic type is the first among the
//! shortest routes from the type at which the pass begins. For the type of one of its fields, every set finds the same.

use std::collections::{BTreeSet, VecDeque};

use super::view::Impls;
use crate::emit::child::TypeRoute;
use crate::model::{FamilyKind, FamilyRef, Type};
use crate::plan::{Children, Operands, VariantChildren, Way};
use crate::syntax::Declaration;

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
        if !self.is_as_declared(root) || !self.is_as_declared(other) {
            return TypeRoute::Unknown;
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

    /// The declaration of `family`, if that is a `signature!`.
    fn signature(&self, family: &FamilyRef) -> Option<&Declaration> {
        let declaration: &Declaration = &self.cx.types.loaded[family.declaration?].declaration;
        family.is_foreign.then_some(declaration)
    }

    /// False if the impl `owner` may give an argument to a parameter that the signature of its type has left out.
    fn is_as_declared(&self, owner: usize) -> bool {
        let Some(signature) = self.signature(self.family(owner)) else {
            return true;
        };
        let syn::Type::Path(written) = self.node_type(owner) else {
            return false;
        };
        written
            .path
            .segments
            .last()
            .is_some_and(|last| match &last.arguments {
                syn::PathArguments::AngleBracketed(given) => {
                    last.ident == signature.name
                        && given.args.len() == signature.generics.params.len()
                }
                syn::PathArguments::None | syn::PathArguments::Parenthesized(_) => false,
            })
    }
}

impl<'a> Finder<'a> {
    fn search(&mut self, root: usize) -> Option<TypeRoute> {
        if let Some(found) = self.at_impl(root, TypeRoute::start(self.impls.cx)) {
            return Some(found);
        }
        loop {
            let (route, family, variants) = self.pending.pop_front()?;
            // Nothing checks which of its lifetimes a signature gives to a field.
            let signature: Option<&Declaration> = self.impls.signature(family);
            if signature.is_some_and(|own| own.generics.lifetimes().count() > 1) {
                continue;
            }
            for own in variants {
                for (field, children) in &own.fields {
                    // A route needs traits that such a field may lack.
                    if family.variants[own.variant].fields[*field].is_retyped {
                        continue;
                    }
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
        if !matches!(route, TypeRoute::Known(_)) {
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
