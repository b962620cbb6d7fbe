//! The conformance data and seeded random patterns, on one representation.

use termatch::rules;
use termatch_tests::forms::vecs::T;
use termatch_tests::suite::{Block, Found, Suite, before, found, show, show_all, small};

#[test]
fn conformance_data() {
    let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/conformance_vecs.rs"));
    assert_eq!(suite.check_conformance(), 3600);
}

#[test]
fn random_patterns_agree_with_brute_force() {
    let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/random_vecs.rs"));
    assert!(suite.check_random() > 500);
}

#[test]
fn patterns_with_many_defaults_agree_with_brute_force() {
    let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/defaulted_vecs.rs"));
    assert!(suite.check_random() > 100);
}

#[test]
fn long_lists_agree_with_brute_force() {
    let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/long_vecs.rs"));
    assert!(suite.check_on(200, |rng, _| oracle::long_lists::subject(rng)) > 200);
}
