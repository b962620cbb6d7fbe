//! The functions that hold the Rust code of a named pattern.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::Ident;
use syn::ext::IdentExt;

use crate::emit::{Naming, with_lifetime};
use crate::model::{Item, List, Part, Pat, Pointer, Ty, Type, VarId, VarKind, Variable};
use crate::resolve::{Piece, Role};
use crate::syntax::{self, Compiled, NamedPattern, unbraced};

/// A parameter of a function, and the statements that give it the type that the code expects.
struct Parameter {
    name: Ident,
    ty: TokenStream,
    conversion: TokenStream,
}

impl Parameter {
    fn plain(name: &Ident, ty: TokenStream) -> Self {
        Self {
            name: name.clone(),
            ty,
            conversion: TokenStream::new(),
        }
    }
}

pub struct Functions<'a> {
    pub naming: Naming<'a>,
    pub named: &'a NamedPattern,
    pub pattern: &'a Pat,
    pub variables: &'a [Variable],
}

impl Functions<'_> {
    /// Each piece of code whose types can be named, with its function.
    pub fn all(&self) -> Vec<(Compiled, TokenStream)> {
        let mut functions = Vec::new();
        for piece in &self.naming.cx.source.pieces {
            functions.extend(self.function(piece, functions.len()));
        }
        functions
    }

    fn function(&self, piece: &Piece, number: usize) -> Option<(Compiled, TokenStream)> {
        let rt = self.naming.cx.rt;
        let mut parameters = Vec::new();
        let mut signature = String::new();
        for (name, id) in &piece.reads {
            parameters.push(self.variable(name, *id, piece)?);
            signature += &format!("{} ", self.variables[id.0].ty);
        }
        let mentions = piece.code.mentions();
        let bound = crate::resolve::bound_names(self.named);
        let mut inputs: Vec<&(Ident, Option<syn::Type>)> = self.named.parameters.iter().collect();
        inputs.retain(|(name, _)| {
            !bound.contains(&name) && mentions.contains(&name.unraw().to_string())
        });
        inputs.sort_by_key(|(name, _)| name);
        for (name, ty) in inputs {
            let ty = with_lifetime(ty.as_ref()?.to_token_stream());
            parameters.push(Parameter::plain(name, ty));
        }
        let (result, value) = self.result(piece)?;

        let names: Vec<&Ident> = parameters.iter().map(|own| &own.name).collect();
        let types: Vec<&TokenStream> = parameters.iter().map(|own| &own.ty).collect();
        let conversions = parameters.iter().map(|own| &own.conversion);
        let function = format_ident!("__code{number}");
        let levels = self
            .named
            .attributes
            .iter()
            .filter(|attribute| !attribute.path().is_ident("cfg"))
            .filter_map(crate::syntax::for_rustc);
        let compiled = Compiled {
            key: piece.key.clone(),
            signature: signature + &code!(#(#types,)* #result).to_string(),
        };
        let inferred = (result.to_string() == "__R").then(|| code!(__R: #rt::Any));
        let function = code! {
            #[inline] #[doc(hidden)]
            #(#levels)*
            pub fn #function<'__a, #inferred>((#(#names,)* _,): (#(#types,)* &'__a (),)) -> #result { #(#conversions)* #(_ = &#names;)* #value }
        };
        Some((compiled, function))
    }

    /// The type that the function for `piece` gives, and the expression for that.
    fn result(&self, piece: &Piece) -> Option<(TokenStream, TokenStream)> {
        let rt = self.naming.cx.rt;
        let code = unbraced(&piece.code.tokens);
        Some(match &piece.role {
            Role::Guard => (
                code!(bool),
                code!(match () { () if #code => true, _ => false }),
            ),
            // It names no item, and so means the same in any place.
            Role::Value(_) | Role::Given(_) | Role::Argument(_) if self.is_input(&piece.code) => {
                return None;
            }
            Role::Value(ty) if matches!(**ty, Ty::Text(_)) && piece.code.is_path() => {
                (code!(&'static str), code)
            }
            Role::Value(ty) if ty.is_string() => (
                code!(#rt::String),
                code!(#rt::From::from(#rt::borrow::<str>(&(#code)))),
            ),
            Role::Value(ty) => self.named_or_inferred(ty, code)?,
            Role::Given(field) => self.given(field, &piece.code)?,
            Role::Argument(ty) => (with_lifetime(ty.to_token_stream()), code),
            Role::Extractor(ty, false) => (self.annotation(ty)?, code),
            Role::Extractor(ty, true) => {
                let item = self.annotation(ty)?;
                (
                    code!(impl #rt::Iterator<Item = #item>),
                    code!(#rt::IntoIterator::into_iter(#code)),
                )
            }
        })
    }

    /// The result of code that fills a `field` of a template, where it may also give a pointer.
    fn given(&self, field: &Type, code: &syntax::Code) -> Option<(TokenStream, TokenStream)> {
        let rt = self.naming.cx.rt;
        let value = unbraced(&code.tokens);
        let ty = field.pointee();
        if !ty.is_sized() || field.pointers().contains(&Pointer::Reference) {
            return self.named_or_inferred(field, value);
        }
        let may_differ = code.is_name() || ty != field || matches!(**ty, Ty::Text(_));
        if may_differ && !code.takes_any_type() {
            return self.named_or_inferred(ty, code!(#rt::give(#value)));
        }
        self.named_or_inferred(ty, value)
    }

    /// A `value` of type `ty`. If that has no name here, the function gives the type `__R` that its caller infers.
    fn named_or_inferred(
        &self,
        ty: &Type,
        value: TokenStream,
    ) -> Option<(TokenStream, TokenStream)> {
        let rt = self.naming.cx.rt;
        if let Some(name) = self.naming.name(ty) {
            return Some((name, value));
        }
        let probe = self.naming.probe(ty)?;
        Some((code!(__R), code!(#rt::retyped(#probe, #value))))
    }

    fn is_input(&self, code: &syntax::Code) -> bool {
        let mut parameters = self.named.parameters.iter();
        code.is_name() && parameters.any(|(name, _)| code.mentions() == [name.unraw().to_string()])
    }

    /// The type of an extractor. None if it has a node type, which stands for an id.
    fn annotation(&self, written: &syn::Type) -> Option<TokenStream> {
        let shape = crate::resolve::shapes::Scope::default().shape(written);
        if shape.holds(&|ty| self.naming.cx.types.is_linked(ty)) {
            return self.naming.name(&shape);
        }
        Some(with_lifetime(written.to_token_stream()))
    }

    /// How `piece` gets a variable.
    fn variable(&self, name: &Ident, id: VarId, piece: &Piece) -> Option<Parameter> {
        let rt = self.naming.cx.rt;
        let variable = &self.variables[id.0];
        let present = match variable.kind {
            VarKind::Term => self.term(name, variable)?,
            VarKind::Sequence => self.sequence(name, id)?,
            VarKind::Context => self.context(name, id)?,
        };
        if !variable.is_optional || piece.present.contains(&id) {
            return Some(present);
        }
        // A caller may also bind the variable where it is sure to have a value.
        let Parameter { ty, conversion, .. } = present;
        if conversion.is_empty() {
            return Some(Parameter {
                name: name.clone(),
                ty: code!(impl #rt::Into<#rt::Option<#ty>>),
                conversion: code!(let #name = #rt::Into::into(#name);),
            });
        }
        if variable.kind == VarKind::Term {
            let probe = self.naming.probe(&variable.ty)?;
            return Some(Parameter {
                name: name.clone(),
                ty: code!(impl #rt::MaybeAny<'__a>),
                conversion: code!(let #name = #rt::MaybeAny::erased(#name).map(|__any| #rt::recover(#probe, __any));),
            });
        }
        Some(Parameter {
            name: name.clone(),
            ty: code!(#rt::Option<#ty>),
            conversion: code! {
                let #name = #name.map(#rt::AnyRun::sequence);
                let #name = #name.as_ref();
            },
        })
    }

    fn term(&self, name: &Ident, variable: &Variable) -> Option<Parameter> {
        let rt = self.naming.cx.rt;
        if let Some(ty) = self.naming.name(&variable.ty) {
            return Some(Parameter::plain(name, code!(&'__a #ty)));
        }
        let probe = self.naming.probe(&variable.ty)?;
        Some(Parameter {
            name: name.clone(),
            ty: code!(&'__a dyn #rt::Any),
            conversion: code!(let #name = #rt::recover(#probe, #name);),
        })
    }

    /// A slice if each list that it stands in is one. Otherwise a `Sequence`, made of what the block has.
    fn sequence(&self, name: &Ident, id: VarId) -> Option<Parameter> {
        let rt = self.naming.cx.rt;
        let holds_it = |item: &Item| {
            let mut parts = item.part().walk_while(|part| part.pattern().is_none());
            parts.any(|part| part.variable() == Some(id))
        };
        let lists: Vec<Option<&List>> = (self.pattern.part().walk())
            .filter_map(|part| match part {
                Part::Pat(Pat::List(list)) if list.items.iter().any(holds_it) => Some(list.plain()),
                _ => None,
            })
            .collect();
        let first = lists.first().copied().flatten();
        let is_like_first = |list: &Option<&List>| match (list, first) {
            (Some(list), Some(first)) => {
                list.item == first.item && list.is_iterated() == first.is_iterated()
            }
            _ => false,
        };
        let item = match first {
            Some(list) if lists.iter().all(is_like_first) => {
                let item = self.naming.name(&list.item)?;
                if !list.is_iterated() {
                    return Some(Parameter::plain(name, code!(&'__a [#item])));
                }
                item
            }
            _ => self.naming.name(&self.variables[id.0].ty)?,
        };
        Some(Parameter {
            name: name.clone(),
            ty: code!(impl #rt::AnyRun<'__a, #item>),
            conversion: code!(let #name = &#rt::AnyRun::sequence(#name);),
        })
    }

    fn context(&self, name: &Ident, id: VarId) -> Option<Parameter> {
        let rt = self.naming.cx.rt;
        let descent = self.pattern.part().walk().find_map(|part| match part {
            Part::Pat(Pat::Deep(descent, inner))
                if matches!(&**inner, Pat::And(_, hole) if **hole == Pat::Hole(id)) =>
            {
                Some(descent)
            }
            _ => None,
        })?;
        let whole = self.naming.name(&self.variables[id.0].ty)?;
        let subterm = self.naming.name(&descent.family.ty)?;
        Some(Parameter::plain(
            name,
            code!(&#rt::Context<'_, #whole, #subterm>),
        ))
    }
}
