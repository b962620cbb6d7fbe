//! What became of each shared subterm, so that it is rewritten once however many parents it has.
//!
//! Without this table, a term with shared children takes time exponential in its depth. It holds
//! pointers of several types that need not be `'static`, which rules out `Any`. So it erases their
//! lifetimes, and is sound only for pointers that are found inside a term of a rewritten type:
//!
//! - Such a pointer outlives the table. Its lifetimes are parameters of an `impl Rewrite`, which last
//!   for the whole call, and the table is dropped in that call.
//! - Its result may stand wherever it does. The result is made of its own parts, and of terms of the
//!   same rewritten types.
//!
//! A value of a template may borrow from a rule's locals, so the passes that begin at one have no
//! [`Task`] until they reach a term.
//!
//! Emitted code keeps both conditions, but the types do not enforce them. A hand-written impl of a
//! hidden trait can pass a pointer that lives less long, and so make the table read freed memory. To
//! rule that out, the table needs a type parameter for the block's types, and a key type for each
//! shared field.

use std::any::TypeId;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::hash::Map;
use crate::laws::SymbolId;
use crate::types::{Bag, Seq, Shared};

/// A pointer whose clones share what it points to.
pub trait Counted: Clone {
    fn address(&self) -> usize;

    fn owners(&self) -> usize;
}

macro_rules! counted {
    ($([$($generics:tt)*] $pointer:ty, |$this:ident| $inner:expr, $owners:path;)*) => {$(
        impl<$($generics)*> Counted for $pointer {
            #[inline]
            fn address(&self) -> usize {
                let $this = self;
                std::ptr::from_ref(&**$inner).addr()
            }

            #[inline]
            fn owners(&self) -> usize {
                let $this = self;
                $owners($inner)
            }
        }
    )*};
}

counted! {
    [T: ?Sized] Rc<T>, |this| this, Rc::strong_count;
    [T: ?Sized] Arc<T>, |this| this, Arc::strong_count;
    [T] Shared<T>, |this| this, Shared::owners;
    [T] Seq<T>, |this| &this.0, Shared::owners;
    [T] Bag<T>, |this| &this.0, Shared::owners;
}

/// The passes whose results are remembered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Innermost,
    Outermost,
    BottomUp,
    Flatten,
    LazyHead,
    LazyOperands,
    LazyDemand,
    InPlace,
}

/// What is done to a shared value. Equal tasks give equal results.
#[derive(PartialEq, Eq)]
pub struct Task {
    pub(crate) job: Job,
    /// Whatever else the pass takes from the value's surroundings.
    pub(crate) context: SmallVec<[usize; 2]>,
    /// The symbol that a list is flattened under.
    pub(crate) symbol: SymbolId,
    pub(crate) is_traced: bool,
}

impl From<Job> for Task {
    #[inline]
    fn from(job: Job) -> Self {
        Self {
            job,
            context: SmallVec::new(),
            symbol: SymbolId::NONE,
            is_traced: false,
        }
    }
}

/// What a task did to the value behind a `P`.
#[derive(Clone)]
pub(crate) struct Effect<P, Note> {
    /// The new value, if it differs.
    pub(crate) result: Option<P>,
    /// How many of its parent's operands it holds.
    pub(crate) operands: usize,
    pub(crate) note: Note,
}

struct Entry<P, Note> {
    /// It keeps the address taken.
    shared: P,
    effects: SmallVec<[(Task, Effect<P, Note>); 1]>,
}

/// An [`Entry`] of any type.
trait Erased {
    /// Whether no term has the value any more.
    fn is_orphan(&self) -> bool;
}

impl<P: Counted, Note> Erased for Entry<P, Note> {
    fn is_orphan(&self) -> bool {
        self.shared.owners() <= 1
    }
}

/// The address of a value, and the type of the pointer to it.
type Key = (usize, TypeId);

#[derive(Default)]
pub(crate) struct Memo<Note> {
    /// Oldest first. An entry holds what later ones are about, so one sweep frees a whole chain.
    entries: Vec<(Key, Box<dyn Erased>)>,
    places: Map<Key, usize>,
    sweep_at: usize,
    notes: std::marker::PhantomData<Note>,
}

/// Orphans are first looked for when there are this many entries.
const FIRST_SWEEP: usize = 1024;

fn key<P: Counted>(shared: &P) -> Key {
    (shared.address(), typeid::of::<P>())
}

impl<Note: Copy> Memo<Note> {
    #[inline]
    fn entry<P: Counted>(&mut self, shared: &P) -> Option<&mut Entry<P, Note>> {
        let place = *self.places.get(&key(shared))?;
        let entry: *mut dyn Erased = &raw mut *self.entries[place].1;
        // SAFETY: the key has the entry's type but for lifetimes, and those are as the module says.
        Some(unsafe { &mut *entry.cast() })
    }

    #[inline]
    pub(crate) fn get<P: Counted>(&mut self, shared: &P, task: &Task) -> Option<Effect<P, Note>> {
        let (_, effect) = self
            .entry(shared)?
            .effects
            .iter()
            .find(|(done, _)| done == task)?;
        Some(effect.clone())
    }

    /// `shared` must have been found inside a term of a rewritten type.
    pub(crate) fn insert<P: Counted>(&mut self, shared: &P, task: Task, effect: Effect<P, Note>) {
        if let Some(entry) = self.entry(shared) {
            return entry.effects.push((task, effect));
        }
        if self.entries.len() >= self.sweep_at.max(FIRST_SWEEP) {
            self.sweep();
        }
        let effects = [(task, effect)].into();
        let entry: Box<dyn Erased + '_> = Box::new(Entry {
            shared: shared.clone(),
            effects,
        });
        // SAFETY: only the lifetime changes, and the pointers outlive the table as the module says.
        let entry = unsafe { std::mem::transmute::<Box<dyn Erased + '_>, Box<dyn Erased>>(entry) };
        self.places.insert(key(shared), self.entries.len());
        self.entries.push((key(shared), entry));
    }

    fn sweep(&mut self) {
        self.places.clear();
        self.entries.retain(|(_, entry)| !entry.is_orphan());
        self.places
            .extend(self.entries.iter().map(|(key, _)| *key).zip(0..));
        self.sweep_at = 2 * self.entries.len();
    }
}
