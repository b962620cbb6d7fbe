//! `all` and `match` blocks for lists of patterns.

use std::fs;

use oracle::{Kind, Pattern};

use crate::spelling::{ALLOW, IS_THOROUGH, STRIDE, spelt};

/// How the rules of a block get at their patterns.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Plain,
    /// On a type whose applications have labels.
    Labelled,
    /// On ids. `Node` is the node type, and `Pool` its arena.
    Arena,
    /// Through a named pattern, an extractor, or an extractor's items, in turn.
    Indirect,
}

pub fn conformance_patterns() -> Vec<String> {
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
        .step_by(STRIDE)
        .map(|line| pattern(line).expect("each line has a pattern"))
        .collect()
}

/// The rule for a pattern, which begins with `left`.
fn rule(number: usize, text: &str, left: &str) -> String {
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
    format!("{left} => found({number}, [{}]),\n", values.join(", "))
}

/// The declarations that a pattern needs, and what stands for it in its rule.
fn indirect(number: usize, text: &str) -> (String, String) {
    let names = Pattern::parse(text)
        .variables()
        .into_keys()
        .collect::<Vec<String>>()
        .join(", ");
    let named = |body: &str| {
        (
            format!("termatch::pattern! {{ p{number}({names}): T = {body}; }}"),
            format!("p{number}!({names})"),
        )
    };
    match number % 4 {
        0 | 1 => named(text),
        2 => named(&format!("whole where ({text}): &T = {{ whole }}")),
        _ => (
            String::new(),
            format!("whole where ({text}): T in {{ [whole.clone()] }}"),
        ),
    }
}

fn block(patterns: &[(usize, &String)], options: &str, way: Way) -> String {
    let mut declarations = String::new();
    let mut rules = String::new();
    for &(number, text) in patterns {
        let (declared, left) = match way {
            Way::Indirect => indirect(number, text),
            _ => (String::new(), spelt(text, way == Way::Labelled)),
        };
        declarations += &declared;
        rules += &rule(number, text, &left);
    }
    let subject = if way == Way::Arena {
        "t: Node in Pool"
    } else {
        "t: T"
    };
    let numbers: Vec<usize> = patterns.iter().map(|pattern| pattern.0).collect();
    let first = rules
        .replace("=> found(", "=> Some(found(")
        .replace("]),\n", "])),\n");
    // Arms that are tuples may stand where they match. A consumer may resume the search, or hand it a sink.
    let variety = numbers.iter().sum::<usize>() + options.len();
    let has_tuples = !variety.is_multiple_of(4);
    if has_tuples {
        rules = rules
            .replace("=> found(", "=> (found(")
            .replace("]),\n", "]),),\n");
    }
    let unwrap = if has_tuples {
        ".map(|found| found.0)"
    } else {
        ""
    };
    let consumer = [
        "Vec::from_iter",
        "termatch_tests::suite::in_one_go",
        "termatch_tests::suite::after_the_first",
    ][variety % 3];
    format!(
        "{{ {declarations}\nfn all(t: &T) -> Vec<Found> {{ {consumer}(rules! {{ all {subject} {{ #![rules({options})] {ALLOW}\n{rules} }} }}{unwrap}) }}\n\
         fn first(t: &T) -> Option<Found> {{ rules! {{ match {subject} {{ #![rules({options})] {ALLOW}\n{first} _ => None }} }} }}\n\
         Block {{ patterns: &{numbers:?}, options: {options:?}, all, first }} }},\n"
    )
}

/// Blocks of each of these sizes, with their options.
pub type Blocks<'a> = &'a [(usize, &'a str)];

/// The patterns are dealt out among the kinds of `blocks`, unless each is to be in all of them.
pub fn suite(patterns: &[String], has_pairs: bool, blocks: Blocks<'_>, way: Way) -> String {
    let usable: Vec<(usize, &String)> = patterns
        .iter()
        .enumerate()
        .filter(|(_, text)| !has_pairs || Pattern::parse(text).fits_pairs())
        .collect();

    let mut text = format!("Suite {{ patterns: &{patterns:?}, blocks: &[\n");
    for (kind, &(size, options)) in blocks.iter().enumerate() {
        let mut dealt = usable.clone();
        dealt.retain(|(number, _)| IS_THOROUGH || number % blocks.len() == kind);
        dealt
            .chunks(size)
            .for_each(|patterns| text += &block(patterns, options, way));
    }
    text + "] }"
}

/// For each pattern, a function that asks `why!`.
pub fn questions(patterns: &[String]) -> String {
    let questions: String = patterns
        .iter()
        .map(|text| format!("{{ fn ask(t: &T) -> Why {{ termatch::why!(t: T, {text}) }} ask }},\n"))
        .collect();
    format!("[{questions}]")
}

/// For each pattern, a function that gives the position of each match of a context around it, and the
/// subject with `D` there.
pub fn contexts(patterns: &[String]) -> String {
    let function = |text: &String| {
        format!(
            "({text:?}, {{ fn search(t: &T) -> Vec<(Vec<usize>, T)> {{ rules! {{ all t: T {{ {ALLOW} around[{text}] => (around.position(), around.fill(T::D)) }} }}.collect() }} search }}),\n"
        )
    };
    format!("[{}]", patterns.iter().map(function).collect::<String>())
}
