//! `match` blocks, and the subject that `all` blocks have too.

use proc_macro2::TokenStream;

use super::arm::WrittenArm;
use super::context::Context;
use super::dispatch::dispatch;
use crate::model::Type;
use crate::plan::Search;
use crate::resolve::{self, elements};
use crate::syntax::Head;

pub fn match_block(cx: Context<'_>, searches: &[Search]) -> TokenStream {
    let rt: &TokenStream = cx.rt;
    let (value, reference) = subject(cx);
    let mut code: TokenStream = code!(#rt::unreachable());
    for search in searches.iter().rev() {
        code = dispatch(cx, None, search, WrittenArm::value, &code);
    }
    let allowed: Option<TokenStream> = cx.blocks[0].written.allow_deprecated();
    let Some(graph) = graph(cx) else {
        return code!(match #value { #allowed __root => { let __subject = #reference; #code } });
    };
    let views: TokenStream = cx.new_views();
    code!(match (#value, #graph) { #allowed (__root, __graph) => { let __views = #views; let __subject = #reference; #code } })
}

/// The subject as a reference or a tuple of them, and the reference to it from `__root`, which holds that.
pub(super) fn subject(cx: Context<'_>) -> (TokenStream, TokenStream) {
    let block: &resolve::Block<'_> = &cx.blocks[0];
    let (Head::Match { subject } | Head::All { subject, .. }) = &block.written.head else {
        unreachable!("an impl has no subject")
    };
    borrowed(cx, subject, &block.written.ty, &block.resolved.set.subject)
}

fn borrowed(
    cx: Context<'_>,
    subject: &TokenStream,
    written: &syn::Type,
    ty: &Type,
) -> (TokenStream, TokenStream) {
    let rt: &TokenStream = cx.rt;
    if let Some(elements) = elements(subject, written, ty) {
        let elements = elements.iter();
        let values = elements.map(|(element, written, ty)| borrowed(cx, element, written, ty).0);
        return (code!((#(#values,)*)), code!(&__root));
    }
    let value: TokenStream = match written {
        syn::Type::Slice(_) => code!(&(#subject)[..]),
        _ => code!(&(#subject)),
    };
    let written: TokenStream = cx.with_ids(written, ty.pointee());
    (code!(#rt::borrow::<#written>(#value)), code!(__root))
}

/// A reference to what follows `in`.
pub(super) fn graph(cx: Context<'_>) -> Option<TokenStream> {
    let written: &TokenStream = cx.blocks[0].written.graph.as_ref()?;
    Some(cx.find_graph(cx.types.linked().next()?, written))
}
