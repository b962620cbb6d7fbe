//! Under `lazy`, which operands must be forced before each node of a search reads them.
//!
//! A switch needs only the head of its term. Whatever compares, searches or hands a value to Rust code needs
//! all of it. With `If(Yes, x, _) if small(x)`, the switch on the first field demands the head of operand 0, the
//! guard demands all of operand 1, and operand 2 is never looked at.

use std::collections::HashMap;

use super::ir::{Arm, Children, Count, Demand, Need, Sum};
use super::planner::Planner;
use crate::automaton::places::{
    ChoiceOp, Domain, Gather, ListOp, Op, PlaceId, Places, TermOp, TestOp, ValueOp,
};
use crate::automaton::{Automaton, Node, NodeId};
use crate::model::{FamilyRef, Field, Pointer, Strategy, Type};

/// Where a place is, in the numbers that a walk gives to operands.
#[derive(Default)]
struct Address {
    /// The path to the nearest term around it, or to itself if it is one.
    path: Vec<Sum>,
    /// The operands of that term that come before it.
    before: Sum,
    /// Whether a law stands in the way, so that all operands of that term are needed.
    is_under_law: bool,
    /// Whether the nearest field of a term type around it is marked `through`.
    is_through: bool,
    /// The demands along the path that no switch has made.
    on_the_way: Vec<Demand>,
}

impl Address {
    fn demand(&self, need: Need) -> Demand {
        Demand {
            path: self.path.clone(),
            need,
        }
    }

    fn demand_on_the_way(&mut self, need: Need) {
        self.on_the_way.push(self.demand(need));
    }
}

/// How much of a value is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Head,
    Whole,
}

#[derive(Clone, Copy)]
struct Demander<'a> {
    planner: Planner<'a>,
    places: &'a Places,
}

impl Planner<'_> {
    /// The demands of each node of `automaton` that has any.
    pub(super) fn demands(
        self,
        automaton: &Automaton,
        arms: &[Arm],
    ) -> HashMap<NodeId, Vec<Demand>> {
        let mut demands: HashMap<NodeId, Vec<Demand>> = HashMap::new();
        if self
            .rewriting
            .is_none_or(|own| own.strategy != Strategy::Lazy)
        {
            return demands;
        }
        let places: &Places = &automaton.places;
        let demander: Demander<'_> = Demander {
            planner: self,
            places,
        };
        // Each root comes with the place whose inner search it is.
        let roots = automaton.unreached.iter().chain([&automaton.root]);
        let mut pending: Vec<(NodeId, Option<PlaceId>)> = roots.map(|&root| (root, None)).collect();
        while let Some((root, owner)) = pending.pop() {
            for node in automaton.graph.reachable(root) {
                let own: Vec<Demand> = match (&automaton.graph[node], owner) {
                    (Node::Switch(place, _), _) => demander.of_value(*place, Extent::Head),
                    (Node::Step(goal, _), _) => {
                        // These two search operands that have been forced with their list.
                        let is_forced: bool = matches!(
                            places[goal.place()].op,
                            Op::List(ListOp::Classes(_) | ListOp::Fitting { .. })
                        );
                        if !is_forced && let Some(&inner) = automaton.nets.get(&goal.place()) {
                            pending.push((inner, Some(goal.place())));
                        }
                        demander.of_goal(goal.place())
                    }
                    (Node::Accept(line), None) => demander.of_line(automaton, arms, *line),
                    (Node::Accept(branch), Some(owner)) => demander.of_branch(owner, *branch),
                    (
                        Node::Fail
                        | Node::Sequence(_)
                        | Node::Best(..)
                        | Node::Mark { .. }
                        | Node::Marking(..),
                        _,
                    ) => continue,
                };
                if !own.is_empty() {
                    demands.insert(node, own);
                }
            }
        }
        demands
    }
}

impl Demander<'_> {
    /// The demands of a match: the ways to its variables, and the whole of those that its arm reads.
    fn of_line(self, automaton: &Automaton, arms: &[Arm], line: usize) -> Vec<Demand> {
        let bindings = &automaton.lines[line].bindings;
        let ways = bindings.values().map(|binding| binding.place);
        let mut demands: Vec<Demand> = ways.flat_map(|place| self.of_way_to(place)).collect();
        let arm: &Arm = &arms[arms.partition_point(|arm| arm.lines[0].0 < line)];
        let reads = arm.reads.iter().map(|variable| bindings[variable].place);
        demands.extend(self.of_whole_values(reads));
        demands
    }

    /// The demands for what a branch of the inner search of `owner` hands out.
    fn of_branch(self, owner: PlaceId, branch: usize) -> Vec<Demand> {
        let Op::Choice(ChoiceOp::Join(net)) = self.places[owner].op else {
            return Vec::new();
        };
        self.of_whole_values(self.places.nets[net.0][branch].outputs.iter().copied())
    }

    /// The demands for what the goal on `place` compares, searches or hands to Rust code.
    fn of_goal(self, place: PlaceId) -> Vec<Demand> {
        let places: &Places = self.places;
        match &places[place].op {
            Op::List(ListOp::Fitting { .. }) => vec![Address::default().demand(Need::Operands)],
            Op::Term(TermOp::Computed(template, arguments)) => {
                let read = arguments.iter().filter(|(variable, _)| {
                    template.code().any(|code| code.reads.contains(variable))
                });
                self.of_whole_values(read.map(|(_, binding)| binding.place))
            }
            Op::Test(TestOp::Within { list, .. } | TestOp::At { list, .. })
            | Op::Choice(ChoiceOp::Cut { list, .. }) => self.of_way_to(*list),
            Op::List(ListOp::Operands(Gather::Collapsed(of, ..)))
            | Op::Choice(ChoiceOp::Ways(of, ..))
            | Op::Test(TestOp::Native(of, _)) => self.of_value(*of, Extent::Whole),
            Op::List(ListOp::Operands(_))
            | Op::Test(TestOp::Guard(..) | TestOp::Equal(..) | TestOp::Same(..))
            | Op::Seek(_)
            | Op::Choice(ChoiceOp::Swap { .. } | ChoiceOp::Deep(..)) => {
                self.of_whole_values(places.inputs(place))
            }
            Op::Choice(ChoiceOp::Pick {
                lookup: Some(_), ..
            }) => self.of_whole_values(places.find(&Op::Term(TermOp::Subject))),
            _ => Vec::new(),
        }
    }

    fn of_whole_values(self, places: impl IntoIterator<Item = PlaceId>) -> Vec<Demand> {
        let places = places.into_iter();
        places
            .flat_map(|place| self.of_value(place, Extent::Whole))
            .collect()
    }

    /// The demands for the structs that `place` is in, as no switch tests those.
    fn of_way_to(self, place: PlaceId) -> Vec<Demand> {
        let mut ancestors = self.places.ancestors(place);
        ancestors
            .find(|&place| matches!(self.places[place].op, Op::Term(TermOp::Field { .. })))
            .and_then(|field| self.address(field))
            .map_or_else(Vec::new, |address| address.on_the_way)
    }

    fn of_value(self, place: PlaceId, extent: Extent) -> Vec<Demand> {
        match &self.places[place].op {
            Op::Value(ValueOp::Run { list: inner, .. } | ValueOp::Present(inner))
            | Op::List(ListOp::Len(inner) | ListOp::Slice(inner)) => {
                return self.of_value(*inner, extent);
            }
            Op::Value(ValueOp::Widened(binding)) => return self.of_value(binding.place, extent),
            Op::List(ListOp::Symbol(term)) => return self.of_operators(place, *term),
            _ => {}
        }
        let (Some(ty), Some(mut address)) = (&self.places[place].ty, self.address(place)) else {
            return Vec::new();
        };
        if address.is_under_law {
            address.demand_on_the_way(Need::Operands);
        } else if self.planner.is_rewritten(ty) {
            match extent {
                Extent::Head => self.stabilize(&mut address, place),
                Extent::Whole => {
                    let need: Need = address.path.pop().map_or(Need::Operands, Need::Operand);
                    address.demand_on_the_way(need);
                }
            }
        } else if extent == Extent::Whole
            && let Some(children) = self.operands_in(ty, address.is_through)
        {
            address.demand_on_the_way(Need::OperandsIn {
                place,
                children,
                before: address.before.clone(),
            });
        }
        address.on_the_way
    }

    /// The demands for the fields that tell which `symbol` the `node` applies.
    fn of_operators(self, symbol: PlaceId, node: PlaceId) -> Vec<Demand> {
        let mut demands: Vec<Demand> = Vec::new();
        let (Domain::Symbols(family), Some(address)) =
            (self.places.domain(symbol), self.address(node))
        else {
            return demands;
        };
        if address.is_under_law {
            return demands;
        }
        for (variant, declared) in family.variants.iter().enumerate() {
            for &field in self.planner.live_operators(family, variant) {
                let Some(children) = self.operands_in_field(&declared.fields[field], false) else {
                    continue;
                };
                demands.push(address.demand(Need::Operator {
                    node,
                    family: family.clone(),
                    variant,
                    field,
                    children,
                    before: self.before_field(node, family, variant, field, false),
                }));
            }
        }
        demands
    }

    /// The operands that a walk numbers in a `ty`, which stands in a field that `is_through` or is not.
    fn operands_in(self, ty: &Type, is_through: bool) -> Option<Children> {
        let terms: Option<Children> = if is_through {
            self.planner.terms_in(ty)
        } else {
            self.planner.nearest_terms_in(ty)
        };
        terms.map(Children::ending_at_passages)
    }

    /// The same for a `field`. That of a tuple or an `Option` has the mark of the field around it.
    fn operands_in_field(self, field: &Field, is_through: bool) -> Option<Children> {
        if is_through {
            return self.operands_in(&field.ty, true);
        }
        let terms: Option<Children> = self.planner.terms_in_field(field);
        terms.map(Children::ending_at_passages)
    }

    /// The operands of `node` in the fields before the one with the number `end`.
    fn before_field(
        self,
        node: PlaceId,
        family: &FamilyRef,
        variant: usize,
        end: usize,
        is_through: bool,
    ) -> Sum {
        let fields = family.variants[variant].fields[..end].iter().enumerate();
        fields
            .filter_map(|(field, declared)| {
                Some(Count::Field {
                    node,
                    family: family.clone(),
                    variant,
                    field,
                    children: self.operands_in_field(declared, is_through)?,
                })
            })
            .collect()
    }

    /// None if the value at `place` cannot change, or has been forced with a list around it.
    fn address(self, place: PlaceId) -> Option<Address> {
        let places: &Places = self.places;
        if places[place].op == Op::Term(TermOp::Subject) {
            return Some(Address::default());
        }
        let mut address: Address = self.address(places.parent(place)?.0)?;
        if address.is_under_law {
            return Some(address);
        }
        match &places[place].op {
            Op::Term(TermOp::Deref(pointer)) => {
                if places.ty(*pointer).pointers().contains(&Pointer::Reference) {
                    return None;
                }
            }
            Op::List(ListOp::Slice(_)) => return Some(address),
            Op::Term(TermOp::Head(term, family)) if self.planner.is_rewritten(places.ty(*term)) => {
                self.stabilize(&mut address, *term);
                address.demand_on_the_way(Need::OperandsOfWrapper(*term, family.clone()));
                return Some(address);
            }
            // In an arena, this is how every rule gets from the id of the subject to its node.
            Op::Term(TermOp::Stored(term, family))
                if family.is_linked && places[*term].op == Op::Term(TermOp::Subject) =>
            {
                return Some(address);
            }
            Op::Term(TermOp::Head(term, _) | TermOp::Stored(term, _)) => {
                if self.planner.is_rewritten(places.ty(*term)) {
                    self.stabilize(&mut address, *term);
                }
                address.is_under_law = true;
            }
            Op::Term(TermOp::Field {
                of,
                family,
                variant,
                index,
            }) => self.enter_field(&mut address, *of, family, *variant, *index)?,
            Op::Term(TermOp::Item { list, at }) => address.before.push(Count::Items {
                list: *list,
                end: *at,
                children: self.operands_in(places.ty(*list), address.is_through)?,
            }),
            _ => return None,
        }
        let ty = places.ty(place);
        if !address.is_under_law && ty.pointers().is_empty() && self.planner.is_rewritten(ty) {
            address.path.push(std::mem::take(&mut address.before));
        }
        Some(address)
    }

    /// Demands the head of `term`, which is at `address`, unless that is the subject.
    fn stabilize(self, address: &mut Address, term: PlaceId) {
        // The way to a `Head` has the demand already.
        let is_head: bool = matches!(self.places[term].op, Op::Term(TermOp::Head(..)));
        if !address.path.is_empty() && !is_head {
            address.demand_on_the_way(Need::Head(term));
        }
    }

    /// Moves `address` from a `node` to one of its fields. None if rewriting does not go there.
    fn enter_field(
        self,
        address: &mut Address,
        node: PlaceId,
        family: &FamilyRef,
        variant: usize,
        index: usize,
    ) -> Option<()> {
        let field: &Field = &family.variants[variant].fields[index];
        let is_declared: bool = family.declaration.is_some();
        if !field.is_operand() || is_declared && !self.planner.is_entered(&family.ty) {
            return None;
        }
        if is_declared && !self.planner.is_rewritten(&family.ty) {
            address.is_under_law = true;
            address.demand_on_the_way(Need::Operands);
            return Some(());
        }
        if is_declared && family.is_product() {
            self.stabilize(address, node);
        }
        if let Some(lawful) = family.symbols_over(variant).find(|symbol| symbol.has_law()) {
            let _: Children = self.planner.terms_in_field(field)?;
            if lawful.fixed.is_empty() {
                address.is_under_law = true;
                return Some(());
            }
            // Other symbols over this variant may have no law.
            address.demand_on_the_way(Need::OperandsUnderLaw(node, family.clone()));
        }
        let inherits_mark: bool = !is_declared && address.is_through;
        let before: Sum = self.before_field(node, family, variant, index, inherits_mark);
        address.before.extend(before);
        address.is_through = inherits_mark || field.is_through;
        Some(())
    }
}
