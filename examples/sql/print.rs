//! The text of a rewritten predicate. Each part that no rule has changed keeps its own, since the printer of
//! `sqlparser` loses comments and changes some literals.

use std::ops::Range;

use sqlparser::ast::{BinaryOperator, Expr};

use crate::source::{Part, Places, frame, operands};

enum Printed {
    /// These bytes of the source.
    Kept(Range<usize>),
    /// A new text, and the first byte that it keeps.
    New(String, usize),
    /// What stands between the operands of an `AND` or an `OR`, and those operands.
    Chain(String, Vec<Printed>),
}

impl Printed {
    fn first_byte(&self) -> usize {
        match self {
            Self::Kept(bytes) => bytes.start,
            Self::New(_, first) => *first,
            Self::Chain(_, operands) => first_byte(operands),
        }
    }

    fn into_text(self, source: &str) -> String {
        match self {
            Self::Kept(bytes) => source[bytes].to_owned(),
            Self::New(text, _) => text,
            // An operand may guard a later one, as in `b <> 0 AND a / b > 1`, so they go back in their order.
            Self::Chain(between, mut operands) => {
                operands.sort_by_cached_key(Self::first_byte);
                texts(operands, source).join(&between)
            }
        }
    }
}

fn first_byte(parts: &[Printed]) -> usize {
    let firsts = parts.iter().map(Printed::first_byte);
    firsts.min().unwrap_or(usize::MAX)
}

fn texts(parts: Vec<Printed>, source: &str) -> Vec<String> {
    let text = |part: Printed| part.into_text(source);
    parts.into_iter().map(text).collect()
}

pub fn text(e: &Expr, places: &Places<'_>) -> String {
    printed(e, places).into_text(places.text)
}

fn printed(e: &Expr, places: &Places<'_>) -> Printed {
    let parts: Vec<Printed> = operands(e)
        .into_iter()
        .map(|part| printed(part, places))
        .collect();
    if let Some(bytes) = kept(e, &parts, places) {
        return Printed::Kept(bytes);
    }
    if parts.is_empty() {
        return Printed::New(e.to_string(), usize::MAX);
    }
    let [before, between, after] = frame(e);
    if let Expr::BinaryOp {
        op: BinaryOperator::And | BinaryOperator::Or,
        ..
    } = e
    {
        return chain(between, parts);
    }
    let first = first_byte(&parts);
    let inside = texts(parts, places.text).join(&between);
    Printed::New(before + &inside + &after, first)
}

/// The bytes of `e`, if the source has it with these very `parts`.
fn kept(e: &Expr, parts: &[Printed], places: &Places<'_>) -> Option<Range<usize>> {
    let bytes = |part: &Printed| match part {
        Printed::Kept(bytes) => Some(bytes.clone()),
        Printed::New(..) | Printed::Chain(..) => None,
    };
    let part = match parts {
        [] => Part::atom(e),
        _ => Part::Operation(frame(e), parts.iter().map(bytes).collect::<Option<_>>()?),
    };
    places.parts.get(&part).cloned()
}

fn chain(between: String, parts: Vec<Printed>) -> Printed {
    let mut operands = Vec::new();
    for part in parts {
        match part {
            Printed::Chain(own, inner) if own == between && operands.is_empty() => operands = inner,
            other => operands.push(other),
        }
    }
    Printed::Chain(between, operands)
}
