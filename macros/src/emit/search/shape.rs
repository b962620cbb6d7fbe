//! The types of what the iterator of an `all` block keeps between two matches.
//!
//! rustc infers them, but for one lifetime: that of the references into the iterator's own store. So a
//! shape is a type that spells `'__life` wherever it stands, and has `_` for all else.

use proc_macro2::TokenStream;

use super::state::SearchPrinter;
use crate::automaton::places::{
    Binding, ChoiceOp, Form, ListOp, NetId, Op, PlaceId, Places, TermOp,
};
use crate::emit::context::Context;
use crate::model::Descent;

impl Context<'_> {
    /// The shape of a variable's value.
    pub fn binding_shape(self, places: &Places, binding: &Binding) -> TokenStream {
        let rt = self.rt;
        let shape = match &binding.form {
            _ if !places.is_lent(binding.place, self.graph.is_lazy()) => return code!(_),
            Form::Slice(list) if list.is_iterated() => code!(#rt::Span<'__life, _, _>),
            Form::Term | Form::Slice(_) => code!(&'__life _),
            Form::Value { .. } => code!(#rt::Value<'__life, _>),
            Form::Sequence { .. } => code!(#rt::Sequence<'__life, _>),
            Form::Context(_) => code!(#rt::Hole<'__life, _>),
        };
        if binding.is_optional {
            code!(#rt::Option<#shape>)
        } else {
            shape
        }
    }
}

impl SearchPrinter<'_> {
    fn is_lent(&self, place: PlaceId) -> bool {
        self.places().is_lent(place, self.cx.graph.is_lazy())
    }

    /// The shapes of the value of `place`, and of its cursor if it is a choice.
    pub(super) fn shapes(&self, place: PlaceId) -> [TokenStream; 2] {
        let rt = self.cx.rt;
        let term = code!(&'__life _);
        match &self.places()[place].op {
            Op::List(ListOp::Operands(_)) if self.is_lent(place) => {
                [code!(#rt::Operands<'__life, _>), code!(_)]
            }
            Op::Term(TermOp::Extracted(extractor)) if extractor.is_each => {
                [code!(#rt::Stream<'__life, '__life, _, _>), code!(_)]
            }
            Op::Term(TermOp::Extracted(_)) => [term, code!(_)],
            Op::Choice(ChoiceOp::Items(_)) => [code!((#term, _)), code!(_)],
            Op::Choice(ChoiceOp::Members(_)) => [
                code!((#term, _)),
                code!(#rt::arena::Members<'__life, _, _, _>),
            ],
            Op::Choice(ChoiceOp::Deep(of, descent, is_placed)) if self.is_lent(*of) => {
                self.walk_shapes(*of, descent, *is_placed)
            }
            Op::Choice(ChoiceOp::Join(net)) => [self.join_shape(place, *net), code!(_)],
            _ => [code!(_), code!(_)],
        }
    }

    fn walk_shapes(&self, of: PlaceId, descent: &Descent, is_placed: bool) -> [TokenStream; 2] {
        let rt = self.cx.rt;
        let mut subterm = code!((&'__life _, _));
        let mut walk = if descent.is_traced {
            subterm = code!((&'__life _, _, #rt::Hole<'__life, _>));
            code!(#rt::Holes<'__life, _, _>)
        } else if is_placed
            || self.search.subterms[&(descent.clone(), self.places().ty(of).clone())].may_share
        {
            code!(#rt::SharedSubterms<'__life, _>)
        } else {
            code!(#rt::Subterms<'__life, _>)
        };
        if is_placed {
            walk = code!(#rt::Placed<#walk>);
        }
        [subterm, walk]
    }

    fn join_shape(&self, join: PlaceId, net: NetId) -> TokenStream {
        let places = self.places();
        let mut parts = vec![code!(_); places.nets[net.0][0].outputs.len()];
        for binding in &places.exports[&join] {
            if let Op::Term(TermOp::Output(_, part, _)) = places[binding.place].op {
                parts[part] = self.cx.binding_shape(places, binding);
            }
        }
        code!((#(#parts,)*))
    }
}
