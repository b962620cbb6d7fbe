//! The variables of a rule: their scopes, their kinds, and how often one match meets them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use proc_macro2::Span;
use syn::Ident;
use syn::ext::IdentExt;

use super::resolver::{Local, Resolver};
use super::seen::Mention;
use super::stop::Outcome;
use crate::error::{Result, error};
use crate::limits;
use crate::model::{Item, Part, Pat, Ty, Type, VarId, VarKind, Variable};
use crate::syntax::{Pattern, PatternKind, Repetition, resolve_alike};

/// The names that `pattern` binds outside any negation or repetition of its own.
pub fn own_names<'a>(pattern: &'a Pattern, names: &mut Vec<&'a Ident>) {
    match &pattern.kind {
        PatternKind::Variable(name)
        | PatternKind::At(name, _)
        | PatternKind::Context(name, _)
        | PatternKind::Default(name, ..) => names.push(name),
        PatternKind::Not(_) => return,
        PatternKind::Repeat(unit, Repetition::Star | Repetition::Plus)
            if !matches!(unit.kind, PatternKind::Variable(_)) =>
        {
            return;
        }
        _ => {}
    }
    pattern
        .children()
        .into_iter()
        .for_each(|child| own_names(child, names));
}

/// Those of the [`own_names`] that stand under no `?` inside `pattern`.
pub(super) fn sure_names<'a>(pattern: &'a Pattern, names: &mut Vec<&'a Ident>) {
    match &pattern.kind {
        PatternKind::Variable(name)
        | PatternKind::At(name, _)
        | PatternKind::Context(name, _)
        | PatternKind::Default(name, ..) => names.push(name),
        PatternKind::Not(_) | PatternKind::Repeat(_, Repetition::Question) => return,
        PatternKind::Repeat(unit, _) if !matches!(unit.kind, PatternKind::Variable(_)) => return,
        _ => {}
    }
    for child in pattern.children() {
        sure_names(child, names);
    }
}

impl Resolver<'_> {
    pub(super) fn lookup(&self, name: &Ident) -> Option<VarId> {
        self.local(name).map(|local| local.id)
    }

    fn local(&self, name: &Ident) -> Option<&Local> {
        self.spelt(&name.unraw().to_string(), name.span())
    }

    /// The variable that `text` means at `span`. Of several, it is the one that the same macro wrote.
    pub(super) fn spelt(&self, text: &str, span: Span) -> Option<&Local> {
        let mut locals = self.scope.locals.iter().filter(|local| local.text == text);
        let first: &Local = locals.next()?;
        let later: Option<&Local> = locals.find(|local| resolve_alike(local.name.span(), span));
        later.or(Some(first))
    }

    /// Whether `name` is in scope already. In a block, two macros can each write a variable of one spelling.
    fn is_declared(&self, name: &Ident) -> bool {
        self.local(name).is_some_and(|local| {
            self.scope.call.is_some() || resolve_alike(local.name.span(), name.span())
        })
    }

    /// Brings the names of `pattern` into scope, unless they are there already.
    pub(super) fn declare(&mut self, pattern: &Pattern) -> Result<()> {
        let mut names = Vec::new();
        own_names(pattern, &mut names);
        if let Some(excess) = names.get(limits::RULE_SIZE) {
            return Err(self.too_large(*excess));
        }
        for name in names {
            let text = name.unraw().to_string();
            if !self.is_declared(name) {
                let variable = self.fresh(name.clone());
                self.variables[variable.0].is_private = self.scope.call.is_some();
                self.scope.locals.push(Local {
                    name: name.clone(),
                    text,
                    id: variable,
                    argument: None,
                });
            }
        }
        Ok(())
    }

    pub(super) fn fresh(&mut self, ident: Ident) -> VarId {
        self.variables.push(Variable::new(
            ident.unraw().to_string(),
            Rc::new(Ty::Opaque("_".into(), None)),
        ));
        self.names.push(ident);
        VarId(self.names.len() - 1)
    }

    /// Resolves a negated or repeated pattern. Also gives the outer variables that it compares or reads.
    pub(super) fn scoped<T>(
        &mut self,
        pattern: &Pattern,
        resolve: impl FnOnce(&mut Self) -> Outcome<T>,
        parts: impl Fn(&T) -> Vec<Part<'_>>,
    ) -> Outcome<(T, Vec<VarId>)> {
        let outer = self.scope.locals.len();
        let first = VarId(self.variables.len());
        self.declare(pattern)?;
        let applied = self.applied.clone();
        let resolved = resolve(self)?;
        self.applied = applied;
        let locals: Vec<VarId> = self
            .scope
            .locals
            .drain(outer..)
            .map(|local| local.id)
            .collect();
        self.check_bound(&parts(&resolved), &locals)?;
        let mut compared = BTreeSet::new();
        for part in parts(&resolved).into_iter().flat_map(Part::walk) {
            compared.extend(
                part.variable().into_iter().chain(
                    part.guard()
                        .iter()
                        .flat_map(|guard| guard.reads.iter().copied()),
                ),
            );
        }
        let compared = compared
            .into_iter()
            .filter(|variable| *variable < first)
            .collect();
        Ok((resolved, compared))
    }

    /// Notes that `name` stands for a `kind` of `ty` here.
    pub(super) fn occurrence(&mut self, name: &Ident, kind: VarKind, ty: &Type) -> Result<VarId> {
        let written = name;
        let local = self
            .local(name)
            .ok_or_else(|| error(name, "a variable cannot stand here"))?;
        let id = local.id;
        let name = &local.argument.map_or(name.clone(), |span| {
            let mut argument = self.names[id.0].clone();
            argument.set_span(span);
            argument
        });
        let variable = &mut self.variables[id.0];
        let is_first = self.met.insert(id);
        if is_first {
            (variable.kind, variable.ty) = (kind, ty.pointee().clone());
        } else if variable.kind != kind {
            let [here, there] = [kind, variable.kind].map(|kind| match kind {
                VarKind::Term => "a term",
                VarKind::Sequence => "a sequence",
                VarKind::Context => "a context",
            });
            return Err(error(
                name,
                format!("`{name}` is {here} here, but {there} elsewhere in the rule"),
            )
            .help("give them different names".into()));
        } else if self.types.differ(&variable.ty, ty.pointee()) {
            return Err(error(
                name,
                format!(
                    "`{name}` is `{ty}` here, but `{}` elsewhere in the rule",
                    variable.ty
                ),
            ));
        }
        self.mention(|this| {
            if is_first {
                Mention::Binding(written.clone(), this.variables[id.0].clone())
            } else {
                Mention::Use(written.clone())
            }
        });
        Ok(id)
    }

    /// Refuses a variable that some alternative leaves without a value, and notes which are `Option`s.
    pub(super) fn check_bound(&mut self, parts: &[Part<'_>], declared: &[VarId]) -> Result<()> {
        let bound = surely_bound(parts, true);
        let definite = surely_bound(parts, false);
        for &variable in declared {
            if !bound.contains(&variable) {
                let name = &self.names[variable.0];
                return Err(error(
                    name,
                    format!("`{name}` is not bound in all alternatives"),
                ));
            }
            self.variables[variable.0].is_optional = !definite.contains(&variable);
            let Variable {
                kind, is_optional, ..
            } = self.variables[variable.0];
            if kind == VarKind::Context && (is_optional || most_counts(parts)[&variable] > 1) {
                return Err(error(
                    &self.names[variable.0],
                    "a context must stand exactly once in each match",
                ));
            }
        }
        Ok(())
    }

    /// Notes which sequences are not empty in any match of `pattern`.
    pub(super) fn find_filled(&mut self, pattern: &Pat) {
        for variable in surely_filled(&[pattern.part()]) {
            self.variables[variable.0].is_filled = true;
        }
    }

    /// Notes which variables tie one place of the patterns to another.
    pub(super) fn find_ties(&mut self, patterns: &[Part<'_>]) {
        for (variable, count) in most_counts(patterns) {
            self.variables[variable.0].is_repeated = count > 1;
            self.variables[variable.0].is_tied = count > 1;
        }
        for part in patterns.iter().flat_map(|pattern| pattern.walk()) {
            let tied = match part {
                Part::Pat(Pat::Not(_, compared))
                | Part::Item(Item::Run(crate::model::Run { compared, .. })) => &compared[..],
                Part::Pat(Pat::Guard(..)) if part.needs().is_empty() => &[],
                _ => part.guard().map_or(&[][..], |guard| &guard.reads),
            };
            tied.iter()
                .for_each(|variable| self.variables[variable.0].is_tied = true);
        }
    }
}

/// The variables that every match of `parts` binds, with or without those under a `?`.
fn surely_bound(parts: &[Part<'_>], with_optional: bool) -> BTreeSet<VarId> {
    let mut bound = BTreeSet::new();
    for &part in parts {
        bound.extend(part.variable());
        if part.is_scope() || !with_optional && matches!(part, Part::Item(Item::Optional(..))) {
            continue;
        }
        let cases = part
            .cases()
            .into_iter()
            .map(|case| surely_bound(&case, with_optional));
        bound.extend(cases.reduce(|a, b| &a & &b).unwrap_or_default());
    }
    bound
}

/// The sequences that take some operand in every match of `parts`.
fn surely_filled(parts: &[Part<'_>]) -> BTreeSet<VarId> {
    let mut filled = BTreeSet::new();
    for &part in parts {
        match part {
            Part::Item(item @ (Item::Run(_) | Item::Named(..))) if item.width().0 > 0 => {
                filled.extend(part.variable());
            }
            Part::Pat(Pat::List(list)) => filled.extend(list.forced_sequences()),
            _ => {}
        }
        if part.is_scope() || matches!(part, Part::Item(Item::Optional(..))) {
            continue;
        }
        let cases = part.cases().into_iter().map(|case| surely_filled(&case));
        filled.extend(cases.reduce(|a, b| &a & &b).unwrap_or_default());
    }
    filled
}

/// How often one match of `parts` can meet each variable.
fn most_counts(parts: &[Part<'_>]) -> BTreeMap<VarId, usize> {
    let mut counts = BTreeMap::new();
    for &part in parts {
        let mut most = BTreeMap::new();
        for (variable, count) in part.cases().iter().flat_map(|case| most_counts(case)) {
            let entry = most.entry(variable).or_insert(0);
            *entry = count.max(*entry);
        }
        for (variable, count) in most
            .into_iter()
            .chain(part.variable().map(|variable| (variable, 1)))
        {
            *counts.entry(variable).or_insert(0) += count;
        }
    }
    counts
}
