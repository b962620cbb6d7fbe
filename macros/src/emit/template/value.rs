//! The value of each kind of template.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use super::builder::{Builder, Destination, Supply};
use crate::emit::child::{Access, bound, collection};
use crate::emit::context::{Context, generated, local, through};
use crate::emit::rewriter::Rewriting;
use crate::model::{
    CodeId, Container, FamilyRef, Inheritance, Pointer, Template, TemplateKind, Ty, Type, VarId,
};
use crate::syntax;

/// The value of `term!`.
pub fn term(
    cx: Context<'_>,
    written: &syntax::Term,
    template: &Template,
    ty: &Type,
    names: &[Ident],
) -> TokenStream {
    let mut builder = Builder::new(cx, None);
    for (number, name) in names.iter().enumerate() {
        builder.provide(VarId(number), Supply::Rust(name.clone()));
        let text = syn::ext::IdentExt::unraw(name).to_string();
        let last_use = template.walk().filter(|part| match &part.kind {
            TemplateKind::Code(code) => cx.source.code(code.id).0.mentions().contains(&text),
            _ => part.variable() == Some(VarId(number)),
        });
        builder.variable_uses.insert(
            VarId(number),
            usize::from(
                last_use
                    .last()
                    .is_some_and(|part| part.variable().is_none()),
            ),
        );
    }
    let rt = cx.rt;
    let value = builder.build(template, &Destination::Value(ty.clone()));
    let early = builder.early;
    let graph = written.graph.as_ref().zip(cx.types.linked().next());
    let value = graph.map_or(value.clone(), |(graph, family)| {
        cx.in_arena(family, graph, &value)
    });
    let ty = cx.with_ids(&written.ty, ty);
    code!(#rt::identity::<#ty>({ #(#early)*  #value }))
}

/// The value of a rule's template in Rust code, which has its variables by their `names`.
pub fn in_code(cx: Context<'_>, template: &Template, names: &[Ident]) -> TokenStream {
    let mut builder = Builder::new(cx, None);
    for (number, name) in names.iter().enumerate() {
        builder.provide(VarId(number), Supply::Rust(name.clone()));
    }
    builder.block(template, &Destination::Value(template.ty.clone()))
}

impl<'a> Builder<'a> {
    pub(super) fn operand(&mut self, template: &Template, ty: &Type) -> TokenStream {
        let value = self.value(template, &Destination::Value(ty.clone()));
        let tokens: Vec<TokenTree> = value.clone().into_iter().collect();
        if matches!(tokens[..], [TokenTree::Ident(_) | TokenTree::Literal(_)]) {
            value
        } else {
            self.bind(&value, false)
        }
    }

    /// The value of one field of a variant.
    pub(super) fn field(
        &mut self,
        family: &FamilyRef,
        variant: usize,
        index: usize,
        template: &Template,
    ) -> TokenStream {
        let outer = self.field.replace((family.clone(), variant, index));
        let value = self.operand(template, &family.variants[variant].fields[index].ty);
        self.field = outer;
        value
    }

    /// A literal at a type that is known only by its name.
    fn converted(&self, literal: CodeId, ty: &Type) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let in_field = || {
            let (family, variant, index) = self.field.as_ref()?;
            let leaves = cx.leaves(
                &family.variants[*variant].fields[*index].ty,
                cx.field_probe(family, *variant, *index),
            );
            Some(leaves.into_iter().find(|leaf| leaf.0 == *ty)?.1)
        };
        let probe = match &**ty {
            Ty::Named(named)
                if named.arguments.is_empty()
                    && let Some(path) = cx.types.written_path(named) =>
            {
                Some(code!(#rt::Probe::<#path>::new()))
            }
            _ => in_field(),
        };
        let bare = || {
            if matches!(**ty, Ty::Text(_)) {
                cx.give(&cx.user_code(literal))
            } else {
                cx.user_code(literal)
            }
        };
        probe.map_or_else(bare, |probe| cx.literal(literal, &probe))
    }

    /// A clone of the inherited field of `term`, which is a reference.
    fn inherited(&self, inheritance: &Inheritance, term: &TokenStream) -> TokenStream {
        let cx = self.cx;
        let rt = cx.rt;
        let family = &inheritance.family;
        let arms = inheritance.sources.iter().map(|source| {
            let name = local("f", source.field).into_token_stream();
            let value = match &source.within {
                Some(within) => {
                    let ty = &family.variants[source.variant].fields[source.field].ty;
                    self.inherited(within, &through(name, ty))
                }
                None => code!(#rt::Clone::clone(#name)),
            };
            let bound = bound([source.field]);
            cx.arm(family, source.variant, &bound, Access::Shared, value)
        });
        let otherwise = inheritance
            .otherwise
            .map_or(code!(#rt::unreachable()), |blame| {
                self.left_out(Some(blame))
            });
        let node = cx.stored(&family.ty, term);
        code!(match #node { #(#arms)* _ => #otherwise })
    }

    pub(super) fn deliver(
        &self,
        value: TokenStream,
        ty: &Type,
        destination: &Destination,
    ) -> TokenStream {
        let value = self.cx.convert(value, ty, destination.ty());
        if matches!(destination, Destination::Result(..)) {
            code!(return #value)
        } else {
            value
        }
    }

    /// A new node, whose operands are normal. If it has a function, it is in the form that this takes.
    pub(super) fn node(
        &self,
        node: TokenStream,
        family: &FamilyRef,
        variant: usize,
        destination: &Destination,
    ) -> TokenStream {
        let Some((rewriting, group)) = self
            .rules()
            .and_then(|rewriting| Some((rewriting, rewriting.group(family, variant)?)))
        else {
            return self.deliver(node, &family.ty, destination);
        };
        match destination {
            Destination::Result(current, _) if *current == group => Rewriting::tail_call(&node),
            _ => self.deliver(
                rewriting.call(group, &node),
                rewriting.holder(&family.ty),
                destination,
            ),
        }
    }

    /// Whether `template` stands in several places, and is built once.
    pub(super) fn is_shared(&self, template: &Template) -> bool {
        self.uses
            .get(template)
            .is_some_and(|&uses| uses > 1 || uses == 1 && self.computed.contains_key(template))
    }

    pub(super) fn value(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        if !self.compute_shared(template) {
            return self.fresh_value(template, destination);
        }
        let is_last = self.take_shared(template);
        let (name, ty) = &self.computed[template];
        self.deliver(self.moved_if(is_last, name), ty, destination)
    }

    /// Gives whether `template` is shared, and then builds it unless that was done.
    pub(super) fn compute_shared(&mut self, template: &Template) -> bool {
        let Some(rewriting) = self.rules().filter(|_| self.is_shared(template)) else {
            return false;
        };
        if !self.computed.contains_key(template) {
            let holder = rewriting.holder(&template.ty).clone();
            let value = self.fresh_value(template, &Destination::Value(holder.clone()));
            self.bind(&value, false);
            self.computed
                .insert(template.clone(), (local("t", self.temporaries), holder));
        }
        true
    }

    /// Whether this is the last use of a shared subterm.
    pub(super) fn take_shared(&mut self, template: &Template) -> bool {
        let uses = self.uses[template];
        self.uses.insert(template.clone(), uses - 1);
        uses == 1
    }

    /// The function that the root of `template` calls, if it borrows its operands.
    fn borrower(&self, template: &Template) -> Option<(&'a Rewriting<'a>, usize)> {
        let TemplateKind::Node(family, variant, _, false) = &template.kind else {
            return None;
        };
        let rewriting = self.rules()?;
        let group = rewriting.group(family, *variant)?;
        rewriting.borrows(group).then_some((rewriting, group))
    }

    pub(super) fn fresh_value(
        &mut self,
        template: &Template,
        destination: &Destination,
    ) -> TokenStream {
        let cx = self.cx;
        let target = destination.ty();
        if let Some(constant) = self
            .rewriting
            .and_then(|rewriting| rewriting.constant(template, target))
        {
            return self.deliver(constant, target, destination);
        }
        // A resumed match owns its holes, which is worth it only if it saves a node.
        let borrower = self.borrower(template);
        let builds = |part: &Template| part.head().is_some() && part.variables().next().is_some();
        if let Some((rewriting, analyzer)) = self.rules().zip(self.analyzer)
            && (borrower.is_none() || template.children().into_iter().any(builds))
            && let Some(resumption) = analyzer.resume(template, &|part| self.is_shared(part))
        {
            let holes: Vec<TokenStream> = resumption
                .holes
                .iter()
                .map(|(hole, ty)| self.operand(hole, ty))
                .collect();
            return rewriting.resumed(&resumption, &holes, destination);
        }
        match &template.kind {
            TemplateKind::Variable(variable) => self.variable(*variable, destination),
            TemplateKind::Unseen(inner) => {
                let value = self.operand(inner, target);
                self.deliver(
                    self.normalized(value, target, &code!(true)),
                    target,
                    destination,
                )
            }
            TemplateKind::Lifted(inner) => {
                let value = self.lifted(inner, target, None);
                self.deliver(value, target, destination)
            }
            TemplateKind::Quoted(inner) => {
                let was_quoted = std::mem::replace(&mut self.is_quoted, true);
                let value = self.value(inner, destination);
                self.is_quoted = was_quoted;
                value
            }
            TemplateKind::Default(blame) => {
                self.deliver(self.left_out(*blame), target, destination)
            }
            TemplateKind::Literal(id, Some(_))
                if matches!(&**target, Ty::Text(name) if name == "Symbol")
                    && self.field.is_some() =>
            {
                self.deliver(self.converted(*id, target), target, destination)
            }
            TemplateKind::Literal(id, _) if matches!(*template.ty, Ty::Text(_)) => {
                self.deliver(cx.give(&cx.user_code(*id)), target, destination)
            }
            TemplateKind::Literal(id, None) if cx.source.code(*id).0.is_literal() => {
                self.deliver(self.converted(*id, &template.ty), &template.ty, destination)
            }
            TemplateKind::Literal(id, _) => {
                self.deliver(cx.user_code(*id), &template.ty, destination)
            }
            TemplateKind::Inherited(_) if let Some(name) = self.inherited.get(template) => {
                self.deliver(self.moved_if(false, name), target, destination)
            }
            TemplateKind::Inherited(inheritance) => {
                let value = self.inherited(inheritance, &code!(__subject));
                let value = self.bind_early(&value).into_token_stream();
                self.deliver(value, target, destination)
            }
            TemplateKind::Code(code) => {
                // `give` also takes a pointer, but it hides the expected type from `{ text.parse().unwrap() }`.
                let written = cx.source.code(code.id).0;
                let may_be_pointer = matches!(destination, Destination::Value(_))
                    && !target.pointers().is_empty()
                    && !written.takes_any_type();
                let is_unsized = matches!(*template.ty, Ty::Text(_) | Ty::List(_))
                    && !target.pointers().is_empty();
                let rt = cx.rt;
                let is_alike =
                    matches!(&**target, Ty::List(list) if list.container == Container::Alike);
                let (value, ty) = match cx.user_code(code.id) {
                    value if is_alike && !written.is_name() && !written.takes_any_type() => (
                        code!(#rt::Iterator::collect::<#rt::Vec<_>>(#rt::IntoIterator::into_iter(#value))),
                        target,
                    ),
                    value if written.is_name() || may_be_pointer => (cx.give(&value), target),
                    value => (
                        value,
                        if is_unsized || target.pointers().contains(&Pointer::Reference) {
                            target
                        } else {
                            &template.ty
                        },
                    ),
                };
                let value = self.run_code(code.id, &value);
                self.deliver(self.normalized(value, ty, &code!(true)), ty, destination)
            }
            TemplateKind::Fill(_, parts) if let Some(context) = self.rust_variable(&parts[0]) => {
                let term = self.operand(&parts[2], &parts[2].ty);
                self.deliver(code!(#context.fill(#term)), &parts[1].ty, destination)
            }
            TemplateKind::Fill(descent, parts) => {
                let [trail, whole, term] =
                    [0, 1, 2].map(|at| self.operand(&parts[at], &parts[at].ty));
                let filled = cx.filled(descent, &parts[1].ty, [&code!(&#trail), &whole, &term]);
                self.deliver(filled, &parts[1].ty, destination)
            }
            TemplateKind::List(pieces) => {
                let ty = collection(target);
                let list = self.list(pieces, ty);
                match self
                    .rules()
                    .and_then(|rules| Some(&rules.impls[rules.rewritten(ty)?].family))
                {
                    Some(family) => self.node(list, family, 0, destination),
                    None => self.deliver(list, ty, destination),
                }
            }
            TemplateKind::Node(family, variant, fields, _)
                if let Some((rewriting, group)) = borrower =>
            {
                self.lending_call(rewriting, group, (family, *variant), fields, destination)
            }
            TemplateKind::Node(family, variant, fields, is_stable) => {
                let may_nest = family
                    .symbols_over(*variant)
                    .any(|symbol| symbol.is_associative);
                let mut has_lifted = false;
                let value = |(index, field): (usize, &Template)| match family.declaration {
                    // Whether it is an inner application again shows only in the whole node.
                    Some(_) if may_nest && let TemplateKind::Lifted(inner) = &field.kind => {
                        has_lifted = true;
                        self.field(family, *variant, index, inner)
                    }
                    Some(_) => self.field(family, *variant, index, field),
                    None => self.operand(field, &family.variants[*variant].fields[index].ty),
                };
                let values: Vec<TokenStream> = fields.iter().enumerate().map(value).collect();
                let mut node = match self.rules().filter(|_| !is_stable) {
                    Some(rewriting) => rewriting.redex(family, *variant, &values),
                    None => cx.construct(family, *variant, &values),
                };
                node = cx.added(&family.ty, node);
                if let Some(rewriting) = self.rewriting.filter(|_| may_nest) {
                    node = self.bind(&rewriting.flattened(&family.ty, node), false);
                }
                if let Some(rewriting) = self.rules().filter(|_| has_lifted) {
                    node = self.bind(&rewriting.with_reduced_operands(&family.ty, node), false);
                }
                if *is_stable {
                    self.deliver(node, &family.ty, destination)
                } else {
                    self.node(node, family, *variant, destination)
                }
            }
            TemplateKind::Apply {
                symbol,
                operands,
                fields,
                identity,
            } => self.apply(symbol, operands, fields, identity.as_deref(), destination),
        }
    }

    pub(super) fn left_out(&self, blame: Option<CodeId>) -> TokenStream {
        let location =
            |code: CodeId| crate::error::Located::location(self.cx.source.code(code).0).first;
        self.cx.left_out(blame.map_or(self.blame, location))
    }

    pub(super) fn run_code(&mut self, code: CodeId, value: &TokenStream) -> TokenStream {
        let prelude = self.preludes.get(&code);
        let rt = self.cx.rt;
        let mut value = code!({ #prelude #value });
        if !self.cx.source.code(code).0.is_name() {
            // If the code never ends, the statements after it are not the user's to be warned about.
            value = code!(if true #value else { #rt::failed() });
        }
        let name = self.bind(&value, true);
        // A value of the wrong type is noticed where it is used, and that should be the user's block.
        let span = generated(crate::error::Located::location(self.cx.source.code(code).0).first);
        Ident::new(&name.to_string(), span).into_token_stream()
    }

    /// Normalizes a value that no rule has seen, if `condition` holds.
    pub(super) fn normalized(
        &self,
        value: TokenStream,
        ty: &Type,
        condition: &TokenStream,
    ) -> TokenStream {
        self.rules()
            .and_then(|rewriting| rewriting.normalize(ty, &value, condition))
            .unwrap_or(value)
    }

    /// The `ty` of a variable that may be an inner application, as a subterm. It stays as it is if it is one
    /// again by the `nesting`.
    pub(super) fn lifted(
        &mut self,
        variable: &Template,
        ty: &Type,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let value = self.operand(variable, ty);
        let is_subterm = nesting.map_or(code!(true), |nesting| {
            let term = through(code!((&#value)), ty);
            code!(!#rt::Nests::nests(&#nesting, #term))
        });
        let rules = self.rules();
        let reduced = rules.and_then(|rules| rules.reduce_lifted(ty, &value, &is_subterm));
        reduced.map_or(value, |reduced| self.bind(&reduced, false))
    }

    fn rust_variable(&self, template: &Template) -> Option<Ident> {
        match &self.supplies[&template.variable()?] {
            Supply::Rust(name) => Some(name.clone()),
            _ => None,
        }
    }

    pub(super) fn variable(&mut self, variable: VarId, destination: &Destination) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let target = destination.ty();
        let is_last = self.take(variable);
        let is_term = cx.types.declaration_of(target.pointee()).is_some()
            && !target.pointers().contains(&Pointer::Reference);
        let value = match self.supplies[&variable].clone() {
            Supply::Owned(name, ty) => {
                return self.deliver(self.moved_if(is_last, &name), &ty, destination);
            }
            Supply::Rust(name) => cx.give(&if is_last { code!(#name) } else { code!(&#name) }),
            Supply::Borrowed(_, Some((pointer, ty))) if ty.pointers() == target.pointers() => {
                self.bind(&code!(#rt::Clone::clone(#pointer)), true)
            }
            Supply::Borrowed(term, _) if is_term => {
                let copy = self.bind(&code!(#rt::Clone::clone(#term)), true);
                return self.deliver(copy, target.pointee(), destination);
            }
            Supply::Borrowed(term, _) => self.bind(&cx.give(&term), true),
            Supply::Built(built) => {
                let ty = target.pointee();
                let owned = code!(match #built {
                    #rt::Cow::Borrowed(__term) => (#rt::Clone::clone(__term), false),
                    #rt::Cow::Owned(__term) => (__term, true),
                });
                let pair = self.bind(&owned, true);
                let (term, is_new) = (code!(#pair.0), code!(#pair.1));
                return self.deliver(self.normalized(term, ty, &is_new), ty, destination);
            }
            Supply::Store(..) | Supply::Items(_) => unreachable!("a sequence is only spliced"),
        };
        self.deliver(value, target, destination)
    }
}
