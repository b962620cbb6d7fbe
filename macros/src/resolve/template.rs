//! Typing a template.

use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::literals;
use super::resolver::{Free, Resolver};
use super::seen::Mention;
use super::stop::Outcome;
use crate::error::{error, suggest};
use crate::model::{Piece, Pointer, Template, TemplateKind, Ty, Type, VarKind};
use crate::syntax::{self, Arguments, TemplateKind as Written};

impl Resolver<'_> {
    /// A default or an identity: its names are those of the enclosing Rust code.
    pub(super) fn closed_template(
        &mut self,
        template: &syntax::Template,
        ty: &Type,
    ) -> Outcome<Template> {
        let outer = (
            std::mem::take(&mut self.scope.locals),
            std::mem::replace(&mut self.free, Free::Borrowed),
        );
        let template = self.template(template, ty);
        (self.scope.locals, self.free) = outer;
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
            Written::Code(code) => {
                self.mention(|_| Mention::Code(code.clone()));
                TemplateKind::Code(self.given(code, field))
            }
            Written::Fill(name, inner) => self.fill(name, inner, ty)?,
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
            Written::Constructor(path, Arguments::None)
                if self.is_constant(path, ty) && self.scope.call.is_some() =>
            {
                let constant = &path.tokens;
                TemplateKind::Code(
                    self.given(&syntax::Code::new(quote::quote!({ #constant })), field),
                )
            }
            Written::Constructor(path, Arguments::None) if self.is_constant(path, ty) => {
                TemplateKind::Literal(self.source.shared_code(path.tokens.clone()), None)
            }
            Written::Constructor(path, _)
                if !syntax::is_capitalized(&path.name)
                    && self.types.constructor(path, ty).is_err() =>
            {
                return Err(error(template, "Rust code in a template goes in braces").into());
            }
            Written::Constructor(path, arguments) => {
                self.build(path, arguments, Vec::new(), ty, template)?
            }
            Written::Tuple(parts) => match self.tuple_family(ty)? {
                Some(family) => self.build_variant(
                    &family,
                    0,
                    &Arguments::Positional(parts.clone()),
                    &[],
                    template,
                )?,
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

    /// `name[inner]`. No rule is tried until the term is whole.
    fn fill(
        &mut self,
        name: &syn::Ident,
        inner: &syntax::Template,
        ty: &Type,
    ) -> Outcome<TemplateKind> {
        let context = self
            .lookup(name)
            .and_then(|id| Some((id, self.contexts.get(&id)?.clone())));
        let Some((id, (descent, whole))) = context else {
            return Err(error(name, format!("`{name}` is no context"))
                .help(format!("bind one with the pattern `{name}[..]`"))
                .into());
        };
        self.mention(|_| Mention::Use(name.clone()));
        let own = self.variables[id.0].ty.clone();
        if self.types.differ(&own, ty) {
            return Err(error(
                name,
                format!("expected `{ty}`, and `{name}` is a context in `{own}`"),
            )
            .into());
        }
        if descent.family.holds_references() {
            return Err(error(
                name,
                format!(
                    "`{name}` cannot be filled, since `{}` holds its subterms by reference",
                    descent.family.ty
                ),
            )
            .into());
        }
        let of = |kind: TemplateKind| Template {
            ty: own.clone(),
            kind,
        };
        let parts = vec![
            of(TemplateKind::Variable(id)),
            of(TemplateKind::Variable(whole)),
            self.template(inner, &descent.family.ty)?,
        ];
        Ok(super::nodes::as_stored(
            ty,
            TemplateKind::Fill(descent, parts),
        ))
    }

    fn variable(
        &mut self,
        name: &syn::Ident,
        ty: &Type,
        is_spliced: bool,
    ) -> Outcome<TemplateKind> {
        if !matches!(self.free, Free::Owned) {
            self.mention(|_| Mention::Use(name.clone()));
        }
        let text = name.unraw().to_string();
        let is_from_guard = self.guard_names.contains(&text);
        let Some(id) = self.lookup(name).filter(|_| !is_from_guard) else {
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
                        .scope
                        .locals
                        .iter()
                        .map(|local| &*self.variables[local.id.0].name);
                    let error = error(name, format!("`{name}` is not bound by this rule"))
                        .note(format!("a Rust value is written `{{ {name} }}`"));
                    Err(suggest(error, &text, known).into())
                }
                _ => Ok(TemplateKind::Code(
                    self.code(&syntax::Code::new(quote!(&#name))),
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
            (VarKind::Context, ..) => {
                return Err(error(
                    name,
                    format!(
                        "`{name}` is a context, so write `{name}[..]` with a term for its hole"
                    ),
                )
                .into());
            }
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

    pub(super) fn pieces<'t>(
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
}
