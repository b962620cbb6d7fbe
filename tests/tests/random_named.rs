//! Named patterns, extractors, contexts and `why!` agree with the brute-force matcher.

use std::collections::BTreeSet;

use oracle::random::{Rng, instance};
use oracle::{Pattern, Tree, matches};
use termatch::{Why, rules};
use termatch_tests::forms::Form;
use termatch_tests::forms::vecs::T;

#[allow(unused_imports, reason = "the rules of some seeds have no guard")]
use termatch_tests::suite::{Block, Found, Suite, before, found, show, show_all, small};

#[test]
fn a_pattern_has_the_same_matches_under_a_name_or_in_a_clause() {
    let suite: Suite<'_, T> = include!(concat!(env!("OUT_DIR"), "/random_indirect.rs"));
    assert!(suite.check_random() > 50);
}

/// Each subterm of a flat tree: its position, itself, and the tree with `D` in its place.
fn holes(tree: &Tree) -> Vec<(Vec<usize>, &Tree, Tree)> {
    let mut all = vec![(Vec::new(), tree, Tree::parse("D"))];
    for (at, operand) in tree.operands.iter().enumerate() {
        for (position, subterm, inside) in holes(operand) {
            let mut filled = tree.clone();
            filled.operands[at] = inside;
            all.push(([vec![at], position].concat(), subterm, filled));
        }
    }
    all
}

#[test]
fn a_context_is_what_stands_around_a_match() {
    type Search = fn(&T) -> Vec<(Vec<usize>, T)>;
    let searches: &[(&str, Search)] = &include!(concat!(env!("OUT_DIR"), "/random_contexts.rs"));
    let rng = &mut Rng::with_seed(3);
    let mut count = 0;
    for (text, search) in searches {
        let pattern = Pattern::parse(text);
        for head in ["P", "Fa", "Fac", "Fc"].repeat(4) {
            let tree = Tree::new(head, vec![instance(rng, &pattern), instance(rng, &pattern)]);
            let flat = tree.flat();
            let matching = holes(&flat)
                .into_iter()
                .filter(|hole| !matches(&pattern, hole.1).is_empty());
            let expected: BTreeSet<(Vec<usize>, Tree)> = matching
                .map(|(position, _, filled)| (position, filled))
                .collect();
            let found = search(&T::from_tree(&tree).unwrap()).into_iter();
            assert_eq!(
                found
                    .map(|(position, filled)| (position, filled.to_tree().flat()))
                    .collect::<BTreeSet<_>>(),
                expected,
                "`{text}` in `{tree}`"
            );
            count += expected.len();
        }
    }
    assert!(count > 50);
}

#[test]
fn why_agrees_with_the_matcher() {
    type Question = fn(&T) -> Why;
    let (texts, questions): (_, [Question; _]) =
        include!(concat!(env!("OUT_DIR"), "/random_questions.rs"));
    let rng = &mut Rng::with_seed(4);
    for (text, ask) in texts.into_iter().zip(questions) {
        let pattern = Pattern::parse(text);
        for _ in 0..30 {
            let tree = instance(rng, &pattern);
            let why = ask(&T::from_tree(&tree).unwrap());
            assert_eq!(
                why.is_match(),
                !matches(&pattern, &tree).is_empty(),
                "`{text}` on `{tree}`: {why}"
            );
            // The guard of a whole rule has no position.
            let names_a_part = |start: &str| why.to_string().starts_with(start);
            assert!(
                why.is_match() || names_a_part("at ") || names_a_part("the guard "),
                "`{text}` on `{tree}`: {why}"
            );
        }
    }
}
