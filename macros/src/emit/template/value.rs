//! The code for each kind of value.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use super::printer::{Held, ValuePrinter};
use crate::emit::child::{Access, Descending, bound};
use crate::emit::context::{Context, generated, local, through};
use crate::model::{CodeId, FamilyRef, Inheritance, Pointer, Ty, Type, VarId};
use crate::plan::{Call, Children, Conversion, Loan, Node, Repeated, Value, ValueKind};

impl<'a> ValuePrinter<'a> {
    /// `value` as one token.
    pub fn operand(&mut self, value: &'a Value) -> TokenStream {
        self.operand_under(value, None)
    }

    /// The same for an operand of an associative symbol, whose inner applications the `nesting` tells.
    pub(super) fn operand_under(
        &mut self,
        value: &'a Value,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let code: TokenStream = self.value_under(value, nesting);
        let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
        if matches!(tokens[..], [TokenTree::Ident(_) | TokenTree::Literal(_)]) {
            code
        } else {
            self.bind(&code).into_token_stream()
        }
    }

    /// The same for the field with this `number` of a variant.
    pub(super) fn field(
        &mut self,
        family: &'a FamilyRef,
        variant: usize,
        number: usize,
        value: &'a Value,
    ) -> TokenStream {
        let outer = self.field.replace((family, variant, number));
        let code: TokenStream = self.operand(value);
        self.field = outer;
        code
    }

    pub(super) fn value(&mut self, value: &'a Value) -> TokenStream {
        self.value_under(value, None)
    }

    fn value_under(&mut self, value: &'a Value, nesting: Option<&TokenStream>) -> TokenStream {
        let target: &Type = &value.target;
        let (code, ty): (TokenStream, &Type) = match &value.kind {
            ValueKind::Variable {
                variable,
                is_last,
                unseen,
            } => return self.variable(value, *variable, *is_last, unseen.as_ref()),
            ValueKind::Repeated(repeated) => {
                let (name, ty) = self.repeated(repeated);
                return self.deliver(self.moved_if(repeated.is_last, &name), &ty, value);
            }
            ValueKind::Constant(template) => (self.rules().constant(template), target),
            ValueKind::Resumed { number, holes } => {
                return self.resumed_call(&self.resumed[*number], holes);
            }
            ValueKind::Unseen { value, unseen } => {
                let code: TokenStream = self.operand(value);
                (self.joined(code, unseen.as_ref(), nesting), target)
            }
            ValueKind::Lifted {
                value,
                applications,
            } => (self.lifted(value, applications.as_ref(), None), target),
            ValueKind::Default(blame) => (self.left_out(*blame), target),
            ValueKind::Literal(code, encoding) => self.literal(value, *code, encoding.is_some()),
            ValueKind::Inherited(inheritance) => {
                let code: TokenStream = self.inherited(inheritance, &code!(__subject));
                (self.bind_early(&code).into_token_stream(), target)
            }
            ValueKind::InheritedEarlier(number) => {
                (self.moved_if(false, &local("inherited", *number)), target)
            }
            ValueKind::Code {
                code,
                conversion,
                given,
                unseen,
            } => {
                let result: TokenStream = self.run_code(*code, &self.converted(*code, *conversion));
                (self.joined(result, unseen.as_ref(), nesting), given)
            }
            ValueKind::Fill {
                descent,
                subterms,
                parts,
            } => {
                let [trail, whole, term] = parts.each_ref().map(|part| self.operand(part));
                let descending: Descending<'_> = Descending {
                    cx: self.cx,
                    descent,
                    subterms,
                };
                (
                    descending.filled([&code!(&#trail), &whole, &term]),
                    &parts[1].ty,
                )
            }
            ValueKind::FillContext { context, term } => {
                let term: TokenStream = self.operand(term);
                let Held::Rust(context) = &self.variables[context] else {
                    unreachable!("such a context is a Rust variable")
                };
                (code!(#context.fill(#term)), &value.ty)
            }
            ValueKind::List { items, call } => {
                let list: TokenStream = self.list(items, target.collection());
                return self.hand_on(list, target.collection(), *call, value);
            }
            ValueKind::Node(node) => {
                let code: TokenStream = self.node(node);
                return self.hand_on(code, &node.family.ty, node.call, value);
            }
            ValueKind::Lent {
                family,
                variant,
                loans,
                call,
            } => return self.lending_call(family, *variant, loans, *call, value),
            ValueKind::Application(application) => return self.application(application, value),
        };
        self.deliver(code, ty, value)
    }

    /// `code`, which is a `ty`, as the place of `value` needs it.
    pub(super) fn deliver(&self, code: TokenStream, ty: &Type, value: &Value) -> TokenStream {
        let is_boxed: bool = *value.target == Ty::Pointer(Pointer::Box, ty.clone());
        let code: TokenStream = if is_boxed && self.salvaged == Some(ty) {
            code!(__boxed(#code, __salvaged))
        } else {
            self.cx.convert(code, ty, &value.target)
        };
        if value.is_result {
            code!(break '__result #code)
        } else {
            code
        }
    }

    /// Delivers a new `node`, which is a `ty`, or else what its `call` makes of it.
    pub(super) fn hand_on(
        &self,
        node: TokenStream,
        ty: &Type,
        call: Option<Call>,
        value: &Value,
    ) -> TokenStream {
        match call {
            None => self.deliver(node, ty, value),
            Some(call) if call.is_tail => tail_call(&node),
            Some(Call { function, .. }) => {
                let result: TokenStream = self.rules().call(function, &code!(__Mode::Inner), &node);
                self.deliver(result, self.rules().result_type(function), value)
            }
        }
    }

    fn variable(
        &mut self,
        value: &Value,
        variable: VarId,
        is_last: bool,
        unseen: Option<&Children>,
    ) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let target: &Type = &value.target;
        let is_term: bool = cx.types.declaration_of(target.pointee()).is_some()
            && !target.pointers().contains(&Pointer::Reference);
        let (borrowing, ty): (TokenStream, &Type) = match self.variables[&variable].clone() {
            Held::Owned(name, ty) => {
                return self.deliver(self.moved_if(is_last, &name), &ty, value);
            }
            Held::Rust(name) if is_last => {
                return self.deliver(cx.give(&code!(#name)), target, value);
            }
            Held::Rust(name) => return self.deliver(cx.give(&code!(&#name)), target, value),
            Held::Borrowed(_, Some((pointer, ty)))
                if matches!((&*ty, &**target), (Ty::Scalar(_), Ty::Scalar(_))) =>
            {
                (code!(*#pointer), target)
            }
            Held::Borrowed(_, Some((pointer, ty))) if ty.pointers() == target.pointers() => {
                (code!(#rt::Clone::clone(#pointer)), target)
            }
            Held::Borrowed(term, _) if is_term => {
                (code!(#rt::Clone::clone(#term)), target.pointee())
            }
            Held::Borrowed(term, _) => (cx.give(&term), target),
            Held::Built(built) => {
                let pair: Ident = self.bind_borrowing(&code!(match #built {
                    #rt::Cow::Borrowed(__term) => (#rt::Clone::clone(__term), false),
                    #rt::Cow::Owned(__term) => (__term, true),
                }));
                let term: TokenStream = self.normalized(code!(#pair.0), unseen, &code!(#pair.1));
                return self.deliver(term, target.pointee(), value);
            }
            Held::Store(..) | Held::Items(_) => unreachable!("a sequence is only spliced"),
        };
        let copy: Ident = self.bind_borrowing(&borrowing);
        self.deliver(code!(#copy), ty, value)
    }

    /// The variable that holds a repeated subterm, and its type.
    fn repeated(&mut self, repeated: &'a Repeated) -> (Ident, Type) {
        if let Some(first) = &repeated.first {
            let code: TokenStream = self.value(first);
            let name: Ident = self.bind(&code);
            self.repeated
                .insert(repeated.number, (name, first.target.clone()));
        }
        self.repeated[&repeated.number].clone()
    }

    /// A new node, in the form that its function takes if it has one.
    fn node(&mut self, node: &'a Node) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let family: &FamilyRef = &node.family;
        let mut values: Vec<TokenStream> = Vec::new();
        for (number, value) in node.fields.iter().enumerate() {
            values.push(match family.declaration {
                Some(_) => self.field(family, node.variant, number, value),
                None => self.operand(value),
            });
        }
        let built: TokenStream = match node.call {
            Some(_) => self.rules().redex(family, node.variant, &values),
            None => cx.construct(family, node.variant, &values),
        };
        let mut built: TokenStream = cx.added(&family.ty, built);
        if node.flattens {
            let this: &Ident = &self.rules().receiver;
            built = self
                .bind(&code!(#rt::flatten_root(#this, __run, #built)))
                .into_token_stream();
        }
        if node.lifts {
            let walk: TokenStream = self.rules().lifting();
            let lifted: TokenStream =
                code!(if __Mode::DEEP { #walk.operands(#built) } else { #built });
            built = self.bind(&lifted).into_token_stream();
        }
        built
    }

    /// A call of a function that borrows its operands.
    fn lending_call(
        &mut self,
        family: &FamilyRef,
        variant: usize,
        loans: &'a [Loan],
        call: Call,
        value: &Value,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let mut references: Vec<TokenStream> = Vec::new();
        // The owners that nothing needs after the call.
        let mut spent: Vec<TokenStream> = Vec::new();
        for loan in loans {
            let (owner, is_last): (TokenStream, bool) = match loan {
                Loan::Built(operand) => (self.operand(operand), true),
                Loan::Repeated(repeated) => (
                    self.repeated(repeated).0.into_token_stream(),
                    repeated.is_last,
                ),
                Loan::Variable { variable, is_last } => match &self.variables[variable] {
                    Held::Owned(name, _) => (code!(#name), *is_last),
                    Held::Borrowed(_, Some((pointer, _))) => {
                        references.push(pointer.clone());
                        continue;
                    }
                    _ => unreachable!("only a term behind its pointer is lent"),
                },
            };
            references.push(code!(&#owner));
            if is_last {
                spent.push(owner);
            }
        }
        let redex: TokenStream = self.rules().redex(family, variant, &references);
        if call.is_tail {
            return tail_call(&redex);
        }
        let result: TokenStream = self
            .rules()
            .call(call.function, &code!(__Mode::Inner), &redex);
        let result: TokenStream =
            code!(({ let __result = #result; #(#rt::drop(#spent);)* __result }));
        self.deliver(result, self.rules().result_type(call.function), value)
    }

    /// A clone of the inherited field of `term`, which is a reference.
    fn inherited(&self, inheritance: &Inheritance, term: &TokenStream) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let family: &FamilyRef = &inheritance.family;
        let mut arms: Vec<TokenStream> = Vec::new();
        for source in &inheritance.sources {
            let name: TokenStream = local("f", source.field).into_token_stream();
            let ty: &Type = &family.variants[source.variant].fields[source.field].ty;
            let value: TokenStream = match &source.within {
                Some(within) => self.inherited(within, &through(name, ty)),
                None => code!(#rt::Clone::clone(#name)),
            };
            arms.push(cx.arm(
                family,
                source.variant,
                &bound([source.field]),
                Access::Shared,
                value,
            ));
        }
        let otherwise: TokenStream = match inheritance.otherwise {
            Some(blame) => self.left_out(Some(blame)),
            None => code!(#rt::unreachable()),
        };
        let node: TokenStream = cx.stored(&family.ty, term);
        code!(match #node { #(#arms)* _ => #otherwise })
    }

    pub(super) fn left_out(&self, blame: Option<CodeId>) -> TokenStream {
        self.cx
            .left_out(blame.map_or(self.blame, |code| self.cx.span_of(code)))
    }

    fn converted(&self, code: CodeId, conversion: Conversion) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let written: TokenStream = self.cx.user_code(code);
        match conversion {
            Conversion::None => written,
            Conversion::Given => self.cx.give(&written),
            Conversion::Collected => {
                code!(#rt::Iterator::collect::<#rt::Vec<_>>(#rt::IntoIterator::into_iter(#written)))
            }
        }
    }

    /// Computes `value`, which has the user's `code` in it, while the subject is whole.
    pub(super) fn run_code(&mut self, code: CodeId, value: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let prelude: Option<&TokenStream> = self.preludes.get(&code);
        let mut value: TokenStream = code!({ #prelude #value });
        if !self.cx.source.code(code).0.is_name() {
            // If the code never ends, the statements after it are not the user's to be warned about.
            value = code!(if true #value else { #rt::failed() });
        }
        let mut name: Ident = self.bind_borrowing(&value);
        // A value of the wrong type is noticed where it is used, and that should be the user's block.
        let span: Span = generated(self.cx.span_of(code));
        name.set_span(span);
        name.into_token_stream()
    }
}

/// Goes round the loop of the current function, with `redex` as its node.
fn tail_call(redex: &TokenStream) -> TokenStream {
    code!(break '__again #redex)
}
