//! The pipeline: parse, resolve, check, plan, emit.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::parse::Parser;

use crate::emit::{Context, Naming};
use crate::error::error;
use crate::findings::Findings;
use crate::halt::Halt;
use crate::model::{Storage, Type};
use crate::plan::{Plan, Value};
use crate::request::request;
use crate::resolve::{Block, Signatures, Source, Stop};
use crate::syntax::Input;
use crate::{editor, emit, plan, report, resolve, syntax, why};

/// `rules!`. `cfg` has the answers so far about the `#[cfg]`s in the input.
pub fn rules(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
    cfg: &[bool],
) -> Result<TokenStream, Halt> {
    let input: Input = parse(input, cfg)?;
    if input.blocks.is_empty() {
        return Ok(TokenStream::new());
    }
    let mut source: Source = Source::for_host();
    let mut blocks: Vec<Block<'_>> = resolve::blocks(&input.blocks, &mut types, &mut source)?;
    let mut findings: Findings = Findings::check(&input, &mut blocks, &source)?;
    let cx: Context<'_> = Context::new(rt, &types, &source).with_blocks(&blocks);
    if source.is_for_editor() {
        return Ok(editor::blocks(cx, &findings.errors));
    }
    let diagnosis: TokenStream = why::diagnose(cx)?;
    let mut plan: Plan =
        findings.planned(&blocks, plan::plan(request(&blocks, &types, &source)))?;
    findings.check_variables(&blocks, &source, &mut plan);
    findings.warnings.extend(report::write_files(cx, &plan));
    let code: TokenStream = emit::program(cx, &plan.program);
    Ok(findings.around(&blocks[0].written.head, quote!(#code #diagnosis)))
}

/// Asks for the types that the headers of some impls name, if the call has been told of none. That spares a large block
/// one reading of its rules. Whatever else goes wrong is reported when they are read.
pub fn ask_for_headers(
    input: TokenStream,
    mut types: Signatures,
    cfg: &[bool],
) -> Result<(), Halt> {
    let Ok(mut heads) = Input::parse_heads.parse2(input) else {
        return Ok(());
    };
    if heads.configure(cfg).is_ok()
        && !heads.blocks.is_empty()
        && let Err(missing @ Halt::Missing(_)) =
            resolve::blocks(&heads.blocks, &mut types, &mut Source::for_host())
    {
        return Err(missing);
    }
    Ok(())
}

/// `explain!`, which stops at the plan. A dead rule is no error there, but a line of the report.
pub fn explain(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
    cfg: &[bool],
) -> Result<TokenStream, Halt> {
    let input: Input = parse(input, cfg)?;
    if input.blocks.is_empty() {
        return Err(error(&Span::call_site(), "`#[cfg]` leaves no impl to explain").into());
    }
    let mut source: Source = Source::for_host();
    let mut blocks: Vec<Block<'_>> = resolve::blocks(&input.blocks, &mut types, &mut source)?;
    let mut findings: Findings = Findings::of_reading(&input, &mut blocks);
    let cx: Context<'_> = Context::new(rt, &types, &source).with_blocks(&blocks);
    let request = request(&blocks, &types, &source).explained();
    let plan: Plan = findings.planned(&blocks, plan::plan(request))?;
    if !findings.errors.is_empty() {
        return Err(Halt::Errors(findings.errors));
    }
    Ok(report::expression(cx, &plan))
}

/// `term!`
pub fn term(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
) -> Result<TokenStream, Halt> {
    let written: syntax::Term = syntax::parse_term(input)?;
    let ty: Type = types.header(&written.ty);
    if written.graph.is_some() {
        types.storage = Storage::Arena;
        resolve::load_nodes(&written.ty, &ty, &mut types)?;
    }
    let mut source: Source = Source::for_host();
    let resolved = resolve::term(&written.template, &ty, &mut types, &mut source);
    let cx: Context<'_> = Context::new(rt, &types, &source);
    let sketch: TokenStream = editor::item(Naming {
        cx,
        written: &written.ty,
        ty: &ty,
    });
    let (template, names) = match resolved {
        Err(Stop::Error(error)) if !sketch.is_empty() => return Ok(quote!({ #sketch #error })),
        other => other?,
    };
    let texts: Vec<String> = names
        .iter()
        .map(|name| syn::ext::IdentExt::unraw(name).to_string())
        .collect();
    let value: Value = plan::term_value(&types, &source, &template, &ty, &texts);
    let code: TokenStream = emit::term(cx, &written, &value, &names);
    let warnings: &[TokenStream] = &source.notes.warnings;
    if sketch.is_empty() && warnings.is_empty() {
        return Ok(code);
    }
    Ok(quote!({ #sketch #(#warnings)* #code }))
}

fn parse(input: TokenStream, cfg: &[bool]) -> Result<Input, Halt> {
    let mut input: Input = syn::parse2(input)?;
    input.configure(cfg).map_err(Halt::Cfg)?;
    Ok(input)
}
