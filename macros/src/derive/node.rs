//! The impl of `Node`: which variant and symbol a term has, and where its operands are.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::derived::Derived;
use crate::emit::{
    Access, Context, Graph, bound, local, number, tag_function, tag_number, through,
};
use crate::error::{Result, error};
use crate::model::{Operands, SymbolRef, Ty};
use crate::syntax::{Arguments, Declaration, Tag, Template, TemplateKind};

impl Derived<'_> {
    /// `key` has the arguments of the trait.
    pub(super) fn node_impl(&self, key: &TokenStream) -> Result<TokenStream> {
        let rt = self.cx.rt;
        let (methods, functions) = self.symbol_methods(key)?;
        let node = self.implement(
            &self.declaration.generics,
            &code!(#rt::Node<#key>),
            &methods,
        );
        Ok(code!(#node #(#functions)*))
    }

    /// The methods of `Node` or of `Linked`, and the functions that give the values of fixed fields.
    pub(super) fn symbol_methods(
        &self,
        key: &TokenStream,
    ) -> Result<(TokenStream, Vec<TokenStream>)> {
        let cx = self.cx;
        let rt = self.cx.rt;
        let family = self.family;
        let variants = (0..family.variants.len())
            .map(|variant| (cx.pattern(family, variant, &[]), number(variant)));
        let (patterns, numbers): (Vec<_>, Vec<_>) = variants.unzip();
        let mut symbols = vec![Vec::new(); family.variants.len()];
        let mut parts = Vec::new();
        let mut functions = Vec::new();
        for symbol in family.symbols() {
            let mut tests = Vec::new();
            let id = cx.symbol_id(&symbol);
            let tags = cx
                .types
                .written_symbol(&symbol)
                .iter()
                .flat_map(|written| &written.over)
                .flat_map(|over| &over.1)
                .map(|field| &field.1)
                .collect::<Vec<_>>();
            for (&field, tag) in symbol.fixed.iter().zip(tags) {
                let (test, function) = self.tag(&symbol, field, tag, key)?;
                tests.push(test);
                functions.push(function);
            }
            symbols[symbol.variant].push(code!(if true #(&& #tests)* { #id } else));
            parts.extend(symbol.is_associative().then(|| self.parts(&symbol)));
        }

        let symbols = symbols
            .iter()
            .enumerate()
            .filter(|(_, tests)| !tests.is_empty())
            .map(|(variant, tests)| {
                let fixed: BTreeSet<usize> = family
                    .symbols_over(variant)
                    .flat_map(|symbol| symbol.fixed.clone())
                    .collect();
                cx.arm(
                    family,
                    variant,
                    &bound(fixed),
                    Access::Shared,
                    code!(#(#tests)* { #rt::SymbolId::NONE }),
                )
            });
        let unlisted = family
            .is_open
            .then(|| number(family.variants.len()))
            .into_iter();
        let peeled = self.peeled();
        let (own, term) = if family.is_linked {
            (code!(arena::Linked), code!(Self::Id))
        } else {
            (code!(Node), code!(Self))
        };
        let labels = self.has_labels_of(&code!(<Self as #rt::#own<#key>>::symbol(self)));
        let methods = code! {
            #[inline]
            fn variant(&self) -> u32 { match *self { #(#patterns => #numbers,)* #(_ => #unlisted)* } }

            #[inline]
            fn symbol(&self) -> #rt::SymbolId { match self { #(#symbols)* _ => #rt::SymbolId::NONE } }

            #[inline]
            fn parts(&self) -> #rt::Source<'_, #term> { match self { #(#parts)* _ => #rt::Source::Slice(&[]) } }

            #peeled
            #labels
        };
        Ok((methods, functions))
    }

    fn peeled(&self) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let family = self.family;
        let arms = family.wrappers().map(|(variant, field)| {
            let name = local("f", field);
            let inside = through(code!(#name), &family.variants[variant].fields[field].ty);
            let inside = if family.is_linked {
                code!(#rt::Some(#inside))
            } else {
                inside
            };
            self.cx
                .arm(family, variant, &bound([field]), Access::Shared, inside)
        });
        family.has_wrappers().then(|| {
if family.is_linked { return code!(#[inline] fn wrapped(&self) -> #rt::Option<&Self::Id> { match self { #(#arms)* _ => #rt::None } }); }
            code! {
                #[inline]
                fn peeled(&self) -> &Self {
                    let mut __term = self;
                    loop { __term = match __term { #(#arms)* _ => return __term } }
                }
            }
        })
    }

    /// The method that compares labels. `symbol` is that of `self`.
    pub(super) fn has_labels_of(&self, symbol: &TokenStream) -> Option<TokenStream> {
        let cx = Context {
            graph: Graph::None,
            ..self.cx
        };
        let rt = cx.rt;
        let labelled = self
            .family
            .symbols()
            .filter(|symbol| symbol.is_associative() && !symbol.labels().is_empty());
        let tests = labelled.map(|own| {
            let id = cx.symbol_id(&own);
            let agrees = own.labels().into_iter().map(|field| {
                let [a, b] = [code!(self), code!(__other)]
                    .map(|node| cx.field_of(self.family, own.variant, field, &node));
                let laws = cx.laws_of(&own.fields()[field].ty, &a);
                code!(#rt::twins(#laws, #a, #b))
            });
            code!(if #symbol == #id { return #(#agrees)&&*; })
        });
        let tests: TokenStream = tests.collect();
        (!tests.is_empty()).then(
            || code!(#[inline] fn has_labels_of(&self, __other: &Self) -> bool { #tests true }),
        )
    }

    fn parts(&self, symbol: &SymbolRef) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let fields = bound(symbol.operands.fields().iter().copied());
        let values: Vec<TokenStream> = fields
            .iter()
            .map(|(field, name)| through(code!(#name), &symbol.fields()[*field].ty))
            .collect();
        let source = match (&symbol.operands, symbol.list()) {
            (Operands::List(_), Some(list)) => cx.items(list, &values[0]),
            _ => code!(#rt::Source::Pair([#(#values),*])),
        };
        let pattern = cx.pattern(self.family, symbol.variant, &fields);
        let source = cx.opened(self.family, symbol.variant, &fields, Access::Shared, source);
        let applies = self.applies(symbol);
        let guard = (!symbol.fixed.is_empty()).then(|| code!(if #applies));
        code!(#pattern #guard => #source,)
    }

    /// The test that a fixed field has its value, and the function that gives the value.
    fn tag(
        &self,
        symbol: &SymbolRef,
        field: usize,
        tag: &Tag,
        key: &TokenStream,
    ) -> Result<(TokenStream, TokenStream)> {
        let rt = self.cx.rt;
        let name = local("f", field);
        let tokens = &tag.tokens;
        let ty = &symbol.fields()[field].ty;
        let Some(written) = self
            .cx
            .types
            .written_field(self.family, symbol.variant, field)
            .map(crate::syntax::Field::ty)
        else {
            unreachable!("a symbol fixes a declared field")
        };
        if let Some(bare) = unqualified_inside(&tag.value) {
            return Err(error(
                bare,
                "inside a fixed value, write a constructor with its type, as in `Op::Less`",
            ));
        }
        let value = match (&tag.value.kind, &**ty, written) {
            (
                TemplateKind::Constructor(path, _),
                Ty::Named(_) | Ty::Option(_),
                syn::Type::Path(owner),
            ) if path.qualifier.is_empty() => {
                let mut owner = owner.path.clone();
                owner
                    .segments
                    .iter_mut()
                    .for_each(|segment| segment.arguments = syn::PathArguments::None);
                code!(#owner::#tokens)
            }
            _ => tokens.to_token_stream(),
        };
        let (test, value) = match **ty.pointee() {
            Ty::Text(_) if matches!(tag.value.kind, TemplateKind::Literal(_)) => {
                let text = self.cx.text(ty, &code!(#name));
                (
                    code!(#text == #value),
                    if ty.pointers().is_empty() {
                        code!(#rt::From::from(#value))
                    } else {
                        code!(#rt::give(#value))
                    },
                )
            }
            _ => (code!(match *#name { #value => true, _ => false }), value),
        };
        let Declaration {
            visibility,
            name,
            generics,
            ..
        } = self.declaration;
        if self.family.is_foreign {
            let number = tag_number(symbol, field);
            let items = code!(type Type = #written; #[inline] fn tag(_: &#rt::Probe<Self>) -> #written { #value });
            return Ok((
                test,
                self.implement(generics, &code!(#rt::Tag<#key, #number>), &items),
            ));
        }
        let function = tag_function(symbol, field);
        let (parameters, arguments, bounds) = generics.split_for_impl();
        Ok((
            test,
            code! {
                #[doc(hidden)]
                impl #parameters #name #arguments #bounds {
                    #[inline]
                    #visibility fn #function(_: &#rt::Probe<Self>) -> #written { #value }
                }
            },
        ))
    }
}

/// An operand of `value` that a Rust pattern would take for a variable.
fn unqualified_inside(value: &Template) -> Option<&Template> {
    let TemplateKind::Constructor(_, arguments) = &value.kind else {
        return None;
    };
    arguments
        .values()
        .into_iter()
        .find_map(|operand| match &operand.kind {
            TemplateKind::Constructor(path, Arguments::None)
                if path.qualifier.is_empty() && path.name != "None" =>
            {
                Some(operand)
            }
            TemplateKind::Variable(_) => Some(operand),
            _ => unqualified_inside(operand),
        })
}
