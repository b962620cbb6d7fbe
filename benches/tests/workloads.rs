//! The workloads give their listed results.

use std::collections::BTreeSet;

use termatch::rules;
use termatch_benches::fixers::{Corpus, Py};
use termatch_benches::{ac, rec};

mod problems {
    include!(concat!(env!("OUT_DIR"), "/rec_quick.rs"));
}

#[test]
#[cfg_attr(not(has_workloads), ignore = "needs TERMATCH_WORKLOADS")]
fn rec_problems_give_their_normal_forms() {
    assert_eq!(problems::PROBLEMS.len(), 11);
    for (name, solve) in problems::PROBLEMS {
        assert!(rec::is_expected(name, &solve(&rec::read(name)).1), "{name}");
    }
}

#[test]
fn ac_problems_give_their_results() {
    for (name, size, result, solve) in ac::PROBLEMS {
        assert_eq!(solve(size), result, "{name}");
    }
}

#[test]
#[cfg_attr(not(has_lib2to3), ignore = "needs a Python with lib2to3")]
fn the_fixers_match_where_lib2to3_says() {
    let corpus = Corpus::load(12).unwrap();
    for (at, (node, expected)) in corpus.nodes().into_iter().zip(&corpus.expected).enumerate() {
        let mut found: Vec<usize> = include!(concat!(env!("OUT_DIR"), "/fixers.rs")).collect();
        found.sort_unstable();
        assert_eq!(&found, expected, "node {at}");
    }
    assert!(corpus.expected.iter().flatten().collect::<BTreeSet<_>>().len() >= 45);
}
