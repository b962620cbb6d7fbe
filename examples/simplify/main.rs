//! Simplifies algebraic expressions by rules.
//!
//! ```text
//! cargo run --example simplify -- '2*x + y + 3*x'
//! cargo run --example simplify -- --steps 'diff(x^3 + sin(2*x), x)'
//! ```
//!
//! Without an expression it reads one from each line of standard input. Bad input gets a message on
//! standard error and exit code 2.

mod expr;
mod parse;
mod print;
mod rules;
#[cfg(test)]
mod tests;

use std::io::{self, BufRead, Read, Write};
use std::process::ExitCode;

use termatch::Rewrite;

use crate::expr::Fault;
use crate::rules::Simplify;

const USAGE: &str = "usage: simplify [--steps] [EXPRESSION]

Expressions have numbers, names, + - * / ^, parentheses, calls such as sin(x), and diff(f, x).
Without an expression, each line of standard input is one.";

/// The lines to print for one expression, or a message.
fn simplify(text: &str, shows_steps: bool) -> Result<Vec<String>, String> {
    let mut e = parse::parse(text)
        .map_err(|error| format!("column {}: {}", error.column, error.message))?;
    let mut rules = Simplify::default();
    let mut lines = Vec::new();
    if shows_steps {
        for step in rules.steps(e.clone()) {
            lines.push(format!("{}: {}", step.rule, step.term));
            e = step.term;
        }
    } else {
        e = rules.normalize(e);
    }
    lines.push(e.to_string());
    match rules.fault {
        Some(Fault::Overflow) => Err("overflow: a number does not fit in 64 bits".into()),
        Some(Fault::DivisionByZero) => Err("division by zero".into()),
        None => Ok(lines),
    }
}

/// The lines of standard input. UTF-16 is known by its byte-order mark, or by its zero bytes.
fn input_lines() -> io::Result<Box<dyn Iterator<Item = io::Result<String>>>> {
    let mut input = io::stdin().lock();
    let unit: fn([u8; 2]) -> u16 = match input.fill_buf()? {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => {
            return Ok(Box::new(
                input
                    .split(b'\n')
                    .map(|line| Ok(String::from_utf8_lossy(&line?).into())),
            ));
        }
    };
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let (units, odd) = bytes.as_chunks();
    let text = String::from_utf16_lossy(
        &units
            .iter()
            .copied()
            .map(unit)
            .chain(odd.iter().map(|_| 0xFFFD))
            .collect::<Vec<_>>(),
    );
    Ok(Box::new(
        text.split('\n')
            .map(|line| Ok(line.into()))
            .collect::<Vec<_>>()
            .into_iter(),
    ))
}

/// Gives whether all input was good.
fn run(words: &[String], shows_steps: bool) -> io::Result<bool> {
    let mut is_good = true;
    let mut answer = |place: &str, text: &str| match simplify(text, shows_steps) {
        Ok(lines) => writeln!(io::stdout(), "{}", lines.join("\n")),
        Err(message) => {
            is_good = false;
            writeln!(io::stderr(), "error: {place}{message}")
        }
    };
    if words.is_empty() {
        let mut number = 0;
        for line in input_lines()? {
            for text in line?
                .trim_start_matches('\u{feff}')
                .trim_end_matches('\r')
                .split('\r')
            {
                number += 1;
                if !text.trim().is_empty() {
                    answer(&format!("line {number}, "), text)?;
                }
            }
        }
    } else {
        answer("", &words.join(" "))?;
    }
    Ok(is_good)
}

fn main() -> ExitCode {
    let arguments = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    let (options, words): (Vec<String>, Vec<String>) =
        arguments.partition(|word| ["--steps", "--help"].contains(&&**word));
    if options.iter().any(|option| option == "--help") {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    match run(&words, !options.is_empty()) {
        Ok(true) => return ExitCode::SUCCESS,
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => eprintln!("error: {error}"),
        Ok(false) | Err(_) => {}
    }
    ExitCode::from(2)
}
