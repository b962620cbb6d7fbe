//! The graphs of `egg`.

use std::borrow::Borrow;

use egg::{Analysis, Id, Language, RecExpr};

use super::api::{Adds, Arena, ArenaMut, EGraph};

/// Search it only when it is clean: after `rebuild`, as with egg's own patterns.
impl<L: Language, A: Analysis<L>> EGraph<L> for egg::EGraph<L, A> {
    type Id = Id;

    #[inline]
    fn nodes(&self, class: &Id) -> impl Iterator<Item = impl Borrow<L>> {
        self[*class].nodes.iter()
    }

    #[inline]
    fn canonical_id(&self, id: &Id) -> Id {
        self.find(*id)
    }
}

/// The kind of [`Adds`] that an e-graph is.
pub struct Classes;

impl<L: Language, A: Analysis<L>> Adds<L, Classes> for egg::EGraph<L, A> {
    type Id = Id;

    fn add(&mut self, node: L) -> Id {
        // An explanation needs the id of this very term, and not that of its class.
        if self.are_explanations_enabled() {
            self.add_uncanonical(node)
        } else {
            egg::EGraph::add(self, node)
        }
    }
}

impl<L: Language> Arena<L> for RecExpr<L> {
    type Id = Id;

    #[inline]
    fn node(&self, id: &Id) -> impl Borrow<L> {
        &self[*id]
    }
}

impl<L: Language> ArenaMut<L> for RecExpr<L> {
    fn add(&mut self, node: L) -> Id {
        RecExpr::add(self, node)
    }
}
