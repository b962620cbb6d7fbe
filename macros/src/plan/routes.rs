//! The routes to the types of the impls: for the memo of one set, and for the sets of a team.
//!
//! Two sets take each other's terms only if their routes are the same. So that of a generic type is the first among the
//! shortest ones from the type at which the pass begins. For the type of one of its fields, every set finds the same.

use std::collections::{BTreeSet, VecDeque};

use super::ir::{Children, Operands, Rewriting, Route, VariantChildren, Way};
use super::request::Target;
use crate::model::{FamilyKind, FamilyRef, Type, TypeFacts};

/// The most legs of a route that rustc follows well within its default recursion limit.
const LONGEST_ROUTE: usize = 48;

/// A term type that a route has come to, and those of its fields that hold terms.
type Station<'a> = (Route, &'a FamilyRef, &'a [VariantChildren]);

/// A breadth-first search for the type of one impl.
struct Finder<'a> {
    types: &'a dyn TypeFacts,
    rewriting: &'a Rewriting,
    sought: usize,
    /// The impls that it has come to.
    seen: BTreeSet<usize>,
    pending: VecDeque<Station<'a>>,
}

/// The route to the type of the impl `owner`, from the tree of the types that a run fixes.
pub(super) fn in_run(rewriting: &Rewriting, targets: &[Target], owner: usize) -> Route {
    let fixed: &[usize] = &rewriting.fixed_types;
    match fixed.iter().position(|&leaf| leaf == owner) {
        Some(position) => Route::START.leaf(position, fixed.len()),
        None if targets[owner].is_generic => Route::Unknown,
        None => Route::Static,
    }
}

/// The route from the type of the impl `root` to that of the impl `other`.
pub(super) fn in_team(
    types: &dyn TypeFacts,
    rewriting: &Rewriting,
    targets: &[Target],
    (root, other): (usize, usize),
) -> Route {
    // The id of a node in an arena never borrows.
    if !targets[other].is_generic || targets[other].family.is_linked {
        return Route::Static;
    }
    if !targets[root].is_as_declared || !targets[other].is_as_declared {
        return Route::Unknown;
    }
    let mut finder: Finder<'_> = Finder {
        types,
        rewriting,
        sought: other,
        seen: BTreeSet::new(),
        pending: VecDeque::new(),
    };
    match finder.search(root) {
        Some(Route::Known(legs)) if legs.len() <= LONGEST_ROUTE => Route::Known(legs),
        _ => Route::Unknown,
    }
}

impl<'a> Finder<'a> {
    fn search(&mut self, root: usize) -> Option<Route> {
        if let Some(found) = self.at_impl(root, Route::START) {
            return Some(found);
        }
        loop {
            let (route, family, variants) = self.pending.pop_front()?;
            if self.types.may_confuse_lifetimes(family) {
                continue;
            }
            for own in variants {
                for (field, children) in &own.fields {
                    // A route needs traits that such a field may lack.
                    if family.variants[own.variant].fields[*field].is_retyped {
                        continue;
                    }
                    let route: Route = route.field(self.types, family, own.variant, *field);
                    if let Some(found) = self.in_value(children, route) {
                        return Some(found);
                    }
                }
            }
        }
    }

    fn at_impl(&mut self, number: usize, route: Route) -> Option<Route> {
        if number == self.sought {
            return Some(route);
        }
        let family: &FamilyRef = &self.rewriting.families[number];
        // The items of a list are as near as they would be to a set without an impl for the list.
        if family.kind != FamilyKind::List && !self.seen.insert(number) {
            return None;
        }
        match &self.rewriting.impls[number].operands {
            Operands::Items(items) => return self.in_value(items.as_ref()?, route),
            Operands::Fields { variants, .. } => self.pending.push_back((route, family, variants)),
        }
        None
    }

    /// Looks among the nearest terms of a value that `route` leads to, and queues those of other types.
    fn in_value(&mut self, children: &'a Children, route: Route) -> Option<Route> {
        let ty: &Type = &children.ty;
        if !matches!(route, Route::Known(_)) {
            return None;
        }
        let parts: Vec<(usize, &Children)> = match &children.way {
            Way::Term => return self.at_impl(self.rewriting.impl_of(self.types, ty)?, route),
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
            let route: Route = route.part(ty, number);
            self.in_value(part, route)
        })
    }
}
