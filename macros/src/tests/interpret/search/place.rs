//! The value of each place that needs no goal of its own.

use std::rc::Rc;

use termatch::__rt::{
    DERIVED, Flatten, Indices, KeepingWrappers, Operands, Source, Symbols, Take, Value,
};

use super::state::{Local, Searcher};
use crate::automaton::places::{Domain, Gather, ListOp, Op, PlaceId, Pos, TermOp, ValueOp};
use crate::model::{self, ListOf};
use crate::tests::interpret::data::{Data, id};
use crate::tests::interpret::paths::{self, Path};

fn items(list: &Data) -> Source<'_, Data> {
    Source::gather(list.fields().iter().map(Data::target))
}

/// The operands of `term`, if it is an application of the `holder`.
pub fn operands_of<'a>(holder: &ListOf, term: &'a Data) -> Option<Source<'a, Data>> {
    let (_, variant, operands) = holder.variant()?;
    let head = term.head();
    if head.variant().1 != variant {
        return None;
    }
    Some(match (holder.associative(), operands) {
        (Some(symbol), _) => DERIVED.flat(term, id(symbol)),
        (None, model::Operands::List(field)) => items(&head.fields()[field]),
        (None, model::Operands::Fields(fields)) => {
            Source::gather(fields.iter().map(|&field| head.fields()[field].target()))
        }
    })
}

impl<'a> Searcher<'a, '_> {
    pub fn read(&self, place: PlaceId) -> Local<'a> {
        match &self.places[place].op {
            Op::Term(op) => self.read_term(place, op),
            Op::List(op) => self.read_list(place, op),
            Op::Value(op) => self.read_value(op),
            Op::Seek(_) | Op::Choice(_) => self.local(place),
            Op::Test(_) => panic!("a test is only run"),
        }
    }

    fn read_term(&self, place: PlaceId, op: &TermOp) -> Local<'a> {
        Local::Term(match op {
            TermOp::Subject => self.subject,
            TermOp::Field {
                of, variant, index, ..
            } => {
                let node = self.term(*of).stored();
                if let Data::Node(_, own, _) = node {
                    assert_eq!(
                        own, variant,
                        "a field is read only where its variant is known"
                    );
                }
                &node.fields()[*index]
            }
            TermOp::Deref(pointer) => self.term(*pointer).target(),
            TermOp::Head(of, _) => self.term(*of).head(),
            TermOp::Stored(of, _) => self.term(*of).stored(),
            TermOp::Item { list, at } => {
                let (operands, rank) = (self.list(*list), self.position(*list, *at));
                assert!(
                    rank < operands.len(),
                    "an item is read only where it is known to be"
                );
                operands.at(rank)
            }
            TermOp::Picked { list, take } => self.list(*list).at(self.take(*take).rank()),
            TermOp::Output(choice, part, _) => return self.outcome(*choice)[*part].clone(),
            TermOp::TableRule(divisor) => return Local::Number(self.table_rule() / divisor),
            TermOp::Bound(slot, form) => return self.bound(*slot, form),
            TermOp::Candidate(_) | TermOp::Computed(..) => return self.local(place),
            TermOp::Extracted(_) => panic!("the generator writes no extractor"),
        })
    }

    fn read_list(&self, place: PlaceId, op: &ListOp) -> Local<'a> {
        match op {
            ListOp::Slice(of) => Local::List(Rc::new(Operands::new(Source::Slice(
                self.term(*of).fields(),
            )))),
            ListOp::Symbol(of) => Local::Number(DERIVED.symbol(self.term(*of)).0 as usize),
            ListOp::Len(list) => Local::Number(self.read(*list).into_sequence().len()),
            ListOp::Position { list, at } => Local::Number(self.position(*list, *at)),
            ListOp::Left { list, taken } => {
                Local::Number(self.list(*list).left(&self.taken(*taken)))
            }
            ListOp::NothingTaken => Local::Take(Take::default()),
            ListOp::Since { take, before } => {
                Local::Take(self.take(*take).since(&self.taken(*before)))
            }
            ListOp::Operands(_)
            | ListOp::UnitStart(_)
            | ListOp::Classes(_)
            | ListOp::Fitting { .. }
            | ListOp::Visited(_) => self.local(place),
        }
    }

    fn read_value(&self, op: &ValueOp) -> Local<'a> {
        match op {
            ValueOp::Run { list, from, to } => {
                let range = self.position(*list, *from)..self.position(*list, *to);
                assert!(
                    range.start <= range.end && range.end <= self.list(*list).len(),
                    "a run lies in its list"
                );
                Local::Sequence(self.list(*list).run(range))
            }
            ValueOp::Part { list, take } => {
                Local::Sequence(self.list(*list).part(&self.take(*take).part))
            }
            ValueOp::Rest { list, taken } => {
                Local::Sequence(self.list(*list).rest(&self.taken(*taken)))
            }
            ValueOp::Applied(symbol, run) => {
                let application = self.term(self.places.application(*run).unwrap());
                Local::Value(Value::of(
                    id(symbol),
                    self.read(*run).into_sequence(),
                    application,
                ))
            }
            ValueOp::Default(number) => Local::Value(Value::Default(*number)),
            ValueOp::Widened(binding) => self.read(binding.place).widened(&binding.form),
            ValueOp::Present(inner) => Local::Optional(Some(Rc::new(self.read(*inner)))),
            ValueOp::Absent => Local::Optional(None),
            ValueOp::Placement(variables, inner) => {
                Local::Placement(self.placement(variables, inner))
            }
        }
    }

    pub fn gather(&self, gather: &Gather) -> Operands<'a, Data> {
        Operands::new(match gather {
            Gather::List(of, _) => items(self.term(*of)),
            Gather::Fields(fields) => Source::gather(fields.iter().map(|&field| self.term(field))),
            Gather::Flat(of, symbol) => {
                assert!(
                    DERIVED.symbol(self.term(*of)) == id(symbol),
                    "only an application is flattened"
                );
                if symbol.keeps_wrappers {
                    paths::take(Path::KeptWrappers);
                    KeepingWrappers(DERIVED).flat(self.term(*of), id(symbol))
                } else {
                    DERIVED.flat(self.term(*of), id(symbol))
                }
            }
            Gather::Alone(of) => Source::one(self.term(*of)),
            Gather::Collapsed(of, _, Some(way)) if self.number(*way) == 1 => {
                Source::one(self.term(*of))
            }
            Gather::Collapsed(of, holder, _) => {
                operands_of(holder, self.term(*of)).unwrap_or(Source::one(self.term(*of)))
            }
        })
    }

    /// The value by which a switch on `place` chooses its case.
    pub fn switched(&self, place: PlaceId) -> u128 {
        match (self.places.domain(place), self.read(place)) {
            (Domain::Variants(_), Local::Term(term)) => term.variant().1 as u128,
            (Domain::Scalar(_), Local::Term(Data::Scalar(value))) => *value,
            (_, Local::Number(number)) => number as u128,
            _ => panic!("the switch does not fit its place"),
        }
    }

    pub fn term(&self, place: PlaceId) -> &'a Data {
        match self.read(place) {
            Local::Term(term) => term,
            _ => panic!("{place:?} is no term"),
        }
    }

    pub fn number(&self, place: PlaceId) -> usize {
        match self.read(place) {
            Local::Number(number) => number,
            _ => panic!("{place:?} is no number"),
        }
    }

    pub fn list(&self, place: PlaceId) -> Rc<Operands<'a, Data>> {
        match self.read(place) {
            Local::List(list) => list,
            _ => panic!("{place:?} is no list"),
        }
    }

    pub fn take(&self, place: PlaceId) -> Take {
        match self.read(place) {
            Local::Take(take) => take,
            _ => panic!("{place:?} is no take"),
        }
    }

    pub fn taken(&self, place: PlaceId) -> Indices {
        self.take(place).taken
    }

    pub fn ranks(&self, place: PlaceId) -> Indices {
        match self.read(place) {
            Local::Ranks(ranks) => ranks,
            _ => panic!("{place:?} has no ranks"),
        }
    }

    pub fn outcome(&self, place: PlaceId) -> Rc<[Local<'a>]> {
        match self.read(place) {
            Local::Outcome(parts) => parts,
            _ => panic!("{place:?} has no parts"),
        }
    }

    pub fn position(&self, list: PlaceId, at: Pos) -> usize {
        match at {
            Pos::Start(offset) => offset,
            Pos::End(offset) => self
                .list(list)
                .len()
                .checked_sub(offset)
                .expect("a position lies in its list"),
            Pos::After(anchor, offset) => self.number(anchor) + offset,
        }
    }
}
