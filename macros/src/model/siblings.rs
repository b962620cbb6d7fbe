//! How two patterns for the operands of one unordered list bear on each other, for an `all` block.

use std::collections::BTreeSet;

use super::code::VarId;
use super::part::Part;
use super::pattern::{ListPattern, Pat};

/// One occurrence of a variable, and the patterns with a constructor that lead down to it.
struct Occurrence<'a> {
    variable: VarId,
    way: Vec<&'a Pat>,
}

impl Occurrence<'_> {
    /// Whether the two may be at one place of one term.
    fn may_meet(&self, other: &Self) -> bool {
        let mut both = self.way.iter().chain(&other.way);
        let has_any_depth: bool = both.any(|pattern| matches!(pattern, Pat::Deep(..)));
        let mut pairs = self.way.iter().zip(&other.way);
        let is_alike: bool =
            self.way.len() == other.way.len() && !pairs.any(|(a, b)| a.excludes(b));
        self.variable == other.variable && (has_any_depth || is_alike)
    }
}

fn occurrences(pattern: &Pat) -> Vec<Occurrence<'_>> {
    let mut found: Vec<Occurrence<'_>> = Vec::new();
    let mut pending: Vec<(Part<'_>, Vec<&Pat>)> = vec![(pattern.part(), Vec::new())];
    while let Some((part, mut way)) = pending.pop() {
        if let Some(variable) = part.variable() {
            found.push(Occurrence {
                variable,
                way: way.clone(),
            });
        }
        if let Part::Pat(own @ (Pat::Node(..) | Pat::List(_) | Pat::Deep(..))) = part {
            way.push(own);
        }
        if !part.is_scope() {
            pending.extend(
                part.children()
                    .into_iter()
                    .map(|child| (child, way.clone())),
            );
        }
    }
    found
}

impl Pat {
    /// Whether it and `other` may trade their operands, and leave each variable where it was. The two
    /// patterns in `Add(Mul(x, _), Mul(x, _))` do so. One that is [determined](Self::is_determined) could only trade its operand
    /// for an equivalent one.
    pub fn may_trade_with(&self, other: &Self) -> bool {
        if self.is_determined() || other.is_determined() {
            return false;
        }
        let (own, others): (Vec<Occurrence<'_>>, Vec<Occurrence<'_>>) =
            (occurrences(self), occurrences(other));
        let all_meet = |these: &[Occurrence<'_>], those: &[Occurrence<'_>]| {
            these
                .iter()
                .all(|this| those.iter().any(|that| this.may_meet(that)))
        };
        !own.is_empty() && all_meet(&own, &others) && all_meet(&others, &own)
    }

    /// Whether some variable stands below the root both of it and of `other`.
    pub fn shares_inner_variable(&self, other: &Self) -> bool {
        !self.inner_variables().is_disjoint(&other.inner_variables())
    }

    fn inner_variables(&self) -> BTreeSet<VarId> {
        let whole: Option<VarId> = self.part().variable();
        self.part()
            .binds()
            .filter(|&own| Some(own) != whole)
            .collect()
    }
}

impl ListPattern {
    /// Those of its patterns that [share an inner variable](Pat::shares_inner_variable) with another.
    pub fn joined_patterns(&self) -> Vec<Pat> {
        let patterns: Vec<&Pat> = self.operand_patterns().collect();
        let is_joined = |pattern: &&Pat| {
            let sharers = patterns
                .iter()
                .filter(|other| other.shares_inner_variable(pattern));
            sharers.count() > 1
        };
        patterns
            .iter()
            .copied()
            .filter(is_joined)
            .cloned()
            .collect()
    }

    /// Whether two of its patterns [may trade](Pat::may_trade_with) their operands.
    pub fn has_trading_patterns(&self) -> bool {
        let patterns: Vec<&Pat> = self.operand_patterns().collect();
        let trades_with_earlier = |(at, pattern): (usize, &&Pat)| {
            patterns[..at]
                .iter()
                .any(|earlier| earlier.may_trade_with(pattern))
        };
        self.of.is_unordered() && patterns.iter().enumerate().any(trades_with_earlier)
    }
}
