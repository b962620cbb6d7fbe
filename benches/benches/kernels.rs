//! All matches of many patterns over matrix expressions, beside MatchPy.

use std::hint::black_box;
use std::path::Path;

use termatch_benches::kernels::*;
use termatch_benches::measure::{figure, mean_of_three, row, table, time};
use termatch_benches::peers;

include!(concat!(env!("OUT_DIR"), "/kernels.rs"));
include!(concat!(env!("OUT_DIR"), "/kernels_one_by_one.rs"));
include!(concat!(env!("OUT_DIR"), "/own_kernels.rs"));

type Block = fn(&La, &mut dyn FnMut(usize));

/// Gives the seconds a subject, and each subject's matches.
fn run(block: Block, subjects: &[(La, Vec<usize>)]) -> (f64, Vec<Vec<usize>>) {
    let seconds: f64 = mean_of_three(|| {
        subjects
            .iter()
            .for_each(|subject| block(&subject.0, &mut |pattern| _ = black_box(pattern)))
    });
    let matches = |subject: &(La, Vec<usize>)| {
        let mut found = Vec::new();
        block(&subject.0, &mut |pattern| found.push(pattern));
        found.sort_unstable();
        found
    };
    (
        seconds / subjects.len() as f64,
        subjects.iter().map(matches).collect(),
    )
}

/// MatchPy repeats a few matches among equal operands, so only the sets of patterns are compared.
fn compare(name: &str, patterns: &Path, subjects: &Path, (ours, found): &(f64, Vec<Vec<usize>>)) {
    let Some(output) = peers::python(
        "MatchPy",
        "kernels.py",
        &[patterns.as_ref(), subjects.as_ref()],
    ) else {
        return row(&[name, &time(*ours), "", "", ""]);
    };
    let mut lines = output.lines();
    let seconds: Vec<f64> = lines
        .next()
        .iter()
        .flat_map(|line| line.split(' '))
        .filter_map(|text| text.parse::<f64>().ok())
        .map(|all| all / found.len() as f64)
        .collect();
    let distinct = |patterns: &Vec<usize>| {
        patterns
            .chunk_by(usize::eq)
            .map(|same| same[0])
            .collect::<Vec<_>>()
    };
    assert!(
        lines.map(numbers).eq(found.iter().map(distinct)),
        "MatchPy finds other matches"
    );
    row(&[
        name,
        &time(*ours),
        &time(seconds[0]),
        &time(seconds[1]),
        &figure(seconds[0].min(seconds[1]) / ours),
    ]);
}

fn main() {
    table(
        "All matches, for one subject",
        &[
            "patterns",
            "termatch",
            "MatchPy's matcher",
            "its generated code",
            "times as fast",
        ],
    );
    let text = translate::kernels::own_subjects(1_000);
    let own = subjects(&text);
    let file = peers::scratch("subjects.txt", &text);
    for (count, ours) in [
        (10, run(own10, &own)),
        (30, run(own30, &own)),
        (100, run(own100, &own)),
        (250, run(own250, &own)),
        (500, run(own500, &own)),
    ] {
        let patterns = peers::scratch(
            "patterns.txt",
            &translate::kernels::own_patterns(count).join("\n"),
        );
        compare(&format!("{count} of our own"), &patterns, &file, &ours);
    }

    let Some(folder) = termatch_benches::workloads().map(|folder| folder.join("kernels")) else {
        return eprintln!("The Linnea kernels are left out, as TERMATCH_WORKLOADS is not set.");
    };
    let listed = subjects(
        &std::fs::read_to_string(folder.join("subjects.tsv")).expect("the subjects can be read"),
    );
    let ours = run(together, &listed);
    let apart = run(one_by_one, &listed);
    assert!(
        ours.1 == apart.1 && ours.1.iter().eq(listed.iter().map(|subject| &subject.1)),
        "the matches are not the listed ones"
    );
    compare(
        "262 kernels of Linnea",
        &folder.join("patterns.txt"),
        &folder.join("subjects.tsv"),
        &ours,
    );
    println!(
        "\nWith one block for each kernel it takes {}, which is {} times as long.",
        time(apart.0),
        figure(apart.0 / ours.0)
    );
}
