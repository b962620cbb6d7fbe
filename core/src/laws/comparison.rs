//! Comparing and hashing modulo the laws.
//!
//! A value of a [`Laws`] type says how to compare one Rust type. The macros put such values
//! together from the shape of a field, so that no container needs an impl of `Term`.

use std::any::TypeId;
use std::cmp::Ordering;

use crate::hash::Map;
use crate::stack;

/// How two values stand to each other, modulo the laws.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Less,
    Equal,
    Greater,
    /// Not equivalent, and not ordered either.
    Apart,
}

impl From<Ordering> for Relation {
    #[inline]
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Less,
            Ordering::Equal => Self::Equal,
            Ordering::Greater => Self::Greater,
        }
    }
}

impl Relation {
    #[inline]
    pub fn of<T: PartialOrd + ?Sized>(a: &T, b: &T) -> Self {
        a.partial_cmp(b).map_or(Self::Apart, Self::from)
    }

    #[inline]
    pub fn then(self, next: impl FnOnce() -> Self) -> Self {
        if self == Self::Equal { next() } else { self }
    }

    #[inline]
    pub(crate) fn equal_if(equal: bool) -> Self {
        if equal { Self::Equal } else { Self::Apart }
    }
}

/// Equivalence on `T`, with a partial order and a hash that respect it.
pub trait Laws<T: ?Sized>: Copy {
    /// Tells apart the laws that one type may be compared by. Below 64, and not zero.
    const ID: u8;

    /// Under `STRICT`, a leaf without `PartialEq` is a compile error. Otherwise it equals nothing.
    fn relate<const STRICT: bool>(self, a: &T, b: &T, cx: &mut Comparison) -> Relation;

    fn digest(self, value: &T, cx: &mut Comparison) -> u64;

    /// A number that equivalent values share, and that takes no look at a subterm.
    #[inline(always)]
    fn head(self, _: &T) -> u32 {
        0
    }

    /// A number that equivalent values share, and that takes a look at a few operands.
    #[inline(always)]
    fn silhouette(self, _: &T) -> u32 {
        0
    }

    /// Whether two values are equivalent, if a test that is small enough to inline can tell.
    #[inline(always)]
    fn decide(self, _: &T, _: &T) -> Option<bool> {
        None
    }
}

/// Whether a repeated variable may stand for both values.
#[inline]
pub fn equivalent<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> bool {
    #[inline]
    fn compare<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> bool {
        laws.relate::<true>(a, b, &mut Comparison::new(false)) == Relation::Equal
    }
    laws.decide(a, b).unwrap_or_else(|| compare(laws, a, b))
}

/// [`equivalent`] for a large search, which has hundreds of these tests and seldom gets past their first look.
/// Its time goes to fetching its own code, so all that comes after that look is one function.
#[inline(always)]
pub fn equivalent_apart<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> bool {
    #[inline(never)]
    fn compare<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> bool {
        equivalent(laws, a, b)
    }
    laws.decide(a, b).unwrap_or_else(|| compare(laws, a, b))
}

/// Whether the search may skip one of the values.
#[inline]
pub fn twins<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> bool {
    laws.decide(a, b).unwrap_or_else(|| {
        laws.relate::<false>(a, b, &mut Comparison::new(false)) == Relation::Equal
    })
}

#[inline]
pub fn order<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> Relation {
    laws.relate::<false>(a, b, &mut Comparison::new(true))
}

/// The state of one comparison. It remembers what was costly, so that terms which share subterms
/// are compared in time near linear in their nodes.
pub struct Comparison {
    /// Whether the caller wants to know `Less` from `Greater`.
    pub(crate) ordered: bool,
    depth: u32,
    /// The nodes visited, not counting those below a remembered one.
    work: u32,
    /// How deep a hash is inside the nodes of an arena.
    hashed_levels: u8,
    memory: Option<Box<Memory>>,
}

/// The addresses of two nodes, and their type: a node begins where its first field does.
type Key = (usize, usize, TypeId);

#[derive(Default)]
struct Memory {
    relations: Map<Key, Relation>,
    digests: Map<Key, u64>,
    /// Whether some pair of nodes in an arena was met inside itself, and taken to be equal.
    has_assumed: bool,
    open: Map<Key, ()>,
}

/// A result is remembered if it took this many nodes.
const COSTLY: u32 = 256;

/// The stack is checked from this depth on.
const SHALLOW: u32 = 8;

/// The levels of a term in an arena that its hash depends on.
const HASHED_LEVELS: u8 = 6;

pub(crate) fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

impl Comparison {
    #[inline]
    pub(crate) fn new(ordered: bool) -> Self {
        Self {
            ordered,
            depth: 0,
            work: 0,
            hashed_levels: 0,
            memory: None,
        }
    }

    /// Relates two terms by `relate`, unless that was done before.
    #[inline]
    pub(super) fn relate_once<T>(
        &mut self,
        a: &T,
        b: &T,
        relate: impl FnOnce(&mut Self) -> Relation,
    ) -> Relation {
        self.visit::<T, Relation>(
            (address(a), address(b)),
            |memory| &mut memory.relations,
            relate,
        )
    }

    /// As [`Self::relate_once`], for nodes that may form cycles. A pair that is met inside itself counts as
    /// equal there, so that cycles are equal if no path tells them apart.
    pub(crate) fn relate_cyclic<T>(
        &mut self,
        a: &T,
        b: &T,
        relate: impl FnOnce(&mut Self) -> Relation,
    ) -> Relation {
        if self.depth < SHALLOW {
            return self.relate_once(a, b, relate);
        }
        let key = (address(a), address(b), typeid::of::<T>());
        let memory = self.memory.get_or_insert_default();
        if memory.open.insert(key, ()).is_some() {
            memory.has_assumed = true;
            return Relation::Equal;
        }
        let relation = self.relate_once(a, b, relate);
        let memory = self.memory.get_or_insert_default();
        memory.open.remove(&key);
        if relation != Relation::Equal && memory.has_assumed {
            memory
                .relations
                .retain(|_, known| *known != Relation::Equal);
            memory.has_assumed = !memory.open.is_empty();
        }
        relation
    }

    /// Hashes only the top levels of a node that may be on a cycle.
    pub(crate) fn digest_cyclic<T>(
        &mut self,
        node: &T,
        digest: impl FnOnce(&mut Self) -> u64,
    ) -> u64 {
        if self.hashed_levels == HASHED_LEVELS {
            return 0;
        }
        self.hashed_levels += 1;
        let key = (address(node), self.hashed_levels.into());
        let digest = self.visit::<T, u64>(key, |memory| &mut memory.digests, digest);
        self.hashed_levels -= 1;
        digest
    }

    /// Hashes a term by `digest`, unless that was done before.
    #[inline]
    pub(super) fn digest_once<T>(
        &mut self,
        term: &T,
        digest: impl FnOnce(&mut Self) -> u64,
    ) -> u64 {
        self.visit::<T, u64>(
            (address(term), address(term)),
            |memory| &mut memory.digests,
            digest,
        )
    }

    #[inline]
    fn visit<T, R: Copy>(
        &mut self,
        (a, b): (usize, usize),
        table: impl Fn(&mut Memory) -> &mut Map<Key, R>,
        compute: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let key = || (a, b, typeid::of::<T>());
        if let Some(&known) = self
            .memory
            .as_mut()
            .and_then(|memory| table(memory).get(&key()))
        {
            return known;
        }
        let before = self.work;
        self.work += 1;
        self.depth += 1;
        let result = if self.depth < SHALLOW {
            compute(self)
        } else {
            stack::recurse(|| compute(self))
        };
        self.depth -= 1;
        if self.work - before >= COSTLY && self.depth > 0 {
            table(self.memory.get_or_insert_default()).insert(key(), result);
            self.work = before + 1;
        }
        result
    }
}
