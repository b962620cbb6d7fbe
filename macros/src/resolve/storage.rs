//! Whether a block is on trees, an arena or an e-graph.

use super::signatures::Signatures;
use crate::error::{SpanRange, error};
use crate::halt::Halt;
use crate::model::{Storage, Type};
use crate::syntax::{Block, Head};

fn of(block: &Block) -> Result<Storage, Halt> {
    let has_ids = match &block.head {
        Head::Rewrite(header) => header.id.is_some(),
        Head::Match { .. } | Head::All { .. } => block.graph.is_some(),
    };
    match (block.options.egraph, &block.head) {
        (None, _) => Ok(if has_ids {
            Storage::Arena
        } else {
            Storage::Tree
        }),
        (Some(_), Head::All { .. }) if has_ids => Ok(Storage::EGraph),
        (Some(option), Head::All { .. }) => {
            let help = "name it after the type, as in `all class: Node in egraph`";
            Err(error(&option, "this block has no e-graph")
                .help(help.into())
                .into())
        }
        (Some(option), Head::Match { .. } | Head::Rewrite(_)) => {
            let note = "the nodes of a class have no order, so no match is the first, and none replaces the others";
            Err(error(&option, "in an e-graph, only `all` works")
                .note(note.into())
                .into())
        }
    }
}

/// Tells `types` the one storage of all the blocks.
pub fn choose_storage(blocks: &[Block], types: &mut Signatures) -> Result<(), Halt> {
    types.storage = of(&blocks[0])?;
    for block in blocks {
        if of(block)? != types.storage {
            return Err(error(
                &block.keyword,
                "the impls of one `rules!` are all on ids, or all on trees",
            )
            .into());
        }
        if types.storage != Storage::Tree {
            let ty = types.header(&block.ty);
            load_nodes(&block.ty, &ty, types)?;
        }
    }
    Ok(())
}

/// Asks for the node type that `ty` begins with, even if no pattern names a constructor of it.
pub fn load_nodes(written: &syn::Type, ty: &Type, types: &mut Signatures) -> Result<(), Halt> {
    let at = SpanRange::from_tokens(written);
    if let Some(first) = ty.leaves().first() {
        types.family(first, at.first)?;
    }
    types.resolve_nodes(at.first)?;
    if types.linked().next().is_some() {
        return Ok(());
    }
    let help = "say which fields are children, with `#[term(id = Id)]` on the type";
    Err(error(&at, format!("`{ty}` is no node of an arena"))
        .help(help.into())
        .into())
}
