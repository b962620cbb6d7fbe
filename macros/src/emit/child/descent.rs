//! Going down to the subterms of a term: to search them, and to fill the hole of a context.

use proc_macro2::TokenStream;

use super::node::Access;
use super::visit::Visit;
use crate::emit::context::{Context, Graph};
use crate::model::{Descent, FamilyRef, Type};
use crate::plan::{Numbered, Search, Subterms};

/// The code of one descent.
#[derive(Clone, Copy)]
pub struct Descending<'a> {
    pub cx: Context<'a>,
    pub descent: &'a Descent,
    pub subterms: &'a Subterms,
}

impl<'a> Descending<'a> {
    /// The `descent` of `search` from a value of the type `start`.
    pub fn of(cx: Context<'a>, search: &'a Search, descent: &'a Descent, start: &Type) -> Self {
        let subterms: &Subterms = &search.subterms[&(descent.clone(), start.clone())];
        Self {
            cx,
            descent,
            subterms,
        }
    }

    /// The `Symbols` by which it flattens.
    pub fn symbols(self) -> TokenStream {
        self.cx
            .flattening(&self.descent.family, self.descent.keeps_wrappers)
    }

    /// The `Children` at which a search of `whole` begins.
    pub fn roots(self, whole: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if !self.descent.is_from_outside {
            return code!(#rt::Children::one(#whole));
        }
        let visit: Visit<'_> = self.pushing();
        let pushes = self
            .subterms
            .roots
            .iter()
            .map(|roots| visit.value(roots, whole));
        code!(#rt::Children::of(|__out| { #(#pushes)* }))
    }

    /// The closure that pushes the nearest subterms of a term. Those of an associative symbol are flat
    /// if `is_flat`, and otherwise as they are stored.
    pub fn children(self, is_flat: bool) -> TokenStream {
        let symbols: TokenStream = self.symbols();
        let associative: TokenStream = if is_flat {
            code!(__out.push_flat(__term, #symbols))
        } else {
            code!(__out.push_parts(__term, #symbols))
        };
        self.on_children(self.pushing(), &associative)
    }

    /// The closure that lists the placements of the [`Self::roots`].
    pub fn root_paths(self, whole: &TokenStream) -> TokenStream {
        if !self.descent.is_from_outside {
            return code!(|__out| {
                __out.push();
            });
        }
        let pushes = self
            .subterms
            .roots
            .iter()
            .map(|roots| self.placing().value(roots, whole));
        code!(|__out| { #(#pushes)* })
    }

    /// The same for the [`Self::children`] of a term, unless they are the flat operands of an application.
    pub fn child_paths(self) -> TokenStream {
        let associative: TokenStream = if self.descent.keeps_wrappers {
            let symbols: TokenStream = self.cx.symbols(&self.descent.family.ty);
            code!(__out.push_wrapped(__term, #symbols))
        } else {
            code!({})
        };
        self.on_children(self.placing(), &associative)
    }

    fn pushing(&self) -> Visit<'_> {
        Visit {
            skips_repeats: self.subterms.may_share,
            ..Visit::new(self.cx, Access::Shared, &push_term)
        }
    }

    fn placing(&self) -> Visit<'_> {
        Visit {
            tracks_paths: true,
            skips_repeats: self.subterms.may_share,
            ..Visit::new(self.cx, Access::Shared, &push_placement)
        }
    }

    /// A closure that runs `associative` on an application of such a symbol, and `visit` on other terms.
    fn on_children(self, visit: Visit<'_>, associative: &TokenStream) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let family: &FamilyRef = &self.descent.family;
        let term: TokenStream = code!(__term);
        let (head, is_bare): (TokenStream, TokenStream) = if self.descent.keeps_wrappers {
            let symbols: TokenStream = self.symbols();
            (
                cx.stored(&family.ty, &term),
                code!(&& !#rt::Symbols::is_wrapper(#symbols, __term)),
            )
        } else {
            (cx.head(family, &term), TokenStream::new())
        };
        let applications = family
            .symbols()
            .filter(|symbol| symbol.is_associative())
            .map(|symbol| cx.applies(&symbol, &term));
        let arms: TokenStream = visit.arms(family, &self.subterms.variants);
        let allowed: Option<TokenStream> = cx.allow_deprecated();
        code!(|__term, __out| {
            #allowed
            match #head { #(_ if #applications #is_bare => #associative,)* #arms _ => {} };
        })
    }

    /// The owned `whole`, with `term` at the end of `trail`. It counts children as [`Self::children`] does.
    pub fn filled(self, [trail, whole, term]: [&TokenStream; 3]) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let level: TokenStream = self.fill_level();
        let down: TokenStream = code!(|__walker, __item| #rt::recursive_mut(__walker, __item, |__down, __walker, __term| -> #rt::apply::Flow { #level }));
        let at_root = |_: &Type, _: &TokenStream| code!(__walker.child(__item, #down));
        let walk: TokenStream = match &self.subterms.roots {
            Some(roots) => {
                Visit::new(self.cx, Access::Mutable, &at_root).value(roots, &code!((&mut __whole)))
            }
            None => code!(#rt::apply::GO_ON),
        };
        let arena: TokenStream = match self.cx.graph {
            Graph::Changing { exclusive, .. } => exclusive.clone(),
            _ => code!(()),
        };
        code!(({
            let mut __whole = #whole;
            let (__depth, __role) = (1, 0);
            #rt::apply::Filler::new(#trail, #term, #arena).run(|__walker| #walk);
            __whole
        }))
    }

    /// The code that goes from `__term` to the child that the trail leads to.
    fn fill_level(self) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let family: &FamilyRef = &self.descent.family;
        let applications: TokenStream = self.fill_applications();
        let mut others: TokenStream = TokenStream::new();
        for own in &self.subterms.variants {
            let is_wrapper: bool = family.variants[own.variant].is_transparent;
            let visit: Visit<'_> = if is_wrapper && !self.descent.keeps_wrappers {
                Visit::new(cx, Access::Mutable, &go_down)
            } else {
                Visit::new(cx, Access::Mutable, &count_child)
            };
            others.extend(visit.arms(family, [own]));
        }
        let mut symbol: TokenStream = TokenStream::new();
        if !applications.is_empty() {
            let value: TokenStream = cx.symbol_of_node(family, &code!(&*__term));
            symbol = code!(let __symbol = #value;);
        }
        let allowed: Option<TokenStream> = cx.allow_deprecated();
        let level: TokenStream = code!({
            #symbol
            #allowed
            match __term { #applications #others _ => #rt::apply::GO_ON }
        });
        if !family.is_linked {
            return level;
        }
        let node: TokenStream = cx.inferred_type(family);
        code!(__walker.rebuild::<#node>(__term, |__walker, __term| #level))
    }

    /// The arms for the associative symbols that share a variant. Their fixed fields are no children.
    fn fill_applications(self) -> TokenStream {
        let family: &FamilyRef = &self.descent.family;
        let visit: Visit<'_> = Visit::new(self.cx, Access::Mutable, &count_child);
        let mut arms: TokenStream = TokenStream::new();
        for own in &self.subterms.variants {
            for symbol in family.symbols_over(own.variant) {
                let mut operands: Vec<Numbered> = own.fields.clone();
                operands.retain(|(field, _)| symbol.operands.fields().contains(field));
                if !symbol.is_associative() || symbol.fixed.is_empty() || operands.is_empty() {
                    continue;
                }
                let body: TokenStream = visit.fields(family, own.variant, &operands);
                let numbers = operands.iter().map(|field| field.0);
                let (pattern, body) = visit.open(family, own.variant, numbers, body);
                let id: TokenStream = self.cx.symbol_id(&symbol);
                arms.extend(code!(#pattern if __symbol == #id => #body,));
            }
        }
        arms
    }
}

fn push_term(_: &Type, _: &TokenStream) -> TokenStream {
    code!(__out.push(__item);)
}

fn push_placement(_: &Type, _: &TokenStream) -> TokenStream {
    code!(__out.push();)
}

fn go_down(_: &Type, _: &TokenStream) -> TokenStream {
    code!(__down.call(__walker, __item))
}

fn count_child(_: &Type, _: &TokenStream) -> TokenStream {
    code!(__walker.child(__item, |__walker, __item| __down.call(__walker, __item)))
}
