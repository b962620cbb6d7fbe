//! Why the planner has refused a call.

use proc_macro_error3::Diagnostic;
use proc_macro2::Span;

use crate::error::error;
use crate::plan::Refusal;
use crate::resolve::Block;
use crate::{automaton, limits};

pub(super) fn refusal(blocks: &[Block<'_>], refusal: &Refusal) -> Diagnostic {
    match refusal {
        Refusal::Rule {
            block,
            rule,
            reason,
        } => {
            let pattern = &blocks[*block].written.rules[*rule].pattern;
            match reason {
                automaton::Refusal::Unordered => error(
                    pattern,
                    "an inline guard here needs a variable that cannot be bound before it",
                )
                .help("move the guard to after the variables that it reads".into()),
                automaton::Refusal::TooLarge => {
                    let most: usize = limits::TESTS;
                    error(
                        pattern,
                        format!(
                            "a rule may make at most {most} tests, and this one is too intricate"
                        ),
                    )
                    .help("match a part of it in a block of its own, in a guard".into())
                }
            }
        }
        Refusal::OpenVariant { block, variant } => {
            let message: String =
                format!("rewriting cannot rebuild `{variant}`, as its signature leaves out fields");
            error(&blocks[*block].written.keyword, message)
                .help("list all its fields, leave out the variant, or write `impl Apply`".into())
        }
        Refusal::TooManyPassages(ty) => {
            let message: String = format!(
                "a field leads through more than {} others",
                limits::PASSAGES
            );
            error(&Span::call_site(), message).help(format!("give `{ty}` an empty impl"))
        }
        Refusal::TooDeep => error(
            &Span::call_site(),
            "the search of this block is nested too deeply for rustc",
        )
        .help("match a part of its largest pattern in a block of its own, in a guard".into()),
    }
}
