//! Checks the rule sets that the build script writes against the naive rewriter.

use oracle::random::{Rng, instance, is_small};
use oracle::{Pattern, Rewriter, Tree, is_associative};
use termatch::{Rewrite, Step};

use crate::forms::Form;

/// Which redex each step must take, if that is fixed: the outermost one if true.
pub type Order = Option<bool>;

const STEPS: usize = 8;

/// Whether the step at `position` gives an application of the associative symbol above it.
fn joins_parent(naive: &Rewriter<'_>, term: &Tree, position: &[usize]) -> bool {
    let Some((&last, above)) = position.split_last() else {
        return false;
    };
    let parent = above.iter().fold(term, |term, &at| &term.operands[at]);
    let mut results = naive
        .step(&parent.operands[last], &[])
        .into_iter()
        .flat_map(|step| step.1);
    is_associative(&parent.head) && results.any(|result| result.head == parent.head)
}

/// Whether the step at `position` gives an application of fewer than two operands, of a symbol that an
/// `earlier` template may have applied to this redex alone. `steps` builds no application around one operand, so
/// there it has no parent to join.
fn may_join_template(
    naive: &Rewriter<'_>,
    earlier: &[usize],
    term: &Tree,
    position: &[usize],
) -> bool {
    let redex: &Tree = position.iter().fold(term, |term, &at| &term.operands[at]);
    let results = naive.step(redex, &[]).into_iter().flat_map(|step| step.1);
    let mut short =
        results.filter(|result| is_associative(&result.head) && result.operands.len() < 2);
    short.any(|result| {
        let mut templates = earlier.iter().map(|&rule| Tree::parse(naive.0[rule].1));
        templates.any(|template| may_wrap_one(&template, &result.head))
    })
}

/// Whether `template` has an application of `head` that may get only one operand.
fn may_wrap_one(template: &Tree, head: &str) -> bool {
    let is_certain = |operand: &&Tree| !operand.head.ends_with(['*', '?']) && operand.head != head;
    let certain: usize = template.operands.iter().filter(is_certain).count();
    template.head == head && certain < 2
        || template
            .operands
            .iter()
            .any(|operand| may_wrap_one(operand, head))
}

/// Checks each step and the normal form on seeded subjects. Gives the number of steps checked.
pub fn check<T: Form + Clone>(
    written: &[(&str, &str)],
    order: Order,
    mut rules: impl Rewrite<T>,
) -> usize {
    let naive = Rewriter(written);
    let rng = &mut Rng::with_seed(5);
    let mut checked = 0;
    for round in 0..24 {
        let mut redex =
            |rule: usize| instance(rng, &Pattern::parse(written[rule % written.len()].0));
        let tree = if round % 3 == 0 {
            Tree::new(
                ["P", "Fa", "Fac"][round / 3 % 3],
                vec![redex(round), redex(round / 3)],
            )
        } else {
            redex(round)
        };
        let Some((nested, flat)) = T::from_tree(&tree)
            .zip(T::from_tree(&tree.canonical()))
            .filter(|_| is_small(&tree))
        else {
            continue;
        };
        let mut before = flat.to_tree().flat();
        let mut is_normal = true;
        let mut has_joined = false;
        let mut fired: Vec<usize> = Vec::new();
        for (
            count,
            Step {
                rule,
                position,
                term,
                ..
            },
        ) in rules.steps(flat.clone()).enumerate()
        {
            let context = format!("{before} under {written:#?}");
            let after = term.to_tree().flat();
            assert!(
                order.is_none_or(
                    |is_outermost| naive.redex(&before, is_outermost) == Some(position.clone())
                ),
                "{context}"
            );
            let (expected, results) = naive
                .step(&before, &position)
                .unwrap_or_else(|| panic!("no redex at {position:?} in {context}"));
            assert!(
                rule == format!("r{expected}") && results.contains(&after.canonical()),
                "{rule} gave {after} for {context}"
            );
            has_joined |= order != Some(true)
                && (joins_parent(&naive, &before, &position)
                    || may_join_template(&naive, &fired, &before, &position));
            fired.push(expected);
            (before, checked) = (after, checked + 1);
            if count == STEPS || !is_small(&before) {
                is_normal = false;
                break;
            }
        }
        if is_normal {
            let context = format!("{tree} under {written:#?}");
            assert_eq!(naive.redex(&before, true), None, "{context}");
            // `normalize` finishes an operand before it joins its parent, which may lead to another normal form.
            if !has_joined {
                assert_eq!(
                    rules.normalize(flat).to_tree().canonical(),
                    before.canonical(),
                    "{context}"
                );
            }
        }
        // Which unordered operand goes first may depend on how the subject is stored, so only the result is checked.
        if let Some(result) = rules
            .normalize_within(nested, 6)
            .ok()
            .map(|result| result.to_tree())
            .filter(is_small)
        {
            assert_eq!(
                naive.redex(&result.flat(), true),
                None,
                "{tree} gave {result} under {written:#?}"
            );
        }
    }
    checked
}
