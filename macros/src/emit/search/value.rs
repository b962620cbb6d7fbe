//! The values of variables: as the user's code reads them, and as later occurrences compare them.

use proc_macro2::TokenStream;

use super::state::SearchPrinter;
use crate::automaton::places::{Binding, Form, PlaceId};
use crate::emit::template::{Lets, Reading, default, found_among, is_built_by};
use crate::model::{CodeId, Scalar, SymbolRef, Ty, Type};

impl<'a> SearchPrinter<'a> {
    pub fn reading<'r>(&mut self, binding: &'r Binding) -> Reading<'r>
    where
        'a: 'r,
    {
        Reading {
            binding,
            value: self.expr(binding.place),
            search: self.search,
        }
    }

    /// Binds the variables of some code, and marks them as used.
    pub fn variables(&mut self, code: CodeId, arguments: &[Binding], is_stored: bool) -> Lets {
        let mut lets = Lets::default();
        for (name, binding) in self.cx.source.code(code).1.iter().zip(arguments) {
            let storage = (is_stored && binding.form.is_held()).then(|| self.fresh_storage());
            self.reading(binding)
                .bind(self.cx, name, storage.as_ref(), &mut lets);
            lets.add(code!(_), code!(&#name));
        }
        lets
    }

    /// Whether the value may be a default in an arena.
    fn has_default_without_id(&self, binding: &Binding) -> bool {
        matches!(&binding.form, Form::Value { defaults, .. } if defaults.iter().any(|&number| self.cx.types.is_linked(&self.places().defaults[number].ty)))
    }

    /// A `Value` with no default left in it. In an arena, a default stays unless one of the `candidates` is it.
    fn resolved(
        &self,
        binding: &Binding,
        value: &TokenStream,
        candidates: &TokenStream,
    ) -> TokenStream {
        let rt = self.cx.rt;
        match &binding.form {
            Form::Value { defaults, .. } if defaults.is_empty() => value.clone(),
            Form::Value { defaults, .. } if self.has_default_without_id(binding) => {
                let tests = defaults
                    .iter()
                    .map(|&number| is_built_by(self.cx, &self.places().defaults[number]));
                code!((&#value.or_among(#candidates, |__default, __built| match __default { #(#defaults => #tests,)* _ => false })))
            }
            Form::Value { defaults, .. } => {
                let templates = defaults
                    .iter()
                    .map(|&number| default(self.cx, &self.places().defaults[number]));
                code!((&#value.or(&match #value { #(#rt::Value::Default(#defaults) => #rt::Some(#templates),)* _ => #rt::None })))
            }
            _ => code!((&#rt::Value::One(#value))),
        }
    }

    /// `value`, in which a default of an arena that applies an associative symbol has become operands of `among`,
    /// if that `&Value` has such.
    fn spread_default(
        &self,
        binding: &Binding,
        value: TokenStream,
        among: &TokenStream,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let Form::Value { defaults, .. } = &binding.form else {
            return value;
        };
        let arm = |&number: &usize| {
            let found = found_among(self.cx, &self.places().defaults[number])?;
            Some(code!(#number => #found,))
        };
        let arms: TokenStream = defaults.iter().filter_map(arm).collect();
        if arms.is_empty() || !self.has_default_without_id(binding) {
            return value;
        }
        code!((&#value.or_found(|__default| {
            let __among = #among;
            match __default { #arms _ => #rt::None }
        })))
    }

    fn term_of(&self, binding: &Binding, value: &TokenStream) -> Option<TokenStream> {
        match &binding.form {
            Form::Term => Some(value.clone()),
            Form::Value { symbols, .. }
                if symbols.is_empty() && !self.has_default_without_id(binding) =>
            {
                let value = self.resolved(binding, value, &code!());
                Some(code!(#value.term()))
            }
            _ => None,
        }
    }

    /// The `&T` of a variable that is sure to be one term.
    pub(super) fn as_term(&mut self, binding: &Binding) -> Option<TokenStream> {
        let value = self.expr(binding.place);
        self.term_of(binding, &value)
    }

    fn sequence_of(&self, binding: &Binding, value: &TokenStream) -> Option<TokenStream> {
        match &binding.form {
            Form::Slice(list) => {
                let sequence = self.slice_as_sequence(value, list);
                Some(code!((&#sequence)))
            }
            Form::Sequence { .. } => Some(value.clone()),
            _ => None,
        }
    }

    /// What to look for among operands: a `&Sequence`, or an `Outer` and a `&Value` to spread over it.
    pub(super) fn needle(
        &mut self,
        list: PlaceId,
        binding: &Binding,
        symbol: Option<&SymbolRef>,
    ) -> (Option<TokenStream>, TokenStream) {
        let rt = self.cx.rt;
        let value = self.expr(binding.place);
        match self.sequence_of(binding, &value) {
            Some(run) => (None, run),
            None => {
                let outer = match symbol.zip(self.places().parent(list)) {
                    Some((symbol, (application, _))) if !symbol.labels().is_empty() => {
                        let id = self.cx.symbol_id(symbol);
                        let applies = self.cx.applies(symbol, &code!(__outer));
                        let application = self.expr(application);
                        code!((#id, #rt::Some(#application).filter(|&__outer| #applies)))
                    }
                    Some((symbol, _)) => {
                        let id = self.cx.symbol_id(symbol);
                        code!((#id, #rt::None))
                    }
                    None => code!((#rt::SymbolId::NONE, #rt::None)),
                };
                let operands = self.operands(list);
                let all = code!(#operands.run(0..#operands.len()));
                let among = code!(&match #outer { (__symbol, __from) => #rt::Value::Many(__symbol, #all, __from) });
                let value = self.spread_default(binding, value, &among);
                (Some(outer), self.resolved(binding, &value, &all))
            }
        }
    }

    /// The short form of [`Self::same`], for two subterms that are sure to be there.
    fn same_terms(&mut self, a: &Binding, b: &Binding, ty: &Type) -> Option<TokenStream> {
        if [a, b]
            .iter()
            .any(|own| own.form != Form::Term || own.is_optional)
        {
            return None;
        }
        let rt: &TokenStream = self.cx.rt;
        let (a, b): (TokenStream, TokenStream) = (self.expr(a.place), self.expr(b.place));
        if matches!(**ty, Ty::Scalar(scalar) if !matches!(scalar, Scalar::Float { .. })) {
            return Some(code!((*#a == *#b)));
        }
        let laws: TokenStream = self.cx.laws_of(ty, &a);
        let is_term: bool = self.cx.types.declaration_of(ty).is_some();
        if is_term && self.search.layout.is_large {
            return Some(code!(#rt::equivalent_apart(#laws, #a, #b)));
        }
        Some(code!(#rt::equivalent(#laws, #a, #b)))
    }

    /// Whether two occurrences agree. One that is absent agrees with one that is sure to be there.
    pub(super) fn same(&mut self, a: &Binding, b: &Binding, ty: &Type) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        if let Some(test) = self.same_terms(a, b, ty) {
            return test;
        }
        let x = code!(__a);
        let y = code!(__b);
        let compare = if let Some((x, y)) = self.term_of(a, &x).zip(self.term_of(b, &y)) {
            let laws = cx.laws_of(ty, &code!(__a));
            code!(match (#x, #y) { (__a, __b) => #rt::equivalent(#laws, __a, __b) })
        } else if let Some((x, y)) = self.sequence_of(a, &x).zip(self.sequence_of(b, &y)) {
            let is_unordered = a.form.is_unordered() || b.form.is_unordered();
            let laws = cx.laws(ty, &code!(__a.__probe()));
            code!(match (#x, #y) { (__a, __b) => #rt::same_operands(__a, __b, #is_unordered, #laws) })
        } else {
            let subterm = |binding: &Binding, value: &TokenStream| {
                if binding.form == Form::Term {
                    code!([#value])
                } else {
                    code!(#value.subterm())
                }
            };
            let against =
                |own: &Binding, value: &TokenStream, other: &Binding, among: &TokenStream| {
                    let mut value = value.clone();
                    if other.form != Form::Term {
                        value = self.spread_default(own, value, among);
                    }
                    self.resolved(own, &value, &subterm(other, among))
                };
            let (x, y) = (against(a, &x, b, &y), against(b, &y, a, &x));
            let laws = cx.laws(ty, &code!(__a.probe()));
            let symbols = cx.symbols(ty);
            code!(match (#x, #y) { (__a, __b) => __a.is(__b, #laws, #symbols) })
        };
        let [(x, left), (y, right)] = [(a, x), (b, y)].map(|(binding, name)| {
            (
                if binding.is_optional {
                    code!(#rt::Some(#name))
                } else {
                    name
                },
                self.expr(binding.place),
            )
        });
        let absent = match (a.is_optional, b.is_optional) {
            (true, true) => code!((__a, __b) => __a.is_none() && __b.is_none()),
            (false, false) => TokenStream::new(),
            _ => code!(_ => true),
        };
        code!((match (#left, #right) { (#x, #y) => #compare, #absent }))
    }
}
