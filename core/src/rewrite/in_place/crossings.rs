//! Which earlier guides have crossed a term whose type they have no impl for.
//!
//! Say that the first guide has `Expr`, and the second has `Expr` and `Stmt`. When the second comes to a statement, it
//! must know whether the first has been to the expressions inside. These are the ways in which a guide gets there:
//!
//! | it crosses | as in |
//! |---|---|
//! | any list | `Call(Vec<Expr>)`, where another set has an impl for `Vec<Expr>` |
//! | a field that is marked `through` | `Block(#[term(through)] Vec<Stmt>)` |
//! | a type that it is inside already | `Stmt::Scope(Box<Stmt>)`, in that block |
//! | the items of a list that it has an impl for, wherever they stand | any `Stmt`, if it has `Vec<Stmt>` |

use super::lineup::Guides;
use super::outline::Sort;

/// How a walk comes to a term.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Entrance {
    /// By a field without a mark.
    #[default]
    Field,
    /// By a field that is marked `through`.
    Through,
    /// From a list that has an impl.
    Item,
}

/// Some guides for each of a few types.
#[derive(Clone, Default)]
pub(super) struct GuidesBySort(Vec<(Sort, Guides)>);

impl GuidesBySort {
    fn get(&self, sort: Sort) -> Guides {
        let entry: Option<&(Sort, Guides)> = self.0.iter().find(|entry| entry.0.is_same(sort));
        entry.map_or(Guides::NONE, |entry| entry.1)
    }

    pub(super) fn add(&mut self, sort: Sort, guides: Guides) {
        match self.0.iter_mut().find(|entry| entry.0.is_same(sort)) {
            Some(entry) => entry.1 = entry.1.and(guides),
            None => self.0.push((sort, guides)),
        }
    }
}

/// What the earlier guides have crossed, on their way to the current term from the last one that they had an impl for.
#[derive(Clone, Default)]
pub(super) struct Crossings {
    inside: GuidesBySort,
    /// Those that came to the nearest list by a field that is marked `through`.
    through_items: Guides,
}

impl Crossings {
    /// Goes on to a term, and gives those of the `candidates` that have crossed it. Some guides cross some types `anywhere`.
    pub(super) fn enter(
        &mut self,
        sort: Sort,
        entrance: Entrance,
        candidates: Guides,
        anywhere: &GuidesBySort,
    ) -> Guides {
        let by_mark: Guides = match entrance {
            Entrance::Field => Guides::NONE,
            Entrance::Through => candidates,
            Entrance::Item => self.through_items,
        };
        let mut crossers: Guides = candidates;
        if sort.is_list() {
            self.through_items = by_mark;
        } else {
            let by_type: Guides = self.inside.get(sort).and(anywhere.get(sort));
            crossers = candidates.among(by_mark.and(by_type));
            self.inside.add(sort, crossers);
        }
        self.keep_only(crossers);
        crossers
    }

    /// Forgets the way of all other guides, as theirs begins anew at the current term.
    pub(super) fn keep_only(&mut self, guides: Guides) {
        self.through_items = self.through_items.among(guides);
        for entry in &mut self.inside.0 {
            entry.1 = entry.1.among(guides);
        }
    }
}
