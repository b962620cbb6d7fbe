//! Getting the operands out of an owned application of an associative symbol.

use proc_macro2::TokenStream;

use super::node::{Access, bound};
use crate::emit::context::{Context, local};
use crate::model::{Container, Operands, SymbolRef};
use crate::plan::Opening;

/// The names of the fields of a two-field symbol, as `left, right, (others..)`.
fn pair_names(symbol: &SymbolRef, other: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
    let is_operand = |field: &usize| symbol.operands.fields().contains(field);
    let (operands, others): (Vec<usize>, Vec<usize>) =
        (0..symbol.fields().len()).partition(is_operand);
    let operands = operands.into_iter().map(|field| local("f", field));
    let others = others.into_iter().map(|field| local("f", field));
    let others = others.map(|name| other(code!(#name)));
    code!(#(#operands,)* (#(#others,)*))
}

/// Whether the two fields are real pointers, and the others may be cloned as they are.
fn has_plain_fields(symbol: &SymbolRef) -> bool {
    symbol.fields().iter().all(|field| !field.is_alike)
}

/// Whether the list lies directly in the term, and has a `Default`.
fn has_bare_list(symbol: &SymbolRef, field: usize) -> bool {
    let field = &symbol.fields()[field];
    let has_default = |container: Container| {
        !matches!(
            container,
            Container::Alike | Container::Array(_) | Container::Slice
        )
    };
    field.ty.pointers().is_empty()
        && !field.is_alike
        && field
            .ty
            .list()
            .is_some_and(|list| has_default(list.container.clone()))
        && !symbol.family.has_wrappers()
        && symbol.family.variants[symbol.variant].embedding.is_none()
}

impl Context<'_> {
    /// The `Pairs` of an associative symbol with two fields.
    pub fn pairs(self, symbol: &SymbolRef, labels: &[TokenStream]) -> TokenStream {
        let rt = self.rt;
        let family = &symbol.family;
        let nesting = self.nesting(symbol, labels);
        let parts = pair_names(symbol, |name| name);
        let bound = bound(0..symbol.fields().len());
        let arm = self.arm(
            family,
            symbol.variant,
            &bound,
            Access::Owned,
            code!((#parts)),
        );
        let application = self.unwrapped(family, code!(__node));
        let join = self.join(symbol);
        code!(#rt::Pairs::new(#nesting, |__node| match #application { #arm _ => #rt::unreachable() }, #join))
    }

    /// `term`, nested to the left if it applies the two-field `symbol`.
    pub fn nested_left(
        self,
        symbol: &SymbolRef,
        labels: &[TokenStream],
        opening: Opening,
        term: &TokenStream,
    ) -> TokenStream {
        let rt = self.rt;
        if opening != Opening::Copying || !has_plain_fields(symbol) {
            let pairs = self.pairs(symbol, labels);
            return code!(#pairs.flatten(#term));
        }
        let nesting = self.nesting(symbol, labels);
        let parts = self.borrowed_pair(symbol);
        let join = self.join(symbol);
        code!(#rt::flat_copy(#term, &#nesting, #parts, #join))
    }

    /// The closure that builds a node of a two-field symbol.
    fn join(self, symbol: &SymbolRef) -> TokenStream {
        let names = bound(0..symbol.fields().len());
        let values: Vec<TokenStream> = names.iter().map(|(_, name)| code!(#name)).collect();
        let node = self.construct(&symbol.family, symbol.variant, &values);
        let parts = pair_names(symbol, |name| name);
        code!(|#parts| #node)
    }

    /// The closure that borrows the two operands of such a node, and clones its other fields.
    fn borrowed_pair(self, symbol: &SymbolRef) -> TokenStream {
        let rt = self.rt;
        let family = &symbol.family;
        let parts = pair_names(symbol, |name| code!(#rt::Clone::clone(#name)));
        let bound = bound(0..symbol.fields().len());
        let arm = self.arm(
            family,
            symbol.variant,
            &bound,
            Access::Shared,
            code!((#parts)),
        );
        let head = self.head(family, &code!(__node));
        code!(|__node| match #head { #arm _ => #rt::unreachable() })
    }

    /// The `Associative` of a symbol.
    pub fn associative(
        self,
        symbol: &SymbolRef,
        labels: &[TokenStream],
        opening: Opening,
    ) -> TokenStream {
        let rt = self.rt;
        let nesting = self.nesting(symbol, labels);
        let split = match (&symbol.operands, opening) {
            (Operands::List(field), Opening::Copying) => self.copying_list(symbol, *field),
            (Operands::List(field), Opening::Taking) if has_bare_list(symbol, *field) => {
                let name = local("f", *field);
                let pattern = self.pattern(&symbol.family, symbol.variant, &bound([*field]));
                let list = code!(#rt::replace(#name, #rt::Default::default()));
                code!(|mut __term| match &mut __term { #pattern => #list, _ => #rt::unreachable() })
            }
            (Operands::Fields(_), Opening::Copying) if has_plain_fields(symbol) => {
                let parts = self.borrowed_pair(symbol);
                code!(|__term| #rt::copied_parts(&__term, &#nesting, #parts).0)
            }
            _ => self.moving_operands(symbol),
        };
        code!(#rt::Associative::new(#nesting, #split))
    }

    fn copying_list(self, symbol: &SymbolRef, field: usize) -> TokenStream {
        let rt = self.rt;
        let own = &symbol.fields()[field];
        let head = self.head(&symbol.family, &code!(&__term));
        let list = self.field_of(&symbol.family, symbol.variant, field, &head);
        let mut list = code!(#rt::Clone::clone(#list));
        if own.is_alike {
            list = self.to_real(list, &own.ty);
        }
        let list = self.convert(list, &own.ty, own.ty.collection());
        code!(|__term| #list)
    }

    fn moving_operands(self, symbol: &SymbolRef) -> TokenStream {
        let rt = self.rt;
        let family = &symbol.family;
        let bound = bound(symbol.operands.fields().iter().copied());
        let names = bound.iter().map(|field| &field.1);
        let operands = match symbol.operands {
            Operands::List(field) => {
                let ty = &symbol.fields()[field].ty;
                self.convert(code!(#(#names)*), ty, ty.collection())
            }
            Operands::Fields(_) => code!(#rt::vec([#(#names),*])),
        };
        let arm = self.arm(family, symbol.variant, &bound, Access::Owned, operands);
        let application = self.unwrapped(family, code!(__term));
        code!(|__term| match #application { #arm _ => #rt::unreachable() })
    }
}
