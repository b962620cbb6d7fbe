//! What an editor gets in place of the search.
//!
//! An editor follows a token into the expansion, and asks what it means there. In the real one, a
//! constructor is shared by many rules and a variable is bound many times. The sketch has each token once,
//! as the Rust that it stands for: a constructor as a pattern, a variable as a `let` and its uses. It has the
//! type of the real expansion, and never runs.

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::Ident;
use syn::ext::IdentExt;

use crate::emit::{Context, Naming, stand_in};
use crate::error::Diagnostic;
use crate::model::{Family, FamilyKind, Ty, VarKind, Variable};
use crate::resolve::Mention;
use crate::syntax::{Block, Body, Head};

/// The names of all rules in a function of their own. It is empty unless an editor has asked.
pub fn item(naming: Naming<'_>) -> TokenStream {
    let Some(rules) = &naming.cx.source.notes.mentions else {
        return TokenStream::new();
    };
    let is_name = |mention: &&Mention| !matches!(mention, Mention::Guard(_) | Mention::Code(_));
    let rules = rules.iter().map(|rule| {
        statements(
            naming,
            &rule.iter().filter(is_name).collect::<Vec<_>>(),
            &code!(),
        )
    });
    code!(const _: () = { fn sketch() { #({ #rules })* } };)
}

/// The blocks of a call. Its `errors` come last, since they change with each letter that is typed.
pub fn blocks(cx: Context<'_>, errors: &[Diagnostic]) -> TokenStream {
    let sketches = cx.blocks.iter().map(|own| {
        let naming: Naming<'_> = Naming {
            cx,
            written: &own.written.ty,
            ty: &own.resolved.set.subject,
        };
        block(naming, own.written, own.resolved.first_noted)
    });
    if cx.blocks[0].family.is_some() {
        quote::quote!(#(#sketches)* #(#errors)*)
    } else {
        code!(match #(#sketches)* { __value => { #(const _: () = { #errors };)* __value } })
    }
}

/// A block. `first` is the number of its first rule among those of the call.
fn block(naming: Naming<'_>, written: &Block, first: usize) -> TokenStream {
    let rt = naming.cx.rt;
    let noted = naming.cx.source.notes.mentions.iter().flatten().skip(first);
    let rules = written.rules.iter().zip(noted).map(|(rule, mentions)| {
        let end = match (&written.head, &rule.body) {
            (Head::Match { .. }, Body::Expression(arm)) => code!(break '__sketch #arm;),
            (Head::All { .. }, Body::Expression(arm)) => code!(return #rt::Some(#arm);),
            _ => code!(),
        };
        statements(naming, &mentions.iter().collect::<Vec<_>>(), &end)
    });
    let graph = &written.graph;
    match &written.head {
        Head::Match { subject } => {
            code!('__sketch: { _ = (&(#subject), &(#graph)); #(if #rt::failed() { #rules })* loop {} })
        }
        Head::All { subject, capture } => {
            code!(#rt::matches((&(#subject), &(#graph)), #capture |_, _| { #(if #rt::failed() { #rules })* #rt::None }))
        }
        Head::Rewrite(header) => {
            let (parameters, _, bounds) = header.generics.split_for_impl();
            let owner = &header.owner;
            let this = naming.cx.source.receiver(written.keyword);
            let error = header
                .error
                .as_ref()
                .map_or(code!(#rt::Infallible), |error| code!(#error));
            let stand_in = stand_in(rt, header, header.id.as_ref().unwrap_or(&written.ty));
            let node = &written.ty;
            code! {
                #stand_in
                const _: () = {
                    trait Sketch { type Node; fn sketch(&mut self) -> #rt::Result<(), #error>; }
                    impl #parameters Sketch for #owner #bounds {
                        type Node = #node;
                        fn sketch(&mut #this) -> #rt::Result<(), #error> { #({ #rules })* #rt::Ok(()) }
                    }
                };
            }
        }
    }
}

/// One rule. Its variables come first, since an inline guard may read those to its right.
fn statements(naming: Naming<'_>, mentions: &[&Mention], end: &TokenStream) -> TokenStream {
    let cx = naming.cx;
    let rt = cx.rt;
    let mut bindings = TokenStream::new();
    let mut uses = Vec::new();
    let mut short_fields: Vec<&Ident> = Vec::new();
    for (at, mention) in mentions.iter().enumerate() {
        match mention {
            Mention::Constructor(family, name, fields) => {
                bindings.extend(constructor(cx, family, name));
                for (field, is_short) in fields {
                    let Some(owner) = owner_of(cx, family, name, field) else {
                        continue;
                    };
                    let is_bound_here = mentions[at..]
                        .iter()
                        .any(|later| matches!(later, Mention::Binding(name, _) if name == field));
                    match (is_short, is_bound_here) {
                        (true, true) => bindings.extend(code!(let #owner { #field, .. } = #rt::failed::<&_>() else { loop {} };)),
                        (true, false) => uses.push((false, code!(#owner { #field, ..#rt::failed() }))),
                        (false, _) => bindings.extend(code!(if let #owner { #field: _, .. } = #rt::failed() {})),
                    }
                    if *is_short {
                        short_fields.push(field);
                    }
                }
            }
            Mention::Binding(name, _) | Mention::Use(name)
                if let Some(at) = short_fields.iter().position(|field| *field == name) =>
            {
                short_fields.remove(at);
            }
            Mention::Binding(name, variable) => {
                let value = value(naming, variable);
                bindings.extend(code!(let #name = #value;));
            }
            Mention::Use(name) => uses.push((false, code!(#name))),
            Mention::Guard(guard) => uses.push((true, code!(#guard))),
            Mention::Code(code) => uses.push((false, code!(#code))),
        }
    }
    let rest = uses
        .into_iter()
        .rev()
        .fold(end.clone(), |rest, (is_guard, code)| {
            if is_guard {
                code!(match () { () if #code => { #rest } _ => {} })
            } else {
                code!(_ = &#code; #rest)
            }
        });
    code!(#bindings #rest)
}

/// A value of the type that Rust code gets for `variable`.
fn value(naming: Naming<'_>, variable: &Variable) -> TokenStream {
    let rt = naming.cx.rt;
    let named = naming
        .name(&variable.ty)
        .map(without_lifetime)
        .map(|ty| code!(#rt::Probe::<#ty>::new()));
    let probe = named
        .or_else(|| naming.probe(&variable.ty))
        .unwrap_or(code!(#rt::Probe::new()));
    match variable.kind {
        VarKind::Term => code!(#rt::sketch::term(#probe)),
        VarKind::Sequence => code!(#rt::sketch::sequence(#probe)),
        VarKind::Context => code!(#rt::sketch::context(#probe)),
    }
}

/// The family that declares the variants which patterns see in `family`.
fn declaring(family: &Family) -> &Family {
    if family.embeds_enum()
        && let Some(embedding) = &family.variants[0].embedding
    {
        return &embedding.inner.0;
    }
    family
}

fn constructor(cx: Context<'_>, family: &Family, name: &Ident) -> TokenStream {
    let rt = cx.rt;
    let is_own_name = *name.unraw().to_string() == family.ty.to_string();
    let owner = declaring(family);
    let path = match (owner.kind, &*family.ty) {
        (FamilyKind::Enum, _) if !(is_own_name && family.embeds_enum()) => {
            let ty = cx.type_path(owner);
            code!(#ty::#name)
        }
        (_, Ty::Option(_) | Ty::Result(..)) => code!(#rt::#name),
        _ => code!(#name),
    };
    let is_variant = owner
        .variants
        .iter()
        .any(|variant| name.unraw() == variant.name)
        || is_own_name;
    // An editor completes a name only if the code before it is the same for each name that it may become.
    if is_variant {
        code!(_ = #path; if let #path { .. } = #rt::failed() {})
    } else {
        code!(_ = #path;)
    }
}

/// The path of the variant or the struct that stores a field of the constructor `name`.
fn owner_of(cx: Context<'_>, family: &Family, name: &Ident, field: &Ident) -> Option<TokenStream> {
    let name = name.unraw().to_string();
    let symbol = family
        .symbols
        .iter()
        .find(|symbol| symbol.name == name)
        .map(|symbol| symbol.variant);
    let mut variant = symbol.or_else(|| {
        family
            .variants
            .iter()
            .position(|variant| variant.name == name)
    });
    if variant.is_none() && family.is_product() {
        variant = Some(0);
    }
    let mut family = family;
    if variant.is_none() {
        family = &family.variants.first()?.embedding.as_ref()?.stored.0;
        variant = Some(0);
    }
    let mut variant = variant?;
    while let Some(embedding) = &family.variants[variant].embedding {
        let is_outer = family.variants[variant]
            .fields
            .iter()
            .any(|own| own.is_outer && field.unraw() == own.name);
        let (owner, number) = if is_outer {
            &embedding.stored
        } else {
            &embedding.inner
        };
        family = owner;
        variant = *number;
    }
    Some(cx.variant_path(family, variant))
}

fn without_lifetime(ty: TokenStream) -> TokenStream {
    let elided = |token: TokenTree| match token {
        TokenTree::Ident(name) if name == "__a" => code!(_),
        TokenTree::Group(group) => TokenTree::from(Group::new(
            group.delimiter(),
            without_lifetime(group.stream()),
        ))
        .into(),
        other => other.into(),
    };
    ty.into_iter().map(elided).collect()
}
