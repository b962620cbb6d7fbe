//! The nodes of a class in an e-graph.

use std::borrow::Borrow;
use std::hash::Hash;

use super::api::EGraph;
use super::views::{Views, as_reference};

/// The cursor of a choice among the nodes of one class.
pub struct Members<'a, Id, I> {
    class: &'a Id,
    nodes: I,
    count: usize,
}

impl<'a> Members<'a, (), ()> {
    /// Gives the views their type.
    #[inline(always)]
    pub fn check<N, G: EGraph<N> + ?Sized>(_: &G, _: &Views<N, (G::Id, usize)>) {}

    #[inline(always)]
    pub fn of<N: 'a, G: EGraph<N> + ?Sized>(
        graph: &'a G,
        _: &Views<N, (G::Id, usize)>,
        class: &'a G::Id,
    ) -> Members<'a, G::Id, impl Iterator<Item: Borrow<N> + 'a> + use<'a, N, G>> {
        Members {
            class,
            nodes: graph.nodes(class),
            count: 0,
        }
    }
}

impl<'a, Id: Clone + Eq + Hash, I: Iterator<Item: 'a>> Members<'a, Id, I> {
    /// The next node, and its number in the class.
    #[inline(always)]
    pub fn next<N>(&mut self, views: &'a Views<N, (Id, usize)>) -> Option<(&'a N, usize)>
    where
        I::Item: Borrow<N>,
    {
        let view = self.nodes.next()?;
        self.count += 1;
        let node = as_reference(view)
            .unwrap_or_else(|view| views.keep((self.class.clone(), self.count), || view));
        Some((node, self.count))
    }
}
