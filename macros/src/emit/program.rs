//! The code of a whole call.

use proc_macro2::TokenStream;
use syn::Ident;

use super::context::{Context, Graph};
use super::every::all_block;
use super::matching::match_block;
use super::rewrite::items;
use crate::model::Storage;
use crate::plan::Program;

/// An expression for a `match` or an `all`, and otherwise items.
pub fn program(cx: Context<'_>, program: &Program) -> TokenStream {
    let receiver: Ident = cx.receiver();
    let shared: TokenStream = code!(&*#receiver);
    let exclusive: TokenStream = code!(&mut *#receiver);
    let graph: Graph<'_> = match (cx.types.storage, program) {
        (Storage::Tree, _) => Graph::None,
        (Storage::EGraph, _) => Graph::Classes,
        (Storage::Arena, Program::First(_)) => Graph::Borrowed { is_lazy: false },
        (Storage::Arena, Program::Every(_)) => Graph::Borrowed { is_lazy: true },
        (Storage::Arena, Program::Rewriting(_)) => Graph::Changing {
            shared: &shared,
            exclusive: &exclusive,
        },
    };
    let cx: Context<'_> = Context { graph, ..cx };
    match program {
        Program::First(searches) => match_block(cx, searches),
        Program::Every(every) => all_block(cx, every),
        Program::Rewriting(rewriting) => items(cx, rewriting),
    }
}
