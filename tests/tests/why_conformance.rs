//! `why!` agrees with the conformance data, and names a position and a part for each failure.

use termatch::Why;
use termatch_tests::forms::Form;
use termatch_tests::forms::vecs::T;
use termatch_tests::suite::conformance_data;

#[test]
fn every_case() {
    let questions: &[fn(&T) -> Why] =
        &include!(concat!(env!("OUT_DIR"), "/conformance_questions.rs"));
    let mut count = 0;
    for ((pattern, _, cases), ask) in conformance_data().iter().zip(questions) {
        for (subject, matches) in cases {
            let why = ask(&T::from_tree(subject).unwrap());
            assert_eq!(
                why.is_match(),
                !matches.is_empty(),
                "`{pattern}` on `{subject}`: {why}"
            );
            assert!(
                why.is_match() || why.to_string().starts_with("at "),
                "`{pattern}` on `{subject}`: {why}"
            );
            count += 1;
        }
    }
    assert_eq!(count, 3600);
}
