//! Writes the blocks of the workloads. Those from outside data are written only where that data is.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use translate::rec::Spec;
use translate::{cranelift, identities, kernels, plain, rubi};

/// These take too long in a debug build, so only the benchmark checks them.
const SLOW: [&str; 6] = [
    "tak36",
    "benchexpr20",
    "benchtree20",
    "binarysearch",
    "evaltree",
    "maa",
];

fn write(name: &str, text: &str) {
    fs::write(
        Path::new(&env::var("OUT_DIR").expect("cargo sets OUT_DIR")).join(name),
        text,
    )
    .expect("OUT_DIR is writable");
}

fn kernel_blocks(folder: Option<&Path>) {
    let text = folder.map(|folder| {
        fs::read_to_string(folder.join("kernels/patterns.txt"))
            .expect("TERMATCH_WORKLOADS holds kernels/")
    });
    let patterns: Vec<&str> = text.iter().flat_map(|text| text.lines()).collect();
    let own = kernels::own_patterns(500);
    let own_block = |count: usize| {
        kernels::block(
            &format!("own{count}"),
            own.iter().map(String::as_str).take(count).enumerate(),
        )
    };
    write(
        "own_kernels.rs",
        &[10, 30, 100, 250, 500].map(own_block).concat(),
    );
    write(
        "kernels.rs",
        &kernels::block("together", patterns.iter().copied().enumerate()),
    );
    write(
        "kernels_one_by_one.rs",
        &kernels::one_by_one("one_by_one", &patterns),
    );
}

/// Each problem is a module, and `PROBLEMS` lists them.
fn rec_blocks(folder: Option<&Path>) {
    let folder = folder.map(|folder| folder.join("rec"));
    let listed = folder
        .iter()
        .map(|folder| {
            fs::read_to_string(folder.join("expected.tsv")).expect("TERMATCH_WORKLOADS holds rec/")
        })
        .collect::<String>();
    let names: Vec<&str> = listed
        .lines()
        .skip(1)
        .filter_map(|line| line.split('\t').next())
        .collect();
    let write_all = |file: &str, pointer: &str, names: &[&str]| {
        let spec = |name: &str| {
            Spec::read(folder.as_deref().unwrap_or(Path::new("")), name)
                .expect("a listed problem can be read")
        };
        let modules: String = names
            .iter()
            .map(|name| {
                format!(
                    "mod {name} {{\nuse termatch_benches::rec::Signature;\n{}}}\n",
                    spec(name).to_rust(pointer)
                )
            })
            .collect();
        let entries: String = names
            .iter()
            .map(|name| {
                format!(
                    "({name:?}, |spec| termatch_benches::rec::solve::<{name}::T>(spec, {name}::Rules)),\n"
                )
            })
            .collect();
        write(
            file,
            &format!(
                "{modules}pub const PROBLEMS: &[(&str, termatch_benches::rec::Solver)] = &[\n{entries}];\n"
            ),
        );
    };
    let (slow, quick): (Vec<&str>, Vec<&str>) = names.iter().partition(|name| SLOW.contains(name));
    write_all("rec.rs", "termatch::Shared", &names);
    write_all("rec_quick.rs", "termatch::Shared", &quick);
    write_all(
        "rec_on_arc.rs",
        "std::sync::Arc",
        &slow[..slow.len().min(2)],
    );
}

/// A sample of Rubi's patterns, and their numbers.
fn rubi_sample(folder: Option<&Path>) {
    let read = |folder: &Path| {
        fs::read_to_string(folder.join("rubi/patterns.txt"))
            .expect("TERMATCH_WORKLOADS holds rubi/")
    };
    let text = folder.map(read).unwrap_or_default();
    let seed = env::var("TERMATCH_SEED")
        .map_or(1, |seed| seed.parse().expect("TERMATCH_SEED is a number"));
    let sample = rubi::sample(&text, 300, seed);
    let numbers: Vec<usize> = sample.iter().map(|pattern| pattern.0).collect();
    write(
        "rubi_sample.rs",
        &format!(
            "const SAMPLE: &[usize] = &{numbers:?};\n{}",
            rubi::blocks(&sample)
        ),
    );
}

fn cranelift_blocks(folder: &Path) {
    let read = |name: &str| {
        fs::read_to_string(folder.join("cranelift").join(name))
            .expect("TERMATCH_WORKLOADS holds cranelift/")
    };
    for set in ["plain", "commutative"] {
        let patterns = read(&format!("{set}.txt"));
        let workload = cranelift::Workload::new(&read("values.txt"), &patterns, set != "plain");
        write(&format!("cranelift_{set}.rs"), &workload.to_rust("&"));
    }
}

/// A module for each form of a sample of the identities. `SAMPLE` lists its rules.
fn identities_sample() {
    let rules: Vec<&str> = identities::RULES.lines().step_by(12).collect();
    let mut text: String = format!("const SAMPLE: &[&str] = &{rules:?};\n");
    for (name, has_laws) in [("plain", false), ("commutative", true)] {
        let workload = identities::Workload {
            rules: &rules,
            has_laws,
        };
        // The whole set is cut into parts, so half of these are too.
        let form = |name: &str| match (name == "Apply") == has_laws {
            true => workload
                .to_rules(name)
                .replace("#![allow", "#![rules(__parts = 400)] #![allow"),
            false => workload.to_rules(name),
        };
        text += &format!(
            "mod {name} {{ pub mod apply {{ {} }} pub mod rewrite {{ {} }} #[allow(warnings, clippy::all)] pub mod by_hand {{ {} }} }}\n",
            form("Apply"),
            form("Rewrite"),
            workload.by_hand()
        );
    }
    write("identities.rs", &text);
}

fn plain_blocks() {
    let sets = [10, 50, 200, 500].map(|count| (format!("{count} rules"), plain::patterns(count)));
    let entry = |(name, patterns): &(String, Vec<String>)| {
        let arms = plain::arms(patterns);
        format!(
            "{{ #[inline(never)] fn ours(e: &T<'_>) -> usize {{ rules! {{ match e: T {{ #![allow(unreachable_patterns)]\n{arms}}} }} }}\n\
             #[inline(never)] #[allow(unreachable_patterns)] fn native(e: &T<'_>) -> usize {{ match e {{\n{arms}}} }}\n\
             ({name:?}, &{patterns:?}, ours, native) }},\n"
        )
    };
    let keyed = [(
        "64 rules, told apart on the right".into(),
        plain::keyed_on_the_right(64),
    )];
    write(
        "plain.rs",
        &format!(
            "[{}]",
            sets.iter().chain(&keyed).map(entry).collect::<String>()
        ),
    );
}

fn small_automata() {
    let states = |rules: &Vec<Vec<usize>>| {
        let row = |rule: &Vec<usize>| {
            rule.iter()
                .map(|&value| ["A", "B", "C", "_"][value])
                .collect::<Vec<_>>()
                .join(", ")
        };
        let arms: String = rules
            .iter()
            .map(|rule| format!("({}) => (), ", row(rule)))
            .collect();
        format!(
            "termatch::explain! {{ match _: ({}) {{ {arms} }} }}.states(),\n",
            vec!["T"; rules[0].len()].join(", ")
        )
    };
    write(
        "automata.rs",
        &format!(
            "[{}]",
            plain::small_sets().iter().map(states).collect::<String>()
        ),
    );
}

fn main() {
    println!("cargo::rerun-if-env-changed=TERMATCH_WORKLOADS");
    println!("cargo::rerun-if-env-changed=TERMATCH_SEED");
    println!("cargo::rerun-if-changed=peers/fixers.py");
    println!("cargo::rustc-check-cfg=cfg(has_workloads, has_lib2to3)");
    let folder = env::var_os("TERMATCH_WORKLOADS").map(|folder| PathBuf::from("..").join(folder));
    if let Some(folder) = &folder {
        let folder = folder
            .canonicalize()
            .expect("TERMATCH_WORKLOADS names a folder");
        println!(
            "cargo::rustc-cfg=has_workloads\ncargo::rustc-env=WORKLOADS={}",
            folder.display()
        );
        cranelift_blocks(&folder);
    }
    kernel_blocks(folder.as_deref());
    rec_blocks(folder.as_deref());
    rubi_sample(folder.as_deref());
    identities_sample();
    plain_blocks();
    small_automata();

    let has_lib2to3 = Command::new("python3")
        .args(["-W", "ignore", "-c", "import lib2to3.refactor"])
        .output()
        .is_ok_and(|output| output.status.success());
    let mut rules = String::new();
    if has_lib2to3 {
        let output = Command::new("python3")
            .args(["-W", "ignore", "peers/fixers.py", "rules"])
            .output()
            .expect("Python has just run");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        rules = String::from_utf8_lossy(&output.stdout).into();
        println!("cargo::rustc-cfg=has_lib2to3");
    }
    write(
        "fixers.rs",
        &format!("rules! {{ all node: Py {{\n{rules}}} }}"),
    );
}
