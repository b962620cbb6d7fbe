//! A table, as a static.
//!
//! A large one has half a million tokens. It is written as text, which rustc reads much faster than
//! an unoptimized macro can build tokens.

use std::collections::HashMap;

use proc_macro2::TokenStream;

use super::context::{Context, number};
use crate::automaton::places::{Form, Slot};
use crate::automaton::table::{Entry, Portion, Program, Step, Table};

/// Lists laid end to end. Equal ones are written once.
#[derive(Default)]
struct Lists {
    text: String,
    len: usize,
    spans: HashMap<Vec<String>, String>,
}

impl Lists {
    fn span(&mut self, items: impl Iterator<Item = String>) -> String {
        let span = self
            .spans
            .entry(items.collect())
            .or_insert_with_key(|items| {
                self.text.extend(items.iter().flat_map(|item| [item, ","]));
                self.len += items.len();
                format!("Span({},{})", self.len - items.len(), self.len)
            });
        span.clone()
    }
}

impl Context<'_> {
    /// A reference to the table.
    pub(super) fn table(self, table: &Table) -> TokenStream {
        let rt = self.rt;
        let mut slots = Lists::default();
        let mut programs = Lists::default();
        let steps = list(table.steps.iter().map(|each| step(each, &mut slots)));
        let patterns = list(
            table
                .programs
                .iter()
                .map(|each| pattern(each, &mut programs, &mut slots)),
        );
        let rules = list(
            table
                .rules
                .iter()
                .map(|(anchor, program)| format!("Rule({anchor},{program})")),
        );
        let anchors = list(
            table.anchors[1..]
                .iter()
                .map(|(parent, rank)| format!("({parent},{rank})")),
        );
        let index = list(table.index.iter().map(entry));
        let text = format!(
            "Table {{ rules: &[{rules}], patterns: &[{patterns}], steps: &[{steps}], programs: &[{}], slots: &[{}], \
             anchors: &[{anchors}], sought: &{:?}, index: &[{index}], heads: {}, defaults: {}, depth: {} }}",
            programs.text,
            slots.text,
            &table.sought[..],
            table.heads.len(),
            table.defaults.len(),
            table.depth,
        );
        let value: TokenStream = text.parse().unwrap_or_default();
        code!({
            static __TABLE: #rt::table::Table = {
                use #rt::table::*;
                #value
            };
            &__TABLE
        })
    }

    pub(super) fn slot(self, slot: Slot) -> TokenStream {
        let rt = self.rt;
        let (kind, index) = match slot {
            Slot::Local(local) => (code!(Local), number(local)),
            Slot::Anchor(anchor) => (code!(Anchor), number(anchor)),
        };
        code!(#rt::table::#kind(#index))
    }

    /// What `__table` has bound at `slot`.
    pub(super) fn bound(self, slot: Slot, form: &Form) -> TokenStream {
        let slot = self.slot(slot);
        match form {
            Form::Term => code!(__table.subterm(#slot)),
            Form::Context(_) => unreachable!("no table searches a rule with a context"),
            Form::Value { .. } => code!(__table.value(#slot)),
            Form::Sequence { .. } | Form::Slice(_) => code!(__table.sequence(#slot)),
        }
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

fn optional(value: Option<usize>) -> String {
    value.map_or("None".into(), |value| format!("Some({value})"))
}

fn width((least, most): (usize, Option<usize>)) -> String {
    format!("({least},{})", most.unwrap_or(u32::MAX as usize))
}

fn slot(slot: &Slot) -> String {
    match slot {
        Slot::Local(local) => format!("Local({local})"),
        Slot::Anchor(anchor) => format!("Anchor({anchor})"),
    }
}

fn step(step: &Step, slots: &mut Lists) -> String {
    match step {
        Step::Head(head) => format!("Head({head})"),
        Step::Match {
            program,
            inputs,
            first,
        } => {
            format!(
                "Match({program},{},{first})",
                slots.span(inputs.iter().map(slot))
            )
        }
        Step::Take(Portion {
            slot,
            sizes,
            leaves,
            is_sequence,
            most_first,
            default,
        }) => format!(
            "Take(Portion {{ slot: {}, sizes: {}, leaves: {}, is_sequence: {is_sequence}, most_first: {most_first}, default: {} }})",
            optional(*slot),
            width(*sizes),
            width(*leaves),
            optional(*default),
        ),
        Step::Find {
            value,
            may_spread,
            default,
        } => {
            format!("Find({},{may_spread},{})", slot(value), optional(*default))
        }
        Step::Whole(slot) => format!("Whole({slot})"),
        Step::Same(a, b) => format!("Same({},{})", slot(a), slot(b)),
        Step::Guard(guard, arguments) => {
            format!("Guard({guard},{})", slots.span(arguments.iter().map(slot)))
        }
    }
}

fn pattern(program: &Program, programs: &mut Lists, slots: &mut Lists) -> String {
    let Program {
        collapse,
        is_unordered,
        symbol,
        named,
        locals,
        ..
    } = program;
    let needs = program
        .needs
        .iter()
        .fold(0u128, |bits, head| bits | 1 << (head % u128::BITS as usize));
    format!(
        "Pattern {{ needs: {needs}, head: {}, collapse: {collapse:?}, is_unordered: {is_unordered}, symbol: {symbol}, \
         width: {}, spare: {}, program: {}, named: {named}, locals: {locals}, outputs: {} }}",
        optional(program.head),
        width(program.width),
        width(program.spare),
        programs.span(program.steps.iter().map(ToString::to_string)),
        slots.span(program.outputs.iter().map(slot)),
    )
}

fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Has { head, skip } => format!("Has({head},{skip})"),
        Entry::Fits {
            anchor,
            program,
            skip,
        } => format!("Fits({anchor},{program},{skip})"),
        Entry::Holds {
            anchor,
            program,
            collapses,
            skip,
        } => {
            format!("Holds({anchor},{program},{collapses},{skip})")
        }
        Entry::Try(rule) => format!("Try({rule})"),
    }
}
