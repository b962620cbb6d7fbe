//! Where the terms are in a value: the code that carries a walk to them, and the code that counts them.

use proc_macro2::TokenStream;
use syn::Ident;

use super::rewriting::Rewriting;
use crate::emit::child::collection;
use crate::emit::context::{local, number, through};
use crate::error::{Result, error};
use crate::model::{Entries, FamilyRef, Operands, Pointer, SymbolRef, Ty, Type};

impl Rewriting<'_> {
    /// The body of `__operands`.
    pub fn operands(&self, owner: usize) -> Result<TokenStream> {
        let cx = self.cx;
        let rt = self.cx.rt;
        let family = &self.impls[owner].family;
        let flat = family
            .symbols()
            .filter(|symbol| symbol.is_associative)
            .filter_map(|symbol| {
                let id = cx.symbol_id(&symbol);
                let walked = self.walk_application(&symbol)?;
                let walked = self.then_operators(&symbol, walked);
                Some(code!(if #rt::Node::symbol(&__node) == #id { #walked } else))
            });
        let mut arms = Vec::new();
        for (index, variant) in family.variants.iter().enumerate() {
            let is_flat = family
                .symbols_over(index)
                .any(|symbol| symbol.is_associative && symbol.fixed.is_empty());
            let walk = |field: usize, name: &Ident| {
                self.walk(&variant.fields[field].ty, &code!(#name))
                    .filter(|_| !variant.fields[field].is_skipped)
            };
            let (pattern, values, has_terms) = self.rebuilt(family, index, walk);
            if has_terms && variant.is_open {
                let message = format!(
                    "rewriting cannot rebuild `{}`, as its signature leaves out fields",
                    variant.name
                );
                return Err(error(&self.impls[owner].block.written.keyword, message)
                    .help("list all its fields, or leave out the variant".into()));
            }
            arms.extend((has_terms && !is_flat).then(|| code!(#pattern => #values,)));
        }
        let walked = code!(#(#flat)* { match __node { #(#arms)* __node => __node } });
        if !self.has_live_operators(family) {
            return Ok(walked);
        }
        Ok(code! {
            let __before = #rt::Node::symbol(&__node);
            let __node = #walked;
            __walk.after_operator(__before, __node)
        })
    }

    /// Goes on from the flat operands of an application to its operator, so that those keep their positions.
    pub fn then_operators(&self, symbol: &SymbolRef, application: TokenStream) -> TokenStream {
        let live = self.live_operators(&symbol.family, symbol.variant);
        let (pattern, value, has_operators) =
            self.rebuilt(&symbol.family, symbol.variant, |field, name| {
                let is_operator = live.contains(&field) && symbol.fixed.contains(&field);
                self.walk(&symbol.fields()[field].ty, &code!(#name))
                    .filter(|_| is_operator)
            });
        if has_operators {
            code!(match #application { #pattern => #value, __node => __node })
        } else {
            application
        }
    }

    /// The variants that have neither rules nor anything to walk to.
    pub fn inert_variants(&self, family: &FamilyRef) -> Vec<usize> {
        let is_inert = |&variant: &usize| {
            let mut fields = family.variants[variant].fields.iter();
            self.group(family, variant).is_none()
                && fields.all(|field| self.walk(&field.ty, &code!()).is_none())
        };
        (0..family.variants.len()).filter(is_inert).collect()
    }

    /// A pattern that binds every field, the variant built again with the fields that `change`
    /// gives anything for, and whether there are any.
    pub fn rebuilt(
        &self,
        family: &FamilyRef,
        variant: usize,
        change: impl Fn(usize, &Ident) -> Option<TokenStream>,
    ) -> (TokenStream, TokenStream, bool) {
        let bound: Vec<(usize, Ident)> = (0..family.variants[variant].fields.len())
            .map(|field| (field, local("f", field)))
            .collect();
        let changed: Vec<Option<TokenStream>> = bound
            .iter()
            .map(|(field, name)| change(*field, name))
            .collect();
        let values: Vec<TokenStream> = changed
            .iter()
            .zip(&bound)
            .map(|(value, (_, name))| value.clone().unwrap_or(code!(#name)))
            .collect();
        (
            self.cx.pattern(family, variant, &bound),
            self.cx.construct(family, variant, &values),
            changed.iter().any(Option::is_some),
        )
    }

    pub fn walk_application(&self, symbol: &SymbolRef) -> Option<TokenStream> {
        let cx = self.cx;
        let each = self.walk(symbol.operand_type(), &code!(__item))?;
        if let Operands::List(list) = symbol.operands {
            let ty = &symbol.fields()[list].ty;
            let associative = cx.associative(symbol);
            let walked = self.behind_pointers(ty, collection(ty), &code!(__list), &|list| {
                Some(code!(__walk.flat_list(#list, &#associative, |__walk, __item| #each)))
            })?;
            let (pattern, value, _) =
                self.rebuilt(&symbol.family, symbol.variant, |field, name| {
                    (field == list).then(|| code!({ let __list = #name; #walked }))
                });
            return Some(code!(match __node { #pattern => #value, __node => __node }));
        }
        let pairs = cx.pairs(symbol);
        Some(code!(__walk.flat_pair(__node, &#pairs, |__walk, __item| #each)))
    }

    /// Carries the walk through the pointers of `ty` down to `inner`, where `walk` takes over.
    pub fn behind_pointers(
        &self,
        ty: &Type,
        inner: &Type,
        value: &TokenStream,
        walk: &dyn Fn(&TokenStream) -> Option<TokenStream>,
    ) -> Option<TokenStream> {
        match &**ty {
            Ty::Pointer(Pointer::Reference, _) => None,
            Ty::Pointer(_, target) if ty != inner => {
                let inside = self.behind_pointers(target, inner, &code!(__item), walk)?;
                Some(code!(__walk.pointer(#value, |__walk, __item| #inside)))
            }
            _ => walk(value),
        }
    }

    /// `value`, an owned `ty`, after `__walk` has been to each term in it. None if it holds none.
    pub fn walk(&self, ty: &Type, value: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let item = code!(__item);
        if self.rewritten(ty).is_some()
            && ty.pointers().len() < 2
            && ty.pointers() != [Pointer::Reference]
        {
            let written = self.written(ty);
            let adopt = if self.holder(ty).pointers() == ty.pointers() {
                code!(#rt::Outcome::Held)
            } else {
                code!(#rt::Outcome::bare)
            };
            return Some(code!(__walk.operand::<#written, _>(#value, #adopt)));
        }
        if let Some(list) = ty.list() {
            let each = self.walk(&list.item, &item)?;
            return self.behind_pointers(ty, collection(ty), value, &|list| {
                Some(code!(__walk.list(#list, |__walk, __item| #each)))
            });
        }
        if let Some(entries) = ty.entries() {
            let each = self.walk(entries.value(), &item)?;
            return Some(match entries {
                Entries::Deque(_) => code!(__walk.list(#value, |__walk, __item| #each)),
                Entries::Map(_) => code!(match #value {
                    __map => {
                        use #rt::choose_map_walk::*;
                        __walk.values((&&#rt::Probe::of(&__map)).map_walk(), __map, |__walk, __item| #each)
                    }
                }),
            });
        }
        match &**ty {
            Ty::Pointer(_, inner) => {
                self.behind_pointers(ty, inner, value, &|value| self.walk(inner, value))
            }
            Ty::Option(inner) => self
                .walk(inner, &item)
                .map(|inner| code!(#rt::Option::map(#value, |__item| #inner))),
            Ty::Result(ok, error) => match [ok, error].map(|side| self.walk(side, &item)) {
                [None, None] => None,
                sides => {
                    let [ok, error] = sides.map(|side| side.unwrap_or_else(|| item.clone()));
                    Some(
                        code!(match #value { #rt::Ok(__item) => #rt::Ok(#ok), #rt::Err(__item) => #rt::Err(#error) }),
                    )
                }
            },
            Ty::Tuple(parts) => {
                let names: Vec<Ident> = (0..parts.len()).map(|part| local("part", part)).collect();
                let walked: Vec<_> = parts
                    .iter()
                    .zip(&names)
                    .map(|(part, name)| self.walk(part, &code!(#name)))
                    .collect();
                let values = walked
                    .iter()
                    .zip(&names)
                    .map(|(value, name)| value.clone().unwrap_or(code!(#name)));
                walked
                    .iter()
                    .any(Option::is_some)
                    .then(|| code!(match #value { (#(#names,)*) => (#(#values,)*) }))
            }
            _ => None,
        }
    }

    /// How many terms a walk meets in the `ty` that `reference` points to. None if it can meet none.
    pub fn count(&self, ty: &Type, reference: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let value = through(reference.clone(), ty);
        let item = code!(__item);
        match &**ty.pointee() {
            _ if ty.pointers().contains(&Pointer::Reference) => None,
            _ if self.rewritten(ty).is_some() => Some(code!(1usize)),
            Ty::List(crate::model::List { item, .. }) | Ty::Option(item) => {
                self.count_items(item, &value)
            }
            other if let Some(Entries::Deque(item)) = other.entries() => {
                self.count_items(item, &value)
            }
            other if let Some(Entries::Map(ty)) = other.entries() => {
                let each = self.count(ty, &item)?;
                Some(
                    code!(#rt::Iterator::sum::<usize>(#rt::Iterator::map(#value.values(), |__item| #each))),
                )
            }
            Ty::Result(ok, error) => match [ok, error].map(|side| self.count(side, &item)) {
                [None, None] => None,
                sides => {
                    let [ok, error] = sides.map(|side| side.unwrap_or(code!(0)));
                    Some(
                        code!((match #value { #rt::Ok(__item) => #ok, #rt::Err(__item) => #error })),
                    )
                }
            },
            Ty::Tuple(parts) => {
                let counts = parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| (number(index), part));
                counts
                    .filter_map(|(index, part)| self.count(part, &code!((&#value.#index))))
                    .reduce(|sum, next| code!((#sum + #next)))
            }
            _ => None,
        }
    }

    pub fn count_items(&self, item: &Type, list: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let each = self.count(item, &code!(__item))?;
        Some(code!(#rt::Iterator::sum::<usize>(#rt::Iterator::map(#list.iter(), |__item| #each))))
    }
}
