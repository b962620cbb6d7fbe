//! The way from a term to one of its subterms.

use std::rc::Rc;

/// For each level, the number of the child that the way goes on to. It counts children as they are stored,
/// so an inner application of an associative symbol is a level. Trails share their beginnings.
#[derive(Clone, Default)]
pub struct Trail(Option<Rc<(Trail, usize)>>);

impl Trail {
    pub(super) fn then(&self, child: usize) -> Self {
        Self(Some(Rc::new((self.clone(), child))))
    }

    /// The numbers, the deepest first.
    pub fn upwards(&self) -> Vec<usize> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.0.0.as_deref());
        links.map(|link| link.1).collect()
    }
}

/// It unlinks in a loop, since a trail is as long as a term is deep.
impl Drop for Trail {
    fn drop(&mut self) {
        while let Some((mut before, _)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = before.0.take();
        }
    }
}

/// What the search binds for a context.
pub struct Hole<'a, T: ?Sized> {
    pub whole: &'a T,
    pub trail: Trail,
}

impl<T: ?Sized> Clone for Hole<'_, T> {
    fn clone(&self) -> Self {
        Self {
            whole: self.whole,
            trail: self.trail.clone(),
        }
    }
}
