//! The generics of the inherent impl that holds `why`.
//!
//! `impl<T> Rewrite<Expr<T>> for Fold` is valid, and `impl<T> Fold` is not. So there `T` goes to the method.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    GenericArgument, GenericParam, Generics, Ident, PathArguments, TypeParamBound, WherePredicate,
    parse_quote,
};

/// The generics of a trait's impl for `owner`, as those of an inherent impl and those of its method.
pub fn split(generics: &Generics, owner: &impl ToTokens) -> [Generics; 2] {
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let constants = generics.const_params().map(|parameter| &parameter.ident);
    let free: Vec<&Ident> = (types.chain(constants))
        .filter(|&name| !mentions(owner, &[name]) && !is_projected(generics, name))
        .collect();

    let [mut of_impl, mut of_method]: [Generics; 2] = Default::default();
    let written = generics.where_clause.iter();
    let mut predicates: Vec<WherePredicate> = written
        .flat_map(|clause| clause.predicates.clone())
        .collect();
    for mut parameter in generics.params.iter().cloned() {
        if let GenericParam::Type(ty) = &mut parameter
            && !free.contains(&&ty.ident)
        {
            let name: &Ident = &ty.ident;
            let bounds = std::mem::take(&mut ty.bounds).into_iter();
            let (moved, kept): (Vec<TypeParamBound>, Vec<TypeParamBound>) =
                bounds.partition(|bound| mentions(bound, &free));
            predicates.extend(
                moved
                    .iter()
                    .map(|bound| -> WherePredicate { parse_quote!(#name: #bound) }),
            );
            ty.bounds.extend(kept);
        }
        let side: &mut Generics = if mentions(&parameter, &free) {
            &mut of_method
        } else {
            &mut of_impl
        };
        side.params.push(parameter);
    }
    for predicate in predicates {
        let side: &mut Generics = if mentions(&predicate, &free) {
            &mut of_method
        } else {
            &mut of_impl
        };
        side.make_where_clause().predicates.push(predicate);
    }
    [of_impl, of_method]
}

/// Whether a bound determines the parameter `name`, as `I: Iterator<Item = T>` and `F: Fn() -> T` do.
fn is_projected(generics: &Generics, name: &Ident) -> bool {
    let inline = generics
        .type_params()
        .flat_map(|parameter| &parameter.bounds);
    let predicates = generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates);
    let later = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(predicate) => Some(&predicate.bounds),
        _ => None,
    });
    let mut traits = inline
        .chain(later.flatten())
        .filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => bound.path.segments.last(),
            _ => None,
        });
    traits.any(|segment| match &segment.arguments {
        PathArguments::None => false,
        PathArguments::Parenthesized(function) => mentions(&function.output, &[name]),
        PathArguments::AngleBracketed(list) => (list.args.iter()).any(|argument| {
            matches!(argument, GenericArgument::AssocType(_)) && mentions(argument, &[name])
        }),
    })
}

fn mentions(syntax: &impl ToTokens, names: &[&Ident]) -> bool {
    let tokens: TokenStream = syntax.to_token_stream();
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => names.contains(&&name),
        TokenTree::Group(group) => mentions(&group.stream(), names),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}
