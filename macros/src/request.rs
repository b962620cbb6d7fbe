//! From resolved blocks to what the planner is asked, which has no syntax left in it.

use quote::ToTokens;

use crate::automaton::{Scan, Settings};
use crate::limits;
use crate::model::{FamilyRef, Strategy};
use crate::plan::{self, Impls, Request, Target};
use crate::resolve::{Block, Signatures, Source};
use crate::syntax::{self, Declaration, Head};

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
            targets: blocks
                .iter()
                .filter_map(|block| target(block, types))
                .collect(),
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
        sorts_pairs: block.rules.len() > limits::UNSORTED_RULES
            || block.options.part_weight.is_some(),
        part_weight: block.options.part_weight.unwrap_or(limits::PART_WEIGHT),
        has_distinct_operands: block.options.has_distinct_operands,
    }
}

fn target(block: &Block<'_>, types: &Signatures) -> Option<Target> {
    let Head::Rewrite(header) = &block.written.head else {
        return None;
    };
    let node: &syn::Type = &block.written.ty;
    let family: FamilyRef = block.family.clone()?;
    let signature: Option<&Declaration> = types.signature_of(&family);
    let mut written = header.id.iter().chain([node]);
    Some(Target {
        family,
        is_as_declared: signature.is_none_or(|signature| has_arguments_of(node, signature)),
        placeholder: block.placeholder.clone(),
        is_generic: written.any(|ty| syntax::names_parameter(ty, &header.generics)),
        has_arguments: node.to_token_stream().to_string().contains('<'),
    })
}

/// Whether `ty` names the type of `signature`, with just one argument for each of its parameters.
fn has_arguments_of(ty: &syn::Type, signature: &Declaration) -> bool {
    if let syn::Type::Path(written) = ty
        && let Some(last) = written.path.segments.last()
        && let syn::PathArguments::AngleBracketed(given) = &last.arguments
    {
        last.ident == signature.name && given.args.len() == signature.generics.params.len()
    } else {
        false
    }
}
