//! Templates, as a list of `let` statements.
//!
//! In a rewrite rule the subject is first borrowed, for the Rust code and for what must be cloned,
//! and then taken apart. So those values go in a list of early statements. A node that has rules
//! is not built but handed to the function for its constructor.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

use super::rewrite::Rewriting;
use super::search::Reading;
use super::{Context, generated, local, tag_function};
use crate::automaton::plan::Form;
use crate::model::{
    CodeId, Container, FamilyRef, List, Operands, Piece, Pointer, SymbolRef, Template, TemplateKind, Ty,
    Type, VarId,
};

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
            usize::from(last_use.last().is_some_and(|part| part.variable().is_none())),
        );
    }
    let (rt, value) = (cx.rt, builder.block(template, &Destination::Value(ty.clone())));
    code!(#rt::identity::<#written>(#value))
}

/// The type that implements `Collection` inside a list field: the list, or a pointer to a slice.
pub fn collection(field: &Type) -> &Type {
    match &**field {
        Ty::Pointer(_, inner) if !matches!(&**inner, Ty::List(List { container: Container::Slice, .. })) => {
            collection(inner)
        }
        _ => field,
    }
}

impl Context<'_> {
    /// Takes an owned `from` to a `to`, which differ in their pointers.
    pub fn convert(self, value: TokenStream, from: &Type, to: &Type) -> TokenStream {
        let (rt, have, want) = (self.rt, from.pointers(), to.pointers());
        let is_unsized = |ty: &Type| {
            matches!(&**ty.pointee(), Ty::Text(name) if name == "str")
                || ty.list().is_some_and(|list| list.container == Container::Slice)
        };
        if is_unsized(from) != is_unsized(to) || is_unsized(from) && have.last() != want.last() {
            return code!(#rt::From::from(#value));
        }
        let kept = have.iter().rev().zip(want.iter().rev()).take_while(|(a, b)| a == b).count();
        let bare = (kept..have.len()).fold(value, |value, _| code!(#rt::unwrap(#value)));
        want[..want.len() - kept].iter().rev().fold(bare, |value, pointer| self.wrap(*pointer, &value))
    }

    fn wrap(self, pointer: Pointer, value: &TokenStream) -> TokenStream {
        let (rt, pointer) = (self.rt, pointer_name(pointer));
        code!(#rt::#pointer::new(#value))
    }

    /// The `Associative` of a symbol.
    pub fn associative(self, symbol: &SymbolRef) -> TokenStream {
        let (rt, id) = (self.rt, self.symbol_id(symbol));
        let bound: Vec<(usize, Ident)> =
            symbol.operands.fields().iter().map(|&field| (field, local("f", field))).collect();
        let (pattern, names) =
            (self.pattern(&symbol.family, symbol.variant, &bound), bound.iter().map(|field| &field.1));
        let operands = match symbol.operands {
            Operands::List(field) => self.convert(
                code!(#(#names)*),
                &symbol.fields()[field].ty,
                collection(&symbol.fields()[field].ty),
            ),
            Operands::Fields(_) => code!(#rt::Vec::from([#(#names),*])),
        };
        code!(#rt::Associative::new(#id, |__term| match __term { #pattern => #operands, _ => #rt::unreachable() }))
    }
}

pub fn pointer_name(pointer: Pointer) -> TokenStream {
    match pointer {
        Pointer::Box | Pointer::Reference => code!(Box),
        Pointer::Rc => code!(Rc),
        Pointer::Arc => code!(Arc),
        Pointer::Shared => code!(Shared),
    }
}

impl Destination {
    fn ty(&self) -> &Type {
        let (Self::Value(ty) | Self::Result(_, ty)) = self;
        ty
    }
}

impl<'a> Builder<'a> {
    pub fn new(cx: Context<'a>, rewriting: Option<&'a Rewriting<'a>>) -> Self {
        let (
            early,
            statements,
            supplies,
            applied,
            preludes,
            uses,
            variable_uses,
            computed,
            is_conditional,
            temporaries,
        ) = Default::default();
        Self {
            cx,
            rewriting,
            early,
            statements,
            supplies,
            applied,
            preludes,
            uses,
            variable_uses,
            computed,
            is_conditional,
            temporaries,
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
        let (rt, value, is_optional) = (self.cx.rt, &reading.value, reading.binding.is_optional);
        let supply = match (&reading.binding.form, reading.built(self.cx), is_optional) {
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
        if let Some(symbol) = template.variable().and_then(|variable| self.applied.get(&variable)) {
            let skipped = symbol.fields().iter().enumerate().filter(|(_, field)| field.is_skipped);
            let fields = skipped
                .map(|(index, field)| (index, Template { ty: field.ty.clone(), kind: TemplateKind::Default }))
                .collect();
            template.kind = TemplateKind::Apply {
                symbol: symbol.clone(),
                operands: vec![Piece::Splice(template.clone())],
                fields,
                identity: None,
            };
            return;
        }
        if let TemplateKind::Apply { symbol, operands, .. } = &mut template.kind {
            for operand in operands {
                match operand {
                    Piece::One(part)
                        if part
                            .variable()
                            .is_some_and(|variable| self.applied.get(&variable) == Some(symbol)) =>
                    {
                        *operand = Piece::Splice(part.clone())
                    }
                    Piece::One(part) => self.spell_applications(part),
                    Piece::Splice(_) => {}
                }
            }
        } else {
            template.children_mut().into_iter().for_each(|child| self.spell_applications(child));
        }
    }

    fn count(&mut self, template: &Template) {
        if self.rewriting.is_some_and(|rewriting| rewriting.is_worth_sharing(template)) {
            let uses = self.uses.entry(template.clone()).or_default();
            *uses += 1;
            if *uses > 1 {
                return;
            }
        }
        if let Some(variable) = template.variable() {
            *self.variable_uses.entry(variable).or_default() += 1;
        }
        template.children().into_iter().for_each(|child| self.count(child));
    }

    fn bind(&mut self, value: &TokenStream, is_early: bool) -> TokenStream {
        self.temporaries += 1;
        let name = local("t", self.temporaries);
        let is_early = is_early && self.rewriting.is_some() && !self.is_conditional;
        (if is_early { &mut self.early } else { &mut self.statements }).push(code!(let #name = #value;));
        code!(#name)
    }

    fn operand(&mut self, template: &Template, ty: &Type) -> TokenStream {
        let value = self.value(template, &Destination::Value(ty.clone()));
        if value.clone().into_iter().nth(1).is_none() { value } else { self.bind(&value, false) }
    }

    fn deliver(&self, value: TokenStream, ty: &Type, destination: &Destination) -> TokenStream {
        let value = self.cx.convert(value, ty, destination.ty());
        if matches!(destination, Destination::Result(..)) { code!(return #value) } else { value }
    }

    /// A new node, whose operands are normal.
    fn node(
        &self,
        node: TokenStream,
        family: &FamilyRef,
        variant: usize,
        destination: &Destination,
    ) -> TokenStream {
        let Some((rewriting, group)) =
            self.rewriting.and_then(|rewriting| Some((rewriting, rewriting.group(family, variant)?)))
        else {
            return self.deliver(node, &family.ty, destination);
        };
        match destination {
            Destination::Result(current, _) if *current == group => rewriting.tail_call(&family.ty, &node),
            _ => self.deliver(rewriting.call(group, &node), rewriting.holder(&family.ty), destination),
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
        if is_last { code!(#name) } else { code!(#rt::Clone::clone(&#name)) }
    }

    fn value(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let uses = self.uses.get(template).copied().unwrap_or(0);
        let Some(rewriting) =
            self.rewriting.filter(|_| uses > 1 || uses == 1 && self.computed.contains_key(template))
        else {
            return self.fresh_value(template, destination);
        };
        if !self.computed.contains_key(template) {
            let holder = rewriting.holder(&template.ty).clone();
            let value = self.fresh_value(template, &Destination::Value(holder.clone()));
            self.bind(&value, false);
            self.computed.insert(template.clone(), (local("t", self.temporaries), holder));
        }
        self.uses.insert(template.clone(), uses - 1);
        let (name, ty) = &self.computed[template];
        self.deliver(self.moved_if(uses == 1, name), ty, destination)
    }

    fn fresh_value(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let (cx, rt, target) = (self.cx, self.cx.rt, destination.ty());
        match &template.kind {
            TemplateKind::Variable(variable) => self.variable(*variable, destination),
            TemplateKind::Default => self.deliver(code!(#rt::Default::default()), target, destination),
            TemplateKind::Literal(id, _) if matches!(*template.ty, Ty::Text(_)) => {
                self.deliver(cx.give(&cx.user_code(*id)), target, destination)
            }
            TemplateKind::Literal(id, _) => self.deliver(cx.user_code(*id), &template.ty, destination),
            TemplateKind::Code(code) => {
                // `give` would hide the expected type from code such as `{ text.parse().unwrap() }`.
                let is_given = !target.pointers().is_empty() || cx.source.code(code.id).0.is_name();
                let value = if is_given { cx.give(&cx.user_code(code.id)) } else { cx.user_code(code.id) };
                let value = self.run_code(code.id, &value);
                self.deliver(self.normalized(value, target, &code!(true)), target, destination)
            }
            TemplateKind::List(pieces) => {
                let ty = collection(target);
                let list = self.list(pieces, ty);
                self.deliver(list, ty, destination)
            }
            TemplateKind::Node(family, variant, fields, is_stable) => {
                let types = family.variants[*variant].fields.iter().map(|field| &field.ty);
                let values: Vec<TokenStream> =
                    fields.iter().zip(types).map(|(field, ty)| self.operand(field, ty)).collect();
                let mut node = cx.construct(family, *variant, &values);
                if let Some(rewriting) = self
                    .rewriting
                    .filter(|_| family.symbols_over(*variant).any(|symbol| symbol.is_associative))
                {
                    node = self.bind(&rewriting.flattened(&family.ty, node), false);
                }
                if *is_stable {
                    self.deliver(node, &family.ty, destination)
                } else {
                    self.node(node, family, *variant, destination)
                }
            }
            TemplateKind::Apply { symbol, operands, fields, identity } => {
                self.apply(symbol, operands, fields, identity.as_deref(), destination)
            }
        }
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
        self.rewriting.and_then(|rewriting| rewriting.normalize(ty, &value, condition)).unwrap_or(value)
    }

    fn variable(&mut self, variable: VarId, destination: &Destination) -> TokenStream {
        let (cx, rt, target, is_last) = (self.cx, self.cx.rt, destination.ty(), self.take(variable));
        let value = match self.supplies[&variable].clone() {
            Supply::Owned(name, ty) => return self.deliver(self.moved_if(is_last, &name), &ty, destination),
            Supply::Rust(name) => cx.give(&if is_last { code!(#name) } else { code!(&#name) }),
            Supply::Borrowed(_, Some((pointer, ty))) if ty.pointers() == target.pointers() => {
                self.bind(&code!(#rt::Clone::clone(#pointer)), true)
            }
            Supply::Borrowed(term, _) => self.bind(&cx.give(&term), true),
            Supply::Built(built) => {
                let ty = target.pointee();
                let pair = self.bind(&code!(match #built { #rt::Cow::Borrowed(__term) => (#rt::Clone::clone(__term), false), #rt::Cow::Owned(__term) => (__term, true) }), true);
                return self.deliver(self.normalized(code!(#pair.0), ty, &code!(#pair.1)), ty, destination);
            }
            Supply::Store(..) | Supply::Items(_) => unreachable!("a sequence is only spliced"),
        };
        self.deliver(value, target, destination)
    }

    /// A `Store` of items of the type `item`, which sorts them if `sorts`.
    fn splice(&mut self, template: &Template, item: &Type, sorts: bool) -> TokenStream {
        let (cx, rt) = (self.cx, self.cx.rt);
        let collect = |items: &TokenStream, each: &TokenStream| code!(#rt::Iterator::collect::<#rt::Vec<_>>(#rt::Iterator::map(#items, #each)));
        let given = |items: &TokenStream| collect(items, &code!(#rt::give));
        let items = match &template.kind {
            TemplateKind::Variable(variable) => match (self.take(*variable), self.supplies[variable].clone())
            {
                (true, Supply::Rust(name)) => given(&code!(#rt::IntoIterator::into_iter(#name))),
                (false, Supply::Rust(name)) => given(&code!(#name.iter())),
                (_, Supply::Items(items)) => self.bind(&given(&items), true),
                (_, Supply::Borrowed(list, _) | Supply::Built(list)) => {
                    self.bind(&given(&code!(#list.iter())), true)
                }
                (is_last, Supply::Owned(name, ty)) => {
                    let list = cx.convert(self.moved_if(is_last, &name), &ty, collection(&ty));
                    let (own, own_sorts) = ty
                        .list()
                        .map_or((item, sorts), |list| (&list.item, list.container == Container::Bag));
                    return self.restock(
                        code!(#rt::Collection::open(#list)),
                        (own, own_sorts),
                        (item, sorts),
                    );
                }
                (is_last, Supply::Store(name, own, own_sorts)) => {
                    return self.restock(self.moved_if(is_last, &name), (&own, own_sorts), (item, sorts));
                }
            },
            TemplateKind::Code(code) => {
                let items = cx.user_code(code.id);
                let items = self.run_code(code.id, &given(&code!(#rt::IntoIterator::into_iter(#items))));
                let list = Rc::new(Ty::List(List {
                    container: Container::Vec,
                    is_unordered: false,
                    item: item.clone(),
                }));
                self.normalized(items, &list, &code!(true))
            }
            _ => unreachable!("only a variable or code is spliced"),
        };
        if sorts { code!(<#rt::Bag<_> as #rt::From<#rt::Vec<_>>>::from(#items)) } else { items }
    }

    /// Moves the items of one kind of store to another.
    fn restock(&self, store: TokenStream, from: (&Type, bool), to: (&Type, bool)) -> TokenStream {
        if from.0.pointers() == to.0.pointers() && from.1 == to.1 {
            return store;
        }
        let (rt, item) = (self.cx.rt, self.cx.convert(code!(__item), from.0, to.0));
        code!(#rt::Iterator::collect(#rt::Iterator::map(#rt::IntoIterator::into_iter(#store), |__item| #item)))
    }

    /// Adds the pieces to `start`, a `Builder` or an `Application`, and gives the call that finishes it.
    fn fill(&mut self, start: &TokenStream, pieces: &[Piece], item: &Type, sorts: bool) -> TokenStream {
        let add = |piece: &Piece| match piece {
            Piece::One(template) => (code!(push), self.operand(template, item)),
            Piece::Splice(template) => {
                let store = self.splice(template, item, sorts);
                (code!(append), self.bind(&store, false))
            }
        };
        let (methods, values): (Vec<_>, Vec<_>) = pieces.iter().map(add).unzip();
        code!(({ let mut __list = #start; #(__list.#methods(#values);)* __list.finish() }))
    }

    /// A list of the type `ty`, which implements `Collection`.
    fn list(&mut self, pieces: &[Piece], ty: &Type) -> TokenStream {
        let (rt, Some(list)) = (self.cx.rt, ty.list()) else {
            unreachable!("a list template has a list type")
        };
        if pieces.iter().any(|piece| matches!(piece, Piece::Splice(_)))
            || !matches!(list.container, Container::Vec | Container::Array(_))
        {
            return self.fill(
                &code!(#rt::Builder::new()),
                pieces,
                &list.item,
                list.container == Container::Bag,
            );
        }
        let items: Vec<TokenStream> =
            pieces.iter().map(|piece| self.operand(piece.template(), &list.item)).collect();
        if list.container == Container::Vec { code!(#rt::vec([#(#items),*])) } else { code!([#(#items),*]) }
    }

    /// An application of `symbol`. `skipped` has the values of the skipped fields that are not left out.
    fn construct(
        &self,
        symbol: &SymbolRef,
        operands: &[TokenStream],
        skipped: &[(usize, TokenStream)],
    ) -> TokenStream {
        let (rt, path) = (self.cx.rt, self.cx.type_path(&symbol.family));
        let value = |field: usize| match symbol.operands.fields().iter().position(|&operand| operand == field)
        {
            Some(at) => operands[at].clone(),
            None if symbol.fixed.contains(&field) => {
                let tag = tag_function(symbol, field);
                code!(#path::#tag())
            }
            None => skipped
                .iter()
                .find(|given| given.0 == field)
                .map_or(code!(#rt::Default::default()), |(_, value)| code!(#rt::Clone::clone(&#value))),
        };
        let values: Vec<TokenStream> = (0..symbol.fields().len()).map(value).collect();
        self.cx.construct(&symbol.family, symbol.variant, &values)
    }

    /// An application of an associative symbol to `list`, its `Collection` of flat operands.
    fn flat(&self, symbol: &SymbolRef, list: TokenStream, skipped: &[(usize, TokenStream)]) -> TokenStream {
        let rt = self.cx.rt;
        if let Operands::List(field) = symbol.operands {
            let ty = &symbol.fields()[field].ty;
            return self.construct(symbol, &[self.cx.convert(list, collection(ty), ty)], skipped);
        }
        let join = self.construct(symbol, &[code!(__left), code!(__right)], skipped);
        code!(#rt::nest(#list, |__left, __right| #join))
    }

    /// An application of an associative symbol to clones of the terms in a `&Sequence`.
    pub fn copy_of(&self, symbol: &SymbolRef, operands: &TokenStream) -> TokenStream {
        let (rt, item) =
            (self.cx.rt, self.cx.convert(code!(__item), &symbol.family.ty, symbol.operand_type()));
        self.flat(symbol, code!(#rt::copies(#operands, |__item| #item)), &[])
    }

    fn apply(
        &mut self,
        symbol: &SymbolRef,
        operands: &[Piece],
        fields: &[(usize, Template)],
        identity: Option<&Template>,
        destination: &Destination,
    ) -> TokenStream {
        let (cx, rt, item) = (self.cx, self.cx.rt, symbol.operand_type());
        let types: Vec<&Type> =
            symbol.operands.fields().iter().map(|&field| &symbol.fields()[field].ty).collect();
        let is_spliced = operands.iter().any(|piece| matches!(piece, Piece::Splice(_)));
        let values = match symbol.list() {
            list if symbol.is_associative => {
                let (start, sorts) =
                    (cx.associative(symbol), list.is_some_and(|list| list.container == Container::Bag));
                vec![self.fill(&code!(#start.apply()), operands, item, sorts)]
            }
            Some(_) => {
                vec![cx.convert(self.list(operands, collection(types[0])), collection(types[0]), types[0])]
            }
            None if is_spliced => {
                let (list, names) = (
                    self.fill(&code!(#rt::Builder::new()), operands, item, false),
                    (0..types.len()).map(|at| local("operand", at)),
                );
                let (names, count) = (names.map(|name| code!(#name)).collect::<Vec<_>>(), types.len());
                self.statements.push(code!(let [#(#names),*]: [_; #count] = #list;));
                names.iter().map(|name| self.bind(name, false)).collect()
            }
            None => {
                operands.iter().zip(types).map(|(piece, ty)| self.operand(piece.template(), ty)).collect()
            }
        };
        let given = fields.iter().filter(|(_, template)| template.kind != TemplateKind::Default);
        let skipped: Vec<_> = given
            .map(|(field, template)| (*field, self.operand(template, &symbol.fields()[*field].ty)))
            .collect();
        if !symbol.is_associative {
            return self.node(
                self.construct(symbol, &values, &skipped),
                &symbol.family,
                symbol.variant,
                destination,
            );
        }

        let many = self.node(
            self.flat(symbol, code!(__list), &skipped),
            &symbol.family,
            symbol.variant,
            destination,
        );
        let one = self.deliver(code!(__only), item, destination);
        let zero = identity.map(|identity| {
            let outer =
                (std::mem::take(&mut self.statements), std::mem::replace(&mut self.is_conditional, true));
            let value = self.fresh_value(identity, destination);
            let statements = std::mem::replace(&mut self.statements, outer.0);
            self.is_conditional = outer.1;
            code!(#rt::Arity::Zero(_) => { #(#statements)* #value })
        });
        code!(match #(#values)* { #rt::Arity::One(__only) => #one, #zero #rt::Arity::Zero(__list) | #rt::Arity::Many(__list) => #many })
    }
}

impl Context<'_> {
    /// `value`, as whatever type its place has. A mismatch is reported on the user's tokens.
    fn give(self, value: &TokenStream) -> TokenStream {
        let (rt, span) = (
            self.rt,
            value
                .clone()
                .into_iter()
                .last()
                .map_or_else(proc_macro2::Span::mixed_site, |token| generated(token.span())),
        );
        quote::quote_spanned!(span=> #rt::give(#value))
    }
}
