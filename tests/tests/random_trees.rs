//! An embedded, labelled or foreign type has the matches and the steps of its plain twin.

use termatch::rules;

#[allow(unused_imports, reason = "the rules of some seeds have no guard")]
use termatch_tests::suite::{Block, Found, Suite, before, found, show, show_all, small};

macro_rules! on {
    ($($form:ident)*) => {$(
        mod $form {
            use termatch_tests::$form::T;

            use super::*;

            #[test]
            fn matches_agree_with_brute_force() {
                let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/random_", stringify!($form), ".rs"));
                assert!(suite.check_random() > 50);
            }

            #[test]
            fn steps_agree_with_the_naive_rewriter() {
                let steps = include!(concat!(env!("OUT_DIR"), "/in_place_", stringify!($form), ".rs"));
                assert!(steps.iter().sum::<usize>() > 50);
            }
        }
    )*};
}

on!(kinded wrapped);
