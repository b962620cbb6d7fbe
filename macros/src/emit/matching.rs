//! `match` and `all` blocks.

use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::arm::{Arm, Parcel, condition};
use super::context::{Context, local};
use super::dispatch::{collect, dispatch};
use super::search::{Acceptor, Search};
use super::template::Lets;
use crate::automaton::plan::{ChoiceOp, Op, TestOp};
use crate::automaton::{Automaton, Purpose};
use crate::model::{Body, Pointer, Ty, Type};
use crate::planning::{Block, Stage};
use crate::syntax;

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

fn body(cx: Context<'_>, arm: &Arm<'_>) -> TokenStream {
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
fn root(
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
fn graph(cx: Context<'_>, block: Block<'_>) -> Option<TokenStream> {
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
    let views = cx.with_new_views();
    code!(match (#value, #graph) { #allowed (__root, __graph) => { #views let __subject = #reference; #code } })
}

/// Runs each arm where its rule matches, and returns its value from the iterator's closure.
struct Yielder<'a> {
    block: &'a syntax::Block,
    arms: Vec<Arm<'a>>,
    /// Whether it can hand a match to a sink. `deep` learns of a match only by being resumed.
    may_go_on: bool,
}

impl Acceptor for Yielder<'_> {
    fn accept(&self, search: &mut Search<'_>, line: usize, _: bool) -> TokenStream {
        let cx = search.cx;
        let rt = search.cx.rt;
        let automaton = search.automaton;
        let arm = &self.arms[self.arms.partition_point(|arm| arm.lines[0].0 < line)];
        let mut lets = Lets::default();
        arm.bind(
            cx,
            |_, variable| search.reading(&automaton.lines[line].bindings[&variable]),
            &mut lets,
        );
        let body = body(cx, arm);
        let mut conditions = lets.conditions();
        conditions.extend(arm.guards().map(|guard| condition(cx, guard)));
        let (resume, number) = search.next_yield();
        let attributes = arm.attributes(self.block);
        let stop = code!({ *__saved = #number; return #rt::Some(__item); });
        let deliver = if self.may_go_on {
            code!(match __sink { #rt::Some(__sink) => __sink(__item), #rt::None => #stop })
        } else {
            stop
        };
        code!(match #resume {
            #number => #resume = 0,
            #attributes
            _ if true #(&& #conditions)* => { let __item = match () { () => #body }; #deliver }
            _ => {}
        })
    }

    fn leave(&self, _: &TokenStream) -> TokenStream {
        TokenStream::new()
    }

    fn rule_name(&self, _: usize) -> String {
        String::new()
    }
}

/// The search of an `all` block, with what the iterator keeps for it.
struct Searching {
    code: TokenStream,
    facts: TokenStream,
    /// The first values of its own state, and their names.
    state: TokenStream,
    names: TokenStream,
}

fn at_once<'a>(cx: Context<'a>, block: Block<'a>, stage: &'a Stage<'a>) -> Searching {
    let rt = cx.rt;
    let with_body = |arm: Arm<'a>| {
        let body = body(cx, &arm);
        (arm, code!(match () { () => #body }))
    };
    let arms = block.arms(stage).into_iter().map(with_body).collect();
    let [code, facts] = collect(cx, block.written, &stage.automaton, arms);
    Searching {
        code,
        facts,
        state: code!(#rt::Found::Unknown),
        names: code!(__found),
    }
}

fn resumable<'a>(cx: Context<'a>, block: Block<'a>, stage: &'a Stage<'a>) -> Searching {
    let rt = cx.rt;
    let may_go_on = !stage
        .automaton
        .choices()
        .any(|op| matches!(op, Op::Choice(ChoiceOp::Deep(..))));
    let yielder = Yielder {
        block: block.written,
        arms: block.arms(stage),
        may_go_on,
    };
    let mut search = Search::new(cx, &stage.automaton, &yielder, None);
    let resume = local("resume", 0);
    let code = search.emit(Some(resume.clone()));
    let slots = search.slots.names();
    let empty = slots.iter().map(|_| code!(#rt::None));
    let storage = search.storage.iter();
    let prelude = &search.prelude;
    Searching {
        code: code!(#(let mut #storage = #rt::None;)* let mut #resume = *__saved; #prelude #code),
        facts: search.new_facts(true),
        state: code!((0u32, #(#empty,)*)),
        names: code!((__saved, #(#slots,)*)),
    }
}

pub fn all_block(
    cx: Context<'_>,
    block: Block<'_>,
    subject: &TokenStream,
    capture: Option<syn::Token![move]>,
    stage: &Stage<'_>,
) -> TokenStream {
    let rt = cx.rt;
    let (value, reference) = root(cx, subject, &block.written.ty, block.subject);

    let Searching {
        code,
        facts,
        state,
        names,
    } = if stage.automaton.has_few_matches() {
        at_once(cx, block, stage)
    } else {
        resumable(cx, block, stage)
    };
    let has_facts = stage.automaton.plan.has_extractors();
    let open_facts = has_facts.then(|| code!(let __facts = #rt::detached(&__store.1);));

    let remembers = stage
        .automaton
        .lines
        .iter()
        .flat_map(|line| line.goals.last())
        .any(|goal| {
            matches!(
                stage.automaton.plan[goal.place()].op,
                Op::Test(TestOp::IsNew(..))
            )
        });
    let yielded = if remembers {
        code!(<#rt::Yielded as #rt::Default>::default())
    } else {
        code!(())
    };
    let item = stage.rules.is_empty().then(|| code!(::<()>));
    let allowed = block.written.allow_deprecated();
    let (store, opening) = match graph(cx, block) {
        Some(graph) => {
            let views = cx.new_views();
            let opening = cx.open_views(&code!(__views));
            (
                code!((#graph, #views)),
                code!(let (__graph, __views) = (__store.0.0, &__store.0.1); #opening),
            )
        }
        None => (code!(()), TokenStream::new()),
    };
    code!(#rt::matches((#value, #yielded, (#store, #facts), #state), #capture |(__root, __yielded, __store, #names), __sink| { let __store = &*__store; #opening #open_facts let __root = *__root;
            let __subject = #reference;
            #[allow(unreachable_code)]
            #allowed
            let () = { #code };
            #rt::None #item
    }))
}
