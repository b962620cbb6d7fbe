//! The values of variables: as later occurrences compare them, and as an arm gets them.

use std::rc::Rc;

use termatch::__rt::{DERIVED, Sequence, SymbolId, Symbols, Value, same_operands};

use super::captured::Captured;
use super::state::{Local, Searcher};
use crate::automaton::places::{Binding, Form, Op, SeekOp, TermOp};
use crate::model::SymbolRef;
use crate::plan::Capture;
use crate::tests::interpret::data::{ByDigest, Data, id};
use crate::tests::interpret::paths::{self, Path};

impl<'a> Local<'a> {
    pub fn into_sequence(self) -> Sequence<'a, Data> {
        match self {
            Self::Sequence(sequence) => sequence,
            Self::List(list) => list.run(0..list.len()),
            _ => panic!("the value is no sequence"),
        }
    }

    /// The same value, which has this `form`, in the most general form of its kind.
    pub fn widened(self, form: &Form) -> Self {
        match (self, form) {
            (Self::Optional(value), _) => {
                Self::Optional(value.map(|value| Rc::new(Rc::unwrap_or_clone(value).widened(form))))
            }
            (Self::Term(term), Form::Term) => Self::Value(Value::One(term)),
            (run, Form::Slice(_)) => Self::Sequence(run.into_sequence()),
            _ => panic!("only a term or a slice is widened"),
        }
    }
}

fn is_sequence(binding: &Binding) -> bool {
    matches!(binding.form, Form::Slice(_) | Form::Sequence { .. })
}

impl<'a> Searcher<'a, '_> {
    /// None if it is absent.
    fn present(&self, binding: &Binding) -> Option<Local<'a>> {
        match (self.read(binding.place), binding.is_optional) {
            (Local::Optional(value), true) => value.map(Rc::unwrap_or_clone),
            (Local::Optional(_), false) | (_, true) => {
                panic!("a binding knows whether it is optional")
            }
            (value, false) => Some(value),
        }
    }

    /// The value of a variable for a term, with its default built. It has only the forms that its binding lists.
    fn resolved(&self, binding: &Binding, value: Local<'a>) -> Value<'a, Data> {
        match (value, &binding.form) {
            (Local::Term(term), Form::Term) => Value::One(term),
            (Local::Value(Value::Default(number)), Form::Value { defaults, .. }) => {
                assert!(defaults.contains(&number), "a binding lists its defaults");
                Value::One(
                    self.built
                        .alloc(Data::constant(&self.places.defaults[number])),
                )
            }
            (Local::Value(value), Form::Value { symbols, .. }) => {
                if let Value::Many(symbol, ..) = value {
                    assert!(
                        symbols.iter().any(|own| id(own) == symbol),
                        "a binding lists its symbols"
                    );
                }
                value
            }
            _ => panic!("the value does not have the form of its binding"),
        }
    }

    pub fn same(&self, a: &Binding, b: &Binding) -> bool {
        paths::take(Path::Same);
        let (x, y) = match (self.present(a), self.present(b)) {
            (Some(x), Some(y)) => (x, y),
            (x, y) => return !(a.is_optional && b.is_optional) || x.is_none() && y.is_none(),
        };
        if is_sequence(a) && is_sequence(b) {
            let is_unordered = a.form.is_unordered() || b.form.is_unordered();
            return same_operands(
                &x.into_sequence(),
                &y.into_sequence(),
                is_unordered,
                ByDigest,
            );
        }
        self.resolved(a, x)
            .is(&self.resolved(b, y), ByDigest, DERIVED)
    }

    pub fn seek(&self, op: &SeekOp) -> Option<Local<'a>> {
        let (SeekOp::Skip {
            list,
            value,
            symbol,
            ..
        }
        | SeekOp::Find {
            list,
            value,
            symbol,
            ..
        }) = op;
        let operands = self.list(*list);
        let needle = self.read(value.place);
        let application = self.places.parent(*list).map(|parent| parent.0);
        let outer = match (symbol, application) {
            (Some(symbol), Some(application)) if !symbol.labels().is_empty() => {
                let application = self.term(application);
                (
                    id(symbol),
                    Some(application).filter(|&own| DERIVED.symbol(own) == id(symbol)),
                )
            }
            (Some(symbol), _) => (id(symbol), None),
            (None, _) => (SymbolId::NONE, None),
        };
        match op {
            SeekOp::Skip { from, .. } => {
                paths::take(Path::Skip);
                let from = self.position(*list, *from);
                let end = match is_sequence(value) {
                    true => operands.skip_run(from, &needle.into_sequence(), ByDigest),
                    false => operands.skip_value(
                        from,
                        outer,
                        &self.resolved(value, needle),
                        ByDigest,
                        DERIVED,
                    ),
                };
                end.map(Local::Number)
            }
            SeekOp::Find { taken, .. } => {
                paths::take(Path::Find);
                let taken = self.taken(*taken);
                let take = match is_sequence(value) {
                    true => operands.take_run(&taken, &needle.into_sequence(), ByDigest),
                    false => operands.take_value(
                        &taken,
                        outer,
                        &self.resolved(value, needle),
                        ByDigest,
                        DERIVED,
                    ),
                };
                take.map(Local::Take)
            }
        }
    }

    pub fn captured(&self, binding: &Binding) -> Captured {
        let Some(value) = self.present(binding) else {
            return Captured::Absent;
        };
        let is_default = matches!(value, Local::Value(Value::Default(_)));
        match (value, &binding.form) {
            (Local::Hole(hole), Form::Context(_)) => {
                Captured::Term(Data::Trail(hole.trail.upwards()))
            }
            (run, Form::Slice(_) | Form::Sequence { .. }) => {
                Captured::Items(run.into_sequence().to_vec())
            }
            (value, form) => match (self.resolved(binding, value), form) {
                (Value::One(term), _) if is_default => Captured::Built(term.clone()),
                (Value::One(term), _) => Captured::Term(term.clone()),
                (many, Form::Value { symbols, .. }) => Captured::Built(build(&many, symbols)),
                _ => unreachable!(),
            },
        }
    }

    /// The same for Rust code, which reads what a table has bound from that table.
    pub fn read_by_code(&self, binding: &Binding) -> Captured {
        if let Op::Term(TermOp::Bound(..)) = self.places[binding.place].op
            && let Local::Value(value @ (Value::Many(..) | Value::Default(_))) =
                self.read(binding.place)
        {
            return Captured::Built(self.build_for_table(&value));
        }
        self.captured(binding)
    }

    pub fn capture(&self, capture: &Capture) -> Captured {
        match capture {
            Capture::Value(binding) => self.captured(binding),
            Capture::Position(list, at) => Captured::Number(self.position(*list, *at)),
            Capture::Rank(choice) => Captured::Number(self.take(*choice).rank()),
            Capture::Swapped(choice) => Captured::Number(self.order(*choice).0),
            Capture::Part(choice) => Captured::Ranks(self.take(*choice).part),
            Capture::Taken(choice) => Captured::Ranks(self.taken(*choice)),
        }
    }
}

/// The application that a variable has taken several operands of. It applies one of these `symbols`.
pub fn build(value: &Value<'_, Data>, symbols: &[SymbolRef]) -> Data {
    let Value::Many(symbol, operands, from) = value else {
        panic!("the value is no application")
    };
    let symbol = symbols.iter().find(|own| id(own) == *symbol);
    let symbol = symbol.expect("there is code to build each application that is read");
    Data::application(
        symbol,
        operands.to_vec(),
        &from.map_or(Vec::new(), Data::labels),
    )
}
