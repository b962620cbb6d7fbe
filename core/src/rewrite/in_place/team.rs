//! Several rule sets and their observers, as one flat list.
//!
//! However tuples, slices and observers nest, each set enlists in one [`Team`]. The first guide begins the walk with
//! its own compiled code, and sends the other sets on [errands](Errand). One that must lead the walk in turn gets
//! the sender back as a member like any other.

use smallvec::SmallVec;

use super::host::{Answer, Errand, Host};
use super::kind::Place;
use super::lineup::Lineup;
use super::observe::{Audience, Fired, Observer};
use super::order::Order;
use super::outline::Outline;
use super::pass::{Applied, Pass};
use super::progress::Progress;
use super::store::Store;
use super::walker::{InPlace, Stop, Walker};
use crate::stack::Appetite;

/// The sets for a pass that begins at a `T`.
pub struct Team<'s, T: 's, E: 's> {
    members: SmallVec<[Box<dyn Member<T, E> + 's>; 8]>,
    outlines: SmallVec<[&'static Outline; 8]>,
    observers: Vec<Observer<'s, T>>,
}

/// The emitted function that finds the impl for a place, and runs the errand there.
type Dispatch<S, Types, Slots, T, E> = for<'w, 'a, 'm, 'p> fn(
    &mut Walker<'w, S, Among<'a, 'm, S, Types, Slots, T, E>, E>,
    Place<'p, T>,
    Errand,
) -> Result<Option<usize>, Stop>;

impl<'s, T, E> Team<'s, T, E> {
    pub(super) fn new() -> Self {
        Self {
            members: SmallVec::new(),
            outlines: SmallVec::new(),
            observers: Vec::new(),
        }
    }

    /// Adds a set after those that it has.
    #[inline]
    pub fn enlist<S, Types: 's, Slots: 's>(
        &mut self,
        rules: &'s mut S,
        store: Store<Types, Slots>,
        dispatch: Dispatch<S, Types, Slots, T, E>,
    ) where
        S: InPlace<T, Among<'s, 's, S, Types, Slots, T, E>, E>,
    {
        self.outlines.push(S::__outline());
        self.members.push(Box::new(Enlisted {
            rules,
            store,
            dispatch,
        }));
    }

    /// Adds the sets that `enlist` does, with a `callback` for their steps.
    pub(super) fn observe(
        &mut self,
        callback: &'s mut dyn FnMut(&Fired<T>),
        enlist: impl FnOnce(&mut Self),
    ) where
        T: Clone,
    {
        let first: usize = self.members.len();
        enlist(self);
        self.observers.push(Observer {
            sets: first..self.members.len(),
            clone: T::clone,
            callback,
        });
    }

    pub(super) fn apply(mut self, term: &mut T, pass: Pass) -> Result<Applied, E> {
        let mut lineup: Lineup = Lineup::new(self.outlines);
        let order: Order = Order::of(pass, lineup.strategy);
        lineup.arrange_for(order);
        let Some(&leader) = lineup.guides.first() else {
            return Ok(Applied::default());
        };
        let mut appetite: Appetite = lineup.appetite();
        if !self.observers.is_empty() {
            appetite = appetite.and(Appetite::USER_CODE);
        }
        let mut progress: Progress =
            Progress::new(pass, order == Order::Innermost, lineup.clauses(), appetite);
        let mut members: Members<'_, T, E> = SmallVec::new();
        for member in &mut self.members {
            members.push(&mut **member);
        }
        progress.until_unchanged(order.normalizes() && lineup.repeats(), |progress| {
            let (member, company) = Company::of(leader, &mut members, &lineup, &mut self.observers);
            match member.run(
                company,
                progress,
                order,
                Place::Root(term, None),
                Errand::Visit,
            ) {
                Ok(_) | Err(None) => Ok(()),
                Err(Some(error)) => Err(error),
            }
        })?;
        Ok(progress.applied())
    }
}

/// A set of any type.
trait Member<T, E> {
    fn run(
        &mut self,
        company: Company<'_, '_, T, E>,
        progress: &mut Progress,
        order: Order,
        place: Place<'_, T>,
        errand: Errand,
    ) -> Answer<E>;
}

type Members<'m, T, E> = SmallVec<[&'m mut dyn Member<T, E>; 8]>;

/// The rest of a team, as one of its sets sees it.
struct Company<'a, 'm, T, E> {
    own: usize,
    earlier: &'a mut [&'m mut dyn Member<T, E>],
    later: &'a mut [&'m mut dyn Member<T, E>],
    lineup: &'a Lineup,
    audience: &'a mut dyn Audience<T>,
}

impl<'a, 'm, T, E> Company<'a, 'm, T, E> {
    /// The one of the `members` with this number, and all the others.
    fn of(
        own: usize,
        members: &'a mut [&'m mut dyn Member<T, E>],
        lineup: &'a Lineup,
        audience: &'a mut dyn Audience<T>,
    ) -> (&'a mut dyn Member<T, E>, Self) {
        let (earlier, rest) = members.split_at_mut(own);
        let (member, later) = rest.split_at_mut(1);
        let company: Self = Self {
            own,
            earlier,
            later,
            lineup,
            audience,
        };
        (&mut *member[0], company)
    }
}

/// A set as its team holds it.
struct Enlisted<'s, S, Types, Slots, T, E> {
    rules: &'s mut S,
    store: Store<Types, Slots>,
    dispatch: Dispatch<S, Types, Slots, T, E>,
}

impl<S, Types, Slots, T, E> Member<T, E> for Enlisted<'_, S, Types, Slots, T, E> {
    fn run(
        &mut self,
        company: Company<'_, '_, T, E>,
        progress: &mut Progress,
        order: Order,
        place: Place<'_, T>,
        errand: Errand,
    ) -> Answer<E> {
        let mut lent: Lent<'_, S, Types, Slots, T, E> = Lent {
            rules: self.rules,
            store: &mut self.store,
            dispatch: self.dispatch,
        };
        lent.run(company, progress, order, place, errand)
    }
}

/// A set as it lends itself to the one that it sends on an errand.
struct Lent<'s, S, Types, Slots, T, E> {
    rules: &'s mut S,
    store: &'s mut Store<Types, Slots>,
    dispatch: Dispatch<S, Types, Slots, T, E>,
}

impl<S, Types, Slots, T, E> Member<T, E> for Lent<'_, S, Types, Slots, T, E> {
    #[inline]
    fn run(
        &mut self,
        company: Company<'_, '_, T, E>,
        progress: &mut Progress,
        order: Order,
        place: Place<'_, T>,
        errand: Errand,
    ) -> Answer<E> {
        let mut host: Among<'_, '_, S, Types, Slots, T, E> = Among {
            company: Company {
                audience: company.audience,
                ..company
            },
            store: self.store,
            dispatch: self.dispatch,
        };
        let mut walker = Walker::new(self.rules, progress, &mut host, order);
        (self.dispatch)(&mut walker, place, errand).map_err(|Stop| walker.error)
    }
}

/// The host of a set in a team.
pub struct Among<'a, 'm, S, Types, Slots, T, E> {
    company: Company<'a, 'm, T, E>,
    store: &'a mut Store<Types, Slots>,
    dispatch: Dispatch<S, Types, Slots, T, E>,
}

impl<S, Types, Slots, T, E> Host<S, E> for Among<'_, '_, S, Types, Slots, T, E> {
    type Types = Types;
    type Slots = Slots;
    type Root = T;

    const IS_ALONE: bool = false;

    #[inline(always)]
    fn store(&mut self) -> &mut Store<Types, Slots> {
        self.store
    }

    #[inline(always)]
    fn lineup(&self) -> Option<(&Lineup, usize)> {
        Some((self.company.lineup, self.company.own))
    }

    #[inline]
    fn send(
        &mut self,
        rules: &mut S,
        progress: &mut Progress,
        number: usize,
        order: Order,
        place: Place<'_, T>,
        errand: Errand,
    ) -> Answer<E> {
        if let Errand::Sift(_) | Errand::Operands(..) | Errand::Visit = errand {
            return self.hand_over(rules, progress, number, order, place, errand);
        }
        // The other errands stay at one term, so they need no other member.
        let Company {
            own,
            earlier,
            later,
            lineup,
            audience,
        } = &mut self.company;
        let member: &mut dyn Member<T, E> = match number.checked_sub(*own + 1) {
            Some(position) => &mut *later[position],
            None => &mut *earlier[number],
        };
        let company: Company<'_, '_, T, E> = Company {
            own: number,
            earlier: &mut [],
            later: &mut [],
            lineup,
            audience: *audience,
        };
        member.run(company, progress, order, place, errand)
    }

    #[inline]
    fn observed(&self, number: usize) -> Option<fn(&T) -> T> {
        self.company.audience.watches(number)
    }

    fn report(&mut self, number: usize, step: &Fired<T>) {
        self.company.audience.report(number, step);
    }
}

impl<S, Types, Slots, T, E> Among<'_, '_, S, Types, Slots, T, E> {
    /// Lets the set with this `number` lead the walk for one errand.
    #[inline(never)]
    fn hand_over(
        &mut self,
        rules: &mut S,
        progress: &mut Progress,
        number: usize,
        order: Order,
        place: Place<'_, T>,
        errand: Errand,
    ) -> Answer<E> {
        let Company {
            earlier,
            later,
            lineup,
            audience,
            ..
        } = &mut self.company;
        let mut own: Lent<'_, S, Types, Slots, T, E> = Lent {
            rules,
            store: self.store,
            dispatch: self.dispatch,
        };
        let mut members: Members<'_, T, E> = SmallVec::new();
        for member in earlier.iter_mut() {
            members.push(&mut **member);
        }
        members.push(&mut own);
        for member in later.iter_mut() {
            members.push(&mut **member);
        }
        let (member, company) = Company::of(number, &mut members, lineup, *audience);
        member.run(company, progress, order, place, errand)
    }
}
