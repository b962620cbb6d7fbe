//! Placements for a pattern that sees the brackets of an associative symbol.
//!
//! Such a pattern reads the fields of an application, or names a wrapper among its operands. So it may take an
//! inner application for one operand. Each flat operand must still have the placement of its flat rank.

use super::placement::{Placement, Row};
use crate::laws::{Flatten, KeepingWrappers, Source};

impl Placement {
    /// The operands of `term` as they are stored, if it applies an associative symbol. It stands here.
    pub fn parts<'a, T>(self, term: &'a T, symbols: impl Flatten<'a, T>) -> Option<Row> {
        let is_application: bool = symbols.symbol(term).is_associative();
        is_application.then(|| self.bracketed(term, &symbols.parts(term), symbols))
    }

    /// The operands of `application`, which stands here, where a wrapped application stays one.
    pub fn wrapped_operands<'a, T>(self, application: &'a T, symbols: impl Flatten<'a, T>) -> Row {
        let operands: Source<'a, T> =
            KeepingWrappers(symbols).flat(application, symbols.symbol(application));
        self.bracketed(application, &operands, symbols)
    }

    /// `operands` are all those of `application`, and some may be inner applications.
    fn bracketed<'a, T>(
        self,
        application: &'a T,
        operands: &Source<'a, T>,
        symbols: impl Flatten<'a, T>,
    ) -> Row {
        let inner_width = |operand: &'a T| {
            let is_inner: bool = symbols.nests(application, operand);
            is_inner.then(|| symbols.flat(operand, symbols.symbol(operand)).len())
        };
        let widths: Vec<Option<usize>> = operands.iter().map(inner_width).collect();
        let total: usize = widths.iter().map(|width| width.unwrap_or(1)).sum();

        let flat: Row = self.flat();
        let mut placements: Vec<(Placement, usize)> = Vec::with_capacity(widths.len());
        let mut start: usize = 0;
        for (rank, width) in widths.into_iter().enumerate() {
            let end: usize = start + width.unwrap_or(1);
            let placement: Placement = match width {
                None => flat.operand(start),
                // It is the term that a variable makes of these flat operands.
                Some(2..) if end - start < total => flat.run(start..end).within(self, start),
                // Other terms may cover the same flat operands.
                Some(_) => self.inner(rank).within(self, start),
            };
            placements.push((placement, end));
            start = end;
        }
        Row::Listed(self, placements)
    }
}
