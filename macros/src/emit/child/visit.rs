//! The code that goes from a borrowed value to each term in it, from left to right.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::node::{Access, bound};
use super::passage::Passage;
use super::route::TypeRoute;
use crate::emit::context::{Context, local, number, through};
use crate::model::{Container, FamilyRef, Field, Pointer, Ty, Type};

/// With [`Access::Shared`] the code is a block, which has `__out` to work with. With
/// [`Access::Mutable`] it is a `Flow`, and has `__walker`, `__depth` and `__role`.
pub struct Visit<'a> {
    pub cx: Context<'a>,
    pub access: Access,
    pub passage: &'a Passage,
    /// Whether it goes behind a `&`, as only `deep` does.
    pub follows_references: bool,
    /// The code for `__item`, if its type is one that is looked for.
    pub target: &'a dyn Fn(&Type) -> Option<TokenStream>,
    /// The role of the term that `__item` points to, if that depends on the term.
    pub role: Option<&'a TokenStream>,
    /// Whether it keeps `__out.here` at the placement of each part that it comes to.
    pub tracks_paths: bool,
    /// Leads to the type of the value that it is at.
    pub route: &'a TypeRoute,
    /// The route to a type that is looked for, wherever it stands.
    pub target_route: &'a dyn Fn(&Type) -> Option<TypeRoute>,
}

impl Visit<'_> {
    pub fn tracking_paths(&self) -> Self {
        Self {
            tracks_paths: true,
            ..*self
        }
    }

    /// The code for the `part` with this `number` of a `whole`, which `__item` points to.
    fn inside(&self, field: &Field, whole: &Ty, number: usize, part: &Type) -> Option<TokenStream> {
        let route: &TypeRoute = &self.route.part(self.cx, whole, number);
        Visit { route, ..*self }.value(field, part, &code!(__item))
    }

    /// The route to what a pointer or a list of type `ty` shares.
    fn element_route(&self, ty: &Type) -> TypeRoute {
        self.route.element(self.cx, ty, self.target_route)
    }

    /// The code for a value with parts, each of which is [`Self::part`].
    fn whole(&self, code: TokenStream) -> TokenStream {
        if !self.tracks_paths {
            return code;
        }
        code!({ let __whole = __out.here; #code })
    }

    /// The code for the part with this number.
    fn part(&self, index: impl ToTokens, code: TokenStream) -> TokenStream {
        if !self.tracks_paths {
            return code;
        }
        code!({ __out.here = __whole.then(#index); #code })
    }

    /// An arm for a variant, which goes through its operands. None if they hold no term.
    pub fn arm(&self, family: &FamilyRef, variant: usize) -> Option<TokenStream> {
        let own = &family.variants[variant];
        let (fields, body) = match own.operands().next() {
            Some((index, field)) if self.tracks_paths && own.is_transparent => {
                let inner = self.value(field, &field.ty, &local("f", index).to_token_stream())?;
                (
                    vec![index],
                    code!({ __out.here = __out.here.unwrapped(); #inner }),
                )
            }
            _ => self.fields(family, variant, own.operands().map(|(index, _)| index))?,
        };
        Some(self.arm_with(family, variant, fields, body))
    }

    /// An arm for a variant, whose `body` sees the given `fields`.
    pub fn arm_with(
        &self,
        family: &FamilyRef,
        variant: usize,
        fields: Vec<usize>,
        body: TokenStream,
    ) -> TokenStream {
        let bound: Vec<(usize, syn::Ident)> = bound(fields);
        let pattern: TokenStream = self.cx.pattern(family, variant, &bound);
        let body: TokenStream =
            self.cx
                .opened_at(self.route, family, variant, &bound, self.access, body);
        code!(#pattern => #body,)
    }

    pub fn arms(&self, family: &FamilyRef) -> TokenStream {
        (0..family.variants.len())
            .filter_map(|variant| self.arm(family, variant))
            .collect()
    }

    /// An arm that places the operands of an associative symbol by their flat ranks, as patterns do. It is for a
    /// type that the code passes through, by way of `field`.
    fn application(&self, field: &Field, family: &FamilyRef) -> Option<TokenStream> {
        let is_needed: bool =
            self.tracks_paths && family.symbols().any(|symbol| symbol.is_associative);
        if !is_needed {
            return None;
        }
        let rt = self.cx.rt;
        let symbols: TokenStream = self.cx.symbols(&family.ty);
        let term: TokenStream = if family.is_linked {
            code!(__id)
        } else {
            code!(__item)
        };
        let symbol: TokenStream = self.cx.symbol_of(family, &term);
        let operand: TokenStream = self.value(field, &family.ty, &code!(__item))?;
        Some(code!(_ if #symbol.is_associative() => {
            let __row = __out.here.flat();
            let __operands = #rt::Operands::new(#rt::Flatten::flat(#symbols, #term, #symbol));
            for __rank in 0..__operands.len() {
                let __item = __operands.at(__rank);
                __out.here = __row.operand(__rank);
                #operand;
            }
        }))
    }

    /// Those `fields` of a variant that hold terms, and the code for them under their usual names.
    pub fn fields(
        &self,
        family: &FamilyRef,
        variant: usize,
        fields: impl Iterator<Item = usize>,
    ) -> Option<(Vec<usize>, TokenStream)> {
        let each = fields.filter_map(|index| {
            let field: &Field = &family.variants[variant].fields[index];
            let route: &TypeRoute = &self.route.field(self.cx, family, variant, index);
            let name = local("f", index);
            let code = Visit { route, ..*self }.value(field, &field.ty, &code!(#name))?;
            Some((index, self.part(index, code)))
        });
        let (numbers, code): (Vec<usize>, Vec<TokenStream>) = each.unzip();
        Some((numbers, self.whole(self.in_turn(code)?)))
    }

    /// The code for a value that is no field. It goes through each type that some field does.
    pub fn loose(&self, ty: &Type, reference: &TokenStream) -> Option<TokenStream> {
        self.value(
            &Field {
                is_through: true,
                ..Field::new(String::new(), ty.clone())
            },
            ty,
            reference,
        )
    }

    /// The code for the `ty` that `reference` points to, which is part of `field`.
    pub fn value(&self, field: &Field, ty: &Type, reference: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let inside = |number: usize, part: &Type| self.inside(field, ty, number, part);
        let only_field =
            |number: usize, part: &Type| Some(self.whole(self.part(0usize, inside(number, part)?)));
        let is_mutable = self.access == Access::Mutable;
        let nothing = if is_mutable {
            code!(#rt::apply::GO_ON)
        } else {
            code!({})
        };
        if ty.pointers().is_empty()
            && let Some(code) = (self.target)(ty)
        {
            return Some(code!({ let __item = #reference; #code }));
        }
        Some(match &**ty {
            Ty::Pointer(Pointer::Reference, _) if !self.follows_references => return None,
            Ty::Pointer(_, inner) if is_mutable => {
                let role = match self.role.filter(|_| (self.target)(inner).is_some()) {
                    Some(role) => code!({ let __item = &**#reference; #role }),
                    None => code!(__role),
                };
                let inside: TokenStream = inside(0, inner)?;
                self.cx.behind_mut(
                    field,
                    ty,
                    reference,
                    &self.element_route(ty),
                    &role,
                    &inside,
                )
            }
            Ty::Pointer(..) => self.value(field, ty.pointee(), &through(reference.clone(), ty))?,
            Ty::List(_) => self.items(field, ty, reference)?,
            Ty::Named(_) if let Some((_, value)) = ty.map() => {
                let values = if is_mutable {
                    code!(values_mut)
                } else {
                    code!(values)
                };
                self.each(&code!(#reference.#values()), &inside(0, value)?)
            }
            Ty::Named(_) => {
                let state = if is_mutable {
                    code!(__walker)
                } else {
                    code!(__out)
                };
                self.passage.enter(
                    self.cx,
                    (ty, field.is_through),
                    self.access,
                    [&state, reference],
                    |family| {
                        let application = self.application(field, family).into_iter();
                        let arms: TokenStream = self.arms(family);
                        code!(#(#application)* #arms)
                    },
                )?
            }
            Ty::Option(inner) => {
                let inner = only_field(0, inner)?;
                code!(match #reference { #rt::Some(__item) => #inner, #rt::None => #nothing })
            }
            Ty::Result(value, error) => {
                let sides = [only_field(0, value), only_field(1, error)];
                sides.iter().flatten().next()?;
                let [value, error] = sides.map(|side| side.unwrap_or_else(|| nothing.clone()));
                code!(match #reference { #rt::Ok(__item) => #value, #rt::Err(__item) => #error })
            }
            Ty::Tuple(parts) => {
                let mutability = is_mutable.then(|| code!(mut));
                let part = |(index, part): (usize, &Type)| {
                    let code = self.part(index, inside(index, part)?);
                    let index = number(index);
                    Some(code!({ let __item = &#mutability __tuple.#index; #code }))
                };
                let parts = self.in_turn(parts.iter().enumerate().filter_map(part).collect())?;
                self.whole(code!({ let __tuple = #reference; #parts }))
            }
            Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => return None,
        })
    }

    /// The code for the items of a list, even if the list itself is looked for.
    pub fn items(&self, field: &Field, ty: &Type, reference: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let list = ty.list()?;
        let each = self.inside(field, ty, 0, &list.item)?;
        Some(match list.container {
            _ if self.access != Access::Mutable => self.each(reference, &each),
            Container::Seq | Container::Bag => self.cx.behind_mut(
                field,
                ty,
                reference,
                &self.element_route(ty),
                &code!(__role),
                &self.each(&code!(__item), &each),
            ),
            Container::Alike => code!({
                use #rt::apply::choose_access::*;
                (&&#rt::Probe::of(&*#reference)).items_mut(__walker, #reference, |__walker, __item| #each)
            }),
            Container::Vec
            | Container::Slice
            | Container::Array(_)
            | Container::SmallVec(_)
            | Container::Deque => self.each(reference, &each),
        })
    }

    fn each(&self, items: &TokenStream, code: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        match self.access {
            Access::Mutable => code!({ for __item in #items { (#code)?; } #rt::apply::GO_ON }),
            Access::Shared if self.tracks_paths => {
                let item = self.part(code!(__rank), code.clone());
                let numbered =
                    code!(#rt::Iterator::enumerate(#rt::IntoIterator::into_iter(#items)));
                self.whole(code!({ for (__rank, __item) in #numbered { #item } }))
            }
            Access::Shared | Access::Owned => code!({ for __item in #items { #code } }),
        }
    }

    /// None if there is no code.
    pub fn in_turn(&self, mut code: Vec<TokenStream>) -> Option<TokenStream> {
        let last = code.pop()?;
        Some(match self.access {
            Access::Mutable => code!({ #((#code)?;)* #last }),
            Access::Shared | Access::Owned => code!({ #(#code;)* #last }),
        })
    }
}
