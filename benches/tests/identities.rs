//! A sample of the identities keeps each term's value, and leaves nothing that hand-written code would rewrite.

use translate::identities::{SUBJECTS, instance, values};

include!(concat!(env!("OUT_DIR"), "/identities.rs"));

/// The subjects of the workload, and some instances of each rule.
fn subjects() -> Vec<String> {
    let constants = [(0, -1), (1, 1), (-7, 7), (5, 2), (-128, 127)];
    let instances = SAMPLE
        .iter()
        .flat_map(|rule| constants.map(|(a, b)| instance(rule, a, b)));
    SUBJECTS
        .lines()
        .map(String::from)
        .chain(instances)
        .collect()
}

fn check(ours: fn(&str) -> String, by_hand: fn(&str) -> String) {
    let mut changed = 0;
    for subject in subjects() {
        let result = ours(&subject);
        assert_eq!(
            values(&result),
            values(&subject),
            "{subject} became {result}"
        );
        assert_eq!(by_hand(&result), result, "{subject} is not finished");
        assert_eq!(result == subject, by_hand(&subject) == subject, "{subject}");
        changed += usize::from(result != subject);
    }
    assert!(
        changed > 4 * SAMPLE.len(),
        "only {changed} terms have changed"
    );
}

macro_rules! normalizer {
    ($set:ident :: $form:ident) => {
        |text| format!("{:?}", $set::$form::normalize($set::$form::parse(text)))
    };
}

#[test]
fn without_laws() {
    check(normalizer!(plain::apply), normalizer!(plain::by_hand));
    check(normalizer!(plain::rewrite), normalizer!(plain::by_hand));
}

#[test]
fn with_commutative_operators() {
    check(
        normalizer!(commutative::apply),
        normalizer!(commutative::by_hand),
    );
    check(
        normalizer!(commutative::rewrite),
        normalizer!(commutative::by_hand),
    );
}
