//! Seeded random rule sets give one result on `Box`, and on hash-consed `Rc` and `Shared`, under
//! each strategy.

use termatch::rules;
use termatch_tests::pointers::{boxed, counted, shared};
use termatch_tests::sharing::{compare, run};

#[allow(unused_imports, reason = "the rules of some seeds have no guard")]
use termatch_tests::suite::{before, small};

#[test]
fn sharing_changes_no_result() {
    let compared = include!(concat!(env!("OUT_DIR"), "/sharing_pointers.rs"));
    assert!(compared.iter().sum::<usize>() > 24 * compared.len());
}
