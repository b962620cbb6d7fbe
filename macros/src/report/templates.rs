//! What template analysis did.

use std::fmt::{Result, Write};

use super::code;
use super::words::rule_name;
use crate::check::write_variant;
use crate::emit::Context;
use crate::model::{Body, Piece, Rule, Template, TemplateKind};
use crate::optimize::Analyzer;
use crate::planning::Checked;
use crate::syntax;

pub(super) fn section(
    page: &mut String,
    cx: Context<'_>,
    block: &Checked<'_>,
    analyzer: &Analyzer<'_>,
) -> Result {
    let mut rewritten = String::new();
    let mut resumed = String::new();
    for rule in &block.resolved.set.rules {
        let Body::Template(before) = &rule.body else {
            continue;
        };
        let name = rule_name(block, rule);
        let after = block.analyzed.get(&rule.number);
        if let Some(after) = after {
            let [before, after] =
                [before, after].map(|template| code(&spell(cx, template, rule), true));
            writeln!(rewritten, "| {name} | {before} | {after} |")?;
        }

        let template = block.built.get(&rule.number).unwrap_or(before);
        for call in template.walk_unquoted() {
            if let Some(resumption) = analyzer.resume(call, &|_| false) {
                let call = code(&spell(cx, call, rule), true);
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
        } => format!("{}({})", symbol.name, pieces(operands)),
    }
}
