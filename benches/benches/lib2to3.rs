//! The patterns of `lib2to3`'s fixers on every node of some Python files, beside its own matcher.

use std::hint::black_box;

use termatch::rules;
use termatch_benches::fixers::{Corpus, Py};
use termatch_benches::measure::{figure, mean_of_three, row, table, time};

fn matches(node: &Py) -> impl Iterator<Item = usize> {
    include!(concat!(env!("OUT_DIR"), "/fixers.rs"))
}

fn main() {
    let Some(corpus) = Corpus::load(40) else {
        return;
    };
    let nodes = corpus.nodes();
    for (node, expected) in nodes.iter().zip(&corpus.expected) {
        assert!(
            matches(node).count() == expected.len()
                && matches(node).all(|pattern| expected.contains(&pattern)),
            "lib2to3 finds other matches"
        );
    }
    let ours: f64 = mean_of_three(|| {
        _ = black_box(
            nodes
                .iter()
                .map(|node| matches(node).sum::<usize>())
                .sum::<usize>(),
        )
    });
    table(
        "The fixers of lib2to3, for one node",
        &["nodes", "termatch", "lib2to3", "times as fast"],
    );
    let count = nodes.len() as f64;
    row(&[
        &nodes.len().to_string(),
        &time(ours / count),
        &time(corpus.seconds / count),
        &figure(corpus.seconds / ours),
    ]);
}
