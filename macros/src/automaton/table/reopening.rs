//! Under `collapse = always` a term stands as its own operand too. That operand's pattern may open it, and
//! place its variables as it does on the real operand: `F(F(x, y = A), z = A)` does so on `F(F(B, C))`.

use crate::model::{Collapse, Item, ListOf, ListPattern, Part, Pat, VarId};

/// Whether `list`, with these `captures` in it, may match twice in a way that a table's search cannot see.
pub(super) fn hides_repeats(list: &ListPattern, captures: &[(VarId, Pat)]) -> bool {
    is_reopened(list) && !is_told_by_nodes(list, captures)
}

/// Whether the pattern for the one required operand may open the term itself, and leave the others empty.
fn is_reopened(list: &ListPattern) -> bool {
    let takes_itself: bool =
        list.collapse > Collapse::Others && Item::total_width(&list.items).0 == 1;
    let is_wildcard = |item: &Item| item.is_flexible() && item.part().binds().next().is_none();
    let may_bind_one_operand: bool = list.of.arity().0 <= 1 || list.items.iter().any(is_wildcard);
    let mut patterns = list.items.iter().filter_map(Item::single);
    takes_itself && may_bind_one_operand && patterns.any(|pattern| opens(pattern.part(), &list.of))
}

/// Whether `part` may go into the operands of an application of `of`, and bind at no fixed depth there.
fn opens(part: Part<'_>, of: &ListOf) -> bool {
    let variant_of = |of: &ListOf| of.variant().map(|(_, variant, _)| variant);
    let stays_at_node = |part: Part<'_>| match part {
        Part::Pat(Pat::List(list)) => list.collapses(),
        Part::Pat(Pat::Node(..)) => false,
        _ => !part.is_scope(),
    };
    let goes_in = |part: Part<'_>| match part {
        Part::Pat(Pat::List(list)) => variant_of(&list.of) == variant_of(of),
        Part::Pat(Pat::Node(_, variant, _)) => Some(*variant) == variant_of(of),
        other => matches!(other, Part::Pat(Pat::Deep(..) | Pat::Extract(_))),
    };
    is_loose(part) && part.walk_while(stays_at_node).any(goes_in)
}

/// Whether the nodes that the table binds tell two placements apart, so that its search can skip a repeat.
fn is_told_by_nodes(list: &ListPattern, captures: &[(VarId, Pat)]) -> bool {
    let is_run = |part: Part<'_>| matches!(part, Part::Item(Item::Run(_) | Item::Several(None)));
    let has_run: bool = list.items.iter().any(|item| item.part().walk().any(is_run));
    !has_run && !captures.iter().any(|(_, pattern)| is_loose(pattern.part()))
}

fn is_loose(part: Part<'_>) -> bool {
    part.binds().next().is_some() && !part.binds_at_fixed_depth()
}
