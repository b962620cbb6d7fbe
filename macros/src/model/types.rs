//! The shapes of types.

use std::hash::Hash;
use std::rc::Rc;

use super::scalar::Scalar;

pub type Type = Rc<Ty>;

#[derive(PartialEq, Eq, Hash)]
pub enum Ty {
    Named(Named),
    Pointer(Pointer, Type),
    List(List),
    Tuple(Vec<Type>),
    Option(Type),
    Result(Type, Type),
    Scalar(Scalar),
    /// `String`, `str`, `Symbol` or `Cow<str>`, by that name.
    Text(String),
    /// Anything that no pattern can look into, as it is written.
    Opaque(String, Option<usize>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Named {
    /// The path as it is written, without arguments.
    pub path: String,
    pub name: String,
    pub arguments: Vec<Type>,
    /// The number of the declaration in which it is written, as a path means something only there.
    pub written_in: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pointer {
    Reference,
    Box,
    Rc,
    Arc,
    Shared,
}

impl Pointer {
    /// Whether it counts its owners.
    pub fn is_counted(self) -> bool {
        match self {
            Self::Rc | Self::Arc | Self::Shared => true,
            Self::Reference | Self::Box => false,
        }
    }

    /// Whether threads can share it, if they can share its target.
    pub fn is_sync(self) -> bool {
        match self {
            Self::Reference | Self::Box | Self::Arc | Self::Shared => true,
            Self::Rc => false,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct List {
    pub container: Container,
    pub is_unordered: bool,
    pub item: Type,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Container {
    Vec,
    Slice,
    Seq,
    Bag,
    /// With its length as it is written.
    Array(String),
    SmallVec(String),
    Deque,
    /// A `Vec`, or a list that only behaves as one. It is a real `Vec` while it is owned.
    Alike,
}

impl Ty {
    /// The type behind any pointers.
    pub fn pointee(self: &Rc<Self>) -> &Type {
        match &**self {
            Self::Pointer(_, inner) => inner.pointee(),
            _ => self,
        }
    }

    /// `Vec<item>`
    pub fn vec_of(item: &Type) -> Type {
        Rc::new(Self::List(List {
            container: Container::Vec,
            is_unordered: false,
            item: item.clone(),
        }))
    }

    /// The type that owns the items of a list field: the list, or the pointer to a slice.
    pub fn collection(self: &Rc<Self>) -> &Type {
        match &**self {
            Self::Pointer(_, target) if !target.is_slice() => target.collection(),
            _ => self,
        }
    }

    pub fn is_slice(&self) -> bool {
        matches!(self, Self::List(list) if list.container == Container::Slice)
    }

    pub fn pointers(&self) -> Vec<Pointer> {
        match self {
            Self::Pointer(pointer, inner) => [vec![*pointer], inner.pointers()].concat(),
            _ => Vec::new(),
        }
    }

    /// Whether it is a kind of string that is compared as a `str`.
    pub fn is_string(&self) -> bool {
        matches!(self, Self::Text(name) if name != "Symbol")
    }

    pub fn is_sized(&self) -> bool {
        match self {
            Self::Text(name) => name != "str",
            Self::List(list) => list.container != Container::Slice,
            _ => true,
        }
    }

    /// The list behind any pointers.
    pub fn list(self: &Rc<Self>) -> Option<&List> {
        match &**self.pointee() {
            Self::List(list) => Some(list),
            _ => None,
        }
    }

    /// The keys and the values of a map, which rewriting and `deep` enter, and patterns do not.
    pub fn map(&self) -> Option<(&Type, &Type)> {
        match self {
            Self::Named(Named {
                name, arguments, ..
            }) if let ("BTreeMap" | "HashMap", [key, value, ..]) =
                (name.as_str(), &arguments[..]) =>
            {
                Some((key, value))
            }
            _ => None,
        }
    }

    /// The named types in it, outside of any other.
    pub fn leaves(self: &Rc<Self>) -> Vec<&Type> {
        match (self.map(), &**self) {
            (Some((_, value)), _) => value.leaves(),
            (None, Self::Named(_)) => vec![self],
            (None, other) => other.parts().into_iter().flat_map(Self::leaves).collect(),
        }
    }

    /// The type with each part replaced for which `replacement` gives something, innermost first.
    pub fn replace(self: &Rc<Self>, replacement: &impl Fn(&Type) -> Option<Type>) -> Type {
        let inside = |part: &Type| part.replace(replacement);
        let replaced = Rc::new(match &**self {
            Self::Named(named) => Self::Named(Named {
                arguments: named.arguments.iter().map(inside).collect(),
                ..named.clone()
            }),
            Self::Pointer(pointer, inner) => Self::Pointer(*pointer, inside(inner)),
            Self::List(list) => Self::List(List {
                item: inside(&list.item),
                ..list.clone()
            }),
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(inside).collect()),
            Self::Option(inner) => Self::Option(inside(inner)),
            Self::Result(value, error) => Self::Result(inside(value), inside(error)),
            Self::Scalar(_) | Self::Text(_) | Self::Opaque(..) => {
                return replacement(self).unwrap_or_else(|| self.clone());
            }
        });
        replacement(&replaced).unwrap_or(replaced)
    }

    /// Whether it is a type that `is_wanted`, or holds one outside of any other named type.
    pub fn holds(self: &Rc<Self>, is_wanted: &impl Fn(&Type) -> bool) -> bool {
        let entries = self.map().map(|(_, value)| value);
        is_wanted(self)
            || self
                .parts()
                .into_iter()
                .chain(entries)
                .any(|part| part.holds(is_wanted))
    }

    /// Whether a value of this type may have several owners.
    pub fn is_shareable(&self) -> bool {
        match self {
            Self::Pointer(pointer, _) => pointer.is_counted() || *pointer == Pointer::Reference,
            Self::List(list) => matches!(list.container, Container::Seq | Container::Bag),
            _ => false,
        }
    }

    /// The types that this one is directly made of, unless it is named.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Self::Pointer(_, inner)
            | Self::Option(inner)
            | Self::List(List { item: inner, .. }) => {
                vec![inner]
            }
            Self::Result(value, error) => vec![value, error],
            Self::Tuple(parts) => parts.iter().collect(),
            Self::Named(_) | Self::Scalar(_) | Self::Text(_) | Self::Opaque(..) => Vec::new(),
        }
    }
}

impl std::fmt::Display for Ty {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Named(named) => f.write_str(&named.name),
            Self::Pointer(_, inner) => inner.fmt(f),
            Self::List(list) => write!(f, "[{}]", list.item),
            Self::Tuple(parts) => {
                write!(
                    f,
                    "({})",
                    parts
                        .iter()
                        .map(ToString::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Self::Option(inner) => write!(f, "Option<{inner}>"),
            Self::Result(value, error) => write!(f, "Result<{value}, {error}>"),
            Self::Scalar(scalar) => f.write_str(&scalar.name()),
            Self::Text(text) | Self::Opaque(text, _) => f.write_str(text),
        }
    }
}

impl List {
    /// Whether its items may not lie side by side.
    pub fn is_iterated(&self) -> bool {
        matches!(self.container, Container::Deque | Container::Alike)
    }

    pub fn fixed_length(&self) -> Option<usize> {
        match &self.container {
            Container::Array(length) => length.parse().ok(),
            _ => None,
        }
    }
}
