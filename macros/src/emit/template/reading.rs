//! Giving the user's code the value of a variable.

use proc_macro2::{Span, TokenStream};
use syn::Ident;
use syn::ext::IdentExt;

use super::printer::{Held, ValuePrinter};
use crate::automaton::places::{Binding, Form, Op, Places, TermOp};
use crate::emit::child::Descending;
use crate::emit::context::{Context, generated, local, through};
use crate::model::{Descent, Template, Type, VarId};
use crate::plan::{Search, plain_value};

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
    pub search: &'r Search,
}

impl Reading<'_> {
    fn places(&self) -> &Places {
        &self.search.automaton.places
    }

    /// Whether it lies in a field whose type may only behave as a `Box` or a `Vec`.
    fn is_alike(&self) -> bool {
        let fields = self
            .places()
            .ancestors(self.binding.place)
            .filter_map(|place| match &self.places()[place].op {
                Op::Term(TermOp::Field {
                    family,
                    variant,
                    index,
                    ..
                }) if family.declaration.is_some() => {
                    Some(&family.variants[*variant].fields[*index])
                }
                _ => None,
            });
        let is_boxed = |ty: &Type| !ty.is_shareable() && ty.pointee().is_sized();
        let pointer = self.places()[self.places().pointer(self.binding.place)]
            .ty
            .as_ref();
        fields.take(1).any(|field| field.is_alike) && pointer.is_some_and(is_boxed)
    }

    /// The `Cow` of a value that may have to be built. If it cannot be, the error stands at `blame`.
    pub fn built(&self, cx: Context<'_>, blame: Span) -> Option<TokenStream> {
        let (rt, Form::Value { symbols, defaults }) = (cx.rt, &self.binding.form) else {
            return None;
        };
        let mut builder = ValuePrinter::new(cx, None);
        builder.blame = blame;
        let applications = symbols.iter().map(|symbol| {
            let id = cx.symbol_id(symbol);
            let application = builder.copy_of(symbol, &code!(__operands));
            code!(#rt::Value::Many(__symbol, __operands, __from) if *__symbol == #id => #rt::Cow::Owned(#application),)
        });
        let defaults = defaults.iter().map(|&number| {
            let default = default(cx, &self.places().defaults[number]);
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

    /// Whether it may borrow from the views or the facts that an iterator keeps.
    pub fn is_lent(&self, cx: Context<'_>) -> bool {
        self.places()
            .is_lent(self.binding.place, cx.graph.is_lazy())
    }

    /// Binds `name` to a `Context`.
    fn bind_context(&self, cx: Context<'_>, name: &Ident, descent: &Descent, lets: &mut Lets) {
        let rt = cx.rt;
        let start = self.places().ty(self.binding.place);
        let descending: Descending<'_> = Descending::of(cx, self.search, descent, start);
        let roots = descending.roots(&code!(__top));
        let children = descending.children(false);
        let symbols = descending.symbols();
        let counts_roots = descent.is_from_outside;
        let position = code!(#rt::position(__trail, #roots, #counts_roots, #symbols, #children));
        let subterm = code!(#rt::Children::probe(|| #roots));
        let context = if descent.family.is_linked {
            let views = cx.reopen_views();
            code!({ #views #rt::Context::__in_arena(__hole, #subterm, #position) })
        } else {
            let fill = self.fill(cx, name, descent);
            code!(#rt::Context::__in_tree(__hole, #subterm, |__top, __trail| #position, |__top, __trail, __value| #fill))
        };
        lets.add(code!(__hole), self.value.clone());
        lets.add(
            code!(__context),
            code!(({ let __top = __hole.whole; let __trail = &__hole.trail; #context })),
        );
        lets.add(code!(#name), code!(&__context));
    }

    /// A copy of `__top` with `__value` at the end of `__trail`, or `None` if there can be none.
    fn fill(&self, cx: Context<'_>, name: &Ident, descent: &Descent) -> TokenStream {
        let rt = cx.rt;
        let start = self.places().ty(self.binding.place);
        if !cx.source.may_fill(name) || descent.family.holds_references() || !start.is_sized() {
            return code!(#rt::None);
        }
        let parts = [&code!(__trail), &code!(__copy(__top)), &code!(__value)];
        let filled = Descending::of(cx, self.search, descent, start).filled(parts);
        code!({ use #rt::arena::choose_copy::*; (&&#rt::Probe::of(__top)).copier().map(|__copy| #filled) })
    }

    /// Binds `name` to a run of a list that is iterated: to a slice if the list is one, or else a `Sequence`.
    fn bind_span(&self, cx: Context<'_>, name: &Ident, storage: Option<&Ident>, lets: &mut Lets) {
        let rt = cx.rt;
        let span = &self.value;
        let holder = self.holder(name);
        let (mut held, shown) = if self.binding.is_optional {
            (
                code!(#span.map(#rt::Listed::held)),
                code!(#holder.as_ref().map(|__held| __held.shown())),
            )
        } else {
            (code!(#rt::Listed::held(#span)), code!(#holder.shown()))
        };
        if let Some(storage) = storage {
            held = code!(&*#storage.insert(#held));
        }
        lets.add(code!(#holder), held);
        lets.add(code!(#name), shown);
    }

    /// Binds `name`. What it borrows from goes in `storage`, if it must outlive the bindings.
    pub fn bind(&self, cx: Context<'_>, name: &Ident, storage: Option<&Ident>, lets: &mut Lets) {
        let rt = cx.rt;
        if let Form::Context(descent) = &self.binding.form {
            return self.bind_context(cx, name, descent, lets);
        }
        if self.binding.form.is_span() {
            return self.bind_span(cx, name, storage, lets);
        }
        let value = &self.value;
        // The checks have refused such a variable.
        if self.places().has_no_id(self.binding) {
            let term = if self.binding.is_optional {
                code!(#value.as_ref().map(|__value| __value.term()))
            } else {
                code!(#value.term())
            };
            return lets.add(code!(#name), term);
        }
        if self.binding.form.is_copy() {
            return lets.add(code!(#name), value.clone());
        }
        if let (Op::Term(TermOp::Bound(slot, Form::Value { .. })), None) =
            (&self.places()[self.binding.place].op, storage)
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
    pub fn holder(&self, name: &Ident) -> Ident {
        let advice = match &self.binding.form {
            Form::Value { defaults, .. } if defaults.is_empty() => {
                "_lives_only_in_its_arm_so_clone_it_or_write_one_before_it"
            }
            Form::Value { .. } => "_has_a_default_and_lives_only_in_its_arm_so_clone_it",
            Form::Term | Form::Slice(_) | Form::Context(_) | Form::Sequence { .. } => {
                return local("view", 0);
            }
        };
        let stem = name.unraw().to_string().to_lowercase();
        Ident::new(
            &format!("variable_{}{advice}", stem.trim_matches('_')),
            name.span(),
        )
    }
}

/// The value of a template without variables: a default, or a placeholder.
pub fn default(cx: Context<'_>, template: &Template) -> TokenStream {
    ValuePrinter::new(cx, None).block(&plain_value(cx.types, cx.source, template))
}

impl ValuePrinter<'_> {
    pub fn provide_borrowed(
        &mut self,
        variable: VarId,
        reading: &Reading<'_>,
        pointer: Option<(TokenStream, Type)>,
    ) {
        let rt = self.cx.rt;
        let value = &reading.value;
        let is_optional = reading.binding.is_optional;
        let supply = match (
            &reading.binding.form,
            reading.built(self.cx, self.blame),
            is_optional,
        ) {
            (Form::Context(_), ..) => Held::Owned(
                self.bind_early(&code!(#rt::Clone::clone(&#value.trail))),
                reading.places().ty(reading.binding.place).clone(),
            ),
            (_, Some(built), false) => Held::Built(built),
            (_, Some(built), true) => {
                Held::Items(code!(#rt::IntoIterator::into_iter(#built.as_deref())))
            }
            (Form::Term, _, false)
                if reading.is_alike()
                    && let Some(ty) = reading.places()[reading.binding.place].ty.as_ref() =>
            {
                let real = self.cx.to_real(code!(#rt::Clone::clone(#value)), ty);
                Held::Owned(self.bind_early(&real), ty.clone())
            }
            (Form::Slice(list), _, false) if list.is_iterated() => {
                let item = through(code!(__item), &list.item);
                Held::Items(code!(#rt::Iterator::map(#value.iter(), |__item| #item)))
            }
            (Form::Term, _, false) => Held::Borrowed(value.clone(), pointer),
            (Form::Term, _, true) => Held::Items(code!(#rt::IntoIterator::into_iter(#value))),
            (_, _, false) => Held::Items(code!(#value.iter())),
            (_, _, true) => {
                Held::Items(code!(#rt::Iterator::flat_map(#value.iter(), |__run| __run.iter())))
            }
        };
        self.provide(variable, supply);
    }
}
