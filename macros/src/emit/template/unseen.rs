//! Normalizing the terms of a value that no rule has seen yet.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::printer::ValuePrinter;
use crate::emit::context::through;
use crate::plan::{Children, Value};

impl<'a> ValuePrinter<'a> {
    /// `value` with its `unseen` terms normalized, if `condition` holds.
    pub(super) fn normalized(
        &self,
        value: TokenStream,
        unseen: Option<&Children>,
        condition: &TokenStream,
    ) -> TokenStream {
        match unseen {
            Some(terms) => self.rules().normalized(terms, &value, condition),
            None => value,
        }
    }

    /// The same for a `value` whose terms are operands of an associative symbol, if there is a `nesting`. No rule sees
    /// those that are inner applications by it.
    pub(super) fn joined(
        &self,
        value: TokenStream,
        unseen: Option<&Children>,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        match (unseen, nesting) {
            (Some(terms), Some(nesting)) => {
                self.rules().normalized_operands(terms, &value, nesting)
            }
            _ => self.normalized(value, unseen, &code!(true)),
        }
    }

    /// A `value` that may be an inner application, as a subterm. It stays as it is if it is one again by the `nesting`.
    pub(super) fn lifted(
        &mut self,
        value: &'a Value,
        applications: Option<&Children>,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let code: TokenStream = self.operand(value);
        let Some(terms) = applications else {
            return code;
        };
        let is_subterm: TokenStream = match nesting {
            Some(nesting) => {
                let term: TokenStream = through(code!((&#code)), &value.target);
                code!(!#rt::Nests::nests(&#nesting, #term))
            }
            None => code!(true),
        };
        self.bind(&self.rules().lifted(terms, &code, &is_subterm))
            .into_token_stream()
    }
}
