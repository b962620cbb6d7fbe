//! Which rules a table or a sieve takes.

use std::fmt::{Result, Write};

use super::code;
use super::words::{Words, rule_name};
use crate::plan::{Sieve, Worth};
use crate::resolve::Block;

pub(super) fn section(
    page: &mut String,
    block: &Block<'_>,
    searches: &[Words<'_>],
    sieves: &[Sieve],
) -> Result {
    let mut rows: String = String::new();
    for Words { search, .. } in searches {
        if search.automaton.table.is_some() {
            for &rule in &search.rules {
                writeln!(
                    rows,
                    "| {} | a table finds its matches |",
                    rule_name(block, rule)
                )?;
            }
        }
    }
    for sieve in sieves.iter().filter(|sieve| sieve.worth != Worth::Never) {
        let symbol: String = code(&sieve.symbol.name, true);
        for rule in &sieve.rules[..sieve.steps] {
            let name: String = rule_name(block, rule.number);
            if rule.is_step {
                writeln!(rows, "| {name} | the sieve of {symbol} makes its steps |")?;
            } else {
                writeln!(
                    rows,
                    "| {name} | the sieve of {symbol} ends where it may match |"
                )?;
            }
        }
    }
    if rows.is_empty() {
        return Ok(());
    }
    write!(
        page,
        "\n## Tables and sieves\n\n| rule | path |\n|---|---|\n{rows}"
    )
}
