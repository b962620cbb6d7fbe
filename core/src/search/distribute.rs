//! Sharing out the operands of an unordered list, without repeats among equivalent ones.
//!
//! Of several equivalent operands the search always takes the earliest that are free. So it
//! enumerates multisets, as the Diophantine equations of Krebber's section 3.3 do.

use std::ops::Range;

use smallvec::SmallVec;

use super::classes::Classes;
use super::indices::Indices;
use super::operands::{Candidates, Operands};
use crate::laws::{INLINE, Laws, twins};

/// The outcome of one choice.
#[derive(Clone, Default)]
pub struct Take {
    /// What the chooser got. If it occurs several times, what one occurrence got.
    pub part: Indices,
    /// All that this choice and those before it have taken.
    pub taken: Indices,
}

impl Take {
    #[inline]
    pub(super) fn after(taken: &Indices) -> Self {
        Self {
            part: Indices::new(),
            taken: taken.clone(),
        }
    }

    #[inline]
    pub(super) fn with(mut self, rank: usize) -> Self {
        self.part.insert(rank);
        self.taken.insert(rank);
        self
    }

    /// The rank of the one operand that was picked.
    #[inline]
    pub fn rank(&self) -> usize {
        self.part.next_from(0).unwrap_or_default()
    }

    /// What has been taken since `before`, as one choice.
    pub fn since(&self, before: &Indices) -> Self {
        Self {
            part: self
                .taken
                .iter()
                .filter(|&rank| !before.contains(rank))
                .collect(),
            taken: self.taken.clone(),
        }
    }

    pub fn is_within(&self, allowed: &Indices) -> bool {
        self.part.iter().all(|rank| allowed.contains(rank))
    }
}

/// Which operands a pick may take.
pub trait Fit: Copy {
    fn fits(self, rank: usize) -> bool;

    /// The same for all the operands of a short list, as bits. Those past its end may be set.
    fn members(self) -> u64;
}

impl Fit for () {
    #[inline]
    fn fits(self, _: usize) -> bool {
        true
    }

    #[inline]
    fn members(self) -> u64 {
        u64::MAX
    }
}

/// Those of one class. This is no closure, so that all picks share one instance of the code.
impl<const COUNT: usize> Fit for (&Classes<COUNT>, usize) {
    #[inline]
    fn fits(self, rank: usize) -> bool {
        self.0.fits(rank, self.1)
    }

    #[inline]
    fn members(self) -> u64 {
        self.0.members(self.1)
    }
}

/// Picks the next free operand among `ranks` that fits.
#[inline]
pub fn pick(
    ranks: &mut impl Iterator<Item = usize>,
    taken: &Indices,
    fit: impl Fit,
) -> Option<Take> {
    let rank = ranks.find(|&rank| fit.fits(rank) && !taken.contains(rank))?;
    Some(Take::after(taken).with(rank))
}

/// The number of distinct orders of two commutative fields.
#[inline]
pub fn orders<T: ?Sized>(laws: impl Laws<T>, a: &T, b: &T) -> usize {
    if twins(laws, a, b) { 1 } else { 2 }
}

/// Two commutative fields in the order at which a search has stopped, with the `numbers` of that and of the last order.
#[inline]
pub fn resumed_order<'a, T: ?Sized>(
    a: &'a T,
    b: &'a T,
    numbers: Option<(usize, usize)>,
) -> (&'a T, &'a T, usize, usize) {
    match numbers.unwrap_or_default() {
        (0, last) => (a, b, 0, last),
        (order, last) => (b, a, order, last),
    }
}

impl<T> Operands<'_, T> {
    /// As [`pick`], but passes over an operand if an equivalent one was offered before.
    #[inline]
    pub fn pick_distinct(
        &self,
        ranks: &mut impl Ranks,
        taken: &Indices,
        laws: impl Laws<T>,
        fit: impl Fit,
    ) -> Option<Take> {
        let rank = self.next_distinct(ranks, taken, laws, fit)?;
        Some(Take::after(taken).with(rank))
    }

    #[inline(never)]
    fn next_distinct(
        &self,
        ranks: &mut impl Ranks,
        taken: &Indices,
        laws: impl Laws<T>,
        fit: impl Fit,
    ) -> Option<usize> {
        if self.len() > INLINE {
            return self.next_distinct_of_many(ranks, taken, laws, fit);
        }
        let free = fit.members() & !taken.first_word();
        let rank = ranks.next_among(free)?;
        if rank == free.trailing_zeros() as usize {
            Some(rank)
        } else {
            self.skip_twins(rank, ranks, free, laws)
        }
    }

    #[inline(never)]
    fn next_distinct_of_many(
        &self,
        ranks: &mut impl Ranks,
        taken: &Indices,
        laws: impl Laws<T>,
        fit: impl Fit,
    ) -> Option<usize> {
        let is_free = |rank: usize| fit.fits(rank) && !taken.contains(rank);
        ranks.find(|&rank| is_free(rank) && !self.earlier_twins(rank, laws).any(is_free))
    }

    /// The first free operand, from `rank` on, that has no free twin before it.
    #[inline(never)]
    fn skip_twins(
        &self,
        mut rank: usize,
        ranks: &mut impl Ranks,
        free: u64,
        laws: impl Laws<T>,
    ) -> Option<usize> {
        loop {
            let mut earlier = 0..rank;
            let mut earlier = std::iter::from_fn(|| earlier.next_among(free));
            if !earlier.any(|other| twins(laws, self.at(other), self.at(rank))) {
                return Some(rank);
            }
            rank = ranks.next_among(free)?;
        }
    }
}

/// The ranks that a pick has still to try.
pub trait Ranks: Iterator<Item = usize> {
    /// The next one whose bit is set. All must be below 64.
    #[inline]
    fn next_among(&mut self, bits: u64) -> Option<usize> {
        std::iter::from_fn(|| self.next()).find(|&rank| bits >> rank & 1 != 0)
    }
}

impl Ranks for Candidates {}

impl Ranks for Range<usize> {
    #[inline]
    fn next_among(&mut self, bits: u64) -> Option<usize> {
        let rank = self.start + (bits >> self.start).trailing_zeros() as usize;
        (rank < self.end)
            .then_some(rank)
            .inspect(|rank| self.start = rank + 1)
    }
}

/// What a variable asks of its share.
#[derive(Clone, Copy)]
pub struct Share<'s> {
    /// The least and the most operands.
    pub sizes: (usize, usize),
    /// How often the variable occurs in the list.
    pub copies: usize,
    /// The fewest operands that must be left for the other variables.
    pub reserve: usize,
    /// Whether exactly `reserve` operands must be left.
    pub is_last: bool,
    pub most_first: bool,
    /// The operands that it may take, if not all.
    pub allowed: Option<&'s Indices>,
    /// The operands that each of the other variables may take, if none of them may take all.
    pub others: Option<&'s [&'s Indices]>,
}

impl Share<'_> {
    fn allows(&self, rank: usize) -> bool {
        self.allowed.is_none_or(|allowed| allowed.contains(rank))
    }
}

/// Free equivalent operands: where they begin in `members`, how many shares they suffice for, and
/// how many of those the current choice uses.
#[derive(Clone, Copy)]
struct Twins {
    start: u32,
    supply: u32,
    used: u32,
}

/// Enumerates the multisets that a variable can take, by size.
pub struct Subsets {
    /// What the variable must take, as no other can.
    base: Take,
    /// The sizes that remain to be begun, not counting the base.
    sizes: Range<usize>,
    state: State,
    members: SmallVec<[u32; INLINE]>,
    groups: SmallVec<[Twins; INLINE]>,
}

#[derive(Clone, Copy)]
enum State {
    BetweenSizes,
    /// Single operands need no groups, so that the first match in a large bag costs little.
    Singles {
        from: usize,
        found: bool,
    },
    Groups,
}

impl Subsets {
    #[inline]
    pub fn new<T>(list: &Operands<'_, T>, taken: &Indices, share: Share<'_>) -> Self {
        let available = list.left(taken).checked_sub(share.reserve);
        let (mut least, most) = share.sizes;
        let mut beyond = available.map_or(0, |available| most.min(available / share.copies) + 1);
        if share.is_last {
            least = least.max(available.unwrap_or(0).div_ceil(share.copies));
        }
        let mut base = Take::after(taken);
        if let (Some(others), 1) = (share.others, share.copies) {
            let is_left_over = |&rank: &usize| {
                !taken.contains(rank) && !others.iter().any(|set| set.contains(rank))
            };
            base = (0..list.len()).filter(is_left_over).fold(base, Take::with);
            if !base.part.iter().all(|rank| share.allows(rank)) {
                beyond = 0;
            }
        }
        let forced = base.part.len();
        let sizes = least.saturating_sub(forced)..beyond.saturating_sub(forced);
        Self {
            base,
            sizes,
            state: State::BetweenSizes,
            members: SmallVec::new(),
            groups: SmallVec::new(),
        }
    }

    pub fn next<T>(
        &mut self,
        list: &Operands<'_, T>,
        laws: impl Laws<T>,
        share: Share<'_>,
    ) -> Option<Take> {
        loop {
            match self.state {
                State::Singles { from, found } => {
                    if let Some((rank, take)) = self.single(from, list, laws, share) {
                        self.state = State::Singles {
                            from: rank + 1,
                            found: true,
                        };
                        return Some(take);
                    }
                    if !found {
                        self.sizes.end = self.sizes.end.min(1);
                    }
                }
                State::Groups => {
                    if self.advance() {
                        return Some(self.current(share.copies));
                    }
                }
                State::BetweenSizes => {}
            }
            self.state = State::BetweenSizes;
            match if share.most_first {
                self.sizes.next_back()?
            } else {
                self.sizes.next()?
            } {
                0 => return Some(self.base.clone()),
                1 => {
                    self.state = State::Singles {
                        from: 0,
                        found: false,
                    }
                }
                size => {
                    let supply = self.group(list, laws, share);
                    self.sizes.end = self.sizes.end.min(supply + 1);
                    if size <= supply {
                        self.fill(0, size as u32);
                        self.state = State::Groups;
                        return Some(self.current(share.copies));
                    }
                }
            }
        }
    }

    /// The first rank from `from` on that completes `copies` free equivalent operands.
    fn single<T>(
        &self,
        mut from: usize,
        list: &Operands<'_, T>,
        laws: impl Laws<T>,
        share: Share<'_>,
    ) -> Option<(usize, Take)> {
        let is_free = |&rank: &usize| !self.base.taken.contains(rank) && share.allows(rank);
        let bag = if share.copies > 1 {
            list.sorted_bag(laws)
        } else {
            None
        };
        loop {
            let rank = match bag {
                Some(bag) => bag.next_twin(from, laws)?,
                None => (from..list.len()).next()?,
            };
            if is_free(&rank) {
                let twins: Indices = list
                    .earlier_twins(rank, laws)
                    .filter(is_free)
                    .take(share.copies)
                    .collect();
                if twins.len() + 1 == share.copies {
                    let mut take = self.base.clone().with(twins.next_from(0).unwrap_or(rank));
                    take.taken.extend(twins.iter().chain([rank]));
                    return Some((rank, take));
                }
            }
            from = rank + 1;
        }
    }

    /// Sorts the free operands into groups, once. Gives the size of the largest share.
    fn group<T>(&mut self, list: &Operands<'_, T>, laws: impl Laws<T>, share: Share<'_>) -> usize {
        if self.members.is_empty() {
            let mut leaders: SmallVec<[usize; INLINE]> = SmallVec::with_capacity(list.len());
            for rank in 0..list.len() {
                leaders.push(
                    list.previous_twin(rank, laws)
                        .map_or(rank, |twin| leaders[twin]),
                );
            }
            let free = (0..list.len())
                .filter(|&rank| !self.base.taken.contains(rank) && share.allows(rank));
            self.members.extend(free.map(|rank| rank as u32));
            self.members
                .sort_unstable_by_key(|&rank| (leaders[rank as usize], rank));
            let mut start = 0;
            for alike in self
                .members
                .chunk_by(|&a, &b| leaders[a as usize] == leaders[b as usize])
            {
                self.groups.push(Twins {
                    start,
                    supply: (alike.len() / share.copies) as u32,
                    used: 0,
                });
                start += alike.len() as u32;
            }
        }
        self.groups.iter().map(|group| group.supply as usize).sum()
    }

    /// Uses `count` operands of the groups from `from` on, the earliest first.
    fn fill(&mut self, from: usize, mut count: u32) {
        for group in &mut self.groups[from..] {
            group.used = count.min(group.supply);
            count -= group.used;
        }
    }

    /// Moves to the next multiset of the same size.
    fn advance(&mut self) -> bool {
        let mut used = 0;
        let mut supply = 0;
        for (at, group) in self.groups.iter_mut().enumerate().rev() {
            if group.used > 0 && used < supply {
                group.used -= 1;
                self.fill(at + 1, used + 1);
                return true;
            }
            used += group.used;
            supply += group.supply;
        }
        false
    }

    fn current(&self, copies: usize) -> Take {
        let mut take = self.base.clone();
        for group in &self.groups {
            let members = self.members[group.start as usize..]
                .iter()
                .map(|&rank| rank as usize);
            take.part.extend(members.clone().take(group.used as usize));
            take.taken
                .extend(members.take(group.used as usize * copies));
        }
        take
    }
}
