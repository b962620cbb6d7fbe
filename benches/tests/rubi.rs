//! A seeded sample of Rubi's patterns matches where MatchPy says.

#![cfg(has_workloads)]

use termatch_benches::rubi::{self, E, free};

include!(concat!(env!("OUT_DIR"), "/rubi_sample.rs"));

#[test]
fn the_sample_matches_the_listed_subjects_on_a_small_stack() {
    let check = || {
        let subjects = rubi::subjects(&termatch_benches::workloads().unwrap().join("rubi"));
        let mut matches = 0;
        for subject in subjects {
            let expected: Vec<usize> = subject
                .matching
                .into_iter()
                .filter(|line| SAMPLE.contains(line))
                .collect();
            let mut found = all(&subject.term, &rubi::variable());
            found.sort_unstable();
            found.dedup();
            assert_eq!(found, expected, "{:?}", subject.term);
            assert_eq!(
                first(&subject.term, &rubi::variable()),
                expected.first().copied(),
                "{:?}",
                subject.term
            );
            matches += expected.len();
        }
        assert!(matches > 500);
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}
