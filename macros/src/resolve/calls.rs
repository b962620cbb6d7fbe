//! Named patterns, extractors and contexts.
//!
//! A call is resolved as its body would be in its place, in a scope of its own. A parameter whose argument
//! is a variable is another name for that. Any other argument is matched wherever its parameter stands.

use std::rc::Rc;

use syn::Ident;
use syn::ext::IdentExt;

use super::catalog::key;
use super::library::KnownPattern;
use super::resolver::{Call, Local, Parameter, Resolver, Scope};
use super::seen::Mention;
use super::source::Role;
use super::stop::{Outcome, Stop};
use super::variables::own_names;
use crate::error::{counted, error};
use crate::limits;
use crate::model::{Code, Extraction, Pat, Ty, Type, VarId, VarKind};
use crate::syntax::{self, Clause, NamedPattern, Path, Pattern, PatternKind};

/// A call whose scope has been entered.
pub(super) struct Entered {
    pub entry: Rc<KnownPattern>,
    caller: Scope,
    /// The inline guards of its arguments.
    guards: Vec<syntax::Code>,
    /// The variables that only its body has.
    own: Vec<VarId>,
    /// The arguments that are variables, each with whether it stands there first.
    named_arguments: Vec<(Ident, VarId, bool)>,
}

/// The names that the body of `named` binds.
pub fn bound_names(named: &NamedPattern) -> Vec<&Ident> {
    let mut names = Vec::new();
    named
        .patterns()
        .for_each(|pattern| own_names(pattern, &mut names));
    names
}

/// A variable, `xs*` or `_`, without its inline guards, which are added to `guards`.
fn plain_argument<'p>(
    argument: &'p Pattern,
    guards: &mut Vec<syntax::Code>,
) -> Option<Option<&'p Ident>> {
    match &argument.kind {
        PatternKind::Variable(name) => Some(Some(name)),
        PatternKind::Wildcard | PatternKind::Rest => Some(None),
        PatternKind::Repeat(inner, _) if inner.children().is_empty() => {
            plain_argument(inner, guards)
        }
        PatternKind::Guard(inner, guard) => {
            plain_argument(inner, guards).inspect(|_| guards.push(guard.clone()))
        }
        _ => None,
    }
}

impl Resolver<'_> {
    fn entry(&self, path: &Path) -> Outcome<Rc<KnownPattern>> {
        let known = self
            .scope
            .call
            .as_ref()
            .filter(|call| !call.entry.scope.is_empty());
        let known = known.map_or(&self.types.patterns, |call| &call.entry.uses);
        let wanted = key(&path.tokens);
        match known.iter().find(|entry| entry.0 == wanted) {
            Some((_, entry)) => Ok(entry.clone()),
            None if self.types.loaded.by_key(&wanted).is_some() => Err(error(
                path,
                format!("`{}` is a type, and no named pattern", path.name),
            )
            .into()),
            None => Err(Stop::Missing(path.tokens.clone())),
        }
    }

    /// Goes into the scope of a call at a value of type `ty`.
    pub(super) fn enter(
        &mut self,
        path: &Path,
        arguments: &[Pattern],
        ty: &Type,
        at: &Pattern,
    ) -> Outcome<Entered> {
        let entry = self.entry(path)?;
        self.check_subject(&entry, ty.pointee(), at)?;
        self.enter_entry(entry, arguments, at)
    }

    fn check_subject(&mut self, entry: &KnownPattern, ty: &Type, at: &Pattern) -> Outcome<()> {
        let expected = &entry.definition.subject;
        let is_term = matches!(
            *super::shapes::Scope::default()
                .shape(&entry.definition.named.ty)
                .pointee()
                .clone(),
            Ty::Named(_)
        );
        let has_constructors = !matches!(
            entry.definition.named.pattern.kind,
            PatternKind::Variable(_) | PatternKind::Wildcard
        );
        if is_term && has_constructors && matches!(**ty, Ty::Named(_)) {
            self.types.family(ty, at.extent.first)?;
        }
        let found = self.types.declared_name(ty);
        let may_agree = match &**ty {
            Ty::Opaque(..) => true,
            Ty::Named(_) => found == *expected || self.types.declaration_of(ty).is_none(),
            Ty::Scalar(_) => found == *expected,
            _ => !is_term,
        };
        if may_agree {
            return Ok(());
        }
        let name = &entry.definition.named.name;
        Err(error(
            at,
            format!("expected `{ty}`, and `{name}!` is a pattern for `{expected}`"),
        )
        .into())
    }

    pub(super) fn enter_entry(
        &mut self,
        entry: Rc<KnownPattern>,
        arguments: &[Pattern],
        at: &Pattern,
    ) -> Outcome<Entered> {
        let named = &entry.definition.named;
        if arguments.len() != named.parameters.len() {
            let takes = counted(named.parameters.len(), "argument");
            return Err(error(
                at,
                format!(
                    "`{}!` takes {takes}, and this gives {}",
                    named.name,
                    arguments.len()
                ),
            )
            .into());
        }
        self.depth += 1;
        self.outermost.get_or_insert(at.extent);
        if self.depth > limits::NAMED_DEPTH {
            let message = format!(
                "named patterns may use each other at most {} levels deep",
                limits::NAMED_DEPTH
            );
            return Err(error(&self.outermost.unwrap_or(at.extent), message).into());
        }
        let bound = bound_names(named);
        let mut locals = Vec::new();
        let mut inputs = Vec::new();
        let mut guards = Vec::new();
        let mut own = Vec::new();
        let mut named_arguments = Vec::new();
        for ((parameter, ty), argument) in named.parameters.iter().zip(arguments) {
            if !bound.contains(&parameter) {
                let PatternKind::Value(code) = &argument.kind else {
                    return Err(error(
                        argument,
                        format!(
                            "`{parameter}` is an input of `{}!`, so it is given as `{{ expr }}`",
                            named.name
                        ),
                    )
                    .into());
                };
                inputs.push((parameter.clone(), self.input(&entry, code, ty.as_ref())));
                continue;
            }
            let is_single: bool = named.is_single(parameter);
            let id = match plain_argument(argument, &mut guards) {
                Some(Some(name)) => {
                    let id = self
                        .lookup(name)
                        .ok_or_else(|| error(name, "a variable cannot stand here"))?;
                    named_arguments.push((name.clone(), id, !self.met.contains(&id)));
                    id
                }
                plain => {
                    let id = self.fresh(syntax::ident(
                        &parameter.unraw().to_string(),
                        argument.extent.first,
                    ));
                    self.variables[id.0].is_private = true;
                    let pattern = plain
                        .is_none()
                        .then(|| (argument.clone(), self.scope.clone()));
                    self.parameters.insert(
                        id,
                        Parameter {
                            pattern,
                            is_anonymous: true,
                        },
                    );
                    own.push(id);
                    id
                }
            };
            self.parameters
                .entry(id)
                .and_modify(|parameter| parameter.is_anonymous &= is_single);
            locals.push(Local {
                name: parameter.clone(),
                text: parameter.unraw().to_string(),
                id,
                argument: Some(argument.extent.first),
            });
        }
        let call = Some(Rc::new(Call {
            entry: entry.clone(),
            inputs,
            pieces: Default::default(),
        }));
        let given = locals.len();
        let caller = std::mem::replace(&mut self.scope, Scope { locals, call });
        for pattern in named.patterns() {
            self.declare(pattern)?;
        }
        own.extend(self.scope.locals[given..].iter().map(|local| local.id));
        Ok(Entered {
            entry,
            caller,
            guards,
            own,
            named_arguments,
        })
    }

    /// Leaves a call whose body has these `parts`, and gives the guards of its arguments.
    pub(super) fn leave(
        &mut self,
        entered: Entered,
        parts: &[crate::model::Part<'_>],
    ) -> Outcome<Vec<Code>> {
        let Entered {
            entry,
            caller,
            guards,
            mut own,
            named_arguments,
        } = entered;
        self.scope = caller;
        for (name, id, is_first) in named_arguments
            .into_iter()
            .filter(|_| !entry.scope.is_empty())
        {
            self.mention(|this| {
                if is_first {
                    Mention::Binding(name, this.variables[id.0].clone())
                } else {
                    Mention::Use(name)
                }
            });
        }
        self.depth -= 1;
        self.outermost = self.outermost.filter(|_| self.depth > 0);
        own.retain(|id| self.named_variable(*id).is_some());
        self.check_bound(parts, &own)?;
        Ok(guards
            .iter()
            .map(|guard| self.pure_code(guard, Role::Guard))
            .collect())
    }

    /// The body of the call that has been entered, with its clauses.
    pub(super) fn body(&mut self, entered: Entered, ty: &Type) -> Outcome<Pat> {
        let entry = entered.entry.clone();
        let named = &entry.definition.named;
        let mut pattern = self.pattern(&named.pattern, ty)?;
        let mut bound = Vec::new();
        own_names(&named.pattern, &mut bound);
        for clause in &named.clauses {
            // A clause reads only what is bound before it, whatever else its code mentions.
            let all = self.scope.locals.clone();
            self.scope
                .locals
                .retain(|local| bound.contains(&&local.name));
            pattern = match clause {
                Clause::If(guard) => {
                    Pat::Guard(Rc::new(pattern), self.pure_code(guard, Role::Guard))
                }
                Clause::Extract(clause) => {
                    let code = self.pure_code(
                        &clause.code,
                        Role::Extractor(Box::new(clause.ty.clone()), clause.is_each),
                    );
                    self.scope.locals.clone_from(&all);
                    own_names(&clause.pattern, &mut bound);
                    Pat::And(Rc::new(pattern), Rc::new(self.extraction(clause, code)?))
                }
                Clause::Where(_) => unreachable!("a named pattern normalizes nothing"),
            };
            self.scope.locals = all;
        }
        let guards = self.leave(entered, &[pattern.part()])?;
        Ok(guards.into_iter().fold(pattern, |pattern, guard| {
            Pat::Guard(Rc::new(pattern), guard)
        }))
    }

    pub(super) fn extraction(&mut self, clause: &syntax::Extraction, code: Code) -> Outcome<Pat> {
        let ty = match (&clause.ty, &code.reads[..]) {
            (syn::Type::Infer(_), [only]) => Rc::new(Ty::Pointer(
                crate::model::Pointer::Reference,
                self.variables[only.0].ty.clone(),
            )),
            _ => self.types.extracted(&clause.ty),
        };
        let pattern = self.pattern(&clause.pattern, &ty)?;
        Ok(Pat::Extract(Rc::new(Extraction {
            code,
            ty,
            is_each: clause.is_each,
            pattern,
        })))
    }

    /// Resolves alternatives. What one of them has met, the next has not.
    pub(super) fn alternatives<T>(
        &mut self,
        cases: &[Pattern],
        resolve: impl Fn(&mut Self, &Pattern) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let before = self.applied.clone();
        let case =
            |case: &Pattern| resolve(self, case).inspect(|_| self.applied.clone_from(&before));
        cases.iter().map(case).collect()
    }

    /// `id`, unless it is a parameter that needs no name.
    pub(super) fn named_variable(&self, id: VarId) -> Option<VarId> {
        self.parameters
            .get(&id)
            .is_none_or(|parameter| !parameter.is_anonymous)
            .then_some(id)
    }

    /// `name @ inner` for one term, with the argument if `name` is a parameter.
    pub(super) fn bind(&mut self, name: &Ident, mut inner: Pat, ty: &Type) -> Outcome<Pat> {
        let id = self.occurrence(name, VarKind::Term, ty)?;
        if let Some((argument, scope)) = self
            .parameters
            .get(&id)
            .and_then(|parameter| parameter.pattern.clone())
        {
            let own = std::mem::replace(&mut self.scope, scope);
            let outermost = self.outermost.take();
            let argument = self.pattern(&argument, ty)?;
            self.outermost = outermost;
            self.applied.insert(id);
            self.scope = own;
            inner = if inner == Pat::Any {
                argument
            } else {
                Pat::And(Rc::new(inner), Rc::new(argument))
            };
        }
        Ok(match self.named_variable(id) {
            Some(id) => Pat::Bind(id, Rc::new(inner)),
            None => inner,
        })
    }

    /// The argument for `name`, if that is a parameter which has yet to meet a pattern.
    pub(super) fn argument(&self, name: &Ident) -> Option<&Pattern> {
        let id = self.lookup(name).filter(|id| !self.applied.contains(id))?;
        let parameter = self.parameters.get(&id)?;
        parameter.pattern.as_ref().map(|(pattern, _)| pattern)
    }

    /// An occurrence that need not be one subterm, so that no pattern can be matched against it.
    pub(super) fn loose_occurrence(
        &mut self,
        name: &Ident,
        kind: VarKind,
        ty: &Type,
    ) -> Outcome<VarId> {
        if let Some(argument) = self.argument(name) {
            let message =
                format!("`{name}` is not always one operand, so its argument is a variable or `_`");
            let help =
                format!("test it with an inline guard, or write `one {name}` in the named pattern");
            return Err(error(argument, message).help(help).into());
        }
        Ok(self.occurrence(name, kind, ty)?)
    }

    /// `name[inner]`
    pub(super) fn context(
        &mut self,
        name: &Ident,
        inner: &Pattern,
        ty: &Type,
        at: &Pattern,
    ) -> Outcome<Pat> {
        let Pat::Deep(mut descent, inner) = self.deep(inner, ty, at)? else {
            unreachable!("`deep` gives a search")
        };
        descent.is_traced = true;
        let id = self.loose_occurrence(name, VarKind::Context, ty)?;
        self.parameters.remove(&id);
        if !self.contexts.contains_key(&id) {
            let whole = self.fresh(name.clone());
            self.variables[whole.0].is_private = true;
            self.variables[whole.0].ty = ty.clone();
            self.contexts.insert(id, (descent.clone(), whole));
        }
        let (known, whole) = self.contexts[&id].clone();
        if known != descent {
            return Err(error(
                name,
                format!("`{name}` has a hole of another kind elsewhere in the rule"),
            )
            .into());
        }
        let search = Pat::Deep(descent, Rc::new(Pat::And(inner, Rc::new(Pat::Hole(id)))));
        Ok(Pat::Bind(whole, Rc::new(search)))
    }
}
