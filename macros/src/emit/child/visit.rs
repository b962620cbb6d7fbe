//! The code that goes from a value to each term in it, from left to right. It follows a plan's [`Children`].
//!
//! | access | the value is | the code is | and it works with |
//! |---|---|---|---|
//! | `Shared` | a `&` | a block | `__out` |
//! | `Mutable` | a `&mut` | a `Flow` | `__walker`, `__depth` and `__role` |
//! | `Owned` | the value itself | the new value | `__walk` |

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Ident;

use super::merge::Merged;
use super::node::{Access, bound};
use crate::emit::context::{Context, local, number, through};
use crate::model::{Container, FamilyRef, Type};
use crate::plan::{Children, Entrance, Numbered, Route, VariantChildren, Way};

#[derive(Clone, Copy)]
pub struct Visit<'a> {
    pub cx: Context<'a>,
    pub access: Access,
    /// The code for a term, from its type and its value. A borrowed one is `__item`. An owned one may be behind
    /// one pointer.
    pub at_term: &'a dyn Fn(&Type, &TokenStream) -> TokenStream,
    /// Leads to the type of the value that it is at.
    pub route: &'a Route,
    /// The route to a type that is looked for, wherever it stands.
    pub term_route: &'a dyn Fn(&Type) -> Option<Route>,
    /// With `Shared` access: whether it keeps `__out.here` at the placement of each part that it comes to.
    pub tracks_paths: bool,
    /// With `Shared` access: whether `__out` lists the terms of a shared value only once.
    pub skips_repeats: bool,
    /// With `Mutable` access: whether `__walker` makes a pass, and does not fill a hole.
    pub is_pass: bool,
    /// Whether it is part of a lazy block, whose walks count each value that they go through as one operand.
    pub is_lazy: bool,
    /// With `Mutable` access: the role of the term that `__item` points to, if that depends on the term.
    pub role: Option<&'a TokenStream>,
    /// With `Owned` access: the `Associative` by which the list is flattened, if it has the operands of one.
    pub associative: Option<&'a TokenStream>,
}

impl<'a> Visit<'a> {
    /// A visit that remembers no shared value.
    pub fn new(
        cx: Context<'a>,
        access: Access,
        at_term: &'a dyn Fn(&Type, &TokenStream) -> TokenStream,
    ) -> Self {
        Self {
            cx,
            access,
            at_term,
            route: &Route::Unknown,
            term_route: &|_| None,
            tracks_paths: false,
            skips_repeats: false,
            is_pass: false,
            is_lazy: false,
            role: None,
            associative: None,
        }
    }

    /// The code for `value`, which has these `children`.
    pub fn value(self, children: &Children, value: &TokenStream) -> TokenStream {
        let ty: &Type = &children.ty;
        match &children.way {
            Way::Term => self.entering(children, value, |value| self.term(ty, value)),
            Way::Pointer { target, is_alike } => self.pointer(ty, target, *is_alike, value),
            Way::List(item) => self.list(ty, item, value),
            Way::Map(entry) => self.map(&self.inside(ty, 0, entry), value),
            Way::Option(content) => self.option(&self.only_part(ty, 0, content), value),
            Way::Result(sides) => self.result(ty, sides, value),
            Way::Tuple { len, parts } => self.tuple(ty, *len, parts, value),
            Way::Through {
                family,
                variants,
                is_recursive,
                is_anywhere,
            } => self.crossing(children, *is_anywhere, value, |value| {
                self.pass_through(family, variants, *is_recursive, value)
            }),
            Way::Again(family) => {
                self.crossing(children, false, value, |value| self.again(family, value))
            }
        }
    }

    /// The arms of a `match` on a node, for these `variants`.
    pub fn arms<'v>(
        self,
        family: &FamilyRef,
        variants: impl IntoIterator<Item = &'v VariantChildren>,
    ) -> TokenStream {
        let variants = variants.into_iter();
        if self.access == Access::Owned {
            return variants.map(|own| self.owned_arm(family, own)).collect();
        }
        let mut merged: Merged = Merged::default();
        for own in variants {
            merged.add(family, own, self.borrowed_arm(family, own));
        }
        merged.print()
    }

    /// The arm that builds an owned node of one variant again.
    fn owned_arm(self, family: &FamilyRef, own: &VariantChildren) -> TokenStream {
        let fields = own.fields.iter();
        let values = fields.map(|field| (field.0, self.field(family, own.variant, field)));
        let values: Vec<(usize, TokenStream)> = values.collect();
        self.cx.rebuilt(self.route, family, own.variant, &values)
    }

    /// The pattern and the body of the arm for a borrowed node of one variant.
    fn borrowed_arm(self, family: &FamilyRef, own: &VariantChildren) -> (TokenStream, TokenStream) {
        let (variant, fields): (usize, &[Numbered]) = (own.variant, &own.fields);
        let body: TokenStream = if self.tracks_paths && family.variants[variant].is_transparent {
            let inside: TokenStream = self.field(family, variant, &fields[0]);
            code!({ __out.here = __out.here.unwrapped(); #inside })
        } else {
            self.fields(family, variant, fields)
        };
        self.open(family, variant, fields.iter().map(|field| field.0), body)
    }

    /// The pattern that borrows the fields with these `numbers`, and `body` where it sees them.
    pub fn open(
        self,
        family: &FamilyRef,
        variant: usize,
        numbers: impl IntoIterator<Item = usize>,
        body: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let bound: Vec<(usize, Ident)> = bound(numbers);
        let pattern: TokenStream = self.cx.pattern(family, variant, &bound);
        (
            pattern,
            self.cx
                .opened_at(self.route, family, variant, &bound, self.access, body),
        )
    }

    /// The code for some borrowed `fields` of a variant, which have their usual names.
    pub fn fields(self, family: &FamilyRef, variant: usize, fields: &[Numbered]) -> TokenStream {
        let each = fields
            .iter()
            .map(|field| self.part(field.0, self.field(family, variant, field)));
        let visit: TokenStream = self.whole(self.in_turn(&each.collect::<Vec<_>>()));
        if self.access != Access::Mutable {
            return visit;
        }
        let rt: &TokenStream = self.cx.rt;
        let pointers = fields.iter().filter(|field| field.1.is_pointer_to_term());
        let pointers = pointers.map(|field| local("f", field.0));
        code!({ #(#rt::prefetch(&**#pointers);)* #visit })
    }

    /// The code for one field, which has its usual name.
    fn field(
        self,
        family: &FamilyRef,
        variant: usize,
        (number, children): &Numbered,
    ) -> TokenStream {
        let route: &Route = &self.route.field(self.cx.types, family, variant, *number);
        Visit { route, ..self }.value(children, &local("f", *number).into_token_stream())
    }

    /// The code for `__item`, which is the part with this `number` of a `whole`.
    fn inside(self, whole: &Type, number: usize, part: &Children) -> TokenStream {
        let route: &Route = &self.route.part(whole, number);
        Visit { route, ..self }.value(part, &code!(__item))
    }

    /// The same for a value that has only that part at a time.
    fn only_part(self, whole: &Type, number: usize, part: &Children) -> TokenStream {
        self.whole(self.part(0usize, self.inside(whole, number, part)))
    }

    /// The `visit` of a `value` that is or points to the `term`. A pass first tells its walker how it has come there.
    fn entering(
        self,
        term: &Children,
        value: &TokenStream,
        visit: impl FnOnce(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        if !self.is_pass || term.entrance == Entrance::Field {
            return visit(value);
        }
        let entrance: TokenStream = self.entrance(term);
        let visit: TokenStream = visit(&code!(__item));
        code!({ let __item = #value; __walker.come_by(#entrance, |__walker| #visit) })
    }

    /// The same for a `value` whose type has no impl.
    fn crossing(
        self,
        children: &Children,
        is_anywhere: bool,
        value: &TokenStream,
        visit: impl FnOnce(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        if self.is_lazy && self.access == Access::Owned {
            let visit: TokenStream = visit(&code!(__item));
            return code!(__walk.passage(#value, |__walk, __item| #visit));
        }
        if !self.is_pass {
            return visit(value);
        }
        let rt: &TokenStream = self.cx.rt;
        let entrance: TokenStream = self.entrance(children);
        let visit: TokenStream = visit(&code!(__item));
        let is_lazy: bool = self.is_lazy;
        code!({
            let __item = #value;
            __walker.cross::<#is_lazy>(#rt::apply::Sort::of_value(&*__item), #entrance, #is_anywhere, |__walker| #visit)
        })
    }

    fn entrance(self, children: &Children) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match children.entrance {
            Entrance::Field => code!(#rt::apply::Entrance::Field),
            Entrance::Through => code!(#rt::apply::Entrance::Through),
            Entrance::Item => code!(#rt::apply::Entrance::Item),
        }
    }

    fn term(self, ty: &Type, value: &TokenStream) -> TokenStream {
        let code: TokenStream = (self.at_term)(ty, value);
        match self.access {
            Access::Shared | Access::Mutable => code!({ let __item = #value; #code }),
            Access::Owned => code,
        }
    }

    fn pointer(
        self,
        ty: &Type,
        target: &Children,
        is_alike: bool,
        value: &TokenStream,
    ) -> TokenStream {
        let mut pointee: &Children = target;
        while let Way::Pointer { target, .. } = &pointee.way {
            pointee = target;
        }
        match (self.access, &target.way) {
            (Access::Shared, _) => self.value(pointee, &through(value.clone(), ty)),
            (Access::Mutable, _) => {
                let role: TokenStream = match (self.role, &pointee.way) {
                    (Some(role), Way::Term) => code!({ let __item = &**#value; #role }),
                    _ => code!(__role),
                };
                let inside: TokenStream = self.inside(ty, 0, target);
                let route: Route = self.element_route(ty);
                if self.is_pass && ty.is_shareable() && matches!(target.way, Way::Term) {
                    let key: TokenStream = self.cx.key(&route);
                    let visit: TokenStream = self.entering(target, value, |value| {
                        code!(__walker.shared_term(#key, #value, __depth, __kind, |__walker, __item| #inside))
                    });
                    return code!({ let __kind = #role; #visit });
                }
                (self.cx).behind_mut(ty, is_alike, value, &route, &role, &inside)
            }
            (Access::Owned, Way::Term) => self.term(ty, value),
            (Access::Owned, Way::List(item)) if target.ty.is_slice() => self.list(ty, item, value),
            (Access::Owned, _) => {
                let key: TokenStream = self.key(ty);
                let inside: TokenStream = self.inside(ty, 0, target);
                code!(__walk.pointer(#key, #value, |__walk, __item| #inside))
            }
        }
    }

    fn list(self, ty: &Type, item: &Children, value: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let route: &Route = &self.route.element(ty, &|_| None);
        let each: TokenStream = Visit { route, ..self }.value(item, &code!(__item));
        match (self.access, ty.list().map(|list| &list.container)) {
            (Access::Owned, _) => {
                let key: TokenStream = self.key(ty);
                match self.associative {
                    Some(symbol) => {
                        code!(__walk.flat_list(#key, #value, &#symbol, |__walk, __item| #each))
                    }
                    None => code!(__walk.list(#key, #value, |__walk, __item| #each)),
                }
            }
            (Access::Mutable, Some(Container::Seq | Container::Bag)) => {
                let items: TokenStream = self.each(&code!(__item), &each);
                self.cx.behind_mut(
                    ty,
                    false,
                    value,
                    &self.element_route(ty),
                    &code!(__role),
                    &items,
                )
            }
            (Access::Mutable, Some(Container::Alike)) => code!({
                use #rt::apply::choose_access::*;
                (&&#rt::Probe::of(&*#value)).items_mut(__walker, #value, |__walker, __item| #each)
            }),
            (Access::Shared | Access::Mutable, _) => self.each(value, &each),
        }
    }

    fn map(self, each: &TokenStream, value: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match self.access {
            Access::Shared => self.each(&code!(#value.values()), each),
            Access::Mutable => self.each(&code!(#value.values_mut()), each),
            Access::Owned => code!(match #value { __map => {
                use #rt::choose_map_walk::*;
                __walk.values((&&#rt::Probe::of(&__map)).map_walk(), __map, |__walk, __item| #each)
            } }),
        }
    }

    fn option(self, content: &TokenStream, value: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if self.access == Access::Owned {
            return code!(#rt::Option::map(#value, |__item| #content));
        }
        let nothing: TokenStream = self.nothing();
        code!(match #value { #rt::Some(__item) => #content, #rt::None => #nothing })
    }

    fn result(
        self,
        ty: &Type,
        sides: &[Option<Box<Children>>; 2],
        value: &TokenStream,
    ) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let [ok, error]: [TokenStream; 2] = [0, 1].map(|number| match &sides[number] {
            Some(side) => self.only_part(ty, number, side),
            None => self.nothing(),
        });
        if self.access == Access::Owned {
            code!(match #value { #rt::Ok(__item) => #rt::Ok(#ok), #rt::Err(__item) => #rt::Err(#error) })
        } else {
            code!(match #value { #rt::Ok(__item) => #ok, #rt::Err(__item) => #error })
        }
    }

    fn tuple(self, ty: &Type, len: usize, parts: &[Numbered], value: &TokenStream) -> TokenStream {
        if self.access == Access::Owned {
            let names: Vec<TokenStream> = (0..len)
                .map(|at| local("part", at).into_token_stream())
                .collect();
            let mut values: Vec<TokenStream> = names.clone();
            for (at, part) in parts {
                let route: &Route = &self.route.part(ty, *at);
                values[*at] = Visit { route, ..self }.value(part, &names[*at]);
            }
            return code!(match #value { (#(#names,)*) => (#(#values,)*) });
        }
        let borrow: TokenStream = match self.access {
            Access::Mutable => code!(&mut),
            Access::Shared | Access::Owned => code!(&),
        };
        let mut each: Vec<TokenStream> = Vec::new();
        for (at, part) in parts {
            let code: TokenStream = self.part(at, self.inside(ty, *at, part));
            let member = number(*at);
            each.push(code!({ let __item = #borrow __tuple.#member; #code }));
        }
        let each: TokenStream = self.in_turn(&each);
        self.whole(code!({ let __tuple = #value; #each }))
    }

    /// The code that leaves `__item` as it is.
    fn nothing(self) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match self.access {
            Access::Shared => code!({}),
            Access::Mutable => code!(#rt::apply::GO_ON),
            Access::Owned => code!(__item),
        }
    }

    /// The route to what a pointer or a list of type `ty` shares.
    fn element_route(self, ty: &Type) -> Route {
        self.route.element(ty, self.term_route)
    }

    /// The key under which that is remembered.
    fn key(self, ty: &Type) -> TokenStream {
        if ty.is_shareable() {
            self.cx.key(&self.element_route(ty))
        } else {
            self.cx.key(&Route::Unknown)
        }
    }

    /// The code for a value with parts, each of which is [`Self::part`].
    fn whole(self, code: TokenStream) -> TokenStream {
        if !self.tracks_paths {
            return code;
        }
        code!({ let __whole = __out.here; #code })
    }

    /// The code for the part with this number.
    fn part(self, number: impl ToTokens, code: TokenStream) -> TokenStream {
        if !self.tracks_paths {
            return code;
        }
        code!({ __out.here = __whole.then(#number); #code })
    }

    /// Runs `code` on each of the borrowed `items`.
    fn each(self, items: &TokenStream, code: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if self.access == Access::Mutable {
            return code!({ for __item in #items { (#code)?; } #rt::apply::GO_ON });
        }
        if !self.tracks_paths {
            return code!({ for __item in #items { #code } });
        }
        let item: TokenStream = self.part(code!(__rank), code.clone());
        let numbered: TokenStream =
            code!(#rt::Iterator::enumerate(#rt::IntoIterator::into_iter(#items)));
        self.whole(code!({ for (__rank, __item) in #numbered { #item } }))
    }

    fn in_turn(self, code: &[TokenStream]) -> TokenStream {
        let Some((last, earlier)) = code.split_last() else {
            return self.nothing();
        };
        match self.access {
            Access::Mutable => code!({ #((#earlier)?;)* #last }),
            Access::Shared | Access::Owned => code!({ #(#earlier;)* #last }),
        }
    }
}
