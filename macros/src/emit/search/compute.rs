//! The places that a goal computes once: operands, classes, and the outcomes of look-ups.

use proc_macro2::TokenStream;
use syn::Ident;

use super::place::name;
use super::state::{SearchPrinter, Target};
use crate::automaton::places::{Gather, ListOp, Op, PlaceId, SeekOp, TermOp};
use crate::emit::child::{Access, bound};
use crate::emit::context::through;
use crate::model::{ListOf, Operands};

impl SearchPrinter<'_> {
    /// The statement by which a `Let` goal puts the value of `place` in `__slot`.
    pub(super) fn fill(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        match &places[place].op {
            Op::List(ListOp::Operands(Gather::Flat(of, symbol))) => {
                let of = self.expr(*of);
                let symbols = self.cx.flattening(&symbol.family, symbol.keeps_wrappers);
                let symbol = self.cx.symbol_id(symbol);
                code!(#rt::Operands::flat_in(__slot, #of, #symbol, #symbols))
            }
            Op::List(ListOp::Classes(list)) => {
                let candidate = self.candidate(*list);
                let count = self.class_count(*list);
                let list = self.expr(*list);
                let search = self.inner(place, Target::Classify);
                code!(#rt::Classes::<#count>::new_in(__slot, #list, |#candidate, __classes, __bit| { #search }))
            }
            _ => {
                let value = self.compute(place);
                code!(*__slot = #rt::Some(#value))
            }
        }
    }

    /// Rounded up, so that lists share slots and instances of generic code.
    pub(super) fn class_count(&self, list: PlaceId) -> usize {
        self.places().classes[&list].len().next_multiple_of(16)
    }

    fn candidate(&self, list: PlaceId) -> Option<Ident> {
        self.places()
            .find(&Op::Term(TermOp::Candidate(list)))
            .map(name)
    }

    /// The expression that a `Let` or a `Try` goal evaluates.
    pub(super) fn compute(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let places = self.places();
        match &places[place].op {
            Op::List(ListOp::Operands(gather)) => {
                let source = self.gather(gather);
                code!(#rt::Operands::new(#source))
            }
            Op::List(ListOp::Fitting { list, .. }) => {
                let candidate = self.candidate(*list);
                let list = self.expr(*list);
                let fits = self.exists(place);
                code!(#list.fitting(|#candidate| #fits))
            }
            Op::Term(TermOp::Extracted(extractor)) => self.extracted(extractor),
            Op::List(ListOp::Visited(_)) => code!(<#rt::Visited as #rt::Default>::default()),
            Op::Seek(SeekOp::Skip {
                list,
                from,
                value,
                symbol,
            }) => {
                let from = self.position(*list, *from);
                let operands = self.operands(*list);
                let laws = self.item_laws(*list);
                let symbols = self.cx.symbols(places.ty(*list).pointee());
                match self.needle(*list, value, symbol.as_ref()) {
                    (None, run) => code!(#operands.skip_run(#from, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#operands.skip_value(#from, #symbol, #value, #laws, #symbols))
                    }
                }
            }
            Op::Seek(SeekOp::Find {
                list,
                taken,
                value,
                symbol,
            }) => {
                let laws = self.item_laws(*list);
                let symbols = self.cx.symbols(places.ty(*list));
                let operands = self.expr(*list);
                let taken = self.taken(*taken);
                if let Some(term) = self.as_term(value).filter(|_| symbol.is_none()) {
                    return code!(#operands.take_term(#taken, #term, #laws));
                }
                match self.needle(*list, value, symbol.as_ref()) {
                    (None, run) => code!(#operands.take_run(#taken, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#operands.take_value(#taken, #symbol, #value, #laws, #symbols))
                    }
                }
            }
            _ => self.expr(place),
        }
    }

    fn gather(&mut self, gather: &Gather) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        match gather {
            Gather::List(of, list) => cx.items(list, &self.expr(*of)),
            Gather::Fields(fields) => {
                let fields = fields.iter().map(|&field| self.expr(field));
                code!(#rt::Source::gather([#(#fields),*]))
            }
            Gather::Alone(of) => {
                let of = self.expr(*of);
                code!(#rt::Source::one(#of))
            }
            Gather::Flat(..) => unreachable!("flat operands are put straight into their slot"),
            Gather::Collapsed(of, holder, way) => {
                let of = self.expr(*of);
                let operands = self.operands_or(holder, &code!(#rt::Source::one(__term)));
                let way = way.map(|way| self.expr(way));
                let alone = way.map(|way| code!(__term if #way == 1 => #rt::Source::one(__term),));
                code!((match #of { #alone __term => #operands }))
            }
        }
    }

    /// The operands of `__term` if it is an application, or else `otherwise`.
    pub(super) fn operands_or(&self, holder: &ListOf, otherwise: &TokenStream) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let Some((family, variant, operands)) = holder.variant() else {
            return TokenStream::new();
        };
        let fields = bound(operands.fields().iter().copied());
        let values: Vec<TokenStream> = fields
            .iter()
            .map(|(field, name)| through(code!(#name), &family.variants[variant].fields[*field].ty))
            .collect();
        let symbol = holder.symbol().map(|symbol| cx.symbol_id(symbol));
        let symbols = cx.symbols(&family.ty);
        let source = match (holder.list(), operands) {
            _ if holder.associative().is_some() => {
                code!(#rt::Flatten::flat(#symbols, __term, #symbol))
            }
            (Some(list), Operands::List(_)) => cx.items(list, &values[0]),
            _ => code!(#rt::Source::gather([#(#values),*])),
        };
        let pattern = cx.pattern(family, variant, &fields);
        let source = cx.opened(family, variant, &fields, Access::Shared, source);
        let applies = holder
            .symbol()
            .map(|symbol| cx.applies(symbol, &code!(__term)))
            .into_iter();
        let head = cx.head(family, &code!(__term));
        code!(match #head { #pattern #(if #applies)* => #source, _ => #otherwise })
    }
}
