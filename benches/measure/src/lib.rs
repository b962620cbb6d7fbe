//! Timing, and tables in Markdown.

use std::hint::black_box;
use std::time::Instant;

/// The seconds of one call.
pub fn once<R>(work: impl FnOnce() -> R) -> (f64, R) {
    let start = Instant::now();
    let result = black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

/// The least seconds that each piece of work takes. They take turns for a second, so that a busy
/// moment of the machine falls on all alike.
pub fn race<const N: usize>(mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let start = Instant::now();
    let mut best = [f64::INFINITY; N];
    while start.elapsed().as_secs_f64() < 1.0 {
        for (work, best) in works.iter_mut().zip(&mut best) {
            *best = best.min(once(work).0);
        }
    }
    best
}

/// The mean seconds of three passes, which is how the peers in Python time themselves.
pub fn mean_of_three(mut pass: impl FnMut()) -> f64 {
    once(|| (0..3).for_each(|_| pass())).0 / 3.0
}

/// The least seconds of up to five runs that each measure themselves, and the last result.
pub fn best_of<R>(run: impl FnMut() -> (f64, R)) -> (f64, R) {
    best_within(3.0, run)
}

/// The same, where no run begins after so many `seconds`.
pub fn best_within<R>(seconds: f64, mut run: impl FnMut() -> (f64, R)) -> (f64, R) {
    let start = Instant::now();
    let mut best = run();
    for _ in (1..5).take_while(|_| start.elapsed().as_secs_f64() < seconds) {
        let next = run();
        best = (best.0.min(next.0), next.1);
    }
    best
}

/// Seconds in a unit that suits them.
pub fn time(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
        .into_iter()
        .find(|unit| seconds >= unit.0)
        .unwrap_or((1e-9, "ns"));
    format!("{} {unit}", figure(seconds / scale))
}

/// A number to about three digits.
pub fn figure(value: f64) -> String {
    format!(
        "{value:.*}",
        usize::from(value < 100.0) + usize::from(value < 10.0)
    )
}

/// The geometric mean.
pub fn mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Begins a table.
pub fn table(title: &str, columns: &[&str]) {
    println!(
        "\n## {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

/// Adds a row to the table.
pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}
