//! What extractors have computed during one search.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::Hash;
use std::iter::Fuse;
use std::ops::Range;

use super::kept::Kept;

/// The values of one extractor, by the places of its arguments.
pub struct Facts<K, T> {
    /// Most searches ask once, and then need no heap. An iterator moves, so it has none.
    first: Option<OnceCell<(K, T)>>,
    later: Kept<K, T>,
}

impl<K: Copy + Eq + Hash, T> Facts<K, T> {
    #[inline(always)]
    pub fn new(may_move: bool) -> Self {
        Self {
            first: (!may_move).then(OnceCell::new),
            later: Kept::default(),
        }
    }

    #[inline(always)]
    pub fn get(&self, key: K, compute: impl FnOnce() -> T) -> &T {
        match self.first.as_ref().map(|first| (first, first.get())) {
            Some((_, Some((known, value)))) if *known == key => value,
            Some((first, None)) => {
                let value = compute();
                &first.get_or_init(|| (key, value)).1
            }
            _ => self.later.get_or_insert_with(key, compute),
        }
    }
}

/// The values of Rust code that runs each time it is reached.
pub struct Results<T> {
    values: Facts<usize, T>,
    count: Cell<usize>,
}

impl<T> Results<T> {
    #[inline(always)]
    pub fn new(may_move: bool) -> Self {
        Self {
            values: Facts::new(may_move),
            count: Cell::new(0),
        }
    }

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

/// The items of an iterator, which is advanced only as far as some rule looks.
pub struct Stream<I, T> {
    items: Kept<usize, T>,
    rest: RefCell<Fuse<I>>,
}

impl<T, I: Iterator<Item = T>> Stream<I, T> {
    pub fn new(items: impl IntoIterator<IntoIter = I>) -> Self {
        Self {
            items: Kept::default(),
            rest: RefCell::new(items.into_iter().fuse()),
        }
    }

    /// The next item for `cursor`, and its number.
    pub fn next(&self, cursor: &mut Range<usize>) -> Option<(&T, usize)> {
        let number = cursor.next()?;
        if let Some(item) = self.items.get(&number) {
            return Some((item, number));
        }
        let item = self.rest.borrow_mut().next()?;
        Some((self.items.get_or_insert_with(number, || item), number))
    }
}

pub fn boxed<'a, I: IntoIterator<IntoIter: 'a>>(
    items: I,
) -> Box<dyn Iterator<Item = I::Item> + 'a> {
    Box::new(items.into_iter())
}
