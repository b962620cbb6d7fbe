//! The text of rules, as the blocks on each representation have it.

/// Whether each pattern and rule set is compiled in every way, which takes three times as long.
pub const IS_THOROUGH: bool = cfg!(feature = "slow") && !cfg!(clippy);

/// Clippy runs nothing, and a sample shows it every kind of emitted code. It gets one in so many.
pub const STRIDE: usize = if cfg!(clippy) { 5 } else { 1 };

/// The patterns that share one block.
pub const BLOCK: usize = 50 / STRIDE;
pub const LINES: &str = "__tables = false";
pub const TABLES: &str = "__tables = true";
pub const ALLOW: &str =
    "#![allow(unreachable_patterns, exponential_patterns, looping_rules, unused_variables)]";

/// `text` for a type whose `P` holds a tuple.
pub fn with_tuples(text: &str) -> String {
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

/// `text` with every other `Fac` under the second label.
pub fn with_two_labels(text: &str) -> String {
    let mut pieces = text.split("Fac(");
    let first = pieces.next().unwrap_or_default().to_owned();
    let heads = ["Fac(", "Fbc("].into_iter().cycle().skip(text.len());
    heads
        .zip(pieces)
        .fold(first, |text, (head, piece)| text + head + piece)
}

/// `text` as a block on a type with labels spells it.
pub fn spelt(text: &str, has_labels: bool) -> String {
    if has_labels {
        text.replace("Fac(", "Ac(false; ")
            .replace("Fbc(", "Ac(true; ")
    } else {
        text.into()
    }
}
