//! Carrying a pass in place to the operands of a term.

use termatch::__rt::Node;
use termatch::__rt::apply::{self, Flow};
use termatch::__rt::keys::Static;

use super::by_value::Strategy;
use super::children::{Passing, fields_of, passage};
use super::data::Data;
use super::paths::{self, Path};
use super::program::sort;
use super::sorts::{AnyHost, Further, Walking, sorts};
use crate::plan::{Children, Entrance, Numbered, Operands, Way};

pub fn operands<Y: Strategy, H: AnyHost<Y>>(
    walker: &mut Walking<'_, Y, H>,
    term: &mut Data,
    depth: usize,
    is_inner: bool,
) -> Flow {
    if let Data::Id(_) = term {
        if depth == 0 && !term.is_wrapper() {
            return Ok(());
        }
        return walker
            .rebuild::<Data>(term, |walker, node| operands(walker, node, depth, is_inner));
    }
    let rules = walker.arena().0.clone();
    let Operands::Fields {
        applications,
        variants,
    } = &rules.program.impl_of(term).operands
    else {
        panic!("no generated impl is for a list")
    };
    let labels = term.labels();
    match applications
        .iter()
        .find(|own| own.symbol.variant == term.variant().1)
    {
        Some(application) => {
            let is_inner = &|operand: &Data| operand.nests_in(&application.symbol, &labels);
            let role = Node::symbol(term).0 as usize;
            Visit {
                depth,
                role,
                is_inner,
            }
            .fields(walker, &application.operands, term, &[])
        }
        // What is in a wrapper is on the wrapper's level.
        None if term.is_wrapper() => {
            let visit = Visit {
                depth: depth.saturating_add(usize::from(!is_inner)),
                role: usize::from(is_inner),
                is_inner: &|_| is_inner,
            };
            visit.fields(walker, fields_of(variants, term), term, &[])
        }
        None => Visit::of_subterms(depth).fields(walker, fields_of(variants, term), term, &[]),
    }
}

/// How the terms in a value are visited.
#[derive(Clone, Copy)]
pub struct Visit<'v> {
    depth: usize,
    role: usize,
    is_inner: &'v dyn Fn(&Data) -> bool,
}

impl Visit<'_> {
    /// For a value in which no term is an inner application.
    pub fn of_subterms(depth: usize) -> Self {
        Self {
            depth,
            role: 0,
            is_inner: &|_| false,
        }
    }

    fn fields<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        fields: &[Numbered],
        node: &mut Data,
        passing: &Passing<'_>,
    ) -> Flow {
        fields.iter().try_for_each(|(number, children)| {
            self.value(walker, children, &mut node.fields_mut()[*number], passing)
        })
    }

    pub fn value<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        children: &Children,
        value: &mut Data,
        passing: &Passing<'_>,
    ) -> Flow {
        match (&children.way, value) {
            (way @ (Way::Term | Way::Pointer { .. }), Data::Pointer(pointer)) => {
                paths::take(Path::SharedInPlace);
                let target = if let Way::Pointer { target, .. } = way {
                    target
                } else {
                    children
                };
                let inside = |walker: &mut Walking<'_, Y, H>, value: &mut Data| {
                    self.value(walker, target, value, passing)
                };
                if matches!(target.way, Way::Term) && sort(&target.ty) == 0 {
                    let role = usize::from((self.is_inner)(pointer));
                    walker.shared_term(Static, pointer, self.depth, role, inside)
                } else {
                    walker.shared(Static, pointer, self.depth, self.role, inside)
                }
            }
            (Way::Term, term) => walker.come_by(entrance(children), |walker| {
                self.term(walker, sort(&children.ty), term)
            }),
            (Way::Pointer { target, .. }, value) => self.value(walker, target, value, passing),
            (Way::List(item), list) => list
                .fields_mut()
                .iter_mut()
                .try_for_each(|value| self.value(walker, item, value, passing)),
            (Way::Through { .. } | Way::Again(_), node) => {
                paths::take(Path::Through);
                let (variants, passing) = passage(children, passing);
                let crossed = sorts(true)[sort(&children.ty)];
                let inside = |walker: &mut Walking<'_, Y, H>, node: &mut Data| {
                    self.fields(walker, fields_of(variants, node), node, &passing)
                };
                walker.cross::<true>(crossed, entrance(children), false, |walker| match node {
                    Data::Id(_) => {
                        walker.once(node, |walker, id| walker.rebuild::<Data>(id, inside))
                    }
                    _ => inside(walker, node),
                })
            }
            _ => panic!("no generated type has such a field"),
        }
    }

    fn term<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        sort: usize,
        term: &mut Data,
    ) -> Flow {
        fn further<const SORT: usize>(
            term: &mut Data,
            visit: impl FnOnce(&mut Further<SORT>) -> Flow,
        ) -> Flow {
            let mut further = Further(term.take());
            let flow = visit(&mut further);
            *term = further.0;
            flow
        }
        match sort {
            0 if (self.is_inner)(term) => walker.visit_inner(term, self.depth),
            0 => walker.visit(term, self.depth),
            1 => further::<1>(term, |term| walker.visit(term, self.depth)),
            _ => further::<2>(term, |term| walker.visit(term, self.depth)),
        }
    }
}

fn entrance(children: &Children) -> apply::Entrance {
    match children.entrance {
        Entrance::Field => apply::Entrance::Field,
        Entrance::Through => apply::Entrance::Through,
        Entrance::Item => apply::Entrance::Item,
    }
}
