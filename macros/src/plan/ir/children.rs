//! The way from a value to each term in it.
//!
//! The field `Vec<(String, Box<Expr>)>` has the children `List(Tuple([1: Pointer(Term)]))`. A part that holds
//! no term is left out. One description serves `deep`, passes in place and walks by value.

use crate::model::{FamilyRef, SymbolRef, Type};

/// The terms in a value of type `ty`. There is at least one way to a term.
#[derive(Clone)]
pub struct Children {
    pub ty: Type,
    pub way: Way,
    pub entrance: Entrance,
}

/// How the way comes to a value. In a combination, this tells whether a set without an impl for its type goes on inside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entrance {
    /// By a field without a mark.
    Field,
    /// By a field that is marked `through`.
    Through,
    /// From the list that an impl is for.
    Item,
}

/// The first step from a value toward its terms.
#[derive(Clone)]
pub enum Way {
    /// The value is itself a term that is looked for. In an arena, it is an id.
    Term,
    /// To the target of a pointer. If `is_alike`, a `Box` may be a type that only behaves as one.
    Pointer {
        target: Box<Children>,
        is_alike: bool,
    },
    /// To each item of a list.
    List(Box<Children>),
    /// To each value of a map.
    Map(Box<Children>),
    /// To the content of a `Some`.
    Option(Box<Children>),
    /// To the content of an `Ok` or of an `Err`.
    Result([Option<Box<Children>>; 2]),
    /// To these parts of a tuple, which has `len` in all.
    Tuple { len: usize, parts: Vec<Numbered> },
    /// Through a term type that is not looked for, to the fields of its variants.
    Through {
        family: FamilyRef,
        variants: Vec<VariantChildren>,
        /// Whether some way inside comes back to this type.
        is_recursive: bool,
        /// Whether it is gone through in any field, as the item of a list that has an impl is.
        is_anywhere: bool,
    },
    /// Back to the [`Way::Through`] of this family that the value lies inside.
    Again(FamilyRef),
}

/// The children in the field, or in the part of a tuple, with this number.
pub type Numbered = (usize, Children);

/// The fields of one variant that hold terms. Those of an embedded type count as its own.
#[derive(Clone)]
pub struct VariantChildren {
    pub variant: usize,
    pub fields: Vec<Numbered>,
}

/// The operands of the terms that one impl rewrites.
pub enum Operands {
    /// The impl is for a list, and these are the children of the list as a whole.
    Items(Option<Children>),
    Fields {
        /// A term that applies an associative symbol has flat operands, whatever its variant says.
        applications: Vec<ApplicationChildren>,
        variants: Vec<VariantChildren>,
    },
}

/// The children of an application of an associative symbol.
pub struct ApplicationChildren {
    pub symbol: SymbolRef,
    /// The one list or the two fields that hold its operands. Such a list is never a term itself.
    pub operands: Vec<Numbered>,
    /// The fields that the symbol fixes, if they hold terms too. They come after the operands.
    pub operators: Vec<Numbered>,
}

/// The way of `deep`, of a context or of a table to the subterms of a value.
pub struct Subterms {
    /// From the value at which the search begins to its nearest terms.
    pub roots: Option<Children>,
    /// From each term to the next ones.
    pub variants: Vec<VariantChildren>,
    /// Whether a subterm may have several parents, so that the search must remember where it has been.
    pub may_share: bool,
}

impl Children {
    /// The same, with each value that is gone through as one term. So `lazy` counts operands.
    pub fn ending_at_passages(mut self) -> Self {
        let mut pending: Vec<&mut Self> = vec![&mut self];
        while let Some(next) = pending.pop() {
            match &mut next.way {
                way @ (Way::Term | Way::Through { .. } | Way::Again(_)) => *way = Way::Term,
                Way::Pointer { target: inner, .. }
                | Way::List(inner)
                | Way::Map(inner)
                | Way::Option(inner) => pending.push(inner),
                Way::Result(sides) => pending.extend(sides.iter_mut().flatten().map(Box::as_mut)),
                Way::Tuple { parts, .. } => pending.extend(parts.iter_mut().map(|(_, part)| part)),
            }
        }
        self
    }

    /// Whether the value is a real pointer, and its target is a term.
    pub fn is_pointer_to_term(&self) -> bool {
        match &self.way {
            Way::Pointer { target, is_alike } => !is_alike && matches!(target.way, Way::Term),
            _ => false,
        }
    }

    /// These children and all on the way from them, in no particular order.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending: Vec<&Self> = vec![self];
        std::iter::from_fn(move || {
            let next: &Self = pending.pop()?;
            match &next.way {
                Way::Term | Way::Again(_) => {}
                Way::Pointer { target: inner, .. }
                | Way::List(inner)
                | Way::Map(inner)
                | Way::Option(inner) => pending.push(inner),
                Way::Result(sides) => pending.extend(sides.iter().flatten().map(Box::as_ref)),
                Way::Tuple { parts, .. } => pending.extend(parts.iter().map(|(_, part)| part)),
                Way::Through { variants, .. } => pending.extend(fields_of(variants)),
            }
            Some(next)
        })
    }
}

impl Operands {
    /// The children of each field of each variant, or those of the list.
    pub fn all(&self) -> Vec<&Children> {
        match self {
            Self::Items(items) => items.iter().collect(),
            Self::Fields { variants, .. } => fields_of(variants).collect(),
        }
    }
}

fn fields_of(variants: &[VariantChildren]) -> impl Iterator<Item = &Children> {
    let fields = variants.iter().flat_map(|variant| &variant.fields);
    fields.map(|(_, children)| children)
}
