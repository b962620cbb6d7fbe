//! Blocks at the limits compile, and those past them get an error. All run on a stack as small as rustc's.

use oracle::random::Rng;

use super::{LAWFUL, expansion};
use crate::limits;

fn expand(block: String, only_explains: bool) -> String {
    let compile = move || expansion(LAWFUL, block.parse().unwrap(), only_explains);
    std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(compile)
        .unwrap()
        .join()
        .unwrap()
}

fn with_pattern(pattern: &str) -> String {
    expand(
        format!("match e: T {{ {pattern} => 1, #[allow(unreachable_patterns)] _ => 2 }}"),
        false,
    )
}

#[test]
fn nesting() {
    for (open, close) in [
        ("G(", ")"),
        ("!", ""),
        ("deep ", ""),
        ("x @ ", ""),
        ("F(.., ", ", ..)"),
        ("Fc(G(", "), ..)"),
        ("(A | ", ")"),
    ] {
        let nested = |depth: usize| {
            with_pattern(
                &format!("{}x{}", open.repeat(depth), close.repeat(depth))
                    .replace("A | x", "A | B"),
            )
        };
        assert!(
            !nested(limits::NESTING / 2 - 2).contains("levels deep"),
            "{open}"
        );
        assert!(nested(5_000).contains("nested more than"), "{open}");
    }
    assert!(with_pattern(&format!("F(A{})", "+".repeat(5_000))).contains("nested more than"));
    assert!(with_pattern(&format!("G(x if {}x)", "!".repeat(5_000))).contains("nested more than"));
}

#[test]
fn the_size_of_a_rule() {
    for head in ["F", "Fac"] {
        let wide = |count: usize| {
            with_pattern(&format!(
                "{head}({})",
                (0..count)
                    .map(|at| format!("G(x{at}),"))
                    .collect::<String>()
            ))
        };
        assert!(!wide(limits::TESTS / 4).contains("compile_error"), "{head}");
        assert!(
            wide(limits::TESTS + 1).contains("at most 320 tests"),
            "{head}"
        );
        assert!(
            wide(2 * limits::RULE_SIZE).contains("at most 4000 parts"),
            "{head}"
        );
    }
}

#[test]
fn the_number_of_rules() {
    assert!(
        expand(
            format!("all e: T {{ {} }}", "A => 1,".repeat(limits::RULES + 1)),
            false
        )
        .contains("at most")
    );
}

#[test]
fn an_exponential_automaton_falls_back_to_linear_code() {
    let rng = &mut Rng::with_seed(1);
    let rule = |_| {
        format!(
            "F({}) => 1,",
            (0..60)
                .map(|_| if rng.usize(..15) == 0 {
                    ["A,", "B,"][rng.usize(..2)]
                } else {
                    "_,"
                })
                .collect::<String>()
        )
    };
    let block = format!(
        "match e: T {{ #![allow(unreachable_patterns)] {} _ => 2 }}",
        (0..120)
            .map(rule)
            .filter(|rule| rule.matches(['A', 'B']).count() > 2)
            .collect::<String>()
    );
    assert!(expand(block.clone(), true).contains("Fallback"));
    assert!(expand(block.clone(), false).len() < 40 * block.len());
}

#[test]
fn emitted_code_is_the_same_each_time() {
    let mut patterns = oracle::random::Patterns::new(3, true);
    let rules: String = (0..30)
        .map(|_| format!("{} => A,", patterns.pattern(2)))
        .collect();
    for head in ["match e: T", "all e: T", "impl Rewrite<T> for R"] {
        let block = format!("{head} {{ #![allow(unreachable_patterns)] {rules} _ => A }}");
        assert_eq!(expand(block.clone(), false), expand(block, false));
    }
}
