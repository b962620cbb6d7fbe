//! The searches of a sieve.

use super::checked::Checked;
use super::stage::{Block, Stage};
use crate::automaton::{Purpose, Settings};
use crate::error::Result;
use crate::model::Type;
use crate::optimize::Sieve;
use crate::resolve::Source;

/// A sieve with its automata.
pub struct Sifting<'a> {
    /// The number of its block.
    pub owner: usize,
    pub sieve: &'a Sieve,
    /// The block whose subject is the list of picked operands.
    pub block: Block<'a>,
    /// Finds all items that an operand may fit. Its rules are the filters of all the sieve's rules in turn.
    pub filters: Stage<'a>,
    /// One for each rule.
    pub steps: Vec<Stage<'a>>,
}

impl<'a> Sifting<'a> {
    pub(super) fn build(
        owner: usize,
        checked: &'a Checked<'_>,
        sieve: &'a Sieve,
        source: &Source,
        holders: &[Type],
    ) -> Result<Self> {
        let settings = Settings {
            tables: Some(false),
            has_distinct_operands: false,
            ..checked.settings
        };
        let block = Block {
            subject: &sieve.picked,
            settings,
            ..checked.block()
        };
        let of_operand = Block {
            subject: &sieve.symbol.family.ty,
            ..block
        };
        let filters = sieve.rules.iter().flat_map(|sieved| &sieved.filters);
        let filters =
            of_operand.stage(filters.map(|rule| (rule, Purpose::Every)).collect(), &[])?;
        let mut steps = Vec::new();
        for sieved in &sieve.rules {
            steps.extend(block.stages(source, &[&sieved.rule], Purpose::First, holders)?);
        }
        Ok(Self {
            owner,
            sieve,
            block,
            filters,
            steps,
        })
    }
}
