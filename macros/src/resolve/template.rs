//! Typing a template.

use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::arguments::{by_name, check_style, wrong_count};
use super::literals;
use super::pattern::is_constant;
use super::resolver::{Free, Resolver};
use super::signatures::Constructor;
use super::stop::Outcome;
use crate::error::{error, suggest};
use crate::model::{
    Container, FamilyRef, Operands, Piece, Pointer, SymbolRef, Template, TemplateKind, Ty, Type,
    VarKind,
};
use crate::syntax::{self, Arguments, TemplateKind as Written};

impl Resolver<'_> {
    /// A default or an identity: its names are those of the enclosing Rust code.
    pub(super) fn closed_template(
        &mut self,
        template: &syntax::Template,
        ty: &Type,
    ) -> Outcome<Template> {
        let outer = (
            std::mem::take(&mut self.in_scope),
            std::mem::replace(&mut self.free, Free::Borrowed),
        );
        let template = self.template(template, ty);
        (self.in_scope, self.free) = outer;
        template
    }

    pub(super) fn template(
        &mut self,
        template: &syntax::Template,
        field: &Type,
    ) -> Outcome<Template> {
        self.grow(template)?;
        let ty = field.pointee();
        let is_built = matches!(
            template.kind,
            Written::Constructor(..) | Written::Tuple(_) | Written::List(_)
        );
        if is_built
            && field.pointers().contains(&Pointer::Reference)
            && !matches!(**ty, Ty::Text(_))
        {
            return Err(error(
                template,
                "a template cannot build a term behind a reference",
            )
            .help("give the reference as `{ expr }`".into())
            .into());
        }
        let kind = match &template.kind {
            Written::Variable(name) => self.variable(name, ty, false)?,
            Written::Code(code) => TemplateKind::Code(self.code(code, false)),
            Written::Splice(_) => {
                let error = error(
                    template,
                    "a sequence can stand only in a list, or among the operands of a symbol",
                );
                return Err(error.help(format!("exactly one `{ty}` stands here")).into());
            }
            Written::Literal(literal) => {
                let value = match (&**ty, &literal.value) {
                    (Ty::Scalar(scalar), _) => {
                        Some(literals::scalar(literal, *scalar, template, ty)?)
                    }
                    (Ty::Text(_), syn::Lit::Str(text)) => {
                        Some(self.source.text(text.value()) as u128)
                    }
                    (Ty::Named(_) | Ty::Opaque(..), _)
                        if self.types.declaration_of(ty).is_none() =>
                    {
                        None
                    }
                    _ => return Err(self.unexpected(template, ty, "a literal").into()),
                };
                TemplateKind::Literal(self.source.shared_code(literal.to_token_stream()), value)
            }
            Written::Constructor(path, Arguments::None) if is_constant(path, ty) => {
                TemplateKind::Literal(self.source.shared_code(path.tokens.clone()), None)
            }
            Written::Constructor(path, _)
                if !syntax::is_capitalized(&path.name)
                    && self.types.constructor(path, ty).is_err() =>
            {
                return Err(error(template, "Rust code in a template goes in braces").into());
            }
            Written::Constructor(path, arguments) => match self.types.constructor(path, ty)? {
                Constructor::Variant(family, variant) => {
                    self.build_variant(&family, variant, arguments, template)?
                }
                Constructor::Symbol(symbol) => self.build_symbol(&symbol, arguments, template)?,
            },
            Written::Tuple(parts) => match self.tuple_family(ty)? {
                Some(family) => {
                    self.build_variant(&family, 0, &Arguments::Positional(parts.clone()), template)?
                }
                None => return Err(self.unexpected(template, ty, "a tuple").into()),
            },
            Written::List(pieces) => {
                let list = ty
                    .list()
                    .ok_or_else(|| self.unexpected(template, ty, "a list"))?;
                let pieces = self.pieces(pieces.iter(), &list.item)?;
                let is_exact = pieces.iter().all(|piece| matches!(piece, Piece::One(_)));
                if let Some(length) = list
                    .fixed_length()
                    .filter(|&length| is_exact && length != pieces.len())
                {
                    return Err(error(
                        template,
                        format!(
                            "this array has {length} items, and the template gives {}",
                            pieces.len()
                        ),
                    )
                    .into());
                }
                TemplateKind::List(pieces)
            }
        };
        Ok(Template {
            ty: ty.clone(),
            kind,
        })
    }

    fn variable(
        &mut self,
        name: &syn::Ident,
        ty: &Type,
        is_spliced: bool,
    ) -> Outcome<TemplateKind> {
        let text = name.unraw().to_string();
        let is_from_guard = self.guard_names.contains(&text);
        let Some(id) = self.lookup(&text).filter(|_| !is_from_guard) else {
            return match self.free {
                Free::Owned => {
                    let id = self
                        .names
                        .iter()
                        .position(|other| other == name)
                        .map(crate::model::VarId);
                    Ok(TemplateKind::Variable(
                        id.unwrap_or_else(|| self.fresh(name.clone())),
                    ))
                }
                Free::Unbound if !is_from_guard => {
                    let known = self
                        .in_scope
                        .iter()
                        .map(|variable| &*self.variables[variable.0].name);
                    let error = error(name, format!("`{name}` is not bound by this rule"))
                        .note(format!("a Rust value is written `{{ {name} }}`"));
                    Err(suggest(error, &text, known).into())
                }
                _ => Ok(TemplateKind::Code(
                    self.code(&syntax::Code::new(quote!(&#name)), false),
                )),
            };
        };
        let variable = &self.variables[id.0];
        let own = variable
            .ty
            .list()
            .filter(|_| is_spliced && variable.kind == VarKind::Term && !variable.is_optional)
            .map(|list| list.item.pointee());
        let problem = match (variable.kind, variable.is_optional, is_spliced) {
            (VarKind::Sequence, _, false) => {
                format!("`{name}` is a sequence, and one `{ty}` belongs here")
            }
            (VarKind::Term, true, false) => {
                format!("`{name}` may be absent, and one `{ty}` belongs here")
            }
            (VarKind::Term, false, true) if own.is_none() => {
                return Err(error(
                    name,
                    format!("`{name}` is one term, so write it without `*` or `?`"),
                )
                .into());
            }
            _ if self.types.differ(own.unwrap_or(&variable.ty), ty) => {
                return Err(error(
                    name,
                    format!("expected `{ty}`, and `{name}` is `{}`", variable.ty),
                )
                .into());
            }
            _ => return Ok(TemplateKind::Variable(id)),
        };
        let mark = if variable.kind == VarKind::Sequence {
            '*'
        } else {
            '?'
        };
        Err(error(name, problem)
            .help(format!(
                "in a list or among a symbol's operands, write `{name}{mark}`"
            ))
            .into())
    }

    fn pieces<'t>(
        &mut self,
        written: impl Iterator<Item = &'t syntax::Template>,
        item: &Type,
    ) -> Outcome<Vec<Piece>> {
        let ty = item.pointee();
        let piece = |piece: &syntax::Template| match &piece.kind {
            Written::Splice(inner) => match &inner.kind {
                Written::Variable(name) => Ok(Piece::Splice(Template {
                    ty: ty.clone(),
                    kind: self.variable(name, ty, true)?,
                })),
                _ => self.template(inner, item).map(Piece::Splice),
            },
            _ => self.template(piece, item).map(Piece::One),
        };
        written.map(piece).collect()
    }

    /// A field of the node `at`, which may have left it out.
    fn field(
        &mut self,
        written: Option<&syntax::Template>,
        ty: &Type,
        at: &syntax::Template,
    ) -> Outcome<Template> {
        if let Some(template) = written {
            return self.template(template, ty);
        }
        let mut blame = proc_macro2::Literal::string(&ty.to_string());
        blame.set_span(at.extent.first);
        let blame = self.source.shared_code(blame.into_token_stream());
        Ok(Template {
            ty: ty.pointee().clone(),
            kind: TemplateKind::Default(Some(blame)),
        })
    }

    fn build_variant(
        &mut self,
        family: &FamilyRef,
        index: usize,
        arguments: &Arguments<syntax::Template>,
        at: &syntax::Template,
    ) -> Outcome<TemplateKind> {
        let variant = &family.variants[index];
        check_style(variant, arguments, at)?;
        if variant.is_open {
            return Err(error(
                at,
                format!(
                    "`{}` cannot be built, as its signature leaves out fields",
                    variant.name
                ),
            )
            .into());
        }
        let written = match arguments {
            Arguments::None => vec![None; variant.fields.len()],
            Arguments::Named(fields, _) => by_name(variant, fields, false, at)?,
            Arguments::Positional(parts) => {
                let has_all = parts.len() >= variant.fields.len();
                let is_written = |field: &crate::model::Field| has_all || !field.is_skipped;
                let takes = variant
                    .fields
                    .iter()
                    .filter(|field| is_written(field))
                    .count();
                if parts.len() != takes
                    && !parts
                        .iter()
                        .any(|part| matches!(part.kind, Written::Splice(_)))
                {
                    return Err(wrong_count(at, &variant.name, takes, parts.len()).into());
                }
                if let Some(splice) = parts
                    .iter()
                    .find(|part| matches!(part.kind, Written::Splice(_)))
                {
                    self.template(
                        splice,
                        variant.fields.first().map_or(&family.ty, |field| &field.ty),
                    )?;
                }
                let mut parts = parts.iter();
                variant
                    .fields
                    .iter()
                    .map(|field| is_written(field).then(|| parts.next()).flatten())
                    .collect()
            }
        };
        let fields = variant
            .fields
            .iter()
            .zip(written)
            .map(|(field, written)| self.field(written, &field.ty, at));
        Ok(TemplateKind::Node(
            family.clone(),
            index,
            fields.collect::<Outcome<_>>()?,
            false,
        ))
    }

    fn build_symbol(
        &mut self,
        symbol: &SymbolRef,
        arguments: &Arguments<syntax::Template>,
        at: &syntax::Template,
    ) -> Outcome<TemplateKind> {
        let variant = &symbol.family.variants[symbol.variant];
        let slots = symbol.operands.fields();
        let mut skipped = vec![None; variant.fields.len()];
        let spliced;
        let written: Vec<&syntax::Template> = match arguments {
            Arguments::Named(fields, _) => {
                skipped = by_name(variant, fields, true, at)?;
                let operands: Option<Vec<_>> = slots.iter().map(|&field| skipped[field]).collect();
                match operands.ok_or_else(|| {
                    error(at, format!("an operand of `{}` is missing", symbol.name))
                })?[..]
                {
                    [
                        syntax::Template {
                            kind: Written::List(pieces),
                            ..
                        },
                    ] if symbol.list().is_some() => pieces.iter().collect(),
                    [whole] if symbol.list().is_some() => {
                        spliced = syntax::Template {
                            kind: Written::Splice(Box::new(whole.clone())),
                            extent: whole.extent,
                        };
                        vec![&spliced]
                    }
                    ref operands => operands.to_vec(),
                }
            }
            Arguments::None if !slots.is_empty() => {
                return Err(error(
                    at,
                    format!("`{0}` takes operands: write `{0}(..)`", symbol.name),
                )
                .into());
            }
            positional => positional.values(),
        };

        let storage = &variant
            .fields
            .get(slots.first().copied().unwrap_or(usize::MAX))
            .map(|field| &field.ty);
        let is_borrowed = |ty: &Type| ty.pointers().contains(&Pointer::Reference);
        if symbol.has_law()
            && storage.is_some_and(|ty| {
                is_borrowed(ty) && (symbol.is_associative || symbol.list().is_some())
            })
        {
            return Err(error(
                at,
                format!(
                    "a template cannot build `{}`, whose operands are behind a reference",
                    symbol.name
                ),
            )
            .into());
        }
        let (least, most) = symbol.arity();
        let ones = written
            .iter()
            .filter(|piece| !matches!(piece.kind, Written::Splice(_)))
            .count();
        let is_plain = !symbol.has_law() && symbol.list().is_none();
        if most
            .is_some_and(|most| ones > most || ones < least && (ones == written.len() || is_plain))
        {
            return Err(wrong_count(at, &symbol.name, least, ones).into());
        }
        let mut operands = Vec::new();
        if is_plain {
            for (piece, &field) in written.iter().zip(slots) {
                operands.push(Piece::One(self.template(piece, &variant.fields[field].ty)?));
            }
        } else {
            for piece in self.pieces(written.into_iter(), symbol.operand_type())? {
                match piece {
                    Piece::One(Template {
                        kind:
                            TemplateKind::Apply {
                                symbol: inner,
                                operands: nested,
                                ..
                            },
                        ..
                    }) if inner == *symbol
                        && symbol.is_associative
                        && nested.iter().any(|piece| self.is_filled(piece)) =>
                    {
                        operands.extend(nested)
                    }
                    piece => operands.push(piece),
                }
            }
        }

        let mut fields = Vec::new();
        for (index, field) in variant
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| field.is_skipped)
        {
            fields.push((index, self.field(skipped[index], &field.ty, at)?));
        }
        let may_be_empty =
            symbol.is_associative && !operands.iter().any(|piece| self.is_filled(piece));
        let identity = if may_be_empty {
            self.identity(symbol, at)?
        } else {
            None
        };
        Ok(TemplateKind::Apply {
            symbol: symbol.clone(),
            operands,
            fields,
            identity,
        })
    }

    fn is_filled(&self, piece: &Piece) -> bool {
        let is_filled = |id: crate::model::VarId| {
            self.variables[id.0].is_filled && !self.variables[id.0].is_optional
        };
        matches!(piece, Piece::One(_)) || piece.template().variable().is_some_and(is_filled)
    }

    fn identity(
        &mut self,
        symbol: &SymbolRef,
        at: &syntax::Template,
    ) -> Outcome<Option<Box<Template>>> {
        let is_fixed = matches!(symbol.operands, Operands::Fields(_))
            || symbol
                .list()
                .is_some_and(|list| matches!(list.container, Container::Array(_)));
        let identity = self
            .types
            .written_symbol(symbol)
            .and_then(|written| written.identity.clone());
        match identity.filter(|_| !self.open_identities.contains(symbol)) {
            Some(identity) => {
                self.open_identities.push(symbol.clone());
                let identity = self.closed_template(&identity, &symbol.family.ty);
                self.open_identities.pop();
                Ok(Some(Box::new(identity?)))
            }
            None if is_fixed => Err(error(
                at,
                format!(
                    "this template may give `{}` no operands, and it has no identity",
                    symbol.name
                ),
            )
            .help("add `identity = ..` to the variant, or bind the sequence with `+`".into())
            .into()),
            None => Ok(None),
        }
    }
}
