//! Simplifies the predicates of SQL statements, on the syntax trees of `sqlparser`.
//!
//! ```text
//! cargo run --example sql -- queries.sql
//! echo 'SELECT * FROM t WHERE a = b OR (c < 1 OR b = a)' | cargo run --example sql
//! ```
//!
//! Bad input gets a message on standard error and exit code 2.

mod rules;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;

const USAGE: &str = "usage: sql [FILE...]\nWithout a file, or for `-`, it reads standard input.";

/// `sqlparser` drops and compares its trees by recursion, and a chain is as deep as it is long.
const STACK: usize = 1 << 30;

/// The statements of `text` with their predicates simplified, one on each line.
fn simplify(text: &str) -> Result<String, String> {
    let parser = Parser::new(&GenericDialect).with_recursion_limit(2_000);
    let mut parser = parser
        .try_with_sql(text)
        .map_err(|error| error.to_string())?;
    let mut statements = parser.parse_statements().map_err(|error| {
        let message = error.to_string();
        let line = parser.peek_token().span.start.line;
        match line {
            _ if message.contains("Line: ") => message,
            0 => format!("{message} at Line: {}", text.trim_end().lines().count()),
            line => format!("{message} at Line: {line}"),
        }
    })?;
    let mut printed = String::new();
    for statement in &mut statements {
        rules::simplify(statement);
        printed += &format!("{statement};\n");
    }
    Ok(printed)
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
