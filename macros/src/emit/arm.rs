//! The names that an arm binds, and the attributes that it has.

use proc_macro2::{TokenStream, TokenTree};
use syn::Ident;
use syn::ext::IdentExt;

use super::context::{Context, number};
use super::template::{Lets, Reading};
use crate::automaton::places::{Op, TermOp};
use crate::model::{CodeId, VarId};
use crate::plan::{Action, Arm, Capture, Search, Usage};
use crate::syntax;

/// A name that a guard binds, with its `mut`.
pub type GuardBinding = (Option<syn::Token![mut]>, Ident);

/// An arm of a plan, beside the rule as the user has written it.
#[derive(Clone, Copy)]
pub struct WrittenArm<'a> {
    cx: Context<'a>,
    pub search: &'a Search,
    pub arm: &'a Arm,
}

impl<'a> WrittenArm<'a> {
    /// All the arms of `search`.
    pub fn all(cx: Context<'a>, search: &'a Search) -> Vec<Self> {
        let arms = search.arms.iter();
        arms.map(|arm| Self { cx, search, arm }).collect()
    }

    fn block(self) -> &'a syntax::Block {
        self.cx.blocks[self.search.block].written
    }

    /// Whether the rule is also emitted elsewhere. A copy has no Rust code, and leaves its lints to the original.
    fn is_copy(self) -> bool {
        matches!(self.arm.action, Action::Resume(_))
    }

    /// The first token of each variable that the user has named.
    pub fn names(self) -> &'a [Ident] {
        if self.is_copy() {
            return &[];
        }
        &self.cx.blocks[self.search.block].resolved.names[self.arm.rule]
    }

    /// The name by which a step reports the rule.
    pub fn rule_name(self) -> String {
        self.cx.rule_name(self.search.block, self.arm.rule)
    }

    /// Counts a step of the rule in a function by value, and gives whether it may be made.
    pub fn fire(self) -> TokenStream {
        let name: String = self.rule_name();
        let number = number(self.arm.rule);
        code!(__run.fire::<__Mode>(#name, #number))
    }

    /// The numbered captures that the search hands over for one of the arm's lines. Rust code reads what a table
    /// has bound from the table.
    pub fn sent(self, line: usize) -> impl Iterator<Item = (usize, &'a Capture)> {
        let is_expression: bool = matches!(self.arm.action, Action::Evaluate(_) | Action::Refused);
        let places = &self.search.automaton.places;
        let captures = self.arm.lines[line].1.iter().enumerate();
        captures.filter(move |(_, capture)| match capture {
            Capture::Value(binding) if is_expression => {
                !matches!(places[binding.place].op, Op::Term(TermOp::Bound(..)))
            }
            _ => true,
        })
    }

    /// Binds the variables that the arm reads, each from its `reading` by its position among those. The others are
    /// bound to nothing if they are never used, so that rustc says so.
    pub fn bind<'r>(self, mut reading: impl FnMut(usize, VarId) -> Reading<'r>, lets: &mut Lets) {
        let is_generated: bool = self.block().options.is_generated;
        for (number, name) in self.names().iter().enumerate() {
            let usage: Usage = self.arm.uses[number];
            let is_used: bool = is_generated || usage == Usage::Needed;
            if let Ok(at) = self.arm.reads.binary_search(&VarId(number)) {
                reading(at, VarId(number)).bind(self.cx, name, None, lets);
                if is_used {
                    lets.add(code!(_), code!(&#name));
                }
            } else if !is_used && usage != Usage::Hidden {
                lets.add(code!((#name,)), code!(((),)));
            }
        }
    }

    /// What must hold for the arm to run, each fit to follow `&&`.
    pub fn conditions(self) -> Vec<TokenStream> {
        if self.is_copy() {
            let may_fire: TokenStream = self.fire();
            return vec![code!(__Mode::DEEP && #may_fire)];
        }
        let guards = self.arm.guards.iter();
        guards.map(|&guard| condition(self.cx, guard)).collect()
    }

    /// What the guards in the search bind for the arm's Rust code. Of two bindings of one name, the later counts.
    pub fn guard_bindings(self) -> Vec<GuardBinding> {
        let source = self.cx.source;
        let guards = self.arm.passed_guards.iter();
        let mut all: Vec<GuardBinding> = guards
            .flat_map(|&guard| source.code(guard).0.lets.clone())
            .collect();
        if all.is_empty() {
            return all;
        }
        let code = self.arm.code.iter();
        let mentions: Vec<String> = code
            .flat_map(|&code| source.code(code).0.mentions())
            .collect();
        all.retain(|(_, name)| mentions.contains(&name.unraw().to_string()));
        all.reverse();
        all.sort_by(|a, b| a.1.cmp(&b.1));
        all.dedup_by(|a, b| a.1 == b.1);
        all
    }

    /// The lint levels of the rule and its block, but not those of the macro's own lints.
    pub fn attributes(self) -> TokenStream {
        if self.is_copy() {
            return TokenStream::new();
        }
        let block: &syntax::Block = self.block();
        let own = &block.rules[self.arm.rule].attributes;
        let all = block.options.attributes.iter().chain(own);
        all.filter_map(syntax::for_rustc).collect()
    }

    /// The value of an arm of a `match` or an `all`.
    pub fn value(self) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        match self.arm.action {
            Action::Evaluate(code) => self.cx.source.code(code).0.tokens.clone(),
            _ => code!(#rt::failed()),
        }
    }
}

fn condition(cx: Context<'_>, guard: CodeId) -> TokenStream {
    let guard: &syntax::Code = cx.source.code(guard).0;
    let mut tokens = guard.tokens.clone().into_iter();
    if tokens.any(|token| matches!(token, TokenTree::Ident(word) if word == "let")) {
        code!(#guard)
    } else {
        code!((#guard))
    }
}
