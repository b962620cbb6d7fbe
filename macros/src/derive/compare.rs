//! The impl of `Relate`: comparing and hashing modulo the laws.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use super::derived::Derived;
use crate::emit::{Access, local};
use crate::model::{Laws, Scalar, SymbolRef, Ty, Type};
use crate::resolve::shapes::unordered;

/// Some fields of two terms, as one thing to compare.
struct Compared {
    relation: TokenStream,
    digest: TokenStream,
}

/// The arms of the three methods.
#[derive(Default)]
struct Arms {
    glances: TokenStream,
    relations: TokenStream,
    digests: TokenStream,
}

impl Derived<'_> {
    /// `key` has the arguments of the trait.
    pub(super) fn relate_impl(&self, key: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let Arms {
            glances,
            relations,
            digests,
        } = self.arms();
        let apart = self
            .apart()
            .map(|apart| code!(if #apart { return #rt::Some(#rt::Relation::Apart); }));
        let reflexive = self.reflexivity();
        let operator: Option<TokenStream> = self.operator();
        self.implement(&self.comparable_generics(), &code!(#rt::Relate<#key>), &code! {
        #[inline]
        fn __glance<const __STRICT: bool>(&self, __other: &Self, __cx: &mut #rt::Comparison) -> #rt::Option<#rt::Relation> {
            #apart
            match (self, __other) { #glances _ => #rt::Some(#rt::Relation::Equal) }
        }

        #[inline]
        fn __is_reflexive(__levels: u8) -> bool { #reflexive }

        fn __relate<const __STRICT: bool>(&self, __other: &Self, __cx: &mut #rt::Comparison) -> #rt::Relation {
            match (self, __other) { #relations _ => #rt::Relation::Equal }
        }

        fn __digest(&self, __cx: &mut #rt::Comparison) -> u64 {
            match self { #digests _ => 0 }
        }

        #operator
    })
    }

    /// The method `__operator`, if some symbol fixes a field that is stored in its variant.
    fn operator(&self) -> Option<TokenStream> {
        let rt: &TokenStream = self.cx.rt;
        let mut arms: TokenStream = TokenStream::new();
        for (index, variant) in self.family.variants.iter().enumerate() {
            let is_compared = |&field: &usize| {
                let field = &variant.fields[field];
                !variant.is_open && !field.is_skipped && matches!(*field.ty, Ty::Named(_))
            };
            let symbols = self.family.symbols_over(index);
            let Some(field) = symbols
                .flat_map(|symbol| symbol.fixed.clone())
                .find(is_compared)
            else {
                continue;
            };
            let name: Ident = local("a", field);
            let laws: TokenStream = self.cx.laws_of(&variant.fields[field].ty, &code!(#name));
            let head: TokenStream = code!(#rt::Laws::head(#laws, #name));
            arms.extend(
                self.cx
                    .arm(self.family, index, &[(field, name)], Access::Shared, head),
            );
        }
        (!arms.is_empty())
            .then(|| code!(#[inline] fn __operator(&self) -> u32 { match self { #arms _ => 0 } }))
    }

    /// The methods of `Linked` that compare and hash.
    pub(super) fn linked_relations(&self) -> TokenStream {
        let rt = self.cx.rt;
        let Arms {
            glances,
            relations,
            digests,
        } = self.arms();
        let context = code!(__ids: impl #rt::Laws<Self::Id>, __links: impl #rt::arena::Links, __cx: &mut #rt::Comparison);
        code! {
            fn relate<const __STRICT: bool>(&self, __other: &Self, #context) -> #rt::Relation {
                let __glance = match (self, __other) { #glances _ => #rt::Some(#rt::Relation::Equal) };
                match __glance {
                    #rt::Some(__relation) => __relation,
                    #rt::None => match (self, __other) { #relations _ => #rt::Relation::Equal },
                }
            }

            fn digest(&self, #context) -> u64 {
                match self { #digests _ => 0 }
            }
        }
    }

    /// The test that two terms of one variant apply different symbols. Fields are in order only among terms
    /// that no law reorders.
    fn apart(&self) -> Option<TokenStream> {
        let [a, b] =
            [code!(self), code!(__other)].map(|term| self.cx.symbol_of(self.family, &term));
        let has_shared_law = self
            .family
            .symbols()
            .any(|symbol| !symbol.fixed.is_empty() && symbol.has_law());
        has_shared_law.then(|| code!(#a.is_apart_from(#b)))
    }

    fn arms(&self) -> Arms {
        let cx = self.cx;
        let rt = cx.rt;
        let family = self.family;
        let mut arms = Arms::default();
        // What a signature leaves out, only the type's own `==` can compare.
        // One more reference would choose the laws of a `Term`, which are the ones being defined.
        let own_laws = code!({ use #rt::choose::*; (&&&&&#rt::Probe::of(self)).laws() });
        let by_equality =
            code!(#rt::Some(#rt::Laws::relate::<__STRICT>(#own_laws, self, __other, __cx)));
        let by_hash = code!(#rt::Laws::digest(#own_laws, self, __cx));
        for (index, variant) in family.variants.iter().enumerate() {
            let any = cx.pattern(family, index, &[]);
            if variant.is_open && family.is_foreign {
                arms.glances.extend(code!((#any, _) => #by_equality,));
                arms.digests.extend(code!(#any => #by_hash,));
                continue;
            }
            let mut is_covered = false;
            for symbol in family.symbols_over(index).filter(|symbol| symbol.has_law()) {
                is_covered = symbol.fixed.is_empty();
                let applies = self.applies(&symbol);
                let labels = symbol.labels();
                let compared = labels
                    .iter()
                    .map(|&field| self.field(field, &variant.fields[field].ty))
                    .chain([self.application(&symbol)]);
                let fields = [&labels, symbol.operands.fields()].concat();
                self.add_arm(
                    &mut arms,
                    index,
                    (!is_covered).then(|| code!(if #applies)),
                    &fields,
                    self.all(compared.collect()),
                );
            }
            let fields: Vec<usize> = (0..variant.fields.len())
                .filter(|&field| !variant.fields[field].is_skipped)
                .collect();
            if !is_covered && !fields.is_empty() {
                let each = fields
                    .iter()
                    .map(|&field| self.field(field, &variant.fields[field].ty));
                self.add_arm(&mut arms, index, None, &fields, self.all(each.collect()));
            } else if family.is_open && !is_covered {
                arms.digests.extend(code!(#any => 0,));
                arms.glances
                    .extend(code!((#any, _) => #rt::Some(#rt::Relation::Equal),));
            }
        }
        arms.glances
            .extend(family.is_open.then(|| code!(_ => #by_equality,)));
        arms.digests
            .extend(family.is_open.then(|| code!(_ => #by_hash,)));
        arms
    }

    fn add_arm(
        &self,
        arms: &mut Arms,
        variant: usize,
        guard: Option<TokenStream>,
        fields: &[usize],
        compared: Compared,
    ) {
        let cx = self.cx;
        let rt = cx.rt;
        let family = self.family;
        let [left, right] = ["a", "b"].map(|side| {
            fields
                .iter()
                .map(|&field| (field, local(side, field)))
                .collect::<Vec<_>>()
        });
        let [a, b] = [&left, &right].map(|bound| cx.pattern(family, variant, bound));
        let relation = cx.opened(family, variant, &right, Access::Shared, compared.relation);
        let relation = cx.opened(family, variant, &left, Access::Shared, relation);
        let is_plain = |&field: &usize| {
            matches!(
                *family.variants[variant].fields[field].ty,
                Ty::Scalar(_) | Ty::Text(_)
            )
        };
        if family.symbols_over(variant).all(|symbol| !symbol.has_law())
            && fields.iter().all(is_plain)
        {
            arms.glances
                .extend(code!((#a, #b) => #rt::Some(#relation),));
        } else {
            let any = cx.pattern(family, variant, &[]);
            arms.glances
                .extend(guard.is_none().then(|| code!((#any, _) => #rt::None,)));
            arms.relations.extend(code!((#a, #b) #guard => #relation,));
        }
        let digest = cx.opened(family, variant, &left, Access::Shared, compared.digest);
        arms.digests.extend(code!(#a #guard => #digest,));
    }

    /// Several things to compare, in turn.
    fn all(&self, mut each: Vec<Compared>) -> Compared {
        let rt = self.cx.rt;
        if each.len() == 1 {
            return each.remove(0);
        }
        let relations = each.iter().map(|part| &part.relation);
        let digests = each.iter().map(|part| &part.digest);
        Compared {
            relation: code!(#rt::Relation::Equal #(.then(|| #relations))*),
            digest: digests.fold(code!(0), |sum, digest| code!(#rt::mix(#sum, #digest))),
        }
    }

    /// Whether each value equals itself, going by the leaves of all compared fields.
    fn reflexivity(&self) -> TokenStream {
        let rt = self.cx.rt;
        if self.family.is_open || self.family.variants.iter().any(|variant| variant.is_open) {
            return code!(false);
        }
        let mut tests = Vec::new();
        for (index, variant) in self.family.variants.iter().enumerate() {
            for (at, field) in variant
                .fields
                .iter()
                .enumerate()
                .filter(|(_, field)| !field.is_skipped)
            {
                let value = self.cx.field_of(self.family, index, at, &code!(__term));
                for (leaf, probe) in self.cx.leaves(
                    &field.ty,
                    code!(#rt::Probe::<Self>::new().map(|__term| #value)),
                ) {
                    match *leaf {
                        _ if leaf == self.family.ty => {}
                        Ty::Scalar(scalar) => tests
                            .extend(matches!(scalar, Scalar::Float { .. }).then(|| code!(false))),
                        _ => tests.push(code!((&&&#probe).is_reflexive(__levels))),
                    }
                }
            }
        }
        code!(use #rt::choose_reflexivity::*; true #(&& #tests)*)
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

    /// Compares the operands of two applications of `symbol`.
    fn application(&self, symbol: &SymbolRef) -> Compared {
        match symbol.laws {
            Laws::Associative | Laws::AssociativeCommutative => self.flat_operands(),
            Laws::Commutative => self.unordered_operands(symbol),
            Laws::None => unreachable!("without a law, the fields are compared one by one"),
        }
    }

    fn flat_operands(&self) -> Compared {
        let rt: &TokenStream = self.cx.rt;
        if self.family.is_linked {
            // Only the arena has the flat operands.
            return Compared {
                relation: code!(#rt::Relation::Equal),
                digest: code!(0),
            };
        }
        let laws: TokenStream = self.cx.symbols(&self.family.ty);
        Compared {
            relation: code!(#rt::relate_flat::<__STRICT, Self>(#laws, self, __other, __cx)),
            digest: code!(#rt::digest_flat(#laws, self, __cx)),
        }
    }

    fn unordered_operands(&self, symbol: &SymbolRef) -> Compared {
        let rt: &TokenStream = self.cx.rt;
        let fields = symbol.operands.fields();
        let ty: &Type = &symbol.fields()[fields[0]].ty;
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
    pub(super) fn comparable_generics(&self) -> syn::Generics {
        let rt = self.cx.rt;
        let mut generics = self.declaration.generics.clone();
        let fields = self
            .declaration
            .variants
            .iter()
            .flat_map(|variant| &variant.fields)
            .filter(|field| field.marks.skip.is_none());
        let parameters: Vec<&Ident> = self
            .declaration
            .generics
            .type_params()
            .map(|parameter| &parameter.ident)
            .collect();
        let mut compared = Vec::new();
        fields.for_each(|field| {
            parameter_paths(field.ty().to_token_stream(), &parameters, &mut compared)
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
