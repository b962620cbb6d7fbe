//! Shared multisets.

pub(crate) mod summary;
pub(crate) mod tree;

use std::fmt;
use std::hash::{Hash, Hasher};

pub use self::tree::Iter;
use self::tree::Tree;
use super::shared::Shared;
use crate::stack::recurse;

/// A shared multiset, kept in the order of its items.
///
/// It clones in O(1). Finding, adding or removing an item costs O(log n), also when the bag has
/// other owners. As the operands of a commutative symbol, it lets a pattern find an operand by its
/// constructor and leading fields without a scan.
///
/// ```
/// use termatch::Bag;
///
/// let bag: Bag<i32> = [3, 1, 3].into_iter().collect();
/// assert_eq!(bag, Bag::from([3, 3, 1]));
/// assert!(bag.iter().eq(&[1, 3, 3]));
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Bag<T>(pub(crate) Shared<Tree<T>>);

impl<T> Bag<T> {
    /// An empty bag.
    pub fn new() -> Self {
        Self(Tree::from_sorted(Vec::new()))
    }

    /// The number of items, repeats included.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Whether the bag has no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items, least first.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        self.0.iter()
    }

    /// Whether some item equals `item`.
    pub fn contains(&self, item: &T) -> bool
    where
        T: Ord,
    {
        self.rank_of(item).is_some()
    }

    /// Adds an item, beside any that equal it.
    pub fn insert(&mut self, item: T)
    where
        T: Ord + Clone,
    {
        Tree::insert(&mut self.0, item);
    }

    /// Takes out one item that equals `item`.
    pub fn remove(&mut self, item: &T) -> Option<T>
    where
        T: Ord + Clone,
    {
        self.rank_of(item).map(|rank| self.remove_at(rank))
    }

    fn rank_of(&self, item: &T) -> Option<usize>
    where
        T: Ord,
    {
        let rank = self.0.partition_point(&mut |other| other.cmp(item).is_lt());
        (rank < self.len() && self.at(rank) == item).then_some(rank)
    }

    /// A bag that is good only for removal by rank, as `items` need not be sorted.
    pub(crate) fn in_given_order(items: Vec<T>) -> Self {
        Self(Tree::from_sorted(items))
    }

    #[inline]
    pub(crate) fn at(&self, rank: usize) -> &T {
        &self.leaf_from(rank)[0]
    }

    /// The items that lie side by side from `rank` on.
    #[inline]
    pub(crate) fn leaf_from(&self, rank: usize) -> &[T] {
        self.0.leaf_from(rank)
    }

    pub(crate) fn remove_at(&mut self, rank: usize) -> T
    where
        T: Clone,
    {
        Tree::remove(&mut self.0, rank)
    }

    /// The items of a bag that is small enough to keep them side by side.
    #[inline]
    pub(crate) fn as_slice(&self) -> Option<&[T]> {
        self.0.as_slice()
    }
}

impl<T> Clone for Bag<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Bag<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Hash> Hash for Bag<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        recurse(|| self.iter().for_each(|item| item.hash(state)));
    }
}

impl<T: fmt::Debug> fmt::Debug for Bag<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        recurse(|| f.debug_list().entries(self).finish())
    }
}

impl<T: Ord> From<Vec<T>> for Bag<T> {
    fn from(mut items: Vec<T>) -> Self {
        items.sort_by(T::cmp);
        Self(Tree::from_sorted(items))
    }
}

impl<T: Ord, const N: usize> From<[T; N]> for Bag<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: Ord> FromIterator<T> for Bag<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Ord + Clone> Extend<T> for Bag<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.insert(item));
    }
}

/// Moves the items out where the bag has no other owner, and clones them otherwise.
impl<T: Clone> IntoIterator for Bag<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        let mut items = Vec::new();
        Tree::drain_into(self.0, &mut items);
        items.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Bag<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}
