//! A declaration's constructors and symbols, and whether its fields can carry its laws.

use quote::ToTokens;
use syn::ext::IdentExt;

use super::shapes::Scope;
use crate::error::{Result, error, suggest};
use crate::model::{
    Container, Family, FamilyKind, Field, Laws, Operands, Pointer, Symbol, Ty, Type, Variant,
};
use crate::syntax;
use crate::syntax::{Declaration, Origin};

pub fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => name.unraw().to_string(),
        syn::Member::Unnamed(index) => index.index.to_string(),
    }
}

/// The variants of `ty`, an instance of the declaration with the given number, as Rust sees them.
pub fn stored_variants(
    ty: &Type,
    declaration: &Declaration,
    number: usize,
) -> Result<Vec<Variant>> {
    let scope = Scope {
        owner: Some((declaration, number, ty)),
    };
    let variant = |written: &syntax::Variant| {
        let fields = written
            .fields
            .iter()
            .map(|field| resolve_field(scope, field));
        Ok(Variant {
            name: written.name.unraw().to_string(),
            style: written.style,
            fields: fields.collect::<Result<_>>()?,
            is_open: written.is_open,
            may_grow: (written.non_exhaustive.as_ref()).is_some_and(Origin::is_elsewhere),
            is_transparent: false,
            embedding: None,
        })
    };
    declaration.variants.iter().map(variant).collect()
}

/// A family without symbols.
pub fn declared(
    id: usize,
    ty: &Type,
    declaration: &Declaration,
    number: usize,
    variants: Vec<Variant>,
) -> Family {
    Family {
        id,
        kind: if declaration.is_enum {
            FamilyKind::Enum
        } else {
            FamilyKind::Struct
        },
        ty: ty.clone(),
        declaration: Some(number),
        is_foreign: declaration.home.is_some(),
        is_linked: false,
        call: declaration.marks.call,
        is_open: declaration.is_open,
        may_grow: declaration.is_enum
            && (declaration.non_exhaustive.as_ref()).is_some_and(Origin::is_elsewhere),
        variants,
        symbols: Vec::new(),
    }
}

/// Gives `family` the symbols and wrappers that `declaration` has. In their laws, `Self` is `this`.
pub fn add_laws(family: &mut Family, declaration: &Declaration, this: &Type) -> Result<()> {
    let is_own = *this == family.ty;
    for (index, written) in declaration.variants.iter().enumerate() {
        let variant = &family.variants[index];
        for symbol in &written.marks.symbols {
            if variant.is_open {
                let message = format!(
                    "the signature leaves out fields of `{}`, so it cannot have laws or symbols",
                    variant.name
                );
                return Err(error(&symbol.span(), message).help("list all its fields".into()));
            }
            let mut resolved = resolve_symbol(
                symbol,
                variant,
                index,
                this,
                declaration.marks.id.is_some() || family.is_linked,
            )?;
            let is_taken = family
                .symbols
                .iter()
                .any(|other| other.name == resolved.name)
                || symbol.over.is_some()
                    && declaration
                        .variants
                        .iter()
                        .any(|other| other.name == resolved.name);
            if is_taken {
                return Err(error(
                    &symbol.span(),
                    format!(
                        "`{}` is already a constructor of `{}`",
                        resolved.name, family.ty
                    ),
                ));
            }
            if family
                .symbols
                .iter()
                .any(|other| other.variant == index && other.fixed.is_empty())
            {
                return Err(error(
                    &symbol.span(),
                    "a variant that has laws of its own cannot be shared by symbols",
                ));
            }
            // Only the type that the operands have can nest.
            if !is_own {
                resolved.laws = Laws::new(false, resolved.is_commutative());
            }
            family.symbols.push(resolved);
        }
        if let Some(span) = written.marks.transparent {
            check_wrapper(variant, written, this, span)?;
            family.variants[index].is_transparent = is_own;
        }
    }
    Ok(())
}

fn check_wrapper(
    variant: &Variant,
    written: &syntax::Variant,
    this: &Type,
    span: proc_macro2::Span,
) -> Result<()> {
    let compared: Vec<&Field> = variant
        .fields
        .iter()
        .filter(|field| !field.is_skipped && !field.is_outer)
        .collect();
    if !matches!(compared[..], [only] if only.is_operand() && only.ty.pointee() == this)
        || variant.is_open
    {
        let help = "mark its other fields `#[term(skip)]`";
        return Err(error(
            &span,
            format!("`transparent` needs one field, which holds one `{this}`"),
        )
        .help(help.into()));
    }
    match written.marks.symbols.first() {
        Some(symbol) => Err(error(
            &symbol.span(),
            "a transparent variant cannot have laws or symbols",
        )),
        None => Ok(()),
    }
}

/// The family of a list that an impl rewrites.
pub fn of_list(id: usize, ty: &Type) -> Family {
    Family {
        id,
        kind: FamilyKind::List,
        ty: ty.clone(),
        declaration: None,
        is_foreign: true,
        is_linked: false,
        call: None,
        is_open: true,
        may_grow: false,
        variants: Vec::new(),
        symbols: Vec::new(),
    }
}

fn resolve_field(scope: Scope<'_>, field: &syntax::Field) -> Result<Field> {
    let ty = scope.field(field);
    if let Some(span) = field.marks.commutative.filter(|_| ty.list().is_none()) {
        return Err(error(
            &span,
            format!("`commutative` on a field needs a list, and this field is `{ty}`"),
        )
        .help("if its type is an alias, say what it stands for with `#[term(as = ..)]`".into()));
    }
    let marks = &field.marks;
    if let Some(span) = marks
        .through
        .filter(|_| ty.leaves().is_empty() && !ty.holds(&|ty| matches!(**ty, Ty::Opaque(..))))
    {
        return Err(error(
            &span,
            format!("`through` needs a field that holds a term type, and this is `{ty}`"),
        ));
    }
    let may_be_alike = |ty: &Type| {
        matches!(**ty, Ty::Pointer(Pointer::Box, ref inner) if inner.is_sized())
            || ty
                .list()
                .is_some_and(|list| list.container == Container::Alike)
    };
    Ok(Field {
        written: field.written.to_token_stream().to_string(),
        is_skipped: marks.skip.is_some(),
        is_label: marks.label.is_some(),
        is_inherited: marks.inherit.is_some(),
        is_through: marks.through.is_some(),
        is_retyped: marks.stands_for.is_some(),
        is_alike: marks.stands_for.is_some()
            && marks.skip.or(marks.label).is_none()
            && ty.holds(&may_be_alike),
        ..Field::new(member_name(&field.member), ty)
    })
}

fn resolve_symbol(
    symbol: &syntax::Symbol,
    variant: &Variant,
    index: usize,
    this: &Type,
    has_ids: bool,
) -> Result<Symbol> {
    let mut fixed = Vec::new();
    for (member, _) in symbol.over.iter().flat_map(|over| &over.1) {
        let name = member_name(member);
        let at = crate::error::SpanRange::from_tokens(&member.to_token_stream());
        match variant
            .fields
            .iter()
            .position(|field| field.name == name && !field.is_skipped)
        {
            Some(field) if fixed.contains(&field) => {
                return Err(error(&at, format!("`{name}` is fixed twice")));
            }
            Some(field) => fixed.push(field),
            None => {
                let known = variant
                    .fields
                    .iter()
                    .filter(|field| !field.is_skipped)
                    .map(|field| &*field.name);
                return Err(suggest(
                    error(
                        &at,
                        format!("`{}` has no field `{name}` to fix", variant.name),
                    ),
                    &name,
                    known,
                ));
            }
        }
    }

    let free: Vec<usize> = (0..variant.fields.len())
        .filter(|field| !fixed.contains(field) && variant.fields[*field].is_operand())
        .collect();
    let types: Vec<&Type> = free
        .iter()
        .map(|&field| &variant.fields[field].ty)
        .collect();
    let list = types
        .first()
        .filter(|_| types.len() == 1)
        .and_then(|ty| ty.list());
    let is_uniform = types.len() > 1 && types.iter().all(|ty| ty == &types[0]);
    let refuse = |law: Option<proc_macro2::Span>, is_carried: bool, needs: &str| {
        match law {
        Some(span) if !is_carried => Err(error(&span, needs).help(
            "mark metadata such as a span `#[term(skip)]`, and say what an alias stands for with `#[term(as = ..)]`"
                .into(),
        )),
        _ => Ok(()),
    }
    };
    refuse(
        symbol.variadic,
        list.is_some(),
        "`variadic` needs one field, which is a list",
    )?;
    refuse(
        symbol.commutative,
        list.is_some() || is_uniform,
        "`commutative` needs one list, or two or more fields of one type",
    )?;
    let is_pair = is_uniform
        && types.len() == 2
        && types[0].pointee() == this
        && (has_ids || types[0] != this);
    let is_list_of_self = list.is_some_and(|list| list.item.pointee() == this);
    refuse(
        symbol.associative,
        is_pair || is_list_of_self,
        "`associative` needs one list of `Self`, or two pointers to `Self`",
    )?;
    if let (Some(identity), None) = (&symbol.identity, symbol.associative) {
        return Err(
            error(identity, "only an associative symbol has an identity")
                .help("add `associative`".into()),
        );
    }

    Ok(Symbol {
        name: symbol.over.as_ref().map_or_else(
            || variant.name.clone(),
            |(name, _)| name.unraw().to_string(),
        ),
        variant: index,
        fixed,
        operands: if list.is_some() {
            Operands::List(free[0])
        } else {
            Operands::Fields(free)
        },
        laws: Laws::new(
            symbol.associative.is_some(),
            symbol.commutative.is_some() || list.is_some_and(|list| list.is_unordered),
        ),
    })
}
