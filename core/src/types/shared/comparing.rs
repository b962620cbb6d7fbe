//! `==` and `Ord` on values that share their parts, in time that goes by nodes and not by paths.
//!
//! In a tower of sixty levels `Pair(below, below)`, a derived `==` reaches the lowest pair of nodes by
//! 2^60 paths. The traits have no parameter to carry a table in. So while the outermost comparison
//! of two shared values runs, the thread remembers each costly pair that it has found equal. A pair
//! that differs ends a derived comparison, and is not worth remembering.
//!
//! A pair is known by its addresses. A hand-written comparison may build and drop values on its
//! way, so that an address comes to mean another value. Therefore the table is emptied whenever the
//! thread has written a shared value since the last look.

use std::cell::{Cell, RefCell};

use crate::hash::Map;
use crate::stack::recurse;

/// Which trait a pair was found equal by. Hand-written impls may disagree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum By {
    Eq,
    PartialOrd,
    Ord,
}

type Pair = (usize, usize, By);

/// A pair is remembered if it took this many others.
const COSTLY: usize = 64;

#[derive(Default)]
struct Table {
    equal: Map<Pair, ()>,
    /// The value of [`WRITES`] for which the pairs hold.
    writes: usize,
}

thread_local! {
    static WRITES: Cell<usize> = const { Cell::new(0) };
    /// The pairs that have been compared, but not those below a remembered one. Zero outside a comparison.
    static WORK: Cell<usize> = const { Cell::new(0) };
    static HAS_TABLE: Cell<bool> = const { Cell::new(false) };
    static TABLE: RefCell<Table> = RefCell::default();
}

/// Notes that a shared value is new, or is about to change.
#[inline(always)]
pub(super) fn note_write() {
    // `set` is not always inlined.
    _ = WRITES.try_with(|writes| writes.set(writes.get().wrapping_add(1)));
}

/// Ends the outermost comparison, also on a panic.
struct Outermost;

impl Drop for Outermost {
    #[inline]
    fn drop(&mut self) {
        WORK.set(0);
        if HAS_TABLE.replace(false) {
            with_table(std::mem::take);
        }
    }
}

/// Gives the default if the thread is ending, and has no table any more.
#[inline(never)]
fn with_table<R: Default>(work: impl FnOnce(&mut Map<Pair, ()>) -> R) -> R {
    let result = TABLE.try_with(|table| {
        let table = &mut *table.borrow_mut();
        if table.writes != WRITES.get() {
            *table = Table {
                equal: Map::default(),
                writes: WRITES.get(),
            };
        }
        work(&mut table.equal)
    });
    result.unwrap_or_default()
}

/// Compares the values at two addresses with `compare`, unless it is known to give `equal`.
#[inline]
pub(crate) fn compare_once<R: PartialEq>(pair: Pair, equal: R, compare: impl FnOnce() -> R) -> R {
    let before = WORK.get();
    if before == 0 {
        WORK.set(1);
        let _outermost = Outermost;
        return compare();
    }
    if HAS_TABLE.get() && with_table(|table| table.contains_key(&pair)) {
        return equal;
    }
    WORK.set(before + 1);
    let result = recurse(compare);
    if WORK.get().saturating_sub(before) >= COSTLY && result == equal {
        HAS_TABLE.set(true);
        with_table(|table| table.insert(pair, ()));
        WORK.set(before + 1);
    }
    result
}
