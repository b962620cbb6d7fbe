//! Rubi's left sides as `rules!` blocks.

const OPTIONS: &str =
    "#![rules(collapse = always)] #![allow(unreachable_patterns, unused_variables)]";

/// The functions `all` and `first`, which give the numbers of the patterns that match.
pub fn blocks(patterns: &[(usize, &str)]) -> String {
    format!("{}{}", all(patterns), first(patterns))
}

/// `fn all(&E, &E) -> Vec<usize>`, with a number for each match.
pub fn all(patterns: &[(usize, &str)]) -> String {
    let rules: String = patterns
        .iter()
        .map(|(number, text)| format!("{text} => {number},\n"))
        .collect();
    format!(
        "fn all(e: &E, x: &E) -> Vec<usize> {{ termatch::rules! {{ all (e, x): (E, E) {{ {OPTIONS}\n{rules} }} }}.collect() }}\n"
    )
}

/// `fn first(&E, &E) -> Option<usize>`
pub fn first(patterns: &[(usize, &str)]) -> String {
    let rules: String = patterns
        .iter()
        .map(|(number, text)| format!("{text} => Some({number}),\n"))
        .collect();
    format!(
        "fn first(e: &E, x: &E) -> Option<usize> {{ termatch::rules! {{ match (e, x): (E, E) {{ {OPTIONS}\n{rules} _ => None }} }} }}\n"
    )
}

/// A seeded choice of `count` of the lines of `text`, in order, with their numbers.
pub fn sample(text: &str, count: usize, seed: u64) -> Vec<(usize, &str)> {
    let mut chosen =
        fastrand::Rng::with_seed(seed).choose_multiple(text.lines().enumerate(), count);
    chosen.sort_unstable();
    chosen
}
