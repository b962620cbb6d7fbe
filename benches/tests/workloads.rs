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
    assert!(
        corpus
            .expected
            .iter()
            .flatten()
            .collect::<BTreeSet<_>>()
            .len()
            >= 45
    );
}

#[test]
fn the_power_has_the_multinomial_coefficients() {
    let factorial = |n: usize| (1..=n).product::<usize>();
    let terms = ac::whole_result("poly", 5).unwrap().operands;
    let monomials: BTreeSet<_> = terms.iter().map(|term| &term.operands[1]).collect();
    assert_eq!((terms.len(), monomials.len()), (126, 126));
    for term in &terms {
        let factors = &term.operands[1].operands;
        let repeats: usize = factors
            .chunk_by(|a, b| a == b)
            .map(|same| factorial(same.len()))
            .product();
        assert_eq!(
            (factors.len(), &term.operands[0].head),
            (5, &(factorial(5) / repeats).to_string())
        );
    }
}

#[test]
fn the_whole_list_is_sorted() {
    let mut expected: Vec<u64> = (1..=60).map(|n| 173 * n % 401).collect();
    expected.sort_unstable();
    let items = ac::whole_result("sort", 60).unwrap().operands;
    assert_eq!(
        items
            .iter()
            .map(|item| item.operands[0].head.parse().unwrap())
            .collect::<Vec<u64>>(),
        expected
    );
}
