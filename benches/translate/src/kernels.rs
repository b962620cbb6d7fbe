//! Patterns over matrix expressions: as `all` blocks, and a seeded set of this project's own.

use std::collections::BTreeSet;

use fastrand::Rng;

/// The arm for a pattern. It reads every binding, as MatchPy builds them all.
fn arm((number, pattern): (usize, &str)) -> String {
    let words =
        pattern.split(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.'));
    let is_variable =
        |word: &&str| word.starts_with(char::is_lowercase) && !word.contains('.') && *word != "if";
    let variables: BTreeSet<&str> = words.filter(is_variable).collect();
    let tuple: String = variables
        .into_iter()
        .flat_map(|name| [name, ", "])
        .collect();
    format!("{pattern} => {{ std::hint::black_box(({tuple})); {number} }}\n")
}

/// A function `name` that calls `found` with the number of the pattern of each match.
pub fn block<'a>(name: &str, patterns: impl Iterator<Item = (usize, &'a str)>) -> String {
    let rules: String = patterns.map(arm).collect();
    if rules.is_empty() {
        return format!("fn {name}(_: &La, _: &mut dyn FnMut(usize)) {{}}\n");
    }
    format!(
        "#[inline(never)]\nfn {name}(e: &La, found: &mut dyn FnMut(usize)) {{\n\
         for pattern in termatch::rules! {{ all e: La {{\n{rules}}}}} {{ found(pattern); }}\n}}\n"
    )
}

/// A function `name` that does the same with one block for each pattern.
pub fn one_by_one(name: &str, patterns: &[&str]) -> String {
    if patterns.is_empty() {
        return block(name, std::iter::empty());
    }
    let each = |(number, pattern): (usize, &&str)| {
        format!(
            "{} one{number}(e, found);\n",
            block(&format!("one{number}"), [(number, *pattern)].into_iter())
        )
    };
    format!(
        "fn {name}(e: &La, found: &mut dyn FnMut(usize)) {{\n{}}}\n",
        patterns.iter().enumerate().map(each).collect::<String>()
    )
}

fn factor(rng: &mut Rng, leaf: impl FnOnce(&mut Rng, &str) -> String) -> String {
    let kind = ["Matrix", "Matrix", "Matrix", "Vector", "Scalar"][rng.usize(..5)];
    let leaf = format!("{kind}({})", leaf(rng, kind));
    match ["", "", "", "Transpose", "Inverse", "InverseTranspose"]
        [rng.usize(..if kind == "Matrix" { 6 } else { 4 })]
    {
        "" => leaf,
        wrapper => format!("{wrapper}({leaf})"),
    }
}

/// `count` different patterns: runs of factors in a product, and pairs of terms in a sum.
pub fn own_patterns(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(1);
    let mut seen = BTreeSet::new();
    let mut patterns = Vec::new();
    while patterns.len() < count {
        let mut names = 'a'..;
        let mut factors = |rng: &mut Rng, count: usize| {
            let mut leaf = |rng: &mut Rng, kind: &str| match (
                names.next().unwrap_or('z'),
                ["SQUARE", "SYMMETRIC", "DIAGONAL"].get(rng.usize(..5)),
            ) {
                (name, Some(property)) if kind == "Matrix" => {
                    format!("{name} if {name}.has({property})")
                }
                (name, _) => name.into(),
            };
            (0..count)
                .map(|_| factor(rng, &mut leaf))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let length = rng.usize(2..5);
        let pattern = match rng.usize(..3) {
            0 => format!(
                "Plus({}, Times({}), rest*)",
                factors(rng, 1),
                factors(rng, 2)
            ),
            _ => format!("Times(before*, {}, after*)", factors(rng, length)),
        };
        patterns.extend(seen.insert(pattern.clone()).then_some(pattern));
    }
    patterns
}

/// Subjects for [`own_patterns`], one a line.
pub fn own_subjects(count: usize) -> String {
    let rng = &mut Rng::with_seed(2);
    let leaf = |rng: &mut Rng, _: &str| {
        let id = rng.usize(..64);
        format!("{id}, {}", [0, 1, 3, 19][id % 4])
    };
    let product = |rng: &mut Rng, most: usize| match rng.usize(1..=most) {
        1 => factor(rng, leaf),
        count => format!(
            "Times({})",
            (0..count)
                .map(|_| factor(rng, leaf))
                .collect::<Vec<_>>()
                .join(", ")
        ),
    };
    let subject = |_| match rng.usize(..3) {
        0 => format!(
            "Plus({})\n",
            (0..rng.usize(2..8))
                .map(|_| product(rng, 3))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        _ => product(rng, 8) + "\n",
    };
    (0..count).map(subject).collect()
}
