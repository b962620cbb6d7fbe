//! From resolved blocks to what the planner is asked, which has no syntax left in it.

use quote::ToTokens;

use crate::automaton::{Scan, Settings};
use crate::model::Strategy;
use crate::plan::{self, Impls, Request, Target};
use crate::resolve::{Block, Signatures, Source};
use crate::syntax::{self, Head};

pub fn request<'a>(blocks: &[Block<'_>], types: &'a Signatures, source: &'a Source) -> Request<'a> {
    let strategy: Strategy = strategy(blocks);
    let head: plan::Head = match &blocks[0].written.head {
        Head::Match { .. } => plan::Head::Match,
        Head::All { .. } => plan::Head::All,
        Head::Rewrite(header) => plan::Head::Impls(Impls {
            strategy,
            is_apply: header.is_in_place(),
            keeps_templates: blocks
                .iter()
                .any(|block| block.written.options.keep_templates),
            targets: blocks.iter().filter_map(target).collect(),
        }),
    };
    let blocks = blocks.iter().map(|block| plan::Block {
        set: block.resolved.set.clone(),
        settings: settings(block.written, strategy),
    });
    Request {
        types,
        code: source,
        head,
        blocks: blocks.collect(),
    }
}

/// The one strategy of all the impls.
fn strategy(blocks: &[Block<'_>]) -> Strategy {
    let chosen = blocks
        .iter()
        .find_map(|block| block.written.options.strategy);
    chosen.map_or(Strategy::default(), |(strategy, _)| strategy)
}

fn settings(block: &syntax::Block, strategy: Strategy) -> Settings {
    let scan: Scan = if block.options.left_to_right {
        Scan::LeftToRight
    } else if strategy == Strategy::Lazy {
        Scan::Lazy
    } else {
        Scan::Adaptive
    };
    Settings {
        scan,
        is_explained: block.options.explain.is_some(),
        tables: block.options.tables,
        is_linear: block.options.is_linear,
        has_distinct_operands: block.options.has_distinct_operands,
    }
}

fn target(block: &Block<'_>) -> Option<Target> {
    let Head::Rewrite(header) = &block.written.head else {
        return None;
    };
    let node: &syn::Type = &block.written.ty;
    let mut types = header.id.iter().chain([node]);
    Some(Target {
        family: block.family.clone()?,
        placeholder: block.placeholder.clone(),
        is_generic: types.any(|ty| syntax::names_parameter(ty, &header.generics)),
        has_arguments: node.to_token_stream().to_string().contains('<'),
    })
}
