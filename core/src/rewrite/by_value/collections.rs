//! Carrying a walk through what lies between a term and its operands: pointers, lists and maps.

use std::ops::Deref;

use super::revise::{Content, Outcome, Revise, ReviseList, Reviser};
use super::walk::{Pass, Types, Walk};
use crate::laws::SymbolId;
use crate::rewrite::keys::Key;
use crate::rewrite::memo::Counted;
use crate::template::{Associative, Collection, Holds, Nests, Pairs, Store};

impl<S, P: Pass> Walk<'_, S, P> {
    /// Passes through a pointer to something that is not itself a term.
    #[inline]
    pub fn pointer<U, H, K: Key<Types<P>, U>>(
        &mut self,
        _key: K,
        held: H,
        inside: impl FnOnce(&mut Self, U) -> U,
    ) -> H
    where
        H: Revise<U> + Deref<Target = U>,
    {
        held.revise::<K, Self>(self, Content::Operands(SymbolId::NONE), |walk, value| {
            Outcome::Value(inside(walk, value))
        })
    }

    /// Passes through the pointer that holds all of an application of `symbol`.
    #[inline]
    pub fn application<H: Counted, K: Key<Types<P>, H::Element>>(
        &mut self,
        _key: K,
        holder: H,
        symbol: SymbolId,
        change: impl FnOnce(&mut Self, H) -> H,
    ) -> H {
        if holder.owners() == 1 {
            return change(self, holder);
        }
        self.revise_shared::<K, H>(holder, Content::Operands(symbol), change)
    }

    #[inline]
    fn each<L: Store>(&mut self, items: L, each: impl Fn(&mut Self, L::Item) -> L::Item) -> L {
        items
            .into_iter()
            .map(|item| each(self, item))
            .collect::<Vec<_>>()
            .into()
    }

    #[inline]
    pub fn list<C: ReviseList, K: Key<Types<P>, C::Item>>(
        &mut self,
        _key: K,
        list: C,
        each: impl Fn(&mut Self, C::Item) -> C::Item,
    ) -> C {
        list.revise::<K, Self>(self, SymbolId::NONE, |walk, items| walk.each(items, each))
    }

    /// Passes through the values of a map, in the way that [`choose_map_walk`] has found for it.
    #[inline]
    pub fn values<M, W: choose_map_walk::MapWalk<M>>(
        &mut self,
        _way: W,
        map: M,
        each: impl Fn(&mut Self, W::Value) -> W::Value,
    ) -> M {
        W::change(map, |value| each(self, value))
    }

    /// Passes through the list of an associative symbol, which is flat before and after.
    #[inline]
    pub fn flat_list<T, C: ReviseList<Item: Holds<T>>, K: Key<Types<P>, C::Item>>(
        &mut self,
        _key: K,
        list: C,
        symbol: &Associative<T, impl Nests<T>, impl Fn(T) -> C>,
        each: impl Fn(&mut Self, C::Item) -> C::Item,
    ) -> C {
        let flatten = |walk: &mut Self, items: <C as Collection>::Store| {
            if !symbol.nests(&items) {
                return items;
            }
            symbol
                .flatten_counting(items, &mut walk.run.other_changes)
                .into()
        };
        list.revise::<K, Self>(self, symbol.nesting.symbol(), |walk, items| {
            let items = flatten(walk, items);
            let items = walk.each(items, &each);
            flatten(walk, items)
        })
    }

    /// Passes through an application of a two-field associative symbol, and nests it to the left.
    pub fn flat_pair<T, H: Holds<T>, Rest>(
        &mut self,
        term: T,
        pairs: &Pairs<T, impl Nests<T>, H, impl Fn(T) -> (H, H, Rest), impl Fn(H, H, Rest) -> T>,
        each: impl Fn(&mut Self, H) -> H,
    ) -> T {
        let (left, right, rest) = (pairs.split)(term);
        let (first, links) = if pairs.is_applied_by(&left) || pairs.is_applied_by(&right) {
            let (first, links) = pairs.open(left, vec![(right, rest)], &mut self.run.other_changes);
            let first = each(self, first);
            (
                first,
                links
                    .into_iter()
                    .map(|(operand, rest)| (each(self, operand), rest))
                    .collect(),
            )
        } else {
            let left = each(self, left);
            let right = each(self, right);
            if !pairs.is_applied_by(&right) && !pairs.is_wrapped_in(&left) {
                return (pairs.join)(left, right, rest);
            }
            (left, vec![(right, rest)])
        };
        let (first, links) = pairs.open(first, links, &mut self.run.other_changes);
        pairs.close(first, links)
    }
}

/// The traits that must be in scope for `(&&probe).map_walk()`. A map is known only by its name, and its
/// keys may lack the bounds that building one asks.
pub mod choose_map_walk {
    use crate::laws::Probe;

    /// A way to change each value of a map of type `M`.
    pub trait MapWalk<M> {
        type Value;

        fn change(map: M, change: impl FnMut(Self::Value) -> Self::Value) -> M;
    }

    /// Moves the entries to a new map.
    pub struct Moving;

    impl<K, V, M: IntoIterator<Item = (K, V)> + FromIterator<(K, V)>> MapWalk<M> for Moving {
        type Value = V;

        fn change(map: M, mut change: impl FnMut(V) -> V) -> M {
            map.into_iter()
                .map(|(key, value)| (key, change(value)))
                .collect()
        }
    }

    /// Changes a clone of each value.
    pub struct Cloning;

    impl<K, V: Clone, M: IntoIterator<Item = (K, V)>> MapWalk<M> for Cloning
    where
        for<'a> &'a mut M: IntoIterator<Item = (&'a K, &'a mut V)>,
    {
        type Value = V;

        fn change(mut map: M, mut change: impl FnMut(V) -> V) -> M {
            for (_, value) in &mut map {
                *value = change(value.clone());
            }
            map
        }
    }

    pub trait ChooseMoving {
        fn map_walk(&self) -> Moving {
            Moving
        }
    }

    impl<M> ChooseMoving for &Probe<M> where Moving: MapWalk<M> {}

    pub trait ChooseCloning {
        fn map_walk(&self) -> Cloning {
            Cloning
        }
    }

    impl<M> ChooseCloning for Probe<M> {}
}
