//! A bound on the work of one run, so that a run which does not end is a failure too.

use std::cell::Cell;

thread_local!(static WORK: Cell<u32> = const { Cell::new(0) });

/// Far more work than one run on a generated subject takes.
const MOST_WORK: u32 = 2_000_000;

/// Counts one node of a search or of a term.
pub fn count_work() {
    WORK.set(WORK.get() + 1);
    assert!(WORK.get() < MOST_WORK, "the run does not end");
}

pub fn reset_work() {
    WORK.set(0);
}
