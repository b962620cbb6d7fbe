//! All the items together.

use proc_macro2::TokenStream;

use super::{by_value, in_place};
use crate::emit::context::Context;
use crate::emit::impls::Impls;
use crate::plan::Rewriting;

pub fn items(cx: Context<'_>, plan: &Rewriting) -> TokenStream {
    let by_value: Impls<'_> = Impls::new(cx, plan, false);
    let in_place: Impls<'_> = Impls::new(cx, plan, true);
    let mut items: TokenStream = TokenStream::new();
    for number in 0..plan.functions.len() {
        items.extend(by_value::function(&by_value, number));
    }
    if !plan.is_apply {
        items.extend((0..plan.impls.len()).map(|owner| by_value::traits(&by_value, owner)));
    }
    items.extend((0..plan.impls.len()).map(|owner| in_place::traits(&in_place, owner)));

    let statics: TokenStream = by_value.into_statics();
    let allowed: Option<TokenStream> = cx
        .blocks
        .iter()
        .find_map(|block| block.written.allow_deprecated());
    // Inside a `const`, rustc would explain a captured variable as a value that is not constant.
    if statics.is_empty() && allowed.is_none() {
        return items;
    }
    code!(#allowed const _: () = { #statics #items };)
}
