//! The state of the resolution of one rule.

use crate::model::{FamilyRef, Pat, Values};
use std::collections::BTreeSet;

use syn::Ident;

use super::signatures::Signatures;
use super::source::Source;
use crate::error::{Located, error};
use crate::limits;
use crate::model::{SymbolRef, VarId, Variable};

/// What a name in a template means if the rule does not bind it.
#[derive(Clone, Copy)]
pub(super) enum Free {
    Unbound,
    /// A Rust variable, which is cloned.
    Borrowed,
    /// A Rust variable, which is moved at its last use.
    Owned,
}

pub(super) struct Resolver<'a> {
    pub(super) types: &'a mut Signatures,
    pub(super) source: &'a mut Source,
    pub(super) variables: Vec<Variable>,
    pub(super) names: Vec<Ident>,
    pub(super) in_scope: Vec<VarId>,
    pub(super) met: BTreeSet<VarId>,
    /// What the `let`s of the guards so far have bound.
    pub(super) guard_names: Vec<String>,
    pub(super) free: Free,
    pub(super) open_identities: Vec<SymbolRef>,
    pub(super) size: usize,
    /// `collapse = always`
    pub(super) always_collapses: bool,
    /// The type that the rule rewrites, and the variants that its pattern may match.
    pub(super) redex: Option<(FamilyRef, Values)>,
    /// The labels of the application whose operands are being resolved.
    pub(super) labels: Option<Pat>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(types: &'a mut Signatures, source: &'a mut Source, free: Free) -> Self {
        let (variables, names, in_scope, met, guard_names, open_identities) = Default::default();
        Self {
            types,
            source,
            variables,
            names,
            in_scope,
            met,
            guard_names,
            free,
            open_identities,
            size: 0,
            always_collapses: false,
            redex: None,
            labels: None,
        }
    }

    pub(super) fn grow(&mut self, at: &impl Located) -> crate::error::Result<()> {
        self.size += 1;
        if self.size <= 2 * limits::RULE_SIZE {
            return Ok(());
        }
        Err(error(
            at,
            format!("a rule may have at most {} parts", limits::RULE_SIZE),
        ))
    }
}
