//! An interpreter of the plan, so that random rules run against the oracle without rustc.
//!
//! A seed [gives](generator) a [case](case): types, rules and subjects. Its text goes through the macro's own stages as far as the
//! plan. The interpreter then does what `emit` would print, on [values](data) of no fixed type. It calls core's real
//! searches, tables, sieves and walks, and has the generated guards as [closures](code).
//!
//! It cannot see faults of printing, borrowing or dropping. The compiled tests in `tests/` are for those.
//!
//! | variable | sets | by default |
//! |---|---|---|
//! | `TERMATCH_CASES` | how many seeds are swept | 200 |
//! | `TERMATCH_FIRST_CASE` | the first of them | 0 |

mod by_value;
mod case;
mod children;
mod code;
mod data;
mod echoes;
mod egraphs;
mod failure;
mod generator;
mod in_place;
mod listings;
mod matching;
mod moves;
mod operands;
mod paired;
mod paths;
mod program;
mod rewriting;
mod runtime;
mod search;
mod shrink;
mod sieve;
mod sorts;
mod spelling;
mod template;
mod verdicts;
mod work;

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use self::case::Case;
use self::failure::{Checked, Listing, catching, ensure};
use self::paths::Path;
use self::program::Declarations;

/// The generator makes no rule that the macro should refuse.
fn refused(errors: &str) -> Checked {
    // Shrinking keeps the name of a check, and so the kind of error.
    let message = errors.split('"').nth(1).unwrap_or(errors);
    let kind: String = message.chars().take(24).collect();
    let check = format!("the macro takes the rules: {kind}");
    ensure(false, &check, || errors.into())
}

fn check(case: &Case) -> Checked {
    catching(|| {
        let declarations = Declarations::new(&case.types.declarations());
        matching::check(case, &declarations)?;
        rewriting::check(case, &declarations)
    })
}

/// The report of the seed, if it fails.
fn try_seed(seed: u64) -> Option<String> {
    if let Err(failure) = catching(|| egraphs::check(seed)) {
        return Some(format!(
            "// Seed {seed}: {}.\n// {}",
            failure.check, failure.detail
        ));
    }
    let mut cases = vec![Case::new(seed)];
    if seed.is_multiple_of(6) {
        cases.push(paired::case(seed));
    }
    let (failure, case) = cases
        .into_iter()
        .find_map(|case| Some((check(&case).err()?, case)))?;
    let (case, failure) = shrink::shrink(case, failure, check);
    let detail = failure.detail.replace('\n', "\n// ");
    Some(format!(
        "// Seed {seed}: {}.\n// {detail}\n{}",
        failure.check,
        Listing(case.types, &failure.attempt)
    ))
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn on_large_stack() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(256 << 20)
}

/// Tries seeds from `next` on, up to `end` or to a failure. Gives that, and the paths taken.
fn sweep(next: &AtomicU64, end: u64) -> (Option<String>, BTreeSet<Path>) {
    let mut seeds = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
        .take_while(|&seed| seed < end);
    let report = seeds.find_map(try_seed);
    if report.is_some() {
        next.store(end, Ordering::Relaxed);
    }
    (report, paths::taken())
}

#[test]
fn random_rules_agree_with_the_oracle_on_every_path() {
    let first = setting("TERMATCH_FIRST_CASE", 0);
    let (next, count) = (AtomicU64::new(first), setting("TERMATCH_CASES", 200));
    let mut taken = BTreeSet::new();
    std::thread::scope(|scope| {
        let spawn = |_| {
            on_large_stack()
                .spawn_scoped(scope, || sweep(&next, first + count))
                .unwrap()
        };
        let threads: Vec<_> = (0..std::thread::available_parallelism().unwrap().get())
            .map(spawn)
            .collect();
        for thread in threads {
            let (report, paths) = thread.join().unwrap();
            assert!(report.is_none(), "\n{}", report.unwrap());
            taken.extend(paths);
        }
    });
    let missed: Vec<_> = paths::expected(first..first + count)
        .iter()
        .filter(|path| !taken.contains(path))
        .collect();
    assert!(missed.is_empty(), "no case took {missed:?}");
}
