//! A subject that is a tuple written out, as in `match (a, b): (Expr, Expr)`. Its elements are only borrowed.

use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use crate::model::{Pointer, Ty, Type};

/// An expression, with its type as it is written and as it is resolved.
type Element<'t> = (TokenStream, &'t syn::Type, &'t Type);

/// The type that the patterns of a block see. A tuple that is written out is one of references.
pub(super) fn subject_type(subject: &TokenStream, written: &syn::Type, ty: &Type) -> Type {
    let Some(parts) = elements(subject, written, ty) else {
        return ty.clone();
    };
    let types =
        parts.into_iter().map(
            |(element, written, ty)| match elements(&element, written, ty) {
                Some(_) => subject_type(&element, written, ty),
                None => Rc::new(Ty::Pointer(Pointer::Reference, ty.clone())),
            },
        );
    Rc::new(Ty::Tuple(types.collect()))
}

/// The elements of `subject`, if it is such a tuple.
pub fn elements<'t>(
    subject: &TokenStream,
    mut written: &'t syn::Type,
    ty: &'t Type,
) -> Option<Vec<Element<'t>>> {
    while let syn::Type::Group(syn::TypeGroup { elem, .. }) = written {
        written = elem;
    }
    let (syn::Type::Tuple(tuple), Ty::Tuple(parts)) = (written, &**ty) else {
        return None;
    };
    let expressions: Vec<TokenStream> = expressions(subject)?;
    if expressions.len() != parts.len() {
        return None;
    }
    let elements = expressions.into_iter().zip(&tuple.elems).zip(parts);
    Some(
        elements
            .map(|((element, written), ty)| (element, written, ty))
            .collect(),
    )
}

fn expressions(subject: &TokenStream) -> Option<Vec<TokenStream>> {
    let tokens: Vec<TokenTree> = subject.clone().into_iter().collect();
    let [TokenTree::Group(group)] = &tokens[..] else {
        return None;
    };
    match group.delimiter() {
        Delimiter::None => expressions(&group.stream()),
        Delimiter::Parenthesis => {
            let list: Punctuated<syn::Expr, syn::Token![,]> =
                Punctuated::parse_terminated.parse2(group.stream()).ok()?;
            if list.len() < 2 && !list.trailing_punct() {
                return None;
            }
            Some(list.iter().map(ToTokens::to_token_stream).collect())
        }
        Delimiter::Brace | Delimiter::Bracket => None,
    }
}
