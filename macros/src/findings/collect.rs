//! The errors and warnings of one call. Code is emitted in spite of most errors, so that rustc adds none of its own.

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;
use quote::quote;

use super::refusals::refusal;
use super::{rules, variables};
use crate::halt::Halt;
use crate::plan::{Plan, Refusal};
use crate::resolve::{Block, Source};
use crate::syntax::{Head, Input};

pub struct Findings {
    pub errors: Vec<Diagnostic>,
    /// Items that make rustc warn.
    pub warnings: TokenStream,
}

impl Findings {
    /// The errors in the rules that could not be parsed, or that these `blocks` could not resolve.
    pub fn of_reading(input: &Input, blocks: &mut [Block<'_>]) -> Self {
        let parsing = input.errors.iter().cloned().map(Diagnostic::from);
        let resolving = blocks
            .iter_mut()
            .flat_map(|block| block.resolved.take_errors());
        Self {
            errors: parsing.chain(resolving).collect(),
            warnings: TokenStream::new(),
        }
    }

    /// Those too, and what the checks find in the other rules.
    pub fn check(input: &Input, blocks: &mut [Block<'_>], source: &Source) -> Result<Self, Halt> {
        let Self {
            mut errors,
            mut warnings,
        } = Self::of_reading(input, &mut []);
        let has_several_impls: bool = blocks.len() > 1;
        for block in blocks {
            errors.extend(rules::errors(block, &mut warnings)?);
            rules::loops(block, has_several_impls, source, &mut errors, &mut warnings);
            warnings.extend(rules::warnings(block));
            warnings.extend(rules::noted(block));
            errors.extend(block.resolved.take_errors());
        }
        Ok(Self { errors, warnings })
    }

    /// The plan, or else all errors so far and the reason why there is none.
    pub fn planned(
        &mut self,
        blocks: &[Block<'_>],
        outcome: Result<Plan, Refusal>,
    ) -> Result<Plan, Halt> {
        outcome.map_err(|reason| {
            self.errors.push(refusal(blocks, &reason));
            Halt::Errors(std::mem::take(&mut self.errors))
        })
    }

    /// Reports each variable that Rust code uses in a way which its value does not allow.
    pub fn check_variables(&mut self, blocks: &[Block<'_>], source: &Source, plan: &mut Plan) {
        self.errors
            .extend(variables::without_ids(blocks, source, &plan.program));
        if blocks[0].written.graph.is_none() {
            self.errors.extend(variables::refuse_escapes(
                &blocks[0],
                source,
                &mut plan.program,
            ));
        }
    }

    /// The `code` of a block with this `head`, and the findings before it.
    pub fn around(self, head: &Head, code: TokenStream) -> TokenStream {
        let Self { errors, warnings } = self;
        match head {
            _ if errors.is_empty() && warnings.is_empty() => code,
            Head::Rewrite(_) => quote!(#(#errors)* #warnings #code),
            Head::Match { .. } => quote!({ #(#errors;)* #warnings #code }),
            // A block would drop the temporaries of the subject, which the iterator borrows.
            Head::All { .. } => quote!(({ #(#errors;)* #warnings }, #code).1),
        }
    }
}
