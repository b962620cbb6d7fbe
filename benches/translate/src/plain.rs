//! Seeded sets of plain patterns, which Rust's own `match` takes too.

use fastrand::Rng;

/// The constructors, with their numbers of children.
pub const CONSTRUCTORS: [(&str, usize); 8] = [
    ("A", 0),
    ("B", 0),
    ("C", 0),
    ("D", 0),
    ("G", 1),
    ("H", 1),
    ("P", 2),
    ("Q", 3),
];

fn pattern(rng: &mut Rng, depth: usize, is_root: bool) -> String {
    if !is_root && rng.usize(..4) == 0 {
        return "_".into();
    }
    let (name, arity) = CONSTRUCTORS[if is_root {
        rng.usize(6..8)
    } else {
        rng.usize(..if depth == 0 { 4 } else { 8 })
    }];
    let children: Vec<String> = (0..arity).map(|_| pattern(rng, depth - 1, false)).collect();
    if arity == 0 {
        name.into()
    } else {
        format!("{name}({})", children.join(", "))
    }
}

/// `count` patterns, the most specific first, so that few of them are dead.
pub fn patterns(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(count as u64);
    let is_specific = |text: &String| text.matches(char::is_uppercase).count() > 3;
    let mut patterns: Vec<String> = std::iter::repeat_with(|| pattern(rng, 3, true))
        .filter(is_specific)
        .take(count)
        .collect();
    patterns.sort_by_key(|text| std::cmp::Reverse(text.matches(char::is_uppercase).count()));
    patterns
}

/// Patterns whose last child tells the most, which a scan from the left finds out last.
pub fn keyed_on_the_right(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(3);
    let key = |number: usize| {
        format!(
            "Q({}, {}, {})",
            CONSTRUCTORS[number % 4].0,
            CONSTRUCTORS[number / 4 % 4].0,
            CONSTRUCTORS[number / 16 % 4].0
        )
    };
    (0..count)
        .map(|number| {
            format!(
                "Q({}, {}, {})",
                pattern(rng, 2, false),
                pattern(rng, 2, false),
                key(number)
            )
        })
        .collect()
}

/// The arms that give each pattern's number.
pub fn arms(patterns: &[String]) -> String {
    patterns
        .iter()
        .enumerate()
        .map(|(number, pattern)| format!("{pattern} => {number},\n"))
        .chain([format!("_ => {},\n", patterns.len())])
        .collect()
}

/// Sets of three to seven rules over three to five positions. Each position asks for the first, the
/// second or the third of three constructors, or with a 3 for any.
pub fn small_sets() -> Vec<Vec<Vec<usize>>> {
    let rng = &mut Rng::with_seed(4);
    let set = |_| {
        let positions = rng.usize(3..=5);
        let rules = rng.usize(3..=7);
        (0..rules)
            .map(|_| (0..positions).map(|_| rng.usize(..5).min(3)).collect())
            .collect()
    };
    (0..300).map(set).collect()
}
