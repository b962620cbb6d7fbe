//! Running a table with core's matcher.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use termatch::__rt::table::{self as rt, Hooks, Matcher, Span};
use termatch::__rt::{DERIVED, Value};

use super::state::{Flow, Leave, Local, Searcher};
use super::value::build;
use crate::automaton::places::{Form, PlaceId, Slot};
use crate::automaton::table::{Entry, Portion, Program, SOUGHT, Step, Table};
use crate::model::Collapse;
use crate::tests::interpret::code;
use crate::tests::interpret::data::{ByDigest, Data};
use crate::tests::interpret::paths::{self, Path};
use crate::tests::interpret::program::sort;

impl<'a> Searcher<'a, '_> {
    pub fn table_loop(
        &mut self,
        place: PlaceId,
        subjects: &[PlaceId],
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        paths::take(Path::Table);
        let (program, search) = (self.program, self.search);
        let table = search.automaton.table.as_ref().unwrap();
        let data = *program
            .tables
            .borrow_mut()
            .entry(table)
            .or_insert_with(|| lay_out(table));
        let subjects: Vec<_> = subjects.iter().map(|&subject| self.term(subject)).collect();
        let matcher = self
            .table
            .insert(Rc::new(RefCell::new(Matcher::new(data, &subjects))))
            .clone();
        let has_failed = Cell::new(false);
        loop {
            let has_match = matcher.borrow_mut().advance(Hooks {
                heads: &mut |term, heads| {
                    _ = self.inner_at(place, place, term, &mut |_, line| {
                        heads.add((SOUGHT + line) as u32);
                        Ok(())
                    });
                },
                operands: |term, found| match term.applies_associative_symbol() {
                    true => found.push_flat(term, DERIVED),
                    false => {
                        let is_own = |operand: &&Data| {
                            sort(&operand.variant().0.ty) == sort(&term.variant().0.ty)
                        };
                        term.stored_operands()
                            .iter()
                            .filter(is_own)
                            .for_each(|operand| found.push(operand.target()));
                    }
                },
                guard: &mut |guard, arguments| {
                    paths::take(Path::TableGuard);
                    let arguments: Vec<_> =
                        arguments.iter().map(|&argument| argument.clone()).collect();
                    let outcome =
                        code::holds_for(&program.source, table.guards[guard as usize], &arguments);
                    outcome
                        .inspect_err(|_| has_failed.set(true))
                        .unwrap_or(false)
                },
                build: &|value| built(table, value),
                same: |a, b| a.is(b, ByDigest, DERIVED),
                twin: |list, rank| list.previous_twin(rank, ByDigest),
            });
            self.has_failed |= has_failed.get();
            if self.has_failed {
                return Err(Leave::GaveUp);
            }
            if !has_match {
                return Ok(());
            }
            body(self)?;
        }
    }

    fn matcher(&self) -> Ref<'_, Matcher<'a, Data>> {
        self.table.as_ref().unwrap().borrow()
    }

    pub fn table_rule(&self) -> usize {
        self.matcher().rule()
    }

    pub fn table_position(&self, own: Slot) -> usize {
        self.matcher().position(slot(&own))
    }

    pub fn bound(&self, own: Slot, form: &Form) -> Local<'a> {
        match form {
            Form::Term => Local::Term(self.matcher().subterm(slot(&own))),
            Form::Value { .. } => Local::Value(self.matcher().value(slot(&own))),
            Form::Sequence { .. } | Form::Slice(_) => {
                Local::Sequence(self.matcher().sequence(slot(&own)))
            }
            Form::Context(_) => panic!("no table searches a rule with a context"),
        }
    }

    pub fn build_for_table(&self, value: &Value<'_, Data>) -> Data {
        built(self.search.automaton.table.as_ref().unwrap(), value)
    }
}

fn built(table: &Table, value: &Value<'_, Data>) -> Data {
    paths::take(Path::TableBuilds);
    match value {
        Value::Default(number) => Data::constant(&table.defaults[*number]),
        _ => build(value, &table.built),
    }
}

/// The static that `emit` would write.
fn lay_out(table: &Table) -> &'static rt::Table {
    let (mut slots, mut programs) = (Vec::new(), Vec::new());
    let steps: Vec<_> = table
        .steps
        .iter()
        .map(|own| step(own, &mut slots))
        .collect();
    let patterns: Vec<_> = table
        .programs
        .iter()
        .map(|own| pattern(own, &mut programs, &mut slots))
        .collect();
    Box::leak(Box::new(rt::Table {
        rules: Vec::from_iter(
            table
                .rules
                .iter()
                .map(|own| rt::Rule(own.0 as u32, own.1 as u32)),
        )
        .leak(),
        patterns: patterns.leak(),
        steps: steps.leak(),
        programs: programs.leak(),
        slots: slots.leak(),
        anchors: Vec::from_iter(
            table.anchors[1..]
                .iter()
                .map(|own| (own.0 as u32, own.1 as u32)),
        )
        .leak(),
        sought: Vec::from_iter(table.sought.iter().map(|&own| own as u32)).leak(),
        index: Vec::from_iter(table.index.iter().map(entry)).leak(),
        heads: table.heads.len(),
        defaults: table.defaults.len(),
        depth: table.depth,
    }))
}

fn span<T>(all: &mut Vec<T>, items: impl Iterator<Item = T>) -> Span {
    let start = all.len() as u32;
    all.extend(items);
    Span(start, all.len() as u32)
}

fn optional(number: Option<usize>) -> Option<u32> {
    number.map(|number| number as u32)
}

fn width((least, most): (usize, Option<usize>)) -> (u32, u32) {
    (least as u32, optional(most).unwrap_or(u32::MAX))
}

fn slot(slot: &Slot) -> rt::Slot {
    match *slot {
        Slot::Local(local) => rt::Slot::Local(local as u32),
        Slot::Anchor(anchor) => rt::Slot::Anchor(anchor as u32),
    }
}

fn step(step: &Step, slots: &mut Vec<rt::Slot>) -> rt::Step {
    match step {
        Step::Head(head) => rt::Step::Head(*head as u32),
        Step::Match {
            program,
            inputs,
            first,
        } => rt::Step::Match(
            *program as u32,
            span(slots, inputs.iter().map(slot)),
            *first as u32,
        ),
        Step::Take(Portion {
            slot,
            sizes,
            leaves,
            is_sequence,
            most_first,
            default,
        }) => rt::Step::Take(rt::Portion {
            slot: optional(*slot),
            sizes: width(*sizes),
            leaves: width(*leaves),
            is_sequence: *is_sequence,
            most_first: *most_first,
            default: optional(*default),
        }),
        Step::Find {
            value,
            may_spread,
            default,
        } => rt::Step::Find(slot(value), *may_spread, optional(*default)),
        Step::Whole(slot) => rt::Step::Whole(*slot as u32),
        Step::Same(a, b) => rt::Step::Same(slot(a), slot(b)),
        Step::Guard(guard, arguments) => {
            rt::Step::Guard(*guard as u32, span(slots, arguments.iter().map(slot)))
        }
    }
}

fn pattern(program: &Program, programs: &mut Vec<u32>, slots: &mut Vec<rt::Slot>) -> rt::Pattern {
    rt::Pattern {
        needs: program
            .needs
            .iter()
            .fold(0, |bits, head| bits | 1 << (head % 128)),
        head: optional(program.head),
        collapse: match program.collapse {
            Collapse::Never => rt::Collapse::Never,
            Collapse::Others => rt::Collapse::Others,
            Collapse::Short => rt::Collapse::Short,
            Collapse::Always => rt::Collapse::Always,
            Collapse::Alone => panic!("a table has no such pattern"),
        },
        is_unordered: program.is_unordered,
        symbol: program.symbol as u32,
        width: width(program.width),
        spare: width(program.spare),
        program: span(programs, program.steps.iter().map(|&step| step as u32)),
        named: program.named as u32,
        locals: program.locals as u32,
        outputs: span(slots, program.outputs.iter().map(slot)),
    }
}

fn entry(entry: &Entry) -> rt::Entry {
    match *entry {
        Entry::Has { head, skip } => rt::Entry::Has(head as u32, skip as u32),
        Entry::Fits {
            anchor,
            program,
            skip,
        } => rt::Entry::Fits(anchor as u32, program as u32, skip as u32),
        Entry::Holds {
            anchor,
            program,
            collapses,
            skip,
        } => rt::Entry::Holds(anchor as u32, program as u32, collapses, skip as u32),
        Entry::Try(rule) => rt::Entry::Try(rule as u32),
    }
}
