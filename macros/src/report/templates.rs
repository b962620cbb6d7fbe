//! What template analysis did.

use std::collections::HashMap;
use std::fmt::{Result, Write};

use super::code;
use super::words::{Words, rule_name};
use crate::check::write_variant;
use crate::emit::Context;
use crate::model::{FamilyRef, Piece, Rule, RuleSet, Template, TemplateKind};
use crate::plan::{Action, Arm, Lookup, Resumed, Rewriting, Shortcut};
use crate::syntax;

/// For the impl `owner`, whose rules are `set`.
pub(super) fn section(
    page: &mut String,
    cx: Context<'_>,
    set: &RuleSet,
    (rewriting, owner): (&Rewriting, usize),
    searches: &[Words<'_>],
) -> Result {
    let Some(block) = searches.first().map(|words| words.block) else {
        return Ok(());
    };
    let analyzed: &HashMap<usize, Template> = &rewriting.impls[owner].analyzed;
    let arms = searches.iter().flat_map(|words| &words.search.arms);
    let arms: HashMap<usize, &Arm> = arms.map(|arm| (arm.rule, arm)).collect();
    let mut rewritten: String = String::new();
    let mut resumed: String = String::new();
    for rule in &set.rules {
        let name: String = rule_name(block, rule.number);
        if let (Some(before), Some(after)) = (rule.template(), analyzed.get(&rule.number)) {
            let [before, after] =
                [before, after].map(|template| code(&spell(cx, template, rule), true));
            writeln!(rewritten, "| {name} | {before} | {after} |")?;
        }
        for Resumed { call, search, .. } in arms
            .get(&rule.number)
            .map_or(&[][..], |arm| resumed_calls(arm))
        {
            let call: String = code(&spell(cx, call, rule), true);
            writeln!(resumed, "| {name} | {call} | {} |", search.rules.len())?;
        }
    }

    let functions = rewriting.functions.iter();
    let lookups: String = functions
        .filter(|function| function.owner == owner)
        .flat_map(|function| &function.lookups)
        .map(|lookup| lookup_row(&rewriting.families[owner], lookup))
        .collect();

    if !rewritten.is_empty() || !resumed.is_empty() || !lookups.is_empty() {
        writeln!(
            page,
            "\n## Template analysis\n\nA `!` after a constructor marks a node to which no rule can apply."
        )?;
    }
    for (head, rows) in [
        ("rule | template | after analysis", rewritten),
        (
            "rule | call whose match is resumed | rules tried in place",
            resumed,
        ),
        (
            "constructor | on operands among | results that are looked up",
            lookups,
        ),
    ] {
        if !rows.is_empty() {
            write!(page, "\n| {head} |\n|---|---|---|\n{rows}")?;
        }
    }
    Ok(())
}

fn lookup_row(family: &FamilyRef, lookup: &Lookup) -> String {
    let name = |&variant: &usize| code(&family.variants[variant].name, true);
    let constants: Vec<String> = lookup.constants.iter().map(name).collect();
    let count: usize = lookup.results.iter().flatten().count();
    format!(
        "| {} | {} | {count} |\n",
        name(&lookup.variant),
        constants.join(", ")
    )
}

fn resumed_calls(arm: &Arm) -> &[Resumed] {
    match &arm.action {
        Action::Rewrite {
            shortcut: Some(Shortcut::Analyzed(build) | Shortcut::ByLimit { limited: build, .. }),
            ..
        }
        | Action::Rewrite {
            shortcut: None,
            written: build,
        } => &build.resumed,
        _ => &[],
    }
}

fn spell(cx: Context<'_>, template: &Template, rule: &Rule) -> String {
    let piece = |piece: &Piece| {
        spell(cx, piece.template(), rule)
            + if matches!(piece, Piece::Splice(_)) {
                "*"
            } else {
                ""
            }
    };
    let pieces = |pieces: &[Piece]| pieces.iter().map(piece).collect::<Vec<_>>().join(", ");
    match &template.kind {
        TemplateKind::Variable(variable) => Some(&*rule.variables[variable.0].name)
            .filter(|name| !name.is_empty())
            .unwrap_or("shared")
            .into(),
        TemplateKind::Unseen(inner) | TemplateKind::Lifted(inner) | TemplateKind::Quoted(inner) => {
            spell(cx, inner, rule)
        }
        TemplateKind::Code(code) => syntax::text(&cx.source.code(code.id).0.tokens),
        TemplateKind::Literal(code, _) => syntax::text(&cx.source.code(*code).0.tokens),
        TemplateKind::Default(_) | TemplateKind::Inherited(_) => "_".into(),
        TemplateKind::Node(family, variant, fields, is_stable) => {
            let name = &family.variants[*variant].name;
            let fields = fields.iter().map(|field| spell(cx, field, rule));
            let text = write_variant(family, *variant, &fields.collect::<Vec<_>>());
            if *is_stable {
                text.replacen(name, &format!("{name}!"), 1)
            } else {
                text
            }
        }
        TemplateKind::Fill(_, parts) => format!(
            "{}[{}]",
            spell(cx, &parts[0], rule),
            spell(cx, &parts[2], rule)
        ),
        TemplateKind::List(items) => format!("[{}]", pieces(items)),
        TemplateKind::Apply {
            symbol, operands, ..
        } => {
            let mark: &str = if template.is_stable() { "!" } else { "" };
            format!("{}{mark}({})", symbol.name, pieces(operands))
        }
    }
}
