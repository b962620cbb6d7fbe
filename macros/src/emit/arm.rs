//! An arm: the variables that it reads, and how it binds them.

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;
use syn::Ident;

use super::context::{Context, local};
use super::template::{Lets, Reading};
use crate::automaton::places::{Binding, Form, Op, PlaceId, Places, Pos, TermOp};
use crate::emit::context::Graph;
use crate::error::error;
use crate::model::{Body, Clause, Part, Rule, VarId};
use crate::syntax;

/// Something that the search hands to an arm.
#[derive(Clone, PartialEq)]
pub enum Parcel {
    Value(Binding),
    Position(PlaceId, Pos),
    Rank(PlaceId),
    /// One if the two fields changed places, and otherwise zero.
    Swapped(PlaceId),
    Part(PlaceId),
    Taken(PlaceId),
}

/// One arm, before its body is known.
pub struct Arm<'a> {
    pub rule: &'a Rule,
    pub written: &'a syntax::Rule,
    pub names: &'a [Ident],
    /// The lines that lead to it, each with its parcels. Lines agree in their types.
    pub lines: Vec<(usize, Vec<Parcel>)>,
    /// Whether its guards run in the arm, as Rust's do, and not in the search.
    pub runs_guards: bool,
    /// Whether rustc is to tell of its unused variables.
    pub shows_unused: bool,
    /// If it is a copy of a rule that is emitted elsewhere: one more condition for it.
    pub copy: Option<TokenStream>,
}

/// The name under which an arm finds its parcel with this number.
pub fn parcel_name(number: usize) -> Ident {
    local("parcel", number)
}

impl Arm<'_> {
    /// A copy has no Rust code, and leaves its lints to the original.
    pub fn make_copy(&mut self, condition: TokenStream) {
        (self.names, self.copy) = (&[], Some(condition));
    }

    /// The numbered parcels of one of its lines that the search hands over. Rust code reads what a
    /// table has bound from the table.
    pub(super) fn sent(
        &self,
        line: usize,
        places: &Places,
    ) -> impl Iterator<Item = (usize, &Parcel)> {
        let is_expression = matches!(self.rule.body, Body::Expression(_));
        let is_in_table = move |parcel: &Parcel| matches!(parcel, Parcel::Value(binding) if matches!(places[binding.place].op, Op::Term(TermOp::Bound(..))));
        self.lines[line]
            .1
            .iter()
            .enumerate()
            .filter(move |(_, parcel)| !(is_expression && is_in_table(parcel)))
    }

    /// The name by which a step reports the rule.
    pub fn rule_name(&self) -> String {
        self.written.title()
    }

    pub(super) fn guards(&self) -> impl Iterator<Item = &crate::model::Code> {
        let clauses = if self.runs_guards {
            self.rule.split_clauses().1
        } else {
            &self.rule.clauses
        };
        clauses.iter().filter_map(|clause| match clause {
            Clause::If(guard) => Some(guard),
            Clause::Where(..) | Clause::Extract(_) => None,
        })
    }

    pub(super) fn body_code(&self) -> Vec<&crate::model::Code> {
        match &self.rule.body {
            Body::Expression(code) => vec![code],
            Body::Template(template) => template.code().collect(),
        }
    }

    /// The variables that the Rust code of the arm reads.
    pub fn reads(&self) -> Vec<VarId> {
        let code = self
            .guards()
            .filter(|_| self.runs_guards)
            .chain(self.body_code());
        let mut reads: Vec<VarId> = code.flat_map(|code| code.reads.iter().copied()).collect();
        reads.sort_unstable();
        reads.dedup();
        reads
    }

    /// The variables that anything but the arm's Rust code uses.
    pub(super) fn used_elsewhere(&self) -> Vec<VarId> {
        let variables = (0..self.rule.variables.len()).map(VarId);
        let mut used: Vec<VarId> = variables
            .filter(|variable| self.rule.variables[variable.0].is_repeated)
            .collect();
        let mut patterns = vec![&self.rule.pattern];
        for clause in &self.rule.clauses {
            match clause {
                Clause::If(guard) => used.extend(&guard.reads),
                Clause::Extract(pattern) => patterns.push(pattern),
                Clause::Where(pattern, template) => {
                    patterns.push(pattern);
                    used.extend(template.variables());
                    used.extend(template.code().flat_map(|code| &code.reads));
                }
            }
        }
        let guards = patterns
            .iter()
            .flat_map(|pattern| pattern.part().walk())
            .filter_map(Part::guard);
        used.extend(guards.flat_map(|guard| &guard.reads));
        if let Body::Template(template) = &self.rule.body {
            used.extend(template.variables());
        }
        used
    }

    /// Binds the variables that the arm reads. The others are bound to nothing if they are never
    /// used, so that rustc says so.
    pub fn bind<'r>(
        &self,
        cx: Context<'_>,
        mut reading: impl FnMut(usize, VarId) -> Reading<'r>,
        lets: &mut Lets,
    ) {
        let reads = self.reads();
        let used = self.used_elsewhere();
        for (number, name) in self.names.iter().enumerate() {
            let is_used = !self.shows_unused || used.contains(&VarId(number));
            match reads.binary_search(&VarId(number)) {
                Ok(at) => reading(at, VarId(number)).bind(cx, name, None, lets),
                Err(_) if is_used || self.rule.variables[number].is_private => continue,
                Err(_) => lets.add(code!((#name,)), code!(((),))),
            }
            if is_used {
                lets.add(code!(_), code!(&#name));
            }
        }
    }

    /// The error for a body that returns a variable which lives only for the arm.
    pub fn escape(&self, cx: Context<'_>, body: &syntax::Code) -> Option<Diagnostic> {
        let parcels = &self.lines[0].1;
        let is_held =
            |parcel: &Parcel| matches!(parcel, Parcel::Value(binding) if binding.form.is_held());
        if !parcels.iter().any(is_held) || !matches!(cx.graph, Graph::None) {
            return None;
        }
        let reads = self.reads();
        body.returned_names().iter().find_map(|name| {
            let at = reads
                .iter()
                .position(|variable| self.names[variable.0] == *name)?;
            let Parcel::Value(binding) = &parcels[at] else {
                return None;
            };
            let (reason, help) = match &binding.form {
                form if !form.is_held() => return None,
                Form::Value { defaults, .. } if defaults.is_empty() => (
                    "may take several operands",
                    format!(
                        "write `one {name}` in the pattern to take one operand, or return a clone"
                    ),
                ),
                Form::Value { .. } => ("may be a default", "return a clone".to_owned()),
                Form::Context(_) => (
                    "is a context",
                    format!("return `{name}.position()` or `{name}.fill(..)`"),
                ),
                _ => (
                    "is a view of operands",
                    format!("return `{name}.to_vec()`, or collect `{name}.iter()`"),
                ),
            };
            Some(
                error(
                    name,
                    format!("`{name}` {reason}, so it lives only for its arm"),
                )
                .help(help),
            )
        })
    }

    /// What the guards in the search bind for the arm.
    pub(super) fn guard_bindings(&self, cx: Context<'_>) -> Vec<(Option<syn::Token![mut]>, Ident)> {
        let mut all: Vec<_> = self
            .guards()
            .filter(|_| !self.runs_guards)
            .flat_map(|guard| cx.source.code(guard.id).0.lets.clone())
            .collect();
        if !all.is_empty() {
            let mentions: Vec<String> = self
                .body_code()
                .iter()
                .flat_map(|code| cx.source.code(code.id).0.mentions())
                .collect();
            all.retain(|(_, name)| mentions.contains(&syn::ext::IdentExt::unraw(name).to_string()));
            all.reverse();
            all.sort_by(|a, b| a.1.cmp(&b.1));
            all.dedup_by(|a, b| a.1 == b.1);
        }
        all
    }

    /// The lint levels of the rule and its block, but not those of the macro's own lints.
    pub fn attributes(&self, block: &syntax::Block) -> TokenStream {
        let all = block
            .options
            .attributes
            .iter()
            .chain(&self.written.attributes);
        all.filter(|_| self.copy.is_none())
            .filter_map(syntax::for_rustc)
            .collect()
    }
}

/// A guard, fit to follow `&&`.
pub fn condition(cx: Context<'_>, guard: &crate::model::Code) -> TokenStream {
    let guard = cx.source.code(guard.id).0;
    let has_let = guard
        .tokens
        .clone()
        .into_iter()
        .any(|token| matches!(token, proc_macro2::TokenTree::Ident(word) if word == "let"));
    if has_let {
        code!(#guard)
    } else {
        code!((#guard))
    }
}
