//! A few lints for Rust files, as patterns over the syntax trees of `syn`.
//!
//! ```text
//! cargo run --example lint -- src/main.rs src/lib.rs
//! cargo run --example lint -- --fix src/main.rs
//! ```
//!
//! `--fix` makes the fixes that keep the meaning of any program, keeps all comments, and reports the rest.
//! With `--unsafe-fixes` it also makes those that are right only for some types, so compile and test after
//! it. The exit code is 1 if there are findings, and 2 if a file could not be checked.

mod edits;
mod findings;
mod fixer;
mod fixes;
mod syntax;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

use self::fixes::Fix;

#[derive(Clone, Copy)]
struct Options {
    is_fixing: bool,
    is_unsafe: bool,
}

fn parse(text: &str) -> Result<syn::File, String> {
    syn::parse_file(text)
        .map_err(|error| format!("{}: cannot be parsed: {error}", error.span().start().line))
}

/// `text` after all fixes. Each round is parsed again.
fn fixed(text: &str, is_unsafe: bool) -> Result<String, String> {
    let mut text = text.to_owned();
    let mut file = parse(&text)?;
    loop {
        // Spans do not count a byte-order mark or a shebang.
        let mark = text.len() - text.trim_start_matches('\u{feff}').len();
        let (head, body) = text.split_at(mark + file.shebang.as_ref().map_or(0, String::len));
        let edits = fixer::fixes(file, Fix { is_unsafe });
        if edits.is_empty() {
            return Ok(text);
        }
        text = head.to_owned() + &edits::apply(body, edits);
        file = parse(&text)
            .map_err(|message| format!("{message}, after a fix, so the file is left as it is"))?;
    }
}

/// Replaces a file at once, so that a failure leaves the old one whole.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize()?;
    let permissions = path.metadata()?.permissions();
    if permissions.readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    fs::write(&draft, text)
        .and_then(|()| fs::set_permissions(&draft, permissions))
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| _ = fs::remove_file(&draft))
}

/// The findings of a file, or a message that follows its name and a colon.
fn lint_file(path: &Path, options: Options) -> Result<Vec<(usize, &'static str)>, String> {
    let mut text = fs::read_to_string(path).map_err(|error| format!(" cannot be read: {error}"))?;
    if options.is_fixing {
        let fixed = fixed(&text, options.is_unsafe)?;
        if fixed != text {
            replace(path, &fixed).map_err(|error| format!(" cannot be written: {error}"))?;
        }
        text = fixed;
    }
    let file = parse(&text)?;
    let findings = findings::findings(&file);
    if options.is_fixing && !fixer::fixes(file, Fix { is_unsafe: true }).is_empty() {
        let hint = "some fixes are right only for some types, and need `--unsafe-fixes`";
        eprintln!("{}: {hint}", path.display());
    }
    Ok(findings)
}

fn main() -> ExitCode {
    let (flags, paths): (Vec<OsString>, Vec<OsString>) = std::env::args_os()
        .skip(1)
        .partition(|word| word == "--fix" || word == "--unsafe-fixes");
    let options = Options {
        is_fixing: flags.contains(&"--fix".into()),
        is_unsafe: flags.contains(&"--unsafe-fixes".into()),
    };
    if paths.is_empty() {
        eprintln!("usage: lint [--fix [--unsafe-fixes]] FILE...");
        return ExitCode::from(2);
    }
    let check = |path: &Path| match lint_file(path, options) {
        Ok(findings) => {
            for (line, message) in &findings {
                println!("{}:{line}: {message}", path.display());
            }
            u8::from(!findings.is_empty())
        }
        Err(message) => {
            eprintln!("{}:{message}", path.display());
            2
        }
    };
    paths
        .iter()
        .map(Path::new)
        .map(check)
        .max()
        .unwrap_or(0)
        .into()
}
