//! A pass in an arena. It goes through a copy of each node, and adds the copy if that has changed.

use std::any::TypeId;
use std::borrow::Borrow;
use std::hash::Hash;

use super::holders::Changes;
use super::progress::Progress;
use super::walker::{Flow, Walker};
use crate::arena::ArenaMut;
use crate::hash::Map;

/// What one rule set has made of the ids of one type during a call.
struct Visited<Id> {
    /// The ids that the walk is inside, also those around a `where` clause.
    open: Map<Id, ()>,
    /// By an id, whether it is an inner application, and whether it is in a `where` clause.
    results: Map<(Id, bool, bool), Outcome<Id>>,
}

#[derive(Clone)]
enum Outcome<Id> {
    Finished(Id),
    /// The walk stopped inside it, with some steps made.
    Interrupted(Id),
}

impl Progress {
    fn visited<S, Id: 'static>(&mut self) -> &mut Visited<Id> {
        let key = (typeid::of::<S>(), TypeId::of::<Id>());
        let at = self
            .visited
            .iter()
            .position(|entry| entry.0 == key)
            .unwrap_or_else(|| {
                let visited = Visited::<Id> {
                    open: Map::default(),
                    results: Map::default(),
                };
                self.visited.push((key, Box::new(visited)));
                self.visited.len() - 1
            });
        self.visited[at]
            .1
            .downcast_mut()
            .expect("the key has the type")
    }
}

impl<S, H, E> Walker<'_, S, H, E> {
    pub fn arena(&self) -> &S {
        self.rules
    }

    /// Runs `visit` on `id`, unless the walk has been through it before, or is inside it.
    pub fn once<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        is_inner: bool,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
    ) -> Flow {
        let is_clause = self.is_clause;
        let key = |id: &Id| (id.clone(), is_inner, is_clause);
        let first = id.clone();
        let visited = self.progress.visited::<S, Id>();
        let is_finished = loop {
            match visited.results.get(&key(id)).cloned() {
                Some(Outcome::Finished(result)) => {
                    *id = result;
                    break true;
                }
                Some(Outcome::Interrupted(later)) => {
                    // Rules that loop could lead back here.
                    visited.results.remove(&key(id));
                    *id = later;
                }
                None => break visited.open.insert(id.clone(), ()).is_some(),
            }
        };
        self.progress.changes += u64::from(*id != first);
        if is_finished {
            return Ok(());
        }

        let start = id.clone();
        let flow = visit(self, id);
        let normalizes = self.normalizes();
        let visited = self.progress.visited::<S, Id>();
        visited.open.remove(&start);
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
