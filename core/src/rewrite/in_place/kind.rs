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
use crate::rewrite::sieve::Request;

/// `Clone::clone`, where there is no bound to call it by.
pub type Cloner<T> = fn(&T) -> T;

/// What a sieve asks about a term, if it is a sieve that shows the term.
type Asked<'p, T> = Option<&'p mut Request<T>>;

/// A term, as any set can take it.
pub enum Place<'p, Root> {
    Root(&'p mut Root, Asked<'p, Root>),
    Other(Sort, Erased<'p, Root>),
}

/// A `&'p mut` to a term of any type, and perhaps one to a request about it.
pub struct Erased<'p, Root> {
    term: NonNull<()>,
    request: Option<NonNull<()>>,
    /// The id of the key, and that of the term's type without its lifetimes.
    proof: (TypeId, TypeId),
    /// A key leads elsewhere from a subtype of `Root`, so this is invariant in `Root`.
    borrow: PhantomData<(&'p mut (), *mut Root)>,
}

/// How a set shows its terms of type `T`, and takes those of other sets. Emitted code chooses one for each type.
///
/// Observers see only terms of the type `Root`. So for any other `T`, the last three methods give nothing.
pub trait Kind<T, Root> {
    /// The key that it shows them under, if it shows them at all.
    const KEY: Option<ConstTypeId>;

    fn place<'p>(sort: Sort, term: &'p mut T, request: Asked<'p, T>) -> Option<Place<'p, Root>>;

    /// The term at `place`, if that is known to be a `T`.
    fn term(place: Place<'_, Root>) -> Option<(&mut T, Asked<'_, T>)>;

    #[inline(always)]
    fn as_root(_: &T) -> Option<&Root> {
        None
    }

    fn into_root(_: T) -> Option<Root> {
        None
    }

    fn cloner(_: Cloner<Root>) -> Option<Cloner<T>> {
        None
    }
}

/// For the type at which the pass began.
pub struct Start;

impl<T> Kind<T, T> for Start {
    const KEY: Option<ConstTypeId> = Some(ConstTypeId::of::<Self>());

    #[inline(always)]
    fn place<'p>(_: Sort, term: &'p mut T, request: Asked<'p, T>) -> Option<Place<'p, T>> {
        Some(Place::Root(term, request))
    }

    #[inline(always)]
    fn term(place: Place<'_, T>) -> Option<(&mut T, Asked<'_, T>)> {
        match place {
            Place::Root(term, request) => Some((term, request)),
            Place::Other(..) => None,
        }
    }

    #[inline(always)]
    fn as_root(term: &T) -> Option<&T> {
        Some(term)
    }

    fn into_root(term: T) -> Option<T> {
        Some(term)
    }

    fn cloner(clone: Cloner<T>) -> Option<Cloner<T>> {
        Some(clone)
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
    fn place<'p>(sort: Sort, term: &'p mut T, request: Asked<'p, T>) -> Option<Place<'p, Root>> {
        if !K::IS_PROOF {
            return None;
        }
        let erased: Erased<'p, Root> = Erased {
            term: NonNull::from(term).cast(),
            request: request.map(|request| NonNull::from(request).cast()),
            proof: proof::<K, T>(),
            borrow: PhantomData,
        };
        Some(Place::Other(sort, erased))
    }

    #[inline(always)]
    fn term(place: Place<'_, Root>) -> Option<(&mut T, Asked<'_, T>)> {
        let Place::Other(_, erased) = place else {
            return None;
        };
        if erased.proof != proof::<K, T>() {
            return None;
        }
        // SAFETY: only `place` makes an `Erased`, of `&mut`s with the same lifetime, and an `Erased` cannot be copied. It was
        // called with a type that differs from `T` in lifetimes at most. It had the same key `K`, which is a proof, and the
        // same `Root`, in which `Erased` is invariant. So the lifetimes are the same too.
        Some(unsafe {
            let request: Asked<'_, T> = erased.request.map(|request| request.cast().as_mut());
            (erased.term.cast::<T>().as_mut(), request)
        })
    }
}

#[inline(always)]
fn proof<K: 'static, T>() -> (TypeId, TypeId) {
    (TypeId::of::<K>(), typeid::of::<T>())
}
