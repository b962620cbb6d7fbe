//! Literals, constants and ranges.

use std::rc::Rc;

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Lit;

use super::resolver::{Local, Resolver};
use super::source::Role;
use super::stop::Outcome;
use crate::error::{Located, Result, error};
use crate::model::{Collapse, Item, ListOf, ListPattern, Pat, Scalar, Ty, Type, Values};
use crate::syntax::{self, Arguments, Literal, Path, Pattern, PatternKind};

pub(super) fn mismatch(at: &impl Located, ty: &Type, found: &str) -> Diagnostic {
    let error = error(at, format!("expected `{ty}`, and found {found}"));
    match **ty {
        Ty::Opaque(..) => error.help("match this field with a variable, `_` or `{ value }`".into()),
        _ => error,
    }
}

/// The encoding of a literal.
pub(super) fn scalar(
    literal: &Literal,
    scalar: Scalar,
    at: &impl Located,
    ty: &Type,
) -> Result<u128> {
    let is_integer = matches!(scalar, Scalar::Integer { .. } | Scalar::Size { .. });
    let fits = |suffix: &str| suffix.is_empty() || suffix == scalar.name();
    let sign = if literal.is_negative { -1.0 } else { 1.0 };
    let float = |digits: &str| {
        digits
            .parse::<f64>()
            .ok()
            .map(|value| scalar.float(sign * value))
    };
    let value = match (&literal.value, scalar) {
        (Lit::Int(number), _) if is_integer && fits(number.suffix()) => {
            let digits = number.base10_digits();
            let magnitude = digits.trim_start_matches('-').parse().ok();
            magnitude.and_then(|magnitude| {
                scalar.integer(literal.is_negative || digits.starts_with('-'), magnitude)
            })
        }
        (Lit::Int(number), Scalar::Float { .. }) if number.suffix() == scalar.name() => {
            float(number.base10_digits())
        }
        (Lit::Float(number), Scalar::Float { .. }) if fits(number.suffix()) => {
            float(number.base10_digits())
        }
        (
            Lit::Byte(byte),
            Scalar::Integer {
                is_signed: false,
                bits: 8,
            },
        ) if !literal.is_negative => Some(byte.value().into()),
        (Lit::Char(letter), Scalar::Char) if !literal.is_negative => Some(letter.value().into()),
        (Lit::Bool(truth), Scalar::Bool) if !literal.is_negative => Some(truth.value.into()),
        _ => {
            return Err(mismatch(
                at,
                ty,
                &format!("`{}`", literal.to_token_stream()),
            ));
        }
    };
    value.ok_or_else(|| error(at, format!("this literal is out of range for `{ty}`")))
}

/// The value of `i64::MAX` and its kin.
fn extreme(path: &Path, scalar: Scalar) -> Option<u128> {
    let owner = path.qualifier.clone().into_iter().last()?.to_string();
    let (least, most) = scalar.bounds();
    let names = if matches!(scalar, Scalar::Float { .. }) {
        ["NEG_INFINITY", "INFINITY"]
    } else {
        ["MIN", "MAX"]
    };
    let value = [least, most]
        .into_iter()
        .zip(names)
        .find(|(_, name)| path.name == name);
    value
        .filter(|_| owner == scalar.name())
        .map(|(value, _)| value)
}

impl Resolver<'_> {
    pub(super) fn literal(&mut self, literal: &Literal, at: &Pattern, ty: &Type) -> Outcome<Pat> {
        match (&**ty, &literal.value) {
            (Ty::Scalar(kind), _) => {
                let value = scalar(literal, *kind, at, ty)?;
                Ok(Pat::Scalar(*kind, Values::range(value, value)))
            }
            (Ty::Text(_), Lit::Str(text)) if !literal.is_negative => {
                Ok(Pat::Text(Values::one(self.source.text(text.value()))))
            }
            (Ty::List(list), Lit::ByteStr(bytes)) if *list.item == Ty::Scalar(BYTE) => {
                let items = bytes
                    .value()
                    .into_iter()
                    .map(|byte| Item::One(Pat::Scalar(BYTE, Values::one(byte.into()))));
                Ok(Pat::List(Rc::new(ListPattern {
                    of: ListOf::List(list.clone()),
                    items: items.collect(),
                    collapse: Collapse::Never,
                })))
            }
            (Ty::Named(_) | Ty::Opaque(..), _) if self.types.declaration_of(ty).is_none() => Ok(
                Pat::Equal(self.source.shared_code(literal.to_token_stream())),
            ),
            _ => Err(self.unexpected(at, ty, "a literal").into()),
        }
    }

    pub(super) fn constant(&mut self, path: &Path, ty: &Type) -> Pat {
        match **ty {
            Ty::Scalar(kind) if let Some(value) = extreme(path, kind) => {
                Pat::Scalar(kind, Values::range(value, value))
            }
            Ty::Named(_) | Ty::Opaque(..) => {
                Pat::Equal(self.source.shared_code(path.tokens.clone()))
            }
            _ => Pat::Native(self.source.shared_code(path.tokens.clone())),
        }
    }

    pub(super) fn range(
        &mut self,
        ends: [Option<&Pattern>; 2],
        is_inclusive: bool,
        at: &Pattern,
        ty: &Type,
    ) -> Outcome<Pat> {
        let (Ty::Scalar(kind), false) = (&**ty, **ty == Ty::Scalar(Scalar::Bool)) else {
            return Err(self.unexpected(at, ty, "a range").into());
        };
        let end = |end: Option<&Pattern>, open: u128| match end.map(|end| (end, &end.kind)) {
            None => Ok((Some(open), None)),
            Some((end, PatternKind::Literal(literal))) => Ok((
                Some(scalar(literal, *kind, end, ty)?),
                Some(literal.to_token_stream()),
            )),
            Some((_, PatternKind::Constructor(path, Arguments::None))) => {
                Ok((extreme(path, *kind), Some(path.tokens.clone())))
            }
            Some((end, _)) => Err(error(end, "the end of a range is a literal or a constant")),
        };
        let lower = end(ends[0], kind.extremes().0)?;
        let upper = end(ends[1], kind.extremes().1)?;
        let (Some(least), Some(most)) = (lower.0, upper.0) else {
            let lower = lower.1;
            let upper = upper.1;
            let dots = if is_inclusive {
                quote!(..=)
            } else {
                quote!(..)
            };
            return Ok(self.range_of_constants(quote!(#lower #dots #upper), at, ty));
        };
        let most = if is_inclusive || ends[1].is_none() {
            Some(most)
        } else {
            most.checked_sub(1)
        };
        match most.filter(|&most| least <= most) {
            Some(most) => Ok(Pat::Scalar(*kind, Values::range(least, most))),
            None => Err(error(at, "this range is empty").into()),
        }
    }

    /// A range with a constant at an end. In a named pattern it is a guard, so that it sees the
    /// constants where it was written.
    fn range_of_constants(&mut self, range: TokenStream, at: &Pattern, ty: &Type) -> Pat {
        if self.scope.call.is_none() {
            return Pat::Native(self.source.shared_code(range));
        }
        let name = syn::Ident::new("__number", at.extent.first);
        let id = self.fresh(name.clone());
        self.variables[id.0].is_private = true;
        self.variables[id.0].ty = ty.clone();
        self.scope.locals.push(Local {
            text: name.to_string(),
            name: name.clone(),
            id,
            argument: None,
        });
        let test = syntax::Code::new(quote!(::core::matches!(*#name, #range)));
        let guard = self.pure_code(&test, Role::Guard);
        self.scope.locals.pop();
        let outside = Pat::Not(
            Rc::new(Pat::Guard(Rc::new(Pat::variable(id)), guard)),
            Vec::new(),
        );
        // A double negation keeps the variable to itself.
        Pat::Not(Rc::new(outside), Vec::new())
    }
}

const BYTE: Scalar = Scalar::Integer {
    is_signed: false,
    bits: 8,
};
