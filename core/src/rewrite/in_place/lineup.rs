//! Who does what in a team.
//!
//! At each term, every set that has its type is tried in turn. But a set only knows the way to the operands whose
//! types it has. The *guides* are the sets that lead the walk to operands, one after the other. Each passes over
//! the terms that an earlier guide has been to.
//!
//! | the sets have the types | the guides are |
//! |---|---|
//! | `Expr`; `Expr` | the first |
//! | `Expr`; `Expr` and `Stmt` | the second |
//! | `Expr` and `Stmt`; `Expr` and `Type` | both |

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::order::Order;
use super::outline::{Outline, Sort, Strategy};
use crate::stack::Appetite;

/// Some of a team's guides, as a bit for each. There is none for a guide after the 64th, so that later ones go
/// through its terms again.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Guides(u64);

impl Guides {
    pub(super) const NONE: Self = Self(0);

    pub(super) fn with(self, rank: usize) -> Self {
        if rank < u64::BITS as usize {
            Self(self.0 | 1 << rank)
        } else {
            self
        }
    }

    pub(super) fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub(super) fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    pub(super) fn among(self, others: Self) -> Self {
        Self(self.0 & others.0)
    }

    /// The same, as the context of a remembered task.
    pub(super) fn words(self) -> [usize; 2] {
        [self.0 as u32 as usize, (self.0 >> u32::BITS) as usize]
    }
}

pub struct Lineup {
    pub(super) outlines: SmallVec<[&'static Outline; 8]>,
    /// The laziest among the sets that have rules.
    pub(super) strategy: Strategy,
    /// The numbers of the guides, in the order of their turns.
    pub(super) guides: SmallVec<[usize; 2]>,
    /// Whether some set does not see all that the others do.
    pub(super) is_mixed: bool,
    /// The types that not all of their sets show under one key. At such a term, a guide tries only its own rules.
    private: Vec<Sort>,
}

impl Lineup {
    pub(super) fn new(outlines: SmallVec<[&'static Outline; 8]>) -> Self {
        let active = outlines.iter().filter(|outline| outline.has_rules);
        let strategy: Option<Strategy> = active.map(|outline| outline.strategy).max();
        let private: Vec<Sort> = private_sorts(&outlines);
        let guides: SmallVec<[usize; 2]> = guides(&outlines, &private);
        let is_mixed: bool = match guides[..] {
            [] => false,
            [guide] => !outlines.iter().all(|own| own.includes(outlines[guide])),
            _ => true,
        };
        Self {
            outlines,
            strategy: strategy.unwrap_or(Strategy::Innermost),
            guides,
            is_mixed,
            private,
        }
    }

    #[inline]
    pub(super) fn is_private(&self, sort: Sort) -> bool {
        self.private.iter().any(|own| own.is_same(sort))
    }

    /// Puts the guides in the order of their turns.
    pub(super) fn arrange_for(&mut self, order: Order) {
        if self.guides.len() < 2 {
            return;
        }
        let mut guides: SmallVec<[usize; 2]> = self.guides.clone();
        if self.has_competitors() {
            // At a private term, each guide tries only its own rules. The first set should be the first to try.
            guides.sort_unstable();
        } else {
            // A guide that goes past a term comes to those inside before any rule has been tried on it. So its turn
            // is early in a walk that goes upward, and late in one that goes downward.
            guides.sort_by_key(|&guide| self.may_go_past_rules(guide) != order.is_upward());
        }
        let keeps_numbers: bool =
            self.outlines[guides[0]].has_types_of(self.outlines[self.guides[0]]);
        if keeps_numbers || !order.is_lazy() {
            self.guides = guides;
        }
    }

    /// Whether two sets have rules for one private type.
    fn has_competitors(&self) -> bool {
        self.private.iter().any(|&sort| {
            let ruling = self.outlines.iter().filter(|own| own.has_rules_for(sort));
            ruling.count() > 1
        })
    }

    /// Whether the set with this `number` may go past terms that another set has rules for.
    fn may_go_past_rules(&self, number: usize) -> bool {
        let own: &Outline = self.outlines[number];
        let mut sorts = self.outlines.iter().flat_map(|other| other.ruled);
        sorts.any(|&sort| {
            if own.reaches(sort) {
                self.is_private(sort) && !own.has_rules_for(sort)
            } else {
                own.passes_through || sort.is_list()
            }
        })
    }

    /// The guide that is the set with this `number`.
    pub(super) fn guide(&self, number: usize) -> Guides {
        let rank: Option<usize> = self.guides.iter().position(|&guide| guide == number);
        rank.map_or(Guides::NONE, |rank| Guides::NONE.with(rank))
    }

    /// Whether a normalization goes on until nothing changes. In a mixed team, a set may move a term from where no
    /// pass goes to where only another set looks.
    pub(super) fn repeats(&self) -> bool {
        self.is_mixed || self.outlines.iter().any(|outline| outline.repeats)
    }

    pub(super) fn clauses(&self) -> u64 {
        self.outlines.iter().map(|outline| outline.clauses).sum()
    }

    pub(super) fn appetite(&self) -> Appetite {
        let each = self.outlines.iter().map(|outline| outline.appetite);
        each.fold(Appetite::default(), Appetite::and)
    }

    /// The guides that go to terms of this `sort`.
    pub(super) fn guides_to(&self, sort: Sort) -> Guides {
        let mut guides: Guides = Guides::NONE;
        for (rank, &guide) in self.guides.iter().enumerate() {
            if self.outlines[guide].reaches(sort) {
                guides = guides.with(rank);
            }
        }
        guides
    }

    /// Whether the set with this number is lazy, and numbers operands as the first guide does. Only then can the
    /// walk follow its demands.
    pub(super) fn may_demand(&self, number: usize) -> bool {
        let (own, guide): (&Outline, &Outline) =
            (self.outlines[number], self.outlines[self.guides[0]]);
        own.strategy == Strategy::Lazy && own.has_types_of(guide)
    }
}

fn private_sorts(outlines: &[&'static Outline]) -> Vec<Sort> {
    let all = || outlines.iter().flat_map(|outline| outline.further).copied();
    let is_private = |sort: &Sort| {
        let first: Option<Sort> = all().find(|other| other.is_same(*sort));
        !first.is_some_and(|first| first.shares_key_with(*sort))
    };
    all().filter(is_private).collect()
}

/// A lazy set comes first, and then those with the most types. Each set with a `private` type must go there itself.
fn guides(outlines: &[&'static Outline], private: &[Sort]) -> SmallVec<[usize; 2]> {
    let mut numbers: SmallVec<[usize; 8]> = (0..outlines.len()).collect();
    numbers.sort_by_key(|&number| {
        let own: &Outline = outlines[number];
        let is_lazy: bool = own.has_rules && own.strategy == Strategy::Lazy;
        Reverse((is_lazy, own.further.len()))
    });
    let mut guides: SmallVec<[usize; 2]> = SmallVec::new();
    for number in numbers {
        let own: &Outline = outlines[number];
        let is_guided: bool = guides.iter().any(|&guide| outlines[guide].can_guide(own));
        if !is_guided || private.iter().any(|&sort| own.reaches(sort)) {
            guides.push(number);
        }
    }
    guides
}
