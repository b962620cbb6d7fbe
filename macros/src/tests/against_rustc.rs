//! On plain patterns, dead rules and exhaustiveness are exactly rustc's.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use oracle::random::Rng;

use crate::check::Coverage;

const PLAIN: &str = "enum T<'a> { A, N(u8), M(Option<bool>, &'a T<'a>), L(&'a [bool]), S { text: &'a str, n: i8 }, W((bool, [bool; 2])) }";

fn pattern(rng: &mut Rng, kind: &str, depth: usize) -> String {
    match rng.usize(..10) {
        0..3 if kind != "root" => return "_".into(),
        3 if depth > 0 => {
            return format!(
                "({} | {})",
                pattern(rng, kind, depth - 1),
                pattern(rng, kind, depth - 1)
            );
        }
        _ => {}
    }
    let choices: &[&str] = match kind {
        "bool" => &["true", "false"],
        "u8" => &["0", "0..=9", "5..200", "10..", "200..=u8::MAX", "..5"],
        "i8" => &["..0", "0", "1..", "-128..=3"],
        "str" => &["\"a\"", "\"b\""],
        "option" => &["None", "Some(<bool>)"],
        "list" => &[
            "[]",
            "[<bool>]",
            "[<bool>, <bool>]",
            "[<bool>, ..]",
            "[.., <bool>]",
            "[<bool>, .., <bool>]",
            "[_, <bool>, <bool>, ..]",
        ],
        _ if depth == 0 => &["A", "N(<u8>)", "M(..)"],
        _ => &[
            "A",
            "N(<u8>)",
            "M(<option>, <term>)",
            "L(<list>)",
            "S { text: <str>, n: <i8> }",
            "W((<bool>, [<bool>, <bool>]))",
        ],
    };
    let pieces = choices[rng.usize(..choices.len())]
        .split(['<', '>'])
        .enumerate();
    pieces
        .map(|(at, piece)| {
            if at % 2 == 0 {
                piece.into()
            } else {
                pattern(rng, piece, depth.saturating_sub(1))
            }
        })
        .collect()
}

/// Rules, and often enough of the catch-alls that the set is close to exhaustive.
fn rule_set(rng: &mut Rng) -> Vec<String> {
    let mut rules: Vec<String> = (0..rng.usize(5..40))
        .map(|_| pattern(rng, "root", 2))
        .collect();
    let catch_alls = ["A", "N(_)", "M(..)", "L(_)", "S { .. }", "W(_)"].map(String::from);
    let open = rng.usize(..catch_alls.len());
    rules.extend(
        catch_alls
            .into_iter()
            .enumerate()
            .filter(|(at, _)| *at != open)
            .map(|(_, rule)| rule),
    );
    rules
}

#[test]
fn dead_rules_and_exhaustiveness_agree() {
    let rng = &mut Rng::with_seed(1);
    let mut source = format!("use T::*; pub {PLAIN}\n");
    let mut dead = BTreeSet::new();
    let mut gaps = BTreeSet::new();
    let mut line = 2;
    for number in 0..300 {
        let rules = rule_set(rng);
        let (dead_rules, coverage) = super::verdict(PLAIN, &rules).unwrap();
        gaps.extend(matches!(coverage, Coverage::Misses(_)).then_some(line));
        dead.extend(dead_rules.iter().map(|rule| line + 1 + rule));
        // The tuple makes a dead arm's span begin in the first column, and a dead alternative's not.
        source += &format!(
            "pub fn f{number}(e: &T) {{ match (e,) {{\n{}}} }}\n",
            rules
                .iter()
                .map(|rule| format!("({rule},) => (),\n"))
                .collect::<String>()
        );
        line += rules.len() + 2;
    }

    let mut rustc = Command::new(std::env::var("RUSTC").unwrap_or("rustc".into()));
    rustc.args([
        "-",
        "--edition=2024",
        "--crate-type=lib",
        "--error-format=short",
        "--emit=metadata=-",
    ]);
    let mut rustc = rustc
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    rustc
        .stdin
        .take()
        .unwrap()
        .write_all(source.as_bytes())
        .unwrap();
    let messages = String::from_utf8(rustc.wait_with_output().unwrap().stderr).unwrap();
    let lines = |text: &str| {
        messages
            .lines()
            .filter(|message| message.contains(text))
            .map(|message| message.split(':').nth(1).unwrap().parse().unwrap())
            .collect::<BTreeSet<usize>>()
    };
    assert_eq!(
        (&dead, &gaps),
        (&lines(":1: warning: unreachable pattern"), &lines("E0004"))
    );
    assert!(dead.len() > 1_000 && (50..250).contains(&gaps.len()));
}
