//! `rules.why(&term)`: a `why!` for each rule of an impl.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::generics::split;
use super::question::call;
use crate::emit::{self, Context};
use crate::error::{Result, error};
use crate::model::{self, Type};
use crate::plan::plain_value;
use crate::resolve::{Block, Signatures};
use crate::syntax::{Clause, Code, Head, Impl, Pattern, PatternKind, Template, TemplateKind, text};

struct Diagnosis<'a> {
    cx: Context<'a>,
    rt: &'a TokenStream,
    blocks: &'a [Block<'a>],
    types: &'a Signatures,
    this: syn::Ident,
    error: TokenStream,
}

fn header<'b>(block: &Block<'b>) -> Option<&'b Impl> {
    match &block.written.head {
        Head::Rewrite(header) => Some(header),
        Head::Match { .. } | Head::All { .. } => None,
    }
}

/// The method `why`, for the impls that ask for it.
pub fn diagnose(cx: Context<'_>) -> Result<TokenStream> {
    let Context {
        rt,
        types,
        source,
        blocks,
        ..
    } = cx;
    let is_wanted = |block: &&Block<'_>| block.written.options.diagnose.is_some();
    let wanted: Vec<(&Block<'_>, &Impl)> = blocks
        .iter()
        .filter(is_wanted)
        .filter_map(|block| Some((block, header(block)?)))
        .collect();
    let Some(&(
        first,
        Impl {
            generics, owner, ..
        },
    )) = wanted.first()
    else {
        return Ok(TokenStream::new());
    };
    let error = blocks
        .iter()
        .find_map(|block| header(block)?.error.as_ref())
        .map_or(code!(#rt::Infallible), |error| code!(#error));
    let diagnosis = Diagnosis {
        cx,
        rt,
        blocks,
        types,
        this: source.receiver(first.written.keyword),
        error,
    };
    let this = &diagnosis.this;
    let [of_impl, of_method]: [syn::Generics; 2] = split(generics, owner);
    let (parameters, _, bounds) = of_impl.split_for_impl();
    let answer = code!(#rt::Vec<(&'static str, #rt::why::Why)>);
    let mut items = TokenStream::new();
    for (block, header) in &wanted {
        let ty = header.id.as_ref().unwrap_or(&block.written.ty);
        let rules = diagnosis.rules(block, header)?;
        let (parameters, _, bounds) = header.generics.split_for_impl();
        items.extend(code! {
            #[automatically_derived]
            impl #parameters #rt::why::Diagnose<#ty> for #owner #bounds {
                fn __why(&mut #this, __term: &#ty) -> #answer { #rt::vec([#(#rules),*]) }
            }
        });
    }
    let (term, parameter, bound) = match wanted[..] {
        [(only, header)] => (
            header
                .id
                .as_ref()
                .unwrap_or(&only.written.ty)
                .to_token_stream(),
            of_method.to_token_stream(),
            of_method.where_clause.to_token_stream(),
        ),
        _ => (
            code!(__Term),
            code!(<__Term>),
            code!(where Self: #rt::why::Diagnose<__Term>),
        ),
    };
    Ok(code! {
        #items
        impl #parameters #owner #bounds {
            /// Each rule's name, with why it matches `term` at the root or does not.
            pub fn why #parameter(&mut self, term: &#term) -> #answer #bound { #rt::why::Diagnose::__why(self, term) }
        }
    })
}

/// A `where` clause on a tuple is one for each element.
fn elements<'c>(pattern: &'c Pattern, template: &'c Template) -> Vec<(&'c Pattern, &'c Template)> {
    match (&pattern.kind, &template.kind) {
        (PatternKind::Tuple(patterns), TemplateKind::Tuple(templates))
            if patterns.len() == templates.len() =>
        {
            patterns
                .iter()
                .zip(templates)
                .flat_map(|(pattern, template)| elements(pattern, template))
                .collect()
        }
        _ => vec![(pattern, template)],
    }
}

impl Diagnosis<'_> {
    /// For each rule, the pair of its name and its `Why`.
    fn rules(&self, block: &Block<'_>, header: &Impl) -> Result<Vec<TokenStream>> {
        let Self {
            rt, this, error, ..
        } = self;
        let ty = &block.written.ty;
        let graph = header.id.as_ref().map(|_| code!(in #this));
        let options = block
            .written
            .options
            .always_collapses
            .then(|| quote!(#![rules(collapse = always)]));
        let rule = |rule: &model::Rule| {
            let written = &block.written.rules[rule.number];
            let pattern = self.without_errors(&written.pattern).leading();
            let clauses = self.clauses(block, rule, header)?;
            let why = call(
                rt,
                "why",
                &code!(__term: #ty #graph, #options #pattern #clauses),
            );
            let name = written.title();
            Ok(code!((#name, #rt::why::or_error::<#error>(|| #rt::Ok(#why)))))
        };
        block.resolved.set.rules.iter().map(rule).collect()
    }

    /// An inline guard stands where `?` cannot leave, so there an error counts as a refusal.
    fn without_errors(&self, pattern: &Pattern) -> Pattern {
        let Self { rt, error, .. } = self;
        let mut pattern = pattern.map(|child| self.without_errors(child));
        if let PatternKind::Guard(_, guard) = &mut pattern.kind
            && guard.may_fail()
        {
            *guard = Code::new(
                code!(#rt::why::holds::<#error>(|| #rt::Ok(match () { () if #guard => true, _ => false }))),
            );
        }
        pattern
    }

    fn clauses(&self, block: &Block<'_>, rule: &model::Rule, header: &Impl) -> Result<TokenStream> {
        let written = &block.written.rules[rule.number];
        let mut resolved = rule.clauses.iter().filter_map(|clause| match clause {
            model::Clause::Where(_, template) => Some(template),
            model::Clause::If(_) | model::Clause::Extract(_) => None,
        });
        let mut clauses = TokenStream::new();
        for clause in &written.clauses {
            let Clause::Where(clause) = clause else {
                clause.to_tokens(&mut clauses);
                continue;
            };
            if header.id.is_some() {
                return Err(error(
                    &clause.1,
                    "`diagnose` adds nothing to an arena, so it cannot run this clause",
                ));
            }
            let elements = elements(&clause.0, &clause.1);
            for ((pattern, template), resolved) in elements.into_iter().zip(&mut resolved) {
                let built = self.built(block, rule, resolved);
                clauses.extend(self.normalized(pattern, template, &resolved.ty, &built, header));
            }
        }
        Ok(clauses)
    }

    /// Rust code that builds a template of `rule`, which inherits from the term that the rule matches.
    fn built(
        &self,
        block: &Block<'_>,
        rule: &model::Rule,
        template: &model::Template,
    ) -> TokenStream {
        let planned = plain_value(self.cx.types, self.cx.source, template);
        let value = emit::in_code(self.cx, &planned, &block.resolved.names[rule.number]);
        let inherits =
            |part: &model::Template| matches!(part.kind, model::TemplateKind::Inherited(_));
        match &block.family {
            Some(family) if template.walk().any(inherits) => {
                let mut subject = code!(__term);
                if !rule.pattern.names_wrapper() {
                    subject = self.cx.head(family, &subject);
                }
                code!({ let __subject = #subject; #value })
            }
            _ => value,
        }
    }

    /// `where pattern = template`, as an extractor.
    fn normalized(
        &self,
        pattern: &Pattern,
        template: &Template,
        ty: &Type,
        built: &TokenStream,
        header: &Impl,
    ) -> TokenStream {
        let Self { rt, this, .. } = self;
        let note = format!(
            "where {} = {}",
            text(&pattern.leading()),
            text(&quote!(#template))
        );
        let pattern = self.without_errors(pattern).leading();
        let Some(owner) = self
            .types
            .position(ty, self.blocks.iter().flat_map(|block| &block.family))
        else {
            return code!(where #pattern: _ = { let _ = #note; #template });
        };
        let ty = &self.blocks[owner].written.ty;
        let built = code!(#rt::identity::<#ty>(#built));
        let normal = match header.is_in_place() {
            true => {
                code!({ let mut __built = #built; #rt::apply::Apply::try_apply(#this, &mut __built, #rt::apply::Pass::Normalize)?; __built })
            }
            false => code!(#rt::Rewrite::normalize(#this, #built)),
        };
        code!(where #pattern: #ty = { let _ = #note; #normal })
    }
}
