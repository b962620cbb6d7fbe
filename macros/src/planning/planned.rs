//! The plan of one macro call.

use std::rc::Rc;

use super::calls::{Convention, Function, conventions};
use super::checked::Checked;
use super::groups::partition;
use super::sieve::Sifting;
use super::stage::Stage;
use crate::automaton::Purpose;
use crate::error::Result;
use crate::model::{FamilyRef, Rule, Ty, Type};
use crate::resolve::{Signatures, Source};
use crate::syntax::{Head, Strategy};

/// The rules that share one function.
pub struct Group<'a> {
    /// The number of its block.
    pub owner: usize,
    /// In an impl, the variants that its rules may apply at.
    pub variants: Vec<usize>,
    pub rules: Vec<&'a Rule>,
    pub stages: Vec<Stage<'a>>,
    pub convention: Convention,
}

/// The searches of all the blocks of one call. The emitter and the report only print them.
pub struct Planned<'a> {
    pub groups: Vec<Group<'a>>,
    /// For each impl, the type in which its functions give a term.
    pub holders: Vec<Type>,
    pub siftings: Vec<Sifting<'a>>,
}

impl<'a> Planned<'a> {
    pub fn build(
        blocks: &'a [Checked<'_>],
        strategy: Strategy,
        types: &Signatures,
        source: &Source,
    ) -> Result<Self> {
        let families: Vec<&FamilyRef> = blocks.iter().flat_map(|block| &block.family).collect();
        let holders: Vec<Type> = families
            .iter()
            .map(|family| holder(types, family, &families))
            .collect();
        let mut groups = Vec::new();
        let mut siftings = Vec::new();
        for (owner, checked) in blocks.iter().enumerate() {
            let purpose = match checked.written.head {
                Head::All { .. } => Purpose::Every,
                Head::Rewrite(_) if strategy == Strategy::Lazy => Purpose::Lazy,
                Head::Match { .. } | Head::Rewrite(_) => Purpose::First,
            };
            let parts = match checked.family.as_ref().filter(|_| !checked.is_in_place()) {
                Some(family) => partition(checked, family),
                None => vec![(Vec::new(), checked.resolved.set.rules.iter().collect())],
            };
            for sieve in &checked.sieves {
                siftings.push(Sifting::build(owner, checked, sieve, source, &holders)?);
            }
            for (variants, rules) in parts {
                let stages = checked.block().stages(source, &rules, purpose, &holders)?;
                groups.push(Group {
                    owner,
                    variants,
                    rules,
                    stages,
                    convention: Convention::default(),
                });
            }
        }
        if strategy == Strategy::Innermost && !holders.is_empty() && !blocks[0].is_in_place() {
            let functions = groups.iter().map(|group| Function {
                owner: group.owner,
                variants: &group.variants,
                rules: &group.rules,
            });
            let conventions = conventions(&functions.collect::<Vec<_>>(), blocks, &holders, types);
            for (group, convention) in groups.iter_mut().zip(conventions) {
                group.convention = convention;
            }
        }
        Ok(Self {
            groups,
            holders,
            siftings,
        })
    }
}

/// A type that the block holds behind shared pointers is passed behind one, so that an unchanged
/// subterm keeps its pointer. Any other is passed by value.
fn holder(types: &Signatures, family: &FamilyRef, families: &[&FamilyRef]) -> Type {
    let fields = families
        .iter()
        .flat_map(|family| &family.variants)
        .flat_map(|variant| &variant.fields);
    let mut pending: Vec<&Type> = fields.map(|field| &field.ty).rev().collect();
    while let Some(ty) = pending.pop() {
        match &**ty {
            Ty::Pointer(pointer, inner)
                if pointer.is_counted()
                    && types.position(inner, [family].into_iter()).is_some() =>
            {
                return Rc::new(Ty::Pointer(*pointer, family.ty.clone()));
            }
            other => pending.extend(other.parts()),
        }
    }
    family.ty.clone()
}
