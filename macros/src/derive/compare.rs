//! The impl of `Term`: comparing and hashing modulo the laws.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use super::derived::Derived;
use crate::emit::{local, number};
use crate::model::{List, Scalar, SymbolRef, Ty, Type};
use crate::resolve::shapes::unordered;

/// Some fields of two terms, as one thing to compare.
struct Compared {
    relation: TokenStream,
    digest: TokenStream,
}

impl Derived<'_> {
    pub(super) fn term_impl(&self) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let family = self.family;
        let mut glances = Vec::new();
        let mut relations = Vec::new();
        let mut digests = Vec::new();
        let mut arm = |variant: usize,
                       guard: Option<TokenStream>,
                       fields: &[usize],
                       Compared { relation, digest }: Compared| {
            let [a, b] = ["a", "b"].map(|side| {
                cx.pattern(
                    family,
                    variant,
                    &fields
                        .iter()
                        .map(|&field| (field, local(side, field)))
                        .collect::<Vec<_>>(),
                )
            });
            let is_plain = |&field: &usize| {
                matches!(
                    *family.variants[variant].fields[field].ty,
                    Ty::Scalar(_) | Ty::Text(_)
                )
            };
            if family.symbols_over(variant).all(|symbol| !symbol.has_law())
                && fields.iter().all(is_plain)
            {
                glances.push(code!((#a, #b) => #rt::Some(#relation),));
            } else {
                let any = cx.pattern(family, variant, &[]);
                glances.extend(guard.is_none().then(|| code!((#any, _) => #rt::None,)));
                relations.push(code!((#a, #b) #guard => #relation,));
            }
            digests.push(code!(#a #guard => #digest,));
        };
        for (index, variant) in family.variants.iter().enumerate() {
            let mut is_covered = false;
            for symbol in family.symbols_over(index).filter(|symbol| symbol.has_law()) {
                let id = cx.symbol_id(&symbol);
                is_covered = symbol.fixed.is_empty();
                arm(
                    index,
                    (!is_covered).then(|| code!(if #rt::Node::symbol(self) == #id)),
                    symbol.operands.fields(),
                    self.application(&symbol),
                );
            }
            let fields: Vec<usize> = (0..variant.fields.len())
                .filter(|&field| !variant.fields[field].is_skipped)
                .collect();
            if !is_covered && !fields.is_empty() {
                let each: Vec<Compared> = fields
                    .iter()
                    .map(|&field| self.field(field, &variant.fields[field].ty))
                    .collect();
                let relations = each.iter().map(|field| &field.relation);
                let digests = each.iter().map(|field| &field.digest);
                let relation = code!(#rt::Relation::Equal #(.then(|| #relations))*);
                arm(
                    index,
                    None,
                    &fields,
                    Compared {
                        relation,
                        digest: digests
                            .fold(code!(0), |sum, digest| code!(#rt::mix(#sum, #digest))),
                    },
                );
            }
        }

        // Fields are in order only among terms that no law reorders.
        let has_shared_law = family.symbols.iter().any(|symbol| {
            !symbol.fixed.is_empty() && (symbol.is_associative || symbol.is_commutative)
        });
        let apart = has_shared_law.then(|| code!(if #rt::Node::symbol(self).is_apart_from(#rt::Node::symbol(__other)) { return #rt::Some(#rt::Relation::Apart); }));
        let generics = self.comparable_generics();
        let reflexive = self.reflexivity();
        let name = &self.declaration.name;
        let (parameters, arguments, bounds) = generics.split_for_impl();
        code! {
            #[automatically_derived]
            impl #parameters #rt::Term for #name #arguments #bounds {
                #[inline]
                fn __glance<const __STRICT: bool>(&self, __other: &Self, __cx: &mut #rt::Comparison) -> #rt::Option<#rt::Relation> {
                    #apart
                    match (self, __other) { #(#glances)* _ => #rt::Some(#rt::Relation::Equal) }
                }

                #[inline]
                fn __is_reflexive(__levels: u8) -> bool {
                    #reflexive
                }

                fn __relate<const __STRICT: bool>(&self, __other: &Self, __cx: &mut #rt::Comparison) -> #rt::Relation {
                    match (self, __other) { #(#relations)* _ => #rt::Relation::Equal }
                }

                fn __digest(&self, __cx: &mut #rt::Comparison) -> u64 {
                    match self { #(#digests)* _ => 0 }
                }
            }
        }
    }

    /// Whether each value equals itself, going by the leaves of all compared fields.
    fn reflexivity(&self) -> TokenStream {
        let rt = self.cx.rt;
        let mut tests = Vec::new();
        for (index, variant) in self.family.variants.iter().enumerate() {
            for (at, field) in variant
                .fields
                .iter()
                .enumerate()
                .filter(|(_, field)| !field.is_skipped)
            {
                let name = local("f", at);
                let pattern = self.cx.pattern(self.family, index, &[(at, name.clone())]);
                let probe = code!(#rt::Probe::<Self>::new().map(|__term| match __term { #pattern => #name, _ => #rt::unreachable() }));
                self.reflexive_leaves(&field.ty, &probe, &mut tests);
            }
        }
        code!(use #rt::choose_reflexivity::*; true #(&& #tests)*)
    }

    /// Adds a test for each leaf of `ty` that may differ from itself. `probe` is a `Probe` of `ty`.
    fn reflexive_leaves(&self, ty: &Type, probe: &TokenStream, tests: &mut Vec<TokenStream>) {
        match &**ty {
            _ if *ty == self.family.ty => {}
            Ty::Scalar(Scalar::Float { .. }) => tests.push(code!(false)),
            Ty::Scalar(_) => {}
            Ty::Named(_) | Ty::Text(_) | Ty::Opaque(..) => {
                tests.push(code!((&&&#probe).is_reflexive(__levels)))
            }
            Ty::Pointer(_, inner) => self.reflexive_leaves(inner, &code!(#probe.target()), tests),
            Ty::List(List { item, .. }) | Ty::Option(item) => {
                self.reflexive_leaves(item, &code!(#probe.item()), tests)
            }
            Ty::Result(value, error) => {
                self.reflexive_leaves(value, &code!(#probe.item()), tests);
                self.reflexive_leaves(error, &code!(#probe.error()), tests);
            }
            Ty::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let index = number(index);
                    self.reflexive_leaves(
                        part,
                        &code!(#probe.map(|__tuple| &__tuple.#index)),
                        tests,
                    );
                }
            }
        }
    }

    fn field(&self, field: usize, ty: &Type) -> Compared {
        let rt = self.cx.rt;
        let a = local("a", field);
        let b = local("b", field);
        let laws = self.cx.laws_of(ty, &code!(#a));
        Compared {
            relation: code!(#rt::Laws::relate::<__STRICT>(#laws, #a, #b, __cx)),
            digest: code!(#rt::Laws::digest(#laws, #a, __cx)),
        }
    }

    fn application(&self, symbol: &SymbolRef) -> Compared {
        let rt = self.cx.rt;
        let fields = symbol.operands.fields();
        let ty = &symbol.fields()[fields[0]].ty;
        if symbol.is_associative {
            return Compared {
                relation: code!(#rt::relate_flat::<__STRICT, Self>(self, __other, __cx)),
                digest: code!(#rt::digest_flat(self, __cx)),
            };
        }
        if symbol.list().is_some() {
            return self.field(fields[0], &unordered(ty));
        }
        let [a, b] = ["a", "b"].map(|side| {
            fields
                .iter()
                .map(|&field| local(side, field))
                .collect::<Vec<Ident>>()
        });
        let laws = self.cx.laws_of(ty, &a[0].to_token_stream());
        let [a, b] = [a, b].map(|names| code!([#(#names),*]));
        let items = code!(#rt::Items(#laws, true));
        let sources = [&a, &b].map(|fields| code!(&#rt::Source::gather(#fields)));
        let relation = match fields.len() {
            2 => code!(#rt::relate_pairs::<__STRICT, _>(#laws, #a, #b, __cx)),
            _ => code!(#items.relate_sources::<__STRICT, _>(#(#sources),*, __cx)),
        };
        let source = &sources[0];
        Compared {
            relation,
            digest: code!(#items.digest_source(#source, __cx)),
        }
    }

    /// A type parameter that is not declared a `Term`, and that a compared field holds, needs `PartialEq`.
    fn comparable_generics(&self) -> syn::Generics {
        let rt = self.cx.rt;
        let mut generics = self.declaration.generics.clone();
        let fields = self
            .declaration
            .variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .filter(|field| field.skip.is_none());
        let parameters: Vec<&Ident> = self
            .declaration
            .generics
            .type_params()
            .map(|parameter| &parameter.ident)
            .collect();
        let mut compared = Vec::new();
        fields.for_each(|field| {
            parameter_paths(field.ty.to_token_stream(), &parameters, &mut compared)
        });

        let is_term = |bound: &syn::TypeParamBound| matches!(bound, syn::TypeParamBound::Trait(bound) if bound.path.segments.last().is_some_and(|last| last.ident == "Term"));
        let inline = generics
            .type_params()
            .filter(|parameter| parameter.bounds.iter().any(is_term))
            .map(|parameter| parameter.ident.to_string());
        let later = generics
            .where_clause
            .iter()
            .flat_map(|clause| &clause.predicates)
            .filter_map(|predicate| match predicate {
                syn::WherePredicate::Type(predicate) if predicate.bounds.iter().any(is_term) => {
                    Some(predicate.bounded_ty.to_token_stream().to_string())
                }
                _ => None,
            });
        let mut done: Vec<String> = inline.chain(later).collect();
        for path in compared {
            if !done.contains(&path.to_string()) {
                done.push(path.to_string());
                generics
                    .make_where_clause()
                    .predicates
                    .extend(syn::parse2::<syn::WherePredicate>(
                        code!(#path: #rt::PartialEq),
                    ));
            }
        }
        generics
    }
}

/// Each `T` and `T::Name` among the tokens of a type, for the given parameters.
fn parameter_paths(tokens: TokenStream, parameters: &[&Ident], out: &mut Vec<TokenStream>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        match (token, &tokens[at + 1..]) {
            (TokenTree::Ident(name), _)
                if name == "PhantomData" || name == "fn" || name == "dyn" =>
            {
                return;
            }
            (TokenTree::Group(group), _) => parameter_paths(group.stream(), parameters, out),
            (TokenTree::Ident(name), rest) if parameters.contains(&name) => match rest {
                [
                    TokenTree::Punct(colon),
                    TokenTree::Punct(_),
                    TokenTree::Ident(member),
                    ..,
                ] if colon.as_char() == ':' => out.push(code!(#name::#member)),
                [TokenTree::Ident(word), ..] if word == "as" => {}
                _ => out.push(code!(#name)),
            },
            _ => {}
        }
    }
}
