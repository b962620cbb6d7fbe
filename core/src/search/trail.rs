//! The way from a term to one of its subterms.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::types::Shared;

/// For each level, the number of the child that the way goes on to. It counts children as they are stored,
/// so an inner application of an associative symbol is a level. Trails share their beginnings.
#[derive(Clone, Default)]
pub struct Trail(Option<Shared<Link>>);

struct Link {
    before: Trail,
    child: usize,
    has_been_read: AtomicBool,
}

impl Trail {
    pub(super) fn then(self, child: usize) -> Self {
        Self(Some(Shared::new(Link {
            before: self,
            child,
            has_been_read: AtomicBool::new(false),
        })))
    }

    /// The numbers, the deepest first.
    ///
    /// # Panics
    ///
    /// If one has overflowed, as it may behind a tower of shared values that is passed `through`.
    pub fn upwards(&self) -> Vec<usize> {
        let last = self.0.as_deref();
        if let Some(last) = last {
            last.has_been_read.store(true, Ordering::Relaxed);
        }
        let links = std::iter::successors(last, |link| link.before.0.as_deref());
        let numbers: Vec<usize> = links.map(|link| link.child).collect();
        assert!(
            !numbers.contains(&usize::MAX),
            "a `usize` cannot count the operands before the hole of this context"
        );
        numbers
    }

    /// Whether this trail, or a clone of it, has been asked for its numbers.
    pub(super) fn has_been_read(&self) -> bool {
        let last = self.0.as_deref();
        last.is_some_and(|last| last.has_been_read.load(Ordering::Relaxed))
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
