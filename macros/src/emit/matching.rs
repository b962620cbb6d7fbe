//! `match` blocks, and the subjects and arms that `all` blocks have too.

use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::arm::{Arm, Parcel};
use super::context::Context;
use super::dispatch::dispatch;
use crate::automaton::{Automaton, Purpose};
use crate::model::{Body, Pointer, Ty, Type};
use crate::planning::{Block, Stage};

impl<'a> Block<'a> {
    /// One arm for each line that can be reached, with the parcels for its Rust code.
    pub(super) fn arms(self, stage: &Stage<'a>) -> Vec<Arm<'a>> {
        let Automaton {
            graph,
            lines,
            root,
            unreached,
            ..
        } = &stage.automaton;
        let mut reached: Vec<usize> = unreached
            .iter()
            .chain([root])
            .flat_map(|&node| graph.accepted(node))
            .collect();
        reached.sort_unstable();
        reached.dedup();
        let arm = |line: usize| {
            let (rule, purpose) = stage.rules[lines[line].rule];
            let written = &self.written.rules[rule.number];
            let names = &self.names[rule.number][..];
            let mut arm = Arm {
                rule,
                written,
                names,
                lines: Vec::new(),
                runs_guards: matches!(purpose, Purpose::Pattern | Purpose::Every),
                shows_unused: !self.written.options.is_generated,
                copy: None,
            };
            arm.lines.push((
                line,
                arm.reads()
                    .iter()
                    .map(|variable| Parcel::Value(lines[line].bindings[variable].clone()))
                    .collect(),
            ));
            arm
        };
        reached.into_iter().map(arm).collect()
    }
}

pub(super) fn body(cx: Context<'_>, arm: &Arm<'_>) -> TokenStream {
    let Body::Expression(code) = &arm.rule.body else {
        return TokenStream::new();
    };
    let code = cx.source.code(code.id).0;
    let rt = cx.rt;
    match arm.escape(cx, code) {
        Some(error) => code!({ #error; #rt::failed() }),
        None => code.to_token_stream(),
    }
}

/// The elements of a subject that is a tuple written out, each with its type as written and as resolved.
fn elements<'t>(
    subject: &TokenStream,
    mut written: &'t syn::Type,
    ty: &'t Type,
) -> Option<Vec<(TokenStream, &'t syn::Type, &'t Type)>> {
    while let syn::Type::Group(syn::TypeGroup { elem, .. }) = written {
        written = elem;
    }
    let (syn::Type::Tuple(tuple), Ty::Tuple(parts)) = (written, &**ty) else {
        return None;
    };
    let elements = tuple_elements(subject).filter(|elements| elements.len() == parts.len())?;
    Some(
        elements
            .into_iter()
            .zip(&tuple.elems)
            .zip(parts)
            .map(|((element, written), ty)| (element, written, ty))
            .collect(),
    )
}

fn tuple_elements(subject: &TokenStream) -> Option<Vec<TokenStream>> {
    let tokens: Vec<TokenTree> = subject.clone().into_iter().collect();
    match &tokens[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            tuple_elements(&group.stream())
        }
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            let elements = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated
                .parse2(group.stream())
                .ok()?;
            (elements.len() > 1 || elements.trailing_punct())
                .then(|| elements.iter().map(ToTokens::to_token_stream).collect())
        }
        _ => None,
    }
}

/// The type that the patterns of a block see. A tuple that is written out is one of references.
pub fn subject_type(subject: &TokenStream, written: &syn::Type, ty: &Type) -> Type {
    let part = |(element, written, ty): (TokenStream, &syn::Type, &Type)| match elements(
        &element, written, ty,
    ) {
        Some(_) => subject_type(&element, written, ty),
        None => Rc::new(Ty::Pointer(Pointer::Reference, ty.clone())),
    };
    elements(subject, written, ty).map_or(ty.clone(), |elements| {
        Rc::new(Ty::Tuple(elements.into_iter().map(part).collect()))
    })
}

/// The subject as a reference or a tuple of them, and the reference to it from `__root`, which holds that.
pub(super) fn root(
    cx: Context<'_>,
    subject: &TokenStream,
    written: &syn::Type,
    ty: &Type,
) -> (TokenStream, TokenStream) {
    let rt = cx.rt;
    let Some(elements) = elements(subject, written, ty) else {
        let whole = matches!(written, syn::Type::Slice(_)).then(|| code!([..]));
        let written = cx.with_ids(written, ty.pointee());
        return (
            code!(#rt::borrow::<#written>(&(#subject) #whole)),
            code!(__root),
        );
    };
    let values = elements
        .iter()
        .map(|(element, written, ty)| root(cx, element, written, ty).0);
    (code!((#(#values,)*)), code!(&__root))
}

/// A reference to what follows `in`.
pub(super) fn graph(cx: Context<'_>, block: Block<'_>) -> Option<TokenStream> {
    Some(cx.find_graph(cx.types.linked().next()?, block.written.graph.as_ref()?))
}

pub fn match_block(
    cx: Context<'_>,
    block: Block<'_>,
    subject: &TokenStream,
    stages: &[Stage<'_>],
) -> TokenStream {
    let rt = cx.rt;
    let (value, reference) = root(cx, subject, &block.written.ty, block.subject);

    let code = stages
        .iter()
        .rev()
        .fold(code!(#rt::unreachable()), |otherwise, stage| {
            let mut arms = block.arms(stage);
            arms.dedup_by(|next, arm| {
                (next.rule.number == arm.rule.number)
                    .then(|| arm.lines.append(&mut next.lines))
                    .is_some()
            });
            let arms = arms
                .into_iter()
                .map(|arm| (body(cx, &arm), arm))
                .map(|(body, arm)| (arm, body))
                .collect();
            dispatch(cx, block.written, &stage.automaton, arms, None, &otherwise)
        });
    let allowed = block.written.allow_deprecated();
    let Some(graph) = graph(cx, block) else {
        return code!(match #value { #allowed __root => { let __subject = #reference; #code } });
    };
    let views = cx.new_views();
    code!(match (#value, #graph) { #allowed (__root, __graph) => { let __views = #views; let __subject = #reference; #code } })
}
