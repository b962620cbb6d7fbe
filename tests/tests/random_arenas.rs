//! An arena and an interning arena have the matches and the steps of a tree. The same patterns and rules
//! run in both.

use termatch::rules;

#[allow(unused_imports, reason = "the rules of some seeds have no guard")]
use termatch_tests::suite::{Block, Found, Suite, before, found, show, show_all, small};

/// Makes a rule set the arena that it rewrites in.
macro_rules! pool {
    ($rules:ident) => {
        impl termatch::Arena<Node> for $rules {
            type Id = T;

            const IS_INTERNED: bool = <Pool as termatch::Arena<Node>>::IS_INTERNED;

            fn node(&self, id: &T) -> impl std::borrow::Borrow<Node> {
                Pool.node(id)
            }
        }

        impl termatch::ArenaMut<Node> for $rules {
            fn add(&mut self, node: Node) -> T {
                Pool.add(node)
            }
        }
    };
}

macro_rules! on {
    ($($form:ident)*) => {$(
        #[allow(non_local_definitions)]
        mod $form {
            use termatch_tests::arenas::$form::{Node, Pool, T};

            use super::*;

            #[test]
            fn matches_agree_with_brute_force() {
                let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/random_arena.rs"));
                assert!(suite.check_random() > 50);
            }

            #[test]
            fn steps_agree_with_the_naive_rewriter() {
                let steps = include!(concat!(env!("OUT_DIR"), "/in_place_arena.rs"));
                assert!(steps.iter().sum::<usize>() > 50);
            }
        }
    )*};
}

on!(stored interned);
