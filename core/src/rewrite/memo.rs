//! What became of each shared subterm, so that it is rewritten once however many parents it has.
//!
//! One table holds pointers of several types that need not be `'static`, which rules out `Any`.
//! Without it, a term with shared children takes time exponential in its depth.

use std::ptr::NonNull;

use super::holds::Counted;
use crate::rt::Map;

/// What was done: the pass, whether it was traced, and the symbol that a list was flattened under.
type Treatment = (u8, bool, u32);

/// The pointee's address, what was done to it, and where the name of the pointer's type lies.
type Key = (usize, Treatment, usize, usize);

/// A boxed `(P, P)`: the subterm, which keeps its address taken, and what it became.
struct Entry {
    pair: NonNull<()>,
    is_orphan: unsafe fn(NonNull<()>) -> bool,
    free: unsafe fn(NonNull<()>),
}

/// It lives inside one call that owns the term, so every lifetime in a pointer's type outlasts it.
#[derive(Default)]
pub(super) struct Memo {
    entries: Map<Key, Entry>,
    sweep_at: usize,
}

fn key<P: Counted>(pointer: &P, pass: Treatment) -> Key {
    let name = std::any::type_name::<P>();
    (pointer.address(), pass, name.as_ptr().addr(), name.len())
}

/// # Safety
///
/// `pair` is a live `Box<(P, P)>`.
unsafe fn is_orphan<P: Counted>(pair: NonNull<()>) -> bool {
    // SAFETY: by the caller's promise.
    let (before, after) = unsafe { pair.cast::<(P, P)>().as_ref() };
    before.owners() <= 1 + usize::from(before.address() == after.address())
}

/// # Safety
///
/// `pair` is a live `Box<(P, P)>` that is not used again.
unsafe fn free<P>(pair: NonNull<()>) {
    // SAFETY: by the caller's promise.
    drop(unsafe { Box::from_raw(pair.cast::<(P, P)>().as_ptr()) });
}

impl Drop for Entry {
    fn drop(&mut self) {
        // SAFETY: `insert` made `pair` and `free` for the same type.
        unsafe { (self.free)(self.pair) };
    }
}

impl Memo {
    #[inline]
    pub(super) fn get<P: Counted>(&self, before: &P, pass: Treatment) -> Option<P> {
        if self.entries.is_empty() {
            return None;
        }
        let entry = self.entries.get(&key(before, pass))?;
        // SAFETY: the entry keeps its pointee alive, so `before` points into the same allocation,
        // and its type has the same name.
        Some(unsafe { entry.pair.cast::<(P, P)>().as_ref() }.1.clone())
    }

    pub(super) fn insert<P: Counted>(&mut self, before: P, pass: Treatment, after: P) {
        if self.entries.len() >= self.sweep_at {
            // SAFETY: `insert` made `pair` and `is_orphan` for the same type.
            self.entries.retain(|_, entry| !unsafe { (entry.is_orphan)(entry.pair) });
            self.sweep_at = (2 * self.entries.len()).max(1024);
        }
        let key = key(&before, pass);
        let pair = NonNull::from(Box::leak(Box::new((before, after)))).cast();
        self.entries.insert(key, Entry { pair, is_orphan: is_orphan::<P>, free: free::<P> });
    }
}
