//! Resolving all the blocks of one `rules!` together, as an impl may build the types of its neighbours.

use proc_macro2::TokenStream;

use super::rule::{Resolved, block, placeholder};
use super::signatures::Signatures;
use super::source::Source;
use super::storage::choose_storage;
use super::subject::subject_type;
use crate::error::{SpanRange, error};
use crate::halt::Halt;
use crate::model::{FamilyRef, Template, Type};
use crate::syntax::{self, Head};

/// A block, as it is written and as it is resolved.
pub struct Block<'a> {
    pub written: &'a syntax::Block,
    pub resolved: Resolved,
    /// The type that an impl rewrites.
    pub family: Option<FamilyRef>,
    /// What holds the place of such a term while a step in place moves its parts.
    pub placeholder: Option<Template>,
}

impl Block<'_> {
    /// Whether it is an `impl Apply`.
    pub fn is_in_place(&self) -> bool {
        matches!(&self.written.head, Head::Rewrite(header) if header.is_in_place())
    }
}

pub fn blocks<'a>(
    written: &'a [syntax::Block],
    types: &mut Signatures,
    source: &mut Source,
) -> Result<Vec<Block<'a>>, Halt> {
    check_strategies(written)?;
    let rules = written.iter().flat_map(|block| &block.rules);
    let named = syntax::calls(rules.flat_map(syntax::Rule::patterns)).map(|path| &path.tokens);
    Halt::unless_empty(named.filter(|path| !types.has(path)).cloned().collect())?;
    choose_storage(written, types)?;

    let subjects: Vec<Type> = written
        .iter()
        .map(|block| types.header(&block.ty))
        .collect();
    let mut families: Vec<FamilyRef> = Vec::new();
    for (block, ty) in written.iter().zip(&subjects) {
        if let Head::Rewrite(_) = block.head {
            families.push(rewritten_family(block, ty, types)?);
        }
    }
    let mut blocks: Vec<Block<'a>> = Vec::new();
    for (number, (written, ty)) in written.iter().zip(&subjects).enumerate() {
        let subject: Type = match &written.head {
            Head::Match { subject } | Head::All { subject, .. } => {
                subject_type(subject, &written.ty, ty)
            }
            Head::Rewrite(_) => families[number].ty.clone(),
        };
        let mut own: Block<'a> = Block {
            written,
            resolved: block(written, subject, &families, types, source),
            family: families.get(number).cloned(),
            placeholder: None,
        };
        if written.options.most_specific {
            crate::check::most_specific_first(&mut own.resolved.set);
        }
        if let Some(family) = &own.family
            && !family.is_linked
            && !written.options.lacks_placeholder
        {
            let may_invent: bool = !own.is_in_place() && !family.is_foreign;
            own.placeholder = placeholder(family, may_invent, types, source)?;
        }
        blocks.push(own);
    }
    let missing: Vec<TokenStream> = blocks
        .iter()
        .flat_map(|own| own.resolved.missing())
        .cloned()
        .collect();
    Halt::unless_empty(missing)?;
    Ok(blocks)
}

fn check_strategies(blocks: &[syntax::Block]) -> Result<(), Halt> {
    let mut chosen = blocks.iter().filter_map(|block| block.options.strategy);
    if let Some((first, _)) = chosen.next()
        && let Some((_, span)) = chosen.find(|other| other.0 != first)
    {
        let message: &str =
            "the impls of one `rules!` rewrite one term together, so they must have one strategy";
        return Err(error(&span, message).into());
    }
    Ok(())
}

/// The family of `ty`, which the impl `block` is for.
fn rewritten_family(
    block: &syntax::Block,
    ty: &Type,
    types: &mut Signatures,
) -> Result<FamilyRef, Halt> {
    if ty.pointers().is_empty() && ty.list().is_some() && !ty.is_slice() {
        return Ok(types.rewritten_list(ty, block.keyword)?);
    }
    match types.family(ty, block.keyword)? {
        Some(family) if family.declaration.is_some() => Ok(family),
        _ => {
            let message: String =
                format!("only a term type or a list can be rewritten, and this is `{ty}`");
            Err(error(&SpanRange::from_tokens(&block.ty), message).into())
        }
    }
}
