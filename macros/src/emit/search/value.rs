//! The values of variables: as the user's code reads them, and as later occurrences compare them.

use proc_macro2::{Span, TokenStream};
use syn::Ident;
use syn::ext::IdentExt;

use super::{Search, place};
use crate::automaton::plan::{Binding, Form, Op, PlaceId, Plan};
use crate::emit::template::{Builder, Destination};
use crate::emit::{Context, generated, local};
use crate::model::{CodeId, SymbolRef, Template, Type, VarId};

/// Bindings, to be written as statements or as the conditions of a guard.
#[derive(Default)]
pub struct Lets(Vec<(TokenStream, TokenStream)>);

impl Lets {
    pub fn add(&mut self, pattern: TokenStream, value: TokenStream) {
        self.0.push((pattern, value));
    }

    pub fn statements(&self) -> TokenStream {
        self.0
            .iter()
            .map(|(pattern, value)| code!(let #pattern = #value;))
            .collect()
    }

    pub fn conditions(&self) -> Vec<TokenStream> {
        self.0
            .iter()
            .map(|(pattern, value)| code!(let #pattern = #value))
            .collect()
    }
}

/// How to give the user a variable.
pub struct Reading<'r> {
    pub binding: &'r Binding,
    /// The place's value, by reference unless it is `Copy`.
    pub value: TokenStream,
    pub plan: &'r Plan,
}

impl Reading<'_> {
    /// The `Cow` of a value that may have to be built. If it cannot be, the error stands at `blame`.
    pub fn built(&self, cx: Context<'_>, blame: Span) -> Option<TokenStream> {
        let (rt, Form::Value { symbols, defaults }) = (cx.rt, &self.binding.form) else {
            return None;
        };
        let mut builder = Builder::new(cx, None);
        builder.blame = blame;
        let applications = symbols.iter().map(|symbol| {
            let id = cx.symbol_id(symbol);
            let application = builder.copy_of(symbol, &code!(__operands));
            code!(#rt::Value::Many(__symbol, __operands) if *__symbol == #id => #rt::Cow::Owned(#application),)
        });
        let defaults = defaults.iter().map(|&number| {
            let default = default(cx, &self.plan.defaults[number]);
            code!(#rt::Value::Default(#number) => #rt::Cow::Owned(#default),)
        });
        let build = code!(match __value { #rt::Value::One(__term) => #rt::Cow::Borrowed(*__term), #(#applications)* #(#defaults)* _ => #rt::unreachable() });
        let value = &self.value;
        Some(if self.binding.is_optional {
            code!(#value.as_ref().map(|__value| #build))
        } else {
            code!(({ let __value = #value; #build }))
        })
    }

    /// Binds `name`. What it borrows from goes in `storage`, if it must outlive the bindings.
    pub fn bind(&self, cx: Context<'_>, name: &Ident, storage: Option<&Ident>, lets: &mut Lets) {
        let rt = cx.rt;
        let value = &self.value;
        if self.binding.form.is_copy() {
            return lets.add(code!(#name), value.clone());
        }
        if let (Op::Bound(slot, Form::Value { .. }), None) =
            (&self.plan[self.binding.place].op, storage)
        {
            let slot = cx.slot(*slot);
            return lets.add(code!(#name), code!(__table.term(#slot, &__build)));
        }
        let built = self.built(cx, name.span());
        let holder = self.holder(name);
        let borrowed = quote::quote_spanned!(generated(name.span())=> &#holder);
        let (held, reference) = match (&built, storage) {
            (Some(built), Some(storage)) => (code!(&*#storage.insert(#built)), code!(#holder)),
            (Some(built), None) => (built.clone(), borrowed),
            (None, Some(storage)) => (
                code!(&*#storage.insert(#rt::Clone::clone(#value))),
                code!(#holder),
            ),
            (None, None) => (value.clone(), code!(#holder)),
        };
        lets.add(code!(#holder), held);
        lets.add(
            code!(#name),
            match (built.is_some(), self.binding.is_optional) {
                (true, true) => code!(#rt::Option::as_deref(#reference)),
                (true, false) => code!(#rt::Deref::deref(#reference)),
                (false, true) => code!(#reference.as_ref()),
                (false, false) => reference,
            },
        );
    }

    /// The local that a variable borrows from. rustc's message for a borrow that outlives it is fixed
    /// but for this name, so the name says what to do. It is shown only if it has a span of the user's.
    fn holder(&self, name: &Ident) -> Ident {
        let advice = match &self.binding.form {
            Form::Value { defaults, .. } if defaults.is_empty() => {
                "_lives_only_in_its_arm_so_clone_it_or_write_one_before_it"
            }
            Form::Value { .. } => "_has_a_default_and_lives_only_in_its_arm_so_clone_it",
            Form::Term | Form::Slice(_) | Form::Sequence { .. } => return local("view", 0),
        };
        let stem = name.unraw().to_string().to_lowercase();
        Ident::new(
            &format!("variable_{}{advice}", stem.trim_matches('_')),
            name.span(),
        )
    }
}

pub(super) fn default(cx: Context<'_>, template: &Template) -> TokenStream {
    Builder::new(cx, None).block(template, &Destination::Value(template.ty.clone()))
}

impl<'a> Search<'a> {
    pub fn reading<'r>(&mut self, binding: &'r Binding) -> Reading<'r>
    where
        'a: 'r,
    {
        Reading {
            binding,
            value: self.expr(binding.place),
            plan: self.plan(),
        }
    }

    /// Binds the variables of some code, and marks them as used.
    pub fn variables(&mut self, code: CodeId, arguments: &[Binding], is_stored: bool) -> Lets {
        let mut lets = Lets::default();
        for (name, binding) in self.cx.source.code(code).1.iter().zip(arguments) {
            let storage = (is_stored && !binding.form.is_copy()).then(|| self.fresh_storage());
            self.reading(binding)
                .bind(self.cx, name, storage.as_ref(), &mut lets);
            lets.add(code!(_), code!(&#name));
        }
        lets
    }

    /// Normalizes the template of a `where` clause into storage, from which the rule may move parts.
    pub(super) fn computed(
        &mut self,
        place: PlaceId,
        template: &Template,
        arguments: &[(VarId, Binding)],
    ) -> TokenStream {
        let rt = self.cx.rt;
        let name = place::name(place);
        let storage = local("where", place.0);
        let mut builder = Builder::new(self.cx, self.rewriting);
        let binding = |variable: &VarId| {
            arguments
                .iter()
                .find(|argument| argument.0 == *variable)
                .map(|argument| argument.1.clone())
        };
        for code in template.code() {
            let lets = self.variables(
                code.id,
                &code.reads.iter().filter_map(binding).collect::<Vec<_>>(),
                false,
            );
            builder.provide_code(code.id, lets.statements());
        }
        for (variable, binding) in arguments {
            let pointer = self.plan().pointer(binding.place);
            let raw = (binding.form == Form::Term && !binding.is_optional)
                .then(|| (self.expr(pointer), self.plan().ty(pointer).clone()));
            builder.provide_borrowed(*variable, &self.reading(binding), raw);
        }
        let ty = self.plan().ty(place);
        let held = self
            .rewriting
            .map_or(ty, |rewriting| rewriting.holder(&template.ty));
        let value = builder.block(template, &Destination::Value(held.clone()));
        let value = self.rewriting.map_or(value.clone(), |rewriting| {
            rewriting.settle(&template.ty, &value)
        });
        let value = self.cx.convert(value, held, ty);
        let leave = self.acceptor.leave(&code!(!0));
        self.storage.insert(storage.clone());
        code! {
            #storage = #rt::Some(#value);
            let (#rt::Some(#name), false) = (&#storage, __run.is_exhausted()) else { #leave };
        }
    }

    /// A `Value` with no default left in it.
    fn resolved(&self, binding: &Binding, value: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        match &binding.form {
            Form::Value { defaults, .. } if defaults.is_empty() => value.clone(),
            Form::Value { defaults, .. } => {
                let templates = defaults
                    .iter()
                    .map(|&number| default(self.cx, &self.plan().defaults[number]));
                code!((&#value.or(&match #value { #(#rt::Value::Default(#defaults) => #rt::Some(#templates),)* _ => #rt::None })))
            }
            _ => code!((&#rt::Value::One(#value))),
        }
    }

    fn term_of(&self, binding: &Binding, value: &TokenStream) -> Option<TokenStream> {
        match &binding.form {
            Form::Term => Some(value.clone()),
            Form::Value { symbols, .. } if symbols.is_empty() => {
                let value = self.resolved(binding, value);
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
            Form::Slice(item) => {
                let sequence = self.slice_as_sequence(value, item);
                Some(code!((&#sequence)))
            }
            Form::Sequence { .. } => Some(value.clone()),
            _ => None,
        }
    }

    /// What to look for among operands: a `&Sequence`, or a symbol and a `&Value` to spread over it.
    pub(super) fn needle(
        &mut self,
        binding: &Binding,
        symbol: Option<&SymbolRef>,
    ) -> (Option<TokenStream>, TokenStream) {
        let rt = self.cx.rt;
        let value = self.expr(binding.place);
        match self.sequence_of(binding, &value) {
            Some(run) => (None, run),
            None => (
                Some(symbol.map_or(code!(#rt::SymbolId::NONE), |symbol| {
                    self.cx.symbol_id(symbol)
                })),
                self.resolved(binding, &value),
            ),
        }
    }

    /// Whether two occurrences agree. One that is absent agrees with one that is sure to be there.
    pub(super) fn same(&mut self, a: &Binding, b: &Binding, ty: &Type) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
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
            let x = self.resolved(a, &x);
            let y = self.resolved(b, &y);
            let laws = cx.laws(ty, &code!(__a.probe()));
            code!(match (#x, #y) { (__a, __b) => __a.is(__b, #laws) })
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
