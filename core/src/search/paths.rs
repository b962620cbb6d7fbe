//! The placements of the children of a term, which emitted code lists as it goes through the term's fields.
//!
//! A placement is a hash of the whole path, so a shared value has other placements on each path to it. Behind a `through`
//! field there can be too many to list. So a listing gives a *window* of the children, which begins at a sought one.
//! Before that it passes over shared values by their widths. After it, it goes on for about as long as it took to get there.

use super::census::{Census, Visit};
use super::placement::{Bracketed, Placement};
use super::repeats::Key;
use super::widths::Widths;
use crate::laws::Flatten;
use crate::stack::Descend;

/// A window goes into at least this many values.
const LEAST_WINDOW: usize = 64;

pub struct Paths {
    /// Where the emitted code is.
    pub here: Placement,
    /// The windows of all the terms that the walk is inside.
    pub(super) children: Vec<Placement>,
    listing: Listing,
    census: Census<Key>,
    widths: Widths,
}

/// How far one listing has come.
#[derive(Default)]
struct Listing {
    sought: usize,
    /// The rank of the next child.
    next: usize,
    /// How many more values it may go into, once it has come to the sought child.
    fuel: usize,
    is_cut_short: bool,
}

impl Descend for Paths {}

impl Paths {
    pub(super) fn new() -> Self {
        Self {
            here: Placement::ROOT,
            children: Vec::new(),
            listing: Listing::default(),
            census: Census::default(),
            widths: Widths::default(),
        }
    }

    /// Adds the window from the child with the rank `sought` on, in the value at `here`. Gives whether it goes to the end.
    #[inline]
    pub(super) fn list(
        &mut self,
        here: Placement,
        sought: usize,
        list: impl FnOnce(&mut Self),
    ) -> bool {
        self.here = here;
        self.listing = Listing {
            sought,
            fuel: LEAST_WINDOW,
            ..Listing::default()
        };
        list(self);
        !self.listing.is_cut_short
    }

    /// Notes a child where the code is.
    #[inline]
    pub fn push(&mut self) {
        if self.listing.next >= self.listing.sought && !self.listing.is_cut_short {
            self.children.push(self.here);
        }
        self.listing.next = self.listing.next.saturating_add(1);
    }

    /// Notes the operands of `application`, which is where the code is. A wrapped application stays one.
    pub fn push_wrapped<'a, T>(&mut self, application: &'a T, symbols: impl Flatten<'a, T>) {
        let operands: Bracketed =
            Bracketed::wrapped(self.here, application, symbols, &mut self.widths);
        self.children.extend(operands.operands());
    }

    /// Runs `push`, which notes the children in `value`, unless they all lie outside the window.
    pub fn once<V, F: FnOnce(&mut Self)>(&mut self, value: &V, push: F) {
        let key: Key = (std::ptr::from_ref(value).addr(), typeid::of::<F>());
        let first: usize = self.listing.next;
        if first > self.listing.sought {
            let Some(fuel) = self.listing.fuel.checked_sub(1) else {
                self.listing.is_cut_short = true;
                return;
            };
            self.listing.fuel = fuel;
        } else {
            self.listing.fuel += 1;
            if let Some(&width) = self.census.get(&key)
                && width <= self.listing.sought - first
            {
                self.listing.next += width;
                return;
            }
        }
        let visit: Visit = self.census.enter();
        push(self);
        if !self.listing.is_cut_short {
            self.census.leave(visit, key, self.listing.next - first);
        }
    }

    /// As [`Census::note_cycle`].
    pub fn note_cycle(&mut self) {
        self.census.note_cycle();
    }
}
