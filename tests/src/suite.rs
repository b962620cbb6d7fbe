//! Checks the blocks that the build script writes, against the data and against the brute-force matcher.

use std::collections::BTreeSet;

use oracle::random::{Rng, instance};
use oracle::{Assignment, Pattern, Tree};

use crate::forms::Form;

/// How many seeded subjects each pattern of a block gets.
const SUBJECTS: usize = 30;

/// A pattern's number, and a match of it.
pub type Found = (usize, Assignment);

/// Some patterns, compiled as an `all` block and as a `match` block.
pub struct Block<T> {
    /// Their numbers.
    pub patterns: &'static [usize],
    /// What its `#![rules(..)]` says.
    pub options: &'static str,
    /// Runs the `all` block.
    pub all: fn(&T) -> Vec<Found>,
    /// Runs the `match` block.
    pub first: fn(&T) -> Option<Found>,
}

impl<T> Block<T> {
    fn always_collapses(&self) -> bool {
        self.options.contains("collapse = always")
    }
}

/// Patterns, and blocks of them.
pub struct Suite<'a, T> {
    /// The text of each.
    pub patterns: &'a [&'a str],
    /// Each pattern is in at least one, alone or with others.
    pub blocks: &'a [Block<T>],
}

/// The value of an arm.
pub fn found<const N: usize>(pattern: usize, values: [(&str, String); N]) -> Found {
    (
        pattern,
        values
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
    )
}

/// All `matches`, from a search that never stops.
pub fn in_one_go(matches: impl Iterator<Item = Found>) -> Vec<Found> {
    let mut all = Vec::new();
    matches.for_each(|found| all.push(found));
    all
}

/// All `matches`, from a search that stops at the first, and then no more.
pub fn after_the_first(mut matches: impl Iterator<Item = Found>) -> Vec<Found> {
    let mut all = Vec::from_iter(matches.next());
    all.extend(in_one_go(matches));
    all
}

/// A term in the notation of the data.
pub fn show<T: Form>(term: &T) -> String {
    term.to_tree().canonical().to_string()
}

/// A sequence in the notation of the data.
pub fn show_all<'a, T: Form + 'a>(
    terms: impl Iterator<Item = &'a T>,
    is_unordered: bool,
) -> String {
    let mut texts: Vec<String> = terms.map(show).collect();
    if is_unordered {
        texts.sort();
    }
    format!("[{}]", texts.join(", "))
}

/// A guard of the random patterns.
pub fn small<T: Form>(term: &T) -> bool {
    term.to_tree().canonical().size() < 3
}

/// A guard of the random patterns.
pub fn before<T: Form>(a: &T, b: &T) -> bool {
    show(a) < show(b)
}

/// One line of the conformance data: a pattern, whether its counts are exact, and its cases.
pub type Entry = (String, bool, Vec<(Tree, Vec<Assignment>)>);

/// Both files of the conformance data.
pub fn conformance_data() -> Vec<Entry> {
    let entry = |line: &str| {
        let json: serde_json::Value = serde_json::from_str(line).ok()?;
        let case = |case: &serde_json::Value| {
            Some((
                Tree::parse(case["subject"].as_str()?),
                serde_json::from_value(case["matches"].clone()).ok()?,
            ))
        };
        Some((
            json["pattern"].as_str()?.into(),
            json["exact"].as_bool()?,
            json["cases"]
                .as_array()?
                .iter()
                .map(case)
                .collect::<Option<_>>()?,
        ))
    };
    let lines = include_str!("../data/core.jsonl")
        .lines()
        .chain(include_str!("../data/extended.jsonl").lines());
    lines
        .map(|line| entry(line).expect("the data is well formed"))
        .collect()
}

/// The matches, sorted, and without repeats unless those count.
pub fn sorted(mut matches: Vec<Assignment>, is_exact: bool) -> Vec<Assignment> {
    matches.sort();
    if !is_exact {
        matches.dedup();
    }
    matches
}

impl<T: Form> Suite<'_, T> {
    fn parse(&self, block: &Block<T>, pattern: usize) -> Pattern {
        let pattern = Pattern::parse(self.patterns[pattern]);
        if block.always_collapses() {
            pattern.collapsing_always()
        } else {
            pattern
        }
    }

    /// Gives whether the representation has the subject.
    fn check(
        &self,
        block: &Block<T>,
        pattern: usize,
        tree: &Tree,
        expected: &[Assignment],
        is_exact: bool,
    ) -> bool {
        let Some(subject) = T::from_tree(tree) else {
            return false;
        };
        let context = format!(
            "`{}` on `{tree}`, in a block of {} with `{}`",
            self.patterns[pattern],
            block.patterns.len(),
            block.options
        );
        let all = (block.all)(&subject);
        let own = all
            .iter()
            .filter(|found| found.0 == pattern)
            .map(|found| found.1.clone());
        assert_eq!(
            sorted(own.collect(), is_exact),
            sorted(expected.to_vec(), is_exact),
            "all: {context}"
        );

        let winner = block.patterns.iter().copied().find_map(|other| {
            let matches = if other == pattern {
                expected.to_vec()
            } else {
                oracle::matches(&self.parse(block, other), tree)
            };
            (!matches.is_empty()).then_some((other, matches))
        });
        let first = (block.first)(&subject);
        assert_eq!(
            first.as_ref().map(|found| found.0),
            winner.as_ref().map(|winner| winner.0),
            "match: {context}"
        );
        assert!(
            first
                .zip(winner)
                .is_none_or(|(first, winner)| winner.1.contains(&first.1)),
            "match: {context}"
        );
        true
    }

    /// Runs every case of the data that the representation has, and gives their number.
    pub fn check_conformance(&self) -> usize {
        let data = conformance_data();
        let mut checked = BTreeSet::new();
        for (block, &pattern) in self
            .blocks
            .iter()
            .flat_map(|block| block.patterns.iter().map(move |pattern| (block, pattern)))
        {
            let (_, is_exact, cases) = &data[pattern];
            for (case, (subject, expected)) in cases.iter().enumerate() {
                checked.extend(
                    self.check(block, pattern, subject, expected, *is_exact)
                        .then_some((pattern, case)),
                );
            }
        }
        checked.len()
    }

    /// Compares with the brute-force matcher on seeded subjects, and gives how many of them matched.
    pub fn check_random(&self) -> usize {
        self.check_on(SUBJECTS, instance)
    }

    /// The same, with `count` subjects for each pattern, which `draw` makes.
    pub fn check_on(&self, count: usize, draw: fn(&mut Rng, &Pattern) -> Tree) -> usize {
        let rng = &mut Rng::with_seed(7);
        let mut matched = 0;
        for (block, &number) in self
            .blocks
            .iter()
            .flat_map(|block| block.patterns.iter().map(move |pattern| (block, pattern)))
        {
            let text = self.patterns[number];
            let pattern = self.parse(block, number);
            // The language leaves open what one placement is if a variable stands twice or under `deep`.
            let occurs_once = |name: &String| {
                text.split(|letter: char| !letter.is_alphanumeric())
                    .filter(|word| word == name)
                    .count()
                    == 1
            };
            let is_exact = pattern.variables().keys().all(occurs_once) && !text.contains("deep");
            // It also leaves open whether all operands of an application are another place than it is.
            let is_exact = is_exact && !(block.always_collapses() && text.contains("Fa"));
            for _ in 0..count {
                let subject = draw(rng, &pattern);
                let expected = oracle::matches(&pattern, &subject);
                matched += usize::from(
                    self.check(block, number, &subject, &expected, is_exact)
                        && !expected.is_empty(),
                );
            }
        }
        matched
    }
}
