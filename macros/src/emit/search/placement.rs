//! The `Placement` of each place. Its steps must be those that [`Visit`](crate::emit::child::Visit) takes
//! to the same subterm for `deep`.

use proc_macro2::TokenStream;

use super::state::SearchPrinter;
use crate::automaton::places::{ChoiceOp, Gather, ListOp, Op, PlaceId, Places, TermOp, ValueOp};
use crate::model::{ListOf, Operands, SymbolRef};

impl SearchPrinter<'_> {
    /// The `Placement` of a place in the subject. Equivalent unordered operands have the same.
    pub(super) fn path(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        match &self.places()[place].op {
            Op::Term(op) => self.term_path(op),
            Op::Value(ValueOp::Default(number)) => code!(#rt::Placement::of_default(#number)),
            Op::Value(ValueOp::Applied(_, run)) => self.run_path(*run, true),
            _ => self.run_path(place, false),
        }
    }

    fn term_path(&mut self, op: &TermOp) -> TokenStream {
        let rt = self.cx.rt;
        match op {
            TermOp::Field {
                of,
                family,
                variant,
                index,
            } => {
                let path = self.path(*of);
                if let Some((_, symbol)) = bracket(self.places(), op)
                    && let Operands::Fields(fields) = &symbol.operands
                {
                    let rank = fields.partition_point(|field| field < index);
                    let parts = self.parts(*of, &symbol, &code!(__path));
                    return code!(({
                        let __path = #path;
                        #parts.map_or(__path.then(#index), |__row| __row.operand(#rank))
                    }));
                }
                let variant = &family.variants[*variant];
                if variant.is_transparent && *variant.fields[*index].ty.pointee() == family.ty {
                    code!(#path.unwrapped())
                } else {
                    code!(#path.then(#index))
                }
            }
            TermOp::Deref(of) | TermOp::Head(of, _) | TermOp::Stored(of, _) => self.path(*of),
            TermOp::Item { list, at } => {
                let row = self.row(*list);
                let at = self.position(*list, *at);
                code!(#row.operand(#at))
            }
            TermOp::Picked { list, take } if self.places().has_own_place(*take) => {
                let (row, take): (TokenStream, TokenStream) = (self.row(*list), self.expr(*take));
                code!(#row.operand(#take.rank()))
            }
            TermOp::Picked { list, take } => {
                let row = self.row(*list);
                let laws = self.twin_laws(*list);
                let list = self.expr(*list);
                let take = self.expr(*take);
                code!(#row.operand(#list.leader(#take.rank(), #laws)))
            }
            TermOp::Output(choice, part, _) => self.outcome_path(*choice, *part),
            TermOp::Bound(slot, _) => {
                let slot = self.cx.slot(*slot);
                code!(#rt::Placement::ROOT.then(__table.position(#slot)))
            }
            TermOp::Extracted(extractor) => {
                let number = extractor.code.0;
                code!(#rt::Placement::extracted(#number))
            }
            TermOp::Subject
            | TermOp::Candidate(_)
            | TermOp::Computed(..)
            | TermOp::TableRule(_) => code!(#rt::Placement::ROOT),
        }
    }

    fn outcome_path(&mut self, choice: PlaceId, part: usize) -> TokenStream {
        let rt = self.cx.rt;
        let outcome = self.expr(choice);
        match &self.places()[choice].op {
            Op::Choice(ChoiceOp::Swap { pair, .. }) => {
                let [first, second] = pair.map(|side| self.path(side));
                let mut last: TokenStream = code!(#outcome.3);
                if self.places().has_own_place(choice) {
                    last = code!(1);
                }
                code!((if (#outcome.2 ^ #part) & #last == 0 { #first } else { #second }))
            }
            Op::Choice(ChoiceOp::Deep(..)) if part == 0 => code!(#outcome.1),
            // A context is told by both of its ends.
            Op::Choice(ChoiceOp::Deep(of, ..)) => {
                let whole = self.path(*of);
                code!(#whole.taken_by(0).and(#outcome.1.taken_by(1)))
            }
            Op::Choice(ChoiceOp::Members(of) | ChoiceOp::Items(of)) => {
                let path = self.path(*of);
                code!(#path.then(#outcome.1))
            }
            _ => code!(#rt::Placement::ROOT),
        }
    }

    /// The placement of some operands, or of the term that a variable makes of them if `is_applied`.
    fn run_path(&mut self, run: PlaceId, is_applied: bool) -> TokenStream {
        let rt = self.cx.rt;
        match &self.places()[run].op {
            Op::Value(ValueOp::Run { list, from, to }) => {
                let row = self.row(*list);
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                if is_applied {
                    code!(#row.applied(#from..#to))
                } else {
                    code!(#row.run(#from..#to))
                }
            }
            Op::Value(
                op @ (ValueOp::Part { list, take } | ValueOp::Rest { list, taken: take }),
            ) => {
                let is_part = matches!(op, ValueOp::Part { .. });
                let row = self.row(*list);
                let laws = self.twin_laws(*list);
                let list = self.expr(*list);
                let take = self.expr(*take);
                let ranks = if is_part { code!(part) } else { code!(taken) };
                let method = if is_applied {
                    code!(place_applied)
                } else {
                    code!(place)
                };
                code!(#list.#method(#row, &#take.#ranks, #is_part, #laws))
            }
            _ => code!(#rt::Placement::ROOT),
        }
    }

    /// The `Row` of the operands of `list`.
    fn row(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        match &places[list].op {
            Op::List(ListOp::Slice(of) | ListOp::Operands(Gather::List(of, _))) => {
                let Some((node, symbol)) = self.holder_of(*of) else {
                    let path = self.path(*of);
                    return code!(#rt::Row::Items(#path));
                };
                let path: TokenStream = self.path(node);
                let field: usize = symbol.operands.fields()[0];
                let parts: TokenStream = self.parts(node, &symbol, &code!(__path));
                code!(({
                    let __path = #path;
                    #parts.map_or(#rt::Row::Items(__path.then(#field)), #rt::Row::Bracketed)
                }))
            }
            Op::List(ListOp::Operands(Gather::Flat(of, symbol))) if symbol.keeps_wrappers => {
                let path = self.path(*of);
                let term = self.expr(*of);
                let symbols = self.cx.symbols(&symbol.family.ty);
                code!(#path.wrapped_operands(#term, #symbols))
            }
            Op::List(ListOp::Operands(Gather::Flat(of, _))) => {
                let path = self.path(*of);
                code!(#path.flat())
            }
            Op::List(ListOp::Operands(Gather::Alone(of))) => {
                let path = self.path(*of);
                code!(#rt::Row::Alone(#path))
            }
            Op::List(ListOp::Operands(Gather::Fields(fields))) => {
                let owner = places.parent(list).map(|(owner, _)| self.path(owner));
                let indices =
                    fields
                        .iter()
                        .filter_map(|&field| match places[places.pointer(field)].op {
                            Op::Term(TermOp::Field { index, .. }) => Some(index),
                            _ => None,
                        });
                code!(#rt::Row::Fields(#owner, &[#(#indices),*]))
            }
            Op::List(ListOp::Operands(Gather::Collapsed(of, holder, _))) => {
                let path = self.path(*of);
                let row = self.row_in(holder, &code!(__path));
                let term = self.expr(*of);
                let list = self.expr(list);
                code!(({ let __path = #path; #list.row_or_alone(#row, #term, __path) }))
            }
            _ => unreachable!("only a list has operands"),
        }
    }

    /// The `Row` of the operands of an application at `path`.
    fn row_in(&self, holder: &ListOf, path: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        match holder.variant() {
            _ if holder.associative().is_some() => code!(#path.flat()),
            Some((_, _, Operands::List(field))) => code!(#rt::Row::Items(#path.then(#field))),
            Some((_, _, Operands::Fields(fields))) => {
                code!(#rt::Row::Fields(#path, &[#(#fields),*]))
            }
            None => code!(#rt::Row::Items(#path)),
        }
    }

    /// An `Option` of the `Bracketed` items of `list`, where that is a field which may hold the operands of an
    /// associative symbol.
    pub(super) fn parts_in(&mut self, list: PlaceId) -> Option<TokenStream> {
        let (node, symbol) = self.holder_of(list)?;
        let path = self.path(node);
        Some(self.parts(node, &symbol, &path))
    }

    /// The node that `list` is a field of, and an associative symbol whose operands that field holds.
    fn holder_of(&self, list: PlaceId) -> Option<(PlaceId, SymbolRef)> {
        let places = self.places();
        let Op::Term(field) = &places[places.pointer(list)].op else {
            return None;
        };
        bracket(places, field).filter(|(_, symbol)| symbol.list().is_some())
    }

    /// An `Option` of the `Bracketed` stored operands of `node`, which is at `path` and may apply `symbol`.
    fn parts(&mut self, node: PlaceId, symbol: &SymbolRef, path: &TokenStream) -> TokenStream {
        let mut term = node;
        while let Op::Term(TermOp::Head(of, _) | TermOp::Stored(of, _)) = self.places()[term].op {
            term = of;
        }
        let term = self.expr(term);
        let symbols = self.cx.symbols(&symbol.family.ty);
        code!(#path.parts(#term, #symbols))
    }
}

/// The node that `op` is a field of, and an associative symbol that has operands in that field. None if no
/// pattern can come to those operands in another way, as the field alone then tells where they are.
fn bracket(places: &Places, op: &TermOp) -> Option<(PlaceId, SymbolRef)> {
    let TermOp::Field {
        of,
        family,
        variant,
        index,
    } = op
    else {
        return None;
    };
    let mut symbols = family.symbols_over(*variant);
    let symbol = symbols
        .find(|symbol| symbol.is_associative() && symbol.operands.fields().contains(index))?;
    places.may_flatten().then_some((*of, symbol))
}
