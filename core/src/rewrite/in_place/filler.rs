//! Putting a term in the hole of a context. Emitted code goes through a term as it does for a pass.

use std::borrow::Borrow;

use super::access::Changes;
use super::holders::Sharing;
use super::walker::{Flow, Stop};
use crate::arena::ArenaMut;
use crate::hash::Map;
use crate::search::{Trail, repeats};
use crate::stack::Descend;

/// A walk along a trail. `A` is the arena, if there is one.
pub struct Filler<H, A> {
    /// The rest of the trail, the next level last. Each child that is passed over counts it down.
    trail: Vec<usize>,
    term: Option<H>,
    arena: A,
    /// How many children are in each large shared value that it has passed over.
    widths: Map<repeats::Key, usize>,
    /// How many shared values it has come to.
    visits: usize,
}

impl<H, A> Changes for Filler<H, A> {
    fn changes(&self) -> u64 {
        self.term.is_none().into()
    }
}

impl<H, A> Descend for Filler<H, A> {}

impl<H, A> Filler<H, A> {
    pub fn new(trail: &Trail, term: H, arena: A) -> Self {
        Self {
            trail: trail.upwards(),
            term: Some(term),
            arena,
            widths: Map::default(),
            visits: 0,
        }
    }

    pub fn run(mut self, walk: impl FnOnce(&mut Self) -> Flow) {
        _ = walk(&mut self);
    }

    /// Passes over `child`, or goes `down` into it, or replaces it.
    pub fn child(&mut self, child: &mut H, down: impl FnOnce(&mut Self, &mut H) -> Flow) -> Flow {
        if let Some(before @ 1..) = self.trail.last_mut() {
            *before -= 1;
            return Ok(());
        }
        self.trail.pop();
        if !self.trail.is_empty() {
            down(self, child)?;
        } else if let Some(term) = self.term.take() {
            *child = term;
        }
        Err(Stop)
    }

    /// Goes through a shared value, unless it knows that the hole comes after all the children in there.
    pub fn shared<P: Sharing, F: FnOnce(&mut Self, &mut P::Content) -> Flow>(
        &mut self,
        _key: impl Sized,
        holder: &mut P,
        _: usize,
        _: usize,
        inside: F,
    ) -> Flow {
        if let Some(content) = holder.unique() {
            return inside(self, content);
        }
        self.visits += 1;
        let key: repeats::Key = (holder.address(), typeid::of::<F>());
        let (before, visits): (usize, usize) = (self.children_before(), self.visits);
        if let Some(&width) = self.widths.get(&key)
            && let Some(left) = self.trail.last_mut()
            && *left >= width
        {
            *left -= width;
            return Ok(());
        }
        holder.change_copy(self, inside)?;
        if self.visits - visits >= repeats::COSTLY {
            self.widths.insert(key, before - self.children_before());
        }
        Ok(())
    }

    /// How many children it has yet to pass over on this level.
    fn children_before(&self) -> usize {
        self.trail.last().copied().unwrap_or(0)
    }

    pub fn once<Id>(
        &mut self,
        id: &mut Id,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
    ) -> Flow {
        visit(self, id)
    }
}

impl<H, G: ?Sized> Filler<H, &mut G> {
    pub fn rebuild<N: Clone>(
        &mut self,
        id: &mut G::Id,
        visit: impl FnOnce(&mut Self, &mut N) -> Flow,
    ) -> Flow
    where
        G: ArenaMut<N>,
    {
        let copy = N::clone(self.arena.node(id).borrow());
        let (changed, flow) = self.on_copy(copy, visit);
        if let Some(node) = changed {
            *id = self.arena.add(node);
        }
        flow
    }
}
