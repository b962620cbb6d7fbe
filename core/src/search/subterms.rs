//! The walk of `deep`.
//!
//! A term whose nodes have several parents has more paths than nodes: 2^60 in a tower of sixty levels
//! `Pair(below, below)`. What a rule makes of a subterm does not depend on the path to it. So
//! [`SharedSubterms`] passes over a subterm that it has been through before without a match.

use smallvec::SmallVec;

use super::repeats::{self, Pending, Repeats};
use crate::hash::Map;
use crate::laws::{Flatten, INLINE, Path, Probe, Symbols};
use crate::stack::Descend;

/// The terms that a walk has still to visit, the next one last.
pub struct Children<'a, T> {
    terms: Pending<'a, T>,
    /// Where the children that are being listed begin.
    start: usize,
    repeats: Option<Box<Repeats<'a, T>>>,
}

impl<T> Descend for Children<'_, T> {}

impl<'a, T> Children<'a, T> {
    #[inline]
    pub fn one(root: &'a T) -> Self {
        Self::new(smallvec::smallvec![root])
    }

    #[inline]
    fn new(terms: Pending<'a, T>) -> Self {
        Self {
            terms,
            start: 0,
            repeats: None,
        }
    }

    /// The terms that `push` pushes, from left to right.
    #[inline]
    pub fn of(push: impl FnOnce(&mut Self)) -> Self {
        let mut roots: Self = Self::new(SmallVec::new());
        roots.list(push);
        roots
    }

    #[inline]
    pub fn push(&mut self, child: &'a T) {
        self.terms.push(child);
    }

    /// Pushes the flat operands of an application of an associative symbol.
    pub fn push_flat(&mut self, term: &'a T, symbols: impl Flatten<'a, T>) {
        self.terms
            .extend(symbols.flat(term, symbols.symbol(term)).iter());
    }

    /// Pushes the operands as they are stored, for a walk that steps over inner applications itself.
    pub fn push_parts(&mut self, term: &'a T, symbols: impl Flatten<'a, T>) {
        self.terms.extend(symbols.parts(term).iter());
    }

    /// Runs `push`, which pushes the terms in `value`, unless it has for the same parent.
    /// Only [`SharedSubterms`] can walk such children.
    pub fn once<V, F: FnOnce(&mut Self)>(&mut self, value: &V, push: F) {
        let key: repeats::Key = (std::ptr::from_ref(value).addr(), typeid::of::<F>());
        let Some(entered) = self
            .repeats
            .get_or_insert_default()
            .enter(key, &mut self.terms)
        else {
            return;
        };
        push(self);
        if let Some(repeats) = &mut self.repeats {
            repeats.leave(key, entered, self.start, self.terms.len());
        }
    }

    /// Notes that the way has come back to a node of an arena that it is inside, and has turned round.
    pub fn note_cycle(&mut self) {
        if let Some(repeats) = &mut self.repeats {
            repeats.note_cycle();
        }
    }

    /// The type of the terms that `roots` would give.
    pub fn probe(_roots: impl FnOnce() -> Self) -> Probe<T> {
        Probe::new()
    }

    /// Those of one parent, of which none is listed [once](Self::once).
    pub(super) fn in_order(&self) -> impl Iterator<Item = &'a T> {
        self.terms.iter().rev().copied()
    }

    /// The one with this `rank`, among those of one parent.
    pub(super) fn get(&self, rank: usize) -> Option<&'a T> {
        match &self.repeats {
            Some(repeats) => Some(self.terms[repeats.slot_of(rank, 0..self.terms.len())?]),
            None => self.in_order().nth(rank),
        }
    }

    /// `push` pushes the children of `parent`, from left to right.
    #[inline]
    fn expand(&mut self, parent: &'a T, push: impl FnOnce(&'a T, &mut Self)) {
        self.list(|children| push(parent, children));
    }

    #[inline]
    fn list(&mut self, push: impl FnOnce(&mut Self)) {
        let start: usize = self.terms.len();
        self.start = start;
        push(self);
        self.terms[start..].reverse();
        if let Some(repeats) = &mut self.repeats {
            repeats.reverse(start..self.terms.len());
        }
    }
}

/// The subterms of a tree in preorder. Each walk gives a subterm with its placement, which is `()` unless
/// the walk is [`Placed`](super::Placed).
pub struct Subterms<'a, T> {
    pending: Children<'a, T>,
    current: Option<&'a T>,
}

impl<'a, T> Subterms<'a, T> {
    #[inline]
    pub fn new(roots: Children<'a, T>) -> Self {
        Self {
            pending: roots,
            current: None,
        }
    }

    #[inline]
    pub fn next(
        &mut self,
        _: impl Symbols<T>,
        push: impl FnOnce(&'a T, &mut Children<'a, T>),
    ) -> Option<(&'a T, ())> {
        if let Some(parent) = self.current {
            self.pending.expand(parent, push);
        }
        self.current = self.pending.terms.pop();
        Some((self.current?, ()))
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
    /// Its number among the children of its parent, as they are stored.
    rank: usize,
    own: Met,
    pending: usize,
    work: usize,
}

/// How far the walk has come below one subterm.
#[derive(Clone, Copy, Default)]
struct Met {
    /// The children as they are stored.
    children: usize,
    /// The flat operands. An inner application goes on with the count of the one around it.
    operands: usize,
    /// How many subterms hold these operands, not counting inner applications.
    level: usize,
}

/// The subterm that a walk has given last.
pub(super) struct Latest<'a, T> {
    pub(super) term: &'a T,
    /// The term that stores it, which may be an inner application.
    pub(super) parent: Option<&'a T>,
    /// How many subterms hold it.
    pub(super) level: usize,
    /// Its rank among the flat operands of the nearest of those.
    pub(super) rank: usize,
    /// Whether a `usize` can count the children before it.
    pub(super) is_counted: bool,
}

/// As [`Subterms`], for a type whose nodes may have several parents.
pub struct SharedSubterms<'a, T> {
    pending: Children<'a, T>,
    current: Option<&'a T>,
    /// The visits so far, but not those below a remembered subterm.
    work: usize,
    ancestors: SmallVec<[Ancestor<'a, T>; INLINE]>,
    /// How many of the ancestors, from the root on, hold a match.
    matched: usize,
    /// How many of them the subterm before the latest had too.
    kept: usize,
    roots: Met,
    /// The subterms without a match, each with the number of operands that it is in its parent.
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
            work: 0,
            ancestors: SmallVec::new(),
            matched: 0,
            kept: 0,
            roots: Met::default(),
            barren: Map::default(),
            path: Path::default(),
        }
    }

    #[inline]
    pub fn next(
        &mut self,
        symbols: impl Flatten<'a, T>,
        push: impl Fn(&'a T, &mut Children<'a, T>),
    ) -> Option<(&'a T, ())> {
        self.kept = self.ancestors.len();
        loop {
            if let Some(parent) = self.current.take() {
                self.pending.expand(parent, &push);
            }
            self.leave_finished();
            let term = self.pending.terms.pop()?;
            if self.pending.repeats.is_some() && self.crosses_gap() {
                continue;
            }
            let parent = self.ancestors.last();
            let is_inner = parent.is_some_and(|parent| symbols.nests(parent.term, term));
            let identity = symbols.identity(term);
            let address = identity.unwrap_or(std::ptr::from_ref(term).addr());
            let key = (address, is_inner);
            let before = *self.siblings();
            self.siblings().children = before.children.saturating_add(1);
            if let Some(&width) = self.barren.get(&key) {
                self.siblings().operands = before.operands.wrapping_add(width);
                continue;
            }
            if !is_inner {
                self.siblings().operands = before.operands.wrapping_add(1);
            }
            if let Some(identity) = identity {
                self.path.truncate(self.ancestors.len());
                if !self.path.enter(identity) {
                    continue;
                }
            }
            let own = Met {
                children: 0,
                operands: if is_inner { before.operands } else { 0 },
                level: before.level + usize::from(!is_inner),
            };
            self.ancestors.push(Ancestor {
                term,
                key,
                rank: before.children,
                own,
                pending: self.pending.terms.len(),
                work: self.work,
            });
            self.current = Some(term);
            self.work += 1;
            if !is_inner {
                return Some((term, ()));
            }
        }
    }

    /// Whether the slot that has just been taken is a gap. The walk has then passed over it.
    #[inline(never)]
    fn crosses_gap(&mut self) -> bool {
        let (depth, rank): (usize, usize) = (self.ancestors.len(), self.siblings().children);
        let Children { terms, repeats, .. } = &mut self.pending;
        let Some(width) = repeats
            .as_mut()
            .and_then(|own| own.cross(depth, rank, terms))
        else {
            return false;
        };
        let siblings: &mut Met = self.siblings();
        siblings.children = siblings.children.saturating_add(width);
        siblings.operands = siblings.operands.wrapping_add(width);
        true
    }

    /// Notes that the latest subterm gave a match, so that it must be visited on every path.
    #[inline]
    pub fn note_match(&mut self) {
        self.matched = self.ancestors.len();
    }

    pub(super) fn latest(&self) -> Option<Latest<'a, T>> {
        let (own, above) = self.ancestors.split_last()?;
        let parent: Option<&Ancestor<'a, T>> = above.last();
        let met: Met = parent.map_or(self.roots, |parent| parent.own);
        Some(Latest {
            term: own.term,
            parent: parent.map(|parent| parent.term),
            level: met.level,
            rank: met.operands.wrapping_sub(1),
            is_counted: own.rank != usize::MAX,
        })
    }

    /// How many steps the way to the latest subterm shares with the one before, and its other steps.
    pub(super) fn way(&self) -> (usize, impl Iterator<Item = usize>) {
        let entered = self.ancestors[self.kept..].iter();
        (self.kept, entered.map(|ancestor| ancestor.rank))
    }

    #[inline]
    fn siblings(&mut self) -> &mut Met {
        match self.ancestors.last_mut() {
            Some(parent) => &mut parent.own,
            None => &mut self.roots,
        }
    }

    /// Leaves the ancestors that have no children left to visit.
    #[inline]
    fn leave_finished(&mut self) {
        while let Some(last) = self.ancestors.last()
            && last.pending == self.pending.terms.len()
        {
            let Ancestor {
                term,
                key,
                rank,
                own,
                pending,
                work,
            } = *last;
            let is_barren = self.ancestors.len() > self.matched;
            self.ancestors.pop();
            if let Some(repeats) = &mut self.pending.repeats {
                repeats.finish((self.ancestors.len(), pending, rank), term, !is_barren);
            }
            let (_, is_inner) = key;
            let mut width = 1;
            if is_inner {
                let before = std::mem::replace(&mut self.siblings().operands, own.operands);
                width = own.operands.wrapping_sub(before);
            }
            if is_barren && self.work - work >= COSTLY {
                self.barren.insert(key, width);
                self.work = work + 1;
            }
            self.matched = self.matched.min(self.ancestors.len());
            self.kept = self.kept.min(self.ancestors.len());
        }
    }
}
