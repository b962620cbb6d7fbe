//! Typing blocks, rules and clauses.

use std::rc::Rc;

use proc_macro_error3::Diagnostic;
use proc_macro2::{Span, TokenStream};
use syn::Ident;
use syn::ext::IdentExt;

use super::library::KnownPattern;
use super::resolver::{Free, Resolver};
use super::seen::Mention;
use super::signatures::Signatures;
use super::source::Source;
use super::stop::{Outcome, Stop};
use crate::model::{
    Body, Clause, Container, FamilyKind, FamilyRef, Field, Heirloom, Inheritance, Part, Pat, Rule,
    RuleSet, SymbolRef, Template, TemplateKind, Ty, Type, Values, VarId,
};
use crate::syntax;
use crate::syntax::{PatternKind, TemplateKind as Written};

/// The rules that could be resolved, and what stopped the others.
pub struct Resolved {
    pub set: RuleSet,
    /// For each written rule, the first token of each of its variables.
    pub names: Vec<Vec<Ident>>,
    /// Whether there are no rules, and the subject is an enum without variants.
    pub is_uninhabited: bool,
    pub(super) stops: Vec<Stop>,
    /// Items that make rustc warn, each with the number of its rule.
    pub warnings: Vec<(usize, TokenStream)>,
    /// Types whose constructors some symbol fixes, but that the block has not had to look up.
    pub unread_tags: Vec<(String, TokenStream)>,
    /// Types at which a path was taken for a constant, though it may be a variant.
    pub guessed: Vec<TokenStream>,
    /// Where its rules begin among those of which there are notes.
    pub first_noted: usize,
}

impl Resolved {
    pub fn missing(&self) -> impl Iterator<Item = &TokenStream> {
        self.stops.iter().filter_map(|stop| match stop {
            Stop::Missing(path) => Some(path),
            Stop::Error(_) => None,
        })
    }

    pub fn take_errors(&mut self) -> impl Iterator<Item = Diagnostic> {
        self.stops.drain(..).filter_map(|stop| match stop {
            Stop::Error(error) => Some(error),
            Stop::Missing(_) => None,
        })
    }
}

/// Resolves a block whose subject is `subject`. A `where` clause may build any of the `rewritten` types.
pub fn block(
    block: &syntax::Block,
    subject: Type,
    rewritten: &[FamilyRef],
    types: &mut Signatures,
    source: &mut Source,
) -> Resolved {
    let first_noted = source.notes.mentions.as_ref().map_or(0, Vec::len);
    let mut rules = Vec::new();
    let mut names = Vec::new();
    let mut stops = Vec::new();
    let mut warnings = Vec::new();
    for (number, rule) in block.rules.iter().enumerate() {
        source.notes.warnings.clear();
        let mut resolver = Resolver::new(types, source, Free::Unbound);
        resolver.always_collapses = block.options.always_collapses;
        match resolver.rule(rule, number, &subject, rewritten) {
            Ok(rule) => rules.push(rule),
            Err(stop) => stops.push(stop),
        }
        names.push(resolver.names);
        let noted = source.notes.warnings.drain(..);
        warnings.extend(noted.map(|warning| (number, warning)));
    }

    let family = if block.rules.is_empty() && !block.is_damaged {
        types.family(&subject, block.keyword)
    } else {
        Ok(None)
    };
    let is_uninhabited = family
        .map_err(|stop| stops.push(stop))
        .is_ok_and(|family| family.is_some_and(|family| family.domain().is_empty()));

    let mut tags = Vec::new();
    let mut unread_tags = Vec::new();
    let symbols: Vec<SymbolRef> = types
        .families()
        .iter()
        .flat_map(FamilyRef::symbols)
        .collect();
    for symbol in symbols
        .into_iter()
        .filter(|symbol| !symbol.fixed.is_empty())
    {
        let fields = Resolver::new(types, source, Free::Unbound).tags(
            &symbol,
            block.keyword,
            &mut unread_tags,
        );
        tags.push((symbol, fields));
    }
    Resolved {
        set: RuleSet {
            subject,
            rules,
            texts: source.texts.clone(),
            tags,
        },
        names,
        is_uninhabited,
        first_noted,
        stops,
        warnings,
        unread_tags,
        guessed: std::mem::take(&mut types.guessed),
    }
}

/// Resolves a named pattern as a call with a variable for each parameter, so that its mistakes show where it
/// is declared. Gives the pattern and its variables.
pub fn definition(
    entry: Rc<KnownPattern>,
    ty: &Type,
    types: &mut Signatures,
    source: &mut Source,
) -> Outcome<(Pat, Vec<crate::model::Variable>)> {
    let mut resolver = Resolver::new(types, source, Free::Unbound);
    let named = &entry.definition.named;
    let bound = super::calls::bound_names(named);
    let argument = |(name, _): &(Ident, Option<syn::Type>)| syntax::Pattern {
        kind: if bound.contains(&name) {
            PatternKind::Variable(name.clone())
        } else {
            PatternKind::Value(syntax::Code::new(quote::quote!({ #name })))
        },
        extent: crate::error::Located::location(name),
        number: 0,
    };
    let arguments: Vec<syntax::Pattern> = named.parameters.iter().map(argument).collect();
    let call = syntax::Pattern {
        kind: PatternKind::Tuple(arguments.clone()),
        extent: crate::error::Located::location(&named.name),
        number: 0,
    };
    let pattern = resolver.binding(&call, |this| {
        let entered = this.enter_entry(entry.clone(), &arguments, &call)?;
        this.body(entered, ty.pointee())
    })?;
    Ok((pattern, resolver.variables))
}

/// Resolves the template of `term!`. Also gives the Rust variables that it names.
pub fn term(
    template: &syntax::Template,
    ty: &Type,
    types: &mut Signatures,
    source: &mut Source,
) -> Outcome<(Template, Vec<Ident>)> {
    let mut resolver = Resolver::new(types, source, Free::Owned);
    let template = resolver.template(template, ty)?;
    Ok((template, resolver.names))
}

impl<'a> Resolver<'a> {
    pub(super) fn rule(
        &mut self,
        rule: &syntax::Rule,
        number: usize,
        subject: &Type,
        rewritten: &[FamilyRef],
    ) -> Outcome<Rule> {
        let mut pattern = self.binding_pattern(&rule.pattern, subject)?;
        if let Some(family) = rewritten.iter().find(|family| family.ty == *subject) {
            pattern = outside_wrappers(pattern, family);
            self.redex = Some((family.clone(), pattern.heads()));
        }
        let mut clauses = Vec::new();
        for clause in &rule.clauses {
            match clause {
                syntax::Clause::If(guard) => {
                    self.mention(|_| Mention::Guard(guard.clone()));
                    clauses.push(Clause::If(self.code(guard)));
                    let lets: Vec<String> = guard
                        .lets
                        .iter()
                        .map(|(_, name)| name.unraw().to_string())
                        .collect();
                    self.scope
                        .locals
                        .retain(|local| !lets.contains(&self.variables[local.id.0].name));
                    self.guard_names.extend(lets);
                }
                syntax::Clause::Extract(clause) => {
                    self.mention(|_| Mention::Code(clause.code.clone()));
                    let code = self.code(&clause.code);
                    self.source.annotate(code.id, Box::new(clause.ty.clone()));
                    clauses.push(Clause::Extract(
                        self.binding(&clause.pattern, |this| this.extraction(clause, code))?,
                    ));
                }
                syntax::Clause::Where(clause) => {
                    self.clause(&clause.0, &clause.1, subject, rewritten, &mut clauses)?
                }
            }
        }
        let body = match &rule.body {
            syntax::Body::Expression(code) => Body::Expression(self.code(code)),
            syntax::Body::Template(template) => Body::Template(self.template(template, subject)?),
        };
        let later = clauses.iter().filter_map(Clause::pattern).map(Pat::part);
        self.find_ties(
            &std::iter::once(pattern.part())
                .chain(later)
                .collect::<Vec<_>>(),
        );
        Ok(Rule {
            number,
            variables: std::mem::take(&mut self.variables),
            pattern,
            clauses,
            body,
        })
    }

    /// A pattern whose variables stay in scope for the rest of the rule.
    pub(super) fn binding_pattern(&mut self, pattern: &syntax::Pattern, ty: &Type) -> Outcome<Pat> {
        self.binding(pattern, |this| this.pattern(pattern, ty))
    }

    fn binding(
        &mut self,
        pattern: &syntax::Pattern,
        resolve: impl FnOnce(&mut Self) -> Outcome<Pat>,
    ) -> Outcome<Pat> {
        let outer = self.scope.locals.len();
        self.declare(pattern)?;
        let resolved = resolve(self)?;
        let declared: Vec<VarId> = self.scope.locals[outer..]
            .iter()
            .map(|local| local.id)
            .collect();
        self.check_bound(&[resolved.part()], &declared)?;
        self.find_filled(&resolved);
        Ok(resolved)
    }

    pub(super) fn clause(
        &mut self,
        pattern: &syntax::Pattern,
        template: &syntax::Template,
        subject: &Type,
        rewritten: &[FamilyRef],
        out: &mut Vec<Clause>,
    ) -> Outcome<()> {
        if let (PatternKind::Tuple(patterns), Written::Tuple(templates)) =
            (&pattern.kind, &template.kind)
            && patterns.len() == templates.len()
        {
            return patterns
                .iter()
                .zip(templates)
                .try_for_each(|(pattern, template)| {
                    self.clause(pattern, template, subject, rewritten, out)
                });
        }
        let named = match (&template.kind, &pattern.kind) {
            (Written::Constructor(path, _), _)
            | (Written::Code(_), PatternKind::Constructor(path, _)) => Some(path),
            _ => None,
        };
        let builds = |family: &&FamilyRef| {
            named.is_some_and(|path| {
                let owner = path.qualifier.clone().into_iter().last();
                self.types.has_constructor(family, &path.name)
                    && owner.is_none_or(|owner| owner.to_string() == family.ty.to_string())
            })
        };
        let own = rewritten
            .iter()
            .filter(|family| self.types.declaration_of(subject) == family.declaration);
        let ty = match &template.kind {
            Written::Variable(name) if let Some(id) = self.lookup(name) => {
                let ty = &self.variables[id.0].ty;
                self.types
                    .position(ty, rewritten.iter())
                    .map_or(ty, |owner| &rewritten[owner].ty)
                    .clone()
            }
            _ => own
                .chain(rewritten)
                .find(builds)
                .map_or(subject, |family| &family.ty)
                .clone(),
        };
        let is_code = matches!(template.kind, Written::Code(_));
        let template = self.template(template, &ty)?;
        let pattern = self.binding_pattern(pattern, &ty).map_err(|stop| match stop {
            Stop::Error(error) if is_code => Stop::Error(error.help(
                "to match a value of another type, name that, as in `where Some(n): Option<u32> = { .. }`".into(),
            )),
            other => other,
        })?;
        out.push(Clause::Where(pattern, template));
        Ok(())
    }

    /// The fields that `symbol` fixes. A value whose type is not at hand is told from others by its text.
    pub(super) fn tags(
        &mut self,
        symbol: &SymbolRef,
        span: Span,
        unread: &mut Vec<(String, TokenStream)>,
    ) -> Vec<(usize, Pat)> {
        let written = self
            .types
            .written_symbol(symbol)
            .and_then(|written| written.over.clone());
        let mut tags = Vec::new();
        for (&field, (_, value)) in symbol
            .fixed
            .iter()
            .zip(written.map(|over| over.1).unwrap_or_default())
        {
            let ty = &symbol.fields()[field].ty;
            let tokens = value.tokens;
            let is_at_hand = match self.types.family(ty.pointee(), span) {
                Err(Stop::Missing(path)) => {
                    unread.push((symbol.family.variants[symbol.variant].name.clone(), path));
                    false
                }
                _ => true,
            };
            let pattern = syntax::Pattern::from_tokens(tokens.clone())
                .ok()
                .filter(|_| is_at_hand);
            let exact = pattern.and_then(|pattern| self.pattern(&pattern, ty).ok());
            tags.push((
                field,
                match exact {
                    Some(exact) => exact,
                    // Other patterns name the constructors of this type, so a text would not compare with them.
                    None if is_at_hand => Pat::Equal(self.source.shared_code(tokens)),
                    None => Pat::Text(Values::one(self.source.text(syntax::text(&tokens)))),
                },
            ));
        }
        tags
    }
}

/// A pass visits a transparent wrapper and its operand. A rule that looks at constructors applies to the
/// operand alone, unless it names the wrapper. So it fires once, and leaves the wrapper where it is.
fn outside_wrappers(pattern: Pat, family: &FamilyRef) -> Pat {
    let heads = pattern.heads();
    let wrappers: Vec<Pat> = family
        .wrappers()
        .filter(|&(variant, _)| heads.contains(variant as u128))
        .map(|(variant, _)| {
            Pat::Node(
                family.clone(),
                variant,
                vec![Pat::Any; family.variants[variant].fields.len()].into(),
            )
        })
        .collect();
    let is_blind = pattern
        .part()
        .walk()
        .all(|part| matches!(part, Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Guard(..))));
    if wrappers.is_empty() || is_blind || pattern.names_wrapper() {
        return pattern;
    }
    let is_no_wrapper = Pat::Not(Rc::new(Pat::Or(wrappers.into())), Vec::new());
    Pat::And(Rc::new(is_no_wrapper), Rc::new(pattern))
}

/// What holds the place of a term of `family` while a step moves its parts. `may_invent` allows any
/// variant whose fields are plain values.
pub fn placeholder(
    family: &FamilyRef,
    may_invent: bool,
    types: &mut Signatures,
    source: &mut Source,
) -> Outcome<Option<Template>> {
    let embedded = family
        .variants
        .first()
        .and_then(|variant| variant.embedding.as_ref())
        .filter(|_| family.embeds_enum());
    let numbers = family
        .declaration
        .into_iter()
        .chain(embedded.and_then(|embedding| embedding.inner.0.declaration));
    let written = numbers
        .filter_map(|number| types.loaded[number].declaration.marks.placeholder.clone())
        .next();
    if let Some(written) = written {
        let mut resolver = Resolver::new(types, source, Free::Borrowed);
        resolver.redex = Some((family.clone(), Values::all()));
        return resolver.template(&written, &family.ty).map(Some);
    }
    let of = |ty: &Type, kind: TemplateKind| Template {
        ty: ty.clone(),
        kind,
    };
    if family.kind == FamilyKind::List {
        let may_be_empty = family
            .ty
            .list()
            .is_some_and(|list| !matches!(list.container, Container::Array(_)));
        return Ok(may_be_empty.then(|| of(&family.ty, TemplateKind::List(Vec::new()))));
    }
    let has_default = |ty: &Type| match &**ty {
        Ty::Scalar(_) | Ty::Option(_) => true,
        Ty::Text(name) => name == "String",
        Ty::List(list) => list.container == Container::Vec,
        _ => false,
    };
    let value = |(index, field): (usize, &Field), count: usize| {
        if field.is_outer && !family.is_open {
            let sources = family
                .variants
                .iter()
                .enumerate()
                .map(|(variant, other)| Heirloom {
                    variant,
                    field: other.fields.len() - (count - index),
                    within: None,
                });
            return Some(of(
                &field.ty,
                TemplateKind::Inherited(Inheritance {
                    family: family.clone(),
                    sources: sources.collect(),
                    otherwise: None,
                }),
            ));
        }
        (may_invent && has_default(&field.ty)).then(|| of(&field.ty, TemplateKind::Default(None)))
    };
    let candidates = family
        .variants
        .iter()
        .enumerate()
        .filter(|(_, variant)| !variant.is_open && !variant.may_grow)
        .filter_map(|(index, variant)| {
            let fields = variant
                .fields
                .iter()
                .enumerate()
                .map(|field| value(field, variant.fields.len()));
            Some((index, fields.collect::<Option<Vec<_>>>()?))
        });
    let simplest = candidates.min_by_key(|(_, fields)| fields.len());
    Ok(simplest.map(|(variant, fields)| {
        of(
            &family.ty,
            TemplateKind::Node(family.clone(), variant, fields, true),
        )
    }))
}
