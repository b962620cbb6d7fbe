//! The walk of `c[p]`.

use super::subterms::{Children, Latest, SharedSubterms};
use super::trail::{Hole, Trail};
use crate::laws::Flatten;

/// As [`SharedSubterms`], and gives each with the way to it from `whole`.
pub struct Holes<'a, W: ?Sized, T> {
    whole: &'a W,
    walk: SharedSubterms<'a, T>,
    /// The way to each ancestor of the latest subterm, and to that.
    trails: Vec<Trail>,
}

impl<'a, W: ?Sized, T> Holes<'a, W, T> {
    pub fn new(whole: &'a W, roots: Children<'a, T>) -> Self {
        Self {
            whole,
            walk: SharedSubterms::new(roots),
            trails: Vec::new(),
        }
    }

    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
    ) -> Option<(&'a T, (), Hole<'a, W>)> {
        // What has looked at the way may answer otherwise on another way to the same subterm.
        if self.trails.last().is_some_and(Trail::has_been_read) {
            self.walk.note_match();
        }
        let (term, ()) = self.walk.next(symbols, push)?;
        let (kept, ranks) = self.walk.way();
        self.trails.truncate(kept);
        let mut trail = self.trails.last().cloned().unwrap_or_default();
        for rank in ranks {
            trail = trail.then(rank);
            self.trails.push(trail.clone());
        }
        let whole = self.whole;
        Some((term, (), Hole { whole, trail }))
    }

    pub fn note_match(&mut self) {
        self.walk.note_match();
    }

    pub(super) fn latest(&self) -> Option<Latest<'a, T>> {
        self.walk.latest()
    }
}
