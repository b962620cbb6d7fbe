//! The time to build blocks in a fresh project, where the macro is not optimized, beside that of `syn`.

use std::path::Path;
use std::process::Command;

use termatch_benches::measure::{figure, once, row, table, time};
use termatch_benches::{peers, rec};
use translate::{kernels, plain};

/// The seconds that `cargo COMMAND` takes for `package` alone, when all that it depends on is built.
fn build(manifest: &Path, command: &[&str], package: &str) -> f64 {
    let cargo = |arguments: &[&str]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(arguments)
            .args(["-p", package, "--manifest-path"])
            .arg(manifest)
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("CARGO_TARGET_DIR");
        assert!(peers::output("cargo", &mut cargo).is_some());
    };
    cargo(command);
    cargo(&[&["clean"], &command[1..]].concat());
    once(|| cargo(command)).0
}

fn manifest(folder: &str, dependencies: &str) -> std::path::PathBuf {
    let text = format!(
        "[package]\nname = \"subject\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n"
    );
    peers::scratch(&format!("{folder}/src/lib.rs"), "");
    peers::scratch(&format!("{folder}/Cargo.toml"), &text)
}

fn main() {
    let features = r#"["full", "visit", "visit-mut", "fold", "extra-traits"]"#;
    let syn = build(
        &manifest("syn", &format!("syn = {{ version = \"2\", features = {features} }}")),
        &["build", "--release"],
        "syn",
    );
    let project = manifest(
        "blocks",
        &format!(
            "termatch = {{ path = {:?} }}",
            Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("core")
        ),
    );
    build(&project, &["build", "--release"], "subject");

    table(
        &format!("Build time, where a release build of `syn` takes {}", time(syn)),
        &["block", "`cargo check`", "release build", "over `syn`'s"],
    );
    let measure = |name: &str, source: &str| {
        peers::scratch("blocks/src/lib.rs", source);
        let [check, release] =
            [&["check"][..], &["build", "--release"]].map(|command| build(&project, command, "subject"));
        row(&[name, &time(check), &time(release), &figure(release / syn)]);
    };
    let ty = "#[derive(termatch::Term)] pub enum T { A, B, C, D, G(Box<T>), H(Box<T>), P(Box<T>, Box<T>), Q(Box<T>, Box<T>, Box<T>) }";
    measure("only the derive", ty);
    for count in [20, 200, 2_000] {
        let arms = plain::arms(&plain::patterns(count));
        measure(
            &format!("{count} plain rules"),
            &format!(
                "{ty} pub fn f(e: &T) -> usize {{ termatch::rules! {{ match e: T {{ #![allow(unreachable_patterns)] {arms} }} }} }}"
            ),
        );
    }

    let la = include_str!("../src/kernels.rs");
    let la = &la[la.find("use termatch").unwrap_or_default()..la.find("fn build").unwrap_or_default()];
    let all = |patterns: &[String]| {
        let block = kernels::block("block", patterns.iter().map(String::as_str).enumerate());
        format!("{la} {block} pub fn f(e: &La, out: &mut Vec<usize>) {{ block(e, &mut |n| out.push(n)) }}")
    };
    for count in [20, 200, 2_000] {
        measure(&format!("{count} rules with sequences"), &all(&kernels::own_patterns(count)));
    }
    let Some(folder) = termatch_benches::workloads() else { return };
    let patterns =
        std::fs::read_to_string(folder.join("kernels/patterns.txt")).expect("the patterns can be read");
    measure("262 kernels of Linnea", &all(&patterns.lines().map(String::from).collect::<Vec<_>>()));
    let signature = "pub trait Signature: Sized { fn build(n: usize, next: &mut dyn FnMut() -> Self) -> Self; fn open<'a>(&'a self, each: &mut dyn FnMut(&'a Self)) -> usize; }";
    let maa = rec::read("maa").to_rust("termatch::Shared");
    measure(
        "750 rules of `maa`",
        &format!("{signature} {maa} pub fn f(e: T) -> T {{ termatch::Rewrite::normalize(&mut Rules, e) }}"),
    );
}
