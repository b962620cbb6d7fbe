//! Each test.

use std::rc::Rc;

use termatch::__rt::Classes;

use super::state::{Leave, Local, Searcher};
use crate::automaton::places::{PlaceId, Pos, TestOp};
use crate::tests::interpret::code;
use crate::tests::interpret::data::ByDigest;
use crate::tests::interpret::paths::{self, Path};

impl Searcher<'_, '_> {
    pub fn test(&mut self, place: PlaceId, op: &TestOp) -> Result<bool, Leave> {
        Ok(match op {
            TestOp::Within { list, at, end } | TestOp::At { list, at, end } => {
                let (at, end) = match *end {
                    Pos::End(offset) if !matches!(at, Pos::End(_)) => {
                        (at.plus(offset), Pos::End(0))
                    }
                    end => (*at, end),
                };
                let (at, end) = (self.position(*list, at), self.position(*list, end));
                if matches!(op, TestOp::At { .. }) {
                    at == end
                } else {
                    at <= end
                }
            }
            TestOp::Guard(guard, arguments) => {
                paths::take(Path::SearchGuard);
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|binding| self.read_by_code(binding).term().clone())
                    .collect();
                let outcome = code::holds_for(&self.program.source, *guard, &arguments);
                self.has_failed |= outcome.is_err();
                outcome.or(Err(Leave::GaveUp))?
            }
            TestOp::Same(a, b, _) => self.same(a, b),
            TestOp::Exists(_) => self.exists(place)?,
            TestOp::Not(_) => !self.exists(place)?,
            TestOp::HasTwins(list) => self.list(*list).may_have_twins(ByDigest),
            TestOp::AnyFits { classes, class } => self.classes(*classes).any_fits(*class),
            TestOp::CanServe {
                classes,
                wanted,
                taken,
            } => self
                .classes(*classes)
                .can_serve(wanted, &self.taken(*taken)),
            TestOp::Covered {
                list,
                taken,
                fitting,
            } => self
                .list(*list)
                .covered_by(&[&self.taken(*taken), &self.ranks(*fitting)]),
            TestOp::Inside { take, fitting } => self.take(*take).is_within(&self.ranks(*fitting)),
            TestOp::Enter { visited, position } | TestOp::Succeed { visited, position } => {
                paths::take(Path::Visited);
                let Local::Visited(visited) = self.read(*visited) else {
                    panic!("only a set of positions is entered")
                };
                match op {
                    TestOp::Enter { .. } => visited.enter(self.number(*position)),
                    _ => visited.succeed(self.number(*position)),
                }
            }
            TestOp::IsNew(rule, placement) => {
                let placement = self.read(*placement).into_placement();
                self.yielded.insert(placement.then(*rule))
            }
            TestOp::IsUntried(rule) => self.runtime().forcing().is_untried(*rule),
            TestOp::Equal(..) | TestOp::Native(..) => {
                panic!("the generator writes no such pattern")
            }
        })
    }

    fn exists(&mut self, place: PlaceId) -> Result<bool, Leave> {
        paths::take(Path::Exists);
        match self.inner(place, &mut |_, _| Err(Leave::Found)) {
            Ok(()) => Ok(false),
            Err(Leave::Found) => Ok(true),
            Err(Leave::GaveUp) => Err(Leave::GaveUp),
        }
    }

    pub fn classes(&self, place: PlaceId) -> Rc<Classes<64>> {
        match self.read(place) {
            Local::Classes(classes) => classes,
            _ => panic!("{place:?} has no classes"),
        }
    }
}
