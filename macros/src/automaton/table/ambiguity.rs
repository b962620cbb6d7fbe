//! Lists on which a table could give one match of an `all` block twice.

use super::outline::{Taker, Taking};
use crate::model::{Collapse, ListPattern, VarId};

/// Whether one variable has two defaults in the list. In `P(x = A, x = A)`, either can take an only operand.
pub(super) fn has_twin_defaults(list: &ListPattern) -> bool {
    let defaults = list.items.iter().filter(|item| item.is_default());
    let mut variables: Vec<VarId> = defaults
        .filter_map(|item| item.part().binds().next())
        .collect();
    variables.sort_unstable();
    variables.windows(2).any(|pair| pair[0] == pair[1])
}

/// Whether two ways to match the list may place its variables alike.
pub(super) fn is_ambiguous(takers: &[Taker], list: &ListPattern) -> bool {
    let is_wildcard = |taker: &&Taker| matches!(taker, Taker::Any(Taking { name: None, .. }));
    let is_unnamed_pattern =
        |taker: &&Taker| matches!(taker, Taker::Pattern(_)) && !taker.is_named();
    let has_named = takers.iter().any(Taker::is_named);
    let is_sure = |taker: &Taker| taker.is_named() && taker.width().0 > 0;
    if list.collapse > Collapse::Others
        && has_named
        && !takers.iter().any(is_sure)
        && !takers.iter().all(Taker::is_named)
    {
        return true;
    }
    if list.of.is_unordered() {
        let unnamed = takers.iter().filter(is_unnamed_pattern).count()
            + usize::from(takers.iter().any(|taker| is_wildcard(&taker)));
        let has_named_share = takers
            .iter()
            .any(|taker| taker.is_named() && taker.is_flexible());
        return unnamed > 1 && has_named_share;
    }
    // A variable that has taken its default has no place, so it does not tell where the wildcards around it end.
    let is_landmark = |taker: &Taker| {
        taker.is_named()
            && !matches!(
                taker,
                Taker::Any(Taking {
                    default: Some(_),
                    ..
                })
            )
    };
    let stretches: Vec<&[Taker]> = takers.split(is_landmark).collect();
    stretches.iter().enumerate().any(|(number, stretch)| {
        // After the last variable, a table stops at the first way.
        let tries_each_way: bool =
            number + 1 < stretches.len() || stretch.iter().any(Taker::is_named);
        let wildcards = stretch
            .iter()
            .filter(|taker| taker.is_flexible() && !taker.is_named());
        tries_each_way && wildcards.count() > 1
    })
}
