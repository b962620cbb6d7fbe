//! The persistent B-tree behind a bag, indexed by rank.

use std::cmp::Ordering;

use super::summary::{PARTS, Summary};
use crate::types::shared::Shared;

/// The most items of a leaf, and the most children of a branch.
const WIDTH: usize = 16;
const _: () = assert!(WIDTH < PARTS as usize);

#[derive(Clone)]
pub(crate) struct Tree<T> {
    pub(crate) len: usize,
    pub(crate) body: Body<T>,
    pub(crate) summary: Summary,
}

/// Only the root may be empty. Nodes are not merged as they shrink, so the height is logarithmic
/// in the greatest size that the bag has had.
#[derive(Clone)]
pub(crate) enum Body<T> {
    Leaf(Vec<T>),
    Branch(Vec<Shared<Tree<T>>>),
}

/// The child that holds the item of rank `index`, and that item's rank in it.
#[inline]
fn locate<T>(children: &[Shared<Tree<T>>], mut index: usize) -> (usize, usize) {
    let mut child = 0;
    while index >= children[child].len {
        index -= children[child].len;
        child += 1;
    }
    (child, index)
}

fn chunks<T>(items: Vec<T>) -> impl Iterator<Item = Vec<T>> {
    let mut items = items.into_iter();
    std::iter::from_fn(move || (items.len() > 0).then(|| items.by_ref().take(WIDTH).collect()))
}

impl<T> Tree<T> {
    fn new(body: Body<T>) -> Shared<Self> {
        let len = match &body {
            Body::Leaf(items) => items.len(),
            Body::Branch(children) => children.iter().map(|child| child.len).sum(),
        };
        Shared::new(Self {
            len,
            body,
            summary: Summary::default(),
        })
    }

    pub(super) fn from_sorted(items: Vec<T>) -> Shared<Self> {
        if items.len() <= WIDTH {
            return Self::new(Body::Leaf(items));
        }
        let mut level: Vec<_> = chunks(items)
            .map(|items| Self::new(Body::Leaf(items)))
            .collect();
        while level.len() > WIDTH {
            level = chunks(level)
                .map(|children| Self::new(Body::Branch(children)))
                .collect();
        }
        Self::new(Body::Branch(level))
    }

    /// The items from rank `index` to the end of its leaf.
    #[inline]
    pub(super) fn leaf_from(&self, mut index: usize) -> &[T] {
        let mut tree = self;
        loop {
            match &tree.body {
                Body::Leaf(items) => return &items[index..],
                Body::Branch(children) => {
                    let (child, rank) = locate(children, index);
                    (tree, index) = (&children[child], rank);
                }
            }
        }
    }

    #[inline]
    pub(super) fn iter(&self) -> Iter<'_, T> {
        Iter {
            tree: self,
            leaf: [].iter(),
            beyond_leaf: 0,
        }
    }

    #[inline]
    pub(super) fn as_slice(&self) -> Option<&[T]> {
        match &self.body {
            Body::Leaf(items) => Some(items),
            Body::Branch(_) => None,
        }
    }

    pub(crate) fn first(&self) -> &T {
        let mut tree = self;
        loop {
            match &tree.body {
                Body::Leaf(items) => return &items[0],
                Body::Branch(children) => tree = &children[0],
            }
        }
    }

    pub(crate) fn last(&self) -> &T {
        match &self.body {
            Body::Leaf(items) => &items[items.len() - 1],
            Body::Branch(children) => children[children.len() - 1].last(),
        }
    }

    /// The number of leading items for which `before` holds.
    pub(crate) fn partition_point(&self, before: &mut impl FnMut(&T) -> bool) -> usize {
        match &self.body {
            Body::Leaf(items) => items.partition_point(before),
            Body::Branch(children) => {
                let child = children[1..].partition_point(|child| before(child.first()));
                let skipped: usize = children[..child].iter().map(|child| child.len).sum();
                skipped + children[child].partition_point(before)
            }
        }
    }
}

impl<T: Clone> Tree<T> {
    pub(super) fn insert(root: &mut Shared<Self>, item: T)
    where
        T: Ord,
    {
        if let Some(sibling) = Self::insert_below(root, item) {
            *root = Self::new(Body::Branch(vec![root.clone(), sibling]));
        }
    }

    /// Gives the node's upper half if it had to split.
    fn insert_below(this: &mut Shared<Self>, item: T) -> Option<Shared<Self>>
    where
        T: Ord,
    {
        let tree = Shared::make_mut(this);
        let upper = match &mut tree.body {
            Body::Leaf(items) => {
                let at = items.partition_point(|other| other.cmp(&item).is_le());
                tree.summary.inserted(at);
                items.insert(at, item);
                (items.len() > WIDTH).then(|| Body::Leaf(items.split_off(WIDTH / 2)))
            }
            Body::Branch(children) => {
                let child = children[1..].partition_point(|child| child.first().cmp(&item).is_le());
                tree.summary.grown(child);
                if let Some(sibling) = Self::insert_below(&mut children[child], item) {
                    tree.summary.inserted(child + 1);
                    children.insert(child + 1, sibling);
                }
                (children.len() > WIDTH).then(|| Body::Branch(children.split_off(WIDTH / 2)))
            }
        };
        let upper = upper.map(Self::new);
        if upper.is_some() {
            tree.summary = Summary::default();
        }
        tree.len = tree.len + 1 - upper.as_ref().map_or(0, |upper| upper.len);
        upper
    }

    pub(super) fn remove(this: &mut Shared<Self>, index: usize) -> T {
        let tree = Shared::make_mut(this);
        let children = match &mut tree.body {
            Body::Leaf(items) => {
                tree.len -= 1;
                tree.summary.removed(index);
                return items.remove(index);
            }
            Body::Branch(children) => children,
        };
        let (child, rank) = locate(children, index);
        tree.summary.shrunk();
        let item = Self::remove(&mut children[child], rank);
        // Only now, as the clone of a shared child may panic.
        tree.len -= 1;
        if children[child].len == 0 {
            tree.summary.removed(child);
            children.remove(child);
        }
        if children.len() == 1 {
            *this = children.remove(0);
        }
        item
    }

    pub(super) fn drain_into(this: Shared<Self>, out: &mut Vec<T>) {
        match Shared::unwrap_or_clone(this).body {
            Body::Leaf(items) if out.is_empty() => *out = items,
            Body::Leaf(items) => out.extend(items),
            Body::Branch(children) => {
                children
                    .into_iter()
                    .for_each(|child| Self::drain_into(child, out));
            }
        }
    }
}

/// Trees are compared by their items, whatever their shapes.
impl<T: PartialEq> PartialEq for Tree<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && self.iter().eq(other.iter())
    }
}

impl<T: Eq> Eq for Tree<T> {}

impl<T: PartialOrd> PartialOrd for Tree<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other.iter())
    }
}

impl<T: Ord> Ord for Tree<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_slice(), other.as_slice()) {
            (Some(a), Some(b)) => a.cmp(b),
            _ => self.iter().cmp(other.iter()),
        }
    }
}

/// An iterator over the items of a [`Bag`](crate::Bag).
pub struct Iter<'a, T> {
    tree: &'a Tree<T>,
    leaf: std::slice::Iter<'a, T>,
    beyond_leaf: usize,
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        if self.leaf.len() == 0 && self.beyond_leaf < self.tree.len {
            self.leaf = self.tree.leaf_from(self.beyond_leaf).iter();
            self.beyond_leaf += self.leaf.len();
        }
        self.leaf.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.leaf.len() + self.tree.len - self.beyond_leaf;
        (len, Some(len))
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self {
            leaf: self.leaf.clone(),
            ..*self
        }
    }
}
