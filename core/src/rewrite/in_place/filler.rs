//! Putting a term in the hole of a context. Emitted code goes through a term as it does for a pass.

use std::borrow::Borrow;

use super::access::Changes;
use super::holders::Sharing;
use super::walker::{Flow, Stop};
use crate::arena::ArenaMut;
use crate::search::Trail;
use crate::stack::Descend;

/// A walk along a trail. `A` is the arena, if there is one.
pub struct Filler<H, A> {
    /// The rest of the trail, the next level last. Each child that is passed over counts it down.
    trail: Vec<usize>,
    term: Option<H>,
    arena: A,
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

    pub fn shared<P: Sharing>(
        &mut self,
        _key: impl Sized,
        holder: &mut P,
        _: usize,
        _: usize,
        inside: impl FnOnce(&mut Self, &mut P::Content) -> Flow,
    ) -> Flow {
        match holder.unique() {
            Some(content) => inside(self, content),
            None => holder.change_copy(self, inside),
        }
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
