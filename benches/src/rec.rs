//! Running a translated REC problem, and checking its normal forms.

use sha2::{Digest, Sha256};
use termatch::Rewrite;
use translate::rec::{Spec, Term};

use crate::measure;

/// A translated term type, whose operations go by their numbers.
pub trait Signature: Sized {
    /// Applies an operation to what `next` gives.
    fn build(number: usize, next: &mut dyn FnMut() -> Self) -> Self;

    /// Hands `each` the arguments, and gives the operation.
    fn open<'a>(&'a self, each: &mut dyn FnMut(&'a Self)) -> usize;
}

/// Gives the seconds that normalizing the subjects took, and their normal forms.
pub type Solver = fn(&Spec) -> (f64, String);

fn build<T: Signature>(spec: &Spec, term: &Term) -> T {
    let mut arguments = term.arguments.iter().map(|argument| build(spec, argument));
    T::build(
        spec.number(&term.head).expect("a subject has no variable"),
        &mut || arguments.next().expect("a subject is well formed"),
    )
}

/// The [`Solver`] of one translation.
pub fn solve<T: Signature>(spec: &Spec, mut rules: impl Rewrite<T>) -> (f64, String) {
    let subjects: Vec<T> = spec
        .subjects
        .iter()
        .map(|subject| build(spec, subject))
        .collect();
    let (seconds, results) = measure::once(|| {
        subjects
            .into_iter()
            .map(|subject| rules.normalize(subject))
            .collect::<Vec<T>>()
    });

    let mut text = String::new();
    let mut pending: Vec<Result<&T, char>> = results
        .iter()
        .rev()
        .flat_map(|result| [Err('\n'), Ok(result)])
        .collect();
    while let Some(next) = pending.pop() {
        let mut arguments = Vec::new();
        match next {
            Ok(term) => {
                text += &spec.operations[term.open(&mut |argument| arguments.push(argument))].name
            }
            Err(mark) => text.push(mark),
        }
        pending.extend(arguments.first().map(|_| Err(')')));
        pending.extend(
            arguments
                .iter()
                .enumerate()
                .rev()
                .flat_map(|(at, argument)| [Ok(*argument), Err(if at == 0 { '(' } else { ',' })]),
        );
    }
    (seconds, text)
}

/// A peer's results, with names in place of `k0`, `k1` and so on.
pub fn named(spec: &Spec, results: &str) -> String {
    let name = |piece: &str| {
        let (number, marks) = piece.split_at(
            piece
                .find(|letter: char| !letter.is_ascii_digit())
                .unwrap_or(piece.len()),
        );
        number.parse::<usize>().map_or(String::new(), |number| {
            spec.operations[number].name.clone() + marks
        })
    };
    results.split('k').map(name).collect()
}

/// Reads a problem from the workloads.
pub fn read(problem: &str) -> Spec {
    let folder = crate::workloads()
        .expect("TERMATCH_WORKLOADS was set")
        .join("rec");
    Spec::read(&folder, problem).expect("the problem can be read")
}

/// Whether `results` have the length and the hash that are listed for the problem.
pub fn is_expected(problem: &str, results: &str) -> bool {
    let listed = crate::workloads()
        .and_then(|folder| std::fs::read_to_string(folder.join("rec/expected.tsv")).ok())
        .unwrap_or_default();
    let ours = format!("\t{}\t{:x}\t", results.len(), Sha256::digest(results));
    listed
        .lines()
        .any(|line| line.starts_with(&format!("{problem}\t")) && line.contains(&ours))
}
