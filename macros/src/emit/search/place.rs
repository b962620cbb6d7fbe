//! The Rust expression for each place.
//!
//! A place that a switch, a `let` or a loop binds is a variable. The others are cheap, and are
//! written out where they are read. A value that is not `Copy` is given by reference.

use proc_macro2::TokenStream;
use syn::Ident;

use super::state::SearchPrinter;
use crate::automaton::places::{ChoiceOp, Form, ListOp, Op, PlaceId, Pos, SeekOp, TermOp, ValueOp};
use crate::emit::context::{local, number, through};
use crate::model::{FamilyKind, List};
use crate::plan::Capture;

pub(super) fn name(place: PlaceId) -> Ident {
    local("p", place.0)
}

impl SearchPrinter<'_> {
    pub fn expr(&mut self, place: PlaceId) -> TokenStream {
        let name = name(place);
        match &self.places()[place].op {
            Op::Term(op) => self.term(place, op),
            Op::List(op) => self.list(place, op),
            Op::Value(op) => self.value(place, op),
            Op::Test(op) => self.test(place, op),
            Op::Seek(SeekOp::Skip { .. })
            | Op::Choice(ChoiceOp::Ways(..) | ChoiceOp::Cut { .. } | ChoiceOp::Repeat { .. }) => {
                code!((*#name))
            }
            Op::Seek(SeekOp::Find { .. })
            | Op::Choice(
                ChoiceOp::Pick { .. }
                | ChoiceOp::Subset { .. }
                | ChoiceOp::Swap { .. }
                | ChoiceOp::Deep(..)
                | ChoiceOp::Members(_)
                | ChoiceOp::Items(_)
                | ChoiceOp::Join(_)
                | ChoiceOp::Table(_),
            ) => code!(#name),
        }
    }

    fn term(&mut self, place: PlaceId, op: &TermOp) -> TokenStream {
        let places = self.places();
        let name = name(place);
        match op {
            TermOp::Subject => code!(__subject),
            TermOp::Field {
                of,
                family,
                variant,
                index,
            } if family.is_product() => {
                let of = self.expr(*of);
                if family.kind == FamilyKind::Enum {
                    return self.cx.field_of(family, *variant, *index, &of);
                }
                let member = self.cx.member(family, *variant, *index);
                code!((&#of.#member))
            }
            TermOp::Head(of, family) => self.cx.head(family, &self.expr(*of)),
            TermOp::Stored(of, _)
                if matches!(
                    places[*of].op,
                    Op::Term(TermOp::Head(..) | TermOp::Stored(..))
                ) || places.is_member(*of) =>
            {
                self.expr(*of)
            }
            TermOp::Stored(of, _) => self.cx.stored(places.ty(*of), &self.expr(*of)),
            TermOp::Field { .. } => {
                self.fields.insert(place);
                code!(#name)
            }
            TermOp::Deref(pointer) => through(self.expr(*pointer), places.ty(*pointer)),
            TermOp::Item { list, at } => {
                let at = self.position(*list, *at);
                let sliced = places.sliced(*list);
                let list = self.expr(*list);
                match sliced {
                    Some(sliced) if !sliced.is_iterated() => code!((&#list[#at])),
                    _ => code!(#list.at(#at)),
                }
            }
            TermOp::Picked { list, take } => {
                let list = self.expr(*list);
                let take = self.expr(*take);
                code!(#list.at(#take.rank()))
            }
            TermOp::Output(choice, part, is_copy) => {
                let choice = self.expr(*choice);
                let part = number(*part);
                if *is_copy {
                    code!(#choice.#part)
                } else {
                    code!((&#choice.#part))
                }
            }
            TermOp::Bound(_, Form::Term) => self.owned(place),
            TermOp::Bound(..) => self.borrowed(place),
            TermOp::TableRule(1) => code!(__table.rule()),
            TermOp::TableRule(divisor) => code!(__table.rule() / #divisor),
            TermOp::Extracted(_) => code!((*#name)),
            TermOp::Candidate(_) | TermOp::Computed(..) => code!(#name),
        }
    }

    fn list(&mut self, place: PlaceId, op: &ListOp) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        let name = name(place);
        match op {
            ListOp::Slice(of) => {
                let Some(list) = places.sliced(place) else {
                    unreachable!("only a list is sliced")
                };
                self.cx.whole_run(list, &self.expr(*of))
            }
            ListOp::Symbol(of)
                if places.is_member(*of)
                    && let Some(family) = self.cx.types.known_family(places.ty(*of)) =>
            {
                let symbol = self.cx.symbol_of_node(family, &self.expr(*of));
                code!(#symbol.0)
            }
            ListOp::Symbol(of) => {
                let symbols = self.cx.symbols(places.ty(*of));
                let of = self.expr(*of);
                code!(#rt::Symbols::symbol(#symbols, #of).0)
            }
            ListOp::Len(list) => {
                let list = self.expr(*list);
                code!(#list.len())
            }
            ListOp::Position { list, at } => self.position(*list, *at),
            ListOp::Left { list, taken } => {
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                code!(#list.left(#taken))
            }
            ListOp::NothingTaken | ListOp::Since { .. } => self.borrowed(place),
            ListOp::Operands(_)
            | ListOp::UnitStart(_)
            | ListOp::Classes(_)
            | ListOp::Fitting { .. }
            | ListOp::Visited(_) => code!(#name),
        }
    }

    fn value(&mut self, place: PlaceId, op: &ValueOp) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        match op {
            ValueOp::Run { list, from, to } if let Some(sliced) = places.sliced(*list) => {
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                let list = self.expr(*list);
                if sliced.is_iterated() {
                    code!(#list.run(#from..#to))
                } else {
                    code!((&#list[#from..#to]))
                }
            }
            ValueOp::Placement(variables, inner) => {
                let paths = variables
                    .iter()
                    .map(|(variable, place)| (number(variable.0), self.path(*place)));
                let mut parts: Vec<TokenStream> = paths
                    .map(|(variable, path)| code!(#path.taken_by(#variable)))
                    .collect();
                parts.extend(inner.iter().map(|&inner| self.expr(inner)));
                code!(#rt::Placement::ROOT #(.and(#parts))*)
            }
            ValueOp::Run { .. }
            | ValueOp::Part { .. }
            | ValueOp::Rest { .. }
            | ValueOp::Applied(..)
            | ValueOp::Default(_)
            | ValueOp::Widened(_) => self.borrowed(place),
            ValueOp::Present(_) | ValueOp::Absent => self.owned(place),
        }
    }

    fn borrowed(&mut self, place: PlaceId) -> TokenStream {
        let value = self.owned(place);
        code!((&#value))
    }

    /// The value of `place` itself, where [`Self::expr`] would give a reference to it.
    pub fn owned(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        match &self.places()[place].op {
            Op::Value(ValueOp::Run { list, from, to }) if !self.is_slice(*list) => {
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                let list = self.expr(*list);
                code!(#list.run(#from..#to))
            }
            Op::Value(ValueOp::Part { list, take }) => {
                let list = self.expr(*list);
                let take = self.expr(*take);
                code!(#list.part(&#take.part))
            }
            Op::Value(ValueOp::Rest { list, taken }) => {
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                code!(#list.rest(#taken))
            }
            Op::Value(ValueOp::Applied(symbol, run)) => {
                let symbol = self.cx.symbol_id(symbol);
                let from = self
                    .places()
                    .application(*run)
                    .map(|application| self.expr(application));
                let run = self.owned(*run);
                code!(#rt::Value::of(#symbol, #run, #from))
            }
            Op::Value(ValueOp::Default(default)) => code!(#rt::Value::Default(#default)),
            Op::Value(ValueOp::Widened(binding)) => {
                let widened = match &binding.form {
                    Form::Slice(list) => self.slice_as_sequence(&code!(__narrow), list),
                    _ => code!(#rt::Value::One(__narrow)),
                };
                let narrow = self.expr(binding.place);
                if binding.is_optional {
                    code!(#narrow.map(|__narrow| #widened))
                } else {
                    code!(({ let __narrow = #narrow; #widened }))
                }
            }
            Op::Value(ValueOp::Present(inner)) => {
                let inner = self.owned(*inner);
                code!(#rt::Some(#inner))
            }
            Op::Value(ValueOp::Absent) => code!(#rt::None),
            Op::Term(TermOp::Bound(slot, form)) => self.cx.bound(*slot, form),
            Op::List(ListOp::NothingTaken) => code!(<#rt::Take as #rt::Default>::default()),
            Op::List(ListOp::Since { take, before }) => {
                let take = self.expr(*take);
                let before = self.taken(*before);
                code!(#take.since(#before))
            }
            Op::Term(TermOp::Output(.., false))
            | Op::Seek(SeekOp::Find { .. })
            | Op::Choice(ChoiceOp::Pick { .. } | ChoiceOp::Subset { .. }) => {
                let reference = self.expr(place);
                code!(#rt::Clone::clone(#reference))
            }
            _ => self.expr(place),
        }
    }

    /// The value that the search hands to an arm.
    pub fn capture(&mut self, capture: &Capture) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match capture {
            Capture::Value(binding) => self.owned(binding.place),
            Capture::Position(list, at) => self.position(*list, *at),
            Capture::Rank(choice) => {
                let take: TokenStream = self.expr(*choice);
                code!(#take.rank())
            }
            Capture::Swapped(choice) => {
                let order: TokenStream = self.expr(*choice);
                code!(#order.2)
            }
            Capture::Part(choice) => {
                let take: TokenStream = self.expr(*choice);
                code!(#rt::Clone::clone(&#take.part))
            }
            Capture::Taken(choice) => {
                let taken: TokenStream = self.taken(*choice);
                code!(#rt::Clone::clone(#taken))
            }
        }
    }

    fn is_slice(&self, list: PlaceId) -> bool {
        matches!(self.places()[list].op, Op::List(ListOp::Slice(_)))
    }

    /// Any list, as `Operands`.
    pub(super) fn operands(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let reference = self.expr(list);
        let Some(sliced) = self.places().sliced(list) else {
            return reference;
        };
        let source = self.cx.run_items(sliced, &reference);
        code!(#rt::Operands::new(#source))
    }

    pub(super) fn slice_as_sequence(&self, slice: &TokenStream, list: &List) -> TokenStream {
        let rt = self.cx.rt;
        let source = self.cx.run_items(list, slice);
        code!(#rt::whole_sequence(#source))
    }

    /// The laws of a list's items, behind their pointers.
    pub(super) fn item_laws(&mut self, list: PlaceId) -> TokenStream {
        let operands = self.operands(list);
        self.cx
            .laws(self.places().ty(list).pointee(), &code!(#operands.probe()))
    }

    /// The laws by which the search passes over equivalent operands.
    pub(super) fn twin_laws(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        if self.places().has_distinct_operands {
            code!(#rt::Incomparable)
        } else {
            self.item_laws(list)
        }
    }

    pub fn position(&mut self, list: PlaceId, at: Pos) -> TokenStream {
        match at {
            Pos::Start(offset) => code!(#offset),
            Pos::End(offset) => {
                let list = self.expr(list);
                code!((#list.len() - #offset))
            }
            Pos::After(anchor, offset) => {
                let anchor = self.expr(anchor);
                code!((#anchor + #offset))
            }
        }
    }

    /// The `&Indices` of all that has been taken up to and with `take`.
    pub fn taken(&mut self, take: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let is_empty = self.places()[take].op == Op::List(ListOp::NothingTaken);
        let take = self.expr(take);
        if is_empty {
            code!(&#rt::Indices::new())
        } else {
            code!(&#take.taken)
        }
    }
}
