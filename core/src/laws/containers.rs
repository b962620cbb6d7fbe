//! The laws of pointers, lists, tuples, `Option` and `Result`, from those of their contents.

use std::ops::Deref;

use smallvec::SmallVec;

use super::comparison::{Comparison, Laws, Relation};
use super::node::{Flatten, flatten_pairs};
use super::source::{INLINE, List, Source};
use super::term::DERIVED_ID;
use crate::hash::mix;
use crate::types::Bag;

const fn id_around(container: u8, contents: u8) -> u8 {
    8 + (container + contents) % 56
}

/// Looks through a pointer, or from a list type to its slice.
#[derive(Clone, Copy)]
pub struct Through<L>(pub L);

impl<P: Deref, L: Laws<P::Target>> Laws<P> for Through<L> {
    const ID: u8 = L::ID;

    #[inline]
    fn relate<const STRICT: bool>(self, a: &P, b: &P, cx: &mut Comparison) -> Relation {
        self.0.relate::<STRICT>(a, b, cx)
    }

    #[inline]
    fn digest(self, value: &P, cx: &mut Comparison) -> u64 {
        self.0.digest(value, cx)
    }
}

/// The laws of a list: those of its items, and whether it is unordered.
#[derive(Clone, Copy)]
pub struct Items<L>(pub L, pub bool);

impl<C: List + ?Sized, L: Laws<C::Item>> Laws<C> for Items<L> {
    const ID: u8 = id_around(0, L::ID);

    #[inline]
    fn relate<const STRICT: bool>(self, a: &C, b: &C, cx: &mut Comparison) -> Relation {
        self.relate_sources::<STRICT, _>(&a.source(), &b.source(), cx)
    }

    #[inline]
    fn digest(self, value: &C, cx: &mut Comparison) -> u64 {
        self.digest_source(&value.source(), cx)
    }
}

impl<T, const N: usize> List for [T; N] {
    type Item = T;

    #[inline]
    fn source(&self) -> Source<'_, T> {
        Source::Slice(self)
    }
}

impl<L> Items<L> {
    pub fn relate_sources<const STRICT: bool, T>(
        self,
        a: &Source<'_, T>,
        b: &Source<'_, T>,
        cx: &mut Comparison,
    ) -> Relation
    where
        L: Laws<T>,
    {
        let Self(laws, unordered) = self;
        if !cx.ordered && a.len() != b.len() {
            return Relation::Apart;
        }
        let sorted = |list: &Source<'_, T>| match list {
            Source::Bag(bag) => bag.is_sorted_by(laws),
            other => other.len() < 2,
        };
        if unordered && !(sorted(a) && sorted(b)) {
            return Relation::equal_if(a.len() == b.len() && permutes::<STRICT, T>(laws, a, b, cx));
        }
        let differ = |(a, b): (&T, &T)| {
            Some(laws.relate::<STRICT>(a, b, cx)).filter(|&pair| pair != Relation::Equal)
        };
        let difference = match a.as_slice().zip(b.as_slice()) {
            Some((a, b)) => a.iter().zip(b).find_map(differ),
            None => a.iter().zip(b.iter()).find_map(differ),
        };
        difference.unwrap_or(a.len().cmp(&b.len()).into())
    }

    pub fn digest_source<T>(self, list: &Source<'_, T>, cx: &mut Comparison) -> u64
    where
        L: Laws<T>,
    {
        let Self(laws, unordered) = self;
        let mut digest = |item: &T| mix(1, laws.digest(item, cx));
        match list {
            Source::Bag(bag) if unordered && L::ID == DERIVED_ID => bag.digest(digest),
            _ if unordered => list.iter().map(digest).fold(0, u64::wrapping_add),
            _ => list.iter().map(&mut digest).fold(2, mix),
        }
    }
}

/// Up to this length, a list is compared item by item.
const UNHASHED: usize = 4;

/// Whether two lists of one length hold equivalent items in some order.
#[inline]
fn permutes<const STRICT: bool, T>(
    laws: impl Laws<T>,
    a: &Source<'_, T>,
    b: &Source<'_, T>,
    cx: &mut Comparison,
) -> bool {
    if a.len() > UNHASHED {
        return permutes_by_digest::<STRICT, T>(laws, a, b, cx);
    }
    let mut is_taken = [false; UNHASHED];
    a.iter().all(|item| {
        let partner = (0..b.len()).find(|&rank| {
            !is_taken[rank] && laws.relate::<STRICT>(item, b.at(rank), cx) == Relation::Equal
        });
        partner.inspect(|&rank| is_taken[rank] = true).is_some()
    })
}

/// Sorts both lists by digest first, so that each item finds its partner at once.
fn permutes_by_digest<const STRICT: bool, T>(
    laws: impl Laws<T>,
    a: &Source<'_, T>,
    b: &Source<'_, T>,
    cx: &mut Comparison,
) -> bool {
    let mut keyed = |list: &Source<'_, T>| {
        let digests = list.iter().map(|item| laws.digest(item, cx));
        let mut keyed: SmallVec<[(u64, usize); INLINE]> = digests.zip(0..).collect();
        keyed.sort_unstable();
        keyed
    };
    let left = keyed(a);
    let mut right = keyed(b);
    left.iter().enumerate().all(|(done, &(digest, rank))| {
        let mut candidates = right[done..].iter().take_while(|other| other.0 == digest);
        let partner = candidates.position(|other| {
            laws.relate::<STRICT>(a.at(rank), b.at(other.1), cx) == Relation::Equal
        });
        partner
            .map(|partner| right.swap(done, done + partner))
            .is_some()
    })
}

#[inline(always)]
fn relate_in_order<const STRICT: bool, T>(
    laws: impl Laws<T>,
    a: &[T],
    b: &[T],
    cx: &mut Comparison,
) -> Relation {
    if !cx.ordered && a.len() != b.len() {
        return Relation::Apart;
    }
    for (a, b) in a.iter().zip(b) {
        match laws.relate::<STRICT>(a, b, cx) {
            Relation::Equal => {}
            difference => return difference,
        }
    }
    a.len().cmp(&b.len()).into()
}

/// Relates two pairs of commutative fields.
#[inline]
pub fn relate_pairs<const STRICT: bool, T>(
    laws: impl Laws<T>,
    a: [&T; 2],
    b: [&T; 2],
    cx: &mut Comparison,
) -> Relation {
    let mut same = |a: &T, b: &T| laws.relate::<STRICT>(a, b, cx) == Relation::Equal;
    Relation::equal_if(if same(a[0], b[0]) {
        same(a[1], b[1])
    } else {
        same(a[0], b[1]) && same(a[1], b[0])
    })
}

/// Relates two applications of one associative symbol.
#[inline]
pub fn relate_flat<'a, const STRICT: bool, T>(
    laws: impl Laws<T> + Flatten<'a, T>,
    a: &'a T,
    b: &'a T,
    cx: &mut Comparison,
) -> Relation {
    let symbol = laws.symbol(a);
    let nests = |operand: &T| laws.symbol(operand) == symbol;
    let is_plain = |bag: &Bag<T>| {
        !bag.has_symbol(symbol, |operand| laws.symbol(operand)) && bag.is_sorted_by(laws)
    };
    match (laws.parts(a), laws.parts(b)) {
        (Source::Bag(a), Source::Bag(b))
            if let (Some(left), Some(right)) = (a.as_slice(), b.as_slice())
                && is_plain(a)
                && is_plain(b) =>
        {
            return relate_in_order::<STRICT, T>(laws, left, right, cx);
        }
        (Source::Slice(a), Source::Slice(b))
            if !symbol.is_commutative() && !a.iter().chain(b).any(nests) =>
        {
            return relate_in_order::<STRICT, T>(laws, a, b, cx);
        }
        _ => {}
    }
    let left = &mut Source::Few(0, [a; INLINE]);
    let right = &mut Source::Few(0, [b; INLINE]);
    if !(flatten_pairs(left, laws, a, symbol) && flatten_pairs(right, laws, b, symbol)) {
        *left = laws.flat(a, symbol);
        *right = laws.flat(b, symbol);
    }
    Items(laws, symbol.is_commutative()).relate_sources::<STRICT, T>(left, right, cx)
}

/// Hashes an application of an associative symbol.
#[inline]
pub fn digest_flat<'a, T>(
    laws: impl Laws<T> + Flatten<'a, T>,
    term: &'a T,
    cx: &mut Comparison,
) -> u64 {
    let symbol = laws.symbol(term);
    Items(laws, symbol.is_commutative()).digest_source(&laws.flat(term, symbol), cx)
}

/// The laws of a list that can only be iterated.
#[derive(Clone, Copy)]
pub struct Iterated<L>(pub Items<L>);

impl<C, T, L: Laws<T>> Laws<C> for Iterated<L>
where
    for<'a> &'a C: IntoIterator<Item = &'a T>,
{
    const ID: u8 = id_around(0, L::ID);

    fn relate<const STRICT: bool>(self, a: &C, b: &C, cx: &mut Comparison) -> Relation {
        self.0
            .relate_sources::<STRICT, T>(&Source::gather(a), &Source::gather(b), cx)
    }

    fn digest(self, list: &C, cx: &mut Comparison) -> u64 {
        self.0.digest_source(&Source::gather(list), cx)
    }
}

/// The laws of a map, from those of its keys and of its values.
#[derive(Clone, Copy)]
pub struct Entries<L, M>(pub L, pub M);

impl<C, K, V, L: Laws<K>, M: Laws<V>> Laws<C> for Entries<L, M>
where
    for<'a> &'a C: IntoIterator<Item = (&'a K, &'a V)>,
{
    const ID: u8 = id_around(L::ID + 3, M::ID);

    fn relate<const STRICT: bool>(self, a: &C, b: &C, cx: &mut Comparison) -> Relation {
        let [a, b] = [a, b].map(Vec::from_iter);
        Items((Through(self.0), Through(self.1)), true).relate::<STRICT>(&a[..], &b[..], cx)
    }

    fn digest(self, map: &C, cx: &mut Comparison) -> u64 {
        Items((Through(self.0), Through(self.1)), true).digest(&Vec::from_iter(map)[..], cx)
    }
}

/// The laws of an `Option`.
#[derive(Clone, Copy)]
pub struct Maybe<L>(pub L);

impl<T, L: Laws<T>> Laws<Option<T>> for Maybe<L> {
    const ID: u8 = id_around(1, L::ID);

    fn relate<const STRICT: bool>(
        self,
        a: &Option<T>,
        b: &Option<T>,
        cx: &mut Comparison,
    ) -> Relation {
        Items(self.0, false).relate::<STRICT>(a.as_slice(), b.as_slice(), cx)
    }

    fn digest(self, value: &Option<T>, cx: &mut Comparison) -> u64 {
        Items(self.0, false).digest(value.as_slice(), cx)
    }
}

/// The laws of a `Result`.
#[derive(Clone, Copy)]
pub struct Either<L, M>(pub L, pub M);

impl<T, E, L: Laws<T>, M: Laws<E>> Laws<Result<T, E>> for Either<L, M> {
    const ID: u8 = id_around(L::ID, M::ID);

    fn relate<const STRICT: bool>(
        self,
        a: &Result<T, E>,
        b: &Result<T, E>,
        cx: &mut Comparison,
    ) -> Relation {
        match (a, b) {
            (Ok(a), Ok(b)) => self.0.relate::<STRICT>(a, b, cx),
            (Err(a), Err(b)) => self.1.relate::<STRICT>(a, b, cx),
            _ => a.is_err().cmp(&b.is_err()).into(),
        }
    }

    fn digest(self, value: &Result<T, E>, cx: &mut Comparison) -> u64 {
        match value {
            Ok(value) => self.0.digest(value, cx),
            Err(error) => mix(1, self.1.digest(error, cx)),
        }
    }
}

macro_rules! tuple_laws {
    ([$($done:tt)*]) => {};
    ([$(($index:tt $item:ident $laws:ident))*] $next:tt $($later:tt)*) => {
        tuple_laws!(@impl $(($index $item $laws))* $next);
        tuple_laws!([$(($index $item $laws))* $next] $($later)*);
    };
    (@impl $(($index:tt $item:ident $laws:ident))*) => {
        impl<$($item, $laws: Laws<$item>),*> Laws<($($item,)*)> for ($($laws,)*) {
            const ID: u8 = { let id = 2; $(let id = id_around(id, $laws::ID);)* id };

            fn relate<const STRICT: bool>(self, a: &($($item,)*), b: &($($item,)*), cx: &mut Comparison) -> Relation {
                Relation::Equal$(.then(|| self.$index.relate::<STRICT>(&a.$index, &b.$index, cx)))*
            }

            fn digest(self, value: &($($item,)*), cx: &mut Comparison) -> u64 {
                [$(self.$index.digest(&value.$index, cx)),*].into_iter().fold(0, mix)
            }
        }
    };
}

tuple_laws!([] (0 T0 L0) (1 T1 L1) (2 T2 L2) (3 T3 L3) (4 T4 L4) (5 T5 L5) (6 T6 L6) (7 T7 L7)
    (8 T8 L8) (9 T9 L9) (10 T10 L10) (11 T11 L11));
