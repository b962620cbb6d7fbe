//! Carrying a pass in place to the operands of a term.

use proc_macro2::TokenStream;

use crate::emit::child::{Access, TypeRoute, Visit, bound};
use crate::emit::context::{Context, Graph, local};
use crate::emit::rewriter::Rewriting;
use crate::model::{FamilyKind, FamilyRef, Field, SymbolRef, Type};

impl Rewriting<'_> {
    /// The body of `__operands`.
    pub(super) fn operands_in_place(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let family = &self.impls[owner].family;
        let subterm = code!(__walker.visit(__item, __depth));
        let route: &TypeRoute = &self.route(owner);
        if family.kind == FamilyKind::List {
            let list = Field::new(String::new(), family.ty.clone());
            let items = self.visiting(Access::Mutable, route, &subterm, |visit| {
                visit.items(&list, &family.ty, &code!(__term))
            });
            let items = items.unwrap_or(code!(#rt::apply::GO_ON));
            return code!(let __role = 0; #items);
        }
        let keeps_wrappers = self.impls[owner]
            .rules
            .iter()
            .any(|rule| rule.pattern.names_wrapper());
        let applications = family.symbols().filter(|symbol| symbol.is_associative);
        let applications: Vec<TokenStream> = applications
            .filter_map(|symbol| {
                self.application_arm(
                    route,
                    &SymbolRef {
                        keeps_wrappers,
                        ..symbol
                    },
                )
            })
            .collect();
        let symbol = (!applications.is_empty())
            .then(|| self.cx.symbol_of_node(family, &code!(&*__term)))
            .into_iter();
        let others = (0..family.variants.len()).filter_map(|variant| {
            match family.variants[variant].is_transparent {
                true => self.wrapper_arm(route, family, variant),
                false => self.visiting(Access::Mutable, route, &subterm, |visit| {
                    visit.arm(family, variant)
                }),
            }
        });
        let walk = code! {
            #(let __symbol = #symbol;)*
            let __role = 0;
            match __term { #(#applications)* #(#others)* _ => #rt::apply::GO_ON }
        };
        if !family.is_linked {
            return walk;
        }
        let node = &self.impls[owner].block.written.ty;
        // What a wrapper holds is on the wrapper's own level.
        let is_bare: Option<TokenStream> = family
            .has_wrappers()
            .then(|| code!(&&!__walker.is_wrapper(__term)));
        code!(if __depth == 0 #is_bare { #rt::apply::GO_ON } else { __walker.rebuild::<#node>(__term, |__walker, __term| { #walk }) })
    }

    /// What is in a wrapper is on the wrapper's level.
    fn wrapper_arm(
        &self,
        route: &TypeRoute,
        family: &FamilyRef,
        variant: usize,
    ) -> Option<TokenStream> {
        let target = code!(if __is_inner {
            __walker.visit_inner(__item, __depth - 1)
        } else {
            __walker.visit(__item, __depth)
        });
        self.visiting(Access::Mutable, route, &target, |visit| {
            let operands = family.variants[variant].operands().map(|(field, _)| field);
            let (fields, body) = visit.fields(family, variant, operands)?;
            let body = code!({ let (__depth, __role) = (__depth.saturating_add(1), __is_inner as usize); #body });
            Some(visit.arm_with(family, variant, fields, body))
        })
    }

    /// The inner applications of an associative symbol are no subterms.
    fn application_arm(&self, route: &TypeRoute, symbol: &SymbolRef) -> Option<TokenStream> {
        let cx = self.cx;
        let rt = cx.rt;
        let id = cx.symbol_id(symbol);
        let labels = symbol.labels();
        let references: Vec<TokenStream> = labels
            .iter()
            .map(|&field| local("f", field))
            .map(|name| code!(&*#name))
            .collect();
        let arena = code!(__walker.arena());
        let graph = if symbol.family.is_linked {
            Graph::Changing {
                shared: &arena,
                exclusive: &arena,
            }
        } else {
            Graph::None
        };
        let reading = Context { graph, ..cx };
        let views = reading.with_new_views();
        let nesting = reading.nesting(symbol, &references);
        let nests =
            code!(({ #views let __nests = #rt::Nests::nests(&#nesting, &*__item); __nests }));
        let role = code!(#nests as usize);
        let target = code!(if #nests { __walker.visit_inner(__item, __depth) } else { __walker.visit(__item, __depth) });
        let (family, variant) = (&symbol.family, symbol.variant);
        let (mut fields, operands) = self.visiting(Access::Mutable, route, &target, |visit| {
            // The flat operands are no list of their own.
            let is_operand = |ty: &Type| ty.list().is_none();
            Visit {
                role: Some(&role),
                target: &|ty| (visit.target)(ty).filter(|_| is_operand(ty)),
                ..*visit
            }
            .fields(family, variant, symbol.operands.fields().iter().copied())
        })?;
        let mut body = code!({  let __role = #id.0 as usize; #operands });
        let subterm: TokenStream = code!(__walker.visit(__item, __depth));
        let operators = self.visiting(Access::Mutable, route, &subterm, |visit| {
            let fixed = symbol.fixed.iter().copied();
            visit.fields(
                family,
                variant,
                fixed.filter(|&field| symbol.fields()[field].is_operand()),
            )
        });
        if let Some((operators, code)) = operators {
            fields.extend(operators);
            body = code!({ (#body)?; #code });
        }
        let bound = bound(fields.into_iter().chain(labels));
        let pattern = cx.pattern(family, variant, &bound);
        let body = cx.opened_at(route, family, variant, &bound, Access::Mutable, body);
        Some(code!(#pattern if __symbol == #id => #body,))
    }
}
