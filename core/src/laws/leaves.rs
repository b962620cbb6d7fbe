//! The laws of a type that the macros know only by name.
//!
//! Method resolution picks the best that the type supports. `(&&&&&&&probe).laws()` finds the impl
//! with the most references whose bounds hold.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;

use super::comparison::{Comparison, Laws, Relation};
use super::node::{DERIVED, Declared};
use super::term::Term;
use super::versions::{Equivalence, OtherVersion};
use crate::hash::Mixer;

/// Stands for a type that emitted code cannot name.
pub struct Probe<T: ?Sized>(PhantomData<fn(&T)>);

impl<T: ?Sized> Probe<T> {
    #[inline]
    pub fn new() -> Self {
        Self(PhantomData)
    }

    #[inline]
    pub fn of(_: &T) -> Self {
        Self::new()
    }

    /// Compiles only if both stand for one type.
    pub fn is(&self, _: Self) {}

    /// `value`, which must be of this type.
    #[inline(always)]
    pub fn same(&self, value: T) -> T
    where
        T: Sized,
    {
        value
    }

    /// The type that `project` leads to. It is never called.
    #[inline]
    pub fn map<U: ?Sized>(&self, _project: impl Fn(&T) -> &U) -> Probe<U> {
        Probe::new()
    }

    #[inline]
    pub fn target(&self) -> Probe<T::Target>
    where
        T: Deref,
    {
        Probe::new()
    }

    #[inline]
    pub fn item<U>(&self) -> Probe<U>
    where
        for<'a> &'a T: IntoIterator<Item = &'a U>,
    {
        Probe::new()
    }

    #[inline]
    pub fn collect<U>(&self, items: impl Iterator<Item = U>) -> T
    where
        T: FromIterator<U> + Sized,
    {
        items.collect()
    }

    /// The keys and the values of a map.
    #[inline]
    pub fn entry<K, V>(&self) -> (Probe<K>, Probe<V>)
    where
        for<'a> &'a T: IntoIterator<Item = (&'a K, &'a V)>,
    {
        (Probe::new(), Probe::new())
    }
}

/// The type of the field that `project` leads to. It is never called.
#[inline]
pub fn probe_field<T, U: ?Sized>(_project: impl Fn(&T) -> &U) -> Probe<U> {
    Probe::new()
}

impl<T, E> Probe<Result<T, E>> {
    #[inline]
    pub fn error(&self) -> Probe<E> {
        Probe::new()
    }
}

#[inline]
fn by_equality<T: PartialEq + ?Sized>(a: &T, b: &T, _: &Comparison) -> Relation {
    Relation::equal_if(a == b)
}

#[inline]
fn by_order<T: PartialOrd + ?Sized>(a: &T, b: &T, cx: &Comparison) -> Relation {
    match a == b {
        true => Relation::Equal,
        false if !cx.ordered => Relation::Apart,
        false => Relation::of(a, b).then(|| Relation::Apart),
    }
}

#[inline]
fn by_hash<T: Hash + ?Sized>(value: &T) -> u64 {
    let mut hasher = Mixer::default();
    value.hash(&mut hasher);
    hasher.finish()
}

#[inline]
fn unhashed<T: ?Sized>(_: &T) -> u64 {
    0
}

/// Adding zero turns `-0.0` into the `0.0` that it equals.
#[inline]
fn by_bits<T: Copy + Into<f64>>(value: &T) -> u64 {
    ((*value).into() + 0.0).to_bits()
}

macro_rules! leaf_laws {
    ($($id:literal $name:ident [$($bounds:tt)*] $relate:ident $digest:ident;)*) => {$(
        #[derive(Clone, Copy)]
        pub struct $name;

        impl<T: $($bounds)*> Laws<T> for $name {
            const ID: u8 = $id;

            #[inline]
            fn relate<const STRICT: bool>(self, a: &T, b: &T, cx: &mut Comparison) -> Relation {
                $relate(a, b, cx)
            }

            #[inline]
            fn digest(self, value: &T, _: &mut Comparison) -> u64 {
                $digest(value)
            }
        }
    )*};
}

leaf_laws! {
    2 ByOrderAndHash [PartialOrd + Hash + ?Sized] by_order by_hash;
    2 ByOrder [PartialOrd + ?Sized] by_order unhashed;
    2 ByFloat [PartialOrd + Copy + Into<f64>] by_order by_bits;
    3 ByHash [PartialEq + Hash + ?Sized] by_equality by_hash;
    3 ByEquality [PartialEq + ?Sized] by_equality unhashed;
}

/// The laws of a leaf that has no `PartialEq`.
#[derive(Clone, Copy)]
pub struct Incomparable;

impl<T: ?Sized> Laws<T> for Incomparable {
    const ID: u8 = 4;

    fn relate<const STRICT: bool>(self, _: &T, _: &T, _: &mut Comparison) -> Relation {
        const {
            assert!(
                !STRICT,
                "a compared term holds a value without `PartialEq`: derive it, or mark the field `#[term(skip)]`"
            );
        }
        Relation::Apart
    }

    fn digest(self, _: &T, _: &mut Comparison) -> u64 {
        0
    }
}

macro_rules! choices {
    ($($choice:ident $laws:ident [$($bounds:tt)*] $receiver:ty;)*) => {
        /// The traits that must be in scope for `laws()`.
        pub mod choose {
            pub use super::{ChooseOtherVersion as _, ChooseTerm as _, $($choice as _),*};
        }
        $(
            pub trait $choice {
                #[inline]
                fn laws(&self) -> $laws {
                    $laws
                }
            }

            impl<T: $($bounds)*> $choice for $receiver {}
        )*
    };
}

pub trait ChooseTerm {
    #[inline]
    fn laws(&self) -> Declared {
        DERIVED
    }
}

impl<T: Term> ChooseTerm for &&&&&&Probe<T> {}

pub trait ChooseOtherVersion {
    #[inline]
    fn laws(&self) -> OtherVersion {
        OtherVersion
    }
}

impl<T> ChooseOtherVersion for &&&&&Probe<T> where for<'a> Equivalence<T>: From<&'a T> {}

choices! {
    ChooseOrderAndHash ByOrderAndHash [PartialOrd + Hash + ?Sized] &&&&Probe<T>;
    ChooseHash ByHash [PartialEq + Hash + ?Sized] &&&Probe<T>;
    ChooseOrder ByOrder [PartialOrd + ?Sized] &&Probe<T>;
    ChooseEquality ByEquality [PartialEq + ?Sized] &Probe<T>;
    ChooseNothing Incomparable [?Sized] Probe<T>;
}

/// The traits that must be in scope for `(&&&probe).is_reflexive(levels)`, which tells whether each
/// value of a type surely equals itself.
pub mod choose_reflexivity {
    use super::{Probe, Term};

    pub trait AskTerm {
        fn is_reflexive(&self, levels: u8) -> bool;
    }

    impl<T: Term> AskTerm for &&Probe<T> {
        #[inline]
        fn is_reflexive(&self, levels: u8) -> bool {
            levels > 0 && T::__is_reflexive(levels - 1)
        }
    }

    pub trait TrustEq {
        #[inline]
        fn is_reflexive(&self, _: u8) -> bool {
            true
        }
    }

    impl<T: Eq + ?Sized> TrustEq for &Probe<T> {}

    pub trait Doubt {
        #[inline]
        fn is_reflexive(&self, _: u8) -> bool {
            false
        }
    }

    impl<T: ?Sized> Doubt for Probe<T> {}
}
