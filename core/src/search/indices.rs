//! Sets of operand ranks.

use smallvec::SmallVec;

/// A set of ranks. Those below 64 are bits; the rest are listed, so that a few operands of a large
/// bag cost nothing in its size. The list is kept out of line, as each use of a set is inlined.
#[derive(Default)]
pub struct Indices {
    low: u64,
    high: Option<Box<SmallVec<[usize; 4]>>>,
}

const LOW: usize = u64::BITS as usize;

impl Clone for Indices {
    #[inline]
    fn clone(&self) -> Self {
        if self.high.is_none() {
            Self {
                low: self.low,
                high: None,
            }
        } else {
            self.clone_high()
        }
    }
}

impl Indices {
    #[inline]
    pub const fn new() -> Self {
        Self { low: 0, high: None }
    }

    #[inline(never)]
    fn clone_high(&self) -> Self {
        Self {
            low: self.low,
            high: self.high.clone(),
        }
    }

    #[inline]
    fn high(&self) -> &[usize] {
        self.high.as_deref().map_or(&[], SmallVec::as_slice)
    }

    /// Where `rank` is among the high ranks, or else where it belongs.
    #[inline(never)]
    fn search(&self, rank: usize) -> Result<usize, usize> {
        self.high().binary_search(&rank)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.low.count_ones() as usize + self.high().len()
    }

    /// The members below 64, as bits.
    #[inline]
    pub(crate) fn first_word(&self) -> u64 {
        self.low
    }

    #[inline]
    pub fn contains(&self, rank: usize) -> bool {
        if rank < LOW {
            self.low >> rank & 1 != 0
        } else {
            self.search(rank).is_ok()
        }
    }

    /// Gives whether `rank` is new.
    #[inline]
    pub fn insert(&mut self, rank: usize) -> bool {
        if rank >= LOW {
            return self.insert_high(rank);
        }
        let new = !self.contains(rank);
        self.low |= 1 << rank;
        new
    }

    #[inline(never)]
    fn insert_high(&mut self, rank: usize) -> bool {
        self.search(rank)
            .map_err(|at| self.high.get_or_insert_default().insert(at, rank))
            .is_err()
    }

    #[inline]
    pub(crate) fn remove(&mut self, rank: usize) {
        if rank < LOW {
            self.low &= !(1 << rank);
        } else if let (Ok(at), Some(high)) = (self.search(rank), &mut self.high) {
            high.remove(at);
        }
    }

    /// The least member that is at least `from`.
    #[inline]
    pub(crate) fn next_from(&self, from: usize) -> Option<usize> {
        if from < LOW && self.low >> from != 0 {
            return Some(from + (self.low >> from).trailing_zeros() as usize);
        }
        self.high
            .as_ref()?
            .get(self.search(from).unwrap_or_else(|at| at))
            .copied()
    }

    /// Removes the greatest member.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.high.as_mut().and_then(|high| high.pop()).or_else(|| {
            let rank = self.low.checked_ilog2()?;
            self.low ^= 1 << rank;
            Some(rank as usize)
        })
    }

    /// The number of members below `rank`.
    #[inline]
    pub(crate) fn count_below(&self, rank: usize) -> usize {
        if rank < LOW {
            return (self.low & ((1 << rank) - 1)).count_ones() as usize;
        }
        self.low.count_ones() as usize + self.search(rank).unwrap_or_else(|at| at)
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next_from(0), |&rank| self.next_from(rank + 1))
    }
}

impl FromIterator<usize> for Indices {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(ranks: I) -> Self {
        let mut set = Self::new();
        set.extend(ranks);
        set
    }
}

impl Extend<usize> for Indices {
    #[inline]
    fn extend<I: IntoIterator<Item = usize>>(&mut self, ranks: I) {
        for rank in ranks {
            self.insert(rank);
        }
    }
}
