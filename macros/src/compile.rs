//! The pipeline: syntax, resolve, check, automaton, emit.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::automaton::{Scan, Settings};
use crate::emit::{self, Context, rewrite};
use crate::error::{Diagnostic, error};
use crate::model::{Body, FamilyRef, Template, Type};
use crate::optimize::{Analyzer, mark_quoted, mark_unseen, reuse_matched, share_across_clauses};
use crate::resolve::{self, Resolved, Signatures, Source, Stop};
use crate::syntax::{self, Head, Input, Strategy};
use crate::{check, findings, report};

/// Why a call gives no code yet, or none at all.
pub enum Halt {
    /// The descriptions of these types are needed.
    Missing(Vec<TokenStream>),
    /// The value of this `cfg` predicate is needed.
    Cfg(TokenStream),
    Errors(Vec<Diagnostic>),
}

impl From<Diagnostic> for Halt {
    fn from(error: Diagnostic) -> Self {
        Self::Errors(vec![error])
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Error(error) => error.into(),
            Stop::Missing(path) => Self::Missing(vec![path]),
        }
    }
}

/// A block after all the stages that need no automaton.
pub struct Checked<'a> {
    pub written: &'a syntax::Block,
    pub resolved: Resolved,
    /// The type that an `impl Rewrite` rewrites.
    pub family: Option<FamilyRef>,
    /// By the number of a rule, its template after analysis, if that changed it.
    pub analyzed: HashMap<usize, Template>,
    pub settings: Settings,
}

pub fn term(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
) -> Result<TokenStream, Halt> {
    let (written, template) = syntax::parse_term(input).map_err(Diagnostic::from)?;
    let ty = types.header(&written);
    let mut source = Source::default();
    let (template, names) = resolve::term(&template, &ty, &mut types, &mut source)?;
    Ok(emit::term(
        Context {
            rt,
            types: &types,
            source: &source,
        },
        &written,
        &template,
        &ty,
        &names,
    ))
}

pub fn rules(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
    cfg: &[bool],
    only_explains: bool,
) -> Result<TokenStream, Halt> {
    let mut input: Input = syn::parse2(input).map_err(Diagnostic::from)?;
    input.configure(cfg).map_err(Halt::Cfg)?;
    if input.blocks.is_empty() {
        let nothing = || {
            error(
                &proc_macro2::Span::call_site(),
                "`#[cfg]` leaves no impl to explain",
            )
            .into()
        };
        return if only_explains {
            Err(nothing())
        } else {
            Ok(TokenStream::new())
        };
    }
    let strategy = strategy(&input.blocks)?;
    let mut source = Source::default();
    let mut blocks = resolve_all(&input.blocks, strategy, &mut types, &mut source)?;

    let mut errors: Vec<Diagnostic> = input.errors.iter().cloned().map(Diagnostic::from).collect();
    let mut warnings = TokenStream::new();
    for block in &mut blocks {
        block.settings.is_explained |= only_explains;
        if block.written.options.most_specific {
            check::most_specific_first(&mut block.resolved.set);
        }
        if !only_explains {
            errors.extend(findings::errors(block)?);
            warnings.extend(findings::warnings(block));
        }
        errors.extend(block.resolved.take_errors());
    }
    optimize(&mut blocks, strategy, &types);

    let cx = Context {
        rt,
        types: &types,
        source: &source,
    };
    if only_explains {
        return if errors.is_empty() {
            Ok(report::expression(
                cx,
                &blocks,
                analyzer(&blocks, strategy, &types).as_ref(),
            )?)
        } else {
            Err(Halt::Errors(errors))
        };
    }
    match report::write_files(cx, &blocks, analyzer(&blocks, strategy, &types).as_ref()) {
        Ok(unwritten) => warnings.extend(unwritten),
        Err(error) => errors.push(error),
    }
    blocks
        .iter_mut()
        .filter(|_| strategy == Strategy::Innermost)
        .for_each(reuse_subterms);
    match emit_all(cx, &blocks, strategy) {
        Ok(code) if errors.is_empty() && warnings.is_empty() => Ok(code),
        Ok(code) if matches!(input.blocks[0].head, Head::Rewrite(_)) => {
            Ok(quote!(#(#errors)* #warnings #code))
        }
        Ok(code) if matches!(input.blocks[0].head, Head::Match { .. }) => {
            Ok(quote!({ #(#errors;)* #warnings #code }))
        }
        // A block would drop the temporaries of the subject, which the iterator borrows.
        Ok(code) => Ok(quote!(({ #(#errors;)* #warnings }, #code).1)),
        Err(error) => Err(Halt::Errors(errors.into_iter().chain([error]).collect())),
    }
}

/// The one strategy of all the impls.
fn strategy(blocks: &[syntax::Block]) -> Result<Strategy, Diagnostic> {
    let mut chosen = blocks.iter().filter_map(|block| block.options.strategy);
    let first = chosen.next().map(|first| first.0).unwrap_or_default();
    match chosen.find(|other| other.0 != first) {
        Some((_, span)) => Err(error(
            &span,
            "the impls of one `rules!` rewrite one term together, so they must have one strategy",
        )),
        None => Ok(first),
    }
}

fn resolve_all<'a>(
    blocks: &'a [syntax::Block],
    strategy: Strategy,
    types: &mut Signatures,
    source: &mut Source,
) -> Result<Vec<Checked<'a>>, Halt> {
    let subjects: Vec<Type> = blocks.iter().map(|block| types.header(&block.ty)).collect();
    let mut families = Vec::new();
    for (block, ty) in blocks
        .iter()
        .zip(&subjects)
        .filter(|(block, _)| matches!(block.head, Head::Rewrite(_)))
    {
        let family = types
            .family(ty, block.keyword)?
            .filter(|family| family.declaration.is_some());
        let at = crate::error::SpanRange::from_tokens(&block.ty);
        families.push(family.ok_or_else(|| {
            error(
                &at,
                format!("only a type that derives `Term` can be rewritten, and this is `{ty}`"),
            )
        })?);
    }

    let mut checked = Vec::new();
    for (number, (written, ty)) in blocks.iter().zip(subjects).enumerate() {
        let family = families.get(number).cloned();
        let subject = match (&written.head, &family) {
            (Head::Match { subject } | Head::All { subject, .. }, _) => {
                emit::subject_type(subject, &written.ty, &ty)
            }
            (Head::Rewrite(_), family) => family.as_ref().map_or(ty, |family| family.ty.clone()),
        };
        let scan = match (written.options.left_to_right, strategy) {
            (true, _) => Scan::LeftToRight,
            (false, Strategy::Lazy) => Scan::Lazy,
            (false, _) => Scan::Adaptive,
        };
        let settings = Settings {
            scan,
            is_explained: written.options.explain.is_some(),
            tables: written.options.tables,
        };
        let resolved = resolve::block(written, subject, &families, types, source);
        checked.push(Checked {
            written,
            resolved,
            family,
            analyzed: HashMap::new(),
            settings,
        });
    }

    let mut missing: Vec<TokenStream> = checked
        .iter()
        .flat_map(|block| block.resolved.missing())
        .cloned()
        .collect();
    missing.sort_by_cached_key(ToString::to_string);
    missing.dedup_by_key(|path| path.to_string());
    if missing.is_empty() {
        Ok(checked)
    } else {
        Err(Halt::Missing(missing))
    }
}

fn optimize(blocks: &mut [Checked<'_>], strategy: Strategy, types: &Signatures) {
    let rewritten: Vec<FamilyRef> = blocks
        .iter()
        .filter_map(|block| block.family.clone())
        .collect();
    let is_eager = strategy == Strategy::Innermost;
    let is_rewritten = |ty: &Type| types.position(ty, rewritten.iter()).is_some();
    for rule in blocks
        .iter_mut()
        .filter(|block| block.family.is_some())
        .flat_map(|block| &mut block.resolved.set.rules)
    {
        mark_unseen(rule, &is_rewritten);
        mark_quoted(rule, &is_rewritten);
        share_across_clauses(rule, is_rewritten, is_eager);
    }
    let Some(analyzer) = analyzer(blocks, strategy, types) else {
        return;
    };
    let analyze = |block: &Checked<'_>| {
        block
            .resolved
            .set
            .rules
            .iter()
            .filter_map(|rule| Some((rule.number, analyzer.analyze(rule)?)))
            .collect()
    };
    let analyzed: Vec<HashMap<usize, Template>> = blocks.iter().map(analyze).collect();
    blocks
        .iter_mut()
        .zip(analyzed)
        .for_each(|(block, analyzed)| block.analyzed = analyzed);
}

/// None if the blocks' templates are to stay as they are written.
fn analyzer<'a>(
    blocks: &'a [Checked<'_>],
    strategy: Strategy,
    types: &'a Signatures,
) -> Option<Analyzer<'a>> {
    let rules = blocks
        .iter()
        .filter_map(|block| Some((block.family.as_ref()?, &block.resolved.set.rules[..])));
    let is_wanted = strategy == Strategy::Innermost
        && !blocks
            .iter()
            .any(|block| block.written.options.keep_templates);
    is_wanted.then(|| Analyzer::new(rules, types))
}

fn reuse_subterms(block: &mut Checked<'_>) {
    for rule in &mut block.resolved.set.rules {
        let Body::Template(written) = rule.body.clone() else {
            continue;
        };
        let reusing = reuse_matched(rule, block.analyzed.get(&rule.number).unwrap_or(&written));
        block
            .analyzed
            .extend(reusing.map(|template| (rule.number, template)));
    }
}

fn emit_all(
    cx: Context<'_>,
    blocks: &[Checked<'_>],
    strategy: Strategy,
) -> Result<TokenStream, Diagnostic> {
    let mut impls = Vec::new();
    for checked in blocks {
        let block = checked.for_emitter();
        let rules = &checked.resolved.set.rules[..];
        match (&checked.written.head, checked.family.clone()) {
            (Head::Match { subject }, _) => return emit::match_block(cx, block, subject, rules),
            (Head::All { subject, capture }, _) => {
                return emit::all_block(cx, block, subject, *capture, rules);
            }
            (Head::Rewrite(header), family) => impls.extend(family.map(|family| rewrite::Impl {
                block,
                header,
                family,
                rules,
                analyzed: &checked.analyzed,
            })),
        }
    }
    rewrite::impls(
        cx,
        &impls,
        strategy,
        analyzer(blocks, strategy, cx.types).as_ref(),
    )
    .map(ToTokens::into_token_stream)
}

impl Checked<'_> {
    pub fn for_emitter(&self) -> emit::Block<'_> {
        emit::Block {
            written: self.written,
            subject: &self.resolved.set.subject,
            names: &self.resolved.names,
            settings: self.settings,
        }
    }
}
