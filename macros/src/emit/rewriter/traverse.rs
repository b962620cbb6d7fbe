//! Where the terms are in a value: the code that carries a walk to them, and the code that counts them.

use proc_macro2::TokenStream;
use syn::Ident;

use super::rewriting::Rewriting;
use crate::emit::child::{Access, Opening, TypeRoute, Visit, bound, collection};
use crate::emit::context::local;
use crate::error::{Result, error};
use crate::model::{FamilyKind, FamilyRef, Field, Operands, Pointer, SymbolRef, Ty, Type};

impl Rewriting<'_> {
    /// The normal form of a `where` template, whose `value` is a `held`.
    pub fn settle(&self, ty: &Type, held: &Type, value: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        if self.is_in_place {
            let order = self.order();
            let Some(visit) = self.visiting(
                Access::Mutable,
                &TypeRoute::Unknown,
                &code!(__walker.visit(__item, __depth)),
                |visit| visit.loose(held, &code!((&mut __built))),
            ) else {
                return value.clone();
            };
            return code!({
                let mut __built = #value;
                let (__depth, __role) = (#rt::apply::ANY_DEPTH, 0);
                #rt::apply::normalize_clause(#this, __run, __hosts, #order, |__walker| #visit)?;
                __built
            });
        }
        if self.rewritten(ty).is_some() {
            let written = self.written(ty);
            return code!(match #value { __built => #rt::settle::<__Mode, #written, _, Self>(#this, __run, __built) });
        }
        let Some(walked) = self.walk(ty, &code!(__built)) else {
            return value.clone();
        };
        code!(match #value {
            __built if __Mode::DEEP => __built,
            __built => { let __walk = &mut #rt::settling(#this, __run); #walked }
        })
    }

    /// Normalizes the terms in `value`, if `condition` holds. None if it can hold none.
    pub fn normalize(
        &self,
        ty: &Type,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let walked = self
            .walk_in(&TypeRoute::Unknown, ty, value, true)
            .filter(|_| !self.is_in_place)?;
        Some(
            code!(if __Mode::DEEP && #condition { let __walk = &mut #rt::innermost::<__Mode, _, _>(#this, __run); #walked } else { #value }),
        )
    }

    /// Tries the rules on the applications in `value`, whose operands are normal, if `condition` holds.
    pub fn reduce_lifted(
        &self,
        ty: &Type,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> Option<TokenStream> {
        let walked = self.walk(ty, value).filter(|_| !self.is_in_place)?;
        let walk = self.lifting();
        Some(
            code!(if __Mode::DEEP && #condition { let __walk = &mut #walk; #walked } else { #value }),
        )
    }

    /// The same for the flat operands of `node`, which is a variable.
    pub fn with_reduced_operands(&self, ty: &Type, node: TokenStream) -> TokenStream {
        if self.is_in_place || self.rewritten(ty).is_none() {
            return node;
        }
        let walk = self.lifting();
        code!(if __Mode::DEEP { #walk.operands(#node) } else { #node })
    }

    fn lifting(&self) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        code!(#rt::lifting::<__Mode, _, _>(#this, __run))
    }

    /// Emits code that goes to each term that an impl rewrites. It begins where `route` leads, and
    /// `target` is for `__item`.
    pub fn visiting<T>(
        &self,
        access: Access,
        route: &TypeRoute,
        target: &TokenStream,
        emit: impl FnOnce(&Visit<'_>) -> T,
    ) -> T {
        let target = |ty: &Type| self.rewritten(ty).map(|_| target.clone());
        emit(&Visit {
            cx: self.cx,
            access,
            passage: &self.passage,
            follows_references: false,
            target: &target,
            role: None,
            tracks_paths: false,
            route,
            target_route: &|ty| self.term_route(ty),
        })
    }

    /// The body of `__operands`.
    pub fn operands(&self, owner: usize) -> Result<TokenStream> {
        let cx = self.cx;
        let rt = self.cx.rt;
        let family = &self.impls[owner].family;
        let route: &TypeRoute = &self.route(owner);
        if family.kind == FamilyKind::List {
            return Ok(self
                .walk_list(route, &family.ty, &code!(__node), true)
                .unwrap_or(code!(__node)));
        }
        let symbols = cx.symbols(&family.ty);
        let is_bare = family
            .has_wrappers()
            .then(|| code!(&& !#rt::Symbols::is_wrapper(#symbols, &__node)));
        let flat = family
            .symbols()
            .filter(|symbol| symbol.is_associative)
            .filter_map(|symbol| {
                let applies = cx.applies(&symbol, &code!(&__node));
                let walked = self.walk_application(route, &symbol)?;
                let walked = self.then_operators(route, &symbol, walked);
                Some(code!(if #applies #is_bare { #walked } else))
            });
        let is_flat = |variant: usize| {
            family
                .symbols_over(variant)
                .any(|symbol| symbol.is_associative && symbol.fixed.is_empty())
        };
        let arms = self.walk_variants(
            route,
            family,
            (0..family.variants.len()).filter(|&variant| !is_flat(variant)),
            owner,
        )?;
        let walked = code!(#(#flat)* { match __node { #arms __node => __node } });
        if !self.has_live_operators(family) {
            return Ok(walked);
        }
        let before = cx.symbol_of(family, &code!(&__node));
        Ok(code! {
            let __before = #before;
            let __node = #walked;
            __walk.after_operator(__before, #symbols, __node)
        })
    }

    /// An arm for each of the `variants` that holds terms. An error stands on the impl `owner`.
    fn walk_variants(
        &self,
        route: &TypeRoute,
        family: &FamilyRef,
        variants: impl Iterator<Item = usize>,
        owner: usize,
    ) -> Result<TokenStream> {
        let arm = |index: usize| {
            let variant = &family.variants[index];
            let arm = self.rebuilt(family, index, |field, name| {
                let route: TypeRoute = route.field(self.cx, family, index, field);
                self.walk_field(&route, &variant.fields[field], &code!(#name))
            });
            if arm.is_some() && variant.is_open {
                let message = format!(
                    "rewriting cannot rebuild `{}`, as its signature leaves out fields",
                    variant.name
                );
                return Err(
                    error(&self.impls[owner].block.written.keyword, message).help(
                        "list all its fields, leave out the variant, or write `impl Apply`".into(),
                    ),
                );
            }
            Ok(arm.unwrap_or_default())
        };
        variants.map(arm).collect()
    }

    fn walk_field(
        &self,
        route: &TypeRoute,
        field: &Field,
        value: &TokenStream,
    ) -> Option<TokenStream> {
        self.walk_in(route, &field.ty, value, field.is_through)
            .filter(|_| field.is_operand())
    }

    /// Goes on from the flat operands of an application to its operator, so that those keep their positions.
    fn then_operators(
        &self,
        route: &TypeRoute,
        symbol: &SymbolRef,
        application: TokenStream,
    ) -> TokenStream {
        let live = self.live_operators(&symbol.family, symbol.variant);
        let arm = self.rebuilt(&symbol.family, symbol.variant, |field, name| {
            let is_operator = live.contains(&field) && symbol.fixed.contains(&field);
            let route: TypeRoute = route.field(self.cx, &symbol.family, symbol.variant, field);
            self.walk_in(&route, &symbol.fields()[field].ty, &code!(#name), false)
                .filter(|_| is_operator)
        });
        match arm {
            Some(arm) => code!(match #application { #arm __node => __node }),
            None => application,
        }
    }

    /// The variants that have neither rules nor anything to walk to.
    pub fn inert_variants(&self, family: &FamilyRef) -> Vec<usize> {
        let is_inert = |&variant: &usize| {
            let mut fields = family.variants[variant].fields.iter();
            self.group(family, variant).is_none()
                && fields.all(|field| {
                    self.walk_field(&TypeRoute::Unknown, field, &code!())
                        .is_none()
                })
        };
        (0..family.variants.len()).filter(is_inert).collect()
    }

    /// An arm that builds the variant again, with the fields that `change` gives anything for. None if
    /// there are none.
    pub fn rebuilt(
        &self,
        family: &FamilyRef,
        variant: usize,
        change: impl Fn(usize, &Ident) -> Option<TokenStream>,
    ) -> Option<TokenStream> {
        let bound = bound(0..family.variants[variant].fields.len());
        let changed: Vec<Option<TokenStream>> = bound
            .iter()
            .map(|(field, name)| change(*field, name))
            .collect();
        let values: Vec<TokenStream> = changed
            .iter()
            .zip(&bound)
            .map(|(value, (_, name))| value.clone().unwrap_or(code!(#name)))
            .collect();
        changed.iter().flatten().next()?;
        Some(self.cx.arm(
            family,
            variant,
            &bound,
            Access::Owned,
            self.cx.construct(family, variant, &values),
        ))
    }

    fn walk_application(&self, route: &TypeRoute, symbol: &SymbolRef) -> Option<TokenStream> {
        let cx = self.cx;
        let walk_operand =
            |route: &TypeRoute| self.walk_in(route, symbol.operand_type(), &code!(__item), false);
        let route: TypeRoute = route.field(
            cx,
            &symbol.family,
            symbol.variant,
            symbol.operands.fields()[0],
        );
        let (statement, labels) = cx.cloned_labels(symbol, &code!(&__node));
        if let Operands::List(list) = symbol.operands {
            let ty = &symbol.fields()[list].ty;
            let associative = cx.associative(symbol, &labels, Opening::Moving);
            let walked = self.behind_pointers(
                &route,
                ty,
                collection(ty),
                &code!(__list),
                &|route, list| {
                    let each: TokenStream =
                        walk_operand(&route.element(cx, collection(ty), &|_| None))?;
                    let key: TokenStream = self.element_key(route, collection(ty));
                    Some(
                        code!(__walk.flat_list(#key, #list, &#associative, |__walk, __item| #each)),
                    )
                },
            )?;
            let arm = self.rebuilt(&symbol.family, symbol.variant, |field, name| {
                (field == list).then(|| code!({ let __list = #name; #walked }))
            });
            return Some(code!({ #statement match __node { #arm __node => __node } }));
        }
        let each: TokenStream = walk_operand(&route)?;
        let pairs = cx.pairs(symbol, &labels);
        Some(code!({ #statement __walk.flat_pair(__node, &#pairs, |__walk, __item| #each) }))
    }

    /// The key for what a pointer or a list of type `ty` shares.
    fn element_key(&self, route: &TypeRoute, ty: &Type) -> TokenStream {
        if !ty.is_shareable() {
            return TypeRoute::Unknown.key(self.cx);
        }
        route
            .element(self.cx, ty, &|ty| self.term_route(ty))
            .key(self.cx)
    }

    /// Carries the walk through the pointers of `ty` down to `inner`, where `walk` takes over.
    fn behind_pointers(
        &self,
        route: &TypeRoute,
        ty: &Type,
        inner: &Type,
        value: &TokenStream,
        walk: &dyn Fn(&TypeRoute, &TokenStream) -> Option<TokenStream>,
    ) -> Option<TokenStream> {
        match &**ty {
            Ty::Pointer(Pointer::Reference, _) => None,
            Ty::Pointer(_, target) if ty != inner => {
                let further: TypeRoute = route.part(self.cx, ty, 0);
                let inside = self.behind_pointers(&further, target, inner, &code!(__item), walk)?;
                let key: TokenStream = self.element_key(route, ty);
                Some(code!(__walk.pointer(#key, #value, |__walk, __item| #inside)))
            }
            _ => walk(route, value),
        }
    }

    /// `value`, an owned `ty`, after `__walk` has been to each term in it. None if it holds none.
    pub fn walk(&self, ty: &Type, value: &TokenStream) -> Option<TokenStream> {
        self.walk_in(&TypeRoute::Unknown, ty, value, false)
    }

    fn walk_list(
        &self,
        route: &TypeRoute,
        ty: &Type,
        value: &TokenStream,
        is_through: bool,
    ) -> Option<TokenStream> {
        let item: &Type = &ty.list()?.item;
        let whole: &Type = collection(ty);
        self.behind_pointers(route, ty, whole, value, &|route, list| {
            let items: TypeRoute = route.element(self.cx, whole, &|_| None);
            let each: TokenStream = self.walk_in(&items, item, &code!(__item), is_through)?;
            let key: TokenStream = self.element_key(route, whole);
            Some(code!(__walk.list(#key, #list, |__walk, __item| #each)))
        })
    }

    /// As [`Self::walk`], for a part of a field that may be marked `through`. `route` leads to that part.
    fn walk_in(
        &self,
        route: &TypeRoute,
        ty: &Type,
        value: &TokenStream,
        is_through: bool,
    ) -> Option<TokenStream> {
        let walk = |number: usize, part: &Type, value: &TokenStream| {
            self.walk_in(&route.part(self.cx, ty, number), part, value, is_through)
        };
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
        if ty.list().is_some() {
            return self.walk_list(route, ty, value, is_through);
        }
        if let Some((_, values)) = ty.map() {
            let each = walk(0, values, &item)?;
            return Some(code!(match #value { __map => {
        use #rt::choose_map_walk::*;
        __walk.values((&&#rt::Probe::of(&__map)).map_walk(), __map, |__walk, __item| #each)
    } }));
        }
        match &**ty {
            Ty::Pointer(_, inner) => {
                self.behind_pointers(route, ty, inner, value, &|route, value| {
                    self.walk_in(route, inner, value, is_through)
                })
            }
            Ty::Option(inner) => {
                walk(0, inner, &item).map(|inner| code!(#rt::Option::map(#value, |__item| #inner)))
            }
            Ty::Result(ok, error) => match [walk(0, ok, &item), walk(1, error, &item)] {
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
                    .enumerate()
                    .map(|(number, (part, name))| walk(number, part, &code!(#name)))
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
            Ty::Named(_) => self.passage.enter(
                self.cx,
                (ty, is_through),
                Access::Owned,
                [&code!(__walk), value],
                |family| {
                    self.walk_variants(route, family, 0..family.variants.len(), 0)
                        .unwrap_or_else(|error| code!(_ => { #error }))
                },
            ),
            Ty::List(_) | Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => None,
        }
    }

    /// How many terms a walk meets in the field that `reference` points to. None if it can meet none.
    pub fn count(&self, field: &Field, reference: &TokenStream) -> Option<TokenStream> {
        let counting = self.visiting(
            Access::Shared,
            &TypeRoute::Unknown,
            &code!(*__out += 1;),
            |visit| visit.value(field, &field.ty, reference),
        )?;
        Some(code!(({ let __out = &mut 0usize; #counting; *__out })))
    }

    /// The same for a part of some field.
    pub fn count_loose(&self, ty: &Type, reference: &TokenStream) -> Option<TokenStream> {
        self.count(
            &Field {
                is_through: true,
                ..Field::new(String::new(), ty.clone())
            },
            reference,
        )
    }
}
