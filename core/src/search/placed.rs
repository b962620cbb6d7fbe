//! The walk of `deep`, for a rule that must know where each subterm is.

use std::ops::Range;

use super::holes::Holes;
use super::paths::Paths;
use super::placement::{Bracketed, Placement};
use super::subterms::{Children, Latest, SharedSubterms};
use super::trail::Hole;
use crate::laws::Flatten;

/// A subterm that the walk is inside.
struct Level {
    /// None if a `usize` cannot count the children before it, or before one of its ancestors.
    placement: Option<Placement>,
    /// Where the window of its children begins among the paths.
    first: usize,
    /// The rank of the first child in that window.
    start: usize,
    /// Whether the window has all its children. Flat operands are not listed.
    is_complete: bool,
}

/// The placements of the subterms that a walk is inside.
struct Levels {
    paths: Paths,
    /// The first level is what holds the roots.
    levels: Vec<Level>,
}

/// A walk that gives each subterm with its placement.
pub struct Placed<W> {
    walk: W,
    levels: Levels,
    offers: usize,
}

impl<W> Placed<W> {
    /// The walk begins with terms in the value at `start`.
    pub fn new(walk: W, start: Placement) -> Self {
        let outermost: Level = Level {
            placement: Some(start),
            first: 0,
            start: 0,
            is_complete: false,
        };
        let levels: Levels = Levels {
            paths: Paths::new(),
            levels: vec![outermost],
        };
        Self {
            walk,
            levels,
            offers: 0,
        }
    }

    /// The same walk, if its roots are the `parts` of an application.
    pub fn among(mut self, parts: Option<Bracketed>) -> Self {
        if let Some(parts) = parts {
            self.levels.paths.children.extend(parts.operands());
            self.levels.levels[0].is_complete = true;
        }
        self
    }

    /// Whether a placement has been offered since the last call. A match that was no new one here may be
    /// a new one on another path.
    fn has_offered(&mut self, offers: usize) -> bool {
        std::mem::replace(&mut self.offers, offers) != offers
    }
}

impl Levels {
    /// Enters the `latest` subterm of the walk. `roots` lists the terms that the walk began with, and `list` the children
    /// of a term.
    fn enter<'a, T>(
        &mut self,
        latest: Latest<'a, T>,
        roots: impl FnOnce(&mut Paths),
        list: impl Fn(&'a T, &mut Paths),
    ) -> Placement {
        if let Some(finished) = self.levels.get(latest.level + 1) {
            self.paths.children.truncate(finished.first);
            self.levels.truncate(latest.level + 1);
        }
        let mut placement: Option<Placement> = None;
        if latest.is_counted {
            placement = self.child(latest.level, latest.rank, |paths| match latest.parent {
                Some(parent) => list(parent, paths),
                None => roots(paths),
            });
        }

        let first: usize = self.paths.children.len();
        let is_complete: bool =
            placement.is_none_or(|here| self.paths.list(here, 0, |paths| list(latest.term, paths)));
        self.levels.push(Level {
            placement,
            first,
            start: 0,
            is_complete,
        });
        // Any will do for a subterm that has none, as `check_match` refuses a match there.
        placement.unwrap_or(Placement::ROOT)
    }

    /// The placement of the child with this `rank`, of the subterm at `level`. `list` lists its children.
    fn child(
        &mut self,
        level: usize,
        rank: usize,
        list: impl FnOnce(&mut Paths),
    ) -> Option<Placement> {
        let parent: &mut Level = &mut self.levels[level];
        let here: Placement = parent.placement?;
        let listed: Range<usize> = parent.first..self.paths.children.len();
        if !parent.is_complete && rank - parent.start >= listed.len() {
            self.paths.children.truncate(parent.first);
            parent.start = rank;
            parent.is_complete = self.paths.list(here, rank, list);
        }
        Some(match &self.paths.children[parent.first..] {
            [] => here.flat().operand(rank),
            window => window[rank - parent.start],
        })
    }

    /// A match at the latest subterm must have a placement of its own.
    fn check_match(&self) {
        assert!(
            self.levels
                .last()
                .is_none_or(|level| level.placement.is_some()),
            "a `usize` cannot count the operands before this match"
        );
    }
}

impl<'a, T> Placed<SharedSubterms<'a, T>> {
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
        roots: impl FnOnce(&mut Paths),
        list: impl Fn(&'a T, &mut Paths),
        offers: usize,
    ) -> Option<(&'a T, Placement)> {
        if self.has_offered(offers) {
            self.note_match();
        }
        let (term, ()) = self.walk.next(symbols, push)?;
        Some((term, self.levels.enter(self.walk.latest()?, roots, list)))
    }

    pub fn note_match(&mut self) {
        self.levels.check_match();
        self.walk.note_match();
    }
}

impl<'a, W: ?Sized, T> Placed<Holes<'a, W, T>> {
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
        roots: impl FnOnce(&mut Paths),
        list: impl Fn(&'a T, &mut Paths),
        offers: usize,
    ) -> Option<(&'a T, Placement, Hole<'a, W>)> {
        if self.has_offered(offers) {
            self.note_match();
        }
        let (term, (), hole) = self.walk.next(symbols, push)?;
        Some((
            term,
            self.levels.enter(self.walk.latest()?, roots, list),
            hole,
        ))
    }

    pub fn note_match(&mut self) {
        self.levels.check_match();
        self.walk.note_match();
    }
}
