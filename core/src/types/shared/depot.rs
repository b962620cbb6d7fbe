//! The free blocks that no thread holds.
//!
//! Threads exchange whole [`Chain`]s with the depot, so its lock is taken once for hundreds of blocks. It keeps a few
//! chains as they are. The blocks of any more go back to their slabs at once, while they are in the cache. From there
//! they are handed out in the order of their addresses, and an empty slab can return to the allocator.

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::chain::Chain;
use super::slab::{Slabs, per_slab};
use crate::types::fork::{self, Locks};

/// Blocks of fewer words than this are pooled.
pub(super) const SIZES: usize = u32::BITS as usize;

/// The most chains that are kept as they are. Nor is any slab returned for fewer than so many slabs' worth of free blocks.
const KEPT: usize = 32;

/// For blocks of one size.
pub(super) struct Depot {
    slabs: Slabs,
    chains: Vec<Chain>,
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

impl Depot {
    const EMPTY: Self = Self {
        slabs: Slabs::NONE,
        chains: Vec::new(),
    };

    /// At least one free block of so many words.
    pub fn withdraw(&mut self, words: usize) -> Chain {
        (self.chains.pop()).unwrap_or_else(|| self.slabs.hand_out(words))
    }

    /// `chain` is not empty.
    pub fn deposit(&mut self, chain: Chain, words: usize) {
        if self.chains.len() < KEPT {
            self.chains.push(chain);
        } else {
            self.slabs.take_back(chain, words);
        }
    }

    /// Returns the empty slabs to the allocator, if enough blocks are free.
    pub fn tidy(&mut self, words: usize) {
        let chained: usize = self.chains.iter().map(|chain| chain.len).sum();
        let least: usize = KEPT.max(self.slabs.count() / 8) * per_slab(words);
        if chained + self.slabs.free_blocks() < least {
            return;
        }
        for chain in self.chains.drain(..) {
            self.slabs.take_back(chain, words);
        }
        self.slabs.release(words);
    }
}
