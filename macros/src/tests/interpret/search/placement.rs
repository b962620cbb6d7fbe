//! The `Placement` of each place, by which `all` yields once for each.

use termatch::__rt::{DERIVED, Placement, Row};

use super::state::{Local, Searcher};
use crate::automaton::places::{ChoiceOp, Gather, ListOp, Op, PlaceId, TermOp, ValueOp};
use crate::model::{Operands, VarId};
use crate::tests::interpret::data::ByDigest;
use crate::tests::interpret::paths::{self, Path};

impl Local<'_> {
    pub fn into_placement(self) -> Placement {
        match self {
            Self::Placement(placement) => placement,
            _ => panic!("the value is no placement"),
        }
    }
}

/// The numbers of some neighbouring fields, as a `Row` holds them.
fn numbers(fields: &[usize]) -> &'static [usize] {
    const ALL: [usize; 4] = [0, 1, 2, 3];
    let numbers = &ALL[fields[0]..][..fields.len()];
    assert_eq!(numbers, fields);
    numbers
}

impl Searcher<'_, '_> {
    pub fn placement(&self, variables: &[(VarId, PlaceId)], inner: &[PlaceId]) -> Placement {
        paths::take(Path::Placement);
        let own = variables
            .iter()
            .map(|(variable, place)| self.path(*place).taken_by(variable.0));
        let inner = inner.iter().map(|&inner| self.read(inner).into_placement());
        own.chain(inner).fold(Placement::ROOT, Placement::and)
    }

    pub fn path(&self, place: PlaceId) -> Placement {
        match &self.places[place].op {
            Op::Term(op) => self.term_path(op),
            Op::Value(ValueOp::Default(number)) => Placement::of_default(*number),
            Op::Value(ValueOp::Applied(_, run)) => self.run_path(*run, true),
            _ => self.run_path(place, false),
        }
    }

    fn term_path(&self, op: &TermOp) -> Placement {
        match op {
            TermOp::Field { of, index, .. } => self.path(*of).then(*index),
            TermOp::Deref(of) | TermOp::Head(of, _) | TermOp::Stored(of, _) => self.path(*of),
            TermOp::Item { list, at } => self.row(*list).operand(self.position(*list, *at)),
            TermOp::Picked { list, take } if self.places.has_own_place(*take) => {
                self.row(*list).operand(self.take(*take).rank())
            }
            TermOp::Picked { list, take } => self
                .row(*list)
                .operand(self.list(*list).leader(self.take(*take).rank(), ByDigest)),
            TermOp::Output(choice, part, _) => self.outcome_path(*choice, *part),
            TermOp::Bound(slot, _) => Placement::ROOT.then(self.table_position(*slot)),
            _ => Placement::ROOT,
        }
    }

    fn outcome_path(&self, choice: PlaceId, part: usize) -> Placement {
        match (&self.places[choice].op, &self.outcome(choice)[..]) {
            (Op::Choice(ChoiceOp::Swap { pair, .. }), _) => {
                let (order, last) = self.order(choice);
                let last = last | usize::from(self.places.has_own_place(choice));
                self.path(pair[(order ^ part) & last])
            }
            (Op::Choice(ChoiceOp::Deep(..)), [_, Local::Placement(own), ..]) if part == 0 => *own,
            (Op::Choice(ChoiceOp::Deep(of, ..)), [_, Local::Placement(own), ..]) => {
                self.path(*of).taken_by(0).and(own.taken_by(1))
            }
            (Op::Choice(ChoiceOp::Members(of)), [_, Local::Number(rank)]) => {
                self.path(*of).then(*rank)
            }
            _ => Placement::ROOT,
        }
    }

    fn run_path(&self, run: PlaceId, is_applied: bool) -> Placement {
        match &self.places[run].op {
            Op::Value(ValueOp::Run { list, from, to }) => {
                let ranks = self.position(*list, *from)..self.position(*list, *to);
                if is_applied {
                    self.row(*list).applied(ranks)
                } else {
                    self.row(*list).run(ranks)
                }
            }
            Op::Value(
                op @ (ValueOp::Part { list, take } | ValueOp::Rest { list, taken: take }),
            ) => {
                let is_part = matches!(op, ValueOp::Part { .. });
                let ranks = if is_part {
                    self.take(*take).part
                } else {
                    self.taken(*take)
                };
                match is_applied {
                    true => {
                        self.list(*list)
                            .place_applied(self.row(*list), &ranks, is_part, ByDigest)
                    }
                    false => self
                        .list(*list)
                        .place(self.row(*list), &ranks, is_part, ByDigest),
                }
            }
            _ => Placement::ROOT,
        }
    }

    fn row(&self, list: PlaceId) -> Row {
        let places = self.places;
        match &places[list].op {
            Op::List(ListOp::Slice(of) | ListOp::Operands(Gather::List(of, _))) => {
                Row::Items(self.path(*of))
            }
            Op::List(ListOp::Operands(Gather::Flat(of, symbol))) if symbol.keeps_wrappers => {
                self.path(*of).wrapped_operands(self.term(*of), DERIVED)
            }
            Op::List(ListOp::Operands(Gather::Flat(of, _))) => self.path(*of).flat(),
            Op::List(ListOp::Operands(Gather::Alone(of))) => Row::Alone(self.path(*of)),
            Op::List(ListOp::Operands(Gather::Fields(fields))) => {
                let index = |&field: &PlaceId| match places[places.pointer(field)].op {
                    Op::Term(TermOp::Field { index, .. }) => index,
                    _ => panic!("only fields are gathered"),
                };
                let indices: Vec<_> = fields.iter().map(index).collect();
                Row::Fields(self.path(places.parent(list).unwrap().0), numbers(&indices))
            }
            Op::List(ListOp::Operands(Gather::Collapsed(of, holder, _))) => {
                let path = self.path(*of);
                let row = match holder.variant().unwrap().2 {
                    _ if holder.associative().is_some() => path.flat(),
                    Operands::List(field) => Row::Items(path.then(field)),
                    Operands::Fields(fields) => Row::Fields(path, numbers(&fields)),
                };
                self.list(list).row_or_alone(row, self.term(*of), path)
            }
            _ => panic!("only a list has operands"),
        }
    }
}
