//! Checks `Apply` against the naive rewriter.

use std::convert::Infallible;

use oracle::random::{Rng, instance, is_small};
use oracle::{Pattern, Rewriter, Tree};
use termatch::{Apply, Fired, Pass, Rewrite};

use crate::forms::Form;

const STEPS: usize = 8;

/// Whether `after` is `before`, as it is stored, with `old` replaced by `new`.
fn is_replacement(before: &Tree, after: &Tree, old: &Tree, new: &Tree) -> bool {
    let is_at = |at: usize| {
        let pairs = before.operands.iter().zip(&after.operands).enumerate();
        pairs
            .into_iter()
            .all(|(rank, (a, b))| a == b && rank != at || is_replacement(a, b, old, new))
    };
    let is_same_node = before.head == after.head && before.operands.len() == after.operands.len();
    (before, after) == (old, new) || is_same_node && (0..before.operands.len()).any(is_at)
}

/// Makes one step, and checks it. Gives whether there was one.
fn check_step<T: Form + Clone>(
    naive: &Rewriter<'_>,
    rules: &mut impl Apply<T, Error = Infallible>,
    term: &mut T,
) -> bool {
    let before = term.to_tree();
    let context = format!("{before} under {:#?}", naive.0);
    let mut seen = Vec::new();
    let note =
        |step: &Fired<T>| seen.push((step.rule, step.before.to_tree(), step.after.to_tree()));
    let applied = rules.observe(note).apply(term, Pass::NormalizeWithin(1));
    assert_eq!(
        applied.changed(),
        naive.redex(&before.flat(), false).is_some(),
        "{context}"
    );
    let after = term.to_tree();
    let Some((rule, old, new)) = seen.pop() else {
        assert_eq!(after, before, "{context}");
        return false;
    };
    assert_eq!(
        naive.redex(&old.flat(), false),
        Some(Vec::new()),
        "{old} is not innermost in {context}"
    );
    let (expected, results) = naive.step(&old.flat(), &[]).expect("it is a redex");
    assert!(
        rule == format!("r{expected}") && results.contains(&new.canonical()),
        "{rule} gave {new} for {old} in {context}"
    );

    assert!(
        !T::KEEPS_ORDER || is_replacement(&before, &after, &old, &new),
        "{after} has other changes than {old} to {new} from {context}"
    );
    true
}

/// Checks each step and the normal form on seeded subjects. Gives the number of steps checked.
pub fn check<T: Form + Clone + PartialEq>(
    written: &[(&str, &str)],
    mut rules: impl Apply<T, Error = Infallible>,
) -> usize {
    let naive = Rewriter(written);

    let mut checked = 0;
    for subject in subjects::<T>(written) {
        let tree = subject.to_tree();
        let mut term = subject.clone();
        let mut steps = 0;
        while steps < STEPS
            && is_small(&term.to_tree())
            && check_step(&naive, &mut rules, &mut term)
        {
            steps += 1;
        }
        checked += steps;

        let mut normal = subject;
        if rules
            .apply(&mut normal, Pass::NormalizeWithin(6))
            .hit_limit()
            || !is_small(&normal.to_tree())
        {
            continue;
        }
        assert_eq!(
            naive.redex(&normal.to_tree().flat(), true),
            None,
            "{tree} under {written:#?}"
        );
        for pass in [Pass::Root, Pass::BottomUp, Pass::TopDown, Pass::Normalize] {
            let mut again = normal.clone();
            assert!(
                !rules.apply(&mut again, pass).changed() && again == normal,
                "{tree} under {written:#?}"
            );
        }
    }
    checked
}

/// Checks that `normalize_within` gives normal forms. The positions of `steps` count brackets, which the
/// naive rewriter does not have.
pub fn check_by_value<T: Form>(written: &[(&str, &str)], mut rules: impl Rewrite<T>) -> usize {
    let results =
        subjects::<T>(written).filter_map(|subject| rules.normalize_within(subject, 6).ok());
    let results: Vec<Tree> = results
        .map(|result| result.to_tree())
        .filter(is_small)
        .collect();
    for result in &results {
        assert_eq!(
            Rewriter(written).redex(&result.flat(), true),
            None,
            "{result} under {written:#?}"
        );
    }
    results.len()
}

/// Seeded terms with redexes of the rules.
fn subjects<T: Form>(written: &[(&str, &str)]) -> impl Iterator<Item = T> {
    let mut rng = Rng::with_seed(9);
    (0..24).filter_map(move |round: usize| {
        let mut redex =
            |rule: usize| instance(&mut rng, &Pattern::parse(written[rule % written.len()].0));
        let tree = Tree::new(
            ["P", "Fa", "Fac", "Pc"][round % 4],
            vec![redex(round), redex(round / 3)],
        );
        T::from_tree(&tree).filter(|_| is_small(&tree))
    })
}
