//! The block that `why!` expands to.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Ident;

use super::demands::{Aspect, Demand, Demands, has_guard};
use super::relax::Relaxed;
use crate::emit::Context;
use crate::error::Diagnostic;
use crate::halt::Halt;
use crate::model::{Ty, Type};
use crate::resolve::{self, Signatures, Source};
use crate::syntax::{self, Clause, Code, Input, Pattern, PatternKind, Question, text};

/// The most rules that one question becomes. The demands after them count as one.
const RULES: usize = 64;

/// A call of the macro `kind`, from the path of `termatch::__rt`.
pub(super) fn call(rt: &TokenStream, kind: &str, input: &TokenStream) -> TokenStream {
    let kind = Ident::new(kind, Span::mixed_site());
    let krate = rt.clone().into_iter().next();
    code!(#rt::expand! { #kind #krate { #input } })
}

fn numbered(pattern: &Pattern, count: &mut usize) -> Pattern {
    *count += 1;
    let number = *count;
    Pattern {
        number,
        ..pattern.map(|child| numbered(child, count))
    }
}

pub fn why(
    rt: &TokenStream,
    input: TokenStream,
    mut types: Signatures,
) -> Result<TokenStream, Halt> {
    let mut question: Question = syn::parse2(input).map_err(Diagnostic::from)?;
    question.pattern = numbered(&question.pattern, &mut 0);
    let mut input: Input = syn::parse2(question.as_block()).map_err(Diagnostic::from)?;
    resolve::choose_storage(&input.blocks, &mut types)?;
    let block = &mut input.blocks[0];
    block.rules[0].pattern = question.pattern.clone();
    let ty = types.header(&question.ty);
    let mut source = Source::default();
    let mut resolved = resolve::block(block, ty.clone(), &[], &mut types, &mut source);
    Halt::unless_empty(resolved.missing().cloned().collect())?;
    let errors: Vec<Diagnostic> = resolved.take_errors().collect();
    if !errors.is_empty() {
        return Err(Halt::Errors(errors));
    }
    let cx = Context::new(rt, &types, &source);
    let demands = Demands::of(&question.pattern, &source.notes.sights);
    Ok(Answer {
        cx,
        question: &question,
        ty: &ty,
        demands: &demands,
    }
    .block())
}

struct Answer<'a> {
    cx: Context<'a>,
    question: &'a Question,
    ty: &'a Type,
    demands: &'a Demands<'a>,
}

/// A term that positions are counted from: the subject, or an element of it.
struct Root<'a> {
    part: &'a Pattern,
    written: &'a syn::Type,
    ty: &'a Type,
    /// Its number, if it is an element of a tuple.
    element: Option<usize>,
}

/// Statements that use what the `let`s of these guards bind.
fn use_bindings(clauses: &[Clause]) -> TokenStream {
    let guards = clauses.iter().filter_map(|clause| match clause {
        Clause::If(guard) => Some(guard),
        Clause::Extract(_) | Clause::Where(_) => None,
    });
    let names = guards.flat_map(|guard| &guard.lets).map(|(_, name)| name);
    code!(#(_ = &#names;)*)
}

impl<'a> Answer<'a> {
    fn block(&self) -> TokenStream {
        let rt = self.cx.rt;
        let Question {
            subject,
            ty,
            graph,
            options,
            pattern,
            clauses,
            ..
        } = self.question;
        let whole = pattern.leading();
        let refusals = (0..clauses.len()).rev().map(|count| {
            let passed = &clauses[..count];
            let message = self.refusal(&clauses[count]);
            let used = use_bindings(passed);
            code!(#whole #(#passed)* => { #used #rt::why::failed(#rt::None, #message) })
        });
        let used = use_bindings(clauses);
        // Guards inside alternatives may read each other's variables, so such parts come back together.
        let all = &self.demands.all;
        let is_tangled = |demand: &Demand<'_>| {
            demand.aspect == Aspect::Shape
                && !self.demands.is_opened(demand.part())
                && has_guard(demand.part())
        };
        let is_cut =
            |&at: &usize| !(all[..at].iter().any(is_tangled) && all[at..].iter().any(is_tangled));
        let cuts: Vec<usize> = (0..all.len()).filter(is_cut).take(RULES).collect();
        let attempts = cuts.into_iter().rev().map(|at| self.attempt(&all[at..]));
        let within = graph.as_ref().map(|_| code!(in __arena));
        let block = call(
            rt,
            "rules",
            &code!(match #subject: #ty #within {
                #(#options)*
                #![rules(__generated)]
                #![allow(unreachable_patterns, exponential_patterns)]
                #whole #(#clauses)* => { #used #rt::why::matched() }
                #(#refusals)* #(#attempts)*
                _ => #rt::why::failed(#rt::None, #rt::From::from("the pattern does not match")),
            }),
        );
        let locators = self.roots().into_iter().map(|root| self.locator(&root));
        code!(match &(#graph) { __arena => { #(#locators)* #block } })
    }

    fn roots(&self) -> Vec<Root<'a>> {
        let Question {
            pattern,
            ty: written,
            ..
        } = self.question;
        let all = match (&pattern.kind, written, &**self.ty) {
            (PatternKind::Tuple(parts), syn::Type::Tuple(written), Ty::Tuple(types))
                if parts.len() == types.len() =>
            {
                let elements = parts.iter().zip(&written.elems).zip(types).enumerate();
                elements
                    .map(|(at, ((part, written), ty))| Root {
                        part,
                        written,
                        ty,
                        element: Some(at),
                    })
                    .collect()
            }
            _ => vec![Root {
                part: pattern,
                written,
                ty: self.ty,
                element: None,
            }],
        };
        all.into_iter()
            .filter(|root| {
                self.cx.types.declaration_of(root.ty).is_some()
                    && !matches!(root.part.kind, PatternKind::Rest)
            })
            .collect()
    }

    /// The closure that finds the position of a subterm of `root`.
    fn locator(&self, root: &Root<'_>) -> TokenStream {
        let rt = self.cx.rt;
        let name = crate::emit::local("locate", root.part.number);
        let written = root.written;
        let term = self.cx.with_ids(written, root.ty);
        let (within, is_it) = match self.question.graph {
            Some(_) => (code!(in __arena), code!(__part == __at)),
            None => (code!(), code!(#rt::why::is_at(__part, __at))),
        };
        let search = call(
            rt,
            "rules",
            &code!(match __whole: #written #within {
                __around[__part] if #is_it => #rt::Some(__around.position()),
                _ => #rt::None,
            }),
        );
        code!(let #name = |__whole: &#term, __at: &#term| #search;)
    }

    /// The text of the value that `name` has, where its part is `part`.
    fn shown(&self, name: &Ident, part: &Pattern) -> TokenStream {
        let rt = self.cx.rt;
        let show = |value: TokenStream| code!({ use #rt::why::choose_showing::*; (&&#rt::Probe::of(#value)).show(#value) });
        let sight = self.demands.sight(part);
        let node = self.roots().into_iter().find(|root| {
            self.cx.types.is_linked(root.ty)
                && Some(root.ty.to_string()) == sight.ty.as_ref().map(ToString::to_string)
        });
        let Some(Root { written, .. }) = node.filter(|_| !sight.is_flexible) else {
            return show(code!(#name));
        };
        let shown = show(code!(__node));
        code!({ use #rt::arena::choose_graph::*; #rt::why::with_node(__arena.as_arena(#rt::Probe::<#written>::new()), #name, |__node: &#written| #shown) })
    }

    /// The values of the variables that `code` reads, as a slice of names and texts.
    fn values(&self, code: &Code) -> TokenStream {
        let mentions = code.mentions();
        let mut read: Vec<_> = self
            .demands
            .firsts
            .iter()
            .filter(|(name, part)| {
                mentions.contains(&name.to_string())
                    && !matches!(part.kind, PatternKind::Context(..))
            })
            .collect();
        read.dedup_by_key(|first| first.0);
        let values = read.into_iter().map(|(name, part)| {
            let text = name.to_string();
            let is_own = matches!(&part.kind, PatternKind::Variable(_) | PatternKind::At(..));
            let value = self.shown(
                name,
                &if is_own {
                    Pattern::clone(part)
                } else {
                    Pattern::new(PatternKind::Wildcard, part.extent)
                },
            );
            code!((#text, #value))
        });
        code!(&[#(#values),*])
    }

    fn refusal(&self, clause: &Clause) -> TokenStream {
        let rt = self.cx.rt;
        let (what, values) = match clause {
            Clause::If(guard) => (
                format!("the guard `{}` refused", text(&guard.tokens)),
                self.values(guard),
            ),
            Clause::Extract(extraction) if let Some(written) = extraction.code.note() => (
                format!("`{written}` did not match"),
                self.values(&extraction.code),
            ),
            Clause::Extract(extraction) => (
                format!("`{}` did not match", text(&quote!(#clause))),
                self.values(&extraction.code),
            ),
            Clause::Where(_) => unreachable!("a question normalizes nothing"),
        };
        code!(#rt::why::with_values(#what, #values))
    }

    /// The rule for a subject that meets all demands before the `dropped` ones, but not the first of them.
    fn attempt(&self, dropped: &[Demand<'_>]) -> TokenStream {
        let rt = self.cx.rt;
        let demand = &dropped[0];
        let sight = |part: &Pattern| self.demands.sight(part);
        let is_node = |part: &Pattern| {
            matches!(
                part.kind,
                PatternKind::Constructor(..) | PatternKind::List(_) | PatternKind::Tuple(_)
            )
        };
        // The part with what only wraps it, such as `one` or `x @`.
        let outermost = demand.path[..demand.path.len() - 1]
            .iter()
            .rposition(|part| is_node(part))
            .map_or(0, |parent| parent + 1);
        let is_loose = demand.path[outermost..].iter().any(|part| {
            sight(part).is_flexible || sight(part).is_searched && demand.aspect != Aspect::Count
        });
        let subject = if is_loose && outermost > 0 {
            outermost - 1
        } else {
            demand.path.len() - 1
        };

        let [found, whole, at] =
            ["__found", "__whole", "__at"].map(|name| Ident::new(name, Span::mixed_site()));
        let is_written_tuple = subject == 0 && matches!(demand.path[0].kind, PatternKind::Tuple(_));
        let mut probes: Vec<(usize, Ident)> = Vec::from_iter(
            (!is_written_tuple).then(|| (demand.path[subject].number, found.clone())),
        );
        let shown = if is_written_tuple {
            code!("the subject")
        } else {
            self.shown(&found, demand.path[subject])
        };
        let root = self.roots().into_iter().find(|root| {
            demand.path[..=subject]
                .iter()
                .any(|part| part.number == root.part.number)
        });
        let position = root.map_or(code!(#rt::None), |root| {
            let is_term = |part: &&&Pattern| !sight(part).is_flexible && sight(part).ty.is_some_and(|ty| ty.to_string() == root.ty.to_string());
            let term = demand.path[..=subject].iter().rev().find(is_term).unwrap_or(&root.part);
            probes.extend([(term.number, at.clone()), (root.part.number, whole.clone())]);
            let locate = crate::emit::local("locate", root.part.number);
            let element = root.element.into_iter();
            code!(#locate(#whole, #at).map(|__inside| [&[#(#element),*][..], &__inside[..]].concat()))
        });
        let message = self.complaint(demand, is_loose, &shown);
        let pattern = Relaxed {
            demands: self.demands,
            dropped,
            probes,
        }
        .pattern(&self.question.pattern)
        .leading();
        code!(#pattern => #rt::why::failed(#position, #message),)
    }

    /// What is wrong. `found` is the text of the part's value, or of the value around it if it `is_loose`.
    fn complaint(&self, demand: &Demand<'_>, is_loose: bool, found: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let part = demand.part();
        let written = syntax::text(&part.to_token_stream());
        let (before, after) = match (demand.aspect, &part.kind, is_loose) {
            (Aspect::Guard, PatternKind::Guard(_, guard), _) => {
                return self.refusal(&Clause::If(guard.clone()));
            }
            (
                Aspect::Equal,
                PatternKind::Variable(name)
                | PatternKind::At(name, _)
                | PatternKind::Default(name, ..),
                _,
            ) => {
                let first = self
                    .demands
                    .firsts
                    .iter()
                    .find(|first| first.0 == name)
                    .map(|first| first.1);
                let is_readable = first.is_some_and(|first| {
                    !self.demands.sight(first).is_flexible && self.demands.is_opened(first)
                });
                let values = if is_readable {
                    self.values(&Code::new(quote!(#name)))
                } else {
                    code!(&[])
                };
                let (before, after) = if is_loose {
                    ("nothing else in ".to_owned(), format!(" equals `{name}`"))
                } else {
                    (format!("expected `{name}` again, found "), String::new())
                };
                return code!(#rt::why::with_values(&#rt::why::around(#before, &#found, #after), #values));
            }
            (Aspect::Count, ..) => (
                format!("expected `{written}`, found "),
                ", which has too many or too few operands".to_owned(),
            ),
            (.., false) => (format!("expected `{written}`, found "), String::new()),
            (.., true) => (
                "nothing in ".to_owned(),
                format!(" is left to match `{written}`"),
            ),
        };
        code!(#rt::why::around(#before, &#found, #after))
    }
}
