//! Templates, as a list of `let` statements.
//!
//! In a rewrite rule the subject is first borrowed, for the Rust code and for what must be cloned,
//! and then taken apart. So those values go in a list of early statements. A node that has rules
//! is not built but handed to the function for its constructor.

mod convert;
mod lists;

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

pub use self::convert::{collection, pointer_name};
use super::rewrite::Rewriting;
use super::search::Reading;
use super::{Context, generated, local};
use crate::automaton::plan::Form;
use crate::model::{
    CodeId, FamilyRef, Piece, Pointer, SymbolRef, Template, TemplateKind, Ty, Type, VarId,
};
use crate::optimize::Analyzer;

/// What becomes of a template's value.
pub enum Destination {
    Value(Type),
    /// It is the result of the rule, in the function with this number, which holds its result in this way.
    Result(usize, Type),
}

/// How a variable's value is at hand.
#[derive(Clone)]
pub enum Supply {
    /// A Rust variable that `term!` names, owned or not.
    Rust(Ident),
    Owned(Ident, Type),
    /// An owned `Store` of operands of the given type, which sorts them if true.
    Store(Ident, Type, bool),
    /// A reference to the term, and one to the pointer that it is behind, with that pointer's type.
    Borrowed(TokenStream, Option<(TokenStream, Type)>),
    /// An iterator over references.
    Items(TokenStream),
    /// A `Cow`, which is not normal if it is owned.
    Built(TokenStream),
}

pub struct Builder<'a> {
    cx: Context<'a>,
    rewriting: Option<&'a Rewriting<'a>>,
    /// It is there if calls are to resume their matches.
    pub analyzer: Option<&'a Analyzer<'a>>,
    pub early: Vec<TokenStream>,
    statements: Vec<TokenStream>,
    supplies: HashMap<VarId, Supply>,
    /// Variables that hold the operands of an associative symbol.
    applied: HashMap<VarId, SymbolRef>,
    /// What binds the variables of each piece of Rust code.
    preludes: HashMap<CodeId, TokenStream>,
    /// How many uses of each variable and each repeated subterm are still to come.
    uses: HashMap<Template, usize>,
    variable_uses: HashMap<VarId, usize>,
    computed: HashMap<Template, (Ident, Type)>,
    /// Whether the code being emitted may not run, so that it cannot be moved to the early statements.
    is_conditional: bool,
    /// Whether it stands where rewriting does not go.
    is_quoted: bool,
    /// What to blame if a variable's operands cannot be built into a node.
    pub blame: Span,
    temporaries: usize,
}

/// The value of `term!`.
pub fn term(
    cx: Context<'_>,
    written: &syn::Type,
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
    let value = builder.block(template, &Destination::Value(ty.clone()));
    code!(#rt::identity::<#written>(#value))
}

impl Destination {
    fn ty(&self) -> &Type {
        let (Self::Value(ty) | Self::Result(_, ty)) = self;
        ty
    }
}

impl<'a> Builder<'a> {
    pub fn new(cx: Context<'a>, rewriting: Option<&'a Rewriting<'a>>) -> Self {
        Self {
            cx,
            rewriting,
            analyzer: None,
            early: Vec::new(),
            statements: Vec::new(),
            supplies: HashMap::new(),
            applied: HashMap::new(),
            preludes: HashMap::new(),
            uses: HashMap::new(),
            variable_uses: HashMap::new(),
            computed: HashMap::new(),
            is_conditional: false,
            is_quoted: false,
            blame: Span::mixed_site(),
            temporaries: 0,
        }
    }

    pub fn provide(&mut self, variable: VarId, supply: Supply) {
        self.supplies.insert(variable, supply);
    }

    /// The variable's supply is the operands of an application of `symbol`, or the only one.
    pub fn provide_applied(&mut self, variable: VarId, symbol: &SymbolRef) {
        self.applied.insert(variable, symbol.clone());
    }

    pub fn provide_code(&mut self, code: CodeId, prelude: TokenStream) {
        self.preludes.insert(code, prelude);
    }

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
            (_, Some(built), false) => Supply::Built(built),
            (_, Some(built), true) => Supply::Items(code!(#built.as_deref().into_iter())),
            (Form::Term, _, false) => Supply::Borrowed(value.clone(), pointer),
            (Form::Term, _, true) => Supply::Items(code!(#rt::IntoIterator::into_iter(#value))),
            (_, _, false) => Supply::Items(code!(#value.iter())),
            (_, _, true) => {
                Supply::Items(code!(#rt::Iterator::flat_map(#value.iter(), |__run| __run.iter())))
            }
        };
        self.provide(variable, supply);
    }

    /// A block with the early statements and the others.
    pub fn block(mut self, template: &Template, destination: &Destination) -> TokenStream {
        let late = self.build(template, destination);
        let early = self.early;
        code!({ #(#early)* #late })
    }

    /// The statements that follow the early ones, and the value.
    pub fn build(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let mut template = template.clone();
        self.spell_applications(&mut template);
        self.count(&template);
        let value = self.value(&template, destination);
        let statements = std::mem::take(&mut self.statements);
        code!(#(#statements)* #value)
    }

    /// Writes `F(x*)` for a variable that holds operands of `F`, and `x*` among the operands of an `F`.
    fn spell_applications(&self, template: &mut Template) {
        if let Some(symbol) = template
            .variable()
            .and_then(|variable| self.applied.get(&variable))
        {
            let skipped = symbol
                .fields()
                .iter()
                .enumerate()
                .filter(|(_, field)| field.is_skipped);
            let fields = skipped
                .map(|(index, field)| {
                    (
                        index,
                        Template {
                            ty: field.ty.clone(),
                            kind: TemplateKind::Default(None),
                        },
                    )
                })
                .collect();
            template.kind = TemplateKind::Apply {
                symbol: symbol.clone(),
                operands: vec![Piece::Splice(template.clone())],
                fields,
                identity: None,
            };
            return;
        }
        if let TemplateKind::Apply {
            symbol, operands, ..
        } = &mut template.kind
        {
            for operand in operands {
                match operand {
                    Piece::One(part)
                        if part.variable().is_some_and(|variable| {
                            self.applied.get(&variable) == Some(symbol)
                        }) =>
                    {
                        *operand = Piece::Splice(part.clone())
                    }
                    Piece::One(part) => self.spell_applications(part),
                    Piece::Splice(_) => {}
                }
            }
        } else {
            template
                .children_mut()
                .into_iter()
                .for_each(|child| self.spell_applications(child));
        }
    }

    /// The rules that the part being built is handed to.
    fn rules(&self) -> Option<&'a Rewriting<'a>> {
        self.rewriting.filter(|_| !self.is_quoted)
    }

    fn count(&mut self, template: &Template) {
        if template.is_quoted() {
            return template
                .variables()
                .for_each(|variable| *self.variable_uses.entry(variable).or_default() += 1);
        }
        if self
            .rewriting
            .is_some_and(|rewriting| rewriting.is_worth_sharing(template))
        {
            let uses = self.uses.entry(template.clone()).or_default();
            *uses += 1;
            if *uses > 1 {
                return;
            }
        }
        if let Some(variable) = template.variable() {
            *self.variable_uses.entry(variable).or_default() += 1;
        }
        template
            .children()
            .into_iter()
            .for_each(|child| self.count(child));
    }

    fn bind(&mut self, value: &TokenStream, is_early: bool) -> TokenStream {
        self.temporaries += 1;
        let name = local("t", self.temporaries);
        let is_early = is_early && self.rewriting.is_some() && !self.is_conditional;
        (if is_early {
            &mut self.early
        } else {
            &mut self.statements
        })
        .push(code!(let #name = #value;));
        code!(#name)
    }

    fn operand(&mut self, template: &Template, ty: &Type) -> TokenStream {
        let value = self.value(template, &Destination::Value(ty.clone()));
        let tokens: Vec<TokenTree> = value.clone().into_iter().collect();
        if matches!(tokens[..], [TokenTree::Ident(_) | TokenTree::Literal(_)]) {
            value
        } else {
            self.bind(&value, false)
        }
    }

    fn deliver(&self, value: TokenStream, ty: &Type, destination: &Destination) -> TokenStream {
        let value = self.cx.convert(value, ty, destination.ty());
        if matches!(destination, Destination::Result(..)) {
            code!(return #value)
        } else {
            value
        }
    }

    /// A new node, whose operands are normal. If it has a function, it is in the form that this takes.
    fn node(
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

    /// Whether this is the last use of a variable.
    fn take(&mut self, variable: VarId) -> bool {
        let uses = self.variable_uses.entry(variable).or_insert(1);
        *uses = uses.saturating_sub(1);
        *uses == 0
    }

    fn moved_if(&self, is_last: bool, name: &Ident) -> TokenStream {
        let rt = self.cx.rt;
        if is_last {
            code!(#name)
        } else {
            code!(#rt::Clone::clone(&#name))
        }
    }

    /// Whether `template` stands in several places, and is built once.
    fn is_shared(&self, template: &Template) -> bool {
        self.uses
            .get(template)
            .is_some_and(|&uses| uses > 1 || uses == 1 && self.computed.contains_key(template))
    }

    fn value(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let Some(rewriting) = self.rules().filter(|_| self.is_shared(template)) else {
            return self.fresh_value(template, destination);
        };
        let uses = self.uses[template];
        if !self.computed.contains_key(template) {
            let holder = rewriting.holder(&template.ty).clone();
            let value = self.fresh_value(template, &Destination::Value(holder.clone()));
            self.bind(&value, false);
            self.computed
                .insert(template.clone(), (local("t", self.temporaries), holder));
        }
        self.uses.insert(template.clone(), uses - 1);
        let (name, ty) = &self.computed[template];
        self.deliver(self.moved_if(uses == 1, name), ty, destination)
    }

    fn fresh_value(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let cx = self.cx;
        let target = destination.ty();
        if let Some(constant) = self
            .rewriting
            .and_then(|rewriting| rewriting.constant(template, target))
        {
            return self.deliver(constant, target, destination);
        }
        if let Some((rewriting, analyzer)) = self.rules().zip(self.analyzer)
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
            TemplateKind::Quoted(inner) => {
                let was_quoted = std::mem::replace(&mut self.is_quoted, true);
                let value = self.value(inner, destination);
                self.is_quoted = was_quoted;
                value
            }
            TemplateKind::Default(blame) => {
                self.deliver(self.left_out(*blame), target, destination)
            }
            TemplateKind::Literal(id, _) if matches!(*template.ty, Ty::Text(_)) => {
                self.deliver(cx.give(&cx.user_code(*id)), target, destination)
            }
            TemplateKind::Literal(id, _) => {
                self.deliver(cx.user_code(*id), &template.ty, destination)
            }
            TemplateKind::Code(code) => {
                // `give` also takes a pointer, but it hides the expected type from `{ text.parse().unwrap() }`.
                let written = cx.source.code(code.id).0;
                let may_be_pointer = matches!(destination, Destination::Value(_))
                    && !target.pointers().is_empty()
                    && !written.takes_any_type();
                let is_unsized = matches!(*template.ty, Ty::Text(_) | Ty::List(_))
                    && !target.pointers().is_empty();
                let (value, ty) = match cx.user_code(code.id) {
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
            TemplateKind::List(pieces) => {
                let ty = collection(target);
                let list = self.list(pieces, ty);
                self.deliver(list, ty, destination)
            }
            TemplateKind::Node(family, variant, fields, is_stable) => {
                let types = family.variants[*variant]
                    .fields
                    .iter()
                    .map(|field| &field.ty);
                let values: Vec<TokenStream> = fields
                    .iter()
                    .zip(types)
                    .map(|(field, ty)| self.operand(field, ty))
                    .collect();
                let mut node = match self.rules().filter(|_| !is_stable) {
                    Some(rewriting) => rewriting.redex(family, *variant, &values),
                    None => cx.construct(family, *variant, &values),
                };
                if let Some(rewriting) = self.rewriting.filter(|_| {
                    family
                        .symbols_over(*variant)
                        .any(|symbol| symbol.is_associative)
                }) {
                    node = self.bind(&rewriting.flattened(&family.ty, node), false);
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

    fn left_out(&self, blame: Option<CodeId>) -> TokenStream {
        let location =
            |code: CodeId| crate::error::Located::location(self.cx.source.code(code).0).first;
        self.cx.left_out(blame.map_or(self.blame, location))
    }

    fn run_code(&mut self, code: CodeId, value: &TokenStream) -> TokenStream {
        let prelude = self.preludes.get(&code);
        let name = self.bind(&code!({ #prelude #value }), true);
        // A value of the wrong type is noticed where it is used, and that should be the user's block.
        let span = generated(crate::error::Located::location(self.cx.source.code(code).0).first);
        Ident::new(&name.to_string(), span).into_token_stream()
    }

    /// Normalizes a value that no rule has seen, if `condition` holds.
    fn normalized(&self, value: TokenStream, ty: &Type, condition: &TokenStream) -> TokenStream {
        self.rules()
            .and_then(|rewriting| rewriting.normalize(ty, &value, condition))
            .unwrap_or(value)
    }

    fn variable(&mut self, variable: VarId, destination: &Destination) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let target = destination.ty();
        let is_last = self.take(variable);
        let value = match self.supplies[&variable].clone() {
            Supply::Owned(name, ty) => {
                return self.deliver(self.moved_if(is_last, &name), &ty, destination);
            }
            Supply::Rust(name) => cx.give(&if is_last { code!(#name) } else { code!(&#name) }),
            Supply::Borrowed(_, Some((pointer, ty))) if ty.pointers() == target.pointers() => {
                self.bind(&code!(#rt::Clone::clone(#pointer)), true)
            }
            Supply::Borrowed(term, _) => self.bind(&cx.give(&term), true),
            Supply::Built(built) => {
                let ty = target.pointee();
                let pair = self.bind(&code!(match #built { #rt::Cow::Borrowed(__term) => (#rt::Clone::clone(__term), false), #rt::Cow::Owned(__term) => (__term, true) }), true);
                return self.deliver(
                    self.normalized(code!(#pair.0), ty, &code!(#pair.1)),
                    ty,
                    destination,
                );
            }
            Supply::Store(..) | Supply::Items(_) => unreachable!("a sequence is only spliced"),
        };
        self.deliver(value, target, destination)
    }
}
