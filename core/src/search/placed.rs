//! The walk of `deep`, for a rule that must know where each subterm is.

use super::holes::Holes;
use super::placement::{Bracketed, Placement};
use super::subterms::{Children, SharedSubterms};
use super::trail::Hole;
use super::widths::Widths;
use crate::laws::Flatten;
use crate::stack::Descend;

/// The placements of children, which emitted code lists as it goes through their parents' fields.
pub struct Paths {
    /// Where that code is.
    pub here: Placement,
    children: Vec<Placement>,
    widths: Widths,
}

impl Descend for Paths {}

impl Paths {
    /// Notes a child where the code is.
    #[inline]
    pub fn push(&mut self) {
        self.children.push(self.here);
    }

    /// Notes the operands of `application`, which is where the code is. A wrapped application stays one.
    pub fn push_wrapped<'a, T>(&mut self, application: &'a T, symbols: impl Flatten<'a, T>) {
        let operands: Bracketed =
            Bracketed::wrapped(self.here, application, symbols, &mut self.widths);
        self.children.extend(operands.operands());
    }
}

/// A subterm that the walk is inside.
struct Level {
    placement: Placement,
    /// Where its children begin among the paths. Flat operands are not listed.
    first: usize,
}

/// A walk that gives each subterm with its placement.
pub struct Placed<W> {
    walk: W,
    paths: Paths,
    /// The first level is what holds the roots.
    levels: Vec<Level>,
    offers: usize,
}

impl<W> Placed<W> {
    /// `roots` lists the terms that the walk begins with, in the value at `start`.
    pub fn new(walk: W, start: Placement, roots: impl FnOnce(&mut Paths)) -> Self {
        let mut paths = Paths {
            here: start,
            children: Vec::new(),
            widths: Widths::default(),
        };
        roots(&mut paths);
        let outermost = Level {
            placement: start,
            first: 0,
        };
        Self {
            walk,
            paths,
            levels: vec![outermost],
            offers: 0,
        }
    }

    /// The same walk, if its roots are the `parts` of an application.
    pub fn among(mut self, parts: Option<Bracketed>) -> Self {
        if let Some(parts) = parts {
            self.paths.children.clear();
            self.paths.children.extend(parts.operands());
        }
        self
    }

    /// Whether a placement has been offered since the last call. A match that was no new one here may be
    /// a new one on another path.
    fn has_offered(&mut self, offers: usize) -> bool {
        std::mem::replace(&mut self.offers, offers) != offers
    }

    /// Enters the operand with this `rank` of the subterm at `level`. `list` lists its own children.
    fn enter(&mut self, (level, rank): (usize, usize), list: impl FnOnce(&mut Paths)) -> Placement {
        if let Some(finished) = self.levels.get(level + 1) {
            self.paths.children.truncate(finished.first);
            self.levels.truncate(level + 1);
        }
        let parent = &self.levels[level];
        let placement = match &self.paths.children[parent.first..] {
            [] => parent.placement.flat().operand(rank),
            children => children[rank],
        };
        self.levels.push(Level {
            placement,
            first: self.paths.children.len(),
        });
        self.paths.here = placement;
        list(&mut self.paths);
        placement
    }
}

impl<'a, T> Placed<SharedSubterms<'a, T>> {
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
        list: impl FnOnce(&'a T, &mut Paths),
        offers: usize,
    ) -> Option<(&'a T, Placement)> {
        if self.has_offered(offers) {
            self.walk.note_match();
        }
        let (term, ()) = self.walk.next(symbols, push)?;
        let placement = self.enter(self.walk.latest(), |paths| list(term, paths));
        Some((term, placement))
    }

    pub fn note_match(&mut self) {
        self.walk.note_match();
    }
}

impl<'a, W: ?Sized, T> Placed<Holes<'a, W, T>> {
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
        list: impl FnOnce(&'a T, &mut Paths),
        offers: usize,
    ) -> Option<(&'a T, Placement, Hole<'a, W>)> {
        if self.has_offered(offers) {
            self.walk.note_match();
        }
        let (term, (), hole) = self.walk.next(symbols, push)?;
        let placement = self.enter(self.walk.latest(), |paths| list(term, paths));
        Some((term, placement, hole))
    }

    pub fn note_match(&mut self) {
        self.walk.note_match();
    }
}
