//! Which subpatterns each unordered operand fits, and whether all can be served at once.

use smallvec::{SmallVec, smallvec};

use super::indices::Indices;
use super::operands::Operands;
use crate::laws::INLINE;

/// The operands that one word has bits for.
const BLOCK: usize = u32::BITS as usize;

/// For each of up to `COUNT` subpatterns, a bit for each operand that fits it.
pub struct Classes<const COUNT: usize> {
    /// The union of the blocks. In a short list it is the only one.
    union: [u32; COUNT],
    blocks: Vec<[u32; COUNT]>,
    len: usize,
}

impl<const COUNT: usize> Classes<COUNT> {
    /// Runs the inner automaton `classify` once on each operand, which sets the given bit in the
    /// words of the classes that it fits. The result is large, so it is built in `slot`.
    #[inline(always)]
    pub fn new_in<'a, T>(
        slot: &mut Option<Self>,
        list: &Operands<'a, T>,
        mut classify: impl FnMut(&'a T, &mut [u32; COUNT], u32),
    ) {
        *slot = None;
        let Self { union, blocks, len } = slot.get_or_insert_with(|| Self {
            union: [0; COUNT],
            blocks: Vec::new(),
            len: list.len(),
        });
        if *len > BLOCK {
            blocks.resize(len.div_ceil(BLOCK), [0; COUNT]);
        }
        for rank in 0..*len {
            classify(
                list.at(rank),
                blocks.get_mut(rank / BLOCK).unwrap_or(union),
                1 << (rank % BLOCK),
            );
        }
        for block in blocks {
            union
                .iter_mut()
                .zip(block)
                .for_each(|(union, word)| *union |= *word);
        }
    }

    #[inline(always)]
    pub fn any_fits(&self, class: usize) -> bool {
        self.union[class] != 0
    }

    #[inline(always)]
    pub fn fits(&self, rank: usize, class: usize) -> bool {
        self.blocks.get(rank / BLOCK).unwrap_or(&self.union)[class] >> (rank % BLOCK) & 1 != 0
    }

    /// The operands of a short list that fit, as bits.
    #[inline(always)]
    pub(super) fn members(&self, class: usize) -> u64 {
        const { assert!(INLINE <= BLOCK) };
        self.union[class].into()
    }

    /// Whether each of the `wanted` classes can have an operand of its own outside `taken`. This is
    /// the bipartite matching of Krebber's section 4.2, by augmenting paths.
    pub fn can_serve(&self, wanted: &[usize], taken: &Indices) -> bool {
        let mut served: SmallVec<[usize; INLINE]> = smallvec![usize::MAX; wanted.len()];
        (0..wanted.len())
            .all(|next| self.augment(next, wanted, taken, &mut served, &mut Indices::new()))
    }

    fn augment(
        &self,
        demand: usize,
        wanted: &[usize],
        taken: &Indices,
        served: &mut [usize],
        visited: &mut Indices,
    ) -> bool {
        visited.insert(demand);
        let fitting =
            (0..self.len).filter(|&rank| self.fits(rank, wanted[demand]) && !taken.contains(rank));
        let free = fitting.clone().find(|rank| !served.contains(rank));
        let won = free.or_else(|| {
            fitting.clone().find(|rank| {
                let holder = served.iter().position(|held| held == rank);
                holder.is_some_and(|holder| {
                    !visited.contains(holder)
                        && self.augment(holder, wanted, taken, served, visited)
                })
            })
        });
        won.map(|rank| served[demand] = rank).is_some()
    }
}
