//! Seeded checks of the parser and the rules.

use fastrand::Rng;

use crate::expr::Expr;
use crate::parse::parse;
use crate::simplify;

fn random_text(rng: &mut Rng, depth: usize) -> String {
    let mut inner = || random_text(&mut rng.fork(), depth.saturating_sub(1));
    let (a, b) = if depth == 0 {
        Default::default()
    } else {
        (inner(), inner())
    };
    match rng.usize(..if depth == 0 { 2 } else { 9 }) {
        0 => rng.i8(1..5).to_string(),
        1 => ["x", "y"][rng.usize(..2)].into(),
        2 => format!("({a})^{}", rng.i8(-2..4)),
        3 => format!("{}({a})", ["sin", "cos", "-"][rng.usize(..3)]),
        kind => format!("({a} {} {b})", ["+", "-", "*", "*", "/"][kind - 4]),
    }
}

fn evaluate(e: &Expr, x: f64) -> f64 {
    match e {
        Expr::Num(n) => *n as f64,
        Expr::Ratio(n, d) => *n as f64 / *d as f64,
        Expr::Var(name) => {
            if *name == "x" {
                x
            } else {
                1.37
            }
        }
        Expr::Pow(base, exponent) => evaluate(base, x).powf(evaluate(exponent, x)),
        Expr::Mul(factors) => factors.iter().map(|factor| evaluate(factor, x)).product(),
        Expr::Add(terms) => terms.iter().map(|term| evaluate(term, x)).sum(),
        Expr::Call(name, argument) => {
            if *name == "sin" {
                evaluate(argument, x).sin()
            } else {
                evaluate(argument, x).cos()
            }
        }
        Expr::Diff(function, _) => {
            (evaluate(function, x + 1e-6) - evaluate(function, x - 1e-6)) / 2e-6
        }
    }
}

#[test]
fn printed_results_and_derivatives_keep_their_values() {
    let rng = &mut Rng::with_seed(1);
    let mut compared = 0;
    for round in 0..1_000 {
        let text = if round % 2 == 0 {
            random_text(rng, 4)
        } else {
            format!("diff({}, x)", random_text(rng, 3))
        };
        let (Ok(lines), before) = (
            simplify(&text, false),
            evaluate(&parse(&text).unwrap(), 0.73),
        ) else {
            continue;
        };
        let after = evaluate(&parse(&lines[0]).unwrap(), 0.73);
        assert!(
            before.abs() > 1e6
                || before.is_nan()
                || (before - after).abs() < 1e-3 * (1.0 + before.abs()),
            "{text} => {}",
            lines[0]
        );
        compared += 1;
    }
    assert!(compared > 900);
}

#[test]
fn mutated_input_gives_a_result_or_a_column() {
    let rng = &mut Rng::with_seed(2);
    let pieces = [
        "(",
        ")",
        "^",
        "**",
        ".",
        ",",
        "−",
        "é",
        "\0",
        "9999999999999999999",
        "diff(",
        "^-",
        "/0",
    ];
    for _ in 0..3_000 {
        let mut letters: Vec<String> = random_text(rng, 3).chars().map(String::from).collect();
        let at = rng.usize(..letters.len());
        letters[at] = pieces[rng.usize(..pieces.len())].repeat([0, 1, 1, 2, 3_000][rng.usize(..5)]);
        let text = letters.concat();
        match parse(&text) {
            Err(error) => assert!(
                (1..=text.chars().count() + 1).contains(&error.column),
                "{text}"
            ),
            Ok(_) => assert!(simplify(&text, false).map_or_else(
                |message| !message.contains("column"),
                |lines| lines.len() == 1
            )),
        }
    }
}
