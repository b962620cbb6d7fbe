//! The programs that failures print must compile. So some checks are made to fail, and rustc gets their programs.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use oracle::random::Rng;

use super::case::Case;
use super::failure::{Listing, PASSES_LEFT};
use super::{check, setting};

/// The program of one random check of the case with this `seed`, if it has any checks.
fn listing(seed: u64) -> Option<String> {
    let case = Case::new(seed);
    PASSES_LEFT.set(u64::MAX);
    assert!(check(&case).is_ok(), "seed {seed} fails");
    let count = u64::MAX - PASSES_LEFT.get();
    PASSES_LEFT.set(Rng::with_seed(seed).u64(..count.max(1)));
    let failure = check(&case).err()?;
    Some(Listing(case.types, &failure.attempt).to_string())
}

#[test]
#[ignore = "it builds a project of its own"]
fn printed_programs_compile_and_run() {
    let first = setting("TERMATCH_FIRST_CASE", 0);
    let seeds = first..first + setting("TERMATCH_CASES", 100);
    let (mut modules, mut calls) = (String::new(), String::new());
    let list = move || Vec::from_iter(seeds.filter_map(|seed| Some((seed, listing(seed)?))));
    for (seed, listing) in super::on_large_stack().spawn(list).unwrap().join().unwrap() {
        let listing = listing.replace("fn main()", "pub fn main()");
        writeln!(modules, "mod seed_{seed} {{\n{listing}}}").unwrap();
        writeln!(calls, "seed_{seed}::main();").unwrap();
    }

    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let project = root.join("target/listings");
    let manifest = format!(
        "[package]\nname = 'listings'\nedition = '2024'\n[workspace]\n[profile.dev]\ndebug = false\nincremental = false\n\
         [dependencies]\ntermatch.path = '{0}/core'\noracle.path = '{0}/tests/oracle'\n",
        root.display()
    );
    std::fs::create_dir_all(project.join("src")).unwrap();
    std::fs::copy(root.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    std::fs::write(project.join("Cargo.toml"), manifest).unwrap();
    let source = format!("{modules}fn main() {{\n{calls}}}\n");
    std::fs::write(project.join("src/main.rs"), source).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    let run = cargo.args(["run", "--quiet"]).current_dir(project);
    let output = run.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
}
