//! The number of states on small random rule sets, beside the least that any decision DAG has.

use std::collections::HashMap;

use termatch_benches::measure::{figure, row, table};

#[derive(termatch::Term)]
#[allow(dead_code)]
enum T {
    A,
    B,
    C,
}

/// The chosen rule for each subject, whose positions are the digits of its index in base three.
type Function = Vec<u8>;

/// The functions that are left after some tests. Equal ones are one state, so it is enough to choose
/// a position for each.
#[derive(Default)]
struct Search {
    numbers: HashMap<Function, usize>,
    /// For each function, and each position that it depends on, the functions after testing that.
    choices: Vec<Vec<Vec<usize>>>,
}

impl Search {
    /// None for a constant, which needs no test.
    fn add(&mut self, function: Function) -> Option<usize> {
        if function.iter().all(|&rule| rule == function[0]) || self.numbers.contains_key(&function)
        {
            return self.numbers.get(&function).copied();
        }
        let fixed = |weight: usize, value: usize| {
            (0..function.len())
                .map(|at| function[at - at / weight % 3 * weight + value * weight])
                .collect::<Function>()
        };
        let weights = (0..function.len().ilog(3))
            .map(|position| 3usize.pow(position))
            .filter(|&weight| fixed(weight, 0) != function);
        let choices = weights
            .map(|weight| {
                (0..3)
                    .filter_map(|value| self.add(fixed(weight, value)))
                    .collect()
            })
            .collect();
        self.choices.push(choices);
        self.numbers.insert(function, self.choices.len() - 1);
        Some(self.choices.len() - 1)
    }

    /// Lowers `best` to the fewest states with which those from `done` on can be finished.
    fn improve(&self, states: &mut Vec<usize>, done: usize, best: &mut usize) {
        let Some(&next) = states.get(done) else {
            return *best = states.len();
        };
        let count = states.len();
        for successors in &self.choices[next] {
            for successor in successors {
                if !states.contains(successor) {
                    states.push(*successor);
                }
            }
            if states.len() < *best {
                self.improve(states, done + 1, best);
            }
            states.truncate(count);
        }
    }
}

/// The optimum, which is at most `ours`.
fn optimum(rules: &[Vec<usize>], ours: usize) -> usize {
    let fits = |rule: &Vec<usize>, subject: usize| {
        (0..)
            .zip(rule)
            .all(|(position, &value)| value == 3 || value == subject / 3usize.pow(position) % 3)
    };
    let chosen = |subject: usize| {
        rules
            .iter()
            .position(|rule| fits(rule, subject))
            .unwrap_or(rules.len()) as u8
    };
    let mut search = Search::default();
    let mut states =
        Vec::from_iter(search.add((0..3usize.pow(rules[0].len() as u32)).map(chosen).collect()));
    let mut best = ours + 1;
    search.improve(&mut states, 0, &mut best);
    assert!(best <= ours, "the search missed our own automaton");
    best
}

fn main() {
    let sets = translate::plain::small_sets();
    let states = include!(concat!(env!("OUT_DIR"), "/automata.rs"));
    let ratios: Vec<f64> = sets
        .iter()
        .zip(states)
        .map(|(rules, ours)| ours.max(1) as f64 / optimum(rules, ours).max(1) as f64)
        .collect();
    let percent = |part: f64| figure(100.0 * part / ratios.len() as f64) + "%";
    table(
        "States, beside the optimum",
        &["rule sets", "optimal", "mean excess"],
    );
    let optimal = ratios.iter().filter(|&&ratio| ratio == 1.0).count();
    let excess = ratios.iter().map(|ratio| ratio - 1.0).sum();
    row(&[
        &ratios.len().to_string(),
        &percent(optimal as f64),
        &percent(excess),
    ]);
}
