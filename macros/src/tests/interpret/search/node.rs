//! Each kind of node.

use std::rc::Rc;

use termatch::__rt::{Classes, Visited};

use super::state::{Accept, Flow, Leave, Local, Searcher, SharedLoop};
use crate::automaton::places::{Binding, Goal, ListOp, Op, PlaceId, TermOp};
use crate::automaton::{Node, NodeId};
use crate::model::VarId;
use crate::tests::interpret::data::Data;
use crate::tests::interpret::paths::{self, Path};
use crate::tests::interpret::work::count_work;

impl<'a, 'r> Searcher<'a, 'r> {
    pub fn run(&mut self, node: NodeId, accept: Accept<'_, 'a, 'r>) -> Flow {
        count_work();
        let search = self.search;
        if let Node::Accept(line) = search.automaton.graph[node]
            && self.is_beaten(line)
        {
            return Ok(());
        }
        self.meet_demands(node)?;
        match &search.automaton.graph[node] {
            Node::Fail => Ok(()),
            Node::Accept(line) => accept(self, *line),
            Node::Switch(place, cases) => {
                paths::take(Path::Switch);
                let value = self.switched(*place);
                match cases.iter().find(|case| case.0.contains(value)) {
                    Some(case) => self.run(case.1, accept),
                    None => Ok(()),
                }
            }
            Node::Step(goal, then) => self.step(node, goal, *then, accept),
            Node::Sequence(parts) => parts.iter().try_for_each(|&part| self.part(part, accept)),
            Node::Mark { rank, .. } => {
                self.marked.insert(*rank);
                Ok(())
            }
            Node::Marking(net, marked) => self.marking(*net, marked, accept),
            Node::Best(_, body) if self.scope.is_inner => self.run(*body, accept),
            Node::Best(leader, body) => self.share_loop(*leader, *body, accept),
        }
    }

    /// Whether an earlier line has matched in the shared loop.
    fn is_beaten(&self, line: usize) -> bool {
        let beats =
            |own: SharedLoop| line != own.leader && own.best.is_some_and(|best| best <= line);
        !self.scope.is_inner && self.shared_loop.is_some_and(beats)
    }

    fn part(&mut self, part: NodeId, accept: Accept<'_, 'a, 'r>) -> Flow {
        let first = self.search.layout.first_lines[&part];
        if self.is_beaten(first) {
            return Ok(());
        }
        let outer = self.scope.first_rule;
        if !self.scope.is_in_loop
            && let Some(line) = self.search.automaton.lines.get(first)
        {
            self.scope.first_rule = line.rule;
        }
        let flow = self.run(part, accept);
        self.scope.first_rule = outer;
        flow
    }

    fn share_loop(&mut self, leader: usize, body: NodeId, accept: Accept<'_, 'a, 'r>) -> Flow {
        paths::take(Path::SharedLoop);
        let outer = self.shared_loop.replace(SharedLoop { leader, best: None });
        self.in_loop(|this| this.run(body, accept))?;
        let own = std::mem::replace(&mut self.shared_loop, outer);
        if own.is_some_and(|own| own.best.is_some()) {
            paths::take(Path::LaterLineWins);
            return Err(Leave::Found);
        }
        Ok(())
    }

    /// A marked line that matches ends the search, as the leader of a loop does.
    fn marking(
        &mut self,
        net: NodeId,
        marked: &[(usize, NodeId)],
        accept: Accept<'_, 'a, 'r>,
    ) -> Flow {
        self.run(net, accept)?;
        let shared = self.shared_loop.take();
        let best = shared.and_then(|own| own.best).unwrap_or(usize::MAX);
        for rank in std::mem::take(&mut self.marked) {
            let (line, own) = marked[rank];
            if line < best {
                paths::take(Path::Marked);
                self.run(own, accept)?;
            }
        }
        self.shared_loop = shared;
        Ok(())
    }

    pub fn in_loop<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.scope.is_in_loop, true);
        let result = body(self);
        self.scope.is_in_loop = outer;
        result
    }

    /// Runs the search inside `place`.
    pub fn inner(&mut self, place: PlaceId, accept: Accept<'_, 'a, 'r>) -> Flow {
        let outer = std::mem::replace(&mut self.scope.is_inner, true);
        let flow = self.in_loop(|this| this.run(this.search.automaton.nets[&place], accept));
        self.scope.is_inner = outer;
        flow
    }

    /// The same, on one operand of `list`.
    pub fn inner_at(
        &mut self,
        place: PlaceId,
        list: PlaceId,
        operand: &'a Data,
        accept: Accept<'_, 'a, 'r>,
    ) -> Flow {
        match self.places.find(&Op::Term(TermOp::Candidate(list))) {
            Some(candidate) => self.with(candidate, Local::Term(operand), |this| {
                this.inner(place, accept)
            }),
            None => self.inner(place, accept),
        }
    }

    fn step(
        &mut self,
        node: NodeId,
        goal: &Goal,
        then: NodeId,
        accept: Accept<'_, 'a, 'r>,
    ) -> Flow {
        let place = goal.place();
        let value = match (goal, &self.places[place].op) {
            (Goal::Test(_) | Goal::Clause(_), Op::Test(op)) => {
                return if self.test(place, op)? {
                    self.run(then, accept)
                } else {
                    Ok(())
                };
            }
            (Goal::Choose(_), Op::Choice(op)) => return self.choose(node, place, op, then, accept),
            (Goal::Try(_), Op::Seek(op)) => self.seek(op),
            (Goal::Let(_), Op::Term(TermOp::Computed(_, arguments))) => {
                Some(self.clause(place, arguments)?)
            }
            (Goal::Let(_), _) => Some(self.compute(place)?),
            _ => panic!("the goal does not fit its place"),
        };
        match value {
            Some(value) => self.with(place, value, |this| this.run(then, accept)),
            None => Ok(()),
        }
    }

    fn compute(&mut self, place: PlaceId) -> Result<Local<'a>, Leave> {
        Ok(match &self.places[place].op {
            Op::List(ListOp::Operands(gather)) => Local::List(Rc::new(self.gather(gather))),
            Op::List(ListOp::Visited(_)) => Local::Visited(Rc::new(Visited::default())),
            Op::List(ListOp::Classes(list)) => {
                paths::take(Path::Classes);
                let mut classes = None;
                let mut flow = Ok(());
                Classes::new_in(&mut classes, &self.list(*list), |operand, words, bit| {
                    flow = flow.and(self.inner_at(place, *list, operand, &mut |_, class| {
                        words[class] |= bit;
                        Ok(())
                    }));
                });
                flow?;
                Local::Classes(Rc::new(classes.unwrap()))
            }
            Op::List(ListOp::Fitting { list, .. }) => {
                paths::take(Path::Fitting);
                let mut flow = Ok(());
                let ranks = self.list(*list).fitting(|operand| {
                    match self.inner_at(place, *list, operand, &mut |_, _| Err(Leave::Found)) {
                        Err(Leave::Found) => return true,
                        other => flow = flow.and(other),
                    }
                    false
                });
                flow?;
                Local::Ranks(ranks)
            }
            _ => self.read(place),
        })
    }

    /// The normal form of the `where` template at `place`.
    fn clause(
        &mut self,
        place: PlaceId,
        arguments: &[(VarId, Binding)],
    ) -> Result<Local<'a>, Leave> {
        paths::take(Path::WhereClause);
        let (program, clause) = (self.program, &self.search.clauses[&place]);
        if clause.is_open_ended && !self.runtime().budget().open_clause("") {
            return Err(Leave::GaveUp);
        }
        let captured: Vec<_> = arguments
            .iter()
            .map(|(variable, binding)| (*variable, self.captured(binding)))
            .collect();
        let mut value = Ok(self
            .runtime()
            .build_clause(program, &clause.value, captured));
        if let Some(terms) = &clause.terms {
            value = value.and_then(|value| self.runtime().settle(terms, value));
        }
        self.has_failed |= value.is_err();
        let (Ok(value), false) = (value, self.runtime().budget().is_exhausted()) else {
            return Err(Leave::GaveUp);
        };
        if clause.is_open_ended {
            self.runtime().budget().close_clause();
        }
        Ok(Local::Term(self.built.alloc(value)))
    }
}
