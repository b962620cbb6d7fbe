//! What a caller asks of a pass, and what it is told.

/// Where rules are tried, and how often.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    /// At most one step, at the term itself.
    Root,
    /// At most one step at each subterm: operands first, from left to right.
    BottomUp,
    /// At most one step at each subterm: a term first, then the operands of the result.
    TopDown,
    /// Until no rule applies. It does not return if the rules loop.
    Normalize,
    /// As [`Normalize`](Self::Normalize), in at most this many steps.
    NormalizeWithin(u64),
}

/// What a [`Pass`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Applied {
    pub(super) changed: bool,
    pub(super) steps: u64,
    pub(super) hit_limit: bool,
}

impl Applied {
    /// Whether a rule rewrote some part of the term.
    pub const fn changed(&self) -> bool {
        self.changed
    }

    /// The number of steps, with those inside `where` clauses.
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether [`Pass::NormalizeWithin`] stopped while a rule still applied.
    pub const fn hit_limit(&self) -> bool {
        self.hit_limit
    }
}
