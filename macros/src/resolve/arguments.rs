//! Pairing a constructor's arguments with its fields.

use std::borrow::Cow;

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
        (_, Arguments::Named(..) | Arguments::Labelled(..))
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
        .find(|(field, value)| value.is_none() && field.is_operand());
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

/// What is written for some fields of a variant, by their numbers.
pub(super) type Given<'a, T> = Vec<(usize, &'a T)>;

/// Takes the labels out of `arguments`. `labels` are the fields that they may be for.
pub(super) fn split_labels<'a, T: Clone + Located>(
    variant: &Variant,
    labels: &[usize],
    arguments: &'a Arguments<T>,
    name: &str,
) -> Result<(Given<'a, T>, Cow<'a, Arguments<T>>)> {
    let Arguments::Labelled(written, operands) = arguments else {
        return Ok((Vec::new(), Cow::Borrowed(arguments)));
    };
    if written.len() != labels.len() {
        let message = format!(
            "`{name}` has {}, and {} before the `;`",
            counted(labels.len(), "label"),
            if written.len() == 1 {
                "1 stands".into()
            } else {
                format!("{} stand", written.len())
            }
        );
        return Err(error(
            &written[labels.len().min(written.len() - 1)],
            message,
        ));
    }
    let rest = if operands.is_empty() && variant.style == Style::Unit {
        Arguments::None
    } else {
        Arguments::Positional(operands.clone())
    };
    Ok((
        labels.iter().copied().zip(written).collect(),
        Cow::Owned(rest),
    ))
}

/// The fields that `count` positional arguments are for: all that can be written, or else the operands.
pub(super) fn slots(variant: &Variant, count: Option<usize>) -> Vec<usize> {
    let all = (0..variant.fields.len()).filter(|&field| !variant.fields[field].is_outer);
    let mut slots: Vec<usize> = all.collect();
    if count.is_none_or(|count| count < slots.len()) {
        slots.retain(|&field| !variant.fields[field].is_label);
    }
    if count.is_some_and(|count| count < slots.len()) {
        slots.retain(|&field| !variant.fields[field].is_skipped);
    }
    slots
}
