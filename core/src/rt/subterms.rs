//! The walk of `deep`.

use smallvec::SmallVec;

use super::INLINE;

/// The subterms of a term in preorder, each with its number.
pub struct Subterms<'a, T> {
    pending: SmallVec<[&'a T; INLINE]>,
    current: Option<&'a T>,
    count: usize,
}

impl<'a, T> Subterms<'a, T> {
    #[inline]
    pub fn new(root: &'a T) -> Self {
        Self { pending: smallvec::smallvec![root], current: None, count: 0 }
    }

    /// `children` pushes the children of a term, from left to right.
    #[inline]
    pub fn next(&mut self, children: impl FnOnce(&'a T, &mut Self)) -> Option<(&'a T, usize)> {
        if let Some(parent) = self.current {
            let first = self.pending.len();
            children(parent, self);
            self.pending[first..].reverse();
        }
        self.current = self.pending.pop();
        self.count += 1;
        Some((self.current?, self.count - 1))
    }

    #[inline]
    pub fn push(&mut self, child: &'a T) {
        self.pending.push(child);
    }

    pub fn push_flat(&mut self, term: &'a T)
    where
        T: super::Node,
    {
        self.pending.extend(super::Source::flat(term, term.symbol()).iter());
    }
}
