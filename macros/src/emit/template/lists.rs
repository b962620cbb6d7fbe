//! The lists of a template, and the applications of its symbols.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

use super::printer::{Held, ValuePrinter};
use crate::emit::child::{Access, bound};
use crate::emit::context::{Context, local};
use crate::model::{Container, List, Operands, SymbolRef, Type, VarId};
use crate::plan::{Application, Arguments, Flattening, Item, Splice, Value, ValueKind};

/// What a list is filled with: items of some type, in a store that may sort them.
#[derive(Clone, Copy)]
struct Stock<'t> {
    item: &'t Type,
    is_sorted: bool,
}

impl<'t> Stock<'t> {
    fn unsorted(item: &'t Type) -> Self {
        Self {
            item,
            is_sorted: false,
        }
    }

    fn of(list: &'t List) -> Self {
        Self {
            item: &list.item,
            is_sorted: list.container == Container::Bag,
        }
    }
}

/// The values of some fields, by number.
type Given = Vec<(usize, TokenStream)>;

impl<'a> ValuePrinter<'a> {
    /// A list of the type `ty`, which implements `Collection`.
    pub(super) fn list(&mut self, items: &'a [Item], ty: &Type) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let list: &List = ty.list().expect("a list template has a list type");
        let is_literal: bool = items.iter().all(|item| matches!(item, Item::One(_)))
            && matches!(
                list.container,
                Container::Vec | Container::Alike | Container::Array(_)
            );
        if !is_literal {
            return self.fill(
                &code!(#rt::ListBuilder::new()),
                items,
                Stock::of(list),
                None,
            );
        }
        let items: Vec<TokenStream> = items
            .iter()
            .map(|item| self.item(item, Stock::of(list), None))
            .collect();
        match list.container {
            Container::Array(_) => code!([#(#items),*]),
            _ => code!(#rt::vec([#(#items),*])),
        }
    }

    /// Adds the `items` to `start`, a `ListBuilder` or an `Application`, and finishes it. `nesting` tells the inner
    /// applications.
    fn fill(
        &mut self,
        start: &TokenStream,
        items: &'a [Item],
        stock: Stock<'_>,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let mut statements: Vec<TokenStream> = Vec::new();
        for item in items {
            let value: TokenStream = self.item(item, stock, nesting);
            statements.push(match item {
                Item::One(_) => code!(__list.push(#value);),
                Item::Splice(_) => code!(__list.append(#value);),
            });
        }
        code!(({ let mut __list = #start; #(#statements)* __list.finish() }))
    }

    fn item(
        &mut self,
        item: &'a Item,
        stock: Stock<'_>,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        match item {
            Item::One(Value {
                kind:
                    ValueKind::Lifted {
                        value,
                        applications,
                    },
                ..
            }) => self.lifted(value, applications.as_ref(), nesting),
            Item::One(value) => self.operand_under(value, nesting),
            Item::Splice(splice) => {
                let store: TokenStream = self.splice(splice, stock, nesting);
                self.bind(&store).into_token_stream()
            }
        }
    }

    /// A `Store` of this `stock`.
    fn splice(
        &mut self,
        splice: &Splice,
        stock: Stock<'_>,
        nesting: Option<&TokenStream>,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let items: TokenStream = match splice {
            Splice::Variable { variable, is_last } => {
                return self.spliced_variable(*variable, *is_last, stock);
            }
            Splice::Unseen { items, unseen } => {
                let items: TokenStream = self.splice(items, Stock::unsorted(stock.item), None);
                let items: Ident = self.bind(&code!(#rt::identity::<#rt::Vec<_>>(#items)));
                self.joined(code!(#items), unseen.as_ref(), nesting)
            }
            Splice::Code { code, unseen } => {
                let written: TokenStream = self.cx.user_code(*code);
                let items: TokenStream = self.given(&code!(#rt::IntoIterator::into_iter(#written)));
                let items: TokenStream = self.run_code(*code, &items);
                self.joined(items, unseen.as_ref(), nesting)
            }
        };
        self.stocked(items, stock)
    }

    fn spliced_variable(
        &mut self,
        variable: VarId,
        is_last: bool,
        stock: Stock<'_>,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let items: TokenStream = match self.variables[&variable].clone() {
            Held::Rust(name) if is_last => self.given(&code!(#rt::IntoIterator::into_iter(#name))),
            Held::Rust(name) => self.given(&code!(#name.iter())),
            Held::Items(items) => self.bind_borrowing(&self.given(&items)).into_token_stream(),
            Held::Borrowed(list, _) | Held::Built(list) => self
                .bind_borrowing(&self.given(&code!(#list.iter())))
                .into_token_stream(),
            Held::Owned(name, ty) => {
                let list: TokenStream =
                    self.cx
                        .convert(self.moved_if(is_last, &name), &ty, ty.collection());
                let own: Stock<'_> = ty.list().map_or(stock, Stock::of);
                return self.restocked(code!(#rt::Collection::open(#list)), own, stock);
            }
            Held::Store(name, item, is_sorted) => {
                let own: Stock<'_> = Stock {
                    item: &item,
                    is_sorted,
                };
                return self.restocked(self.moved_if(is_last, &name), own, stock);
            }
        };
        self.stocked(items, stock)
    }

    /// A `Vec` of owned items, from an iterator over any form of them.
    fn given(&self, items: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        code!(#rt::Iterator::collect::<#rt::Vec<_>>(#rt::Iterator::map(#items, #rt::give)))
    }

    /// The `Store` for a `Vec` of `items`.
    fn stocked(&self, items: TokenStream, stock: Stock<'_>) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if stock.is_sorted {
            code!(<#rt::Bag<_> as #rt::From<#rt::Vec<_>>>::from(#items))
        } else {
            items
        }
    }

    /// Moves the items of one kind of store to another.
    fn restocked(&self, store: TokenStream, from: Stock<'_>, to: Stock<'_>) -> TokenStream {
        if from.item.pointers() == to.item.pointers() && from.is_sorted == to.is_sorted {
            return store;
        }
        let rt: &TokenStream = self.cx.rt;
        let item: TokenStream = self.cx.convert(code!(__item), from.item, to.item);
        code!(#rt::Iterator::collect(#rt::Iterator::map(#rt::IntoIterator::into_iter(#store), |__item| #item)))
    }

    pub(super) fn application(
        &mut self,
        application: &'a Application,
        value: &Value,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let symbol: &SymbolRef = &application.symbol;
        let mut given: Given = Vec::new();
        let mut labels: Vec<TokenStream> = Vec::new();
        for (number, label) in &application.labels {
            let label: TokenStream = self.field(&symbol.family, symbol.variant, *number, label);
            let name: Ident = self.bind(&label);
            labels.push(code!(&#name));
            given.push((*number, self.moved_if(false, &name)));
        }
        let first: Option<&usize> = symbol.operands.fields().first();
        self.field = first.map(|&field| (&symbol.family, symbol.variant, field));
        let operands: Vec<TokenStream> = self.arguments(symbol, &application.operands, &labels);
        for (number, skipped) in &application.skipped {
            let code: TokenStream = if let ValueKind::Default(blame) = skipped.kind {
                self.left_out(blame)
            } else {
                let code: TokenStream =
                    self.field(&symbol.family, symbol.variant, *number, skipped);
                code!(#rt::Clone::clone(&#code))
            };
            given.push((*number, code));
        }
        let Arguments::Flat(_, flattening) = application.operands else {
            let node: TokenStream = self.construct(symbol, &operands, &given);
            return self.hand_on_application(application, node, value);
        };

        let item: &Type = symbol.operand_type();
        let mut many: TokenStream = self.flat(symbol, code!(__list), &given);
        let mut only: TokenStream = code!(__only);
        if let Some(terms) = &application.lone_inner {
            only = self.rules().lifted(terms, &only, &code!(true));
        }
        let mut one: TokenStream = self.deliver(only, item, value);
        if flattening.keeps_nodes && flattening.may_nest {
            many = self
                .cx
                .nested_left(symbol, &labels, flattening.opening, &many);
            if flattening.nests_only_operand {
                let only: TokenStream = self.cx.convert(code!(__only), item, &symbol.family.ty);
                let only: TokenStream =
                    self.cx
                        .nested_left(symbol, &labels, flattening.opening, &only);
                one = self.deliver(only, &symbol.family.ty, value);
            }
        }
        let many: TokenStream = self.hand_on_application(application, many, value);
        let zero: Option<TokenStream> = application
            .identity
            .as_ref()
            .map(|own| self.identity_arm(own));
        code!(match #(#operands)* { #rt::Arity::One(__only) => #one, #zero #rt::Arity::Zero(__list) | #rt::Arity::Many(__list) => #many })
    }

    /// The value of each field that holds operands, or else the `Arity` of an associative symbol's.
    fn arguments(
        &mut self,
        symbol: &'a SymbolRef,
        arguments: &'a Arguments,
        labels: &[TokenStream],
    ) -> Vec<TokenStream> {
        let rt: &TokenStream = self.cx.rt;
        let fields: &[usize] = symbol.operands.fields();
        match arguments {
            Arguments::Flat(items, _) if symbol.family.is_linked => {
                vec![self.linked_operands(symbol, items, labels)]
            }
            Arguments::Flat(items, flattening) => {
                vec![self.tree_operands(symbol, items, labels, *flattening)]
            }
            Arguments::List(list) => vec![self.operand(list)],
            Arguments::Items(items) => {
                let ty: &Type = &symbol.fields()[fields[0]].ty;
                let list: TokenStream = self.list(items, ty.collection());
                vec![self.cx.convert(list, ty.collection(), ty)]
            }
            Arguments::Spliced(items) => {
                let stock: Stock<'_> = Stock::unsorted(symbol.operand_type());
                let list: TokenStream =
                    self.fill(&code!(#rt::ListBuilder::new()), items, stock, None);
                let count: usize = fields.len();
                let names: Vec<Ident> = (0..count).map(|at| local("operand", at)).collect();
                self.statements
                    .push(code!(let [#(#names),*]: [_; #count] = #list;));
                names
                    .iter()
                    .map(|name| self.bind(&code!(#name)).into_token_stream())
                    .collect()
            }
            Arguments::Fields(values) => {
                let numbered = fields.iter().zip(values);
                numbered
                    .map(|(&field, value)| self.field(&symbol.family, symbol.variant, field, value))
                    .collect()
            }
        }
    }

    /// The `items` in a `Vec`, as they are.
    fn unflattened(&mut self, symbol: &SymbolRef, items: &'a [Item]) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let stock: Stock<'_> = Stock::unsorted(symbol.operand_type());
        self.fill(
            &code!(#rt::ListBuilder::<#rt::Vec<_>>::new()),
            items,
            stock,
            None,
        )
    }

    /// The `Arity` of an application of an associative symbol in a tree.
    fn tree_operands(
        &mut self,
        symbol: &SymbolRef,
        items: &'a [Item],
        labels: &[TokenStream],
        flattening: Flattening,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if !flattening.may_nest {
            let list: TokenStream = self.unflattened(symbol, items);
            return code!(#rt::Arity::of(#list));
        }
        let associative: TokenStream = self.cx.associative(symbol, labels, flattening.opening);
        let start: TokenStream = if flattening.keeps_nodes {
            code!(#associative.apply_nested())
        } else {
            code!(#associative.apply())
        };
        let stock: Stock<'_> = symbol
            .list()
            .map_or(Stock::unsorted(symbol.operand_type()), Stock::of);
        self.fill(&start, items, stock, Some(&self.cx.nesting(symbol, labels)))
    }

    /// The same in an arena. Two fields keep an inner application as it is, since other terms may share it.
    fn linked_operands(
        &mut self,
        symbol: &SymbolRef,
        items: &'a [Item],
        labels: &[TokenStream],
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let operands: TokenStream = self.unflattened(symbol, items);
        if symbol.list().is_none() {
            return code!(#rt::Arity::<#rt::Vec<_>>::of(#operands));
        }
        let views: TokenStream = self.cx.with_new_views();
        let ids: TokenStream = self.cx.ids(&symbol.family.ty);
        let nesting: TokenStream = self.cx.nesting(symbol, labels);
        let flat: Ident = self.bind(&code!({ #views #rt::spread(&#operands, &#nesting, #ids) }));
        code!(#rt::Arity::of(#flat))
    }

    /// The arm for no operands. Its statements run only there.
    fn identity_arm(&mut self, identity: &'a Value) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let outer: Vec<TokenStream> = std::mem::take(&mut self.statements);
        let was_conditional: bool = std::mem::replace(&mut self.is_conditional, true);
        let value: TokenStream = self.value(identity);
        self.is_conditional = was_conditional;
        let statements: Vec<TokenStream> = std::mem::replace(&mut self.statements, outer);
        code!(#rt::Arity::Zero(_) => { #(#statements)* #value })
    }

    /// Hands on a new `node`, whose operands are normal, once its operator is normal too.
    fn hand_on_application(
        &self,
        application: &Application,
        mut node: TokenStream,
        value: &Value,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let symbol: &SymbolRef = &application.symbol;
        if !application.live_operators.is_empty() {
            let this: &Ident = &self.rules().receiver;
            let bound: Vec<(usize, Ident)> = bound(application.live_operators.iter().copied());
            let tests = bound.iter().map(|(field, name)| {
                self.rules()
                    .may_change(&symbol.fields()[*field].ty, &code!(#name))
            });
            let arm: TokenStream = self.cx.arm(
                &symbol.family,
                symbol.variant,
                &bound,
                Access::Shared,
                code!(#(#tests)||*),
            );
            node = code!(({
                let __built = #node;
                let __may_change = match &__built { #arm _ => false };
                if __Mode::DEEP && __may_change { #rt::innermost::<__Mode, _, _>(#this, __run).operands(__built) } else { __built }
            }));
        }
        self.hand_on(node, &symbol.family.ty, application.call, value)
    }

    /// An application of `symbol`. A skipped field that is not `given` gets its default.
    fn construct(
        &self,
        symbol: &SymbolRef,
        operands: &[TokenStream],
        given: &Given,
    ) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let mut values: Vec<TokenStream> = Vec::new();
        for field in 0..symbol.fields().len() {
            let operand: Option<usize> = symbol
                .operands
                .fields()
                .iter()
                .position(|&own| own == field);
            values.push(match (operand, given.iter().find(|own| own.0 == field)) {
                (Some(at), _) => operands[at].clone(),
                _ if symbol.fixed.contains(&field) => cx.tag(symbol, field),
                (None, Some((_, value))) => value.clone(),
                (None, None) => self.left_out(None),
            });
        }
        let node: TokenStream = cx.construct(&symbol.family, symbol.variant, &values);
        cx.added(&symbol.family.ty, cx.tagged(symbol, node))
    }

    /// An application of an associative symbol to `list`, its `Collection` of flat operands.
    fn flat(&self, symbol: &SymbolRef, list: TokenStream, given: &Given) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if let Operands::List(field) = symbol.operands {
            let ty: &Type = &symbol.fields()[field].ty;
            return self.construct(symbol, &[self.cx.convert(list, ty.collection(), ty)], given);
        }
        let join: TokenStream = self.construct(symbol, &[code!(__left), code!(__right)], given);
        code!(#rt::nest(#list, |__left, __right| #join))
    }

    /// An application of an associative symbol to clones of the terms in a `&Sequence`, which were
    /// taken from `__from`.
    pub fn copy_of(&self, symbol: &SymbolRef, operands: &TokenStream) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let item: TokenStream = cx.convert(code!(__item), &symbol.family.ty, symbol.operand_type());
        let from: TokenStream = cx.head(&symbol.family, &code!(#rt::take(&mut { *__from })));
        let mut kept: Given = Vec::new();
        for (number, _) in symbol.metadata().filter(|(_, field)| field.is_kept()) {
            let value: TokenStream = cx.field_of(&symbol.family, symbol.variant, number, &from);
            kept.push((number, code!(#rt::Clone::clone(#value))));
        }
        self.flat(symbol, code!(#rt::copies(#operands, |__item| #item)), &kept)
    }
}
