//! The problems of the Rewrite Engines Competition, beside Maude, native OCaml and GHC.
//!
//! Each problem runs in a process of its own, so that its peak memory can be read.

use std::collections::HashMap;
use std::path::PathBuf;

use termatch_benches::measure::{best_of, figure, mean, row, table, time};
use termatch_benches::{peers, rec};
use translate::rec::Spec;

mod shared {
    include!(concat!(env!("OUT_DIR"), "/rec.rs"));
}

mod arc {
    include!(concat!(env!("OUT_DIR"), "/rec_on_arc.rs"));
}

/// Maude gives whole milliseconds, so a problem counts in the mean only if it takes Maude this long.
const MEASURABLE: f64 = 0.1;

/// A problem that we solve in less has had its work shared away, and would swamp the mean.
const TRIVIAL: f64 = 0.001;

/// termatch, OCaml and GHC take so many turns each, as the speed of a shared host changes from second to second.
const ROUNDS: usize = 3;

fn solve(name: &str, solver: rec::Solver) -> f64 {
    let spec = rec::read(name);
    let (seconds, results) = best_of(|| solver(&spec));
    assert!(
        rec::is_expected(name, &results),
        "{name} has another normal form"
    );
    seconds
}

/// The same in a process of its own, with its peak memory.
fn solve_apart(name: &str, solver: rec::Solver) -> (f64, String) {
    let program: PathBuf = std::env::current_exe().expect("the benchmark has a path");
    peers::with_peak(
        "A process for the problem",
        &[program.as_ref(), "--alone".as_ref(), name.as_ref()],
    )
    .and_then(|(output, peak)| Some((output.trim().parse().ok()?, figure(peak))))
    .unwrap_or_else(|| (solve(name, solver), String::new()))
}

fn check(name: &str, spec: &Spec, peer: &peers::Outcome) {
    let results: String = rec::named(spec, &peer.results);
    assert!(
        rec::is_expected(name, &results),
        "a peer disagrees on {name}"
    );
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    if let [alone, name] = &arguments[..]
        && let Some((_, solver)) = shared::PROBLEMS
            .iter()
            .find(|problem| alone == "--alone" && problem.0 == name)
    {
        return println!("{}", solve(name, *solver));
    }
    if shared::PROBLEMS.is_empty() {
        return eprintln!("The REC problems are left out, as TERMATCH_WORKLOADS is not set.");
    }

    table(
        "REC",
        &[
            "problem",
            "termatch",
            "Maude",
            "times as fast",
            "OCaml",
            "GHC",
            "times as fast as the faster",
            "MiB",
            "Maude's MiB",
        ],
    );
    let mut ratios = [Vec::new(), Vec::new()];
    for &(name, solver) in shared::PROBLEMS
        .iter()
        .filter(|problem| arguments.is_empty() || arguments.iter().any(|name| name == problem.0))
    {
        let spec = rec::read(name);
        let maude = peers::maude(&peers::scratch("rec.maude", &spec.to_maude()));
        if maude
            .as_ref()
            .is_some_and(|maude| maude.seconds < MEASURABLE)
        {
            continue;
        }
        let ocaml = peers::ocaml(&peers::scratch("problem.ml", &spec.to_ocaml()));
        let haskell = peers::haskell(&peers::scratch("Problem.hs", &spec.to_haskell()));
        maude.iter().for_each(|maude| check(name, &spec, maude));
        let (mut ours, mut peak): (f64, String) = (f64::INFINITY, String::new());
        let mut compiled: [Option<f64>; 2] = [None; 2];
        for _ in 0..ROUNDS {
            let seconds: f64;
            (seconds, peak) = solve_apart(name, solver);
            ours = ours.min(seconds);
            for (peer, least) in [&ocaml, &haskell].into_iter().zip(&mut compiled) {
                if let Some(outcome) = peer.as_ref().and_then(peers::Native::run) {
                    check(name, &spec, &outcome);
                    *least = Some(outcome.seconds.min(least.unwrap_or(f64::INFINITY)));
                }
            }
        }
        let fastest = [
            maude.as_ref().map(|maude| maude.seconds),
            compiled.into_iter().flatten().reduce(f64::min),
        ];
        for (peer, ratios) in fastest.into_iter().zip(&mut ratios) {
            ratios.extend(peer.filter(|_| ours > TRIVIAL).map(|peer| peer / ours));
        }
        let [over_maude, over_compiled] =
            fastest.map(|peer| peer.map(|peer| figure(peer / ours)).unwrap_or_default());
        let [maude_time, ocaml_time, haskell_time] =
            [fastest[0], compiled[0], compiled[1]].map(|peer| peer.map(time).unwrap_or_default());
        let mut cells = vec![
            name.into(),
            time(ours),
            maude_time,
            over_maude,
            ocaml_time,
            haskell_time,
            over_compiled,
        ];
        cells.extend([
            peak,
            maude.map(|maude| figure(maude.peak)).unwrap_or_default(),
        ]);
        row(&cells.iter().map(String::as_str).collect::<Vec<_>>());
    }
    row(&[
        "geometric mean",
        "",
        "",
        &figure(mean(&ratios[0])),
        "",
        "",
        &figure(mean(&ratios[1])),
        "",
        "",
    ]);

    if arguments.is_empty() {
        beside_arc();
    }
}

/// What the `unsafe` code of `Shared` gains. It ends with a second thread, after which all counts are atomic.
fn beside_arc() {
    table(
        "`Shared` beside `Arc`",
        &[
            "problem",
            "`Shared`",
            "once a second thread has run",
            "`Arc`",
        ],
    );
    let on_shared = || {
        let is_listed = |name: &str| arc::PROBLEMS.iter().any(|problem| problem.0 == name);
        let problems = shared::PROBLEMS
            .iter()
            .filter(|problem| is_listed(problem.0));
        problems
            .map(|&(name, solver)| (name, solve(name, solver)))
            .collect::<HashMap<_, _>>()
    };
    let alone = on_shared();
    std::thread::spawn(|| ()).join().expect("it does nothing");
    let in_company = on_shared();
    for &(name, solver) in arc::PROBLEMS {
        let on_arc = solve(name, solver);
        row(&[
            name,
            &time(alone[name]),
            &time(in_company[name]),
            &time(on_arc),
        ]);
    }
}
