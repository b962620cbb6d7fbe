//! The lists of a template, and the applications of its symbols.

use std::rc::Rc;

use proc_macro2::TokenStream;

use super::builder::{Builder, Destination, Supply};
use crate::emit::child::{Opening, collection};
use crate::emit::context::local;
use crate::model::{Container, List, Operands, Piece, SymbolRef, Template, TemplateKind, Ty, Type};

impl Builder<'_> {
    /// A `Store` of items of the type `item`, which sorts them if `sorts`.
    fn splice(&mut self, template: &Template, item: &Type, sorts: bool) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let collect = |items: &TokenStream, each: &TokenStream| code!(#rt::Iterator::collect::<#rt::Vec<_>>(#rt::Iterator::map(#items, #each)));
        let given = |items: &TokenStream| collect(items, &code!(#rt::give));
        let list = Rc::new(Ty::List(List {
            container: Container::Vec,
            is_unordered: false,
            item: item.clone(),
        }));
        let items = match &template.kind {
            // Only a pass in place leaves inner applications in a list, and that looks at them again.
            TemplateKind::Lifted(inner) => return self.splice(inner, item, sorts),
            TemplateKind::Unseen(inner) => {
                let items = self.splice(inner, item, false);
                let items = self.bind(&code!(#rt::identity::<#rt::Vec<_>>(#items)), false);
                self.normalized(items, &list, &code!(true))
            }
            TemplateKind::Variable(variable) => {
                match (self.take(*variable), self.supplies[variable].clone()) {
                    (true, Supply::Rust(name)) => {
                        given(&code!(#rt::IntoIterator::into_iter(#name)))
                    }
                    (false, Supply::Rust(name)) => given(&code!(#name.iter())),
                    (_, Supply::Items(items)) => self.bind(&given(&items), true),
                    (_, Supply::Borrowed(list, _) | Supply::Built(list)) => {
                        self.bind(&given(&code!(#list.iter())), true)
                    }
                    (is_last, Supply::Owned(name, ty)) => {
                        let list = cx.convert(self.moved_if(is_last, &name), &ty, collection(&ty));
                        let (own, own_sorts) = ty.list().map_or((item, sorts), |list| {
                            (&list.item, list.container == Container::Bag)
                        });
                        return self.restock(
                            code!(#rt::Collection::open(#list)),
                            (own, own_sorts),
                            (item, sorts),
                        );
                    }
                    (is_last, Supply::Store(name, own, own_sorts)) => {
                        return self.restock(
                            self.moved_if(is_last, &name),
                            (&own, own_sorts),
                            (item, sorts),
                        );
                    }
                }
            }
            TemplateKind::Code(code) => {
                let items = cx.user_code(code.id);
                let items = self.run_code(
                    code.id,
                    &given(&code!(#rt::IntoIterator::into_iter(#items))),
                );
                self.normalized(items, &list, &code!(true))
            }
            _ => unreachable!("only a variable or code is spliced"),
        };
        if sorts {
            code!(<#rt::Bag<_> as #rt::From<#rt::Vec<_>>>::from(#items))
        } else {
            items
        }
    }

    /// Moves the items of one kind of store to another.
    fn restock(&self, store: TokenStream, from: (&Type, bool), to: (&Type, bool)) -> TokenStream {
        if from.0.pointers() == to.0.pointers() && from.1 == to.1 {
            return store;
        }
        let rt = self.cx.rt;
        let item = self.cx.convert(code!(__item), from.0, to.0);
        code!(#rt::Iterator::collect(#rt::Iterator::map(#rt::IntoIterator::into_iter(#store), |__item| #item)))
    }

    /// Adds the pieces to `start`, a `Builder` or an `Application`, and gives the call that finishes it.
    fn fill(
        &mut self,
        start: &TokenStream,
        pieces: &[Piece],
        item: &Type,
        sorts: bool,
    ) -> TokenStream {
        self.fill_application(start, pieces, item, sorts, None)
    }

    /// As [`Self::fill`], where `nesting` tells the inner applications.
    fn fill_application(
        &mut self,
        start: &TokenStream,
        pieces: &[Piece],
        item: &Type,
        sorts: bool,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let add = |piece: &Piece| match piece {
            Piece::One(template) if let TemplateKind::Lifted(inner) = &template.kind => {
                (code!(push), self.lifted(inner, item, nesting))
            }
            Piece::One(template) => (code!(push), self.operand(template, item)),
            Piece::Splice(template) => {
                let store = self.splice(template, item, sorts);
                (code!(append), self.bind(&store, false))
            }
        };
        let (methods, values): (Vec<_>, Vec<_>) = pieces.iter().map(add).unzip();
        code!(({ let mut __list = #start; #(__list.#methods(#values);)* __list.finish() }))
    }

    /// The `Arity` of an application of an associative symbol in a tree, which is flat unless it `keeps_nodes`.
    fn tree_operands(
        &mut self,
        symbol: &SymbolRef,
        pieces: &[Piece],
        labels: &[TokenStream],
        keeps_nodes: bool,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let item = symbol.operand_type();
        if !self.may_nest(symbol, pieces) {
            let list = self.fill(
                &code!(#rt::Builder::<#rt::Vec<_>>::new()),
                pieces,
                item,
                false,
            );
            return code!(#rt::Arity::of(#list));
        }
        let associative = self.cx.associative(symbol, labels, self.opening(symbol));
        let start = if keeps_nodes {
            code!(#associative.apply_nested())
        } else {
            code!(#associative.apply())
        };
        let sorts = symbol
            .list()
            .is_some_and(|list| list.container == Container::Bag);
        let nesting = self.cx.nesting(symbol, labels);
        self.fill_application(&start, pieces, item, sorts, Some(&nesting))
    }

    /// Whether some piece may turn out to be an application of `symbol`.
    fn may_nest(&self, symbol: &SymbolRef, pieces: &[Piece]) -> bool {
        let is_other = |piece: &Piece| match piece {
            Piece::One(operand) => match &operand.kind {
                TemplateKind::Node(family, variant, ..) => {
                    *variant != symbol.variant && !family.variants[*variant].is_transparent
                }
                TemplateKind::Apply {
                    symbol: inner,
                    operands,
                    ..
                } => {
                    let ones = operands
                        .iter()
                        .filter(|piece| matches!(piece, Piece::One(_)));
                    inner.number != symbol.number && (!inner.is_associative || ones.count() > 1)
                }
                _ => false,
            },
            Piece::Splice(_) => false,
        };
        let is_reduced = self.rewriting.is_some_and(|rules| !rules.is_in_place);
        is_reduced || !pieces.iter().all(is_other)
    }

    fn opening(&self, symbol: &SymbolRef) -> Opening {
        let of_rules = self.rewriting.map(|rules| rules.opening(&symbol.family));
        self.opening.or(of_rules).unwrap_or(Opening::Taking)
    }

    /// A list of the type `ty`, which implements `Collection`.
    pub(super) fn list(&mut self, pieces: &[Piece], ty: &Type) -> TokenStream {
        let (rt, Some(list)) = (self.cx.rt, ty.list()) else {
            unreachable!("a list template has a list type")
        };
        if pieces.iter().any(|piece| matches!(piece, Piece::Splice(_)))
            || !matches!(
                list.container,
                Container::Vec | Container::Alike | Container::Array(_)
            )
        {
            return self.fill(
                &code!(#rt::Builder::new()),
                pieces,
                &list.item,
                list.container == Container::Bag,
            );
        }
        let items: Vec<TokenStream> = pieces
            .iter()
            .map(|piece| self.operand(piece.template(), &list.item))
            .collect();
        if matches!(list.container, Container::Vec | Container::Alike) {
            code!(#rt::vec([#(#items),*]))
        } else {
            code!([#(#items),*])
        }
    }

    /// An application of `symbol`. `skipped` has the values of the skipped fields that are given or blamed.
    fn construct(
        &self,
        symbol: &SymbolRef,
        operands: &[TokenStream],
        skipped: &[(usize, TokenStream)],
    ) -> TokenStream {
        let value = |field: usize| match symbol
            .operands
            .fields()
            .iter()
            .position(|&operand| operand == field)
        {
            Some(at) => operands[at].clone(),
            None if symbol.fixed.contains(&field) => self.cx.tag(symbol, field),
            None => skipped
                .iter()
                .find(|given| given.0 == field)
                .map_or_else(|| self.left_out(None), |(_, value)| value.clone()),
        };
        let values: Vec<TokenStream> = (0..symbol.fields().len()).map(value).collect();
        let node = self.cx.construct(&symbol.family, symbol.variant, &values);
        self.cx
            .added(&symbol.family.ty, self.cx.tagged(symbol, node))
    }

    /// An application of an associative symbol to `list`, its `Collection` of flat operands.
    fn flat(
        &self,
        symbol: &SymbolRef,
        list: TokenStream,
        skipped: &[(usize, TokenStream)],
    ) -> TokenStream {
        let rt = self.cx.rt;
        if let Operands::List(field) = symbol.operands {
            let ty = &symbol.fields()[field].ty;
            return self.construct(
                symbol,
                &[self.cx.convert(list, collection(ty), ty)],
                skipped,
            );
        }
        let join = self.construct(symbol, &[code!(__left), code!(__right)], skipped);
        code!(#rt::nest(#list, |__left, __right| #join))
    }

    /// An application of an associative symbol to clones of the terms in a `&Sequence`, which were
    /// taken from `__from`.
    pub fn copy_of(&self, symbol: &SymbolRef, operands: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let item = self
            .cx
            .convert(code!(__item), &symbol.family.ty, symbol.operand_type());
        let from = self
            .cx
            .head(&symbol.family, &code!(#rt::take(&mut { *__from })));
        let kept = symbol
            .metadata()
            .filter(|(_, field)| field.is_kept())
            .map(|(index, _)| {
                let value = self
                    .cx
                    .field_of(&symbol.family, symbol.variant, index, &from);
                (index, code!(#rt::Clone::clone(#value)))
            });
        self.flat(
            symbol,
            code!(#rt::copies(#operands, |__item| #item)),
            &kept.collect::<Vec<_>>(),
        )
    }

    /// The `Arity` of an application in an arena. A list `is_flat`. Two fields keep an inner application as it
    /// is, since other terms may share it.
    fn linked_operands(
        &mut self,
        symbol: &SymbolRef,
        pieces: &[Piece],
        labels: &[TokenStream],
        is_flat: bool,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let operands = self.fill(
            &code!(#rt::Builder::<#rt::Vec<_>>::new()),
            pieces,
            symbol.operand_type(),
            false,
        );
        if !is_flat {
            return code!(#rt::Arity::<#rt::Vec<_>>::of(#operands));
        }
        let views = self.cx.with_new_views();
        let ids = self.cx.ids(&symbol.family.ty);
        let nesting = self.cx.nesting(symbol, labels);
        let flat = self.bind(
            &code!({ #views #rt::spread(&#operands, &#nesting, #ids) }),
            false,
        );
        code!(#rt::Arity::of(#flat))
    }

    /// A new application, whose operands are normal.
    fn application(
        &self,
        symbol: &SymbolRef,
        node: TokenStream,
        destination: &Destination,
    ) -> TokenStream {
        let node = match self.rules() {
            Some(rules) => rules.with_normal_operator(symbol, node),
            None => node,
        };
        self.node(node, &symbol.family, symbol.variant, destination)
    }

    pub(super) fn apply(
        &mut self,
        symbol: &SymbolRef,
        operands: &[Piece],
        fields: &[(usize, Template)],
        identity: Option<&Template>,
        destination: &Destination,
    ) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let item = symbol.operand_type();
        let types: Vec<&Type> = symbol
            .operands
            .fields()
            .iter()
            .map(|&field| &symbol.fields()[field].ty)
            .collect();
        // The nodes of an operand that is an application itself have metadata to keep.
        let keeps_nodes = !symbol.family.is_linked
            && symbol.list().is_none()
            && symbol.fields().iter().any(|field| field.is_skipped);
        let is_spliced = operands
            .iter()
            .any(|piece| matches!(piece, Piece::Splice(_)));
        let mut skipped = Vec::new();
        let mut labels = Vec::new();
        for label in symbol.labels() {
            if let Some((_, template)) = fields.iter().find(|field| field.0 == label) {
                let value = self.field(&symbol.family, symbol.variant, label, template);
                let value = self.bind(&value, false);
                labels.push(code!(&#value));
                skipped.push((label, code!(#rt::Clone::clone(&#value))));
            }
        }
        self.field = symbol
            .operands
            .fields()
            .first()
            .map(|&field| (symbol.family.clone(), symbol.variant, field));
        let values = match symbol.list() {
            list if symbol.is_associative && symbol.family.is_linked => {
                vec![self.linked_operands(symbol, operands, &labels, list.is_some())]
            }
            _ if symbol.is_associative => {
                vec![self.tree_operands(symbol, operands, &labels, keeps_nodes)]
            }
            Some(_)
                if self
                    .rules()
                    .is_some_and(|rules| rules.rewrites_list_of(symbol)) =>
            {
                let list = Template {
                    ty: types[0].pointee().clone(),
                    kind: TemplateKind::List(operands.to_vec()),
                };
                vec![self.operand(&list, types[0])]
            }
            Some(_) => {
                vec![cx.convert(
                    self.list(operands, collection(types[0])),
                    collection(types[0]),
                    types[0],
                )]
            }
            None if is_spliced => {
                let list = self.fill(&code!(#rt::Builder::new()), operands, item, false);
                let names = (0..types.len()).map(|at| local("operand", at));
                let names = names.map(|name| code!(#name)).collect::<Vec<_>>();
                let count = types.len();
                self.statements
                    .push(code!(let [#(#names),*]: [_; #count] = #list;));
                names.iter().map(|name| self.bind(name, false)).collect()
            }
            None => operands
                .iter()
                .zip(symbol.operands.fields())
                .map(|(piece, &field)| {
                    self.field(&symbol.family, symbol.variant, field, piece.template())
                })
                .collect(),
        };
        for (field, template) in fields
            .iter()
            .filter(|field| !symbol.fields()[field.0].is_label)
        {
            let value = match template.kind {
                TemplateKind::Default(blame) => self.left_out(blame),
                _ => {
                    let value = self.field(&symbol.family, symbol.variant, *field, template);
                    code!(#rt::Clone::clone(&#value))
                }
            };
            skipped.push((*field, value));
        }
        if !symbol.is_associative {
            return self.application(
                symbol,
                self.construct(symbol, &values, &skipped),
                destination,
            );
        }

        let mut many = self.flat(symbol, code!(__list), &skipped);
        let mut one = self.deliver(code!(__only), item, destination);
        if keeps_nodes && self.may_nest(symbol, operands) {
            let opening = self.opening(symbol);
            many = cx.nested_left(symbol, &labels, opening, &many);
            if self.rules().is_none() {
                let only = cx.convert(code!(__only), item, &symbol.family.ty);
                let only = cx.nested_left(symbol, &labels, opening, &only);
                one = self.deliver(only, &symbol.family.ty, destination);
            }
        }
        let many = self.application(symbol, many, destination);
        let zero = identity.map(|identity| {
            let outer = (
                std::mem::take(&mut self.statements),
                std::mem::replace(&mut self.is_conditional, true),
            );
            let value = self.fresh_value(identity, destination);
            let statements = std::mem::replace(&mut self.statements, outer.0);
            self.is_conditional = outer.1;
            code!(#rt::Arity::Zero(_) => { #(#statements)* #value })
        });
        code!(match #(#values)* { #rt::Arity::One(__only) => #one, #zero #rt::Arity::Zero(__list) | #rt::Arity::Many(__list) => #many })
    }
}
