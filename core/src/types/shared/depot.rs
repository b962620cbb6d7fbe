//! The slabs that blocks are cut from, and the free blocks that no thread holds.
//!
//! Threads exchange whole [`Chain`]s with the depot, so its lock is taken once for hundreds of blocks.
//! A block does not know its slab. So when many are free, a *sweep* sorts them by slab, and returns
//! each slab whose blocks are all free to the allocator.

use std::alloc::{self, Layout};
use std::any::Any;
use std::ptr::{self, NonNull};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::types::fork::{self, Locks};

pub(super) const WORD: usize = size_of::<usize>();

/// Blocks of fewer words than this are pooled.
pub(super) const SIZES: usize = u32::BITS as usize;

const SLAB: Layout = Layout::new::<[usize; 4096]>();

/// No sweep is made for less than this many slabs' worth of free blocks.
const SWEPT_SLABS: usize = 32;

/// The chains that a sweep follows at once.
const LANES: usize = 12;

/// The marks in a word.
const MARKS: usize = u64::BITS as usize;

/// Free blocks of one size, each of which begins with a pointer to the next. It owns them.
pub(super) struct Chain {
    pub head: *mut u8,
    pub len: usize,
}

/// For blocks of one size.
pub(super) struct Depot {
    slabs: Vec<NonNull<u8>>,
    chains: Vec<Chain>,
    /// The blocks in `chains`.
    free: usize,
    /// The fewest free blocks, and the most others, that there have been since the last sweep.
    least_free: usize,
    most_used: usize,
}

// SAFETY: the depot owns its slabs and its free blocks, which hold no values.
unsafe impl Send for Depot {}

static DEPOTS: [Mutex<Depot>; SIZES] = [const { Mutex::new(Depot::EMPTY) }; SIZES];

/// The depot for blocks of so many words.
pub(super) fn depot(words: usize) -> MutexGuard<'static, Depot> {
    fork::protect::<Depot>();
    DEPOTS[words].lock().unwrap_or_else(PoisonError::into_inner)
}

impl Locks for Depot {
    fn is_registered() -> &'static AtomicBool {
        static IS_REGISTERED: AtomicBool = AtomicBool::new(false);
        &IS_REGISTERED
    }

    fn take_all() -> Box<dyn Any> {
        Box::new(DEPOTS.each_ref().map(Mutex::lock))
    }
}

/// The blocks of so many words in a slab. No chain is longer.
pub(super) const fn per_slab(words: usize) -> usize {
    SLAB.size() / (words * WORD)
}

const fn marks_per_slab(words: usize) -> usize {
    per_slab(words).div_ceil(MARKS)
}

/// The blocks of `slab` whose numbers are free, in the order of their addresses.
///
/// # Safety
///
/// Nothing else uses those blocks.
unsafe fn chain_of(slab: NonNull<u8>, words: usize, is_free: impl Fn(usize) -> bool) -> Chain {
    let mut chain = Chain::EMPTY;
    for number in (0..per_slab(words)).rev().filter(|&number| is_free(number)) {
        // SAFETY: the block lies in the slab, apart from the others.
        unsafe { chain.push(slab.add(number * words * WORD)) };
    }
    chain
}

impl Chain {
    pub const EMPTY: Self = Self {
        head: ptr::null_mut(),
        len: 0,
    };

    /// # Safety
    ///
    /// `block` is a block of the chain's size, and nothing else uses it.
    pub unsafe fn push(&mut self, block: NonNull<u8>) {
        // SAFETY: a block has the size and the alignment of a pointer.
        unsafe { block.cast::<*mut u8>().write(self.head) };
        self.head = block.as_ptr();
        self.len += 1;
    }

    pub fn pop(&mut self) -> Option<NonNull<u8>> {
        let block = NonNull::new(self.head)?;
        // SAFETY: each block of a chain begins with a link.
        self.head = unsafe { block.cast::<*mut u8>().read() };
        self.len -= 1;
        Some(block)
    }
}

impl Depot {
    const EMPTY: Self = Self {
        slabs: Vec::new(),
        chains: Vec::new(),
        free: 0,
        least_free: 0,
        most_used: 0,
    };

    /// At least one free block of so many words.
    pub fn withdraw(&mut self, words: usize) -> Chain {
        let chain = match self.chains.pop() {
            Some(chain) => {
                self.free -= chain.len;
                chain
            }
            None => self.cut_slab(words),
        };
        self.least_free = self.least_free.min(self.free);
        self.most_used = self.most_used.max(self.used(words));
        chain
    }

    pub fn deposit(&mut self, chain: Chain) {
        if chain.len > 0 {
            self.free += chain.len;
            self.chains.push(chain);
        }
    }

    fn used(&self, words: usize) -> usize {
        self.slabs.len() * per_slab(words) - self.free
    }

    fn cut_slab(&mut self, words: usize) -> Chain {
        // SAFETY: the size of a slab is not zero.
        let slab = NonNull::new(unsafe { alloc::alloc(SLAB) });
        let slab = slab.unwrap_or_else(|| alloc::handle_alloc_error(SLAB));
        self.slabs.push(slab);
        // SAFETY: the slab is new.
        unsafe { chain_of(slab, words, |_| true) }
    }

    /// Sweeps, if so much has been freed since the last time that this pays for it.
    pub fn tidy(&mut self, words: usize) {
        let least = SWEPT_SLABS.max(self.slabs.len() / 8) * per_slab(words);
        let has_changed =
            self.free >= 2 * self.least_free || self.used(words) <= self.most_used / 8;
        if self.free >= least && has_changed {
            self.sweep(words);
        }
    }

    /// Empties the chains, and gives a bit for each block of each slab, which is set if it was on one.
    fn mark(&mut self, words: usize) -> Vec<u64> {
        let stride = marks_per_slab(words);
        let mut marks = vec![0; self.slabs.len() * stride];
        // Most links miss the cache, so several chains are followed at once.
        for chains in std::mem::take(&mut self.chains).chunks_mut(LANES) {
            let mut recent = [0; LANES];
            for _ in 0..chains.iter().map(|chain| chain.len).max().unwrap_or(0) {
                for (chain, slab) in chains.iter_mut().zip(&mut recent) {
                    let Some(block) = chain.pop() else { continue };
                    let offset = |slab: usize| {
                        block
                            .addr()
                            .get()
                            .wrapping_sub(self.slabs[slab].addr().get())
                    };
                    if offset(*slab) >= SLAB.size() {
                        *slab = self.slabs.partition_point(|&slab| slab <= block) - 1;
                    }
                    let number = (offset(*slab) as u32 / (words * WORD) as u32) as usize;
                    marks[*slab * stride + number / MARKS] |= 1 << (number % MARKS);
                }
            }
        }
        marks
    }

    fn sweep(&mut self, words: usize) {
        self.slabs.sort();
        let marks = self.mark(words);
        self.free = 0;
        let slabs = std::mem::take(&mut self.slabs);
        for (slab, marks) in slabs.into_iter().zip(marks.chunks(marks_per_slab(words))) {
            let free: u32 = marks.iter().map(|word| word.count_ones()).sum();
            if free as usize == per_slab(words) {
                // SAFETY: `cut_slab` allocated it, and none of its blocks is in use or on a chain.
                unsafe { alloc::dealloc(slab.as_ptr(), SLAB) };
                continue;
            }
            self.slabs.push(slab);
            let is_free = |number: usize| marks[number / MARKS] >> (number % MARKS) & 1 != 0;
            // SAFETY: each marked block has left its chain.
            self.deposit(unsafe { chain_of(slab, words, is_free) });
        }
        self.least_free = self.free;
        self.most_used = self.used(words);
    }
}
