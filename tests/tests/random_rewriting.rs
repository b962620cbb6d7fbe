//! Each strategy agrees with a naive rewriter on seeded random rule sets, step by step. As
//! `normalize` runs analyzed templates and `steps` does not, this checks template analysis too.

macro_rules! on {
    ($($form:ident)*) => {$(
        #[test]
        fn $form() {
            use termatch::rules;
            use termatch_tests::forms::$form::T;
            #[allow(unused_imports, reason = "the rules of some seeds have no guard")]
            use termatch_tests::suite::{before, small};

            let steps = include!(concat!(env!("OUT_DIR"), "/rewriting_", stringify!($form), ".rs"));
            assert!(steps.iter().sum::<usize>() > 300);
        }
    )*};
}

on!(vecs);
#[cfg(feature = "slow")]
on!(core_types pairs);
