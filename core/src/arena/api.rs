//! The traits that a host implements.

use std::borrow::Borrow;
use std::hash::Hash;

/// A store in which nodes of type `Node` are found by their ids. The type says `#[term(id = ..)]`.
///
/// ```
/// use std::borrow::Borrow;
/// use termatch::{Arena, ArenaMut, Term, rules, term};
///
/// #[derive(Term)]
/// #[term(id = usize)]
/// enum Node {
///     Const(i64),
///     #[term(commutative)]
///     Add(usize, usize),
/// }
///
/// struct Graph(Vec<Node>);
///
/// impl Arena<Node> for Graph {
///     type Id = usize;
///
///     fn node(&self, id: &usize) -> impl Borrow<Node> {
///         &self.0[*id]
///     }
/// }
///
/// impl ArenaMut<Node> for Graph {
///     fn add(&mut self, node: Node) -> usize {
///         self.0.push(node);
///         self.0.len() - 1
///     }
/// }
///
/// let mut graph = Graph(Vec::new());
/// let sum = term!(Node in graph: Add(Const(0), Const(7)));
/// let kept = rules! { match sum: Node in graph { Add(x, Const(0)) => *x, _ => sum } };
/// assert_eq!(kept, 1);
/// ```
pub trait Arena<Node> {
    /// What a node holds in place of each child.
    type Id: Clone + Eq + Hash;

    /// Whether equivalent terms always have one id, so that comparing ids is enough.
    const IS_INTERNED: bool = false;

    /// A stored node, or a view that is computed on demand.
    ///
    /// A search keeps each view that is not a `&Node` until it ends. One that is not a `Node` either,
    /// such as a `Ref`, is cloned for that.
    fn node(&self, id: &Self::Id) -> impl Borrow<Node>;
}

/// An [`Arena`] that templates can build in.
pub trait ArenaMut<Node>: Arena<Node> {
    /// Gives an id for `node`. The nodes of all other ids must stay as they are.
    fn add(&mut self, node: Node) -> Self::Id;
}

/// A store in which an id stands for a class of equal nodes. A block on it says `#![rules(egraph)]`.
pub trait EGraph<Node> {
    /// What a node holds in place of each child.
    type Id: Clone + Eq + Hash;

    /// The nodes of a class, in the same order each time.
    fn nodes(&self, class: &Self::Id) -> impl Iterator<Item = impl Borrow<Node>>;

    /// The one id that stands for the class of `id`. Implement it if a class can have several ids, as it
    /// can in a union-find.
    #[inline]
    fn canonical_id(&self, id: &Self::Id) -> Self::Id {
        id.clone()
    }
}

/// What a template can add a node to. `Kind` keeps the impls apart.
pub trait Adds<Node, Kind> {
    type Id;

    fn add(&mut self, node: Node) -> Self::Id;
}

impl<Node, G: ArenaMut<Node> + ?Sized> Adds<Node, ()> for G {
    type Id = G::Id;

    #[inline]
    fn add(&mut self, node: Node) -> G::Id {
        ArenaMut::add(self, node)
    }
}

/// The traits by which a method call finds the graph behind any references.
pub mod choose_graph {
    use super::{Adds, Arena, EGraph};
    use crate::laws::Probe;

    pub trait FindArena<Node> {
        #[inline(always)]
        fn as_arena(&self, _: Probe<Node>) -> &Self {
            self
        }
    }

    impl<Node, G: Arena<Node> + ?Sized> FindArena<Node> for G {}

    pub trait FindEGraph<Node> {
        #[inline(always)]
        fn as_egraph(&self, _: Probe<Node>) -> &Self {
            self
        }
    }

    impl<Node, G: EGraph<Node> + ?Sized> FindEGraph<Node> for G {}

    pub trait FindArenaMut<Node, Kind> {
        #[inline(always)]
        fn as_arena_mut(&mut self, _: Probe<Node>) -> &mut Self {
            self
        }
    }

    impl<Node, Kind, G: Adds<Node, Kind> + ?Sized> FindArenaMut<Node, Kind> for G {}
}
