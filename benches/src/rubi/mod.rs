//! The integrands of Rubi's test suite, and the patterns that each is known to match.

mod term;

use std::iter::Peekable;
use std::path::Path;

pub use self::term::{E, free};

/// An integrand in the variable `x`.
pub struct Subject {
    /// The integrand.
    pub term: E,
    /// The numbers of the patterns that match it, in order.
    pub matching: Vec<usize>,
}

/// The variable of all integrands.
pub fn variable() -> E {
    E::Sym("x".into())
}

/// Reads `subjects.tsv`.
pub fn subjects(folder: &Path) -> Vec<Subject> {
    let text = std::fs::read_to_string(folder.join("subjects.tsv"))
        .expect("the folder holds the subjects");
    let subject = |line: &str| {
        let (term, numbers) = line.split_once('\t')?;
        let matching = numbers.split_whitespace().map(|number| number.parse().ok());
        Some(Subject {
            term: parse(term)?,
            matching: matching.collect::<Option<_>>()?,
        })
    };
    text.lines()
        .map(|line| subject(line).expect("a subject is well formed"))
        .collect()
}

fn parse(text: &str) -> Option<E> {
    let spaced = text.replace(')', " ) ");
    let words = spaced
        .split([' ', ',', '(', '[', ']', '"'])
        .filter(|word| !word.is_empty());
    term(&mut words.peekable())
}

fn term<'t>(words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Option<E> {
    let parsed = match words.next()? {
        "Int" => E::Int(words.next()?.parse().ok()?),
        "Rat" => E::Rat(words.next()?.parse().ok()?, words.next()?.parse().ok()?),
        "Sym" => E::Sym(words.next()?.into()),
        "Pow" => E::Pow(term(words)?.into(), term(words)?.into()),
        "Call" => E::Call(words.next()?.into(), operands(words)?),
        "Plus" => E::Plus(operands(words)?),
        "Times" => E::Times(operands(words)?),
        _ => return None,
    };
    words.next_if_eq(&")").and(Some(parsed))
}

fn operands<'t>(words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Option<Vec<E>> {
    let mut operands = Vec::new();
    while *words.peek()? != ")" {
        operands.push(term(words)?);
    }
    Some(operands)
}
