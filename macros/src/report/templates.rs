//! What template analysis did.

use std::fmt::{Result, Write};

use super::code;
use super::words::Words;
use crate::model::Body;
use crate::optimize::{Analyzer, reuse_matched};

pub(super) fn section(page: &mut String, words: &Words<'_>, analyzer: &Analyzer<'_>) -> Result {
    let mut rewritten = String::new();
    let mut resumed = String::new();
    for (index, rule) in words.block.resolved.set.rules.iter().enumerate() {
        let Body::Template(before) = &rule.body else {
            continue;
        };
        let name = words.rule(index);
        let after = words.block.analyzed.get(&rule.number);
        if let Some(after) = after {
            let [before, after] =
                [before, after].map(|template| code(&words.template(template, rule), true));
            writeln!(rewritten, "| {name} | {before} | {after} |")?;
        }

        let mut rule = rule.clone();
        let template = after.unwrap_or(before);
        let template = reuse_matched(&mut rule, template).unwrap_or_else(|| template.clone());
        for call in template.walk_unquoted() {
            if let Some(resumption) = analyzer.resume(call, &|_| false) {
                let call = code(&words.template(call, &rule), true);
                writeln!(resumed, "| {name} | {call} | {} |", resumption.rules.len())?;
            }
        }
    }

    if !rewritten.is_empty() || !resumed.is_empty() {
        writeln!(
            page,
            "\n## Template analysis\n\nA `!` after a constructor marks a node to which no rule can apply."
        )?;
    }
    for (head, rows) in [
        ("template | after analysis", rewritten),
        (
            "call whose match is resumed | rules tried in place",
            resumed,
        ),
    ] {
        if !rows.is_empty() {
            write!(page, "\n| rule | {head} |\n|---|---|---|\n{rows}")?;
        }
    }
    Ok(())
}
