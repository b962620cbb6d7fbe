//! A pass in an arena. It goes through a copy of each node, and adds the copy if that has changed.

use std::any::TypeId;
use std::borrow::Borrow;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use super::holders::Changes;
use super::progress::Progress;
use super::walker::{ANY_DEPTH, Flow, InPlace, Stop, Walker};
use crate::arena::ArenaMut;
use crate::hash::Map;
use crate::stack::Descend;

/// What one rule set has made of the ids of one type during a call.
struct Visited<Id> {
    /// The ids that the walk is inside, also those around a `where` clause.
    open: Map<Id, ()>,
    /// By an id, whether it is an inner application, and whether it is in a `where` clause.
    results: Map<(Id, bool, bool), Outcome<Id>>,
    /// Whether no cycle can be reached from an id, where that has been asked.
    is_finite: Map<Id, bool>,
}

impl<Id: Clone + Eq + Hash> Visited<Id> {
    /// Notes that the walk is inside `id`, and gives whether it was already.
    fn reopens(&mut self, id: &Id) -> bool {
        self.open.insert(id.clone(), ()).is_some()
    }
}

#[derive(Clone)]
enum Outcome<Id> {
    Finished(Id),
    /// The walk stopped inside it, with some steps made.
    Interrupted(Id),
}

type Operands<'a, W, Id> = &'a dyn Fn(&mut W, &mut Id) -> Flow;

impl Progress {
    #[inline]
    fn visited<S, Id: 'static>(&mut self) -> &mut Visited<Id> {
        let key = (typeid::of::<S>(), TypeId::of::<Id>());
        let at = self
            .visited
            .iter()
            .position(|entry| entry.0 == key)
            .unwrap_or_else(|| self.add_visited::<Id>(key));
        self.visited[at]
            .1
            .downcast_mut()
            .expect("the key has the type")
    }

    /// Gives the position of the new entry.
    #[cold]
    fn add_visited<Id: 'static>(&mut self, key: (TypeId, TypeId)) -> usize {
        let visited: Visited<Id> = Visited {
            open: Map::default(),
            results: Map::default(),
            is_finite: Map::default(),
        };
        self.visited.push((key, Box::new(visited)));
        self.visited.len() - 1
    }
}

impl<S, H, E> Walker<'_, S, H, E> {
    pub fn arena(&self) -> &S {
        self.rules
    }

    /// [`Self::enter`] for the id of a type that has rules.
    pub fn once_at_term<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        is_inner: bool,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
    ) -> Flow
    where
        S: InPlace<Id, H, E>,
    {
        let operands = |walker: &mut Self, id: &mut Id| S::__operands(walker, id, ANY_DEPTH, false);
        self.enter(id, is_inner, visit, &operands)
    }

    /// The same for a type that the pass only goes through.
    pub fn once<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        is_inner: bool,
        visit: impl Fn(&mut Self, &mut Id) -> Flow,
    ) -> Flow {
        self.enter(id, is_inner, &visit, &visit)
    }

    /// Runs `visit` on `id`, unless the walk has been through it before, or has come round a cycle to it.
    /// `operands` goes on to the ids in its node, and makes no step at `id` itself.
    fn enter<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        is_inner: bool,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
        operands: Operands<'_, Self, Id>,
    ) -> Flow {
        if self.progress.seeks_cycle {
            return self.seek_cycle(id, operands);
        }
        let is_clause = self.is_clause;
        let key = |id: &Id| (id.clone(), is_inner, is_clause);
        let first = id.clone();
        let is_open: bool = loop {
            let visited = self.progress.visited::<S, Id>();
            match visited.results.get(&key(id)).cloned() {
                Some(Outcome::Finished(result)) => {
                    self.progress.changes += u64::from(result != first);
                    *id = result;
                    return Ok(());
                }
                Some(Outcome::Interrupted(later)) => {
                    // Rules that loop could lead back here.
                    visited.results.remove(&key(id));
                    if visited.open.contains_key(&later) && self.is_rebuilt(&later, operands) {
                        break self.progress.visited::<S, Id>().reopens(id);
                    }
                    *id = later;
                }
                None => break visited.reopens(id),
            }
        };
        self.progress.changes += u64::from(*id != first);

        let start = id.clone();
        if is_open && !self.is_rebuilt(id, operands) {
            return Ok(());
        }
        let flow = visit(self, id);
        let normalizes = self.normalizes();
        let visited = self.progress.visited::<S, Id>();
        if !is_open {
            visited.open.remove(&start);
        }
        if flow.is_err() {
            visited
                .results
                .extend((*id != first).then(|| (key(&first), Outcome::Interrupted(id.clone()))));
            return flow;
        }
        let known = [&first, &start]
            .into_iter()
            .chain(normalizes.then_some(&*id));
        visited
            .results
            .extend(known.map(|known| (key(known), Outcome::Finished(id.clone()))));
        Ok(())
    }

    /// Whether a normalization has come to `id`, which it is inside, though no cycle can be reached from there.
    /// Then a rule has built a term around the one that it rewrote, and that goes on as it does on a tree.
    #[cold]
    fn is_rebuilt<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &Id,
        operands: Operands<'_, Self, Id>,
    ) -> bool {
        if !self.normalizes() {
            return false;
        }
        self.progress.seeks_cycle = true;
        let flow = self.seek_cycle(id, operands);
        self.progress.seeks_cycle = false;
        flow.is_ok()
    }

    /// Stops at the first cycle below `id`. An id counts as infinite for as long as the search is inside it.
    fn seek_cycle<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &Id,
        operands: Operands<'_, Self, Id>,
    ) -> Flow {
        if self.progress.gauge.is_low() {
            return self.on_new_segment(|walker| walker.seek_cycle(id, operands));
        }
        match self.progress.visited::<S, Id>().is_finite.entry(id.clone()) {
            Entry::Occupied(known) if *known.get() => return Ok(()),
            Entry::Occupied(_) => return Err(Stop),
            Entry::Vacant(unknown) => unknown.insert(false),
        };
        operands(self, &mut id.clone())?;
        let visited = self.progress.visited::<S, Id>();
        visited.is_finite.insert(id.clone(), true);
        Ok(())
    }

    /// Runs `visit` on a copy of the node of `id`.
    pub fn rebuild<N: Clone>(
        &mut self,
        id: &mut S::Id,
        visit: impl FnOnce(&mut Self, &mut N) -> Flow,
    ) -> Flow
    where
        S: ArenaMut<N>,
    {
        let copy = N::clone(self.rules.node(id).borrow());
        let (changed, flow) = self.on_copy(copy, visit);
        if let Some(node) = changed {
            *id = self.rules.add(node);
        }
        flow
    }
}
