//! What extractors have computed during one search.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::Hash;
use std::iter::Fuse;
use std::ops::Range;

use super::kept::Kept;

/// The values of one extractor, by the places of its arguments.
pub struct Facts<K, T> {
    /// Most searches ask once, and then need no heap.
    first: OnceCell<(K, T)>,
    later: Kept<K, T>,
}

impl<K, T> Default for Facts<K, T> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            first: OnceCell::new(),
            later: Kept::default(),
        }
    }
}

impl<K: Copy + Eq + Hash, T> Facts<K, T> {
    #[inline(always)]
    pub fn get(&self, key: K, compute: impl FnOnce() -> T) -> &T {
        match self.first.get() {
            Some((known, value)) if *known == key => value,
            Some(_) => self.later.get_or_insert_with(key, compute),
            None => {
                let value = compute();
                &self.first.get_or_init(|| (key, value)).1
            }
        }
    }
}

/// The values of Rust code that runs each time it is reached.
pub struct Results<T> {
    values: Facts<usize, T>,
    count: Cell<usize>,
}

impl<T> Default for Results<T> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            values: Facts::default(),
            count: Cell::new(0),
        }
    }
}

impl<T> Results<T> {
    #[inline(always)]
    pub fn keep(&self, value: T) -> &T {
        self.values
            .get(self.count.replace(self.count.get() + 1), || value)
    }
}

/// What tells a term or a slice from all others of its type in the subject.
#[inline(always)]
pub fn place_of<T: ?Sized>(value: &T) -> (usize, usize) {
    (std::ptr::from_ref(value).addr(), size_of_val(value))
}

/// The items that an iterator has given.
pub struct Given<T>(Kept<usize, T>);

impl<T> Default for Given<T> {
    fn default() -> Self {
        Self(Kept::default())
    }
}

/// The iterator itself. It is kept apart from its items, which an arm may hold when it is gone.
pub struct Rest<I>(RefCell<Fuse<I>>);

impl<I: Iterator> Rest<I> {
    pub fn new<T>(items: impl IntoIterator<IntoIter = I, Item = T>) -> Self {
        Self(RefCell::new(items.into_iter().fuse()))
    }
}

/// The items of an iterator, which is advanced only as far as some rule looks.
pub struct Stream<'given, 'rest, I, T>(pub &'given Given<T>, pub &'rest Rest<I>);

impl<'given, T, I: Iterator<Item = T>> Stream<'given, '_, I, T> {
    /// The next item for `cursor`, and its number.
    pub fn next(&self, cursor: &mut Range<usize>) -> Option<(&'given T, usize)> {
        let Self(Given(given), Rest(rest)) = *self;
        let number = cursor.next()?;
        if let Some(item) = given.get(&number) {
            return Some((item, number));
        }
        let item = rest.borrow_mut().next()?;
        Some((given.get_or_insert_with(number, || item), number))
    }
}

pub fn boxed<'a, I: IntoIterator<IntoIter: 'a>>(
    items: I,
) -> Box<dyn Iterator<Item = I::Item> + 'a> {
    Box::new(items.into_iter())
}
