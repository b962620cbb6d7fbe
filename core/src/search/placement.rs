//! Telling apart the places of the subject, so that `all` yields for each once.
//!
//! A place has one [`Placement`], however a pattern gets there: by fields, among operands, or by `deep`.

use std::ops::Range;

use smallvec::SmallVec;

use super::indices::Indices;
use super::operands::Operands;
use crate::hash::{Map, mix};
use crate::laws::{INLINE, Laws};

// The steps that are no field and no rank.
const FLAT: usize = usize::MAX;
const RUN: usize = usize::MAX - 1;
const DEFAULT: usize = usize::MAX - 2;
const EXTRACTED: usize = usize::MAX - 3;
const INNER: usize = usize::MAX - 4;
const LAST: usize = usize::MAX - 5;

/// A 128-bit hash of a path into the subject, or of the paths of several variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Placement {
    hash: [u64; 2],
    /// How many transparent wrappers have been entered since the last step. The next step forgets them,
    /// as most patterns pass them unseen.
    wrappers: usize,
    /// For an inner application: the hash of the flat list that its operands are in, and the rank of the first.
    within: Option<([u64; 2], usize)>,
}

impl Placement {
    pub const ROOT: Self = Self::of([0, 0]);

    const fn of(hash: [u64; 2]) -> Self {
        Self {
            hash,
            wrappers: 0,
            within: None,
        }
    }

    /// The default with this number.
    pub fn of_default(number: usize) -> Self {
        Self::ROOT.then(DEFAULT).then(number)
    }

    /// The value of the extractor with this number.
    pub fn extracted(number: usize) -> Self {
        Self::ROOT.then(EXTRACTED).then(number)
    }

    /// The field or the item with this number.
    #[inline]
    pub fn then(self, step: usize) -> Self {
        let [first, second] = self.hash;
        Self::of([
            mix(first ^ 1, step as u64),
            mix(second.rotate_left(32) ^ 2, !step as u64),
        ])
    }

    /// The flat operands of the application that is here.
    #[inline]
    pub fn flat(self) -> Row {
        let (list, first) = self.flat_list();
        Row::Flat(Self::of(list), first)
    }

    #[inline]
    fn flat_list(self) -> ([u64; 2], usize) {
        self.within.unwrap_or_else(|| (self.then(FLAT).hash, 0))
    }

    /// The inner application with this rank among the operands that a pattern sees.
    pub(super) fn inner(self, rank: usize) -> Self {
        self.then(INNER).then(rank)
    }

    /// The same place, as an inner application whose operands begin at the flat rank `start` of `outer`.
    pub(super) fn within(self, outer: Self, start: usize) -> Self {
        let (list, first) = outer.flat_list();
        Self {
            within: Some((list, first.wrapping_add(start))),
            ..self
        }
    }

    /// What a transparent wrapper holds.
    #[inline]
    pub fn unwrapped(mut self) -> Self {
        self.wrappers += 1;
        self
    }

    /// The variable with this number, standing here.
    #[inline]
    pub fn taken_by(self, variable: usize) -> Self {
        self.then(self.wrappers).then(variable)
    }

    /// Combines two placements, in either order.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self::of([0, 1].map(|half| self.hash[half].wrapping_add(other.hash[half])))
    }
}

/// Where the operands of an application are, if some may be inner applications.
pub struct Bracketed {
    pub(super) application: Placement,
    /// Each with the flat rank after it.
    pub(super) operands: Vec<(Placement, usize)>,
}

impl Bracketed {
    #[inline]
    pub fn operand(&self, rank: usize) -> Placement {
        self.operands[rank].0
    }

    pub(super) fn operands(&self) -> impl Iterator<Item = Placement> {
        self.operands.iter().map(|&(placement, _)| placement)
    }

    /// The empty run before the operand with this `rank`.
    fn gap(&self, rank: usize) -> Placement {
        let start: usize = self.operands[..rank].last().map_or(0, |&(_, end)| end);
        self.application.flat().run(start..start)
    }
}

/// Where the operands of a list are.
pub enum Row {
    /// They are the items of the list that is here.
    Items(Placement),
    /// They are the flat operands in the list that is here, from this rank on.
    Flat(Placement, usize),
    /// They are those of an application whose brackets a pattern sees.
    Bracketed(Bracketed),
    /// They are these fields of the term that is here.
    Fields(Placement, &'static [usize]),
    /// The term that is here is the only one.
    Alone(Placement),
}

impl Row {
    #[inline]
    pub fn operand(&self, rank: usize) -> Placement {
        match *self {
            Self::Items(list) => list.then(rank),
            Self::Flat(list, first) => list.then(first.wrapping_add(rank)),
            Self::Bracketed(ref operands) => operands.operand(rank),
            Self::Fields(term, fields) => term.then(fields[rank]),
            Self::Alone(term) => term,
        }
    }

    #[inline]
    pub fn run(&self, ranks: Range<usize>) -> Placement {
        if !ranks.is_empty() {
            let first: Placement = self.operand(ranks.start).then(RUN);
            let last: Placement = self.operand(ranks.end - 1).then(LAST);
            return first.and(last).then(ranks.len());
        }
        match *self {
            Self::Items(whole) | Self::Fields(whole, _) | Self::Alone(whole) => {
                whole.then(RUN).then(ranks.start)
            }
            Self::Flat(list, first) => list.then(RUN).then(first.wrapping_add(ranks.start)),
            Self::Bracketed(ref operands) => operands.gap(ranks.start),
        }
    }

    /// The term that a variable makes of a run: the operand itself, if there is only one.
    #[inline]
    pub fn applied(&self, ranks: Range<usize>) -> Placement {
        if ranks.len() == 1 {
            self.operand(ranks.start)
        } else {
            self.run(ranks)
        }
    }
}

impl<T> Operands<'_, T> {
    /// `row`, unless `term` stands here as its own operand.
    #[inline]
    pub fn row_or_alone(&self, row: Row, term: &T, place: Placement) -> Row {
        if self.len() == 1 && std::ptr::eq(self.at(0), term) {
            Row::Alone(place)
        } else {
            row
        }
    }

    /// The rank that stands for all operands equivalent to the one at `rank`.
    pub fn leader(&self, rank: usize, laws: impl Laws<T>) -> usize {
        self.earlier_twins(rank, laws).last().unwrap_or(rank)
    }

    /// The placement of the operands that are, or are not, among `ranks`.
    pub fn place(&self, row: Row, ranks: &Indices, among: bool, laws: impl Laws<T>) -> Placement {
        let members = (0..self.len()).filter(|&rank| ranks.contains(rank) == among);
        if matches!(row, Row::Alone(_)) {
            return row.run(0..members.count());
        }
        members.fold(row.run(0..0), |sum, rank| {
            sum.and(row.operand(self.leader(rank, laws)).then(RUN))
        })
    }

    /// The same for the term that a variable makes of them.
    pub fn place_applied(
        &self,
        row: Row,
        ranks: &Indices,
        among: bool,
        laws: impl Laws<T>,
    ) -> Placement {
        let mut members = (0..self.len()).filter(|&rank| ranks.contains(rank) == among);
        match (members.next(), members.next()) {
            (Some(only), None) => row.operand(self.leader(only, laws)),
            _ => self.place(row, ranks, among, laws),
        }
    }
}

/// The placements that have been yielded by rules whose unnamed parts can match in several ways.
#[derive(Default)]
pub struct Yielded {
    first: SmallVec<[[u64; 2]; INLINE]>,
    later: Map<[u64; 2], ()>,
    offers: usize,
}

impl Yielded {
    /// Gives whether `placement` is new.
    pub fn insert(&mut self, placement: Placement) -> bool {
        self.offers = self.offers.wrapping_add(1);
        if self.first.contains(&placement.hash) {
            return false;
        }
        if self.first.len() == INLINE {
            return self.later.insert(placement.hash, ()).is_none();
        }
        self.first.push(placement.hash);
        true
    }

    /// How many placements it has been given, new or not.
    #[inline]
    pub fn offers(&self) -> usize {
        self.offers
    }
}
