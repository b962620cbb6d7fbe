//! The report of `explain!` and of the `explain` option.

mod cost;
mod diagram;
mod prefix;
mod templates;
mod words;

use std::fmt::Write;
use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use self::diagram::Diagram;
use self::prefix::Prefixes;
use self::words::Words;
use crate::automaton::{Automaton, Purpose};
use crate::check::{Checker, Coverage};
use crate::compile::Checked;
use crate::emit::Context;
use crate::error::{Result, warning};
use crate::optimize::Analyzer;
use crate::syntax::Head;
use crate::{findings, limits};

#[derive(Default)]
pub struct Report {
    pub states: usize,
    pub depth: usize,
    pub is_sequential: bool,
    pub dot: String,
    pub mermaid: String,
    pub markdown: String,
}

/// The value of `explain!`.
pub fn expression(
    cx: Context<'_>,
    blocks: &[Checked<'_>],
    analyzer: Option<&Analyzer<'_>>,
) -> Result<TokenStream> {
    let warnings = write_files(cx, blocks, analyzer)?;
    let rt = cx.rt;
    let Report {
        states,
        depth,
        is_sequential,
        dot,
        mermaid,
        markdown,
    } = Report::new(cx, blocks, analyzer)?;
    let report =
        quote!(#rt::Report::__new(#states, #depth, #is_sequential, [#dot, #mermaid, #markdown]));
    Ok(if warnings.is_empty() {
        report
    } else {
        quote!({ #warnings #report })
    })
}

/// Writes the reports that blocks ask for. A file that is up to date is left alone. Gives a
/// warning for each report that cannot be written, as a checkout may be read-only.
pub fn write_files(
    cx: Context<'_>,
    blocks: &[Checked<'_>],
    analyzer: Option<&Analyzer<'_>>,
) -> Result<TokenStream> {
    let mut warnings = TokenStream::new();
    for (block, option) in blocks
        .iter()
        .filter_map(|block| Some((block, block.written.options.explain.as_ref()?)))
    {
        let report = Report::new(cx, std::slice::from_ref(block), analyzer)?;
        for (extension, text) in [("md", &report.markdown), ("dot", &report.dot)] {
            let name = format!("{}.{extension}", option.value());
            let path = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default())
                .join(&name);
            if std::fs::read_to_string(&path).is_ok_and(|old| old == *text) {
                continue;
            }
            let written = path
                .parent()
                .map_or(Ok(()), std::fs::create_dir_all)
                .and_then(|()| std::fs::write(&path, text));
            if let Err(cause) = written {
                warnings.extend(warning(
                    option.span(),
                    "UnwrittenReport",
                    &format!("cannot write `{name}`: {cause}"),
                ));
                break;
            }
        }
    }
    Ok(warnings)
}

impl Report {
    pub fn new(
        cx: Context<'_>,
        blocks: &[Checked<'_>],
        analyzer: Option<&Analyzer<'_>>,
    ) -> Result<Self> {
        let mut report = Self {
            is_sequential: true,
            ..Self::default()
        };
        let mut diagrams = Vec::new();
        for block in blocks {
            let purpose = if matches!(block.written.head, Head::All { .. }) {
                Purpose::Every
            } else {
                Purpose::First
            };
            let rules = block
                .resolved
                .set
                .rules
                .iter()
                .map(|rule| (rule, purpose))
                .collect();
            let automaton = block.for_emitter().stage(rules, &[])?.automaton;
            let words = Words {
                cx,
                block,
                automaton: &automaton,
            };
            let diagram = Diagram::new(&words);
            report.states += automaton.graph.states(automaton.root);
            report.depth = report.depth.max(automaton.graph.depth(automaton.root));
            report.is_sequential &= automaton.without_index.is_none();
            report.markdown += &page(&words, &diagram, purpose, analyzer).unwrap_or_default();
            diagrams.push(diagram);
        }
        (report.dot, report.mermaid) = (diagram::dot(&diagrams), diagram::mermaid(&diagrams));
        Ok(report)
    }
}

/// Text as Markdown code. In a table, even there a bar must be escaped.
fn code(text: &str, is_in_table: bool) -> String {
    let longest = text
        .split(|letter| letter != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    let text = text.replace(['\n', '\r'], " ");
    format!(
        "{fence}{pad}{}{pad}{fence}",
        if is_in_table {
            text.replace('|', "\\|")
        } else {
            text
        }
    )
}

fn page(
    words: &Words<'_>,
    diagram: &Diagram,
    purpose: Purpose,
    analyzer: Option<&Analyzer<'_>>,
) -> std::result::Result<String, std::fmt::Error> {
    let Words {
        block, automaton, ..
    } = words;
    let mut page = String::new();
    let Automaton {
        graph,
        root,
        plan,
        lines,
        ..
    } = automaton;
    let set = &block.resolved.set;
    writeln!(
        page,
        "# Rules for {}\n",
        code(&set.subject.to_string(), false)
    )?;
    writeln!(
        page,
        "- Rules: {}\n- States: {}\n- Depth: {}",
        set.rules.len(),
        graph.states(*root),
        graph.depth(*root)
    )?;
    writeln!(
        page,
        "- Sequential: {}",
        if automaton.without_index.is_none() {
            "yes"
        } else {
            "no"
        }
    )?;
    if automaton.is_linear {
        let spare = limits::SPARE_STATES;
        writeln!(
            page,
            "- Fallback: the automaton outgrew its budget of {spare} states and four for each test, so the code is of linear size and may test a position again"
        )?;
    }
    if purpose == Purpose::First {
        let mut checker = Checker::new(set);
        for dead in checker.dead_rules(|_| true) {
            writeln!(
                page,
                "- Unreachable: {}, as {}",
                words.rule(dead.rule),
                findings::reason(block, &dead)
            )?;
        }
        if let (Head::Match { .. }, Coverage::Misses(value)) =
            (&block.written.head, checker.coverage())
        {
            writeln!(page, "- Not covered: {}", code(&value, false))?;
        }
    }

    writeln!(
        page,
        "\n## Rules\n\nThe cost is the most ways that a rule may try, for n operands or subterms.\n\n| rule | pattern | worst-case search |\n|---|---|---|"
    )?;
    for (index, rule) in set.rules.iter().enumerate() {
        let cost = lines
            .iter()
            .filter(|line| line.rule == index)
            .map(|line| cost::of(plan, &line.goals))
            .max()
            .unwrap_or_default();
        writeln!(
            page,
            "| {} | {} | {cost} |",
            words.rule(index),
            code(&block.written.rules[rule.number].pattern_text, true)
        )?;
    }
    let fence = "`".repeat(3);
    writeln!(
        page,
        "\n## Automaton\n\n{fence}mermaid\n{}{fence}\n\n| state | inspects | outcome | next |\n|---|---|---|---|",
        diagram::mermaid(std::slice::from_ref(diagram))
    )?;
    for (state, inspects, outcome, next) in diagram.transitions() {
        writeln!(
            page,
            "| {state} | {} | {} | {next} |",
            code(inspects, true),
            code(outcome, true)
        )?;
    }
    if purpose == Purpose::First {
        decomposition(words, &mut page)?;
    }

    if let Some(analyzer) = analyzer {
        templates::section(&mut page, words, analyzer)?;
    }
    Ok(page + "\n")
}

/// The disjoint patterns and the strict set of Puel and Suárez.
fn decomposition(words: &Words<'_>, page: &mut String) -> std::fmt::Result {
    let prefixes = Prefixes::new(words);
    writeln!(
        page,
        "\n## Disjoint patterns\n\n| rule | is chosen for | if also |\n|---|---|---|"
    )?;
    for (rule, pattern, conditions) in &prefixes.chosen {
        let conditions: Vec<String> = conditions
            .iter()
            .map(|condition| code(condition, true))
            .collect();
        writeln!(
            page,
            "| {} | {} | {} |",
            words.rule(*rule),
            code(pattern, true),
            conditions.join(", ")
        )?;
    }
    if prefixes.is_cut {
        writeln!(page, "\nThere are more, which are left out.")?;
    }
    writeln!(page, "\n## Sequentiality\n")?;
    let Some(rows) = &words.automaton.without_index else {
        writeln!(
            page,
            "Every state has an index. The strict set, with `•` at the position that must be inspected next:\n"
        )?;
        return prefixes
            .strict
            .iter()
            .try_for_each(|prefix| writeln!(page, "- {}", code(prefix, false)));
    };
    writeln!(
        page,
        "One state has no index: whichever position it inspects, some rule could have been chosen without it. Its rules still need:\n"
    )?;
    for (line, goals) in rows {
        let needs: Vec<String> = goals
            .iter()
            .map(|goal| code(&words.goal(goal), false))
            .collect();
        writeln!(
            page,
            "- {}: {}",
            words.rule(words.automaton.lines[*line].rule),
            if needs.is_empty() {
                "nothing".into()
            } else {
                needs.join(", ")
            }
        )?;
    }
    Ok(())
}
