//! Lowering a whole rule: its pattern, then its clauses.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::state::{Frame, Lowerer, Task};
use crate::automaton::places::{Binding, Goal, Op, PlaceId, Places, TermOp, TestOp};
use crate::limits;
use crate::model::{Clause, Pat, Rule, Template, TemplateKind, Type, VarId};

/// The goals of a rule, or of one of the alternatives of a plain rule.
pub struct Line {
    /// The rule's index among those that were lowered.
    pub rule: usize,
    pub goals: Vec<Goal>,
    pub bindings: BTreeMap<VarId, Binding>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The first match that passes the clauses.
    First,
    /// The same, for an automaton that may be run again at one node.
    Lazy,
    /// The first match, whose clauses the caller runs.
    Pattern,
    /// Every match, whose clauses the caller runs.
    Every,
}

/// Why a rule cannot be lowered.
#[derive(Clone, Copy)]
pub enum Refusal {
    /// Some condition needs a variable that can never be bound before it.
    Unordered,
    TooLarge,
}

pub fn lower(
    places: &mut Places,
    subject: &Type,
    rule: &Rule,
    index: usize,
    purpose: Purpose,
) -> Result<Vec<Line>, Refusal> {
    let subject = places.typed(Op::Term(TermOp::Subject), subject);
    let has_code = matches!(&rule.body, crate::model::Body::Template(template) if template.code().next().is_some());
    let may_expand = purpose != Purpose::Every && rule.clauses.is_empty() && !has_code;
    let patterns = may_expand
        .then(|| expand(&rule.pattern))
        .flatten()
        .unwrap_or_else(|| vec![rule.pattern.clone()]);
    let lower = |pattern: Pat| {
        line(places, rule, index, purpose, |this| {
            this.complete(subject, &pattern)
        })
    };
    patterns.into_iter().map(lower).collect()
}

/// The line for a rule whose pattern is lowered by `pattern`.
pub(super) fn line(
    places: &mut Places,
    rule: &Rule,
    index: usize,
    purpose: Purpose,
    pattern: impl Fn(&mut Lowerer<'_>),
) -> Result<Line, Refusal> {
    let mut lowerer = Lowerer::new(places, rule, purpose);
    pattern(&mut lowerer);
    lowerer.clauses(index, purpose);
    if purpose == Purpose::Every && !lowerer.frame.unnamed.is_empty() {
        lowerer = Lowerer::new(places, rule, purpose);
        lowerer.frame.wants_placements = true;
        pattern(&mut lowerer);
        lowerer.clauses(index, purpose);
        let placement = lowerer.placement();
        lowerer.test(Op::Test(TestOp::IsNew(index, placement)));
    }
    let Frame {
        goals,
        bindings,
        is_relaxed,
        ..
    } = lowerer.frame;
    match (lowerer.steps, is_relaxed) {
        (0, _) => Err(Refusal::TooLarge),
        (_, true) => Err(Refusal::Unordered),
        _ => Ok(Line {
            rule: index,
            goals,
            bindings,
        }),
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(places: &'a mut Places, rule: &'a Rule, purpose: Purpose) -> Self {
        let (frame, visited, repetitions, pools) = Default::default();
        Self {
            places,
            rule,
            frame,
            wants_every_match: purpose == Purpose::Every,
            visited,
            repetitions,
            pools,
            steps: limits::PLANNING_STEPS,
        }
    }

    fn clauses(&mut self, index: usize, purpose: Purpose) {
        let clauses = match purpose {
            Purpose::First | Purpose::Lazy => &self.rule.clauses[..],
            Purpose::Pattern | Purpose::Every => self.rule.split_clauses().0,
        };
        if purpose == Purpose::Every || !clauses.is_empty() {
            self.stop_after_variables();
        }
        if purpose == Purpose::Lazy && !clauses.is_empty() {
            self.goal(Goal::Clause, Op::Test(TestOp::IsUntried(index)));
        }
        for clause in clauses {
            if self.frame.is_relaxed {
                return;
            }
            match clause {
                Clause::If(guard) => {
                    let guard = self.guard(guard);
                    self.frame.goals.push(Goal::Clause(guard));
                }
                Clause::Extract(Pat::Extract(extraction)) => {
                    if let Task::Term(value, pattern) = self.extract(extraction, true) {
                        self.complete(value, &pattern);
                    }
                }
                Clause::Extract(_) => unreachable!("the clause holds an extractor"),
                Clause::Where(pattern, template) => {
                    let value = self.computed(template);
                    self.complete(value, pattern);
                }
            }
        }
    }

    /// A template without Rust code is known by its shape and its arguments, so that rules share it.
    fn computed(&mut self, template: &Template) -> PlaceId {
        let mut names: Vec<VarId> = Vec::new();
        for name in template
            .variables()
            .chain(template.code().flat_map(|code| code.reads.iter().copied()))
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let has_code = template.code().next().is_some();
        let number = |name: VarId| {
            if has_code {
                name
            } else {
                VarId(
                    names
                        .iter()
                        .position(|&other| other == name)
                        .unwrap_or_default(),
                )
            }
        };
        let mut shape = template.clone();
        shape.replace(&|part| {
            Some(Template {
                ty: part.ty.clone(),
                kind: TemplateKind::Variable(number(part.variable()?)),
            })
        });
        let arguments = names
            .iter()
            .map(|&name| (number(name), self.frame.bindings[&name].clone()));
        let holder = self
            .places
            .holders
            .iter()
            .find(|holder| *holder.pointee() == template.ty)
            .unwrap_or(&template.ty)
            .clone();
        let place = self.places.typed(
            Op::Term(TermOp::Computed(shape, arguments.collect())),
            &holder,
        );
        if !self.rule.shrinks_to(template) {
            self.places.open_ended.insert(place);
        }
        if !self.frame.goals.contains(&Goal::Let(place)) {
            self.frame.goals.push(Goal::Let(place));
        }
        place
    }
}

/// The alternatives of a pattern that has nothing else to search, if they are few.
fn expand(pattern: &Pat) -> Option<Vec<Pat>> {
    if pattern.exact_heads().is_some() {
        return Some(vec![pattern.clone()]);
    }
    let expanded: Vec<Pat> = match pattern {
        Pat::Any => vec![Pat::Any],
        Pat::Bind(name, inner) => expand(inner)?
            .into_iter()
            .map(|inner| Pat::Bind(*name, Rc::new(inner)))
            .collect(),
        Pat::Or(cases) => cases
            .iter()
            .map(expand)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        Pat::Node(family, variant, fields) => {
            let mut rows = vec![Vec::new()];
            for field in &**fields {
                let cases = expand(field)
                    .filter(|cases| cases.len() * rows.len() <= limits::EXPANDED_ALTERNATIVES)?;
                rows = rows
                    .iter()
                    .flat_map(|row| {
                        cases
                            .iter()
                            .map(move |case| [&row[..], std::slice::from_ref(case)].concat())
                    })
                    .collect();
            }
            rows.into_iter()
                .map(|fields| Pat::Node(family.clone(), *variant, fields.into()))
                .collect()
        }
        _ => return None,
    };
    (expanded.len() <= limits::EXPANDED_ALTERNATIVES).then_some(expanded)
}
