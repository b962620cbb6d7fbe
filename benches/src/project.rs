//! A fresh project that depends on this crate, so that the macro is built as a user's is.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{best_within, once};
use crate::peers;

/// The address space that a measured build may take, in KiB.
const MEMORY: &str = "16000000";

/// The seconds after which a build is not measured again.
const PATIENCE: f64 = 12.0;

/// What a build takes.
pub struct Cost {
    /// From the start of `cargo` to its end.
    pub seconds: f64,
    /// The memory of its largest process, in MiB.
    pub peak: f64,
}

/// A package beside the running benchmark.
pub struct Project {
    name: &'static str,
    folder: String,
    manifest: PathBuf,
}

impl Project {
    /// A library called `subject`, with these lines of dependencies.
    pub fn new(folder: &str, dependencies: &str) -> Self {
        Self::named(folder, "subject", dependencies)
    }

    /// The same under another `name`.
    pub fn named(folder: &str, name: &'static str, dependencies: &str) -> Self {
        let text = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n"
        );
        let project = Self {
            name,
            folder: folder.into(),
            manifest: peers::scratch(&format!("{folder}/Cargo.toml"), &text),
        };
        project.write("lib.rs", "");
        project
    }

    /// A library that depends on `termatch`.
    pub fn with_termatch(folder: &str) -> Self {
        Self::new(folder, &Self::termatch("default-features = true"))
    }

    /// The line of a dependency on `termatch`, with this `setting`.
    pub fn termatch(setting: &str) -> String {
        let core: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("core");
        format!("termatch = {{ path = {core:?}, {setting} }}\n")
    }

    /// Removes all that has been built.
    pub fn clean(&self) {
        _ = std::fs::remove_dir_all(self.manifest.with_file_name("target"));
    }

    /// Writes a file in `src`.
    pub fn write(&self, name: &str, text: &str) {
        peers::scratch(&format!("{}/src/{name}", self.folder), text);
    }

    /// Removes a file from `src`, if it is there.
    pub fn remove(&self, name: &str) {
        _ = std::fs::remove_file(self.manifest.with_file_name("src").join(name));
    }

    /// The output of `cargo ARGUMENTS` for `package`.
    pub fn cargo(&self, arguments: &[&str], package: &str) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(arguments)
            .args(["-p", package, "--manifest-path"])
            .arg(&self.manifest);
        cargo
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("CARGO_TARGET_DIR");
        peers::output("cargo", &mut cargo).expect("the project builds")
    }

    /// The seconds that `cargo COMMAND` takes for `package` alone, if all that it depends on is built.
    pub fn rebuild(&self, command: &[&str], package: &str) -> f64 {
        self.cargo(&[&["clean"], &command[1..]].concat(), package);
        once(|| self.cargo(command, package)).0
    }

    /// The least cost of `cargo COMMAND` for this package alone, in the default profile, which makes a check incremental.
    pub fn least_cost(&self, command: &[&str]) -> Cost {
        let limited: String =
            format!("ulimit -v {MEMORY}; unset CARGO_INCREMENTAL CARGO_TARGET_DIR; exec \"$@\"");
        let words = ["sh", "-c", &limited, "sh", env!("CARGO")]
            .into_iter()
            .chain(command.iter().copied());
        let mut words: Vec<&OsStr> = words.map(OsStr::new).collect();
        words.extend(["--manifest-path".as_ref(), self.manifest.as_os_str()]);
        let (seconds, (_, peak)) = best_within(PATIENCE, || {
            self.cargo(&[&["clean"], &command[1..]].concat(), self.name);
            once(|| peers::with_peak("cargo", &words).expect("the project builds"))
        });
        Cost { seconds, peak }
    }
}
