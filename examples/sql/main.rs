//! Simplifies the predicates of SQL statements, on the syntax trees of `sqlparser`.
//!
//! ```text
//! cargo run --example sql -- queries.sql
//! echo 'SELECT * FROM t WHERE a = b OR (c < 1 OR a = b)' | cargo run --example sql
//! ```
//!
//! It prints its input with the same meaning on SQLite and PostgreSQL, and with the same text where no rule
//! has changed it. Bad input gets a message on standard error and exit code 2.

mod predicates;
mod print;
mod rules;
mod source;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::process::ExitCode;

use sqlparser::ast::Statement;
use termatch::{Apply, Pass};

use self::rules::Simplify;
use self::source::Source;

const USAGE: &str = "usage: sql [FILE...]\nWithout a file, or for `-`, it reads standard input.";

/// `sqlparser` drops and compares its trees by recursion, and a chain is as deep as it is long.
const STACK: usize = 1 << 30;

/// `text` with its predicates simplified, and its last statement ended.
fn simplify(text: &str) -> Result<String, String> {
    let mut text = text.to_owned();
    loop {
        let mut source = Source::new(&text)?;
        let statements = source.statements()?;
        let edits = edits(&mut source, &statements);
        if edits.is_empty() {
            return Ok(source.terminated());
        }
        text = edited(&text, edits);
    }
}

/// The bytes of each predicate that the rules change, with its new text.
fn edits(source: &mut Source<'_>, statements: &[Statement]) -> Vec<(Range<usize>, String)> {
    let mut edits = Vec::new();
    for statement in statements {
        predicates::for_each(statement, |predicate| {
            let mut simple = predicate.clone();
            if Simplify.apply(&mut simple, Pass::Normalize).changed()
                && let Some(places) = source.locate(predicate)
            {
                edits.push((places.whole.clone(), print::text(&simple, &places)));
            }
        });
    }
    edits
}

/// `text` after the outermost edits. A predicate inside another waits for the next round.
fn edited(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(bytes, _)| bytes.start);
    let mut result = String::new();
    let mut done = 0;
    for (bytes, new) in edits {
        if bytes.start >= done {
            push_apart(&mut result, &text[done..bytes.start]);
            push_apart(&mut result, &new);
            done = bytes.end;
        }
    }
    push_apart(&mut result, &text[done..]);
    result
}

/// Appends `more`, with a space if it would otherwise run into the last token, as after `WHERE(a)`.
fn push_apart(text: &mut String, more: &str) {
    let joins = |letter: char| !letter.is_whitespace() && !"(),;".contains(letter);
    if text.ends_with(joins) && more.starts_with(joins) {
        text.push(' ');
    }
    text.push_str(more);
}

/// UTF-16 is known by its byte-order mark, or by its zero bytes.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (units, odd) = bytes.as_chunks();
        let units: Vec<u16> = units.iter().copied().map(unit).collect();
        String::from_utf16(&units)
            .ok()
            .filter(|_| odd.is_empty())
            .ok_or_else(|| "this is not UTF-16".to_owned())
    };
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let good = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            format!(
                "this is not UTF-8 at Line: {}",
                good.split(|&byte| byte == b'\n').count()
            )
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

fn read(path: &OsString) -> io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn run(paths: &[OsString]) -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for path in paths {
        let text = read(path)
            .map_err(|error| format!("cannot be read: {error}"))
            .and_then(decode);
        match text.and_then(|text| simplify(&text)) {
            Ok(printed) if io::stdout().write_all(printed.as_bytes()).is_ok() => {}
            Ok(_) => return ExitCode::from(2),
            Err(message) => {
                let name = if path == "-" {
                    "standard input".into()
                } else {
                    path.to_string_lossy()
                };
                eprintln!("{name}: {message}");
                code = ExitCode::from(2);
            }
        }
    }
    code
}

fn main() -> io::Result<ExitCode> {
    let mut paths: Vec<OsString> = std::env::args_os().skip(1).collect();
    if paths.iter().any(|path| path == "--help") {
        println!("{USAGE}");
        return Ok(ExitCode::SUCCESS);
    }
    if paths.is_empty() {
        paths.push("-".into());
    }
    let worker = std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || run(&paths))?;
    Ok(worker.join().unwrap_or(ExitCode::from(2)))
}
