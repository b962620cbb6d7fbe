//! The types of a case, as core's walker knows them.

use std::borrow::{Borrow, BorrowMut};
use std::cell::RefCell;
use std::collections::HashMap;

use termatch::__rt::apply::{self, Host, Keyed, Kind, Outline, Sort, Start, Walker};
use termatch::__rt::keys::{Static, Unkept};

use super::by_value::{APPETITE, Set};
use super::data::Data;
use super::program::sort;
use super::runtime::{Failed, Rules};

/// A term of a further type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Further<const SORT: usize>(pub Data);

/// How the terms of a type are shown to the other sets of a team, and how they are kept from them.
pub type Shown = Keyed<Static>;
pub type Private = Keyed<Unkept>;

/// The types of a case. If the third `is_private`, its sets have no common key for it.
pub fn sorts(is_private: bool) -> [Sort; 3] {
    let key = <Shown as Kind<Data, Data>>::KEY;
    [
        Sort::of::<Data>(key),
        Sort::of::<Further<1>>(key),
        Sort::of::<Further<2>>(if is_private { None } else { key }),
    ]
}

/// The type at which a pass began, as a host knows it.
pub trait Root: Sized {
    type First: Kind<Data, Self>;
    type Other: Kind<Further<1>, Self> + Kind<Further<2>, Self>;
}

impl Root for () {
    type First = Private;
    type Other = Private;
}

impl Root for Data {
    type First = Start;
    type Other = Shown;
}

pub trait AnyHost<Y>: Host<Set<Y>, Failed, Types = (), Slots = (), Root: Root> {}

impl<Y, H: Host<Set<Y>, Failed, Types = (), Slots = (), Root: Root>> AnyHost<Y> for H {}

pub type Walking<'w, Y, H> = Walker<'w, Set<Y>, H, Failed>;

impl<const SORT: usize> BorrowMut<Data> for Further<SORT> {
    fn borrow_mut(&mut self) -> &mut Data {
        &mut self.0
    }
}

impl<const SORT: usize> Borrow<Data> for Further<SORT> {
    fn borrow(&self) -> &Data {
        &self.0
    }
}

/// The constant that `emit` would write. There are few of them, so each is kept for good.
pub fn outline(rules: &Rules, strategy: apply::Strategy, own: usize) -> &'static Outline {
    type Key = (u8, bool, bool, u64, usize, [Vec<usize>; 2], [bool; 2]);
    thread_local!(static OUTLINES: RefCell<HashMap<Key, &'static Outline>> = RefCell::default());
    let plan = rules.program.rewriting();
    let owner = plan
        .families
        .iter()
        .position(|family| sort(&family.ty) == own)
        .unwrap();
    let sort_of = |other: usize| sort(&plan.families[other].ty);
    let further: Vec<_> = plan.further(owner).map(sort_of).collect();
    let ruled: Vec<_> = plan.further_with_rules(owner).map(sort_of).collect();
    let has_rules = plan.impls[owner]
        .reached
        .iter()
        .any(|&other| !plan.impls[other].rules.is_empty());
    let (repeats, clauses) = (plan.repeats_in_place, plan.open_ended_clauses);
    let passes_through = plan.passes_through(owner);
    OUTLINES.with_borrow_mut(|outlines| {
        *outlines
            .entry((
                strategy as u8,
                has_rules,
                repeats,
                clauses,
                own,
                [further, ruled],
                [passes_through, rules.has_private_type],
            ))
            .or_insert_with_key(|key| {
                let all = sorts(rules.has_private_type);
                let [further, ruled] = key
                    .5
                    .each_ref()
                    .map(|sorts| &*Vec::from_iter(sorts.iter().map(|&other| all[other])).leak());
                Box::leak(Box::new(Outline {
                    strategy,
                    has_rules,
                    repeats,
                    clauses,
                    appetite: APPETITE,
                    sort: all[own],
                    further,
                    ruled,
                    passes_through,
                }))
            })
    })
}
