//! The arguments for the inputs of named patterns: which a function can give, and with what type.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Expr;

use super::library::KnownPattern;
use super::resolver::Input;
use super::shapes;
use super::source::Role;
use crate::model::{Ty, Type};
use crate::syntax::{Code, unbraced};

/// How a function beside `caller` gives the argument for an input of `callee` that has the type `written`.
/// None if that type may have no name there, or cannot be a result.
pub(super) fn argument_role(
    caller: &KnownPattern,
    callee: &KnownPattern,
    written: &syn::Type,
) -> Option<Role> {
    let spelling: String = written.to_token_stream().to_string();
    let mut words = spelling.split(|letter: char| !letter.is_alphanumeric());
    if words.any(|word| word == "mut") {
        return None;
    }
    let ty: Type = shapes::Scope::default().shape(written);
    let is_local: bool = ty.holds(&|part| matches!(**part, Ty::Named(_) | Ty::Opaque(..)));
    if !is_local && !spelling.contains(['\'', ':']) {
        return Some(Role::Given(ty));
    }
    let is_beside: bool = caller.definition.call == callee.definition.call;
    is_beside.then(|| Role::Argument(Box::new(written.clone())))
}

/// An `argument` in a named pattern, made to own what it captures if it is a closure. It outlives the
/// scope that holds the pattern's variables and inputs.
pub(super) fn owning(argument: &Code) -> Code {
    match syn::parse2(unbraced(&argument.tokens)) {
        Ok(Expr::Closure(mut closure)) => {
            closure.capture.get_or_insert_default();
            Code::new(closure.into_token_stream())
        }
        _ => argument.clone(),
    }
}

/// The value of an input. A number takes the type that the named pattern declares.
pub(super) fn typed(input: &Input) -> TokenStream {
    let value = &input.value;
    match &input.ty {
        Some(ty) if matches!(*shapes::Scope::default().shape(ty), Ty::Scalar(_)) => {
            quote!({ let __value: #ty = #value; __value })
        }
        _ => value.clone(),
    }
}
