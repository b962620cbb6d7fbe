//! Holds one step or one result to what the oracle says.

use oracle::Tree;
use oracle::system::{Sweep, System, Terms};

use super::data::{Data, PLACEHOLDER};
use super::failure::{Checked, ensure};
use super::paths::{self, Path};
use super::runtime::take_steps;

/// Checks the first steps that the interpreter has made.
pub fn check_steps(oracle: &mut System<'_>) -> Checked {
    take_steps()
        .iter()
        .try_for_each(|(rule, subject)| check_step(oracle, *rule, subject, None))
}

pub fn check_step(
    oracle: &mut System<'_>,
    rule: usize,
    before: &Tree,
    after: Option<&Tree>,
) -> Checked {
    let Ok(redex) = oracle.redex(before) else {
        return Ok(());
    };
    let first = redex.as_ref().map(|redex| redex.rule);
    ensure(
        first == Some(rule),
        "the first rule that matches fires",
        || format!("r{rule} at {before}, expected {first:?}"),
    )?;
    let results = &redex.unwrap().results;
    let is_result =
        after.is_none_or(|after| results.contains(after) || before.has_short_application());
    ensure(is_result, "a step gives its template", || {
        format!(
            "{before} gave {}, expected {}",
            after.unwrap(),
            listed(results)
        )
    })
}

pub fn check_result(
    oracle: &mut System<'_>,
    result: &Data,
    is_finished: bool,
    expected: Option<&Terms>,
) -> Checked {
    check_steps(oracle)?;
    let tree = result.canonical();
    check_whole(&tree)?;
    if let Some(expected) = expected {
        ensure(is_finished, "rules end where the oracle does", || {
            format!("expected {}", listed(expected))
        })?;
        ensure(
            expected.contains(&tree),
            "the normal form is the strategy's",
            || format!("{tree}, expected {}", listed(expected)),
        )?;
    }
    ensure(
        !is_finished || oracle.is_normal(&tree).unwrap_or(true),
        "the result is normal",
        || tree.to_string(),
    )
}

/// `swept` has the results of each `Sweep`, where the oracle knows them.
pub fn check_sweep(
    oracle: &mut System<'_>,
    result: &Data,
    swept: &[Option<Terms>; 3],
    sweep: Sweep,
) -> Checked {
    check_steps(oracle)?;
    let Some(expected) = &swept[sweep as usize] else {
        return Ok(());
    };
    paths::take([Path::ExactRoot, Path::ExactBottomUp, Path::ExactTopDown][sweep as usize]);
    let tree = result.canonical();
    ensure(
        expected.contains(&tree),
        "a pass makes one step at each subterm",
        || format!("{tree}, expected {}", listed(expected)),
    )
}

pub fn check_whole(tree: &Tree) -> Checked {
    let text = tree.to_string();
    ensure(
        !text.contains(PLACEHOLDER),
        "no placeholder is left",
        || text.clone(),
    )
}

fn listed(terms: &Terms) -> String {
    Vec::from_iter(terms.iter().map(Tree::to_string)).join(" or ")
}
