//! The functions that hold the Rust code of a named pattern.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::ext::IdentExt;

use crate::emit::{Naming, with_lifetime};
use crate::model::{Item, Part, Pat, Ty, VarId, VarKind, Variable};
use crate::resolve::{Piece, Role, unbraced};
use crate::syntax::NamedPattern;

pub struct Functions<'a> {
    pub naming: Naming<'a>,
    pub named: &'a NamedPattern,
    pub pattern: &'a Pat,
    pub variables: &'a [Variable],
}

impl Functions<'_> {
    /// Each piece of code whose types can be named: its text, and its function.
    pub fn all(&self) -> Vec<(String, TokenStream)> {
        let mut functions: Vec<(String, TokenStream)> = Vec::new();
        let pieces = &self.naming.cx.source.pieces;
        for piece in pieces {
            let own = piece.code.key();
            let signatures = pieces
                .iter()
                .filter(|other| other.code.key() == own)
                .map(|other| self.function(other, 0).map(|function| function.to_string()));
            // A call is found by its text, so that must have one meaning.
            let has_one_meaning = signatures
                .collect::<Vec<_>>()
                .windows(2)
                .all(|pair| pair[0] == pair[1]);
            if has_one_meaning && functions.iter().all(|other| other.0 != own) {
                functions.extend(
                    self.function(piece, functions.len())
                        .map(|function| (own, function)),
                );
            }
        }
        functions
    }

    fn function(&self, piece: &Piece, number: usize) -> Option<TokenStream> {
        let rt = self.naming.cx.rt;
        let mut names = Vec::new();
        let mut types = Vec::new();
        let mut recoveries = TokenStream::new();
        for (name, id) in &piece.reads {
            names.push(name);
            types.push(self.variable_type(*id, piece).or_else(|| {
                let probe = self.naming.probe(&self.variables[id.0])?;
                recoveries.extend(code!(let #name = #rt::recover(#probe, #name);));
                Some(code!(&'__a dyn #rt::Any))
            })?);
        }
        let mentions = piece.code.mentions();
        let bound = crate::resolve::bound_names(self.named);
        let inputs = self.named.parameters.iter().filter(|(name, _)| {
            !bound.contains(&name) && mentions.contains(&name.unraw().to_string())
        });
        for (name, ty) in inputs {
            names.push(name);
            types.push(with_lifetime(ty.as_ref()?.to_token_stream()));
        }
        let code = unbraced(&piece.code.tokens);
        let (result, value) = match &piece.role {
            Role::Guard => (
                code!(bool),
                code!(match () { () if #code => true, _ => false }),
            ),
            Role::Value(ty) if matches!(**ty, Ty::Text(_)) && piece.code.is_path() => {
                (code!(&'static str), code)
            }
            Role::Value(ty) => (
                self.naming
                    .name(ty)
                    .filter(|_| !matches!(**ty, Ty::Text(_)))?,
                code,
            ),
            Role::Extractor(ty, false) => (self.annotation(ty)?, code),
            Role::Extractor(ty, true) => {
                let item = self.annotation(ty)?;
                (
                    code!(impl #rt::Iterator<Item = #item>),
                    code!(#rt::IntoIterator::into_iter(#code)),
                )
            }
        };
        let function = format_ident!("__code{number}");
        let levels = self
            .named
            .attributes
            .iter()
            .filter(|attribute| !attribute.path().is_ident("cfg"))
            .filter_map(crate::syntax::for_rustc);
        Some(code! {
            #[inline] #[doc(hidden)]
            #[allow(clippy::type_complexity, clippy::ptr_arg, clippy::borrowed_box)]
            #(#levels)*
            pub fn #function<'__a>((#(#names,)* _,): (#(#types,)* &'__a (),)) -> #result { #recoveries #(_ = &#names;)* #value }
        })
    }

    /// The type of an extractor. None if it has a node type, which stands for an id.
    fn annotation(&self, written: &syn::Type) -> Option<TokenStream> {
        let shape = crate::resolve::shapes::Scope::default().shape(written);
        if shape.holds(&|ty| self.naming.cx.types.is_linked(ty)) {
            return self.naming.name(&shape);
        }
        Some(with_lifetime(written.to_token_stream()))
    }

    /// Whether `piece` gets an `Option` for a variable. Inside the variable's own `?`, it has a value.
    fn may_lack(&self, piece: &Piece, id: VarId) -> bool {
        let is_piece = |part: Part<'_>| {
            part.guard()
                .is_some_and(|code| code.id == piece.id && code.reads.contains(&id))
        };
        let optionals: Vec<Part<'_>> = self
            .pattern
            .part()
            .walk()
            .filter(|part| matches!(part, Part::Item(Item::Optional(..))))
            .filter(|part| part.walk().any(|inner| inner.variable() == Some(id)))
            .collect();
        let is_inside =
            !optionals.is_empty() && optionals.iter().all(|part| part.walk().any(is_piece));
        self.variables[id.0].is_optional && !is_inside
    }

    /// The type in which `piece` gets a variable.
    fn variable_type(&self, id: VarId, piece: &Piece) -> Option<TokenStream> {
        let rt = self.naming.cx.rt;
        let variable = &self.variables[id.0];
        let reference = match variable.kind {
            VarKind::Term => self.naming.name(&variable.ty).map(|ty| code!(&'__a #ty))?,
            VarKind::Sequence if variable.is_repeated => return None,
            VarKind::Sequence => {
                let holds_it = |part: &Part<'_>| {
                    part.walk_while(|part| part.pattern().is_none())
                        .any(|part| part.variable() == Some(id))
                };
                let mut lists = self.pattern.part().walk().filter_map(|part| match part {
                    Part::Pat(Pat::List(list))
                        if list.items.iter().any(|item| holds_it(&item.part())) =>
                    {
                        Some(list)
                    }
                    _ => None,
                });
                let list = lists.next().filter(|_| lists.next().is_none())?;
                match list.of.list().filter(|_| {
                    list.of.associative().is_none() && !list.of.is_unordered() && !list.collapses()
                }) {
                    Some(sliced) if sliced.is_iterated() => return None,
                    Some(sliced) => self
                        .naming
                        .name(&sliced.item)
                        .map(|item| code!(&'__a [#item]))?,
                    None => self
                        .naming
                        .name(&variable.ty)
                        .map(|item| code!(&'__a #rt::Sequence<'__a, #item>))?,
                }
            }
            VarKind::Context => return None,
        };
        Some(if self.may_lack(piece, id) {
            code!(#rt::Option<#reference>)
        } else {
            reference
        })
    }
}
