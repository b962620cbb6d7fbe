//! Making a failing case as small as it can be while it fails the same check.

use oracle::Tree;

use super::case::{Case, Holder, searches};
use super::failure::{Checked, Failure};

pub fn shrink(
    mut case: Case,
    mut failure: Box<Failure>,
    check: impl Fn(&Case) -> Checked,
) -> (Case, Box<Failure>) {
    loop {
        let still_fails = |smaller: Case| {
            let own = check(&smaller)
                .err()
                .filter(|own| own.check == failure.check)?;
            Some((smaller, own))
        };
        match smaller_cases(&case).into_iter().find_map(still_fails) {
            Some(smaller) => (case, failure) = smaller,
            None => return (case, failure),
        }
    }
}

/// Some of them are no valid cases. Those fail no check, or another.
fn smaller_cases(case: &Case) -> Vec<Case> {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Case)| {
        let mut smaller = case.clone();
        change(&mut smaller);
        if format!("{smaller:?}") != format!("{case:?}") {
            all.push(smaller);
        }
    };
    for at in 0..case.subjects.len() {
        add(&|case| drop(case.subjects.remove(at)));
    }
    for at in 0..case.rules.len() {
        add(&|case| drop(case.rules.remove(at)));
        add(&|case| case.rules[at].clause = None);
    }
    add(&|case| case.types.holder = Holder::Box);
    add(&|case| case.types.has_pairs = false);
    add(&|case| case.types.has_wrappers = false);
    add(&|case| case.types.is_through &= case.rules.iter().any(searches));
    add(&|case| case.types.is_private = false);
    add(&|case| case.types.has_labels &= mentions(case, &["Fbc"]));
    add(&|case| case.types.has_sorts &= mentions(case, &["S(", "Q(", "H(", "L(", "M("]));
    for (at, subject) in case.subjects.iter().enumerate() {
        for text in smaller_texts(&subject.to_string(), "A") {
            add(&|case| case.subjects[at] = Tree::parse(&text));
        }
    }
    for (at, rule) in case.rules.iter().enumerate() {
        for text in smaller_texts(&rule.template, "D") {
            add(&|case| case.rules[at].template.clone_from(&text));
        }
        for text in smaller_texts(&rule.pattern, "_") {
            add(&|case| case.rules[at].pattern.clone_from(&text));
        }
    }
    all
}

fn mentions(case: &Case, heads: &[&str]) -> bool {
    let text = format!(
        "{:?} {:?}",
        case.rules,
        Vec::from_iter(case.subjects.iter().map(Tree::to_string))
    );
    heads.iter().any(|head| text.contains(head))
}

/// `text` with one operand left out, replaced by a `leaf`, or standing for the whole. Each is shorter.
fn smaller_texts(text: &str, leaf: &str) -> Vec<String> {
    let (mut all, mut starts) = (Vec::new(), Vec::new());
    for (end, letter) in text.char_indices() {
        if matches!(letter, ',' | ')')
            && let Some(start) = starts.pop()
        {
            let (before, operand, after): (&str, &str, &str) =
                (&text[..start], text[start..end].trim(), &text[end..]);
            all.push(format!("{before}{leaf}{after}"));
            all.push(match after.strip_prefix(", ") {
                Some(later) => format!("{before}{later}"),
                None => format!("{}{after}", before.trim_end_matches(',')),
            });
            if operand.starts_with(char::is_uppercase) {
                all.push(operand.into());
            }
        }
        if matches!(letter, '(' | ',') {
            starts.push(end + 1);
        }
    }
    all.retain(|smaller| smaller.len() < text.len());
    all
}
