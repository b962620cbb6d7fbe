//! Which symbol a term applies, and opening the applications of an associative one.

use proc_macro2::TokenStream;

use super::node::{Access, bound};
use crate::emit::context::{Context, Graph, local, number, tag_function, tag_number};
use crate::model::{Family, SymbolRef, Type};

impl Context<'_> {
    /// The `Symbols` of a type. For one with laws, it is also the `Laws`.
    pub fn symbols(self, ty: &Type) -> TokenStream {
        let rt = self.rt;
        if self.types.is_linked(ty) {
            return if matches!(self.graph, Graph::Classes) {
                code!(#rt::NoSymbols)
            } else {
                self.ids(ty)
            };
        }
        let declaration = self
            .types
            .declaration_of(ty)
            .map(|number| &self.types.loaded[number].declaration);
        match declaration {
            Some(declaration) if let Some(call) = declaration.marks.call => {
                code!(#rt::declared::<_, #call>())
            }
            Some(declaration) if declaration.home.is_none() => code!(#rt::DERIVED),
            _ => code!(#rt::NoSymbols),
        }
    }

    /// The `Symbols` by which the operands of `symbol` are flattened.
    pub fn flattening(self, family: &Family, keeps_wrappers: bool) -> TokenStream {
        let rt = self.rt;
        let symbols = self.symbols(&family.ty);
        if keeps_wrappers {
            code!(#rt::KeepingWrappers(#symbols))
        } else {
            symbols
        }
    }

    /// The `SymbolId` of the term that `reference` points to.
    pub fn symbol_of(self, family: &Family, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let symbols = self.symbols(&family.ty);
        code!(#rt::Symbols::symbol(#symbols, #reference))
    }

    /// The same for a node of an arena, where `reference` points to no id.
    pub fn symbol_of_node(self, family: &Family, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let call = family.call.unwrap_or(0);
        if family.is_linked {
            code!(#rt::arena::Linked::<_, #call>::symbol(#reference))
        } else {
            self.symbol_of(family, reference)
        }
    }

    /// Whether that term applies `symbol`.
    pub fn applies(self, symbol: &SymbolRef, reference: &TokenStream) -> TokenStream {
        let own = self.symbol_of(&symbol.family, reference);
        let id = self.symbol_id(symbol);
        code!(#own == #id)
    }

    /// The node whose constructor a pattern sees at that term.
    pub fn head(self, family: &Family, reference: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let call = family.call.unwrap_or(0);
        if family.is_linked {
            let ids = self.ids(&family.ty);
            code!(#ids.head(#reference))
        } else if family.has_wrappers() {
            code!(#rt::Node::<_, #call>::peeled(#reference))
        } else {
            reference.clone()
        }
    }

    /// An owned term without its transparent wrappers.
    pub fn unwrapped(self, family: &Family, term: TokenStream) -> TokenStream {
        if !family.has_wrappers() {
            return term;
        }
        let arms = family.wrappers().map(|(variant, field)| {
            let name = local("f", field);
            let inner = self.convert(
                code!(#name),
                &family.variants[variant].fields[field].ty,
                &family.ty,
            );
            self.arm(family, variant, &bound([field]), Access::Owned, inner)
        });
        code!(({ let mut __wrapper = #term; loop { __wrapper = match __wrapper { #(#arms)* __inside => break __inside } } }))
    }

    /// The value of a field that `symbol` fixes, for a node that is [`Self::tagged`].
    pub fn tag(self, symbol: &SymbolRef, field: usize) -> TokenStream {
        let rt = self.rt;
        let probe = if self.arity(&symbol.family) == 0 {
            code!(&#rt::Probe::new())
        } else {
            code!(&__tagged)
        };
        let Some(call) = symbol.family.call else {
            let path = self.type_path(&symbol.family);
            let function = tag_function(symbol, field);
            return code!(#path::#function(#probe));
        };
        let ty = self.inferred_type(&symbol.family);
        let number = tag_number(symbol, field);
        code!(<#ty as #rt::Tag<_, #call, #number>>::tag(#probe))
    }

    /// `node`, which applies `symbol`. The type's arguments are known from it, and not from a fixed field.
    pub fn tagged(self, symbol: &SymbolRef, node: TokenStream) -> TokenStream {
        let rt = self.rt;
        if symbol.fixed.is_empty() || self.arity(&symbol.family) == 0 {
            return node;
        }
        code!(({ let __tagged = #rt::Probe::new(); #rt::Probe::same(&__tagged, #node) }))
    }

    /// A statement that clones the labels of the application that `reference` points to, and a
    /// reference to each.
    pub fn cloned_labels(
        self,
        symbol: &SymbolRef,
        reference: &TokenStream,
    ) -> (TokenStream, Vec<TokenStream>) {
        let rt = self.rt;
        let labels = symbol.labels();
        let head = self.head(&symbol.family, reference);
        let values = labels
            .iter()
            .map(|&field| self.field_of(&symbol.family, symbol.variant, field, &head));
        let statement =
            (!labels.is_empty()).then(|| code!(let __labels = (#(#rt::Clone::clone(#values),)*);));
        let references = (0..labels.len())
            .map(number)
            .map(|index| code!(&__labels.#index));
        (statement.unwrap_or_default(), references.collect())
    }

    /// The `Nests` of an application of `symbol`, from references to its `labels`.
    pub fn nesting(self, symbol: &SymbolRef, labels: &[TokenStream]) -> TokenStream {
        let rt = self.rt;
        let family = &symbol.family;
        let id = self.symbol_id(symbol);
        let symbols = self.symbols(&family.ty);
        let head = self.head(family, &code!(__inner));
        let agrees = symbol
            .labels()
            .into_iter()
            .zip(labels)
            .map(|(field, label)| {
                let own = self.field_of(family, symbol.variant, field, &head);
                let laws = self.laws_of(&symbol.fields()[field].ty, label);
                code!(#rt::equivalent(#laws, #label, #own))
            });
        let is_bare = symbol
            .keeps_wrappers
            .then(|| code!(!#rt::Symbols::is_wrapper(#symbols, __inner)));
        let tests = is_bare.into_iter().chain(agrees);
        code!(#rt::nesting(#id, #symbols, |__inner| true #(&& #tests)*))
    }
}
