//! The report of `explain!` and of the `explain` option.

mod cost;
mod diagram;
mod paths;
mod prefix;
mod templates;
mod words;

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use self::diagram::Diagram;
use self::prefix::Prefixes;
use self::words::{Words, rule_name};
use crate::automaton::places::{Op, TermOp};
use crate::automaton::{Automaton, Node};
use crate::check::{Checker, Coverage};
use crate::emit::Context;
use crate::error::warning;
use crate::model::{Rule, RuleSet};
use crate::plan::{Plan, Program, Search};
use crate::resolve::Block;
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
pub fn expression(cx: Context<'_>, plan: &Plan) -> TokenStream {
    let warnings = write_files(cx, plan);
    let rt = cx.rt;
    let Report {
        states,
        depth,
        is_sequential,
        dot,
        mermaid,
        markdown,
    } = Report::new(cx, plan, 0..cx.blocks.len());
    let report =
        quote!(#rt::Report::__new(#states, #depth, #is_sequential, [#dot, #mermaid, #markdown]));
    if warnings.is_empty() {
        report
    } else {
        quote!({ #warnings #report })
    }
}

/// Writes the reports that blocks ask for. A file that is up to date is left alone. Gives a
/// warning for each report that cannot be written, as a checkout may be read-only.
/// Nothing is written to a packaged crate, whose files Cargo checks.
pub fn write_files(cx: Context<'_>, plan: &Plan) -> TokenStream {
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut warnings = TokenStream::new();
    for (number, block) in cx.blocks.iter().enumerate() {
        let Some(option) = &block.written.options.explain else {
            continue;
        };
        if root.join("Cargo.toml.orig").exists() {
            break;
        }
        let report = Report::new(cx, plan, number..number + 1);
        for (extension, text) in [("md", &report.markdown), ("dot", &report.dot)] {
            let name = format!("{}.{extension}", option.value());
            let path = root.join(&name);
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
    warnings
}

impl Report {
    pub fn new(cx: Context<'_>, plan: &Plan, wanted: std::ops::Range<usize>) -> Self {
        let mut report = Self {
            is_sequential: true,
            ..Self::default()
        };
        let mut diagrams = Vec::new();
        for number in wanted {
            let functions: Vec<&[Search]> = plan.program.searches(number);
            let words: Vec<Words<'_>> = (functions.iter().copied().flatten())
                .map(|search| Words {
                    cx,
                    block: &cx.blocks[number],
                    search,
                    automaton: &search.automaton,
                })
                .collect();
            let own: Vec<Diagram> = words.iter().map(Diagram::new).collect();
            let summary = Summary::of(&functions);
            report.states += summary.states;
            report.depth = report.depth.max(summary.depth);
            report.is_sequential &= summary.is_sequential;
            report.markdown += &page(cx, plan, number, &summary, &words, &own).unwrap_or_default();
            diagrams.extend(own);
        }
        (report.dot, report.mermaid) = (diagram::dot(&diagrams), diagram::mermaid(&diagrams));
        report
    }
}

/// The figures of one block.
struct Summary {
    states: usize,
    depth: usize,
    is_sequential: bool,
}

impl Summary {
    fn of(functions: &[&[Search]]) -> Self {
        let mut summary = Self {
            states: 0,
            depth: 0,
            is_sequential: true,
        };
        let mut dispatches: usize = 0;
        for &searches in functions {
            let mut depth = 0;
            for Search { automaton, .. } in searches {
                let Automaton {
                    graph,
                    root,
                    places,
                    ..
                } = &**automaton;
                summary.states += graph.states(*root);
                summary.is_sequential &= automaton.without_index.is_none();
                depth += graph.depth(*root);
                let is_on_subject = matches!(graph[*root], Node::Switch(place, _) if places[place].op == Op::Term(TermOp::Subject));
                dispatches += usize::from(is_on_subject && functions.len() > 1);
            }
            summary.depth = summary.depth.max(depth);
        }
        // One switch on the constructor chooses among all the functions of an impl.
        summary.states -= dispatches.saturating_sub(1);
        summary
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
    cx: Context<'_>,
    plan: &Plan,
    number: usize,
    summary: &Summary,
    stages: &[Words<'_>],
    diagrams: &[Diagram],
) -> std::result::Result<String, std::fmt::Error> {
    let block: &Block<'_> = &cx.blocks[number];
    let has_order = !matches!(block.written.head, Head::All { .. });
    let mut page = String::new();

    let set: &RuleSet = &plan.sets[number];
    writeln!(
        page,
        "# Rules for {}\n",
        code(&set.subject.to_string(), false)
    )?;
    writeln!(
        page,
        "- Rules: {}\n- States: {}\n- Depth: {}",
        set.rules.len(),
        summary.states,
        summary.depth
    )?;
    writeln!(
        page,
        "- Sequential: {}",
        if summary.is_sequential { "yes" } else { "no" }
    )?;
    for table in stages.iter().flat_map(|words| &words.automaton.table) {
        let [rules, programs, guards] =
            [table.rules.len(), table.programs.len(), table.guards.len()];
        writeln!(
            page,
            "- Table: {rules} rules share {programs} subpatterns and {guards} guards"
        )?;
    }
    let matchers = plan.program.matchers(number).into_iter();
    let parts: usize = (matchers.filter(|matcher| matcher.is_split()))
        .map(|matcher| matcher.rows().len())
        .sum();
    if parts > 0 {
        writeln!(
            page,
            "- Parts: {parts}, each with its own automata below; the depth is that of the deepest"
        )?;
    }
    if stages.iter().any(|words| words.automaton.is_linear) {
        let spare = limits::SPARE_STATES;
        writeln!(
            page,
            "- Fallback: the automaton outgrew its budget of {spare} states and four for each test, so the code is of linear size and may test a position again"
        )?;
    }
    if has_order {
        let mut checker = Checker::new(set);
        for dead in checker.dead_rules(|_| true) {
            writeln!(
                page,
                "- Unreachable: {}, as {}",
                rule_name(block, set.rules[dead.rule].number),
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
    let by_number: HashMap<usize, &Rule> =
        set.rules.iter().map(|rule| (rule.number, rule)).collect();
    let mut costs = HashMap::<usize, cost::Cost>::new();
    for Words {
        search, automaton, ..
    } in stages
    {
        for line in &automaton.lines {
            let rule: &Rule = by_number[&search.rules[line.rule]];
            let own = if automaton.table.is_some() {
                cost::of_pattern(&rule.pattern)
            } else {
                cost::of(&automaton.places, &line.goals)
            };
            let cost = costs.entry(rule.number).or_default();
            *cost = own.max(*cost);
        }
    }
    for rule in &set.rules {
        let cost = costs.get(&rule.number).copied().unwrap_or_default();
        writeln!(
            page,
            "| {} | {} | {cost} |",
            rule_name(block, rule.number),
            code(&block.written.rules[rule.number].pattern_text, true)
        )?;
    }
    paths::section(&mut page, block, stages, plan.program.sieves(number))?;
    let fence = "`".repeat(3);
    for (words, diagram) in stages.iter().zip(diagrams) {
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
        if has_order {
            decomposition(words, &mut page)?;
        }
    }

    if let Program::Rewriting(rewriting) = &plan.program {
        templates::section(&mut page, cx, set, (rewriting, number), stages)?;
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
