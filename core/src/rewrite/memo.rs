//! What became of each shared subterm, so that it is rewritten once however many parents it has.
//!
//! Without this table, a term with shared children takes time exponential in its depth. It holds
//! pointers of several types that need not be `'static`, which rules out `Any`. So it erases their
//! types, and a [`Key`] proves what each was.

use std::any::TypeId;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::keys::Key;
use crate::hash::Map;
use crate::laws::SymbolId;
use crate::types::{Bag, Seq, Shared};

/// A pointer whose clones share what it points to. No other crate can name this trait.
pub trait Counted: Clone {
    /// What it points to, or the items of that list. The pointer has no lifetimes but those of this type.
    type Element;

    fn address(&self) -> usize;

    fn owners(&self) -> usize;
}

macro_rules! counted {
    ($($pointer:ty, |$this:ident| $inner:expr, $owners:path;)*) => {$(
        impl<T> Counted for $pointer {
            type Element = T;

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
    Rc<T>, |this| this, Rc::strong_count;
    Rc<[T]>, |this| this, Rc::strong_count;
    Arc<T>, |this| this, Arc::strong_count;
    Arc<[T]>, |this| this, Arc::strong_count;
    Shared<T>, |this| this, Shared::owners;
    Seq<T>, |this| &this.0, Shared::owners;
    Bag<T>, |this| &this.0, Shared::owners;
}

/// An unchanged value is remembered if it took this much work: nodes by value, and shared values in place.
pub(super) const WORTH_REMEMBERING: u64 = 16;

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
    LazyPassage,
    /// A pass of single steps in place, or `innermost` there.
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

struct Remembered<P, Note> {
    /// It keeps the address taken.
    shared: P,
    effects: SmallVec<[(Task, Effect<P, Note>); 1]>,
}

/// An [`Remembered`] of any type.
trait Erased {
    /// Whether no term has the value any more.
    fn is_orphan(&self) -> bool;
}

impl<P: Counted, Note> Erased for Remembered<P, Note> {
    fn is_orphan(&self) -> bool {
        self.shared.owners() <= 1
    }
}

/// What an entry is found by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Label {
    address: usize,
    /// The types of the key and of the pointer, without lifetimes.
    types: TypeId,
}

impl Label {
    #[inline]
    fn of<K, P: Counted>(shared: &P) -> Self {
        Self {
            address: shared.address(),
            types: typeid::of::<(K, P)>(),
        }
    }
}

pub(crate) struct Memo<Types, Note> {
    /// Oldest first. An entry holds what later ones are about, so one sweep frees a whole chain.
    entries: Vec<(Label, Box<dyn Erased>)>,
    places: Map<Label, usize>,
    sweep_at: usize,
    /// The entries depend on both types, so neither may be coerced.
    invariant: PhantomData<*mut (Types, Note)>,
}

impl<Types, Note> Default for Memo<Types, Note> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            places: Map::default(),
            sweep_at: 0,
            invariant: PhantomData,
        }
    }
}

/// With this impl, the borrow checker makes `Types` outlive the drop of the entries.
impl<Types, Note> Drop for Memo<Types, Note> {
    #[inline]
    fn drop(&mut self) {}
}

/// Orphans are first looked for when there are this many entries.
const FIRST_SWEEP: usize = 1024;

impl<Types, Note: Copy> Memo<Types, Note> {
    #[inline]
    fn entry<K: Key<Types, P::Element>, P: Counted>(
        &mut self,
        shared: &P,
    ) -> Option<&mut Remembered<P, Note>> {
        let place: usize = *self.places.get(&Label::of::<K, P>(shared))?;
        let entry: *mut dyn Erased = &raw mut *self.entries[place].1;
        // SAFETY: the entry was inserted with the key `K`, which is then a proof, and with a pointer that is
        // a `P` but for lifetimes. Those are the lifetimes of its element, which `K` fixes.
        Some(unsafe { &mut *entry.cast() })
    }

    #[inline]
    pub(crate) fn get<K: Key<Types, P::Element>, P: Counted>(
        &mut self,
        shared: &P,
        task: &Task,
    ) -> Option<Effect<P, Note>> {
        let (_, effect) = self
            .entry::<K, P>(shared)?
            .effects
            .iter()
            .find(|(done, _)| done == task)?;
        Some(effect.clone())
    }

    /// Remembers `effect`, unless the key proves nothing.
    pub(crate) fn insert<K: Key<Types, P::Element>, P: Counted>(
        &mut self,
        shared: &P,
        task: Task,
        effect: Effect<P, Note>,
    ) {
        if !K::IS_PROOF {
            return;
        }
        if let Some(entry) = self.entry::<K, P>(shared) {
            return entry.effects.push((task, effect));
        }
        if self.entries.len() >= self.sweep_at.max(FIRST_SWEEP) {
            self.sweep();
        }
        let entry: Box<dyn Erased + '_> = Box::new(Remembered {
            shared: shared.clone(),
            effects: [(task, effect)].into(),
        });
        // SAFETY: only the lifetime changes. The key proves that `P` outlives `Types`, which outlive the
        // table, as `Note` does.
        let entry: Box<dyn Erased> =
            unsafe { std::mem::transmute::<Box<dyn Erased + '_>, Box<dyn Erased>>(entry) };
        let label: Label = Label::of::<K, P>(shared);
        self.places.insert(label, self.entries.len());
        self.entries.push((label, entry));
    }

    fn sweep(&mut self) {
        self.places.clear();
        self.entries.retain(|(_, entry)| !entry.is_orphan());
        self.places
            .extend(self.entries.iter().map(|(label, _)| *label).zip(0..));
        self.sweep_at = 2 * self.entries.len();
    }
}
