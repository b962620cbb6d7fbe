//! Telling once, for all rules, which subpatterns each unordered operand fits.

use super::state::{Class, Frame, Lowerer, Pool, Task};
use crate::automaton::places::{Branch, Goal, ListOp, Op, PlaceId, TermOp, TestOp};
use crate::model::{Item, Pat};

impl Lowerer<'_> {
    /// Gives classes to the subpatterns. A bag finds a few subpatterns faster by their keys.
    pub(super) fn classify(&mut self, pool: &mut Pool) {
        let list = pool.list;
        let selective = pool
            .items()
            .filter_map(Item::single)
            .filter(|pattern| is_selective(pattern))
            .count();
        let has_keys = pool.is_bag() && selective < 4;
        for entry in &mut pool.entries {
            let Some(pattern) = entry.item.single().filter(|pattern| is_selective(pattern)) else {
                continue;
            };
            let has_guard = pattern.part().walk().any(|part| part.guard().is_some());
            if has_keys && (!has_guard || self.may_have_key(pattern)) {
                continue;
            }
            let candidate = self.candidate(list);
            let visited = self.visited.take();
            let frame = self.nested(|this| {
                this.frame = Frame {
                    is_filter: true,
                    ..Frame::default()
                };
                this.run(vec![Task::Term(candidate, pattern.clone())]);
                this.frame.named_until = 0;
                this.stop_after_variables();
            });
            self.visited = visited;
            if frame.goals.is_empty() {
                continue;
            }
            let passed = if pattern.is_single_way() {
                frame.guards
            } else {
                Vec::new()
            };
            let net = self.places.net(vec![Branch {
                goals: frame.goals,
                outputs: Vec::new(),
            }]);
            let nets = self.places.classes.entry(list).or_default();
            let number = nets
                .iter()
                .position(|&other| other == net)
                .unwrap_or_else(|| {
                    nets.push(net);
                    nets.len() - 1
                });
            entry.class = Some(Class {
                number,
                is_exact: !frame.is_relaxed,
                passed,
            });

            let classes = self.places.place(Op::List(ListOp::Classes(list)));
            let any_fits = self.places.place(Op::Test(TestOp::AnyFits {
                classes,
                class: number,
            }));
            for goal in [Goal::Let(classes), Goal::Test(any_fits)] {
                if !self.frame.goals.contains(&goal) {
                    self.frame.goals.push(goal);
                }
            }
        }
    }

    pub(super) fn candidate(&mut self, list: PlaceId) -> PlaceId {
        let ty = self.places.ty(list).clone();
        self.places.typed(Op::Term(TermOp::Candidate(list)), &ty)
    }

    /// The operands that match `pattern`.
    pub(super) fn fitting(&mut self, list: PlaceId, pattern: &Pat) -> PlaceId {
        let candidate = self.candidate(list);
        let net = self.exists(|this| this.complete(candidate, pattern));
        let fitting = self.places.place(Op::List(ListOp::Fitting { list, net }));
        if !self.frame.goals.contains(&Goal::Let(fitting)) {
            self.frame.goals.push(Goal::Let(fitting));
        }
        fitting
    }

    /// Two subpatterns find out by themselves, as quickly, that they cannot both be served.
    pub(super) fn serve_many(&mut self, pool: &Pool) {
        if pool
            .entries
            .iter()
            .filter(|entry| entry.class.is_some())
            .count()
            > 2
        {
            self.serve(pool);
        }
    }

    /// Tests that each classified subpattern can have an operand of its own.
    pub(super) fn serve(&mut self, pool: &Pool) {
        let mut wanted: Vec<usize> = pool
            .entries
            .iter()
            .filter_map(|entry| Some(entry.class.as_ref()?.number))
            .collect();
        wanted.sort_unstable();
        let classes = self.places.place(Op::List(ListOp::Classes(pool.list)));
        self.test(Op::Test(TestOp::CanServe {
            classes,
            wanted,
            taken: pool.taken,
        }));
    }
}

/// Whether the pattern tells operands apart by itself.
pub(super) fn is_selective(pattern: &Pat) -> bool {
    *pattern != Pat::Any && pattern.as_variable().is_none()
}
