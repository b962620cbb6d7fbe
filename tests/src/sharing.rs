//! Runs one rule set on several pointers, so that the results can be compared with each other and
//! with the oracle.

use oracle::random::{Rng, instance};
use oracle::{Normalizer, Pattern, Tree};
use termatch::Rewrite;

use crate::pointers::Noted;
use crate::rewriting::{self, Order};

/// Duplicating rules grow a term exponentially in the steps.
const STEPS: usize = 8;

/// What the oracle may spend on one subject.
const FUEL: usize = 60;

/// A normal form as it is stored, with its notes.
type Outcome = (Tree, Vec<usize>);

/// For each subject, its normal form if one was reached.
pub struct Results(Vec<(Tree, Option<Outcome>)>);

/// Subjects in which redexes occur several times, under different parents.
fn subjects(written: &[(&str, &str)], is_plain: bool) -> Vec<Tree> {
    let rng = &mut Rng::with_seed(9);
    let heads: &[&str] = if is_plain {
        &["P"]
    } else {
        &["P", "Pc", "F", "Fa", "Fac"]
    };
    let subject = |round: usize| {
        let left = written[round % written.len()].0;
        let pattern = left.split(" where ").next().unwrap_or(left);
        let redex = instance(rng, &Pattern::parse(pattern));
        let redex = if is_plain {
            without_laws(&redex)
        } else {
            redex
        };
        let wrapped = Tree::new("G", vec![redex.clone()]);
        let operands = match round % 3 {
            0 => vec![redex.clone(), redex],
            1 => vec![redex, wrapped],
            _ => vec![wrapped, redex],
        };
        Tree::new(heads[rng.usize(..heads.len())], operands)
    };
    (0..45).map(subject).collect()
}

fn without_laws(tree: &Tree) -> Tree {
    let head = match &*tree.head {
        "Pc" => "P",
        "Fa" | "Fc" | "Fac" => "F",
        other => other,
    };
    Tree::new(head, tree.operands.iter().map(without_laws).collect())
}

/// Checks `rules` against the oracle, and gives its results. Rules that are `plain` match in one way only.
pub fn run<T: Noted + Clone>(
    written: &[(&str, &str)],
    order: Order,
    is_plain: bool,
    mut rules: impl Rewrite<T>,
) -> Results {
    let mut results = Vec::new();
    for tree in subjects(written, is_plain) {
        let context = format!("{tree} under {written:#?}");
        let subject = T::from_tree(&tree).expect("every tree has this form");
        let expected = order.filter(|_| is_plain).and_then(|is_outermost| {
            Normalizer {
                rules: written,
                is_outermost,
                fuel: FUEL,
            }
            .normalize(tree.clone())
            .ok()
        });
        let result = match expected {
            Some(expected) => {
                let result = rules.normalize(subject.clone());
                assert_eq!(result.to_tree(), expected, "{context}");
                Some(result)
            }
            None => rules.normalize_within(subject.clone(), STEPS as u64).ok(),
        };
        assert_eq!(
            subject.to_tree(),
            tree,
            "another owner saw a change of {context}"
        );
        results.push((
            tree,
            result.map(|result| (result.to_tree(), result.notes())),
        ));
    }
    if !written.iter().any(|(left, _)| left.contains(" where ")) {
        rewriting::check(written, order, rules);
    }
    Results(results)
}

/// Asserts that sharing changed no result, and gives the number of results. It may save steps.
pub fn compare(written: &[(&str, &str)], unshared: &Results, shared: &[Results]) -> usize {
    let mut compared = 0;
    for results in shared {
        for ((tree, expected), (_, result)) in unshared.0.iter().zip(&results.0) {
            if expected.is_some() {
                assert_eq!(result, expected, "{tree} under {written:#?}");
                compared += 1;
            }
        }
    }
    compared
}
