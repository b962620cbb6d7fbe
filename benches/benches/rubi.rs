//! All of Rubi's left sides in one block, beside MatchPy: the time to build, and the time for a subject.

use std::path::Path;

use termatch_benches::measure::{figure, row, table, time};
use termatch_benches::peers;
use termatch_benches::project::Project;
use translate::rubi;

const CHECK: &[&str] = &["check"];
const RELEASE: &[&str] = &["build", "--release"];

/// MatchPy takes every fifth subject, and so does the timing here.
const STRIDE: usize = 5;

/// A program that prints the time of `call` for one subject, and then checks it. Like MatchPy's, that is the mean of
/// its first three passes.
fn program(folder: &Path, block: &str, call: &str, kept: &str) -> String {
    let module = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/rubi/mod.rs");
    format!(
        "#[path = {module:?}] mod rubi;
        use rubi::{{E, free}};
        {block}
        fn main() {{
            let subjects = rubi::subjects({folder:?}.as_ref());
            let x = rubi::variable();
            let timed: Vec<&E> = subjects.iter().step_by({STRIDE}).map(|subject| &subject.term).collect();
            let pass = |_| {{
                let start = std::time::Instant::now();
                timed.iter().for_each(|term| drop(std::hint::black_box({call}(term, &x))));
                start.elapsed().as_secs_f64() / timed.len() as f64
            }};
            print!(\"{{}}\", (0..3).map(pass).sum::<f64>() / 3.0);
            for subject in &subjects {{
                let mut found = Vec::from_iter({call}(&subject.term, &x));
                found.dedup();
                assert!(found.iter().eq(subject.matching.iter().filter(|line| LINES.contains(line)).take({kept})));
            }}
        }}"
    )
}

fn main() {
    let Some(folder) = termatch_benches::workloads().map(|folder| folder.join("rubi")) else {
        return eprintln!("Rubi needs TERMATCH_WORKLOADS");
    };
    let stride = STRIDE.to_string();
    let peer = peers::python("MatchPy", "rubi.py", &[folder.as_os_str(), stride.as_ref()]);
    let peer: Vec<f64> = peer
        .iter()
        .flat_map(|text| text.split_whitespace().flat_map(str::parse))
        .collect();

    table(
        "Rubi",
        &[
            "block",
            "`cargo check`",
            "release build",
            "a subject",
            "times MatchPy's speed",
        ],
    );
    if let [build, subject] = peer[..] {
        row(&["MatchPy", "", &time(build), &time(subject), ""]);
    }
    let project = Project::with_termatch("rubi");
    project.write("main.rs", "fn main() {}");
    project.cargo(CHECK, "subject");
    project.cargo(RELEASE, "subject");

    let text =
        std::fs::read_to_string(folder.join("patterns.txt")).expect("the patterns can be read");
    let count = text.lines().count();
    for (count, finds_all) in [(count / 10, true), (count, true), (count, false)] {
        let patterns = rubi::sample(&text, count, 1);
        let lines: Vec<usize> = patterns.iter().map(|pattern| pattern.0).collect();
        let (kind, block, call, kept) = match finds_all {
            true => ("all", rubi::all(&patterns), "all", "usize::MAX"),
            false => ("match", rubi::first(&patterns), "first", "1"),
        };
        let block = format!("const LINES: &[usize] = &{lines:?};\n{block}");
        project.write("main.rs", &program(&folder, &block, call, kept));
        let [check, release] = [CHECK, RELEASE].map(|command| project.rebuild(command, "subject"));
        let subject: f64 = project
            .cargo(&["run", "--release"], "subject")
            .parse()
            .expect("it prints a time");
        let is_same_work = finds_all && count == text.lines().count();
        let ratio = peer
            .get(1)
            .filter(|_| is_same_work)
            .map(|peer| figure(peer / subject));
        let name = format!("`{kind}`, {count} patterns");
        row(&[
            &name,
            &time(check),
            &time(release),
            &time(subject),
            &ratio.unwrap_or_default(),
        ]);
    }
}
