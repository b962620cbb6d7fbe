//! Sets of positions in an ordered list, which keep its search polynomial.

use std::cell::RefCell;

use super::indices::Indices;

/// The positions from which some part of a list pattern has been tried in vain, or is being tried.
#[derive(Default)]
pub struct Visited(RefCell<Indices>);

impl Visited {
    /// Gives whether `position` is worth trying.
    #[inline]
    pub fn enter(&self, position: usize) -> bool {
        self.0.borrow_mut().insert(position)
    }

    /// Notes that the try from `position` reached the end of the list, so it may be made again.
    #[inline]
    pub fn succeed(&self, position: usize) -> bool {
        self.0.borrow_mut().remove(position);
        true
    }
}

/// The positions that a repetition can end at. A unit always moves forward, so they are expanded in
/// ascending order, each once.
pub struct Ends {
    found: Indices,
    unexpanded: usize,
    start: Option<usize>,
}

impl Ends {
    #[inline]
    pub fn new(start: usize, may_be_empty: bool) -> Self {
        Self {
            found: may_be_empty.then_some(start).into_iter().collect(),
            unexpanded: start + 1,
            start: Some(start),
        }
    }

    /// The next position from which the unit is to be matched.
    #[inline]
    pub fn expand(&mut self) -> Option<usize> {
        self.start.take().or_else(|| {
            self.found
                .next_from(self.unexpanded)
                .inspect(|at| self.unexpanded = at + 1)
        })
    }

    #[inline]
    pub fn add(&mut self, end: usize) {
        self.found.insert(end);
    }

    #[inline]
    pub fn longest(&mut self) -> Option<usize> {
        self.found.pop()
    }

    #[inline]
    pub fn shortest(&mut self) -> Option<usize> {
        self.found
            .next_from(0)
            .inspect(|&end| self.found.remove(end))
    }
}
