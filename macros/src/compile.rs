//! The pipeline: syntax, resolve, check, automaton, emit.

use std::collections::HashMap;

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;
use quote::quote;

use crate::automaton::{Scan, Settings};
use crate::emit::{Context, Graph, Impl, Naming, sketch};
use crate::error::error;
use crate::model::{Body, Container, FamilyRef, Template, Type};
use crate::optimize::{
    Analyzer, mark_quoted, mark_unseen, reuse_matched, share_across_clauses, sieves,
};
use crate::planning::{Checked, Halt, Planned, storage};
use crate::resolve::{Signatures, Source, Stop, Storage};
use crate::syntax::{Head, Input, Strategy};
use crate::{check, emit, findings, report, resolve, syntax, why};

pub fn term(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
) -> Result<TokenStream, Halt> {
    let written = syntax::parse_term(input).map_err(Diagnostic::from)?;
    let ty = types.header(&written.ty);
    if written.graph.is_some() {
        types.storage = Storage::Arena;
        storage::load_nodes(&written.ty, &ty, &mut types)?;
    }
    let mut source = Source::for_host();
    let resolved = resolve::term(&written.template, &ty, &mut types, &mut source);
    let cx = Context {
        rt,
        types: &types,
        source: &source,
        graph: Graph::None,
    };
    let sketch = sketch::item(Naming {
        cx,
        written: &written.ty,
        ty: &ty,
    });
    let (template, names) = match resolved {
        Err(Stop::Error(error)) if !sketch.is_empty() => return Ok(quote!({ #sketch #error })),
        other => other?,
    };
    let shared = code!(&*__graph);
    let exclusive = code!(&mut *__graph);
    let graph = if written.graph.is_some() {
        Graph::Changing {
            shared: &shared,
            exclusive: &exclusive,
        }
    } else {
        Graph::None
    };
    let value = emit::term(Context { graph, ..cx }, &written, &template, &ty, &names);
    let warnings = &source.notes.warnings;
    Ok(if sketch.is_empty() && warnings.is_empty() {
        value
    } else {
        quote!({ #sketch #(#warnings)* #value })
    })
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
    let patterns = input
        .blocks
        .iter()
        .flat_map(|block| &block.rules)
        .flat_map(syntax::Rule::patterns);
    let used = syntax::calls(patterns).map(|path| &path.tokens);
    Halt::unless_empty(used.filter(|path| !types.has(path)).cloned().collect())?;
    storage::choose(&input.blocks, &mut types)?;
    let mut source = Source::for_host();
    let mut blocks = resolve_all(&input.blocks, strategy, &mut types, &mut source)?;

    let mut errors: Vec<Diagnostic> = input.errors.iter().cloned().map(Diagnostic::from).collect();
    let mut warnings = TokenStream::new();
    for block in &mut blocks {
        block.settings.is_explained |= only_explains;
        if block.written.options.most_specific {
            check::most_specific_first(&mut block.resolved.set);
        }
        if !only_explains {
            errors.extend(findings::errors(block, &mut warnings)?);
            findings::loops(
                block,
                input.blocks.len() > 1,
                &source,
                &mut errors,
                &mut warnings,
            );
            warnings.extend(findings::warnings(block));
            warnings.extend(findings::noted(block));
        }
        errors.extend(block.resolved.take_errors());
    }
    if source.notes.mentions.is_some() && !only_explains {
        return Ok(for_editor(
            Context {
                rt,
                types: &types,
                source: &source,
                graph: Graph::None,
            },
            &blocks,
            &errors,
        ));
    }
    let diagnosis = why::diagnose(rt, &blocks, &types, &source)?;
    optimize(&mut blocks, strategy, &types);
    let planned = match Planned::build(&blocks, strategy, &types, &source) {
        Ok(planned) => planned,
        Err(error) => return Err(Halt::Errors(errors.into_iter().chain([error]).collect())),
    };
    let analyzer = analyzer(&blocks, strategy, &types);

    let receiver = source.receiver(input.blocks[0].keyword);
    let shared = code!(&*#receiver);
    let exclusive = code!(&mut *#receiver);
    let graph = match (types.storage, &input.blocks[0].head) {
        (Storage::Tree, _) => Graph::None,
        (Storage::EGraph, _) => Graph::Classes,
        (Storage::Arena, Head::Rewrite(_)) => Graph::Changing {
            shared: &shared,
            exclusive: &exclusive,
        },
        (Storage::Arena, head) => Graph::Borrowed {
            is_lazy: matches!(head, Head::All { .. }),
        },
    };
    let cx = Context {
        rt,
        types: &types,
        source: &source,
        graph,
    };
    if only_explains {
        return if errors.is_empty() {
            Ok(report::expression(cx, &blocks, &planned, analyzer.as_ref()))
        } else {
            Err(Halt::Errors(errors))
        };
    }
    warnings.extend(report::write_files(
        cx,
        &blocks,
        &planned,
        analyzer.as_ref(),
    ));
    match emit_all(cx, &blocks, &planned, strategy, analyzer.as_ref())
        .map(|code| quote!(#code #diagnosis))
    {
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

/// Errors come last, since they change with each letter that is typed.
fn for_editor(cx: Context<'_>, blocks: &[Checked<'_>], errors: &[Diagnostic]) -> TokenStream {
    let sketches = blocks.iter().map(|block| {
        let naming = Naming {
            cx,
            written: &block.written.ty,
            ty: &block.resolved.set.subject,
        };
        sketch::block(naming, block.written, block.resolved.first_noted)
    });
    if blocks[0].family.is_some() {
        quote!(#(#sketches)* #(#errors)*)
    } else {
        code!(match #(#sketches)* { __value => { #(const _: () = { #errors };)* __value } })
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
        // A pass in place has no demands. Outermost first, it ends wherever a lazy one would for most rules.
        None if first == Strategy::Lazy
            && matches!(&blocks[0].head, Head::Rewrite(header) if header.is_in_place()) =>
        {
            Ok(Strategy::Outermost)
        }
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
        if ty.pointers().is_empty()
            && ty
                .list()
                .is_some_and(|list| list.container != Container::Slice)
        {
            families.push(types.rewritten_list(ty, block.keyword)?);
            continue;
        }
        let family = types
            .family(ty, block.keyword)?
            .filter(|family| family.declaration.is_some());
        let at = crate::error::SpanRange::from_tokens(&block.ty);
        families.push(family.ok_or_else(|| {
            error(
                &at,
                format!("only a term type or a list can be rewritten, and this is `{ty}`"),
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
            has_distinct_operands: written.options.has_distinct_operands,
        };
        let resolved = resolve::block(written, subject, &families, types, source);
        let placeholder = match (&written.head, &family) {
            (Head::Rewrite(header), Some(family)) if !family.is_linked => resolve::placeholder(
                family,
                !header.is_in_place() && !family.is_foreign,
                types,
                source,
            )?,
            _ => None,
        };
        checked.push(Checked {
            written,
            resolved,
            family,
            analyzed: HashMap::new(),
            built: HashMap::new(),
            settings,
            placeholder,
            sieves: Vec::new(),
        });
    }

    Halt::unless_empty(
        checked
            .iter()
            .flat_map(|block| block.resolved.missing())
            .cloned()
            .collect(),
    )?;
    Ok(checked)
}

fn optimize(blocks: &mut [Checked<'_>], strategy: Strategy, types: &Signatures) {
    let rewritten: Vec<FamilyRef> = blocks
        .iter()
        .filter_map(|block| block.family.clone())
        .collect();
    let is_eager = strategy == Strategy::Innermost && !blocks[0].is_in_place();
    let is_rewritten = |ty: &Type| types.position(ty, rewritten.iter()).is_some();
    for rule in blocks
        .iter_mut()
        .filter(|block| block.family.is_some())
        .flat_map(|block| &mut block.resolved.set.rules)
    {
        mark_unseen(rule, &is_rewritten);
        mark_quoted(rule, &|ty| is_rewritten(ty) || types.is_passed(ty));
        share_across_clauses(rule, is_rewritten, is_eager);
    }
    analyze_templates(blocks, strategy, types);
    for block in blocks {
        if let (Some(family), Strategy::Innermost) = (&block.family, strategy) {
            block.sieves = sieves(family, &block.resolved.set);
        }
        block.built = block.analyzed.clone();
        if is_eager {
            reuse_subterms(block);
        }
    }
}

fn analyze_templates(blocks: &mut [Checked<'_>], strategy: Strategy, types: &Signatures) {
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
        && types.are_plain()
        && !blocks[0].is_in_place()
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
        let reusing = reuse_matched(rule, block.built.get(&rule.number).unwrap_or(&written));
        block
            .built
            .extend(reusing.map(|template| (rule.number, template)));
    }
}

fn emit_all(
    cx: Context<'_>,
    blocks: &[Checked<'_>],
    planned: &Planned<'_>,
    strategy: Strategy,
    analyzer: Option<&Analyzer<'_>>,
) -> Result<TokenStream, Diagnostic> {
    let mut impls = Vec::new();
    for checked in blocks {
        let block = checked.block();
        let rules = &checked.resolved.set.rules[..];
        match (&checked.written.head, checked.family.clone()) {
            (Head::Match { subject }, _) => {
                return Ok(emit::match_block(
                    cx,
                    block,
                    subject,
                    &planned.groups[0].stages,
                ));
            }
            (Head::All { subject, capture }, _) => {
                return Ok(emit::all_block(
                    cx,
                    block,
                    subject,
                    *capture,
                    &planned.groups[0].stages[0],
                ));
            }
            (Head::Rewrite(header), family) => impls.extend(family.map(|family| Impl {
                block,
                header,
                family,
                rules,
                analyzed: &checked.built,
                placeholder: checked.placeholder.as_ref(),
            })),
        }
    }
    emit::impls(cx, &impls, planned, strategy, analyzer)
}
