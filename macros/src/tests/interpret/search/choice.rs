//! The loops of a search.

use std::rc::Rc;

use termatch::__rt::{
    self as rt, Children, DERIVED, Ends, Holes, Paths, Placed, Placement, SharedSubterms, Subsets,
};

use super::place::operands_of;
use super::state::{Accept, Flow, Leave, Local, Searcher};
use crate::automaton::NodeId;
use crate::automaton::places::{ChoiceOp, Lookup, NetId, PlaceId, Share};
use crate::model::{Collapse, Descent};
use crate::plan::Subterms;
use crate::tests::interpret::children::{fields_of, terms_of_fields};
use crate::tests::interpret::data::{ByDigest, Data};
use crate::tests::interpret::paths::{self, Path};

/// Goes on with one value of a choice. Gives whether that led to a match.
type Body<'f, 'a, 'r> = &'f mut dyn FnMut(&mut Searcher<'a, 'r>, Local<'a>) -> Result<bool, Leave>;

/// The operands that a pick may take, as bits.
#[derive(Clone, Copy)]
struct Admitted(u64);

impl rt::Fit for Admitted {
    fn fits(self, rank: usize) -> bool {
        self.0 >> rank & 1 != 0
    }

    fn members(self) -> u64 {
        self.0
    }
}

impl<'a, 'r> Searcher<'a, 'r> {
    pub fn choose(
        &mut self,
        node: NodeId,
        place: PlaceId,
        op: &ChoiceOp,
        then: NodeId,
        accept: Accept<'_, 'a, 'r>,
    ) -> Flow {
        let body: Body<'_, 'a, 'r> = &mut |this, value| {
            let yields = this.yields;
            this.with(place, value, |this| {
                this.in_loop(|this| this.run(then, accept))
            })?;
            Ok(this.yields != yields)
        };
        let (path, values): (Path, Vec<Local<'a>>) = match op {
            ChoiceOp::Cut {
                list,
                from,
                most_first,
            } => {
                let end = (self.list(*list).len() + 1)
                    .saturating_sub(self.search.layout.room_after[&node]);
                (
                    Path::Cut,
                    in_order((self.position(*list, *from)..end).collect(), *most_first),
                )
            }
            ChoiceOp::Repeat {
                list,
                from,
                start,
                unit,
                may_be_empty,
                most_first,
            } => {
                let mut ends = Ends::new(self.position(*list, *from), *may_be_empty);
                let end = self.places.nets[unit.0][0].outputs[0];
                while let Some(next) = ends.expand() {
                    self.with(*start, Local::Number(next), |this| {
                        this.inner(place, &mut |this, _| {
                            ends.add(this.number(end));
                            Ok(())
                        })
                    })?;
                }
                (
                    Path::Repeat,
                    in_order(
                        std::iter::from_fn(|| ends.shortest()).collect(),
                        *most_first,
                    ),
                )
            }
            ChoiceOp::Pick {
                list,
                taken,
                class,
                lookup,
                is_distinct,
                ..
            } => {
                let (operands, taken) = (self.list(*list), self.taken(*taken));
                let admitted = self.admitted(*list, *class, lookup.as_ref());
                let ranks = &mut (0..operands.len());
                let next = || match is_distinct {
                    true => operands.pick_distinct(ranks, &taken, ByDigest, admitted),
                    false => rt::pick(ranks, &taken, admitted),
                };
                (
                    Path::Pick,
                    std::iter::from_fn(next).map(Local::Take).collect(),
                )
            }
            ChoiceOp::Subset { list, taken, share } => {
                (Path::Subset, self.subsets(*list, *taken, share))
            }
            ChoiceOp::Swap {
                pair, is_distinct, ..
            } => {
                let [a, b] = pair.map(|side| self.term(side));
                let count = if *is_distinct {
                    rt::orders(ByDigest, a, b)
                } else {
                    2
                };
                let outcome = |(a, b, order, last)| {
                    Local::Outcome(
                        [
                            Local::Term(a),
                            Local::Term(b),
                            Local::Number(order),
                            Local::Number(last),
                        ]
                        .into(),
                    )
                };
                (
                    Path::Swap,
                    (0..count)
                        .map(|order| rt::resumed_order(a, b, Some((order, count - 1))))
                        .map(outcome)
                        .collect(),
                )
            }
            ChoiceOp::Members(class) => {
                let Data::Class(_, nodes) = self.term(*class) else {
                    panic!("only a class has members")
                };
                let member =
                    |(rank, node)| Local::Outcome([Local::Term(node), Local::Number(rank)].into());
                (
                    Path::Members,
                    nodes.iter().enumerate().map(member).collect(),
                )
            }
            ChoiceOp::Ways(of, holder, collapse) => {
                let most = if *collapse == Collapse::Short {
                    1
                } else {
                    usize::MAX
                };
                let count = operands_of(holder, self.term(*of))
                    .map_or(1, |operands| rt::ways(&operands, most));
                (Path::Readings, (0..count).map(Local::Number).collect())
            }
            ChoiceOp::Deep(of, descent, is_placed) => {
                return self.deep(*of, descent, *is_placed, body);
            }
            ChoiceOp::Join(net) => return self.join(place, *net, body),
            ChoiceOp::Table(subjects) => {
                return self.table_loop(place, subjects, &mut |this| {
                    body(this, Local::Number(0)).map(drop)
                });
            }
            ChoiceOp::Items(_) => panic!("the generator writes no extractor"),
        };
        paths::take(path);
        values
            .into_iter()
            .try_for_each(|value| body(self, value).map(drop))
    }

    /// A look-up rules out here all that it would in a long list.
    fn admitted(
        &self,
        list: PlaceId,
        class: Option<(PlaceId, usize)>,
        lookup: Option<&Lookup>,
    ) -> Admitted {
        let operands = self.list(list);
        let has_key = |operand: &Data| match lookup {
            None => true,
            Some(Lookup::Hashed(path, key)) => {
                paths::take(Path::HashedPick);
                let part = path.iter().try_fold(operand, |node, (_, variant, field)| {
                    (node.variant().1 == *variant).then(|| &node.fields()[*field])
                });
                part.is_some_and(|part| part.digest() == self.term(*key).digest())
            }
            Some(Lookup::Sorted(_)) => panic!("no generated type has a bag"),
        };
        let fits = |&rank: &usize| {
            class.is_none_or(|(classes, class)| self.classes(classes).fits(rank, class))
                && has_key(operands.at(rank))
        };
        Admitted((0..operands.len()).filter(fits).map(|rank| 1 << rank).sum())
    }

    fn subsets(&self, list: PlaceId, taken: PlaceId, share: &Share) -> Vec<Local<'a>> {
        let allowed = share.allowed.map(|allowed| self.ranks(allowed));
        let others: Option<Vec<_>> = (share.others.as_ref())
            .map(|others| others.iter().map(|&other| self.ranks(other)).collect());
        let others: Option<Vec<_>> = others.as_ref().map(|others| others.iter().collect());
        let share = rt::Share {
            sizes: (share.sizes.0, share.sizes.1.unwrap_or(usize::MAX)),
            copies: share.copies,
            reserve: share.reserve,
            is_last: share.is_last,
            most_first: share.most_first,
            allowed: allowed.as_ref(),
            others: others.as_deref(),
        };
        let operands = self.list(list);
        let mut subsets = Subsets::new(&operands, &self.taken(taken), share);
        std::iter::from_fn(|| subsets.next(&operands, ByDigest, share))
            .map(Local::Take)
            .collect()
    }

    /// What follows a join sees only the outputs of the branch that has matched.
    fn join(&mut self, place: PlaceId, net: NetId, body: Body<'_, 'a, 'r>) -> Flow {
        paths::take(Path::Join);
        let mut outside = self.scope.clone();
        self.inner(place, &mut |this, branch| {
            let outputs = this.places.nets[net.0][branch].outputs.iter();
            let outcome = Local::Outcome(outputs.map(|&output| this.read(output)).collect());
            std::mem::swap(&mut this.scope, &mut outside);
            let flow = body(this, outcome);
            std::mem::swap(&mut this.scope, &mut outside);
            this.yields += 1;
            flow.map(drop)
        })
    }

    fn deep(
        &mut self,
        of: PlaceId,
        descent: &Descent,
        is_placed: bool,
        body: Body<'_, 'a, 'r>,
    ) -> Flow {
        let search = self.search;
        let subterms = &search.subterms[&(descent.clone(), self.places.ty(of).clone())];
        assert!(
            !descent.is_from_outside && !descent.keeps_wrappers,
            "the generator writes no such search"
        );
        let whole = self.term(of);
        let roots = Children::one(whole);
        let is_flat = !is_placed && !subterms.may_share;
        let push = |term: &'a Data, out: &mut Children<'a, Data>| match term
            .applies_associative_symbol()
        {
            true if is_flat => out.push_flat(term, DERIVED),
            true => out.push_parts(term, DERIVED),
            false => children(subterms, term, Placement::ROOT)
                .into_iter()
                .for_each(|child| out.push(child.0)),
        };
        let list = |term, out: &mut Paths| {
            for (_, placement) in children(subterms, term, out.here) {
                out.here = placement;
                out.push();
            }
        };
        let start = if is_placed {
            self.path(of)
        } else {
            Placement::ROOT
        };
        let outcome = |term, placement, hole: Option<_>| {
            let parts = [Local::Term(term), Local::Placement(placement)].into_iter();
            Local::Outcome(
                parts
                    .chain(hole.map(|hole| Local::Hole(Rc::new(hole))))
                    .collect(),
            )
        };
        macro_rules! each {
            ($path:ident, $walk:ident = $new:expr, $next:expr) => {{
                paths::take(Path::$path);
                let mut $walk = $new;
                while let Some(value) = $next {
                    if body(self, value)? {
                        $walk.note_match();
                    }
                }
                Ok(())
            }};
        }
        match (descent.is_traced, is_placed) {
            (false, false) if is_flat => each!(
                Deep,
                walk = rt::Subterms::new(roots),
                walk.next(DERIVED, push)
                    .map(|(term, ())| outcome(term, start, None))
            ),
            (false, false) => each!(
                SharedDeep,
                walk = SharedSubterms::new(roots),
                walk.next(DERIVED, push)
                    .map(|(term, ())| outcome(term, start, None))
            ),
            (false, true) => each!(
                SharedDeep,
                walk = Placed::new(SharedSubterms::new(roots), start),
                walk.next(DERIVED, push, Paths::push, list, self.yielded.offers())
                    .map(|(term, at)| outcome(term, at, None))
            ),
            (true, false) => each!(
                Context,
                walk = Holes::new(whole, roots),
                walk.next(DERIVED, push)
                    .map(|(term, (), hole)| outcome(term, start, Some(hole)))
            ),
            (true, true) => each!(
                Context,
                walk = Placed::new(Holes::new(whole, roots), start),
                walk.next(DERIVED, push, Paths::push, list, self.yielded.offers())
                    .map(|(term, at, hole)| outcome(term, at, Some(hole)))
            ),
        }
    }

    /// The number of the order that a swap has chosen, and that of its last one.
    pub fn order(&self, swap: PlaceId) -> (usize, usize) {
        match self.outcome(swap)[2..] {
            [Local::Number(order), Local::Number(last)] => (order, last),
            _ => panic!("{swap:?} is no swap"),
        }
    }
}

/// The children of `term`, unless they are the operands of an associative symbol.
fn children<'a>(
    subterms: &Subterms,
    term: &'a Data,
    here: Placement,
) -> Vec<(&'a Data, Placement)> {
    if term.applies_associative_symbol() {
        return Vec::new();
    }
    terms_of_fields(
        fields_of(&subterms.variants, term.head()),
        term.head(),
        here,
        &[],
    )
}

fn in_order<'a>(mut positions: Vec<usize>, most_first: bool) -> Vec<Local<'a>> {
    if most_first {
        positions.reverse();
    }
    positions.into_iter().map(Local::Number).collect()
}
