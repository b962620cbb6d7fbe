//! A switch, as a Rust `match`.

use std::collections::BTreeSet;

use proc_macro2::{Literal, Span, TokenStream};

use super::place;
use super::state::SearchPrinter;
use super::state::Target;
use crate::automaton::NodeId;
use crate::automaton::places::{Domain, Op, PlaceId, TermOp};
use crate::emit::child::Access;
use crate::emit::context::Graph;
use crate::emit::impls::Impls;
use crate::model::{FamilyRef, Scalar, Values};

/// From so many cases on, a `match` is compiled to a table of jumps.
const JUMP_TABLE: usize = 4;

impl SearchPrinter<'_> {
    pub(super) fn switch(&mut self, place: PlaceId, cases: &[(Values, NodeId)]) -> TokenStream {
        let domain = self.places().domain(place);
        let failing = domain
            .values()
            .without(&Values::union(cases.iter().map(|case| &case.0)));
        let mut arms: Vec<(Values, TokenStream, BTreeSet<PlaceId>)> = Vec::new();
        for (values, node) in cases {
            let (code, fields) = self.fields_of(|this| {
                if failing.is_empty() {
                    this.node(*node)
                } else {
                    this.branch(*node)
                }
            });
            let is_bound = |field: &PlaceId| matches!(self.places()[*field].op, Op::Term(TermOp::Field { of, variant, .. }) if of == place && values.only() == Some(variant as u128));
            let (bound, outer): (BTreeSet<PlaceId>, BTreeSet<PlaceId>) =
                fields.into_iter().partition(is_bound);
            self.fields.extend(outer);
            arms.push((values.clone(), code, bound));
        }
        let failing_value = failing.ranges().first().map_or(u128::MAX, |range| range.0);
        arms.extend((!failing.is_empty()).then(|| (failing, TokenStream::new(), BTreeSet::new())));

        // The values that no pattern can name go in the `_` arm, or else the longest list of them.
        let redex = self
            .impls
            .filter(|_| self.places()[place].op == Op::Term(TermOp::Subject));
        let is_unpacked = |family: &FamilyRef| {
            let variant = cases.first().and_then(|case| case.0.only());
            redex
                .zip(variant)
                .is_some_and(|(redex, variant)| redex.is_unpacked(family, variant as usize))
        };
        let unnamed = match domain {
            Domain::Variants(family) if is_unpacked(family) => failing_value,
            Domain::Variants(family) => family.variants.len() as u128,
            Domain::Scalar(scalar) => scalar.bounds().1.saturating_add(1),
            _ => u128::MAX,
        };
        let size = |values: &Values| {
            values.ranges().iter().fold(0u128, |size, range| {
                size.saturating_add(range.1 - range.0).saturating_add(1)
            })
        };
        let unbound = (0..arms.len()).filter(|&at| arms[at].2.is_empty());
        let last = unbound
            .max_by_key(|&at| (arms[at].0.contains(unnamed), size(&arms[at].0)))
            .map(|at| arms.remove(at).1);
        let last = last.map(|code| code!(_ => { #code }));
        let arms = arms.iter().filter_map(|(values, code, bound)| {
            let pattern = self.spell(domain, values, bound, redex)?;
            let body = match (domain, values.only()) {
                (Domain::Variants(family), Some(variant)) if !bound.is_empty() => self.cx.opened(
                    family,
                    variant as usize,
                    &self.named_fields(bound),
                    Access::Shared,
                    code!({ #code }),
                ),
                _ => code!({ #code }),
            };
            Some(code!(#pattern => #body))
        });
        let arms: Vec<TokenStream> = arms.collect();

        let value = self.glance(place).unwrap_or_else(|| self.expr(place));
        let scrutinee = match domain {
            Domain::Scalar(_) => code!(*#value),
            Domain::Text => self.cx.text(self.places().ty(place), &value),
            _ => value,
        };
        let arms: TokenStream = code!({ #(#arms)* #last });
        match self.filter(place, cases, &code!(__tested)) {
            Some(filter) => {
                code!(match #scrutinee { __tested => if #filter { match __tested #arms } })
            }
            None => code!(match #scrutinee #arms),
        }
    }

    /// A reference to the node at `place` that lasts only for its switch, where the plan allows that.
    fn glance(&mut self, place: PlaceId) -> Option<TokenStream> {
        let Op::Term(TermOp::Head(id, family)) = &self.places()[place].op else {
            return None;
        };
        let is_in_block: bool = matches!(
            (&self.target, self.cx.graph),
            (Target::Block, Graph::Borrowed { .. })
        );
        let may_glance: bool = self.search.layout.glances && self.resume.is_some();
        if !may_glance || !is_in_block || !family.is_linked || family.has_wrappers() {
            return None;
        }
        let (ids, id): (TokenStream, TokenStream) = (self.cx.ids(&family.ty), self.expr(*id));
        Some(code!(#ids.glance(#id, __runs_once).node()))
    }

    /// A test that the `node` at `place` has one of the `cases`. Below the root, most nodes have none in a net
    /// that finds all matches, and a processor predicts a test better than a jump through a table.
    fn filter(
        &self,
        place: PlaceId,
        cases: &[(Values, NodeId)],
        node: &TokenStream,
    ) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let places = self.places();
        let Domain::Variants(family) = places.domain(place) else {
            return None;
        };
        let count = family.variants.len();
        let wanted = Values::union(cases.iter().map(|case| &case.0));
        let is_inner = places.ancestors(place).any(|outer| {
            matches!(
                places[outer].op,
                Op::Term(TermOp::Field { .. } | TermOp::Output(..))
            )
        });
        let is_numbered =
            family.declaration.is_some() && family.has_node() && count < u64::BITS as usize;
        let is_sparse = cases.len() >= JUMP_TABLE && wanted.below(count).count() * 2 <= count;
        let is_in_net: bool = self.automaton.is_tree || matches!(self.target, Target::Best(_));
        if !(is_in_net && is_inner && is_numbered && is_sparse)
            || matches!(places[place].op, Op::Term(TermOp::Stored(..)))
        {
            return None;
        }
        let mask: u64 = wanted.below(count + 1).map(|variant| 1 << variant).sum();
        let call = family.call.unwrap_or(0);
        let owner = if family.is_linked {
            code!(arena::Linked)
        } else {
            code!(Node)
        };
        Some(code!((#mask >> #rt::#owner::<_, #call>::variant(#node)) & 1 != 0))
    }

    /// The number and the name of each of these fields.
    fn named_fields(&self, fields: &BTreeSet<PlaceId>) -> Vec<(usize, syn::Ident)> {
        let named = |&field: &PlaceId| match self.places()[field].op {
            Op::Term(TermOp::Field { index, .. }) => Some((index, place::name(field))),
            _ => None,
        };
        fields.iter().filter_map(named).collect()
    }

    fn spell(
        &self,
        domain: &Domain,
        values: &Values,
        bound: &BTreeSet<PlaceId>,
        redex: Option<&Impls<'_>>,
    ) -> Option<TokenStream> {
        let scalar = match domain {
            Domain::Variants(family) if bound.is_empty() && family.embeds_enum() => {
                let variants: Vec<usize> = values.below(family.variants.len()).collect();
                return Some(self.cx.any_of(family, &variants));
            }
            Domain::Variants(family) => {
                let bound = self.named_fields(bound);
                let variants = values
                    .below(family.variants.len())
                    .map(|variant| match redex {
                        Some(redex) => redex.redex_pattern(family, variant, &bound),
                        None => self.cx.pattern(family, variant, &bound),
                    });
                return Some(code!(#(#variants)|*));
            }
            Domain::Text => {
                let texts = &self.cx.source.texts;
                let texts = values
                    .below(texts.len())
                    .map(|number| Literal::string(&texts[number]));
                return Some(code!(#(#texts)|*));
            }
            Domain::Scalar(scalar) => *scalar,
            Domain::Symbols(_) => Scalar::Integer {
                is_signed: false,
                bits: 32,
            },
            Domain::Count(..) => Scalar::Size { is_signed: false },
        };
        Some(spelt(&scalar.spell_all(values)?))
    }
}

/// The tokens of numbers that the compiler has written out.
pub(super) fn spelt(text: &str) -> TokenStream {
    let tokens = text.parse::<TokenStream>().unwrap_or_default().into_iter();
    tokens
        .map(|mut token| {
            token.set_span(Span::mixed_site());
            token
        })
        .collect()
}
