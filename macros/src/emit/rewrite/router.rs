//! The loop that tries the parts of a large impl.

use proc_macro2::TokenStream;

use crate::emit::context::number;
use crate::emit::impls::Impls;
use crate::emit::search::{Acceptor, SearchPrinter};
use crate::plan::{Part, Search};

/// Tries each of the `parts` that the `router` accepts for the `subject`. An `attempt` gives the value `__tried`, on which
/// the statement `outcome` jumps unless no rule of the part has matched.
///
/// An attempt may move the subject, so the router begins anew for each.
pub(super) fn route<'a>(
    impls: &'a Impls<'a>,
    (router, parts): (&'a Search, &[Part]),
    subject: &TokenStream,
    attempt: impl Fn(usize) -> TokenStream,
    outcome: &TokenStream,
) -> TokenStream {
    let search: TokenStream =
        SearchPrinter::new(impls.cx, router, &Chooser, Some(impls)).print(None);
    let mut arms: TokenStream = TokenStream::new();
    for (index, part) in parts.iter().enumerate() {
        let (own, attempt, is_last) = (number(index), attempt(index), part.is_last);
        arms.extend(code!(#own => (#attempt, #is_last),));
    }
    code!({
        let mut __untried = 0u32;
        loop {
            let __part = '__found: { let __subject = #subject; #search !0u32 };
            let (__tried, __is_last) = match __part { #arms _ => break };
            #outcome
            if __is_last || __run.budget.is_exhausted() { break }
            __untried = __part + 1;
        }
    })
}

/// Ends the search with the first part that has not been tried.
struct Chooser;

impl Acceptor for Chooser {
    fn accept(&self, _: &mut SearchPrinter<'_>, part: usize, _: bool) -> TokenStream {
        let (part, next) = (number(part), number(part + 1));
        code!(if __untried < #next { break '__found #part; })
    }
}
