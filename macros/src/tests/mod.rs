//! Tests that run the compiler on thousands of blocks, without rustc around it.

mod against_rustc;
mod fuzz;
mod interpret;
mod limits;
mod looping;
mod modulo_laws;

use proc_macro2::TokenStream;
use quote::quote;

use crate::check::{Checker, Coverage};
use crate::compile;
use crate::halt::Halt;
use crate::resolve::{self, Signatures, Source};
use crate::syntax::Input;

/// The type of the conformance data, with a few leaves.
const LAWFUL: &str =
    "enum T { A, B, C, D, G(Box<T>), P(Box<T>, Box<T>), #[term(commutative)] Pc(Box<T>, Box<T>),
    #[term(variadic)] F(Vec<T>), #[term(associative)] Fa(Vec<T>), #[term(commutative)] Fc(Vec<T>),
    #[term(associative, commutative)] Fac(Vec<T>) }";

fn signatures(declaration: &str) -> Signatures {
    Signatures::new(vec![(
        quote!(T),
        vec![syn::parse_str(declaration).unwrap()],
    )])
}

/// The dead rules among `patterns`, and a value that they miss. None if one of them is refused.
fn verdict(declaration: &str, patterns: &[String]) -> Option<(Vec<usize>, Coverage)> {
    let rules: String = patterns
        .iter()
        .map(|pattern| format!("{pattern} => (),"))
        .collect();
    let input: Input = syn::parse_str(&format!("match e: T {{ {rules} }}")).unwrap();
    let types = &mut signatures(declaration);
    let block = &input.blocks[0];
    let set = resolve::block(
        block,
        types.header(&block.ty),
        &[],
        types,
        &mut Source::default(),
    )
    .set;
    let mut checker = Checker::new(&set);
    (set.rules.len() == patterns.len()).then(|| {
        (
            checker
                .dead_rules(|_| true)
                .iter()
                .map(|dead| dead.rule)
                .collect(),
            checker.coverage(),
        )
    })
}

/// The text of the code and the errors that `rules!` or `explain!` gives.
fn expansion(declaration: &str, input: TokenStream, only_explains: bool) -> String {
    let compile = || {
        crate::syntax::check_nesting(&input).map_err(crate::error::Diagnostic::from)?;
        let pipeline = if only_explains {
            compile::explain
        } else {
            compile::rules
        };
        pipeline(&quote!(rt), input.clone(), signatures(declaration), &[])
    };
    match compile() {
        Ok(code) => code.to_string(),
        Err(Halt::Errors(errors)) => quote!(#(#errors)*).to_string(),
        Err(Halt::Missing(_) | Halt::Cfg(_)) => String::new(),
    }
}
