//! Finds antiderivatives by the rules of a calculus table.
//!
//! ```text
//! cargo run --example integrate -- '3*x^2 + sin(2*x + 1)'
//! cargo run --example integrate -- 't*exp(a*t)' t
//! ```
//!
//! The exit code is 1 if no rule applies, and 2 for bad input.

#[path = "../simplify/expr.rs"]
mod expr;
#[path = "../simplify/parse.rs"]
mod parse;
#[path = "../simplify/print.rs"]
mod print;
#[path = "../simplify/rules.rs"]
mod rules;
mod table;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use crate::expr::Expr;

const USAGE: &str = "usage: integrate EXPRESSION [VARIABLE]

Expressions have numbers, names, + - * / ^, parentheses, and calls of sin, cos, exp and ln.
The variable is x unless another is given.";

fn read(text: &str) -> Result<Expr, String> {
    parse::parse(text).map_err(|error| format!("column {}: {}", error.column, error.message))
}

fn run(integrand: &str, variable: &str) -> Result<Option<Expr>, String> {
    let Ok(x @ Expr::Var(_)) = read(variable) else {
        return Err(format!("`{variable}` is not the name of a variable"));
    };
    let integrand =
        table::simplified(read(integrand)?).ok_or("a number overflows, or is divided by zero")?;
    Ok(table::integrate(&integrand, &x))
}

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let result = match &words[..] {
        [help] if help == "--help" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [integrand] => run(integrand, "x"),
        [integrand, variable] => run(integrand, variable),
        _ => Err(USAGE.into()),
    };
    match result {
        Ok(Some(antiderivative)) => {
            println!("{antiderivative}");
            ExitCode::SUCCESS
        }
        Ok(None) => {
            eprintln!("no rule of the table applies");
            ExitCode::FAILURE
        }
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}
