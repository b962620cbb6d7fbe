//! Lowering a pattern for an application or a list, as far as its operands.

use super::state::{Lowerer, Task};
use crate::automaton::places::{ChoiceOp, Domain, Gather, Goal, ListOp, Op, PlaceId, Pos, TermOp};
use crate::model::{
    Collapse, Item, Laws, ListOf, ListPattern, Operands, Pat, Run, SymbolRef, Values,
};

impl Lowerer<'_> {
    /// Tests the constructor, and gets at the operands.
    pub(super) fn open(&mut self, place: PlaceId, pattern: &ListPattern) -> Vec<Task> {
        let ListPattern {
            of,
            items,
            collapse,
        } = pattern;
        let collapses = pattern.collapses();
        let mut fields = vec![place];
        let mut gates = Vec::new();
        if let Some((family, variant, operands)) = of.variant().filter(|_| !collapses) {
            let head = self.has_variant(place, family, variant);
            gates.push(head);
            if let Some(symbol) = of.symbol().filter(|symbol| !symbol.fixed.is_empty()) {
                let tag = self.places.place(Op::List(ListOp::Symbol(place)));
                self.is(
                    tag,
                    Domain::Symbols(family.clone()),
                    Values::one(symbol.id()),
                );
                gates.push(self.places.gate(tag, head));
            }
            let raw: Vec<PlaceId> = operands
                .fields()
                .iter()
                .map(|&index| self.field(head, family, variant, index))
                .collect();
            fields = raw.into_iter().map(|field| self.pointee(field)).collect();
            if matches!(operands, Operands::Fields(_))
                && let Some(tasks) = one_to_each(of, &fields, items, self.wants_every_match)
            {
                return tasks;
            }
        }
        if matches!(
            items[..],
            [Item::Run(Run {
                name: None,
                unit: None,
                may_be_empty: true,
                ..
            })]
        ) {
            return Vec::new();
        }
        if let Some(pair) = fields
            .first()
            .and_then(|&array| self.array_of_two(pattern, array, &gates))
        {
            return pair;
        }

        let list = match (of.associative(), of.list()) {
            _ if *collapse == Collapse::Alone => Op::List(ListOp::Operands(Gather::Alone(place))),
            _ if *collapse == Collapse::Others => {
                Op::List(ListOp::Operands(Gather::Collapsed(place, of.clone(), None)))
            }
            _ if collapses => {
                let way = self.choice(
                    Op::Choice(ChoiceOp::Ways(place, of.clone(), *collapse)),
                    items.iter().any(is_named),
                );
                Op::List(ListOp::Operands(Gather::Collapsed(
                    place,
                    of.clone(),
                    Some(way),
                )))
            }
            (Some(symbol), _) => {
                let keeps_wrappers = pattern.names_wrapper();
                Op::List(ListOp::Operands(Gather::Flat(
                    place,
                    SymbolRef {
                        keeps_wrappers,
                        ..symbol.clone()
                    },
                )))
            }
            (None, Some(list)) if of.is_unordered() => {
                Op::List(ListOp::Operands(Gather::List(fields[0], list.clone())))
            }
            (None, Some(_)) => Op::List(ListOp::Slice(fields[0])),
            (None, None) => Op::List(ListOp::Operands(Gather::Fields(fields))),
        };
        let is_slice = matches!(list, Op::List(ListOp::Slice(_)));
        let list = self.places.typed(
            list,
            if is_slice {
                of.operand_type()
            } else {
                of.operand_type().pointee()
            },
        );
        gates
            .into_iter()
            .for_each(|gate| _ = self.places.gate(list, gate));
        if !is_slice && !self.frame.goals.contains(&Goal::Let(list)) {
            self.frame.goals.push(Goal::Let(list));
        }
        match of.laws() {
            Laws::Commutative | Laws::AssociativeCommutative => self.open_pool(list, pattern),
            Laws::None | Laws::Associative => self.open_stretch(list, pattern),
        }
    }

    /// An unordered array of two is matched as two commutative fields are. A step could not move its items
    /// out that way.
    fn array_of_two(
        &mut self,
        pattern: &ListPattern,
        array: PlaceId,
        gates: &[PlaceId],
    ) -> Option<Vec<Task>> {
        let of = &pattern.of;
        let is_pair =
            of.is_unordered() && of.associative().is_none() && of.list()?.fixed_length() == Some(2);
        let is_linked = of.variant().is_some_and(|(family, ..)| family.is_linked);
        if !is_pair
            || pattern.collapses()
            || pattern.items.len() != 2
            || self.places.is_rewritten() && !is_linked
        {
            return None;
        }
        let list = self
            .places
            .typed(Op::List(ListOp::Slice(array)), of.operand_type());
        gates
            .iter()
            .for_each(|&gate| _ = self.places.gate(list, gate));
        let items = [0, 1].map(|rank| {
            let item = self.places.typed(
                Op::Term(TermOp::Item {
                    list,
                    at: Pos::Start(rank),
                }),
                of.operand_type(),
            );
            self.pointee(item)
        });
        one_to_each(of, &items, &pattern.items, self.wants_every_match)
    }

    /// The symbol whose applications stand for their operands, when the known value of `item` is sought in
    /// `list`. A term that is its own only operand has none, even if it applies the symbol under other labels.
    pub(super) fn spread_over(&self, list: PlaceId, of: &ListOf, item: &Item) -> Option<SymbolRef> {
        let is_alone: bool = matches!(
            self.places[list].op,
            Op::List(ListOp::Operands(Gather::Alone(_)))
        );
        let takes_several: bool = matches!(item, Item::Several(_));
        of.associative()
            .filter(|_| takes_several && !is_alone)
            .cloned()
    }

    /// Tests the number of operands, and gives the place of that number.
    pub(super) fn count(&mut self, list: PlaceId, pattern: &ListPattern) -> PlaceId {
        let len = self.places.place(Op::List(ListOp::Len(list)));
        let (least, most) = pattern.of.arity();
        let width = Item::total_width(&pattern.items);
        let least = if pattern.collapses() {
            least.min(1)
        } else {
            least
        };
        self.is(
            len,
            Domain::Count(least, most),
            Values::lengths(width.0, width.1),
        );
        len
    }
}

/// The tasks for one pattern to each of a fixed number of fields, where no list of them is needed.
fn one_to_each(
    of: &ListOf,
    fields: &[PlaceId],
    items: &[Item],
    wants_every_match: bool,
) -> Option<Vec<Task>> {
    let patterns: Vec<Pat> = items
        .iter()
        .map(|item| item.single().cloned())
        .collect::<Option<_>>()?;
    if of.associative().is_some() || patterns.len() != fields.len() {
        return None;
    }
    // Another order of equal patterns binds equivalent values, though perhaps at other places.
    let is_symmetric = patterns.iter().all(|pattern| *pattern == patterns[0])
        && (!wants_every_match || patterns[0].part().binds().next().is_none());
    if !of.is_unordered() || is_symmetric {
        return Some(
            fields
                .iter()
                .zip(patterns)
                .map(|(field, pattern)| Task::Term(*field, pattern))
                .collect(),
        );
    }
    Some(vec![Task::Pair(
        fields.try_into().ok()?,
        patterns.try_into().ok()?,
    )])
}

/// Whether the item takes an operand in every match, and places a variable that tells which.
fn is_named(item: &Item) -> bool {
    item.width().0 > 0 && item.part().binds_at_fixed_depth()
}
