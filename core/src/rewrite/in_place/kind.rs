//! How one set of a team shows a term to the others, which know nothing of its types.
//!
//! All sets have the type `Root`, at which the pass began. `Any` could carry a term of another type, but not a
//! `Stmt<'a>`. So such a term comes with a [`Key`], which leads from `Root` to its type. A set that has the same key
//! has the same type, lifetimes included.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ptr::NonNull;

use typeid::ConstTypeId;

use super::outline::Sort;
use crate::rewrite::keys::Key;
use crate::rewrite::sieve::Lookout;

/// Where a set puts its lookout for a symbol of `T`, when it is asked for one.
type LookoutSlot<T> = Option<Lookout<T>>;

/// A term or the slot for a lookout, as any set can take it.
pub enum Place<'p, Root> {
    Root(&'p mut Root),
    RootLookout(&'p mut LookoutSlot<Root>),
    Other(Sort, Erased<'p, Root>),
}

/// A `&'p mut` to a term of any type, or to the slot for its lookout.
pub struct Erased<'p, Root> {
    target: NonNull<()>,
    /// The id of the key with the [`Target`], and that of the term's type without its lifetimes.
    proof: (TypeId, TypeId),
    /// A key leads elsewhere from a subtype of `Root`, so this is invariant in `Root`.
    borrow: PhantomData<(&'p mut (), *mut Root)>,
}

/// How a set shows its terms of type `T`, and takes those of other sets. Emitted code chooses one for each type.
pub trait Kind<T, Root> {
    /// The key that it shows them under, if it shows them at all.
    const KEY: Option<ConstTypeId>;

    fn place(sort: Sort, term: &mut T) -> Option<Place<'_, Root>>;

    /// The term at `place`, if that is known to be a `T`.
    fn term(place: Place<'_, Root>) -> Option<&mut T>;

    fn lookout_place(sort: Sort, slot: &mut LookoutSlot<T>) -> Option<Place<'_, Root>>;

    /// The slot at `place`, if that is known to be for a `T`.
    fn lookout(place: Place<'_, Root>) -> Option<&mut LookoutSlot<T>>;

    /// `term`, if it has the type that observers see.
    #[inline(always)]
    fn as_root(_: &T) -> Option<&Root> {
        None
    }
}

/// For the type at which the pass began.
pub struct Start;

impl<T> Kind<T, T> for Start {
    const KEY: Option<ConstTypeId> = Some(ConstTypeId::of::<Self>());

    #[inline(always)]
    fn place(_: Sort, term: &mut T) -> Option<Place<'_, T>> {
        Some(Place::Root(term))
    }

    #[inline(always)]
    fn term(place: Place<'_, T>) -> Option<&mut T> {
        match place {
            Place::Root(term) => Some(term),
            Place::RootLookout(_) | Place::Other(..) => None,
        }
    }

    fn lookout_place(_: Sort, slot: &mut LookoutSlot<T>) -> Option<Place<'_, T>> {
        Some(Place::RootLookout(slot))
    }

    fn lookout(place: Place<'_, T>) -> Option<&mut LookoutSlot<T>> {
        match place {
            Place::RootLookout(slot) => Some(slot),
            Place::Root(_) | Place::Other(..) => None,
        }
    }

    #[inline(always)]
    fn as_root(term: &T) -> Option<&T> {
        Some(term)
    }
}

/// For any other type, which has the key `K`. Under a key that proves nothing, no term is shown.
pub struct Keyed<K>(pub K);

impl<K: Key<Root, T>, T, Root> Kind<T, Root> for Keyed<K> {
    const KEY: Option<ConstTypeId> = if K::IS_PROOF {
        Some(ConstTypeId::of::<K>())
    } else {
        None
    };

    #[inline(always)]
    fn place(sort: Sort, term: &mut T) -> Option<Place<'_, Root>> {
        erase::<K, T, Itself, Root>(sort, term)
    }

    #[inline(always)]
    fn term(place: Place<'_, Root>) -> Option<&mut T> {
        recover::<K, T, Itself, Root>(place)
    }

    fn lookout_place(sort: Sort, slot: &mut LookoutSlot<T>) -> Option<Place<'_, Root>> {
        erase::<K, T, ItsSlot, Root>(sort, slot)
    }

    fn lookout(place: Place<'_, Root>) -> Option<&mut LookoutSlot<T>> {
        recover::<K, T, ItsSlot, Root>(place)
    }
}

/// What an [`Erased`] points to, given the type of the term.
trait Target: 'static {
    type Of<T>;
}

struct Itself;

impl Target for Itself {
    type Of<T> = T;
}

struct ItsSlot;

impl Target for ItsSlot {
    type Of<T> = LookoutSlot<T>;
}

#[inline(always)]
fn proof<K: 'static, T, W: Target>() -> (TypeId, TypeId) {
    (TypeId::of::<(K, W)>(), typeid::of::<T>())
}

#[inline(always)]
fn erase<K: Key<Root, T>, T, W: Target, Root>(
    sort: Sort,
    target: &mut W::Of<T>,
) -> Option<Place<'_, Root>> {
    if !K::IS_PROOF {
        return None;
    }
    let erased: Erased<'_, Root> = Erased {
        target: NonNull::from(target).cast(),
        proof: proof::<K, T, W>(),
        borrow: PhantomData,
    };
    Some(Place::Other(sort, erased))
}

#[inline(always)]
fn recover<K: Key<Root, T>, T, W: Target, Root>(place: Place<'_, Root>) -> Option<&mut W::Of<T>> {
    let Place::Other(_, erased) = place else {
        return None;
    };
    if erased.proof != proof::<K, T, W>() {
        return None;
    }
    // SAFETY: only `erase` makes an `Erased`, of a `&mut` with the same lifetime, and an `Erased` cannot be copied. It was
    // called with the same `W`, and with a type that differs from `T` in lifetimes at most. It had the same key `K`, which is
    // a proof, and the same `Root`, in which `Erased` is invariant. So the lifetimes are the same too.
    Some(unsafe { erased.target.cast::<W::Of<T>>().as_mut() })
}
