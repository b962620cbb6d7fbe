//! Rules that remove or merge the operands of a large application.

#![deny(warnings)]

mod costs;
mod inheritance;
mod stores;
mod wherever_a_sieve_begins;

use std::cell::Cell;

/// A guard that accepts, and counts how often it is asked.
fn ask(count: &Cell<usize>) -> bool {
    count.set(count.get() + 1);
    true
}
