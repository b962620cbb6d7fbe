//! Getting the variables of a match to its template, as the plan clones and moves them.

use termatch::__rt::Indices;

use super::data::Data;
use super::paths::{self, Path};
use super::search::{Captured, Match};
use super::template::{Builder, flat};
use crate::automaton::places::{Op, PlaceId, TermOp};
use crate::plan::{Build, ItemSource, Move, MoveTo, Selection, Source, Take, Turn};

impl<'b> Builder<'b> {
    /// Takes the variables that are excised out of `subject`. It comes before [`Self::build`].
    pub fn excise(&mut self, found: &Match<'_>, build: &Build, subject: &mut Data) {
        for supply in &build.supplies {
            let Source::Excised(path) = &supply.source else {
                continue;
            };
            paths::take(Path::Excised);
            let mut subterm = &mut *subject;
            for turn in path {
                subterm = &mut subterm.fields_mut()[match *turn {
                    Turn::Field(field) => field,
                    Turn::Side { fields, swapped } => fields[number(found, swapped)],
                }];
            }
            self.give(supply.variable, subterm.take());
        }
        if build.salvage.is_some() {
            // Nothing may need the subject after this.
            paths::take(Path::Salvaged);
            subject.take();
        }
    }

    /// The value of the template of a match. `subject` gives the matched term to keep.
    pub fn build(
        &mut self,
        mut found: Match<'_>,
        build: &'b Build,
        subject: &mut dyn FnMut() -> Data,
    ) -> Data {
        self.resumed = &build.resumed;
        self.for_code = std::mem::take(&mut found.variables);
        for supply in &build.supplies {
            match &supply.source {
                Source::Moved | Source::Excised(_) => {}
                Source::Operands {
                    application, kept, ..
                } => {
                    for &(field, variable) in kept {
                        paths::take(Path::KeptLabels);
                        self.give(
                            variable,
                            found.captures[*application].term().head().fields()[field].clone(),
                        );
                    }
                }
                Source::Borrowed { capture, .. } => {
                    paths::take(Path::Cloned);
                    self.lend(supply.variable, found.captures[*capture].clone());
                }
            }
        }
        // The captures would count as further owners of what is moved.
        for capture in &mut found.captures {
            if !matches!(capture, Captured::Number(_) | Captured::Ranks(_)) {
                *capture = Captured::Absent;
            }
        }
        for (root, whole) in &build.moves {
            let value = found.computed.remove(root).unwrap_or_else(|| {
                assert!(
                    build.takes_subject
                        && found.search.automaton.places[*root].op == Op::Term(TermOp::Subject)
                );
                subject()
            });
            self.take_over(&found, whole, value);
        }
        self.value(&build.value)
    }

    fn take_over(&mut self, found: &Match<'_>, whole: &Move, value: Data) {
        match &whole.to {
            MoveTo::Variable(variable) => {
                paths::take(Path::Moved);
                self.give(*variable, value);
            }
            MoveTo::Fields(fields) => {
                let places: Vec<_> = fields.iter().map(|field| field.place).collect();
                for (field, value) in fields.iter().zip(open(found, value, &places)) {
                    self.take_over(found, field, value);
                }
            }
            MoveTo::Unwrapped(_, inside) => {
                paths::take(Path::Unwrapped);
                self.take_over(found, inside, value.head().clone());
            }
            MoveTo::Pair {
                swapped,
                fields,
                sides,
                ..
            } => {
                paths::take(Path::MovedPair);
                let mut pair: Vec<_> = open(found, value, fields).into_iter().map(Some).collect();
                pair.rotate_left(number(found, *swapped));
                for (side, whole) in sides {
                    self.take_over(
                        found,
                        whole,
                        pair[*side].take().expect("a side is moved once"),
                    );
                }
            }
            MoveTo::Items { source, takes, .. } => {
                paths::take(Path::MovedItems);
                let items = match source {
                    ItemSource::List => value.into_fields(),
                    ItemSource::Fields(fields) => open(found, value, fields),
                    ItemSource::Flat(symbol, _) => flat(symbol, &value.labels(), vec![value]),
                };
                self.take_items(found, takes, items.into_iter().map(Some).collect());
            }
        }
    }

    fn take_items(&mut self, found: &Match<'_>, takes: &[Take], mut items: Vec<Option<Data>>) {
        let all = 0..items.len();
        let mut take = |rank: usize| items[rank].take().expect("an item is moved once");
        for own in takes {
            match own {
                Take::One(rank, whole) => self.take_over(found, whole, take(number(found, *rank))),
                Take::Many {
                    variable, which, ..
                } => {
                    let is_selected = |rank: &usize| match *which {
                        Selection::Between(from, to) => {
                            (number(found, from)..number(found, to)).contains(rank)
                        }
                        Selection::Ranks(capture) => ranks(found, capture).contains(*rank),
                        Selection::AllBut(capture) => !ranks(found, capture).contains(*rank),
                    };
                    self.give(
                        *variable,
                        Data::List(all.clone().filter(is_selected).map(&mut take).collect()),
                    );
                }
            }
        }
    }
}

/// The values of the `fields` of `node`.
fn open(found: &Match<'_>, node: Data, fields: &[PlaceId]) -> Vec<Data> {
    let own_variant = matches!(node.stored(), Data::Node(..)).then(|| node.variant().1);
    let mut all: Vec<_> = node.into_fields().into_iter().map(Some).collect();
    let take = |&field: &PlaceId| match found.search.automaton.places[field].op {
        Op::Term(TermOp::Field { variant, index, .. })
            if own_variant.is_none_or(|own| own == variant) =>
        {
            all[index].take().expect("a field is moved once")
        }
        _ => panic!("only the fields that a node has are moved out of it"),
    };
    fields.iter().map(take).collect()
}

fn number(found: &Match<'_>, capture: usize) -> usize {
    match found.captures[capture] {
        Captured::Number(number) => number,
        _ => panic!("the capture is no number"),
    }
}

fn ranks<'m>(found: &'m Match<'_>, capture: usize) -> &'m Indices {
    match &found.captures[capture] {
        Captured::Ranks(ranks) => ranks,
        _ => panic!("the capture has no ranks"),
    }
}
