//! Placements for a pattern that sees the brackets of an associative symbol.
//!
//! Such a pattern reads the fields of an application, or names a wrapper among its operands. So it may take an
//! inner application for one operand. Each flat operand must still have the placement of its flat rank.

use super::placement::{Bracketed, Placement, Row};
use super::widths::Widths;
use crate::laws::{Flatten, KeepingWrappers, Source};

impl Placement {
    /// The operands of `term` as they are stored, if it applies an associative symbol. It stands here.
    pub fn parts<'a, T>(self, term: &'a T, symbols: impl Flatten<'a, T>) -> Option<Bracketed> {
        if !symbols.symbol(term).is_associative() {
            return None;
        }
        let operands: Source<'a, T> = symbols.parts(term);
        Some(Bracketed::new(
            self,
            term,
            &operands,
            symbols,
            &mut Widths::default(),
        ))
    }

    /// The operands of `application`, which stands here, where a wrapped application stays one.
    pub fn wrapped_operands<'a, T>(self, application: &'a T, symbols: impl Flatten<'a, T>) -> Row {
        Row::Bracketed(Bracketed::wrapped(
            self,
            application,
            symbols,
            &mut Widths::default(),
        ))
    }
}

impl Bracketed {
    /// As [`Placement::wrapped_operands`], with the `widths` that are known.
    pub(super) fn wrapped<'a, T>(
        place: Placement,
        application: &'a T,
        symbols: impl Flatten<'a, T>,
        widths: &mut Widths,
    ) -> Self {
        let operands: Source<'a, T> =
            KeepingWrappers(symbols).flat(application, symbols.symbol(application));
        Self::new(place, application, &operands, symbols, widths)
    }

    /// `operands` are all those of `application`, which stands at `place`.
    fn new<'a, T>(
        place: Placement,
        application: &'a T,
        operands: &Source<'a, T>,
        symbols: impl Flatten<'a, T>,
        widths: &mut Widths,
    ) -> Self {
        let inner_width = |operand: &'a T| {
            let is_inner: bool = symbols.nests(application, operand);
            is_inner.then(|| widths.of(operand, symbols))
        };
        let inner_widths: Vec<Option<usize>> = operands.iter().map(inner_width).collect();
        let occupied: usize = inner_widths
            .iter()
            .filter(|width| **width != Some(0))
            .count();

        let flat: Row = place.flat();
        let mut placements: Vec<(Placement, usize)> = Vec::with_capacity(inner_widths.len());
        let mut start: usize = 0;
        for (rank, width) in inner_widths.into_iter().enumerate() {
            let end: usize = start.wrapping_add(width.unwrap_or(1));
            let placement: Placement = match width {
                None => flat.operand(start),
                // It is the term that a variable makes of these flat operands.
                Some(2..) if occupied > 1 && start < end => {
                    flat.run(start..end).within(place, start)
                }
                // Other terms may cover the same flat operands.
                Some(_) => place.inner(rank).within(place, start),
            };
            placements.push((placement, end));
            start = end;
        }
        Self {
            application: place,
            operands: placements,
        }
    }
}
