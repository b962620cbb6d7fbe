//! The time to build blocks in a fresh project, where the macro is not optimized, beside that of `syn`.

use std::collections::HashSet;

use termatch_benches::measure::{figure, once, row, table, time};
use termatch_benches::project::Project;
use termatch_benches::rec;
use translate::{kernels, plain};

const CHECK: &[&str] = &["check"];
const RELEASE: &[&str] = &["build", "--release"];

/// The seconds of a debug build of `project` and all that it depends on, and the number of crates that takes.
fn cold_build(project: &Project) -> (f64, usize) {
    project.write("lib.rs", "");
    let tree: String = project.cargo(
        &["tree", "--prefix", "none", "--edges", "no-dev"],
        "subject",
    );
    let crates: HashSet<&str> = tree
        .lines()
        .map(|line| line.trim_end_matches(" (*)"))
        .collect();
    project.clean();
    (
        once(|| project.cargo(&["build"], "subject")).0,
        crates.len() - 1,
    )
}

fn own_build(project: &Project, syn: &Project) {
    table(
        "A first debug build",
        &["dependency", "crates", "time", "over `syn`'s"],
    );
    let lean: Project = Project::new("lean", &Project::termatch("default-features = false"));
    let builds = [
        ("`syn`", syn),
        ("termatch", project),
        ("termatch without `stacker`", &lean),
    ];
    let costs = builds.map(|(name, project)| (name, cold_build(project)));
    let (_, (peer, _)) = costs[0];
    for (name, (seconds, crates)) in costs {
        row(&[
            name,
            &crates.to_string(),
            &time(seconds),
            &figure(seconds / peer),
        ]);
    }
}

fn main() {
    let features = r#"["full", "visit", "visit-mut", "fold", "extra-traits"]"#;
    let peer = Project::new(
        "syn",
        &format!("syn = {{ version = \"2\", features = {features} }}"),
    );
    peer.cargo(RELEASE, "syn");
    let syn = peer.rebuild(RELEASE, "syn");
    let project = Project::with_termatch("blocks");
    own_build(&project, &peer);
    project.cargo(CHECK, "subject");
    project.cargo(RELEASE, "subject");

    table(
        &format!(
            "Build time, where a release build of `syn` takes {}",
            time(syn)
        ),
        &["block", "`cargo check`", "release build", "over `syn`'s"],
    );
    let measure = |name: &str, source: &str| {
        project.write("lib.rs", source);
        let [check, release] = [CHECK, RELEASE].map(|command| project.rebuild(command, "subject"));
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
    let la =
        &la[la.find("use termatch").unwrap_or_default()..la.find("fn build").unwrap_or_default()];
    let all = |patterns: &[String]| {
        let block = kernels::block("block", patterns.iter().map(String::as_str).enumerate());
        format!(
            "{la} {block} pub fn f(e: &La, out: &mut Vec<usize>) {{ block(e, &mut |n| out.push(n)) }}"
        )
    };
    for count in [20, 200, 2_000] {
        measure(
            &format!("{count} rules with sequences"),
            &all(&kernels::own_patterns(count)),
        );
    }
    let Some(folder) = termatch_benches::workloads() else {
        return;
    };
    let patterns = std::fs::read_to_string(folder.join("kernels/patterns.txt"))
        .expect("the patterns can be read");
    measure(
        "262 kernels of Linnea",
        &all(&patterns.lines().map(String::from).collect::<Vec<_>>()),
    );
    let signature = "pub trait Signature: Sized { fn build(n: usize, next: &mut dyn FnMut() -> Self) -> Self; fn open<'a>(&'a self, each: &mut dyn FnMut(&'a Self)) -> usize; }";
    let maa = rec::read("maa").to_rust("termatch::Shared");
    measure(
        "750 rules of `maa`",
        &format!(
            "{signature} {maa} pub fn f(e: T) -> T {{ termatch::Rewrite::normalize(&mut Rules, e) }}"
        ),
    );
}
