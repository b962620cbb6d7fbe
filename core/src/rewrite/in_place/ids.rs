//! A pass in an arena. It goes through a copy of each node, and adds the copy if that has changed.

use std::borrow::Borrow;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use super::access::Changes;
use super::host::Host;
use super::lineup::Guides;
use super::order::Order;
use super::progress::Progress;
use super::walker::{ANY_DEPTH, Approach, Flow, InPlace, Stop, Walker};
use crate::arena::ArenaMut;
use crate::hash::Map;
use crate::rewrite::watchers::{BOUNDLESS, SeenStep};

/// What one rule set has made of the ids of one type during a call.
struct Visited<Id> {
    /// The ids that the walk is inside, also those around a `where` clause.
    open: Map<Id, ()>,
    /// There are few occasions.
    results: Vec<(Occasion, Map<Id, Visit<Id>>)>,
    /// Whether no cycle can be reached from an id, where that has been asked.
    is_finite: Map<Id, bool>,
}

impl<Id> Default for Visited<Id> {
    fn default() -> Self {
        Self {
            open: Map::default(),
            results: Vec::new(),
            is_finite: Map::default(),
        }
    }
}

impl<Id> Visited<Id> {
    #[inline]
    fn results(&mut self, occasion: Occasion) -> &mut Map<Id, Visit<Id>> {
        let known: Option<usize> = self.results.iter().position(|own| own.0 == occasion);
        let position: usize = known.unwrap_or_else(|| {
            self.results.push((occasion, Map::default()));
            self.results.len() - 1
        });
        &mut self.results[position].1
    }
}

/// All that the result of a visit depends on, beside the id.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Occasion {
    approach: Approach,
    is_clause: bool,
    covered: Guides,
    /// Under `outermost`, how many levels of the term some watcher sees.
    levels_seen: usize,
}

impl Occasion {
    /// The occasion under which the later states of an id are kept, whatever watcher saw them.
    fn boundless(self) -> Self {
        Self {
            levels_seen: BOUNDLESS,
            ..self
        }
    }
}

/// What a visit made of an id.
#[derive(Clone)]
enum Visit<Id> {
    Finished(Id),
    /// The walk went back to a watcher, after a step that can be replayed.
    Seen(Id, Box<SeenStep>),
    /// The walk went back to a watcher.
    Interrupted(Id),
}

type Operands<'a, W, Id> = &'a dyn Fn(&mut W, &mut Id) -> Flow;

impl Progress {
    #[inline]
    fn visited<S, Id: 'static>(&mut self) -> &mut Visited<Id> {
        self.visited.get::<S, _>()
    }
}

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    pub fn arena(&self) -> &S {
        self.rules
    }

    /// [`Self::enter`] for the id of a type that has rules.
    pub fn once_at_term<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        approach: Approach,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
    ) -> Flow
    where
        S: InPlace<Id, H, E>,
    {
        let operands = |walker: &mut Self, id: &mut Id| S::__operands(walker, id, ANY_DEPTH, false);
        self.enter(id, approach, visit, &operands)
    }

    /// The same for a type that the pass only goes through.
    pub fn once<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        visit: impl Fn(&mut Self, &mut Id) -> Flow,
    ) -> Flow {
        self.enter(id, Approach::Whole, &visit, &visit)
    }

    /// Runs `visit` on `id`, unless the walk has been through it before, or has come round a cycle to it.
    /// `operands` goes on to the ids in its node, and makes no step at `id` itself.
    fn enter<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        approach: Approach,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
        operands: Operands<'_, Self, Id>,
    ) -> Flow {
        if self.progress.seeks_cycle {
            return self.seek_cycle(id, operands);
        }
        let mut occasion: Occasion = Occasion {
            approach,
            is_clause: self.progress.is_clause,
            covered: self.covered,
            levels_seen: 0,
        };
        if self.order == Order::Outermost {
            occasion.levels_seen = self.progress.watchers().levels_seen();
        }
        let first: Id = id.clone();
        if let Some(Visit::Finished(result)) = self.results::<Id>(occasion).get(id) {
            *id = result.clone();
            self.progress.changes += u64::from(*id != first);
            return Ok(());
        }
        if self.order == Order::Outermost
            && let Some(flow) = self.resume(id, occasion, operands)
        {
            return flow;
        }
        let Some(flow) = self.inside(id, visit, operands) else {
            return Ok(());
        };
        if flow.is_err() {
            self.note_interruption(first, id, occasion);
            return flow;
        }
        let is_normal: bool = self.order.normalizes() && *id != first;
        let results: &mut Map<Id, Visit<Id>> = self.results(occasion);
        if is_normal {
            results.insert(id.clone(), Visit::Finished(id.clone()));
        }
        results.insert(first, Visit::Finished(id.clone()));
        Ok(())
    }

    #[inline]
    fn results<Id: 'static>(&mut self, occasion: Occasion) -> &mut Map<Id, Visit<Id>> {
        self.progress.visited::<S, Id>().results(occasion)
    }

    /// Runs `visit` with `id` open. None if the walk has come round a cycle to it.
    #[inline]
    fn inside<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        visit: impl FnOnce(&mut Self, &mut Id) -> Flow,
        operands: Operands<'_, Self, Id>,
    ) -> Option<Flow> {
        let start: Id = id.clone();
        let open: &mut Map<Id, ()> = &mut self.progress.visited::<S, Id>().open;
        let is_open: bool = open.insert(start.clone(), ()).is_some();
        if is_open && !self.is_as_tree(id, operands) {
            return None;
        }
        let flow: Flow = visit(self, id);
        if !is_open {
            self.progress.visited::<S, Id>().open.remove(&start);
        }
        Some(flow)
    }

    /// Remembers that `first` had become `later` when the walk left it for a watcher.
    #[cold]
    fn note_interruption<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        first: Id,
        later: &Id,
        occasion: Occasion,
    ) {
        if !self.progress.is_leaving() || *later == first {
            return;
        }
        if let Some(step) = self.progress.seen_step() {
            let seen: Visit<Id> = Visit::Seen(later.clone(), Box::new(step));
            self.results(occasion).insert(first.clone(), seen);
        }
        let states: &mut Map<Id, Visit<Id>> = self.results(occasion.boundless());
        if !matches!(states.get(&first), Some(Visit::Finished(_))) {
            states.insert(first, Visit::Interrupted(later.clone()));
        }
    }

    /// Goes on with an id that the walk has left for a watcher before. None if it must be visited.
    ///
    /// A watcher of bounded reach sees each state of it, as on a tree. For one that sees every step, that would take
    /// time exponential in the depth of the graph, and round a cycle it would never end. There the id goes straight
    /// to its latest state.
    fn resume<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &mut Id,
        occasion: Occasion,
        operands: Operands<'_, Self, Id>,
    ) -> Option<Flow> {
        let states: Occasion = occasion.boundless();
        self.results::<Id>(states).get(id)?;
        if occasion != states && self.is_as_tree(id, operands) {
            let Visit::Seen(later, step) = self.results::<Id>(occasion).get(id)?.clone() else {
                return None;
            };
            if !self.progress.replay(*step) {
                return None;
            }
            *id = later;
            self.progress.changes += 1;
            return Some(Err(Stop));
        }

        let first: Id = id.clone();
        while let Some(Visit::Interrupted(later)) = self.results::<Id>(states).get(id).cloned() {
            // Rules that loop could lead back here.
            self.results::<Id>(states).remove(id);
            if self.is_open(&later) && self.is_as_tree(&later, operands) {
                break;
            }
            *id = later;
        }
        if *id == first {
            return None;
        }
        self.progress.changes += 1;
        self.results(states)
            .insert(first, Visit::Interrupted(id.clone()));
        if self.is_open(id) {
            return Some(Ok(()));
        }
        if !self.progress.pay_for_jump() {
            return Some(Err(Stop));
        }
        self.progress.watchers().note_step();
        if self.progress.is_leaving() {
            return Some(Err(Stop));
        }
        // No watcher has seen the change, so the caller visits the latest state.
        None
    }

    fn is_open<Id: Eq + Hash + 'static>(&mut self, id: &Id) -> bool {
        self.progress.visited::<S, Id>().open.contains_key(id)
    }

    /// Whether this is a normalization, and no cycle can be reached from `id`. If the walk is inside such an id
    /// already, a rule has built a term around the one that it rewrote, and that goes on as it does on a tree.
    #[cold]
    fn is_as_tree<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &Id,
        operands: Operands<'_, Self, Id>,
    ) -> bool {
        if !self.order.normalizes() {
            return false;
        }
        let order: Order = std::mem::replace(&mut self.order, Order::Innermost);
        let covered: Guides = std::mem::take(&mut self.covered);
        self.progress.seeks_cycle = true;
        let flow: Flow = self.seek_cycle(id, operands);
        self.progress.seeks_cycle = false;
        (self.order, self.covered) = (order, covered);
        flow.is_ok()
    }

    /// Stops at the first cycle below `id`. An id counts as infinite for as long as the search is inside it.
    fn seek_cycle<Id: Clone + Eq + Hash + 'static>(
        &mut self,
        id: &Id,
        operands: Operands<'_, Self, Id>,
    ) -> Flow {
        if self.progress.budget.must_pause() {
            return self.pause(|walker| walker.seek_cycle(id, operands));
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
