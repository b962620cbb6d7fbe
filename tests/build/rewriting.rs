//! Impls for random rule sets.

use std::fmt::Write;

use oracle::Pattern;
use oracle::random::Patterns;

use crate::matching::Way;
use crate::spelling::{
    ALLOW, IS_THOROUGH, LINES, STRIDE, TABLES, spelt, with_tuples, with_two_labels,
};

/// The option by which every other of the rule sets is cut into parts, as a large one is.
fn parts(set: usize) -> String {
    let weight: usize = if set % 2 == 1 { 8 * set } else { 8_000 };
    format!("__parts = {weight}")
}

/// A test for each strategy on each of some rule sets. The later ones have plain patterns, and the last plain templates too.
pub fn rule_sets(patterns: &mut Patterns, has_pairs: bool) -> String {
    let mut tests = String::new();
    for set in (0..10).step_by(STRIDE) {
        let pattern = |patterns: &mut Patterns| {
            if set >= 4 {
                patterns.plain(2, true)
            } else {
                patterns.pattern(1)
            }
        };
        let rule = |patterns: &mut Patterns| {
            let pattern = pattern(patterns);
            let template = if set >= 7 {
                Patterns::plain_template
            } else {
                Patterns::template
            };
            (!has_pairs || Pattern::parse(&pattern).fits_pairs())
                .then(|| (template(patterns, &pattern, 2), pattern))
        };
        let written: Vec<(String, String)> = std::iter::repeat_with(|| rule(patterns))
            .flatten()
            .map(|(template, pattern)| (pattern, template))
            .take(5)
            .collect();
        let rules: String = written
            .iter()
            .enumerate()
            .map(|(number, (pattern, template))| format!("r{number}: {pattern} => {template},\n"))
            .collect();
        let form = if set % 3 == 1 { TABLES } else { LINES };
        let parts: String = parts(set);
        for (strategy, order) in [
            ("innermost", Some(false)),
            ("outermost", Some(true)),
            ("lazy", None),
        ] {
            _ = writeln!(
                tests,
                "{{ struct R; rules! {{ impl termatch::Rewrite<T> for R {{ #![rules(strategy = {strategy}, {form}, {parts})] {ALLOW}\n{rules} }} }}\n\
                 termatch_tests::rewriting::check(&{written:?}, {order:?}, R) }},"
            );
        }
    }
    format!("[{tests}]")
}

/// A rule that matches in one way only, and perhaps has a `where` clause.
fn plain_rule(patterns: &mut Patterns, has_clause: bool) -> (String, String) {
    let pattern = patterns.plain(2, true);
    if !has_clause {
        let template = patterns.plain_template(&pattern, 1);
        return (pattern, template);
    }
    let source = patterns.plain_template(&pattern, 1);
    let wanted = patterns.plain(1, false);
    let template = patterns.plain_template(&format!("P({pattern}, {wanted})"), 1);
    (format!("{pattern} where {wanted} = {source}"), template)
}

/// A rule modulo the laws. A tuple has no defaults.
fn lawful_rule(patterns: &mut Patterns) -> (String, String) {
    loop {
        let pattern = patterns.pattern(1);
        if !(pattern.contains("P(") && pattern.contains('=')) {
            let template = patterns.template(&pattern, 2);
            return (pattern, template);
        }
    }
}

/// For each strategy on each of some rule sets, the comparison of its results on three pointers.
pub fn sharing(patterns: &mut Patterns) -> String {
    let is_optimized = std::env::var("PROFILE").is_ok_and(|profile| profile == "release");
    let mut tests = String::new();
    for set in (0..7).step_by(STRIDE) {
        let is_plain = set >= 3;
        let rule = |number: usize| {
            if is_plain {
                plain_rule(patterns, set >= 4 && number.is_multiple_of(2))
            } else {
                lawful_rule(patterns)
            }
        };
        let written: Vec<(String, String)> = (0..4).map(rule).collect();
        let line = |(number, (left, template)): (usize, &(String, String))| {
            with_tuples(&format!("r{number}: {left} => {template},\n"))
        };
        let rules: String = written.iter().enumerate().map(line).collect();
        let parts: String = parts(set);
        let mut strategies = vec![
            ("innermost", Some(false)),
            ("outermost", Some(true)),
            ("lazy", None),
        ];
        // Each block takes seconds to optimize.
        if is_optimized && !IS_THOROUGH {
            strategies = vec![strategies[set % 3]];
        }
        for (strategy, order) in strategies {
            let [boxed, counted, shared] = ["boxed", "counted", "shared"].map(|module| {
                format!(
                    "{{ use {module}::T; struct R;\n\
                     rules! {{ impl termatch::Rewrite<T> for R {{ #![rules(strategy = {strategy}, {parts})] {ALLOW}\n{rules} }} }}\n\
                     run::<T>(&written, {order:?}, {is_plain}, R) }}"
                )
            });
            _ = writeln!(
                tests,
                "{{ let written = {written:?}; compare(&written, &{boxed}, &[{counted}, {shared}]) }},"
            );
        }
    }
    format!("[{tests}]")
}

/// For some rule sets, a test of `impl Apply`, and for every third of `impl Rewrite` too.
pub fn in_place(patterns: &mut Patterns, way: Way) -> String {
    let is_kinded = way == Way::Labelled;
    let mut tests = String::new();
    for set in (0..6).step_by(STRIDE) {
        let rule = || {
            let pattern = if set >= 4 {
                patterns.plain(2, true)
            } else {
                patterns.pattern(1)
            };
            let fits = way == Way::Plain || Pattern::parse(&pattern).fits_pairs();
            let template = fits.then(|| patterns.template(&pattern, 2))?;
            let labelled = |text: String| {
                if is_kinded {
                    with_two_labels(&text)
                } else {
                    text
                }
            };
            Some((labelled(pattern), labelled(template)))
        };
        let written: Vec<(String, String)> =
            std::iter::repeat_with(rule).flatten().take(5).collect();
        let line = |(number, (pattern, template)): (usize, &(String, String))| {
            format!("r{number}: {pattern} => {template},\n")
        };
        let rules = spelt(
            &written.iter().enumerate().map(line).collect::<String>(),
            is_kinded,
        );
        let parts: String = parts(set);
        if way == Way::Arena {
            _ = writeln!(
                tests,
                "{{ struct R; pool!(R); rules! {{ impl termatch::Apply<T as Node> for R {{ #![rules({parts})] {ALLOW}\n{rules} }} }}\n\
     termatch_tests::in_place::check::<T>(&{written:?}, R) }},"
            );
            continue;
        }
        let (name, by_value) = match set % 3 {
            0 => (
                "Rewrite",
                format!("+ termatch_tests::in_place::check_by_value::<T>(&{written:?}, R)"),
            ),
            _ => ("Apply", String::new()),
        };
        _ = writeln!(
            tests,
            "{{ struct R; rules! {{ impl termatch::{name}<T> for R {{ #![rules({parts})] {ALLOW}\n{rules} }} }}\n\
             termatch_tests::in_place::check::<T>(&{written:?}, R) {by_value} }},"
        );
    }
    format!("[{tests}]")
}
