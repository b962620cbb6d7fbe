//! Putting a term in the hole of a context. Emitted code goes through a term as it does for a pass.

use std::any::TypeId;
use std::borrow::Borrow;
use std::hash::Hash;

use super::access::Changes;
use super::by_type::ByType;
use super::holders::Sharing;
use super::walker::{Flow, Stop};
use crate::arena::ArenaMut;
use crate::hash::Map;
use crate::search::census::{Census, Visit};
use crate::search::{Trail, repeats};
use crate::stack::Descend;

/// A walk along a trail. `A` is the arena, if there is one.
pub struct Filler<H, A> {
    /// The rest of the trail, the next level last. Each child that is passed over counts it down.
    trail: Vec<usize>,
    term: Option<H>,
    arena: A,
    census: Census<repeats::Key>,
    /// For each type of id, a `Map` from those that it has met to their numbers.
    numbers: ByType,
    open: Map<OpenId, ()>,
}

/// An id that the walk is inside. It may come to the same id again on a lower level of the trail, and that is no cycle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct OpenId {
    number: usize,
    ty: TypeId,
    levels_left: usize,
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
            census: Census::default(),
            numbers: ByType::default(),
            open: Map::default(),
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
        let key: repeats::Key = (holder.address(), typeid::of::<F>());
        self.counted(key, |filler| holder.change_copy(filler, inside))
    }

    /// The same for the node of an `id` whose type has no impl. As the search did, it turns round at a cycle.
    pub fn once<Id: Clone + Eq + Hash + 'static, F: FnOnce(&mut Self, &mut Id) -> Flow>(
        &mut self,
        id: &mut Id,
        visit: F,
    ) -> Flow {
        let number: usize = self.number_of(id);
        let place: OpenId = OpenId {
            number,
            ty: TypeId::of::<Id>(),
            levels_left: self.trail.len(),
        };
        if self.open.insert(place, ()).is_some() {
            self.census.note_cycle();
            return Ok(());
        }
        let flow: Flow = self.counted((number, typeid::of::<F>()), |filler| visit(filler, id));
        self.open.remove(&place);
        flow
    }

    /// A number that no other id of its type has.
    fn number_of<Id: Clone + Eq + Hash + 'static>(&mut self, id: &Id) -> usize {
        let numbers: &mut Map<Id, usize> = self.numbers.get::<(), _>();
        let next: usize = numbers.len();
        *numbers.entry(id.clone()).or_insert(next)
    }

    /// Runs `inside` on the value with this `key`, unless the hole comes after all the children in there.
    fn counted(&mut self, key: repeats::Key, inside: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let before: usize = self.children_before();
        let visit: Visit = self.census.enter();
        if let Some(&width) = self.census.get(&key)
            && let Some(left) = self.trail.last_mut()
            && *left >= width
        {
            *left -= width;
            return Ok(());
        }
        inside(self)?;
        self.census
            .leave(visit, key, before - self.children_before());
        Ok(())
    }

    /// How many children it has yet to pass over on this level.
    fn children_before(&self) -> usize {
        self.trail.last().copied().unwrap_or(0)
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
