//! How one set of a team shows a term to the others, which know nothing of its types.

use std::any::Any;

use super::outline::Sort;

/// A term, as any set can take it. The pass began at a `Root`.
pub enum Place<'p, Root> {
    Root(&'p mut Root),
    Other(Sort, &'p mut dyn Any),
}

/// How a set shows its terms of type `T`. Emitted code chooses one for each of its types.
pub trait Kind<T, Root> {
    /// Whether it shows them at all.
    const IS_SHOWN: bool = true;

    fn place(sort: Sort, term: &mut T) -> Option<Place<'_, Root>>;

    /// `term`, if it has the type that observers see.
    #[inline(always)]
    fn as_root(_: &T) -> Option<&Root> {
        None
    }
}

/// For the type at which the pass began.
pub struct Start;

impl<T> Kind<T, T> for Start {
    #[inline(always)]
    fn place(_: Sort, term: &mut T) -> Option<Place<'_, T>> {
        Some(Place::Root(term))
    }

    #[inline(always)]
    fn as_root(term: &T) -> Option<&T> {
        Some(term)
    }
}

/// For any other type that is not generic.
pub struct Erased;

impl<T: Any, Root> Kind<T, Root> for Erased {
    #[inline(always)]
    fn place(sort: Sort, term: &mut T) -> Option<Place<'_, Root>> {
        Some(Place::Other(sort, term))
    }
}

/// For any other generic type, as no set could prove that its `Stmt<'a>` is another's. And for each type of a set
/// that is alone.
pub struct Private;

impl<T, Root> Kind<T, Root> for Private {
    const IS_SHOWN: bool = false;

    #[inline(always)]
    fn place(_: Sort, _: &mut T) -> Option<Place<'_, Root>> {
        None
    }
}
