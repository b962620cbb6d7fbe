//! `looping_rules` flags the rules that loop, and none that can end.

use oracle::random::{Patterns, Rng, instance, is_small};
use oracle::{Pattern, Rewriter, Tree};

use super::{LAWFUL, expansion};

/// Whether the last of the rules is flagged.
fn is_flagged(rules: &[(&str, &str)]) -> bool {
    let lines: Vec<String> = rules
        .iter()
        .map(|(pattern, template)| format!("{pattern} => {template},"))
        .collect();
    let (last, earlier) = lines.split_last().unwrap();
    let earlier = earlier.concat();
    let block = format!(
        "impl Apply<T> for R {{ #![allow(unreachable_patterns, looping_rules)] {earlier} #[warn(looping_rules)] {last} }}"
    );
    expansion(LAWFUL, block.parse().unwrap(), false).contains("LoopingRule")
}

#[test]
fn rules_that_loop_are_flagged() {
    let looping: [&[(&str, &str)]; 9] = [
        &[("Fac(one a, one b)", "Fac(b, a)")],
        &[("Fac(a, b)", "Fac(b, a)")],
        &[("Fa(one a, one b)", "Fa(b, a)")],
        &[("P(a, b)", "P(b, a)")],
        &[("G(x)", "G(G(x))")],
        &[("x @ G(_)", "x")],
        &[("Fc(A, xs*)", "Fc(xs*, A, B)")],
        &[("Fac(A, x)", "x"), ("Fac(one a, one b)", "Fac(b, a)")],
        &[("G(A)", "B"), ("P(a, b)", "P(b, a)")],
    ];
    for rules in looping {
        assert!(is_flagged(rules), "{rules:?}");
    }
}

#[test]
fn rules_that_can_end_are_not() {
    let ending: [&[(&str, &str)]; 7] = [
        &[("P(A, b)", "P(b, A)")],
        &[("P(a, b) if a < b", "P(b, a)")],
        &[("P(A, x)", "x"), ("P(a, b)", "P(b, a)")],
        &[("Fac(one a, G(b))", "Fac(G(a), b)")],
        &[("Fac(x, xs*)", "Fac(xs*)")],
        &[("G(C)", "D"), ("P(G(x), y)", "P(G(y), x)")],
        &[("G(x)", "G({ next(x)? })")],
    ];
    for rules in ending {
        assert!(!is_flagged(rules), "{rules:?}");
    }
}

#[test]
fn a_flagged_rule_fires_again_on_each_of_its_results() {
    let seed = std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut patterns = Patterns::new(seed, false);
    let rng = &mut Rng::with_seed(seed);
    let mut flagged = 0;
    for round in 0..1500 {
        let written = [(); 2].map(|()| {
            let pattern = if round % 2 == 0 {
                patterns.plain(1, true)
            } else {
                patterns.pattern(0)
            };
            (patterns.template(&pattern, 1), pattern)
        });
        let rules = written
            .each_ref()
            .map(|(template, pattern)| (&**pattern, &**template));
        if !is_flagged(&rules) {
            continue;
        }
        flagged += 1;
        let naive = Rewriter(&rules);
        let step = |term: &Tree| naive.step(&term.flat(), &[]).filter(|step| step.0 == 1);
        let subjects = (0..10)
            .map(|_| instance(rng, &Pattern::parse(rules[1].0)))
            .filter(is_small);
        for result in subjects
            .filter_map(|subject| step(&subject))
            .flat_map(|step| step.1)
            .filter(is_small)
        {
            assert!(step(&result).is_some(), "{rules:?} ends at {result}");
        }
    }
    assert!(flagged > 5, "{flagged}");
}
