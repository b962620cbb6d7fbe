//! A fresh project that depends on this crate, so that the macro is built as a user's is.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::once;
use crate::peers;

/// A package called `subject`, beside the running benchmark.
pub struct Project {
    folder: String,
    manifest: PathBuf,
}

impl Project {
    /// A library with these lines of dependencies.
    pub fn new(folder: &str, dependencies: &str) -> Self {
        let text = format!(
            "[package]\nname = \"subject\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n"
        );
        let project = Self {
            folder: folder.into(),
            manifest: peers::scratch(&format!("{folder}/Cargo.toml"), &text),
        };
        project.write("lib.rs", "");
        project
    }

    /// A library that depends on `termatch`.
    pub fn with_termatch(folder: &str) -> Self {
        let core = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("core");
        Self::new(folder, &format!("termatch = {{ path = {core:?} }}"))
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
}
