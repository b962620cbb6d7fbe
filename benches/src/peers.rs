//! Running the peers. One that is missing is reported, and gives none.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::best_of;

/// A file in `peers/`.
pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("peers")
        .join(name)
}

/// Writes a file for a peer to read, beside the running benchmark.
pub fn scratch(name: &str, text: &str) -> PathBuf {
    let path = std::env::current_exe()
        .expect("the benchmark has a path")
        .with_file_name("scratch")
        .join(name);
    path.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(&path, text))
        .expect("the target folder is writable");
    path
}

/// The standard output of `command`.
pub fn output(peer: &str, command: &mut Command) -> Option<String> {
    let reason = match command.output() {
        Ok(output) if output.status.success() => return String::from_utf8(output.stdout).ok(),
        Ok(output) => String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()
            .unwrap_or_default()
            .to_owned(),
        Err(error) => error.to_string(),
    };
    eprintln!("{peer} is missing or failed: {reason}");
    None
}

/// The standard output of a script in `peers/`.
pub fn python(peer: &str, script: &str, arguments: &[&OsStr]) -> Option<String> {
    output(
        peer,
        Command::new("python3")
            .args(["-W", "ignore"])
            .arg(file(script))
            .args(arguments),
    )
}

/// The standard output of a command, and its peak memory in MiB.
pub fn with_peak(peer: &str, command: &[&OsStr]) -> Option<(String, f64)> {
    let output = python(peer, "peak.py", command)?;
    let (output, peak) = output.trim_end().rsplit_once('\n')?;
    Some((output.into(), peak.parse::<f64>().ok()? / 1024.0))
}

/// What a peer did with a problem.
pub struct Outcome {
    /// Without start-up and parsing.
    pub seconds: f64,
    /// Each result on a line, without spaces.
    pub results: String,
    /// In MiB.
    pub peak: f64,
}

/// Runs a Maude program. Its time is the one that Maude gives for its reductions.
pub fn maude(program: &Path) -> Option<Outcome> {
    best(|| maude_once(program))
}

fn maude_once(program: &Path) -> Option<Outcome> {
    let options = ["maude", "-batch", "-no-banner", "-no-advise", "-no-wrap"].map(OsStr::new);
    let (output, peak) = with_peak("Maude", &[&options[..], &[program.as_os_str()]].concat())?;
    let milliseconds = |line: &str| {
        line.strip_prefix("rewrites:")?
            .split_once(" in ")?
            .1
            .split_once("ms")?
            .0
            .parse::<f64>()
            .ok()
    };
    let results = output.lines().filter_map(|line| {
        Some(
            line.strip_prefix("result ")?
                .split_once(": ")?
                .1
                .replace(' ', "")
                + "\n",
        )
    });
    Some(Outcome {
        seconds: output.lines().filter_map(milliseconds).sum::<f64>() / 1000.0,
        results: results.collect(),
        peak,
    })
}

/// A compiled program that prints its time and then its results.
pub struct Native {
    peer: &'static str,
    command: Vec<OsString>,
}

impl Native {
    /// Its best run.
    pub fn run(&self) -> Option<Outcome> {
        let command: Vec<&OsStr> = self.command.iter().map(OsString::as_os_str).collect();
        best(|| timed_once(self.peer, &command))
    }
}

/// Compiles an OCaml program, which is to run with a large minor heap.
pub fn ocaml(source: &Path) -> Option<Native> {
    let program = source.with_extension("exe");
    output(
        "OCaml",
        Command::new("ocamlopt")
            .args(["-O3", "-inline", "200", "-unsafe", "-w", "-a", "-o"])
            .arg(&program)
            .arg(source),
    )?;
    Some(Native {
        peer: "OCaml",
        command: vec!["env".into(), "OCAMLRUNPARAM=s=1M".into(), program.into()],
    })
}

/// The same for a Haskell program.
pub fn haskell(source: &Path) -> Option<Native> {
    let program = source.with_extension("exe");
    let options = ["-O2", "-w", "-fforce-recomp", "-with-rtsopts=-A8m", "-o"];
    output(
        "GHC",
        Command::new("ghc").args(options).arg(&program).arg(source),
    )?;
    Some(Native {
        peer: "GHC",
        command: vec![program.into()],
    })
}

/// The best run of a peer, by the rule that gives termatch's.
fn best(run: impl Fn() -> Option<Outcome>) -> Option<Outcome> {
    let (seconds, last) = best_of(|| {
        let outcome: Option<Outcome> = run();
        (
            outcome.as_ref().map_or(f64::INFINITY, |own| own.seconds),
            outcome,
        )
    });
    last.map(|last| Outcome { seconds, ..last })
}

fn timed_once(peer: &str, command: &[&OsStr]) -> Option<Outcome> {
    let (output, peak) = with_peak(peer, command)?;
    let (seconds, results) = output.split_once('\n')?;
    Some(Outcome {
        seconds: seconds.parse().ok()?,
        results: results.trim_end().to_owned() + "\n",
        peak,
    })
}
