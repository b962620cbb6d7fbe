//! Writes the blocks for the conformance data and for seeded random patterns, since `rules!` needs
//! its patterns at compile time.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use oracle::random::Patterns;
use oracle::{Kind, Pattern};

/// The patterns that share one block.
const BLOCK: usize = 50;

const LINES: &str = "__tables = false";
const TABLES: &str = "__tables = true";

const ALLOW: &str = "#![allow(unreachable_patterns, exponential_patterns, unused_variables)]";

fn conformance_patterns() -> Vec<String> {
    let text = ["core", "extended"]
        .map(|name| fs::read_to_string(format!("data/{name}.jsonl")).expect("the data is there"))
        .concat();
    let pattern = |line: &str| {
        Some(
            serde_json::from_str::<serde_json::Value>(line).ok()?["pattern"]
                .as_str()?
                .to_owned(),
        )
    };
    text.lines()
        .map(|line| pattern(line).expect("each line has a pattern"))
        .collect()
}

fn rule(number: usize, text: &str) -> String {
    let value = |(name, kind): (String, Kind)| match kind {
        Kind::Term => format!("({name:?}, show({name}))"),
        Kind::Optional => format!("({name:?}, {name}.map_or(\"none\".into(), show))"),
        Kind::Ordered | Kind::Unordered => {
            format!(
                "({name:?}, show_all({name}.iter(), {}))",
                kind == Kind::Unordered
            )
        }
    };
    let values: Vec<String> = Pattern::parse(text)
        .variables()
        .into_iter()
        .map(value)
        .collect();
    format!("{text} => found({number}, [{}]),\n", values.join(", "))
}

fn block(patterns: &[(usize, &String)], options: &str, has_labels: bool) -> String {
    let rules: String = patterns
        .iter()
        .map(|(number, text)| rule(*number, text))
        .collect();
    let rules = spelt(&rules, has_labels);
    let numbers: Vec<usize> = patterns.iter().map(|pattern| pattern.0).collect();
    let first = rules
        .replace("=> found(", "=> Some(found(")
        .replace("]),\n", "])),\n");
    format!(
        "{{ fn all(t: &T) -> Vec<Found> {{ rules! {{ all t: T {{ #![rules({options})] {ALLOW}\n{rules} }} }}.collect() }}\n\
         fn first(t: &T) -> Option<Found> {{ rules! {{ match t: T {{ #![rules({options})] {ALLOW}\n{first} _ => None }} }} }}\n\
         Block {{ patterns: &{numbers:?}, options: {options:?}, all, first }} }},\n"
    )
}

/// Blocks of each of these sizes, with their options.
type Blocks<'a> = &'a [(usize, &'a str)];

fn suite(patterns: &[String], has_pairs: bool, blocks: Blocks<'_>) -> String {
    let usable: Vec<(usize, &String)> = patterns
        .iter()
        .enumerate()
        .filter(|(_, text)| !has_pairs || Pattern::parse(text).fits_pairs())
        .collect();
    let has_labels = patterns.iter().any(|text| text.contains("Fbc("));
    let mut text = format!("Suite {{ patterns: &{patterns:?}, blocks: &[\n");
    for &(size, options) in blocks {
        usable
            .chunks(size)
            .for_each(|patterns| text += &block(patterns, options, has_labels));
    }
    text + "] }"
}

/// A test for each strategy on each of some rule sets. The later ones have plain patterns, and the last plain templates too.
fn rule_sets(patterns: &mut Patterns, has_pairs: bool) -> String {
    let mut tests = String::new();
    for set in 0..10 {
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
        for (strategy, order) in [
            ("innermost", Some(false)),
            ("outermost", Some(true)),
            ("lazy", None),
        ] {
            _ = writeln!(
                tests,
                "{{ struct R; rules! {{ impl termatch::Rewrite<T> for R {{ #![rules(strategy = {strategy}, {form})] {ALLOW}\n{rules} }} }}\n\
                 termatch_tests::rewriting::check(&{written:?}, {order:?}, R) }},"
            );
        }
    }
    format!("[{tests}]")
}

/// `text` for a type whose `P` holds a tuple.
fn with_tuples(text: &str) -> String {
    let mut written = String::new();
    let mut is_tuple = Vec::new();
    for letter in text.chars() {
        let is_doubled = match letter {
            '(' => *is_tuple.push_mut(written.ends_with('P')),
            ')' => is_tuple.pop() == Some(true),
            _ => false,
        };
        written.extend(std::iter::repeat_n(letter, 1 + usize::from(is_doubled)));
    }
    written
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
fn sharing(patterns: &mut Patterns) -> String {
    let mut tests = String::new();
    for set in 0..7 {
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
        for (strategy, order) in [
            ("innermost", Some(false)),
            ("outermost", Some(true)),
            ("lazy", None),
        ] {
            let [boxed, counted, shared] = ["boxed", "counted", "shared"].map(|module| {
                format!(
                    "{{ use {module}::T; struct R;\n\
                     rules! {{ impl termatch::Rewrite<T> for R {{ #![rules(strategy = {strategy})] {ALLOW}\n{rules} }} }}\n\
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

/// `text` with every other `Fac` under the second label.
fn with_two_labels(text: &str) -> String {
    let mut pieces = text.split("Fac(");
    let first = pieces.next().unwrap_or_default().to_owned();
    let heads = ["Fac(", "Fbc("].into_iter().cycle().skip(text.len());
    heads
        .zip(pieces)
        .fold(first, |text, (head, piece)| text + head + piece)
}

/// `text` as a block on a type with labels spells it.
fn spelt(text: &str, has_labels: bool) -> String {
    if has_labels {
        text.replace("Fac(", "Ac(false; ")
            .replace("Fbc(", "Ac(true; ")
    } else {
        text.into()
    }
}

/// For some rule sets, a test of `impl Apply`, and for every third of `impl Rewrite` too.
fn in_place(patterns: &mut Patterns, is_kinded: bool) -> String {
    let mut tests = String::new();
    for set in 0..6 {
        let rule = || {
            let pattern = if set >= 4 {
                patterns.plain(2, true)
            } else {
                patterns.pattern(1)
            };
            let fits = !is_kinded || Pattern::parse(&pattern).fits_pairs();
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
        let (name, by_value) = match set % 3 {
            0 => (
                "Rewrite",
                format!("+ termatch_tests::in_place::check_by_value::<T>(&{written:?}, R)"),
            ),
            _ => ("Apply", String::new()),
        };
        _ = writeln!(
            tests,
            "{{ struct R; rules! {{ impl termatch::{name}<T> for R {{ {ALLOW}\n{rules} }} }}\n\
             termatch_tests::in_place::check::<T>(&{written:?}, R) {by_value} }},"
        );
    }
    format!("[{tests}]")
}

/// The files for a form that is not plain.
fn existing_tree(patterns: &mut Patterns, is_kinded: bool) -> [(&'static str, String); 2] {
    let pattern = |number: usize| {
        let text = match number % 4 {
            0 => patterns.guarded(2),
            1 => patterns.defaulted(2),
            _ => patterns.pattern(2),
        };
        if is_kinded {
            with_two_labels(&text)
        } else {
            text
        }
    };
    let random: Vec<String> = (0..BLOCK).map(pattern).collect();
    [
        ("random", suite(&random, is_kinded, &[(5, LINES)])),
        ("in_place", in_place(patterns, is_kinded)),
    ]
}

fn main() {
    println!("cargo::rerun-if-changed=data");
    println!("cargo::rerun-if-env-changed=TERMATCH_SEED");
    let seed: u64 = env::var("TERMATCH_SEED")
        .map_or(1, |seed| seed.parse().expect("TERMATCH_SEED is a number"));
    let out = env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    let text = sharing(&mut Patterns::new(seed, true));
    fs::write(Path::new(&out).join("sharing.rs"), text).expect("OUT_DIR is writable");
    for (name, is_kinded) in [("kinded", true), ("wrapped", false)] {
        for (kind, text) in existing_tree(
            &mut Patterns::new(2 * seed + u64::from(is_kinded), true),
            is_kinded,
        ) {
            fs::write(Path::new(&out).join(format!("{kind}_{name}.rs")), text)
                .expect("OUT_DIR is writable");
        }
    }
    for (number, name) in (0..).zip(["vecs", "core_types", "pairs"]) {
        let mut patterns = Patterns::new(3 * seed + number, true);
        let mut random: Vec<String> = (0..2 * BLOCK).map(|_| patterns.pattern(2)).collect();
        random.extend((0..BLOCK).map(|_| patterns.guarded(2)));
        let has_pairs = name == "pairs";
        let defaulted: Vec<String> = (0..BLOCK / 2).map(|_| patterns.defaulted(2)).collect();
        let blocks = [(1, LINES), (BLOCK, LINES), (BLOCK, TABLES)];
        let collapsing = [
            (1, "collapse = always"),
            (BLOCK, "collapse = always, __tables = true"),
            (BLOCK, TABLES),
        ];
        let files = [
            (
                "conformance",
                suite(
                    &conformance_patterns(),
                    has_pairs,
                    &blocks[..if number == 0 { 3 } else { 2 }],
                ),
            ),
            ("random", suite(&random, has_pairs, &blocks)),
            ("defaulted", suite(&defaulted, has_pairs, &collapsing)),
            ("rewriting", rule_sets(&mut patterns, has_pairs)),
        ];
        for (kind, text) in files {
            fs::write(Path::new(&out).join(format!("{kind}_{name}.rs")), text)
                .expect("OUT_DIR is writable");
        }
    }
}
