//! Typing the constructors of a template.

use super::arguments::{by_name, check_style, slots, split_labels, wrong_count};
use super::long_form::{wrapped, wrapping};
use super::resolver::Resolver;
use super::signatures::Constructor;
use super::stop::Outcome;
use crate::error::error;
use crate::model::{
    Container, FamilyRef, Field, Operands, Piece, Pointer, SymbolRef, Template, TemplateKind, Type,
};
use crate::syntax::{self, Arguments, Path, TemplateKind as Written};

impl Resolver<'_> {
    /// `outer` has what the long form gives for the other fields of an embedding struct, by their names.
    pub(super) fn build(
        &mut self,
        path: &Path,
        arguments: &Arguments<syntax::Template>,
        outer: Vec<(&str, &syntax::Template)>,
        ty: &Type,
        at: &syntax::Template,
    ) -> Outcome<TemplateKind> {
        self.note_constructor(path, arguments, ty, |value| value.extent.first);
        let constructor = self.types.constructor(path, ty)?;
        let (family, index, labels) = match &constructor {
            Constructor::Struct(family) => return self.build_long_struct(family, arguments, at),
            Constructor::Variant(family, index) => {
                (family, *index, family.variants[*index].labels())
            }
            Constructor::Symbol(symbol) => (&symbol.family, symbol.variant, symbol.labels()),
        };
        let variant = &family.variants[index];
        let (mut given, arguments) =
            split_labels(variant, &labels, arguments, &path.name.to_string())?;
        for (name, value) in outer {
            let field = variant
                .fields
                .iter()
                .position(|field| field.is_outer && field.name == name);
            given.extend(field.map(|field| (field, value)));
        }
        match (
            wrapped(&constructor, &arguments).zip(wrapping(family, index)),
            &constructor,
        ) {
            (Some((inner, embedding)), _)
                if let Written::Constructor(path, arguments) = &inner.kind =>
            {
                self.types
                    .constructor(path, embedding.holder().ty.pointee())?;
                self.build_variant(family, index, arguments, &given, inner)
            }
            (Some((inner, _)), _) => self.build_stored(family, index, inner, &given, at),
            (None, Constructor::Symbol(symbol)) => {
                self.build_symbol(symbol, &arguments, &given, at)
            }
            (None, Constructor::Variant(..) | Constructor::Struct(_)) => {
                self.build_variant(family, index, &arguments, &given, at)
            }
        }
    }

    /// `Struct { kind: .., .. }`
    fn build_long_struct(
        &mut self,
        family: &FamilyRef,
        arguments: &Arguments<syntax::Template>,
        at: &syntax::Template,
    ) -> Outcome<TemplateKind> {
        let Some(embedding) = &family.variants[0].embedding else {
            unreachable!("the struct embeds an enum")
        };
        let (stored, _) = &embedding.stored;
        let own = &stored.variants[0];
        if let Arguments::Named(fields, _) = arguments {
            let written = by_name(own, fields, false, at)?;
            if let Some(
                kind @ syntax::Template {
                    kind: Written::Constructor(path, arguments),
                    ..
                },
            ) = written[embedding.field]
            {
                let others = own
                    .fields
                    .iter()
                    .zip(written)
                    .filter(|(field, _)| !field.is_operand());
                let outer = others
                    .filter_map(|(field, value)| Some((&*field.name, value?)))
                    .collect();
                return self.build(path, arguments, outer, &family.ty, kind);
            }
        }
        let node = self.build_variant(stored, 0, arguments, &[], at)?;
        Ok(as_stored(&family.ty, node))
    }

    /// `Variant(inner)`, where `inner` is a whole value of the embedded struct.
    fn build_stored(
        &mut self,
        family: &FamilyRef,
        index: usize,
        inner: &syntax::Template,
        given: &[(usize, &syntax::Template)],
        at: &syntax::Template,
    ) -> Outcome<TemplateKind> {
        let Some(embedding) = &family.variants[index].embedding else {
            unreachable!("only an embedding has a long form")
        };
        let holder = &embedding.holder().ty;
        let embedded = match family.embeds_enum() {
            true => Template {
                ty: holder.clone(),
                kind: self.build_stored(&embedding.inner.0, embedding.inner.1, inner, &[], at)?,
            },
            false => self.template(inner, holder)?,
        };
        let mut fields = Vec::new();
        for (number, field) in family.variants[index]
            .fields
            .iter()
            .enumerate()
            .skip(embedding.inner_fields())
        {
            fields.push(self.field(lookup(given, number), field, at)?);
        }
        fields.insert(embedding.field, embedded);
        let (stored, variant) = &embedding.stored;
        Ok(as_stored(
            &family.ty,
            TemplateKind::Node(stored.clone(), *variant, fields, false),
        ))
    }

    /// A field of the node `at`, which may have left it out.
    fn field(
        &mut self,
        written: Option<&syntax::Template>,
        field: &Field,
        at: &syntax::Template,
    ) -> Outcome<Template> {
        let ty = &field.ty;
        if let Some(template) = written {
            return self.template(template, ty);
        }
        if field.is_label && !field.is_inherited {
            return Err(error(at, "this template leaves out a label")
                .help(
                    "write the labels before a `;`, or mark the field `#[term(label, inherit)]`"
                        .into(),
                )
                .into());
        }
        Ok(self.left_out(field, at))
    }

    pub(super) fn build_variant(
        &mut self,
        family: &FamilyRef,
        index: usize,
        arguments: &Arguments<syntax::Template>,
        given: &[(usize, &syntax::Template)],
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
            Arguments::Positional(parts) | Arguments::Labelled(_, parts) => {
                let slots = slots(variant, Some(parts.len()));
                let takes = slots.len();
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
                (0..variant.fields.len())
                    .map(|field| slots.contains(&field).then(|| parts.next()).flatten())
                    .collect()
            }
        };
        let fields =
            variant
                .fields
                .iter()
                .zip(written)
                .enumerate()
                .map(|(number, (field, written))| {
                    self.field(written.or(lookup(given, number)), field, at)
                });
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
        given: &[(usize, &syntax::Template)],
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
                is_borrowed(ty) && (symbol.is_associative() || symbol.list().is_some())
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
        let mut fields = Vec::new();
        for (index, field) in symbol.metadata() {
            fields.push((
                index,
                self.field(skipped[index].or(lookup(given, index)), field, at)?,
            ));
        }
        let has_labels = |others: &[(usize, Template)]| {
            fields
                .iter()
                .zip(others)
                .all(|(own, other)| own == other || !variant.fields[own.0].is_label)
        };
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
                                fields: others,
                                ..
                            },
                        ..
                    }) if inner == *symbol
                        && has_labels(&others)
                        && symbol.is_associative()
                        && nested.iter().any(|piece| self.is_filled(piece)) =>
                    {
                        operands.extend(nested)
                    }
                    piece => operands.push(piece),
                }
            }
        }

        let may_be_empty =
            symbol.is_associative() && !operands.iter().any(|piece| self.is_filled(piece));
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
            is_stable: false,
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

fn lookup<'a>(
    given: &[(usize, &'a syntax::Template)],
    field: usize,
) -> Option<&'a syntax::Template> {
    given
        .iter()
        .find(|given| given.0 == field)
        .map(|given| given.1)
}

/// A node that is built as it is stored. No rule is tried until it is whole.
pub(super) fn as_stored(ty: &Type, node: TemplateKind) -> TemplateKind {
    let boxed = |kind: TemplateKind| {
        Box::new(Template {
            ty: ty.clone(),
            kind,
        })
    };
    TemplateKind::Unseen(boxed(TemplateKind::Quoted(boxed(node))))
}
