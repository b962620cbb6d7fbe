//! The call of a sieve, with its two functions. `core/src/sieve` explains what it does.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::Ident;

use super::dismantle::Supplies;
use crate::automaton::Automaton;
use crate::emit::arm::Arm;
use crate::emit::child::{Access, TypeRoute};
use crate::emit::context::{local, through};
use crate::emit::dispatch::dispatch;
use crate::emit::rewriter::Rewriting;
use crate::emit::search::{Acceptor, Search};
use crate::emit::template::{Builder, Destination, Supply, default};
use crate::model::{Body, Field, Piece, Template, TemplateKind, Type, VarId};
use crate::optimize::{Effect, Sieve, Sieved};
use crate::planning::{Sifting, Stage};

/// The values that new nodes take from the application, by the templates that stand for them.
type Inherited = HashMap<Template, Ident>;

/// Notes each item that the operand may fit.
struct Filing<'a>(&'a Sieve);

impl Filing<'_> {
    /// The rule and the item of each filter.
    fn items(&self) -> impl Iterator<Item = (usize, usize)> {
        let rules = self.0.rules.iter().enumerate();
        rules.flat_map(|(rule, sieved)| (0..sieved.filters.len()).map(move |item| (rule, item)))
    }

    /// Whether equal values of `variable` have one digest in all items of `rule`. They need not, if the
    /// types of its places differ, or if a list is ordered in one place and not in another.
    fn has_one_digest(&self, filters: &Automaton, rule: usize, variable: VarId) -> bool {
        let is_of_rule =
            |filter: usize| self.items().nth(filter).is_some_and(|item| item.0 == rule);
        let lines = filters.lines.iter().filter(|line| is_of_rule(line.rule));
        let types: Vec<&Type> = lines
            .map(|line| filters.places.ty(line.bindings[&variable].place).pointee())
            .collect();
        let is_list = |ty: &Type| ty.list().is_some();
        types
            .iter()
            .all(|ty| *ty == types[0] && !ty.holds(&is_list))
    }
}

impl Acceptor for Filing<'_> {
    fn accept(&self, search: &mut Search<'_>, line: usize, _: bool) -> TokenStream {
        let cx = search.cx;
        let rt = cx.rt;
        let automaton = search.automaton;
        let line = &automaton.lines[line];
        let (rule, item) = self
            .items()
            .nth(line.rule)
            .expect("each filter is for an item");
        let sieved = &self.0.rules[rule];
        let mut key = code!(0);
        let mut statements = TokenStream::new();
        for variable in &sieved.shared {
            let place = line.bindings[variable].place;
            let value = search.expr(place);
            let laws = cx.laws_of(automaton.places.ty(place), &value);
            if self.has_one_digest(automaton, rule, *variable) {
                key = code!(#rt::mix(#key, #rt::sieve::Keys::digest(#laws, #value)));
            }
            if sieved.spreading.contains(variable) {
                let applies = cx.applies(&self.0.symbol, &value);
                statements.extend(code!(if #applies { __keys.end_after(#rule); }));
            }
        }
        code!(#statements __keys.add(#rule, #item, #key);)
    }

    fn leave(&self, _: &TokenStream) -> TokenStream {
        TokenStream::new()
    }

    fn rule_name(&self, _: usize) -> String {
        String::new()
    }
}

impl<'a> Rewriting<'a> {
    /// The sieves of an impl. A sieve picks operands into a list, which must have no rules of its own.
    pub fn siftings(&self, owner: usize) -> impl Iterator<Item = &'a Sifting<'a>> {
        self.siftings.iter().filter(move |sifting| {
            let sieve = sifting.sieve;
            sifting.owner == owner
                && self.rewritten(&sieve.picked).is_none()
                && self
                    .live_operators(&sieve.symbol.family, sieve.symbol.variant)
                    .is_empty()
        })
    }

    /// Sifts `__subject` if it is a large application of the symbol. `node` moves it out of its place, unless
    /// it must be cloned. `finish` puts back `__sifted`, and ends with `__outcome`.
    pub fn sift(
        &'a self,
        sifting: &'a Sifting<'a>,
        node: Option<&TokenStream>,
        finish: &TokenStream,
    ) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let sieve = sifting.sieve;
        let symbol = &sieve.symbol;
        let applies = cx.applies(symbol, &code!(__subject));
        let symbols = cx.symbols(&symbol.family.ty);
        let id = cx.symbol_id(symbol);
        let flat = code!(#rt::Flatten::flat(#symbols, __subject, #id));
        let associative = cx.associative(symbol, &[], self.opening(&symbol.family));
        let operands = match node {
            Some(node) => code!(__associative.operands(#node)),
            None => {
                let item = cx.convert(code!(__item), &symbol.family.ty, symbol.operand_type());
                code!(#rt::copies::<_, #rt::Vec<_>>(&#rt::whole_sequence(#flat), |__item| #item))
            }
        };
        let (inherited, inheritances) = self.inherited_by(sieve);
        let items = sieve.rules.iter().map(|sieved| sieved.filters.len());
        let keys = self.keys(sifting);
        let steps = sieve.rules.iter().zip(&sifting.steps).enumerate();
        let steps = steps.map(|(number, (sieved, stage))| {
            let step = self.sieve_step(sifting, sieved, stage, &inherited, node.is_some());
            code!(#number => { #step })
        });
        let error = self.error_type();
        let sifted = self.sifted(sieve, &inherited);
        code! {
            if #applies && #rt::sieve::is_large(#rt::Operands::new(#flat).len()) {
                #inheritances
                let __associative = #associative;
                let mut __operands = #operands;
                let __outcome = #rt::sieve::sift::<_, #error>(&mut __operands, &[#(#items),*], #keys, |__rule, __picked| {
                    match __rule { #(#steps)* _ => {} }
                    #rt::Ok(#rt::sieve::Verdict::Refused)
                });
                let __sifted = #sifted;
                #finish
            }
        }
    }

    /// Reads each inherited field while the application is whole.
    fn inherited_by(&self, sieve: &Sieve) -> (Inherited, TokenStream) {
        let steps = sieve
            .rules
            .iter()
            .filter_map(|sieved| match &sieved.rule.body {
                Body::Template(template) => Some(template),
                Body::Expression(_) => None,
            });
        let templates = steps.chain(sieve.fields.iter().map(|field| &field.1));
        let mut inherited = Inherited::new();
        let mut statements = TokenStream::new();
        for part in templates.flat_map(Template::walk) {
            if matches!(part.kind, TemplateKind::Inherited(_)) && !inherited.contains_key(part) {
                let name = local("inherited", inherited.len());
                let value = default(self.cx, part);
                statements.extend(code!(let #name = #value;));
                inherited.insert(part.clone(), name);
            }
        }
        (inherited, statements)
    }

    /// The application of the symbol to `__operands`.
    fn sifted(&self, sieve: &Sieve, inherited: &Inherited) -> TokenStream {
        let ty = &sieve.symbol.family.ty;
        let operands = Template {
            ty: ty.clone(),
            kind: TemplateKind::Variable(VarId(0)),
        };
        let application = Template {
            ty: ty.clone(),
            kind: TemplateKind::Apply {
                symbol: sieve.symbol.clone(),
                operands: vec![Piece::Splice(operands)],
                fields: sieve.fields.clone(),
                identity: None,
            },
        };
        let mut builder = Builder::new(self.cx, None);
        builder.opening = Some(self.opening(&sieve.symbol.family));
        builder.inherited.clone_from(inherited);
        let name = Ident::new("__operands", proc_macro2::Span::mixed_site());
        builder.provide(
            VarId(0),
            Supply::Store(name, sieve.symbol.operand_type().clone(), false),
        );
        builder.block(&application, &Destination::Value(ty.clone()))
    }

    fn keys(&self, sifting: &Sifting<'_>) -> TokenStream {
        let rt = self.cx.rt;
        let filing = Filing(sifting.sieve);
        let search = Search::new(self.cx, &sifting.filters.automaton, &filing, None).emit(None);
        let subject = through(code!(__operand), sifting.sieve.symbol.operand_type());
        code!(|__operand, __keys| {
            let __subject = #subject;
            let __yielded = &mut <#rt::Yielded as #rt::Default>::default();
            let () = '__found: { #search };
        })
    }

    /// Tries one rule on `__picked`.
    fn sieve_step(
        &'a self,
        sifting: &'a Sifting<'a>,
        sieved: &Sieved,
        stage: &'a Stage<'a>,
        inherited: &Inherited,
        may_move: bool,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let (failure, check) = self.failures([&sieved.rule]).unzip();
        let halt = code!(return #rt::Ok(#rt::sieve::Verdict::Halt));
        let with_body = |mut arm: Arm<'a>| {
            let (Body::Template(template), Effect::Front | Effect::Back) =
                (&arm.rule.body, sieved.effect)
            else {
                return (arm, code!({ #check #halt }));
            };
            let name = arm.rule_name();
            let supplies = Supplies::new(self, &stage.automaton, &mut arm, template, may_move);
            let node = code!(#rt::replace(__picked, #rt::Vec::new()));
            let destination = Destination::Value(sifting.sieve.picked.clone());
            let [early, late] =
                supplies
                    .inheriting(inherited)
                    .build_in_two(&node, template, &destination);
            let (may_fire, settle) = match self.is_in_place {
                true => (
                    code!(__run.may_fire()),
                    self.settle_picked(sifting.sieve, &sieved.rule),
                ),
                false => (code!(__run.fire::<__Mode>(#name)), TokenStream::new()),
            };
            let end = if sieved.effect == Effect::Front {
                code!(Front)
            } else {
                code!(Back)
            };
            let body = code!({
                #check
                if !#may_fire { #halt }
                #early
                *__picked = __associative.flat({ #late });
                #settle
                return #rt::Ok(#rt::sieve::Verdict::#end);
            });
            (arm, body)
        };
        let arms = sifting
            .block
            .arms(stage)
            .into_iter()
            .map(with_body)
            .collect();
        let search = dispatch(
            self.cx,
            sifting.block.written,
            &stage.automaton,
            arms,
            Some(self),
            &code!({ #check }),
        );
        code!(#failure let __subject = &*__picked; #search;)
    }

    /// Counts a step in place, and normalizes the operands that it has built.
    fn settle_picked(&self, sieve: &Sieve, rule: &crate::model::Rule) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let levels = self.spelt(self.new_levels(rule));
        let list = Field::new(String::new(), sieve.picked.clone());
        let visits = self.visiting(
            Access::Mutable,
            &TypeRoute::Unknown,
            &code!(__walker.visit(__item, __depth)),
            |visit| visit.items(&list, &sieve.picked, &code!((&mut *__picked))),
        );
        code! {
            __run.count_step();
            let (__depth, __role) = (#levels, 0);
            let __settled = #rt::apply::normalize_parts(#this, __run, __hosts, |__walker| #visits);
            *__picked = __associative.flat(#rt::replace(__picked, #rt::Vec::new()));
            __settled?;
        }
    }
}
