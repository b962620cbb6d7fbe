//! Holds one step or one result to what the oracle says.

use oracle::Tree;
use oracle::system::{Sweep, Terms};

use super::{Checker, Trial};
use crate::tests::interpret::data::{Data, PLACEHOLDER};
use crate::tests::interpret::failure::{Checked, ensure};
use crate::tests::interpret::paths::{self, Path};
use crate::tests::interpret::runtime::take_steps;

impl Checker<'_> {
    /// Checks the first steps that the interpreter has made.
    pub(super) fn check_steps(&mut self) -> Checked {
        take_steps()
            .iter()
            .try_for_each(|(rule, subject)| self.check_step(*rule, subject, None))
    }

    pub(super) fn check_step(
        &mut self,
        rule: usize,
        before: &Tree,
        after: Option<&Tree>,
    ) -> Checked {
        let Ok(redex) = self.oracle.redex(before) else {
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

    pub(super) fn check_result(
        &mut self,
        result: &Data,
        is_finished: bool,
        expected: Option<&Terms>,
    ) -> Checked {
        self.check_steps()?;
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
            !is_finished || self.oracle.is_normal(&tree).unwrap_or(true),
            "the result is normal",
            || tree.to_string(),
        )
    }

    pub(super) fn check_sweep(
        &mut self,
        result: &Data,
        trial: &Trial<'_>,
        sweep: Sweep,
    ) -> Checked {
        self.check_steps()?;
        let Some(expected) = &trial.swept[sweep as usize] else {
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
}

pub(super) fn check_whole(tree: &Tree) -> Checked {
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
