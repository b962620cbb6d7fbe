//! The walk of `deep`.
//!
//! A term whose nodes have several parents has more paths than nodes: 2^60 in a tower of sixty levels
//! `Pair(below, below)`. What a rule makes of a subterm does not depend on the path to it. So
//! [`SharedSubterms`] passes over a subterm that it has been through before without a match.

use smallvec::SmallVec;

use super::trail::{Hole, Trail};
use crate::hash::Map;
use crate::laws::{Flatten, INLINE, Path, Probe, Symbols};
use crate::stack::Descend;

/// The terms that a walk has still to visit, the next one last.
pub struct Children<'a, T>(SmallVec<[&'a T; INLINE]>);

impl<T> Descend for Children<'_, T> {}

impl<'a, T> Children<'a, T> {
    #[inline]
    pub fn one(root: &'a T) -> Self {
        Self(smallvec::smallvec![root])
    }

    /// The terms that `push` pushes, from left to right.
    #[inline]
    pub fn of(push: impl FnOnce(&mut Self)) -> Self {
        let mut roots = Self(SmallVec::new());
        push(&mut roots);
        roots.0.reverse();
        roots
    }

    #[inline]
    pub fn push(&mut self, child: &'a T) {
        self.0.push(child);
    }

    /// Pushes the flat operands of an application of an associative symbol.
    pub fn push_flat(&mut self, term: &'a T, symbols: impl Flatten<'a, T>) {
        self.0
            .extend(symbols.flat(term, symbols.symbol(term)).iter());
    }

    /// Pushes the operands as they are stored, for a walk that steps over inner applications itself.
    pub fn push_parts(&mut self, term: &'a T, symbols: impl Flatten<'a, T>) {
        self.0.extend(symbols.parts(term).iter());
    }

    /// The type of the terms that `roots` would give.
    pub fn probe(_roots: impl FnOnce() -> Self) -> Probe<T> {
        Probe::new()
    }

    pub(super) fn in_order(self) -> impl Iterator<Item = &'a T> {
        self.0.into_iter().rev()
    }

    /// `push` pushes the children of `parent`, from left to right.
    #[inline]
    fn expand(&mut self, parent: &'a T, push: impl FnOnce(&'a T, &mut Self)) {
        let first = self.0.len();
        push(parent, self);
        self.0[first..].reverse();
    }
}

/// The subterms of a tree in preorder, each with its number.
pub struct Subterms<'a, T> {
    pending: Children<'a, T>,
    current: Option<&'a T>,
    count: usize,
}

impl<'a, T> Subterms<'a, T> {
    #[inline]
    pub fn new(roots: Children<'a, T>) -> Self {
        Self {
            pending: roots,
            current: None,
            count: 0,
        }
    }

    #[inline]
    pub fn next(
        &mut self,
        _: impl Symbols<T>,
        push: impl FnOnce(&'a T, &mut Children<'a, T>),
    ) -> Option<(&'a T, usize)> {
        if let Some(parent) = self.current {
            self.pending.expand(parent, push);
        }
        self.current = self.pending.0.pop();
        self.count += 1;
        Some((self.current?, self.count - 1))
    }

    /// A tree has each subterm once, so there is nothing to note.
    #[inline]
    pub fn note_match(&mut self) {}
}

/// A subterm without a match is remembered if it took this many visits.
const COSTLY: usize = 128;

/// A subterm's address, and whether it is an inner application of its parent's associative symbol.
type Key = (usize, bool);

/// A subterm that the walk is inside, and the state of the walk when it went in.
struct Ancestor<'a, T> {
    term: &'a T,
    key: Key,
    /// Its number among the children of its parent, and how many of its own have been met.
    rank: usize,
    children: usize,
    pending: usize,
    count: usize,
    work: usize,
}

/// As [`Subterms`], for a type whose nodes may have several parents.
pub struct SharedSubterms<'a, T> {
    pending: Children<'a, T>,
    current: Option<&'a T>,
    /// The subterms so far, with those that were passed over.
    count: usize,
    /// The visits so far, but not those below a remembered subterm.
    work: usize,
    ancestors: SmallVec<[Ancestor<'a, T>; INLINE]>,
    /// How many of the ancestors, from the root on, hold a match.
    matched: usize,
    /// How many roots have been met.
    roots: usize,
    /// The subterms without a match, each with the number of its own subterms.
    barren: Map<Key, usize>,
    /// The ancestors again, if terms can form cycles.
    path: Path,
}

impl<'a, T> SharedSubterms<'a, T> {
    #[inline]
    pub fn new(roots: Children<'a, T>) -> Self {
        Self {
            pending: roots,
            current: None,
            count: 0,
            work: 0,
            ancestors: SmallVec::new(),
            matched: 0,
            roots: 0,
            barren: Map::default(),
            path: Path::default(),
        }
    }

    #[inline]
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
    ) -> Option<(&'a T, usize)> {
        loop {
            if let Some(parent) = self.current.take() {
                self.pending.expand(parent, &push);
            }
            self.leave_finished();
            let term = self.pending.0.pop()?;
            let parent = self.ancestors.last_mut();
            let is_inner = parent
                .as_ref()
                .is_some_and(|parent| symbols.nests(parent.term, term));
            let siblings = parent.map_or(&mut self.roots, |parent| &mut parent.children);
            let rank = std::mem::replace(siblings, *siblings + 1);
            let identity = symbols.identity(term);
            let key = (
                identity.unwrap_or(std::ptr::from_ref(term).addr()),
                is_inner,
            );
            let number = self.count;
            if let Some(&size) = self.barren.get(&key) {
                self.count = number.wrapping_add(size);
                continue;
            }
            if let Some(identity) = identity {
                self.path.truncate(self.ancestors.len());
                if !self.path.enter(identity) {
                    continue;
                }
            }
            let pending = self.pending.0.len();
            self.ancestors.push(Ancestor {
                term,
                key,
                rank,
                children: 0,
                pending,
                count: number,
                work: self.work,
            });
            self.current = Some(term);
            self.work += 1;
            if !is_inner {
                self.count = number.wrapping_add(1);
                return Some((term, number));
            }
        }
    }

    /// Notes that the latest subterm gave a match, so that it must be visited on every path.
    #[inline]
    pub fn note_match(&mut self) {
        self.matched = self.ancestors.len();
    }

    /// Leaves the ancestors that have no children left to visit.
    #[inline]
    fn leave_finished(&mut self) {
        while let Some(last) = self.ancestors.last()
            && last.pending == self.pending.0.len()
        {
            if self.ancestors.len() > self.matched && self.work - last.work >= COSTLY {
                self.barren
                    .insert(last.key, self.count.wrapping_sub(last.count));
                self.work = last.work + 1;
            }
            self.ancestors.pop();
            self.matched = self.matched.min(self.ancestors.len());
        }
    }
}

/// As [`SharedSubterms`], and gives each with the way to it from `whole`.
pub struct Holes<'a, W: ?Sized, T> {
    whole: &'a W,
    walk: SharedSubterms<'a, T>,
    /// For each ancestor of the latest subterm, the walk's count at it, its rank, and the way to it.
    trails: Vec<(usize, usize, Trail)>,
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
    ) -> Option<(&'a T, usize, Hole<'a, W>)> {
        let (term, number) = self.walk.next(symbols, push)?;
        let ancestors = &self.walk.ancestors;
        let is_current = |level: usize, &(count, rank, _): &(usize, usize, Trail)| {
            ancestors
                .get(level)
                .is_some_and(|ancestor| (ancestor.count, ancestor.rank) == (count, rank))
        };
        while self
            .trails
            .last()
            .is_some_and(|last| !is_current(self.trails.len() - 1, last))
        {
            self.trails.pop();
        }
        let mut trail = self
            .trails
            .last()
            .map(|last| last.2.clone())
            .unwrap_or_default();
        for ancestor in &ancestors[self.trails.len()..] {
            trail = trail.then(ancestor.rank);
            self.trails
                .push((ancestor.count, ancestor.rank, trail.clone()));
        }
        Some((
            term,
            number,
            Hole {
                whole: self.whole,
                trail,
            },
        ))
    }

    pub fn note_match(&mut self) {
        self.walk.note_match();
    }
}
