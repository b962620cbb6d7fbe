//! What a walk does at each term, given the pass and the strategy.

use super::outline::Strategy;
use super::pass::Pass;

/// The order of the steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Root,
    BottomUp,
    TopDown,
    Innermost,
    Outermost,
    /// Under `lazy`, each operand is to be normalized.
    Lazy,
    /// Under `lazy`, each operand gets what the demand asks of it.
    Forcing,
}

impl Order {
    #[inline(always)]
    pub(super) fn of(pass: Pass, strategy: Strategy) -> Self {
        match (pass, strategy) {
            (Pass::Root, _) => Self::Root,
            (Pass::BottomUp, _) => Self::BottomUp,
            (Pass::TopDown, _) => Self::TopDown,
            (Pass::Normalize | Pass::NormalizeWithin(_), Strategy::Innermost) => Self::Innermost,
            (Pass::Normalize | Pass::NormalizeWithin(_), Strategy::Outermost) => Self::Outermost,
            (Pass::Normalize | Pass::NormalizeWithin(_), Strategy::Lazy) => Self::Lazy,
        }
    }

    #[inline(always)]
    pub(super) fn normalizes(self) -> bool {
        !matches!(self, Self::Root | Self::BottomUp | Self::TopDown)
    }

    #[inline(always)]
    pub(super) fn is_lazy(self) -> bool {
        matches!(self, Self::Lazy | Self::Forcing)
    }

    /// Whether it tries the rules at a term after those at its operands.
    #[inline(always)]
    pub(super) fn is_upward(self) -> bool {
        matches!(self, Self::BottomUp | Self::Innermost)
    }
}
