//! What a type looks like to a pattern, going by how it is written.

use std::rc::Rc;

use quote::ToTokens;
use syn::ext::IdentExt;

use crate::model::{Container, List, Named, Pointer, Scalar, Ty, Type};
use crate::syntax::{Declaration, Field, text};

/// Where a type is written.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// The declaration around it, its number, and the instance of it that is meant.
    pub owner: Option<(&'a Declaration, usize, &'a Type)>,
}

pub fn path_text(path: &syn::Path) -> String {
    let names: Vec<String> = path
        .segments
        .iter()
        .map(|segment| segment.ident.unraw().to_string())
        .collect();
    names.join("::")
}

impl Scope<'_> {
    pub fn field(self, field: &Field) -> Type {
        let mut ty = self.shape(field.ty());
        if field.marks.stands_for.is_some() {
            ty = ty.replace(&alike);
        }
        if field.marks.commutative.is_some() {
            unordered(&ty)
        } else {
            ty
        }
    }

    pub fn shape(self, ty: &syn::Type) -> Type {
        let list = |container: Container, item: &syn::Type| List {
            container,
            is_unordered: false,
            item: self.shape(item),
        };
        Rc::new(match ty {
            syn::Type::Group(inner) => return self.shape(&inner.elem),
            syn::Type::Paren(inner) => return self.shape(&inner.elem),
            syn::Type::Reference(inner) => Ty::Pointer(Pointer::Reference, self.shape(&inner.elem)),
            syn::Type::Slice(slice) => Ty::List(list(Container::Slice, &slice.elem)),
            syn::Type::Array(array) => Ty::List(list(
                Container::Array(text(&array.len.to_token_stream())),
                &array.elem,
            )),
            syn::Type::Tuple(tuple) => {
                Ty::Tuple(tuple.elems.iter().map(|part| self.shape(part)).collect())
            }
            syn::Type::Path(syn::TypePath { qself: None, path }) => return self.path(path),
            other => self.opaque(other),
        })
    }

    fn written_in(self) -> Option<usize> {
        self.owner.map(|(_, number, _)| number)
    }

    fn opaque(self, ty: &impl ToTokens) -> Ty {
        Ty::Opaque(text(&ty.to_token_stream()), self.written_in())
    }

    fn path(self, path: &syn::Path) -> Type {
        let Some(last) = path.segments.last() else {
            return Rc::new(self.opaque(path));
        };
        let name = last.ident.unraw().to_string();

        let written = match &last.arguments {
            syn::PathArguments::AngleBracketed(arguments) => arguments.args.iter().collect(),
            _ => Vec::new(),
        };
        let types = written.into_iter().filter_map(|argument| match argument {
            syn::GenericArgument::Type(ty) => Some(self.shape(ty)),
            _ => None,
        });
        let arguments: Vec<Type> = types.collect();

        if let Some(own) = self
            .parameter(path)
            .or_else(|| self.own_type(path, &arguments))
        {
            return own;
        }
        let named = |name: String, arguments: Vec<Type>| Named {
            path: path_text(path),
            name,
            arguments,
            written_in: self.written_in(),
        };
        Rc::new(well_known(&name, &arguments).unwrap_or_else(|| Ty::Named(named(name, arguments))))
    }

    /// What `path` stands for, if it begins with a type parameter of the declaration.
    fn parameter(self, path: &syn::Path) -> Option<Type> {
        let (declaration, _, this) = self.owner?;
        let Ty::Named(instance) = &**this else {
            return None;
        };
        let first = &path.segments.first()?.ident;
        let mut parameters = declaration.generics.type_params();
        let number = parameters.position(|parameter| parameter.ident == *first)?;
        let argument = instance
            .arguments
            .get(number)
            .filter(|_| path.segments.len() == 1);
        Some(
            argument
                .cloned()
                .unwrap_or_else(|| Rc::new(self.opaque(path))),
        )
    }

    /// The declared type itself, if `path` names it. With other `arguments` it is another instance.
    fn own_type(self, path: &syn::Path, arguments: &[Type]) -> Option<Type> {
        let (declaration, _, this) = self.owner?;
        let Ty::Named(instance) = &**this else {
            return None;
        };
        let names: Vec<&syn::Ident> = path.segments.iter().map(|segment| &segment.ident).collect();
        let is_near = match names[..] {
            [only] if only == "Self" => return Some(this.clone()),
            [_] => true,
            [module, _] => module == "self" || module == "crate",
            _ => false,
        };
        if **names.last()? != declaration.name || !(is_near || declaration.home.is_some()) {
            return None;
        }
        let count = declaration.generics.type_params().count();
        let is_opaque = |ty: &Type| matches!(**ty, Ty::Opaque(..));
        let is_this = arguments.get(..count).is_none_or(|given| {
            given.iter().all(is_opaque) || instance.arguments.starts_with(given)
        });
        if is_this {
            return Some(this.clone());
        }
        let arguments = arguments.to_vec();
        Some(Rc::new(Ty::Named(Named {
            arguments,
            ..instance.clone()
        })))
    }
}

fn well_known(name: &str, arguments: &[Type]) -> Option<Ty> {
    let list = |container: Container, item: &Type| {
        Ty::List(List {
            is_unordered: container == Container::Bag,
            container,
            item: item.clone(),
        })
    };
    Some(match (name, arguments) {
        ("Box", [inner]) => Ty::Pointer(Pointer::Box, inner.clone()),
        ("Rc", [inner]) => Ty::Pointer(Pointer::Rc, inner.clone()),
        ("Arc", [inner]) => Ty::Pointer(Pointer::Arc, inner.clone()),
        ("Shared", [inner]) => Ty::Pointer(Pointer::Shared, inner.clone()),
        ("Vec", [item]) => list(Container::Vec, item),
        ("VecDeque", [item]) => list(Container::Deque, item),
        ("Seq", [item]) => list(Container::Seq, item),
        ("Bag", [item]) => list(Container::Bag, item),
        ("SmallVec", [array]) => match &**array {
            Ty::List(List {
                container: Container::Array(length),
                item,
                ..
            }) => list(Container::SmallVec(length.clone()), item),
            _ => return None,
        },
        ("Option", [inner]) => Ty::Option(inner.clone()),
        ("Result", [value, error]) => Ty::Result(value.clone(), error.clone()),
        ("Cow", [inner]) if matches!(**inner, Ty::Text(_)) => Ty::Text(name.into()),
        ("String" | "str" | "Symbol", []) => Ty::Text(name.into()),
        (_, []) => Ty::Scalar(Scalar::named(name)?),
        _ => return None,
    })
}

/// `ty` with its list, behind any pointers, made unordered.
pub fn unordered(ty: &Type) -> Type {
    match &**ty {
        Ty::Pointer(pointer, inner) => Rc::new(Ty::Pointer(*pointer, unordered(inner))),
        Ty::List(list) => Rc::new(Ty::List(List {
            is_unordered: true,
            ..list.clone()
        })),
        _ => ty.clone(),
    }
}

fn alike(ty: &Type) -> Option<Type> {
    match &**ty {
        Ty::List(list) if list.container == Container::Vec => Some(Rc::new(Ty::List(List {
            container: Container::Alike,
            ..list.clone()
        }))),
        _ => None,
    }
}

/// The other types that a declaration embeds, or is rewritten through, as it writes them. Beside its own id
/// `Handle<Expr>`, a `Handle<Stmt>` counts as `Stmt`, since a generic id has no macro.
pub fn reached(declaration: &Declaration) -> Vec<&syn::Type> {
    let own = Rc::new(Ty::Named(Named {
        path: String::new(),
        name: String::new(),
        arguments: Vec::new(),
        written_in: None,
    }));
    let scope = Scope {
        owner: Some((declaration, 0, &own)),
    };
    let own_id: Option<Type> = declaration.marks.id.as_ref().map(|id| scope.shape(id));
    let is_generic_id = |named: &Named| match own_id.as_deref() {
        Some(Ty::Named(id)) => id.name == named.name && !id.arguments.is_empty(),
        _ => false,
    };
    let mut found: Vec<&syn::Type> = Vec::new();
    let mut pending: Vec<&syn::Type> = declaration.reaching_fields().map(Field::ty).collect();
    while let Some(ty) = pending.pop() {
        let shape = scope.shape(ty);
        match &*shape {
            _ if own_id.as_ref() == Some(&shape) => {}
            _ if shape.map().is_some() => pending.extend(written_parts(ty).get(1)),
            Ty::Named(named) if is_generic_id(named) => pending.extend(written_parts(ty)),
            Ty::Named(named) if matches!(ty, syn::Type::Path(_)) => {
                found.extend((!named.name.is_empty()).then_some(ty))
            }
            Ty::Opaque(..) => {}
            _ => pending.extend(written_parts(ty)),
        }
    }
    found
}

/// The types that are written directly inside `ty`.
pub fn written_parts(ty: &syn::Type) -> Vec<&syn::Type> {
    match ty {
        syn::Type::Group(syn::TypeGroup { elem, .. })
        | syn::Type::Paren(syn::TypeParen { elem, .. })
        | syn::Type::Reference(syn::TypeReference { elem, .. })
        | syn::Type::Slice(syn::TypeSlice { elem, .. })
        | syn::Type::Array(syn::TypeArray { elem, .. }) => vec![elem],
        syn::Type::Tuple(tuple) => tuple.elems.iter().collect(),
        syn::Type::Path(syn::TypePath { path, .. })
            if let Some(syn::PathArguments::AngleBracketed(arguments)) =
                path.segments.last().map(|last| &last.arguments) =>
        {
            let types = arguments.args.iter().filter_map(|argument| match argument {
                syn::GenericArgument::Type(ty) => Some(ty),
                _ => None,
            });
            types.collect()
        }
        _ => Vec::new(),
    }
}

/// The path of the macro of a named type: its own, without arguments.
pub fn macro_path(ty: &syn::Type) -> Option<proc_macro2::TokenStream> {
    let syn::Type::Path(syn::TypePath { path, .. }) = ty else {
        return None;
    };
    let colons = &path.leading_colon;
    let names = path.segments.iter().map(|segment| &segment.ident);
    Some(quote::quote!(#colons #(#names)::*))
}
