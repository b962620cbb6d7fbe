//! Writes the blocks for the conformance data and for seeded random patterns, since `rules!` needs
//! its patterns at compile time.

mod matching;
mod rewriting;
mod spelling;

use std::path::Path;
use std::{env, fs};

use oracle::random::{Patterns, Rng};
use oracle::{Pattern, long_lists};

use self::matching::{Way, conformance_patterns, contexts, questions, suite};
use self::rewriting::{in_place, rule_sets, sharing};
use self::spelling::{BLOCK, LINES, TABLES, with_two_labels};

fn write(kind: &str, name: &str, text: &str) {
    let out = env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join(format!("{kind}_{name}.rs")), text)
        .expect("OUT_DIR is writable");
}

/// The files for a representation that is tested with every pattern. With each `turn`, a pattern is in
/// another kind of block.
fn plain_tree(name: &str, turn: usize, patterns: &mut Patterns) {
    let mut random: Vec<String> = (0..2 * BLOCK).map(|_| patterns.pattern(2)).collect();
    random.extend((0..BLOCK).map(|_| patterns.guarded(2)));
    random.extend((0..BLOCK / 2).map(|_| patterns.routes()));
    let has_pairs = name == "pairs";
    let mut defaulted: Vec<String> = (0..BLOCK / 2).map(|_| patterns.defaulted(2)).collect();
    defaulted.extend((0..BLOCK / 5).map(|_| patterns.routes()));
    let mut blocks = [(1, LINES), (BLOCK, LINES), (BLOCK, TABLES)];
    let collapsing = [
        (1, "collapse = always"),
        (BLOCK, "collapse = always, __tables = true"),
        (BLOCK, TABLES),
    ];
    blocks.rotate_left(turn);
    write(
        "conformance",
        name,
        &suite(&conformance_patterns(), has_pairs, &blocks, Way::Plain),
    );
    write(
        "random",
        name,
        &suite(&random, has_pairs, &blocks, Way::Plain),
    );
    write(
        "defaulted",
        name,
        &suite(&defaulted, has_pairs, &collapsing, Way::Plain),
    );
    write("rewriting", name, &rule_sets(patterns, has_pairs));
}

/// Patterns of every kind that suit `way`.
fn mixed(patterns: &mut Patterns, way: Way) -> Vec<String> {
    let pattern = |number: usize| match number % 5 {
        0 => patterns.guarded(2),
        1 => patterns.defaulted(2),
        2 => patterns.routes(),
        _ => patterns.pattern(2),
    };
    let suited = |text: String| match way {
        Way::Labelled => Some(with_two_labels(&text)),
        Way::Arena => Pattern::parse(&text).binds_subterms().then_some(text),
        Way::Plain | Way::Indirect => Some(text),
    };
    (0..).map(pattern).filter_map(suited).take(BLOCK).collect()
}

/// The blocks for lists whose search remembers positions.
fn long_suite(rng: &mut Rng) -> String {
    let patterns: Vec<String> = (0..BLOCK / 2).map(|_| long_lists::pattern(rng)).collect();
    suite(&patterns, false, &[(1, LINES), (BLOCK, TABLES)], Way::Plain)
}

fn main() {
    println!("cargo::rerun-if-changed=data");
    println!("cargo::rerun-if-env-changed=TERMATCH_SEED");
    let seed: u64 = env::var("TERMATCH_SEED")
        .map_or(1, |seed| seed.parse().expect("TERMATCH_SEED is a number"));
    write(
        "sharing",
        "pointers",
        &sharing(&mut Patterns::new(seed, true)),
    );
    write("long", "vecs", &long_suite(&mut Rng::with_seed(seed)));
    for (number, name) in (0..).zip(["vecs", "core_types", "pairs"]) {
        plain_tree(
            name,
            number as usize,
            &mut Patterns::new(3 * seed + number, true),
        );
    }
    for (number, (name, way)) in (0..).zip([
        ("wrapped", Way::Plain),
        ("kinded", Way::Labelled),
        ("arena", Way::Arena),
    ]) {
        let seed = 3 * seed + number + 1_000_000;
        let random = mixed(&mut Patterns::new(seed, true), way);
        write(
            "random",
            name,
            &suite(&random, way != Way::Plain, &[(5, LINES)], way),
        );
        // In an arena, a guard cannot read a variable that takes several operands.
        write(
            "in_place",
            name,
            &in_place(&mut Patterns::new(seed, way != Way::Arena), way),
        );
    }
    let random = mixed(&mut Patterns::new(seed + 2_000_000, true), Way::Indirect);
    write(
        "random",
        "indirect",
        &suite(&random, false, &[(5, LINES)], Way::Indirect),
    );
    write("random", "contexts", &contexts(&random[..BLOCK / 3]));
    write(
        "random",
        "questions",
        &format!(
            "({:?}, {})",
            &random[..BLOCK / 3],
            questions(&random[..BLOCK / 3])
        ),
    );
    write(
        "conformance",
        "questions",
        &questions(&conformance_patterns()),
    );
}
