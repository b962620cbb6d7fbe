//! The shapes of Cranelift's integer rules in an arena, beside ISLE's generated code.

use cranelift_isle::codegen::CodegenOptions;
use termatch_benches::measure::{figure, once, row, table, time};
use termatch_benches::project::Project;
use termatch_benches::{peers, workloads};
use translate::cranelift::Workload;

/// Checks both sides, and prints the seconds that each takes for one value.
const RACE: &str = r#"
mod ours;
mod theirs;

fn pass<N>(nodes: &[N], search: fn(&[N], u32, &mut Vec<u32>), mut each: impl FnMut(&mut Vec<u32>)) -> f64 {
    let mut found = Vec::new();
    let nodes = std::hint::black_box(nodes);
    let start = std::time::Instant::now();
    for value in 0..nodes.len() as u32 {
        found.clear();
        search(nodes, value, &mut found);
        each(&mut found);
    }
    start.elapsed().as_secs_f64() / nodes.len() as f64
}

fn check<N>(nodes: &[N], search: fn(&[N], u32, &mut Vec<u32>)) {
    let mut lines = include_str!("expected").lines();
    pass(nodes, search, |found| {
        found.sort();
        found.dedup();
        assert!(lines.next().unwrap().split_whitespace().map(|number| number.parse::<u32>().unwrap()).eq(found.iter().copied()));
    });
}

fn main() {
    check(ours::NODES, ours::search);
    check(theirs::NODES, theirs::search);
    let keep = |found: &mut Vec<u32>| _ = std::hint::black_box(found);
    let rounds = (0..10_000).map(|_| [pass(ours::NODES, ours::search, keep), pass(theirs::NODES, theirs::search, keep)]);
    let [ours, theirs] = rounds.fold([f64::INFINITY; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
    println!("{ours} {theirs}");
}
"#;

/// The seconds of a release build of `source` alone.
fn build(project: &Project, source: &str) -> f64 {
    project.write("lib.rs", source);
    project.cargo(&["build", "--release"], "subject");
    project.rebuild(&["build", "--release"], "subject")
}

fn main() {
    let Some(folder) = workloads().map(|folder| folder.join("cranelift")) else {
        return eprintln!("Cranelift's rules are left out, as TERMATCH_WORKLOADS is not set.");
    };
    let read =
        |name: &str| std::fs::read_to_string(folder.join(name)).expect("the workload is there");
    let project = Project::with_termatch("cranelift");
    let columns = [
        "set",
        "termatch",
        "ISLE",
        "times as fast",
        "our build",
        "ISLE's",
        "times as long",
    ];
    table("All matches of one value", &columns);
    let cases = [("plain", "&"), ("commutative", "&"), ("commutative", "")];
    for (set, lending) in cases {
        let workload = Workload::new(
            &read("values.txt"),
            &read(&format!("{set}.txt")),
            set != "plain",
        );
        let rules = peers::scratch("rules.isle", &workload.to_isle());
        let (generating, generated) = once(|| {
            cranelift_isle::compile::from_files([rules], &CodegenOptions::default())
                .expect("ISLE takes the rules")
        });
        let sources = [workload.to_rust(lending), workload.around_isle(&generated)];
        project.remove("main.rs");
        let builds = [
            build(&project, &sources[0]),
            build(&project, &sources[1]) + generating,
        ];

        project.write("lib.rs", "");
        project.write("ours.rs", &sources[0]);
        project.write("theirs.rs", &sources[1].replace("extern crate alloc;", ""));
        project.write("expected", &read(&format!("{set}.expected")));
        project.write(
            "main.rs",
            &format!("#![allow(warnings)] extern crate alloc; {RACE}"),
        );
        let output = project.cargo(&["run", "--release"], "subject");
        let times: Vec<f64> = output
            .split_whitespace()
            .map(|time| time.parse().expect("it prints times"))
            .collect();
        let how = if lending.is_empty() {
            ", on computed nodes"
        } else {
            ""
        };
        row(&[
            &format!("{set}{how}"),
            &time(times[0]),
            &time(times[1]),
            &figure(times[1] / times[0]),
            &time(builds[0]),
            &time(builds[1]),
            &figure(builds[0] / builds[1]),
        ]);
    }
}
