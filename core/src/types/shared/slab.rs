//! The slabs that blocks are cut from, and which of their blocks are free.
//!
//! A block does not know its slab. But no two slabs begin in one *frame* of addresses, which is as large as
//! a slab. So a block lies in the slab of its own frame, or else in that of the frame before.

use std::alloc::{self, Layout};
use std::collections::BTreeSet;
use std::hash::BuildHasherDefault;
use std::ptr::NonNull;

use super::chain::Chain;
use crate::hash::Map;

pub(super) const WORD: usize = size_of::<usize>();

const SLAB: Layout = Layout::new::<[usize; 4096]>();

/// The marks in a word.
const MARKS: usize = u64::BITS as usize;

/// The blocks of so many words in a slab. No chain is longer.
pub(super) const fn per_slab(words: usize) -> usize {
    SLAB.size() / (words * WORD)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Frame(usize);

impl Frame {
    fn of(address: NonNull<u8>) -> Self {
        Self(address.addr().get() / SLAB.size())
    }

    fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

struct Slab {
    start: NonNull<u8>,
    /// A bit for each block, which is set if the slab has it back.
    marks: Box<[u64]>,
    /// The bits that are set.
    free: usize,
}

impl Slab {
    /// The number of `block`, if it lies in this slab.
    fn number_of(&self, block: NonNull<u8>, words: usize) -> Option<usize> {
        let offset: usize = block.addr().get().wrapping_sub(self.start.addr().get());
        (offset < SLAB.size()).then(|| (offset as u32 / (words * WORD) as u32) as usize)
    }

    /// Takes back the blocks at the front of `chain`, as far as they are its own.
    fn take_back(&mut self, chain: &mut Chain, words: usize) {
        while let Some(number) = chain.first().and_then(|block| self.number_of(block, words)) {
            chain.pop();
            self.marks[number / MARKS] |= 1 << (number % MARKS);
            self.free += 1;
        }
    }

    /// Puts its free blocks in front of `chain`, in the order of their addresses.
    fn hand_out(&mut self, chain: &mut Chain, words: usize) {
        for (at, marks) in self.marks.iter_mut().enumerate().rev() {
            while let Some(bit) = marks.checked_ilog2() {
                *marks ^= 1 << bit;
                let number: usize = at * MARKS + bit as usize;
                // SAFETY: the block lies in the slab, and its mark said that nothing else uses it.
                unsafe { chain.push(self.start.add(number * words * WORD)) };
            }
        }
        self.free = 0;
    }
}

/// All slabs for blocks of one size, which each method is given in `words`.
pub(super) struct Slabs {
    by_frame: Map<Frame, Slab>,
    /// Those that have some of their blocks back.
    partial: BTreeSet<Frame>,
    /// Those that have all of them back.
    empty: BTreeSet<Frame>,
    /// The blocks that they have back.
    free: usize,
}

impl Slabs {
    pub const NONE: Self = Self {
        by_frame: Map::with_hasher(BuildHasherDefault::new()),
        partial: BTreeSet::new(),
        empty: BTreeSet::new(),
        free: 0,
    };

    pub fn count(&self) -> usize {
        self.by_frame.len()
    }

    pub fn free_blocks(&self) -> usize {
        self.free
    }

    /// At least one block. The gaps between the blocks in use are filled first.
    pub fn hand_out(&mut self, words: usize) -> Chain {
        let mut chain: Chain = Chain::EMPTY;
        while let Some(&frame) = self.partial.first()
            && chain.len + self.by_frame[&frame].free <= per_slab(words)
        {
            self.partial.pop_first();
            self.slab(frame).hand_out(&mut chain, words);
        }
        if chain.len == 0 {
            let Some(frame) = self.empty.pop_first() else {
                return self.cut_slab(words);
            };
            self.slab(frame).hand_out(&mut chain, words);
        }
        self.free -= chain.len;
        chain
    }

    /// Gives each block of `chain` back to its slab.
    pub fn take_back(&mut self, mut chain: Chain, words: usize) {
        self.free += chain.len;
        while let Some(block) = chain.first() {
            let frame: Frame = self.home_of(block);
            let slab: &mut Slab = self.slab(frame);
            let was_full: bool = slab.free == 0;
            slab.take_back(&mut chain, words);
            if slab.free == per_slab(words) {
                self.partial.remove(&frame);
                self.empty.insert(frame);
            } else if was_full {
                self.partial.insert(frame);
            }
        }
    }

    /// Returns the empty slabs to the allocator.
    pub fn release(&mut self, words: usize) {
        while let Some(frame) = self.empty.pop_first() {
            let slab: Slab = self.by_frame.remove(&frame).expect("it was cut here");
            self.free -= per_slab(words);
            // SAFETY: `cut_slab` allocated it, and none of its blocks is in use or on a chain.
            unsafe { alloc::dealloc(slab.start.as_ptr(), SLAB) };
        }
        self.by_frame.shrink_to(4 * self.by_frame.len());
    }

    fn home_of(&self, block: NonNull<u8>) -> Frame {
        let frame: Frame = Frame::of(block);
        match self.by_frame.get(&frame) {
            Some(slab) if slab.start <= block => frame,
            _ => frame.previous(),
        }
    }

    fn slab(&mut self, frame: Frame) -> &mut Slab {
        self.by_frame.get_mut(&frame).expect("it was cut here")
    }

    /// The blocks of a new slab.
    fn cut_slab(&mut self, words: usize) -> Chain {
        // SAFETY: the size of a slab is not zero.
        let start: Option<NonNull<u8>> = NonNull::new(unsafe { alloc::alloc(SLAB) });
        let start: NonNull<u8> = start.unwrap_or_else(|| alloc::handle_alloc_error(SLAB));
        let slab: Slab = Slab {
            start,
            marks: vec![0; per_slab(words).div_ceil(MARKS)].into(),
            free: 0,
        };
        self.by_frame.insert(Frame::of(start), slab);
        let mut chain: Chain = Chain::EMPTY;
        for number in (0..per_slab(words)).rev() {
            // SAFETY: the block lies in the new slab, apart from the others.
            unsafe { chain.push(start.add(number * words * WORD)) };
        }
        chain
    }
}
