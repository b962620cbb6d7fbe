//! Keeping the nodes that are computed on demand, for as long as a search borrows from them.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::hash::Hash;
use std::mem::ManuallyDrop;

use crate::laws::Path;
use crate::search::{Anchored, Kept, Lent};

/// The nodes of one type that a search has been given by value.
pub struct Views<N, K> {
    store: Anchored<ViewCache<N, K>>,
    copy: Option<fn(&N) -> N>,
}

impl<N, K> Drop for Views<N, K> {
    #[inline(always)]
    fn drop(&mut self) {
        self.store.clear();
    }
}

struct ViewCache<N, K> {
    nodes: Kept<K, N>,
    path: RefCell<(Path, usize)>,
}

impl<N, K> Default for ViewCache<N, K> {
    fn default() -> Self {
        Self {
            nodes: Kept::default(),
            path: RefCell::default(),
        }
    }
}

impl<N, K> Views<N, K> {
    /// `copy` clones a node, if its type allows that.
    #[inline(always)]
    pub fn new(copy: Option<fn(&N) -> N>) -> Self {
        Self {
            store: Anchored::default(),
            copy,
        }
    }

    #[allow(unsafe_code, reason = "a computed node need not be `Clone`")]
    #[inline(always)]
    pub(super) fn own<V: Borrow<N>>(&self, view: V) -> N {
        if typeid::of::<V>() == typeid::of::<N>() {
            // SAFETY: `V` is `N` but for lifetimes. The only impl of `Borrow` between two such types is
            // the one of a type for itself. The view is not used or dropped again.
            return unsafe { std::mem::transmute_copy(&ManuallyDrop::new(view)) };
        }
        let copy = self.copy.expect(
            "a view that is neither a node nor a reference needs a node type that is `Clone`",
        );
        copy(view.borrow())
    }
}

impl<'life, N, K> Lent<'_, 'life, Views<N, K>> {
    fn store(self) -> &'life ViewCache<N, K> {
        self.part(|views| &views.store).anchored()
    }

    /// The nodes that `deep` is on its way through, and their number.
    pub(super) fn path(self) -> &'life RefCell<(Path, usize)> {
        &self.store().path
    }

    /// The node under `key`, which is `view` if there is none yet.
    pub(super) fn keep<V: Borrow<N>>(self, key: K, view: impl FnOnce() -> V) -> &'life N
    where
        K: Eq + Hash,
    {
        let nodes = &self.store().nodes;
        nodes.get_or_insert_with(key, || self.now().own(view()))
    }
}

/// Whether the views that `view` gives are plain references.
#[inline(always)]
pub(super) fn gives_references<N, V>(_view: &impl FnOnce() -> V) -> bool {
    typeid::of::<V>() == typeid::of::<&N>()
}

/// The node that `view` refers to, or the view back if it is not a `&N`.
#[inline(always)]
#[allow(
    unsafe_code,
    reason = "keeping a copy of each stored node makes a search many times slower"
)]
pub(super) fn as_reference<'a, N: 'a, V: Borrow<N> + 'a>(view: V) -> Result<&'a N, V> {
    if typeid::of::<V>() != typeid::of::<&N>() {
        return Err(view);
    }
    // SAFETY: `V` is a reference that outlives `'a`, and `borrow` gives what it refers to.
    Ok(unsafe { &*std::ptr::from_ref(view.borrow()) })
}

/// The traits that must be in scope for `(&&probe).copier()`, which gives `N::clone` if there is one.
pub mod choose_copy {
    use crate::laws::Probe;

    pub trait Cloning<N: Clone> {
        #[inline(always)]
        fn copier(&self) -> Option<fn(&N) -> N> {
            Some(N::clone)
        }
    }

    impl<N: Clone> Cloning<N> for &Probe<N> {}

    pub trait NotCloning<N> {
        #[inline(always)]
        fn copier(&self) -> Option<fn(&N) -> N> {
            None
        }
    }

    impl<N> NotCloning<N> for Probe<N> {}
}
