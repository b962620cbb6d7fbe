//! The parts of a large search that are functions of their own.

use proc_macro2::TokenStream;

use super::state::{Resume, SearchPrinter, Target};
use crate::automaton::NodeId;

impl SearchPrinter<'_> {
    /// `code` as a function of its own, if that was planned for `node`.
    pub(super) fn outline(&self, node: NodeId, code: TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let is_in_block: bool = matches!(self.target, Target::Block | Target::Best(_));
        let is_outlined: bool = self.search.layout.outlined.contains(&node);
        let is_inlined: bool = self.resume.is_some() && self.search.layout.inlined.contains(&node);
        if !is_in_block || !is_outlined && !is_inlined {
            return code;
        }
        let Some(Resume { variable, .. }) = &self.resume else {
            return code!(if let #rt::Some(__found) = #rt::apart(|| #rt::Some('__found: { #code if true { return #rt::None; } #rt::failed() })) { break '__found __found; });
        };
        // A copy lets the variable stay in a register. A part that is resumed holds the yield, and ends with zero.
        let part: TokenStream = code!(|| { let mut #variable = __entry; #code #rt::None });
        let call: TokenStream = if is_outlined {
            code!(#rt::apart(#part))
        } else {
            code!(#rt::inline(#[inline(always)] #part))
        };
        code!({
            let __entry = #variable;
            if let #rt::Some(__item) = #call { return #rt::Some(__item); }
            #variable = 0;
        })
    }
}
