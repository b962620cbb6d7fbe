//! Checks `all` and `match` against the oracle, with each form of automaton.

use oracle::random::Rng;
use oracle::{Assignment, Kind, Pattern, Tree};

use super::case::{Case, Holder};
use super::failure::{ATTEMPT, Checked, begin, ensure};
use super::paths::{self, Path};
use super::program::Declarations;
use super::search::{Captured, Match, every_match, first_match};
use super::spelling::{self, Subjects, statements};
use crate::plan::Program;

const FORMS: [&str; 4] = [
    "__tables = false",
    "__tables = true",
    "__linear",
    "scan = left_to_right",
];

/// The number of a pattern, and its variables.
type Found = (usize, Assignment);

pub fn check(case: &Case, declarations: &Declarations) -> Checked {
    let rng = &mut Rng::with_seed(case.seed);
    let (always_collapses, are_named) = (rng.usize(..5) == 0, rng.usize(..4) == 0);
    // Rust code reads each variable, so each must have an id in an arena.
    let is_readable =
        |text: &String| case.types.holder != Holder::Id || Pattern::parse(text).binds_subterms();
    let of_first_type = case
        .rules
        .iter()
        .filter(|rule| rule.sort() == 0 && !rule.pattern.contains("(u)"));
    let texts: Vec<_> = of_first_type
        .map(|rule| rule.pattern.clone())
        .filter(is_readable)
        .collect();
    let mut patterns: Vec<_> = texts.iter().map(|text| Pattern::parse(text)).collect();
    if always_collapses {
        patterns = patterns.iter().map(Pattern::collapsing_always).collect();
    }
    let has_empty_runs =
        |text: &String| text.contains(['*', '?']) || text.contains("Fa") || text.contains("Fbc");
    let has_readings = |number: usize| always_collapses && has_empty_runs(&texts[number]);
    let subjects: Vec<_> = case
        .subjects
        .iter()
        .filter(|subject| oracle::random::is_small(subject))
        .collect();
    let expected: Vec<_> = subjects
        .iter()
        .map(|subject| expected(&patterns, subject))
        .collect();

    for (keyword, form) in ["all", "match"]
        .into_iter()
        .flat_map(|keyword| FORMS.map(|form| (keyword, form)))
    {
        let options = format!(
            "{form}{}",
            if always_collapses {
                ", collapse = always"
            } else {
                ""
            }
        );
        let text = spelling::matching(case.types, keyword, &options, &texts, are_named);
        let collect = if keyword == "all" {
            ".collect::<Vec<_>>()"
        } else {
            ""
        };
        ATTEMPT.with_borrow_mut(|attempt| {
            attempt.items = text
                .named
                .iter()
                .map(|named| format!("pattern! {{ {named} }}\n"))
                .collect();
        });
        begin(format!("let t = rules! {{ {} }}{collect};", text.block));
        let program = match declarations.compile(&text.named, &text.block) {
            Ok(program) => program,
            Err(errors) => return super::refused(&errors),
        };
        if !text.named.is_empty() {
            paths::take(Path::NamedPattern);
        }
        for (tree, expected) in subjects.iter().zip(&expected) {
            let Some(subject) = Subjects::new(case, program.types.families()).build(tree) else {
                continue;
            };
            ATTEMPT.with_borrow_mut(|attempt| attempt.subject = statements(&subject));
            let show = |found: Match<'_>| {
                (
                    found.arm.rule,
                    assignment(&found, patterns.get(found.arm.rule)),
                )
            };
            match &program.plan.program {
                Program::Every(every) => {
                    let found = every_match(&program, &every.search, &subject);
                    check_all(
                        found.into_iter().map(show).collect(),
                        expected,
                        has_readings,
                    )?;
                }
                Program::First(searches) => {
                    let found = first_match(&program, searches, &subject, None).unwrap();
                    check_first(
                        found.map(show).filter(|found| found.0 < patterns.len()),
                        expected,
                    )?;
                }
                Program::Rewriting(_) => unreachable!(),
            }
        }
    }
    Ok(())
}

fn expected(patterns: &[Pattern], subject: &Tree) -> Vec<Found> {
    let each = |(number, pattern)| {
        oracle::matches(pattern, subject)
            .into_iter()
            .map(move |values| (number, values))
    };
    let mut all: Vec<_> = patterns.iter().enumerate().flat_map(each).collect();
    all.sort();
    all
}

/// Under `collapse = always`, the oracle gives a run of operands a place for each reading of a term. For a pattern that
/// `has_readings` of that kind, only the values are compared.
fn check_all(
    mut found: Vec<Found>,
    expected: &[Found],
    has_readings: impl Fn(usize) -> bool,
) -> Checked {
    let mut expected = expected.to_vec();
    found.sort();
    found.dedup_by(|a, b| a == b && has_readings(a.0));
    expected.dedup_by(|a, b| a == b && has_readings(a.0));
    ensure(found == expected, "all gives each match once", || {
        format!("found {found:?}, expected {expected:?}")
    })
}

fn check_first(found: Option<Found>, expected: &[Found]) -> Checked {
    let is_first = match (&found, expected.first()) {
        (Some(found), Some(first)) => found.0 == first.0 && expected.contains(found),
        (found, first) => found.is_none() && first.is_none(),
    };
    ensure(is_first, "match gives a match of the first rule", || {
        format!("found {found:?}, expected one of {expected:?}")
    })
}

fn assignment(found: &Match<'_>, pattern: Option<&Pattern>) -> Assignment {
    let show = |(name, kind): (String, Kind)| {
        let text = match &found.variables[&name] {
            Captured::Absent => "none".into(),
            Captured::Items(items) => {
                let mut texts: Vec<_> = items
                    .iter()
                    .map(|item| item.canonical().to_string())
                    .collect();
                if kind == Kind::Unordered {
                    texts.sort();
                }
                format!("[{}]", texts.join(", "))
            }
            term => term.term().canonical().to_string(),
        };
        (name, text)
    };
    pattern
        .map(Pattern::variables)
        .unwrap_or_default()
        .into_iter()
        .map(show)
        .collect()
}
