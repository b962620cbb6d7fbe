//! Typing a pattern for one value.

use std::rc::Rc;

use proc_macro_error3::Diagnostic;

use super::arguments::{by_name, check_style, slots, split_labels, wrong_count};
use super::literals::mismatch;
use super::long_form::wrapped;
use super::resolver::Resolver;
use super::signatures::Constructor;
use super::source::Role;
use super::stop::{Outcome, Stop};
use crate::error::{Located, error, warning};
use crate::model::Storage;
use crate::model::{
    Collapse, Descent, FamilyRef, ListOf, ListPattern, Operands, Pat, SymbolRef, Ty, Type,
};
use crate::syntax::{Arguments, Path, Pattern, PatternKind};

impl Resolver<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern, ty: &Type) -> Outcome<Pat> {
        self.note_type(pattern, ty);
        self.refuse_in_egraph(pattern)?;
        self.grow(pattern)?;
        let ty = ty.pointee();
        Ok(match &pattern.kind {
            PatternKind::Wildcard => Pat::Any,
            PatternKind::Variable(name) => self.bind(name, Pat::Any, ty)?,
            PatternKind::At(name, inner) => {
                let inner = self.pattern(inner, ty)?;
                self.bind(name, inner, ty)?
            }
            PatternKind::Call(path, arguments) => {
                let entered = self.enter(path, arguments, ty, pattern)?;
                self.body(entered, ty)?
            }
            PatternKind::Context(name, inner) => self.context(name, inner, ty, pattern)?,
            PatternKind::Constructor(path, Arguments::None) if self.is_constant(path, ty) => {
                if self.scope.call.is_some()
                    && matches!(self.constant(path, ty), Pat::Native(_) | Pat::Equal(_))
                {
                    Pat::Equal(self.value(&path.tokens, ty))
                } else {
                    self.constant(path, ty)
                }
            }
            PatternKind::Constructor(path, arguments) => {
                self.constructor(path, arguments, ty, pattern)?
            }
            PatternKind::Literal(literal) => self.literal(literal, pattern, ty)?,
            PatternKind::Range(lower, upper, is_inclusive) => self.range(
                [lower.as_deref(), upper.as_deref()],
                *is_inclusive,
                pattern,
                ty,
            )?,
            PatternKind::Tuple(parts) => match (&**ty, self.tuple_family(ty)?) {
                (Ty::Tuple(_), Some(family)) => {
                    self.positional(&family, 0, parts, None, pattern)?
                }
                _ => return Err(self.unexpected(pattern, ty, "a tuple").into()),
            },
            PatternKind::List(items) => match ty.list() {
                Some(list) => self.list(
                    ListOf::List(list.clone()),
                    &items.iter().collect::<Vec<_>>(),
                    pattern,
                )?,
                None => return Err(self.unexpected(pattern, ty, "a list").into()),
            },
            PatternKind::Value(code) => Pat::Equal(self.value(&code.tokens, ty)),
            PatternKind::Not(inner) => {
                let (inner, compared) = self.scoped(
                    inner,
                    |this| this.pattern(inner, ty),
                    |inner| vec![inner.part()],
                )?;
                Pat::Not(Rc::new(inner), compared)
            }
            PatternKind::Deep(inner) => self.deep(inner, ty, pattern)?,
            PatternKind::One(inner) => self.pattern(inner, ty)?,
            PatternKind::Or(cases) => Pat::Or(
                self.alternatives(cases, |this, case| this.pattern(case, ty))?
                    .into(),
            ),
            PatternKind::Guard(inner, guard) => Pat::Guard(
                Rc::new(self.pattern(inner, ty)?),
                self.pure_code(guard, Role::Guard),
            ),
            PatternKind::Default(..) => {
                let message = "a default works only among the operands of a symbol, or of a tuple variant whose fields are all `Self`";
                return Err(error(pattern, message).into());
            }
            PatternKind::Rest
            | PatternKind::Repeat(..)
            | PatternKind::Greed(..)
            | PatternKind::Seq(_) => {
                let error = error(
                    pattern,
                    "a sequence can stand only in a list, or among the operands of a symbol",
                );
                let help = match ty.list() {
                    Some(_) => "this field is a list: put the sequence in `[..]`, or mark the variant `#[term(variadic)]`".into(),
                    None => format!("exactly one `{ty}` stands here"),
                };
                return Err(error.help(help).into());
            }
        })
    }

    fn constructor(
        &mut self,
        path: &Path,
        arguments: &Arguments<Pattern>,
        ty: &Type,
        at: &Pattern,
    ) -> Outcome<Pat> {
        self.note_constructor(path, arguments, ty, |value| value.extent.first);
        let constructor = self.types.constructor(path, ty)?;
        let (family, index, labels) = match &constructor {
            Constructor::Struct(family) => return self.long_struct(family, arguments, at),
            Constructor::Variant(family, index) => {
                (family, *index, family.variants[*index].labels())
            }
            Constructor::Symbol(symbol) => (&symbol.family, symbol.variant, symbol.labels()),
        };
        let variant = &family.variants[index];
        let (given, arguments) = split_labels(variant, &labels, arguments, &path.name.to_string())?;
        let mut written = vec![None; variant.fields.len()];
        for &(field, label) in &given {
            written[field] = Some(label);
        }
        let labels = (!given.is_empty())
            .then(|| self.node(family, index, &written))
            .transpose()?;
        let enclosing = std::mem::replace(&mut self.labels, labels);
        let pattern = match &constructor {
            _ if let Some(inner) = wrapped(&constructor, &arguments) => {
                self.long_variant(family, index, inner)
            }
            Constructor::Symbol(symbol) => self.symbol(symbol, &arguments, at),
            Constructor::Variant(..) | Constructor::Struct(_) => {
                self.variant(family, index, &arguments, at)
            }
        };
        let pattern = match std::mem::replace(&mut self.labels, enclosing) {
            Some(labels) => with_labels(pattern?, labels),
            None => pattern?,
        };
        if self.types.storage == Storage::EGraph && family.is_linked {
            let is_associative =
                matches!(&constructor, Constructor::Symbol(symbol) if symbol.is_associative());
            return match (is_associative, family.has_wrappers()) {
        (true, _) => Err(not_in_egraph(at, "flatten an associative symbol", "a class has many bracketings, and may hold itself: match two operands, and add associativity as a rule").into()),
        (_, true) => Err(not_in_egraph(at, "look through a transparent variant", "a wrapper is equal to its operand, so put both in one class").into()),
        _ => Ok(Pat::Member(Rc::new(pattern))),
    };
        }
        Ok(if variant.is_transparent {
            Pat::Stored(family.clone(), Rc::new(pattern))
        } else {
            pattern
        })
    }

    pub(super) fn refuse_in_egraph(&self, pattern: &Pattern) -> Outcome<()> {
        let (what, why) = match pattern.kind {
            _ if self.types.storage != Storage::EGraph => return Ok(()),
            PatternKind::Deep(_) | PatternKind::Context(..) => (
                "search with `deep`",
                "a class may have infinitely many subterms: search each class of the graph instead",
            ),
            PatternKind::Not(_) => (
                "match `!`",
                "a class that lacks a node now may get it later: use a guard",
            ),
            PatternKind::Default(..) => (
                "match a default",
                "a default has no class: write one rule with the operand, and one without",
            ),
            _ => return Ok(()),
        };
        Err(not_in_egraph(pattern, what, why).into())
    }

    /// `deep inner`, at a value of type `ty`.
    pub(super) fn deep(&mut self, inner: &Pattern, ty: &Type, at: &Pattern) -> Outcome<Pat> {
        let span = at.extent.first;
        let other = self.other_type(inner, ty, span)?;
        let is_from_outside = other.is_some();
        let family = self.types.family(other.as_ref().unwrap_or(ty), span)?;
        let Some(family) = family.filter(|family| family.declaration.is_some()) else {
            return Err(error(at, format!("`deep` searches a term, and this is `{ty}`")).into());
        };
        let inner = self.pattern(inner, other.as_ref().unwrap_or(ty))?;
        let keeps_wrappers = inner.names_wrapper();
        Ok(Pat::Deep(
            Descent {
                family,
                is_from_outside,
                keeps_wrappers,
                is_traced: false,
            },
            Rc::new(inner),
        ))
    }

    /// The type that `pattern` names by a path at its root, unless that is `ty`.
    fn other_type(
        &mut self,
        pattern: &Pattern,
        ty: &Type,
        span: proc_macro2::Span,
    ) -> Outcome<Option<Type>> {
        let path = match &pattern.kind {
            PatternKind::Constructor(path, _) if !path.qualifier.is_empty() => path,
            PatternKind::At(_, inner) | PatternKind::Guard(inner, _) | PatternKind::One(inner) => {
                return self.other_type(inner, ty, span);
            }
            PatternKind::Or(cases) => return self.other_type(&cases[0], ty, span),
            _ => return Ok(None),
        };
        for leaf in ty.leaves() {
            self.types.family(leaf, span)?;
        }
        let is_own = matches!(**ty, Ty::Named(_))
            && match self.types.constructor(path, ty) {
                Err(missing @ Stop::Missing(_)) => return Err(missing),
                found => found.is_ok(),
            };
        let Ok(owner) = syn::parse2(path.owner()) else {
            return Ok(None);
        };
        let other = self.types.header(&owner);
        Ok((!is_own && other.to_string() != ty.to_string()).then_some(other))
    }

    /// At a number, a character or a string, a path is a constant. At a type whose constructors the block
    /// does not know, it is one if it is spelt as one.
    pub(super) fn is_constant(&mut self, path: &Path, ty: &Type) -> bool {
        let name = path.name.to_string();
        let is_spelt_so = name.len() > 1 && !name.contains(char::is_lowercase);
        match &**ty {
            // A user's own `Symbol` has constructors.
            Ty::Text(name) if name == "Symbol" => is_spelt_so,
            Ty::Scalar(_) | Ty::Text(_) => true,
            Ty::Named(_) | Ty::Opaque(..) => {
                is_spelt_so && !path.qualifier.is_empty() && self.types.takes_for_constant(path, ty)
            }
            Ty::Pointer(..) | Ty::List(_) | Ty::Tuple(_) | Ty::Option(_) | Ty::Result(..) => false,
        }
    }

    pub(super) fn tuple_family(&mut self, ty: &Type) -> Outcome<Option<FamilyRef>> {
        if matches!(**ty, Ty::Tuple(_)) {
            self.types.family(ty, proc_macro2::Span::call_site())
        } else {
            Ok(None)
        }
    }

    pub(super) fn unexpected(&self, at: &impl Located, ty: &Type, found: &str) -> Diagnostic {
        let error = mismatch(at, ty, found);
        match &**ty {
            Ty::Named(_) if self.types.declaration_of(ty).is_none() => error.help(format!(
                "write a constructor of `{ty}`; if it is an alias, say what for with `#[term(as = ..)]` on the field"
            )),
            Ty::Named(_) if found == "a list" => error.help("a variant with a law takes its operands directly, as in `Add(a, b)`".into()),
            _ => error,
        }
    }

    pub(super) fn variant(
        &mut self,
        family: &FamilyRef,
        index: usize,
        arguments: &Arguments<Pattern>,
        at: &Pattern,
    ) -> Outcome<Pat> {
        let variant = &family.variants[index];
        check_style(variant, arguments, at)?;
        if variant.may_grow && lists_all_fields(arguments) {
            let note = format!(
                "`{}` is `#[non_exhaustive]` in another crate, which may add fields: end with `..`",
                variant.name
            );
            let warning = warning(at.extent.first, "NonExhaustive", &note);
            self.source.notes.warnings.push(warning);
        }
        match arguments {
            Arguments::None => self.node(family, index, &vec![None; variant.fields.len()]),
            Arguments::Named(fields, has_rest) => {
                let written = by_name(variant, fields, *has_rest, at)?;
                self.node(family, index, &written)
            }
            Arguments::Positional(parts) | Arguments::Labelled(_, parts) => {
                let holder = ListOf::Variant(family.clone(), index);
                let is_all_self = variant
                    .fields
                    .iter()
                    .all(|field| !field.is_operand() || *field.ty.pointee() == family.ty);
                if is_all_self && parts.iter().any(super::items::has_default) {
                    return self.list(holder, &parts.iter().collect::<Vec<_>>(), at);
                }
                self.positional(family, index, parts, None, at)
            }
        }
    }

    pub(super) fn node(
        &mut self,
        family: &FamilyRef,
        index: usize,
        written: &[Option<&Pattern>],
    ) -> Outcome<Pat> {
        let fields = family.variants[index].fields.iter().zip(written);
        let fields = fields.map(|(field, pattern)| {
            pattern.map_or(Ok(Pat::Any), |pattern| self.pattern(pattern, &field.ty))
        });
        Ok(Pat::Node(
            family.clone(),
            index,
            fields.collect::<Outcome<_>>()?,
        ))
    }

    /// Fields by position, with at most one `..` among them. Under `symbol`, only its operands count.
    fn positional(
        &mut self,
        family: &FamilyRef,
        index: usize,
        parts: &[Pattern],
        symbol: Option<&SymbolRef>,
        at: &Pattern,
    ) -> Outcome<Pat> {
        let variant = &family.variants[index];
        let is_rest = |part: &Pattern| matches!(part.kind, PatternKind::Rest);
        let rest = parts.iter().position(is_rest);
        if let Some(second) = parts.iter().filter(|part| is_rest(part)).nth(1) {
            return Err(error(second, "`..` can stand only once among fixed fields").into());
        }
        if let Some(sequence) = parts
            .iter()
            .find(|part| !is_rest(part) && super::items::is_sequence(part))
        {
            let ty = variant
                .fields
                .iter()
                .zip(parts)
                .find(|(_, part)| std::ptr::eq(*part, sequence));
            self.pattern(sequence, ty.map_or(&family.ty, |(field, _)| &field.ty))?;
        }
        let given = parts.len() - usize::from(rest.is_some());
        let slots: Vec<usize> = symbol.map_or_else(
            || slots(variant, rest.is_none().then_some(given)),
            |symbol| symbol.operands.fields().to_vec(),
        );
        if given > slots.len() || rest.is_none() && (given < slots.len() || variant.is_open) {
            return Err(wrong_count(
                at,
                symbol.map_or(&variant.name, |symbol| &symbol.name),
                slots.len(),
                given,
            )
            .into());
        }
        if let Some(late) = rest
            .and_then(|rest| parts.get(rest + 1))
            .filter(|_| variant.is_open)
        {
            return Err(error(
                late,
                "the signature leaves out this variant's last fields, so nothing can follow `..`",
            )
            .into());
        }
        let mut written = vec![None; variant.fields.len()];
        for (position, part) in parts.iter().enumerate().filter(|(_, part)| !is_rest(part)) {
            let is_late = rest.is_some_and(|rest| position > rest);
            written[slots[if is_late {
                slots.len() + position - parts.len()
            } else {
                position
            }]] = Some(part);
        }
        self.node(family, index, &written)
    }

    fn symbol(
        &mut self,
        symbol: &SymbolRef,
        arguments: &Arguments<Pattern>,
        at: &Pattern,
    ) -> Outcome<Pat> {
        let holder = ListOf::Symbol(symbol.clone());
        let variant = &symbol.family.variants[symbol.variant];
        let any_application = Pat::List(Rc::new(ListPattern::any(holder.clone())));
        let is_plain = !symbol.has_law() && symbol.list().is_none();
        let (fields, has_rest) = match arguments {
            Arguments::None if symbol.operands.fields().is_empty() => return Ok(any_application),
            Arguments::None => {
                return Err(error(
                    at,
                    format!("`{0}` takes operands: write `{0}(..)`", symbol.name),
                )
                .into());
            }
            Arguments::Positional(parts)
                if is_plain && !parts.iter().any(super::items::has_default) =>
            {
                let fields =
                    self.positional(&symbol.family, symbol.variant, parts, Some(symbol), at)?;
                return Ok(Pat::And(Rc::new(any_application), Rc::new(fields)));
            }
            Arguments::Positional(parts) | Arguments::Labelled(_, parts) => {
                return self.list(holder, &parts.iter().collect::<Vec<_>>(), at);
            }
            Arguments::Named(fields, has_rest) => (fields, *has_rest),
        };

        let mut written = by_name(variant, fields, has_rest || !symbol.fixed.is_empty(), at)?;
        let wildcard = Pattern::new(PatternKind::Wildcard, at.extent);
        let operands = match &symbol.operands {
            Operands::Fields(fields)
                if !is_plain && fields.iter().any(|&field| written[field].is_some()) =>
            {
                Some(
                    fields
                        .iter()
                        .map(|&field| written[field].take().unwrap_or(&wildcard))
                        .collect::<Vec<_>>(),
                )
            }
            Operands::List(field)
                if let Some(Pattern {
                    kind: PatternKind::List(items),
                    ..
                }) = written[*field] =>
            {
                written[*field] = None;
                Some(items.iter().collect())
            }
            _ => None,
        };
        let mut application = operands.map_or(Ok(any_application), |operands| {
            self.list(holder, &operands, at)
        })?;
        if let Pat::List(list) = &mut application {
            Rc::make_mut(list).collapse = Collapse::Never;
        }
        Ok(Pat::And(
            Rc::new(application),
            Rc::new(self.node(&symbol.family, symbol.variant, &written)?),
        ))
    }
}

/// `pattern`, of a variant or a symbol, with the `labels` of that variant.
fn with_labels(pattern: Pat, labels: Pat) -> Pat {
    match (&pattern, &labels) {
        (Pat::Node(family, variant, operands), Pat::Node(_, _, labels)) => {
            let either = |(operand, label): (&Pat, &Pat)| {
                if *operand == Pat::Any { label } else { operand }.clone()
            };
            Pat::Node(
                family.clone(),
                *variant,
                operands.iter().zip(&**labels).map(either).collect(),
            )
        }
        (Pat::List(list), _) if list.collapses() && labels.part().binds().next().is_none() => {
            collapsing(list, labels)
        }
        _ => Pat::And(Rc::new(pattern), Rc::new(labels)),
    }
}

/// A pattern with a default and with labels that bind nothing. To it, an application under other labels
/// is no application.
fn collapsing(list: &ListPattern, labels: Pat) -> Pat {
    let labels = Rc::new(labels);
    let of = |list: ListPattern| Rc::new(Pat::List(Rc::new(list)));
    let application = Pat::And(of(ListPattern::any(list.of.clone())), labels.clone());
    let compared = labels.part().needs();
    let other = Rc::new(Pat::Not(Rc::new(application), compared));
    let alone = ListPattern {
        collapse: Collapse::Alone,
        ..list.clone()
    };
    let cases = [
        Pat::And(labels, of(list.clone())),
        Pat::And(other, of(alone)),
    ];
    Pat::Or(cases.into())
}

fn not_in_egraph(at: &Pattern, what: &str, why: &str) -> Diagnostic {
    error(at, format!("an e-graph cannot {what}")).note(why.into())
}

fn lists_all_fields(arguments: &Arguments<Pattern>) -> bool {
    let is_rest = |part: &Pattern| matches!(part.kind, PatternKind::Rest);
    match arguments {
        Arguments::None => false,
        Arguments::Named(_, has_rest) => !has_rest,
        Arguments::Positional(parts) | Arguments::Labelled(_, parts) => !parts.iter().any(is_rest),
    }
}
