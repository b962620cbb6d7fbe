//! With laws, the checks never say what the brute-force matcher refutes.

use oracle::random::{Patterns, Rng, instance};
use oracle::{Pattern, Tree};

use super::{LAWFUL, verdict};
use crate::check::Coverage;

fn is_match(pattern: &str, subject: &Tree) -> bool {
    !oracle::matches(&Pattern::parse(pattern), subject).is_empty()
}

/// Every application of `head` to at most three small operands.
fn small_subjects(head: &str) -> Vec<Tree> {
    let operands = ["A", "B", "C", "G(A)", "F()", "Fa(A, B)"].map(Tree::parse);
    let mut lists = vec![Vec::new()];
    for done in 0..1 + 6 + 36 {
        let list = lists[done].clone();
        lists.extend(
            operands
                .iter()
                .map(|operand| [&list[..], std::slice::from_ref(operand)].concat()),
        );
    }
    lists
        .into_iter()
        .filter(|list| !head.starts_with('P') || list.len() == 2)
        .map(|list| Tree::new(head, list))
        .collect()
}

#[test]
fn no_subject_reaches_a_rejected_rule_and_a_missed_value_is_missed() {
    let rng = &mut Rng::with_seed(1);
    let mut patterns = Patterns::new(1, true);
    let mut rejected = 0;
    let mut witnesses = 0;
    for round in 0..240 {
        let head = ["Fac", "Fa", "Fc", "F", "Pc", "P"][round % 6];
        let mut rules: Vec<String> = (0..8)
            .map(|_| patterns.under(head, round / 6 % 2))
            .collect();
        rules.push(format!("!{head}(..)"));
        let (dead, coverage) = verdict(LAWFUL, &rules).unwrap();
        for &rule in &dead {
            let pattern = Pattern::parse(&rules[rule]);
            let small = if rejected % 16 == 0 {
                small_subjects(head)
            } else {
                Vec::new()
            };
            for subject in (0..6).map(|_| instance(rng, &pattern)).chain(small) {
                let is_reached = is_match(&rules[rule], &subject)
                    && !rules[..rule]
                        .iter()
                        .any(|earlier| is_match(earlier, &subject));
                assert!(!is_reached, "`{subject}` reaches rule {rule} of {rules:#?}");
            }
            rejected += 1;
        }

        // As in rustc, a rule with a condition does not count against the missed value.
        let is_sure = |rule: &&String| {
            let words: Vec<&str> = rule
                .split(|letter: char| !letter.is_alphanumeric())
                .collect();
            !words.contains(&"if")
                && !words.contains(&"deep")
                && ["x", "y", "z", "xs", "ys"]
                    .iter()
                    .all(|name| words.iter().filter(|word| *word == name).count() < 2)
        };
        if let Coverage::Misses(value) = coverage
            && !value.contains("..")
        {
            let subject = Tree::parse(&value.replace("one _", "_").replace('_', "D"));
            assert!(
                !rules
                    .iter()
                    .filter(is_sure)
                    .any(|rule| is_match(rule, &subject)),
                "`{value}` is not missed by {rules:#?}"
            );
            witnesses += 1;
        }
    }
    assert!(rejected > 200 && witnesses > 50, "{rejected} {witnesses}");
}

fn is_last_dead(rules: &str) -> bool {
    let rules: Vec<String> = rules.split("; ").map(String::from).collect();
    verdict(LAWFUL, &rules)
        .unwrap()
        .0
        .contains(&(rules.len() - 1))
}

#[test]
fn rules_that_are_dead_only_through_a_law_or_a_repeated_variable() {
    for rules in [
        "Pc(A, x); Pc(G(_), A)",
        "Fac(G(_), ..); Fac(x, G(A))",
        "Fa(x, y); Fa(A, B, C)",
        "Fa(x, y); Fa(A, xs+)",
        "F(.., A, ..); F(xs*, B, A, ys+)",
        "P(x, x); P(G(y), G(y))",
        "Fac(x, x, ..); Fac(A, G(y), B, G(y))",
        "Fac(x, G(x)); Fac(G(Fac(A, B)), B, A)",
        "Fac(x, G(x), ..); Fac(G(y), y, A)",
        "F(xs*, xs*); F(A, ys+, A, ys+)",
        "P(F(xs*), Fc(xs*)); P(F(A, y), Fc(y, A))",
        "F(); F(_); F(_, _, ..); F(xs*)",
        "Fc(A, !A); Fc(A, A); Fc(x, A)",
        "Fac(A, ..); Fac(B, ..); Fac(A | B, xs*)",
        "Pc(A, B); Pc(A, !B); Pc(_, A)",
        "F(G(_)*); F(G(A)+, G(B))",
        "deep A; P(_, Fa(B, G(A)))",
        "Fac(x = A, y); G(_)",
        "F(x?); F(A)",
        "Fac(x @ Fac(..), ..)",
        "!_",
    ] {
        assert!(is_last_dead(rules), "{rules}");
    }
}

#[test]
fn rules_that_only_look_dead() {
    for rules in [
        "P(x, x); P(_, _)",
        "P(x, x); P(G(_), G(_))",
        "P(x, x); P(A | B, A | B)",
        "G(x) if c; G(A)",
        "G(x if c); G(A)",
        "G({ a }); G({ a })",
        "Fac(x, y); Fac(A, ..)",
        "Fac(x, y); Fac(x)",
        "Fac(x); Fac(..)",
        "Fa(one x, one y); Fa(x, y)",
        "Fa(A, B); Fa(B, A)",
        "Fac(x, x); Fac(xs+, xs+, A)",
        "P(Fa(x), x); P(Fa(A), Fa(A))",
        "P(F(xs*), F(xs*)); P(F(A, B), F(B, A))",
        "P(Fa(x, A), Fac(x, A)); P(Fa(B, C, A), Fac(B, C, A))",
        "Fac(A, ..); A",
    ] {
        assert!(!is_last_dead(rules), "{rules}");
    }
}
