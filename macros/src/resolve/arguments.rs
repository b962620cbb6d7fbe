//! Pairing a constructor's arguments with its fields.

use proc_macro_error3::{Diagnostic, SpanRange};

use super::family::member_name;
use crate::error::{Located, Result, counted, error, suggest};
use crate::model::{Style, Variant};
use crate::syntax::Arguments;

pub(super) fn wrong_count(at: &impl Located, name: &str, takes: usize, given: usize) -> Diagnostic {
    let subject = if name.is_empty() {
        format!("this tuple has {}", counted(takes, "element"))
    } else {
        format!("`{name}` takes {}", counted(takes, "operand"))
    };
    error(
        at,
        format!(
            "{subject}, but {given} {} given",
            if given == 1 { "is" } else { "are" }
        ),
    )
}

pub(super) fn check_style<T>(
    variant: &Variant,
    arguments: &Arguments<T>,
    at: &impl Located,
) -> Result<()> {
    let name = &variant.name;
    Err(match (variant.style, arguments) {
        (_, Arguments::Named(..))
        | (Style::Unit, Arguments::None)
        | (Style::Tuple, Arguments::Positional(_)) => return Ok(()),
        (Style::Unit, _) => error(
            at,
            format!("`{name}` takes no operands, so write it without parentheses"),
        ),
        (Style::Tuple, _) => wrong_count(at, name, variant.fields.len(), 0),
        (Style::Named, _) => error(
            at,
            format!("`{name}` has named fields: write `{name} {{ .. }}`"),
        ),
    })
}

/// What is written for each field of `variant`.
pub(super) fn by_name<'a, T>(
    variant: &Variant,
    fields: &'a [(syn::Member, T)],
    has_rest: bool,
    at: &impl Located,
) -> Result<Vec<Option<&'a T>>> {
    let mut written = vec![None; variant.fields.len()];
    for (member, value) in fields {
        let name = member_name(member);
        let member = SpanRange::from_tokens(member);
        let Some(index) = variant.fields.iter().position(|field| field.name == name) else {
            let error = error(&member, format!("`{}` has no field `{name}`", variant.name));
            return Err(suggest(
                error,
                &name,
                variant.fields.iter().map(|field| &*field.name),
            ));
        };
        if written[index].replace(value).is_some() {
            return Err(error(&member, format!("the field `{name}` is given twice")));
        }
    }
    let missing = variant
        .fields
        .iter()
        .zip(&written)
        .find(|(field, value)| value.is_none() && !field.is_skipped);
    match missing {
        _ if has_rest => Ok(written),
        Some((field, _)) => Err(error(
            at,
            format!(
                "the field `{}` of `{}` is missing",
                field.name, variant.name
            ),
        )),
        None if variant.is_open => Err(error(
            at,
            format!(
                "the signature leaves out fields of `{}`, so its patterns end with `..`",
                variant.name
            ),
        )),
        None => Ok(written),
    }
}
