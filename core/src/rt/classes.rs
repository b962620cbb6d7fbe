//! Which subpatterns each unordered operand fits, and whether all can be served at once.

use smallvec::{SmallVec, smallvec};

use super::{INLINE, Indices, Operands};

/// For each operand, a bit for each subpattern that it fits. `WORDS` words hold the bits.
pub struct Classes<const WORDS: usize> {
    of_operand: SmallVec<[[u64; WORDS]; INLINE]>,
    of_any: [u64; WORDS],
}

impl<const WORDS: usize> Classes<WORDS> {
    /// Runs the inner automaton `classify` once on each operand. The result is large, so it is built in `slot`.
    #[inline(always)]
    pub fn new_in<'a, T>(
        slot: &mut Option<Self>,
        list: &Operands<'a, T>,
        mut classify: impl FnMut(&'a T) -> [u64; WORDS],
    ) {
        *slot = None;
        let classes = slot.get_or_insert_with(|| Self { of_operand: SmallVec::new(), of_any: [0; WORDS] });
        for rank in 0..list.len() {
            let bits = classify(list.at(rank));
            classes.of_any.iter_mut().zip(bits).for_each(|(any, word)| *any |= word);
            classes.of_operand.push(bits);
        }
    }

    #[inline(always)]
    pub fn any_fits(&self, class: usize) -> bool {
        self.of_any[class / 64] >> (class % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn fits(&self, rank: usize, class: usize) -> bool {
        self.of_operand[rank][class / 64] >> (class % 64) & 1 != 0
    }

    /// Whether each of the `wanted` classes can have an operand of its own outside `taken`. This is
    /// the bipartite matching of Krebber's section 4.2, by augmenting paths.
    pub fn can_serve(&self, wanted: &[usize], taken: &Indices) -> bool {
        let mut served: SmallVec<[usize; INLINE]> = smallvec![usize::MAX; wanted.len()];
        (0..wanted.len()).all(|next| self.augment(next, wanted, taken, &mut served, &mut Indices::new()))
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
        let fitting = (0..self.of_operand.len())
            .filter(|&rank| self.fits(rank, wanted[demand]) && !taken.contains(rank));
        let free = fitting.clone().find(|rank| !served.contains(rank));
        let won = free.or_else(|| {
            fitting.clone().find(|rank| {
                let holder = served.iter().position(|held| held == rank);
                holder.is_some_and(|holder| {
                    !visited.contains(holder) && self.augment(holder, wanted, taken, served, visited)
                })
            })
        });
        won.map(|rank| served[demand] = rank).is_some()
    }
}
