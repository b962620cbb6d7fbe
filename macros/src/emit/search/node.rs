//! The code of each kind of node.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Span, TokenStream};
use syn::{Ident, Lifetime};

use super::place;
use super::state::{Resume, SearchPrinter, Target};
use crate::automaton::places::{Goal, Op, PlaceId, TermOp, TestOp};
use crate::automaton::table::SOUGHT;
use crate::automaton::{Node, NodeId};
use crate::emit::context::{maybe, number};

impl<'a> SearchPrinter<'a> {
    /// The whole automaton. If there is a `resume` variable, the search can be resumed by it.
    pub fn print(&mut self, resume: Option<Ident>) -> TokenStream {
        self.resume = resume.map(|variable| Resume {
            variable,
            yields: 0,
        });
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

    /// The search that begins at `root`. No jump leads out of it.
    fn graph(&mut self, root: NodeId) -> TokenStream {
        let outer: HashMap<NodeId, Vec<PlaceId>> = std::mem::take(&mut self.jumps);
        let code: TokenStream = self.node(root);
        self.jumps = outer;
        code
    }

    /// The code of `node`, or a jump to it.
    pub(super) fn node(&mut self, node: NodeId) -> TokenStream {
        if let Some(jump) = self.jump(node) {
            return maybe(&jump);
        }
        let Some(merges) = self.search.layout.merges.get(&node) else {
            return self.own_code(node);
        };

        let mut later: Vec<(NodeId, TokenStream)> = Vec::new();
        for &merge in merges {
            let (code, fields) = self.fields_of(|this| this.node(merge));
            self.jumps.insert(merge, fields.into_iter().collect());
            later.push((merge, code));
        }
        let done: Lifetime = self.label();
        let mut code: TokenStream = self.own_code(node);
        for (merge, after) in later.into_iter().rev() {
            let label: Lifetime = label(merge);
            let fields = self.jumps[&merge].iter().copied().map(place::name);
            code = code!(let (#(#fields,)*) = #label: { #code break #done; }; #after);
        }
        code!(#done: { #code })
    }

    /// The same, as all of one branch beside another that goes on. What follows is reachable then, so a jump may stand bare.
    pub(super) fn branch(&mut self, node: NodeId) -> TokenStream {
        if let Some(jump) = self.jump(node) {
            return jump;
        }
        let (&Node::Accept(line), Target::Block) = (&self.automaton.graph[node], &self.target)
        else {
            return self.node(node);
        };
        let demands: TokenStream = self.demands(node);
        let deliver: TokenStream = self.acceptor.accept(self, line, false);
        code!(#demands #deliver)
    }

    /// The jump to `node`, if its code stands further on.
    fn jump(&mut self, node: NodeId) -> Option<TokenStream> {
        let fields: &[PlaceId] = self.jumps.get(&node)?;
        self.fields.extend(fields);
        let label: Lifetime = label(node);
        let fields = fields.iter().copied().map(place::name);
        Some(code!(break #label (#(#fields,)*);))
    }

    fn own_code(&mut self, node: NodeId) -> TokenStream {
        let demands: TokenStream = self.demands(node);
        let code: TokenStream = match &self.automaton.graph[node] {
            Node::Fail => TokenStream::new(),
            Node::Accept(line) => return self.accept(*line, demands),
            Node::Switch(place, cases) => self.switch(*place, cases),
            Node::Step(goal, then) => self.step(node, goal, *then),
            Node::Sequence(parts) => parts.iter().map(|&part| self.part(part)).collect(),
            Node::Mark { rank, .. } => code!(__marks.add(#rank);),
            Node::Marking(net, marked) => self.marking(*net, marked),
            Node::Best(_, body) if matches!(self.target, Target::Exists(_)) => self.node(*body),
            Node::Best(leader, body) => {
                let body: TokenStream = self.aimed(Target::Best(*leader), |this| this.node(*body));
                let leave: TokenStream = self.acceptor.leave(&code!(__best));
                code!({
                    let mut __best = !0u32;
                    #body
                    if __best != !0 { #leave }
                })
            }
        };
        self.outline(node, code!(#demands #code))
    }

    /// The code of `net`, and then that of each line which it has marked.
    fn marking(&mut self, net: NodeId, marked: &[(usize, NodeId)]) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let words: usize = marked.len().div_ceil(u64::BITS as usize);
        let net: TokenStream = self.node(net);
        let mut arms: TokenStream = TokenStream::new();
        for (rank, &(line, own)) in marked.iter().enumerate() {
            let own: TokenStream = self.aimed(Target::Block, |this| this.node(own));
            let line = number(line);
            arms.extend(code!(#rank => { if __best < #line { break } #own }));
        }
        code!({
            let mut __marks = #rt::Marks::<#words>::NONE;
            #net
            while let #rt::Some(__rank) = __marks.take() { match __rank { #arms _ => {} } }
        })
    }

    /// One of several things to try, which is skipped if it can add nothing.
    pub(super) fn part(&mut self, part: NodeId) -> TokenStream {
        let first: usize = self.search.layout.first_lines[&part];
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

    /// The code for a match of `line`, after its `demands`.
    fn accept(&mut self, line: usize, demands: TokenStream) -> TokenStream {
        let acceptor = self.acceptor;
        match self.target.clone() {
            Target::Best(leader) if line != leader => {
                let deliver: TokenStream = acceptor.accept(self, line, true);
                let deliver: TokenStream = acceptor.enclose(code!(#demands #deliver));
                let line = number(line);
                code!(if __best > #line { #deliver __best = #line; })
            }
            Target::Block | Target::Best(_) => {
                let deliver: TokenStream = acceptor.accept(self, line, false);
                acceptor.enclose(code!(#demands #deliver))
            }
            Target::Exists(label) => maybe(&code!(break #label true;)),
            Target::Classify => code!(__classes[#line] |= __bit;),
            Target::Heads => {
                let head = number(SOUGHT + line);
                code!(__heads.add(#head);)
            }
            Target::Ends(end) => {
                let end: TokenStream = self.expr(end);
                code!(__ends.add(#end);)
            }
            Target::Join(join, label, cursor) => {
                let branch: TokenStream = self.yield_branch(join, line, &label, &cursor);
                code!(#demands #branch)
            }
        }
    }

    /// The code of `node`, which is a step with this `goal`.
    fn step(&mut self, node: NodeId, goal: &Goal, then: NodeId) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let place: PlaceId = goal.place();
        match (goal, &self.places()[place].op) {
            (Goal::Clause(_), Op::Test(TestOp::Guard(id, arguments)))
                if !self.cx.source.code(*id).0.lets.is_empty() =>
            {
                let variables: TokenStream = self.variables(*id, arguments, true).statements();
                let guard = self.cx.source.code(*id).0;
                let then: TokenStream = self.node(then);
                code!({ #variables match () { () if #guard => { #then } _ => {} } })
            }
            (Goal::Is(..) | Goal::Test(_) | Goal::Clause(_), op) => {
                let mut test: TokenStream = self.expr(place);
                // These tests pass again, as quickly as they could be skipped.
                let is_quick: bool = matches!(
                    op,
                    Op::Test(TestOp::Within { .. } | TestOp::At { .. } | TestOp::AnyFits { .. })
                );
                if !is_quick && let Some(Resume { variable, .. }) = &self.resume {
                    test = code!(#variable != 0 || #test);
                }
                let then: TokenStream = self.branch(then);
                code!(if #test { #then })
            }
            (Goal::Let(_), Op::Term(TermOp::Computed(template, arguments))) => {
                let line: usize = self.search.layout.first_lines[&then];
                let value: TokenStream = self.clause(place, template, arguments, line);
                let then: TokenStream = self.node(then);
                code!({ #value #then })
            }
            (Goal::Let(_), _) => self.with_value(place, |this| this.node(then)),
            (Goal::Try(_), _) => {
                let name: Ident = place::name(place);
                let value: TokenStream = self.compute(place);
                let then: TokenStream = self.node(then);
                code!(if let #rt::Some(#name) = &#value { #then })
            }
            (Goal::Choose(_), Op::Choice(op)) => self.choose(node, place, op, then),
            (Goal::Choose(_), _) => unreachable!("only a choice is chosen"),
        }
    }
}

fn label(node: NodeId) -> Lifetime {
    Lifetime::new(&format!("'__n{}", node.0), Span::mixed_site())
}
