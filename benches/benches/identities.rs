//! 1,500 rules of a simplifier, beside hand-written code: the time to build, and the time to normalize.

use termatch_benches::measure::{figure, row, table, time};
use termatch_benches::project::{Cost, Project};
use translate::identities::{RULES, SUBJECTS, WIDE, Workload, values};

const CHECK: &[&str] = &["check"];
const RELEASE: &[&str] = &["build", "--release"];
const FORMS: [&str; 2] = ["Apply", "Rewrite"];

/// Prints the least seconds that each side takes for one subject, and then our results.
const RACE: &str = r#"
macro_rules! pass {
    ($side:ident) => {{
        let subjects: Vec<_> = include_str!("subjects").lines().map($side::parse).collect();
        move || {
            let (terms, mut results) = (subjects.clone(), Vec::with_capacity(subjects.len()));
            let start = std::time::Instant::now();
            results.extend(terms.into_iter().map($side::normalize));
            (start.elapsed().as_secs_f64() / subjects.len() as f64, results)
        }
    }};
}

fn main() {
    let (ours, theirs) = (pass!(subject), pass!(by_hand));
    let rounds = (0..300).map(|_| [ours().0, theirs().0]);
    let [our_time, their_time] = rounds.fold([f64::INFINITY; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
    println!("{our_time} {their_time}");
    for result in ours().1 {
        println!("{result:?}");
    }
}
"#;

fn wide(project: &Project) {
    let columns = ["impl", "a tenth", "all", "times as long", "MiB"];
    table("`cargo check` of 1,500 wide rules", &columns);
    let all: Vec<&str> = WIDE.lines().collect();
    let tenth: Vec<&str> = WIDE.lines().step_by(10).collect();
    for form in FORMS {
        let [tenth, all]: [Cost; 2] = [&tenth, &all].map(|rules| {
            let workload = Workload {
                rules,
                has_laws: false,
            };
            project.write("lib.rs", &workload.to_rules(form));
            project.least_cost(CHECK)
        });
        let growth: String = figure(all.seconds / tenth.seconds);
        row(&[
            &format!("`{form}`"),
            &time(tenth.seconds),
            &time(all.seconds),
            &growth,
            &figure(all.peak),
        ]);
    }
}

/// The seconds of `cargo check` and of a release build.
fn build(project: &Project, source: &str) -> [f64; 2] {
    project.write("lib.rs", source);
    [CHECK, RELEASE].map(|command| project.least_cost(command).seconds)
}

fn build_dependencies(project: &Project) {
    build(project, "");
}

/// The seconds for one subject, on our side and by hand. Both are built.
fn race(project: &Project) -> [f64; 2] {
    project.write("main.rs", RACE);
    let output: String = project.cargo(&["run", "--release"], "subject");
    project.remove("main.rs");
    let (times, results) = output.split_once('\n').expect("it prints times");
    let is_right: bool = results.lines().map(values).eq(SUBJECTS.lines().map(values));
    assert!(is_right, "a result has another value than its subject");
    let (ours, theirs) = times.split_once(' ').expect("it prints two times");
    [ours, theirs].map(|seconds| seconds.parse().expect("a time is a number"))
}

fn main() {
    let peer: Project = Project::named("identities/by_hand", "by_hand", "");
    let dependencies: String =
        Project::termatch("default-features = true") + r#"by_hand = { path = "../by_hand" }"#;
    let project: Project = Project::new("identities/ours", &dependencies);
    project.remove("main.rs");
    project.write("subjects", SUBJECTS);
    build(&peer, "");
    build_dependencies(&project);
    wide(&project);

    let columns = [
        "laws",
        "impl",
        "`cargo check`",
        "over the peer's",
        "release build",
        "over the peer's",
        "a subject",
        "times as fast",
    ];
    table("1,500 identities", &columns);
    let rules: Vec<&str> = RULES.lines().collect();
    for (laws, has_laws) in [("none", false), ("commutative", true)] {
        let workload = Workload {
            rules: &rules,
            has_laws,
        };
        let [their_check, their_release] = build(
            &peer,
            &format!("#![allow(warnings)] {}", workload.by_hand()),
        );
        build_dependencies(&project);
        row(&[
            laws,
            "by hand",
            &time(their_check),
            "",
            &time(their_release),
            "",
            "",
            "",
        ]);
        for form in FORMS {
            let [check, release] = build(&project, &workload.to_rules(form));
            let [ours, theirs] = race(&project);
            row(&[
                laws,
                &format!("`{form}`"),
                &time(check),
                &figure(check / their_check),
                &time(release),
                &figure(release / their_release),
                &time(ours),
                &figure(theirs / ours),
            ]);
        }
    }
}
