//! Under `lazy`, the code that gives up when an operand must be forced before it is read.

use proc_macro2::TokenStream;

use super::state::Search;
use crate::automaton::places::{
    ChoiceOp, Domain, Gather, ListOp, Op, PlaceId, SeekOp, TermOp, TestOp, ValueOp,
};
use crate::emit::child::Access;
use crate::emit::context::local;
use crate::emit::rewriter::Rewriting;
use crate::model::{FamilyRef, Field};

/// Where a place is, in the numbers that a walk gives to operands.
#[derive(Default)]
struct Address {
    /// The path to the nearest term around it, or to itself if it is one.
    path: Vec<TokenStream>,
    /// The operands of that term that come before it.
    before: Vec<TokenStream>,
    /// Whether a law stands in the way, so that all operands of that term are needed.
    is_under_law: bool,
    /// The demands for the heads along the path that no switch has tested.
    heads: TokenStream,
}

impl Search<'_> {
    pub(super) fn without_demands<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.may_demand);
        let code = emit(self);
        self.may_demand = outer;
        code
    }

    /// The demands for what the goal on `place` compares, searches or hands to Rust code.
    pub(super) fn demands_of(&mut self, place: PlaceId) -> TokenStream {
        let places = self.places();
        let rule = self.first_rule;
        let read = match &places[place].op {
            _ if !self.may_demand => Vec::new(),
            Op::List(ListOp::Fitting { .. }) => {
                return self.give_up_if(&code!(__run.lacks_operands(&[], #rule)));
            }
            Op::Term(TermOp::Computed(template, arguments)) => {
                let is_read = |variable: &crate::model::VarId| {
                    template.code().any(|code| code.reads.contains(variable))
                };
                arguments
                    .iter()
                    .filter(|argument| is_read(&argument.0))
                    .map(|argument| argument.1.place)
                    .collect()
            }
            Op::Test(TestOp::Within { list, .. } | TestOp::At { list, .. })
            | Op::Choice(ChoiceOp::Cut { list, .. }) => {
                return self.demand_way_to(*list);
            }
            Op::List(ListOp::Operands(Gather::Collapsed(of, ..)))
            | Op::Choice(ChoiceOp::Ways(of, ..))
            | Op::Test(TestOp::Native(of, _)) => {
                vec![*of]
            }
            Op::List(ListOp::Operands(_))
            | Op::Test(TestOp::Guard(..) | TestOp::Equal(..) | TestOp::Same(..))
            | Op::Seek(SeekOp::Skip { .. } | SeekOp::Find { .. })
            | Op::Choice(ChoiceOp::Swap { .. } | ChoiceOp::Deep(..)) => places.inputs(place),
            Op::Choice(ChoiceOp::Pick {
                lookup: Some(_), ..
            }) => places
                .find(&Op::Term(TermOp::Subject))
                .into_iter()
                .collect(),
            _ => Vec::new(),
        };
        read.into_iter()
            .map(|input| self.demand(input, true))
            .collect()
    }

    /// The demands for the structs that `place` is in, as no switch tests those.
    pub fn demand_way_to(&mut self, place: PlaceId) -> TokenStream {
        let rewriting = self.rewriting.filter(|_| self.may_demand);
        let is_field =
            |place: &PlaceId| matches!(self.places()[*place].op, Op::Term(TermOp::Field { .. }));
        let field = self.places().ancestors(place).find(is_field).zip(rewriting);
        field
            .and_then(|(field, rewriting)| self.address(field, rewriting))
            .map(|address| address.heads)
            .unwrap_or_default()
    }

    /// The demand for the head of `place`, or for all of it.
    pub fn demand(&mut self, mut place: PlaceId, is_whole: bool) -> TokenStream {
        let (places, Some(rewriting)) = (self.places(), self.rewriting.filter(|_| self.may_demand))
        else {
            return TokenStream::new();
        };
        loop {
            place = match &places[place].op {
                Op::Value(ValueOp::Run { list: inner, .. })
                | Op::List(ListOp::Len(inner) | ListOp::Slice(inner))
                | Op::Value(ValueOp::Present(inner)) => *inner,
                Op::Value(ValueOp::Widened(binding)) => binding.place,
                Op::List(ListOp::Symbol(term)) => return self.demand_operators(*term, rewriting),
                _ => break,
            };
        }
        let Some((ty, address)) = places[place]
            .ty
            .as_ref()
            .zip(self.address(place, rewriting))
        else {
            return TokenStream::new();
        };
        let Address {
            path,
            before,
            is_under_law,
            heads,
        } = address;
        let value = self.expr(place);
        let is_term = rewriting.rewritten(ty).is_some();
        let rule = self.first_rule;
        let own = match (path.split_last(), is_term, is_whole) {
            _ if is_under_law => self.give_up_if(&code!(__run.lacks_operands(&[#(#path),*], #rule))),
            (None, true, true) => self.give_up_if(&code!(__run.lacks_operands(&[], #rule))),
            (Some((last, path)), true, true) => {
                self.give_up_if(&code!(__run.lacks_normal(&[#(#path),*], #last..#last + 1, #rule)))
            }
            (Some(_), true, false) => self.demand_head(&path, place, rewriting),
            (_, false, true) if let Some(count) = rewriting.count_loose(ty, &value) => self.give_up_if(
                &code!(__run.lacks_normal(&[#(#path),*], 0 #(+ #before)*..#count #(+ #before)*, #rule)),
            ),
            _ => TokenStream::new(),
        };
        code!(#heads #own)
    }

    /// The demands for the fields that tell which symbol `term` applies.
    fn demand_operators(&mut self, term: PlaceId, rewriting: &Rewriting<'_>) -> TokenStream {
        let rule = self.first_rule;
        let symbol = self.places().find(&Op::List(ListOp::Symbol(term)));
        let Some(Domain::Symbols(family)) = symbol.map(|symbol| self.places().domain(symbol))
        else {
            return TokenStream::new();
        };
        let live = (0..family.variants.len()).flat_map(|variant| {
            rewriting
                .live_operators(family, variant)
                .into_iter()
                .map(move |field| (variant, field))
        });
        let mut demands = TokenStream::new();
        for (variant, index) in live.filter(|_| rewriting.rewritten(&family.ty).is_some()) {
            let Some(Address {
                path,
                is_under_law: false,
                ..
            }) = self.address(term, rewriting)
            else {
                break;
            };
            let ty = &family.variants[variant].fields[index].ty;
            let name = local("operator", 0);
            let Some(count) =
                rewriting.count(&family.variants[variant].fields[index], &code!(#name))
            else {
                continue;
            };
            let before = self.operands_before(term, family, variant, index, rewriting);

            let may_change = rewriting.may_change(ty, &code!(#name));
            let value = self.expr(term);
            let symbol = self.cx.symbol_of(family, &value);
            let lacks = code!(#may_change && if #symbol.is_associative() {
                __run.lacks_operands(&[#(#path),*], #rule)
            } else {
                __run.lacks_normal(&[#(#path),*], 0 #(+ #before)*..#count #(+ #before)*, #rule)
            });
            let arm = self
                .cx
                .arm(family, variant, &[(index, name)], Access::Shared, lacks);
            demands.extend(self.give_up_if(&code!((match #value { #arm _ => false }))));
        }
        demands
    }

    /// How many operands each field of `term` before the one at `index` holds.
    fn operands_before(
        &mut self,
        term: PlaceId,
        family: &FamilyRef,
        variant: usize,
        index: usize,
        rewriting: &Rewriting<'_>,
    ) -> Vec<TokenStream> {
        let cx = self.cx;
        let term = self.expr(term);
        let earlier = family.variants[variant].fields[..index].iter().enumerate();
        let count = |(index, field): (usize, &Field)| {
            rewriting
                .count(field, &cx.field_of(family, variant, index, &term))
                .filter(|_| field.is_operand())
        };
        earlier.filter_map(count).collect()
    }

    fn demand_head(
        &mut self,
        path: &[TokenStream],
        term: PlaceId,
        rewriting: &Rewriting<'_>,
    ) -> TokenStream {
        let may_change = rewriting.has_rules(self.places().ty(term), &self.expr(term));
        let rule = self.first_rule;
        self.give_up_if(&code!(#may_change && __run.lacks_head(&[#(#path),*], #rule)))
    }

    /// If `term` is a wrapper, the demand for all that it holds. A path does not count wrappers.
    fn demand_wrapped(
        &mut self,
        path: &[TokenStream],
        term: PlaceId,
        family: &FamilyRef,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let symbols: TokenStream = self.cx.symbols(&family.ty);
        let value: TokenStream = self.expr(term);
        let rule: usize = self.first_rule;
        self.give_up_if(&code!(
            #rt::Symbols::is_wrapper(#symbols, #value) && __run.lacks_operands(&[#(#path),*], #rule)
        ))
    }

    fn give_up_if(&self, condition: &TokenStream) -> TokenStream {
        let leave = self.acceptor.leave(&code!(!0));
        code!(if #condition { #leave })
    }

    /// None if the place cannot change, or has been forced with a list around it.
    fn address(&mut self, place: PlaceId, rewriting: &Rewriting<'_>) -> Option<Address> {
        let places = self.places();
        let Some((parent, _)) = places.parent(place) else {
            return (places[place].op == Op::Term(TermOp::Subject)).then(Address::default);
        };
        let mut address = self.address(parent, rewriting)?;
        match &places[place].op {
            _ if address.is_under_law => return Some(address),
            Op::Term(TermOp::Deref(pointer))
                if places
                    .ty(*pointer)
                    .pointers()
                    .contains(&crate::model::Pointer::Reference) =>
            {
                return None;
            }
            Op::Term(TermOp::Deref(_)) | Op::List(ListOp::Slice(_)) => {}
            Op::Term(TermOp::Head(of, family) | TermOp::Stored(of, family)) => {
                let is_term: bool = rewriting.rewritten(places.ty(*of)).is_some();
                if is_term && !address.path.is_empty() {
                    let head: TokenStream = self.demand_head(&address.path, *of, rewriting);
                    address.heads.extend(head);
                }
                if is_term && matches!(places[place].op, Op::Term(TermOp::Head(..))) {
                    let inside: TokenStream = self.demand_wrapped(&address.path, *of, family);
                    address.heads.extend(inside);
                } else {
                    address.is_under_law = true;
                }
                return Some(address);
            }
            Op::Term(TermOp::Field {
                of,
                family,
                variant,
                index,
            }) => {
                let fields = &family.variants[*variant].fields;
                let has_no_impl =
                    family.declaration.is_some() && rewriting.rewritten(&family.ty).is_none();
                if !fields[*index].is_operand()
                    || has_no_impl && !self.cx.types.is_passed(&family.ty)
                {
                    return None;
                }
                if has_no_impl {
                    address.is_under_law = true;
                    let path = &address.path;
                    let rule = self.first_rule;
                    address.heads.extend(
                        self.give_up_if(&code!(__run.lacks_operands(&[#(#path),*], #rule))),
                    );
                    return Some(address);
                }
                if family.is_product() && family.declaration.is_some() && !address.path.is_empty() {
                    let head = self.demand_head(&address.path, *of, rewriting);
                    address.heads.extend(head);
                }
                if let Some(lawful) = family
                    .symbols_over(*variant)
                    .find(|symbol| symbol.has_law())
                {
                    rewriting.count(&fields[*index], &code!(_))?;
                    if lawful.fixed.is_empty() {
                        address.is_under_law = true;
                        return Some(address);
                    }
                    // Other symbols over this variant may have no law.
                    let symbol = self.cx.symbol_of(family, &self.expr(*of));
                    let path = &address.path;
                    let rule = self.first_rule;
                    let lacks =
                        code!(#symbol.has_law() && __run.lacks_operands(&[#(#path),*], #rule));
                    address.heads.extend(self.give_up_if(&lacks));
                }
                address
                    .before
                    .extend(self.operands_before(*of, family, *variant, *index, rewriting));
            }
            Op::Term(TermOp::Item { list, at }) => {
                let rt = self.cx.rt;
                let at = self.position(*list, *at);
                let items = self.expr(*list);
                let each = rewriting.count_loose(places.ty(*list), &code!(__earlier))?;
                address.before.push(code!(#rt::Iterator::sum::<usize>(#items.iter().take(#at).map(|__earlier| #each))));
            }
            _ => return None,
        }
        let is_term = !matches!(places[place].op, Op::List(ListOp::Slice(_)))
            && places.ty(place).pointers().is_empty()
            && rewriting.rewritten(places.ty(place)).is_some();
        if is_term {
            let before = std::mem::take(&mut address.before);
            address.path.push(code!((0 #(+ #before)*)));
        }
        Some(address)
    }
}
