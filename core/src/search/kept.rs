//! A map that only grows, so that it can lend its values while it takes more.

use std::cell::OnceCell;
use std::hash::{BuildHasher, BuildHasherDefault, Hash};

use crate::hash::Mixer;

/// A trie of hashes. Its values lie on the heap, and stay there until it is dropped.
pub struct Kept<K, V>(OnceCell<Box<Branch<K, V>>>);

struct Branch<K, V> {
    key: K,
    value: V,
    below: [Kept<K, V>; 4],
}

impl<K, V> Default for Kept<K, V> {
    #[inline(always)]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<K: Eq + Hash, V> Kept<K, V> {
    /// The place that has the value of `key`, or would have it.
    fn place(&self, key: &K) -> &Self {
        let mut hash = BuildHasherDefault::<Mixer>::default().hash_one(key);
        let mut place = self;
        while let Some(entry) = place.0.get().filter(|entry| entry.key != *key) {
            place = &entry.below[hash as usize % 4];
            hash = hash.rotate_right(2);
        }
        place
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        self.place(key).0.get().map(|entry| &entry.value)
    }

    pub fn get_or_insert_with(&self, key: K, value: impl FnOnce() -> V) -> &V {
        let place = self.place(&key);
        &place
            .0
            .get_or_init(|| {
                Box::new(Branch {
                    key,
                    value: value(),
                    below: Default::default(),
                })
            })
            .value
    }
}
