//! The code of each kind of node.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Span, TokenStream};
use syn::{Ident, Lifetime};

use super::state::{Resume, Search, Target};
use super::{outline, place};
use crate::automaton::places::{Goal, Op, PlaceId, TermOp, TestOp};
use crate::automaton::table::SOUGHT;
use crate::automaton::{Node, NodeId};
use crate::emit::context::{maybe, number};
use crate::error::error;
use crate::limits;

impl<'a> Search<'a> {
    /// The whole automaton. If there is a `resume` variable, the search can be resumed by it.
    pub fn emit(&mut self, resume: Option<Ident>) -> TokenStream {
        self.resume = resume.map(|variable| Resume {
            variable,
            yields: 0,
        });
        self.outlined = outline::plan(self.automaton);
        let root = self.graph(self.automaton.root);
        let unreached = self
            .automaton
            .unreached
            .iter()
            .map(|&node| self.graph(node));
        code!(#root #(if false { #unreached })*)
    }

    /// Emits the search inside `place`, which runs to its end each time.
    pub(super) fn inner(&mut self, place: PlaceId, target: Target) -> TokenStream {
        let resume = self.resume.take();
        let code = self.aimed(target, |this| this.graph(this.automaton.nets[&place]));
        self.resume = resume;
        code
    }

    pub(super) fn aimed(
        &mut self,
        target: Target,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let outer = std::mem::replace(&mut self.target, target);
        self.loops += 1;
        let code = emit(self);
        self.loops -= 1;
        self.target = outer;
        code
    }

    /// Runs `emit`, and gives the fields that its code reads apart from those read so far.
    pub(super) fn fields_of<T>(
        &mut self,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> (T, BTreeSet<PlaceId>) {
        let outer = std::mem::take(&mut self.fields);
        let code = emit(self);
        (code, std::mem::replace(&mut self.fields, outer))
    }

    pub(super) fn graph(&mut self, root: NodeId) -> TokenStream {
        let graph = &self.automaton.graph;
        let mut dominators = BTreeMap::<NodeId, NodeId>::new();
        let mut shared = BTreeSet::new();
        for parent in graph.reachable(root).into_iter().rev() {
            for child in graph[parent].children() {
                let Some(mut other) = dominators.insert(child, parent) else {
                    continue;
                };
                let mut common = parent;
                while common != other {
                    (common, other) = (dominators[&common.min(other)], common.max(other));
                }
                dominators.insert(child, common);
                shared.extend(
                    Some(child)
                        .filter(|&child| !matches!(graph[child], Node::Fail | Node::Accept(_))),
                );
            }
        }
        let outer = std::mem::take(&mut self.merges);
        for node in shared {
            self.merges
                .by_dominator
                .entry(dominators[&node])
                .or_default()
                .push(node);
        }
        let code = self.node(root);
        self.merges = outer;
        code
    }

    /// The code of `node`, or a jump to it.
    pub(super) fn node(&mut self, node: NodeId) -> TokenStream {
        let label = |node: NodeId| Lifetime::new(&format!("'__n{}", node.0), Span::mixed_site());
        let names = |fields: &[PlaceId]| {
            fields
                .iter()
                .map(|&field| place::name(field))
                .collect::<Vec<_>>()
        };
        if let Some(fields) = self.merges.parameters.get(&node) {
            self.fields.extend(fields);
            let label = label(node);
            let fields = names(fields);
            return maybe(&code!(break #label (#(#fields,)*);));
        }
        let Some(merges) = self.merges.by_dominator.remove(&node) else {
            return self.own_code(node);
        };

        let mut later = Vec::new();
        for merge in merges {
            let (code, fields) = self.fields_of(|this| this.node(merge));
            let fields: Vec<PlaceId> = fields.into_iter().collect();
            later.push((label(merge), names(&fields), code));
            self.merges.parameters.insert(merge, fields);
        }
        let done = self.label();
        let own = self.own_code(node);
        let code = later
            .into_iter()
            .rev()
            .fold(own, |before, (label, fields, code)| {
                code! {
                    let (#(#fields,)*) = #label: { #before break #done; };
                    #code
                }
            });
        code!(#done: { #code })
    }

    /// Runs `emit` some `levels` of blocks further in, or else gives the one error that there are too many.
    pub(super) fn nested(
        &mut self,
        levels: usize,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let Some(outer) = self.depth else {
            return TokenStream::new();
        };
        self.depth = Some(outer + levels).filter(|&depth| depth <= limits::EMITTED_DEPTH);
        if self.depth.is_none() {
            let error = error(
                &Span::call_site(),
                "the search of this block is nested too deeply for rustc",
            )
            .help("match a part of its largest pattern in a block of its own, in a guard".into());
            return code!(#error;);
        }
        let code = emit(self);
        self.depth = self.depth.and(Some(outer));
        code
    }

    pub(super) fn own_code(&mut self, node: NodeId) -> TokenStream {
        let levels = match self.automaton.graph[node] {
            Node::Fail => 0,
            Node::Step(Goal::Choose(_), _) => 3,
            Node::Sequence(_) | Node::Step(Goal::Test(_), _) => 1,
            _ => 2,
        };
        self.nested(levels, |this| this.unnested_code(node))
    }

    pub(super) fn unnested_code(&mut self, node: NodeId) -> TokenStream {
        let code = match &self.automaton.graph[node] {
            Node::Fail => TokenStream::new(),
            Node::Accept(line) => self.accept(*line),
            Node::Switch(place, cases) => self.switch(*place, cases),
            Node::Step(goal, then) => self.step(goal, *then),
            Node::Sequence(parts) => parts.iter().map(|&part| self.part(part)).collect(),
            Node::Best(_, body) if matches!(self.target, Target::Exists(_)) => self.node(*body),
            Node::Best(leader, body) => {
                let body = self.aimed(Target::Best(*leader), |this| this.node(*body));
                let leave = self.acceptor.leave(&code!(__best));
                code!({
                    let mut __best = !0u32;
                    #body
                    if __best != !0 { #leave }
                })
            }
        };
        self.outline(node, code)
    }

    /// One of several things to try, which is skipped if it can add nothing.
    pub(super) fn part(&mut self, part: NodeId) -> TokenStream {
        let first = self.first_line(part);
        let outer = self.first_rule;
        if self.loops == 0 {
            self.first_rule = self
                .automaton
                .lines
                .get(first)
                .map_or(outer, |line| line.rule);
        }
        let code = self.node(part);
        self.first_rule = outer;
        // Most parts fail at this test, and then need no other.
        let filter = match &self.automaton.graph[part] {
            Node::Step(Goal::Test(test), _)
                if matches!(self.places()[*test].op, Op::Test(TestOp::AnyFits { .. })) =>
            {
                let test = self.expr(*test);
                Some(code!(#test &&))
            }
            _ => None,
        };
        match (&self.resume, &self.target) {
            (Some(Resume { variable, yields }), _) => {
                let last = number(*yields);
                code!(if #filter #variable <= #last { #code })
            }
            (None, Target::Best(leader)) if first != *leader => {
                let first = number(first);
                code!(if __best > #first { #code })
            }
            _ => code,
        }
    }

    pub(super) fn first_line(&mut self, node: NodeId) -> usize {
        if let Some(&line) = self.first_lines.get(&node) {
            return line;
        }
        let line = match &self.automaton.graph[node] {
            Node::Accept(line) => *line,
            other => other
                .children()
                .into_iter()
                .map(|child| self.first_line(child))
                .min()
                .unwrap_or(usize::MAX),
        };
        *self.first_lines.entry(node).or_insert(line)
    }

    pub(super) fn accept(&mut self, line: usize) -> TokenStream {
        let acceptor = self.acceptor;
        match self.target.clone() {
            Target::Best(leader) if line != leader => {
                let deliver = acceptor.accept(self, line, true);
                let line = number(line);
                code!(if __best > #line { #deliver __best = #line; })
            }
            Target::Block | Target::Best(_) => acceptor.accept(self, line, false),
            Target::Exists(label) => maybe(&code!(break #label true;)),
            Target::Classify => {
                code!(__classes[#line] |= __bit;)
            }
            Target::Heads => {
                let head = number(SOUGHT + line);
                code!(__heads.add(#head);)
            }
            Target::Ends(end) => {
                let end = self.expr(end);
                code!(__ends.add(#end);)
            }
            Target::Join(join, label, cursor) => self.yield_branch(join, line, &label, &cursor),
        }
    }

    pub(super) fn step(&mut self, goal: &Goal, then: NodeId) -> TokenStream {
        let rt = self.cx.rt;
        let name = place::name(goal.place());
        let place = goal.place();
        let demands = self.demands_of(place);
        let code = match (goal, &self.places()[place].op) {
            (Goal::Clause(_), Op::Test(TestOp::Guard(id, arguments)))
                if !self.cx.source.code(*id).0.lets.is_empty() =>
            {
                let variables = self.variables(*id, arguments, true).statements();
                let guard = self.cx.source.code(*id).0;
                let then = self.node(then);
                code!({ #variables match () { () if #guard => { #then } _ => {} } })
            }
            (Goal::Is(..) | Goal::Test(_) | Goal::Clause(_), _) => {
                let test = self.expr(place);
                let then = self.node(then);
                // These tests pass again, as quickly as they could be skipped.
                let is_quick = matches!(
                    self.places()[place].op,
                    Op::Test(TestOp::Within { .. } | TestOp::At { .. } | TestOp::AnyFits { .. })
                );
                let resume = self.resume.as_ref().filter(|_| !is_quick);
                let resumes = resume.map(|Resume { variable, .. }| code!(#variable != 0 ||));
                code!(if #resumes #test { #then })
            }
            (Goal::Let(_), Op::Term(TermOp::Computed(template, arguments))) => {
                let mut value = self.computed(place, template, arguments);
                if self.places().open_ended.contains(&place) {
                    let rule = self.acceptor.rule_name(self.first_line(then));
                    let leave = self.acceptor.leave(&code!(!0));
                    let clause = self.rewriting.map(|rewriting| rewriting.clause(&rule));
                    let is_limited = match self
                        .rewriting
                        .is_some_and(|rewriting| rewriting.is_in_place)
                    {
                        true => code!(true),
                        false => code!(__Mode::LIMITED),
                    };
                    value = code! {
                        if #is_limited && !__run.open_clause(#clause) { #leave }
                        #value
                        if #is_limited { __run.close_clause(); }
                    };
                }
                let then = self.node(then);
                code!({ #value #then })
            }
            (Goal::Let(_), _) => self.with_value(place, |this| this.node(then)),
            (Goal::Try(_), _) => {
                let value = self.compute(place);
                let then = self.node(then);
                code!(if let #rt::Some(#name) = &#value { #then })
            }
            (Goal::Choose(_), Op::Choice(op)) => self.choose(place, op, then),
            (Goal::Choose(_), _) => unreachable!("only a choice is chosen"),
        };
        code!(#demands #code)
    }
}
