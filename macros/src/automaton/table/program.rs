//! The steps of each subpattern.
//!
//! A program refers to variables only by slots, which are numbered as its steps fill them. So
//! subpatterns that differ only in their variables' names are one program. Each guard goes in the
//! first program that has all its variables, right after the step that binds the last of them.

use super::form::{Output, Portion, Program, Remainder, SOUGHT, Step, Table, Width};
use super::index::Condition;
use super::outline::{Outline, Outlined, Taker, Taking};
use crate::automaton::places::{Form, Slot};
use crate::model::{Code, Collapse, VarId};

pub(super) struct Compiler<'a> {
    table: &'a mut Table,
    outlined: &'a Outlined,
    /// The variables at anchors.
    anchored: Vec<Output>,
    /// The guards that no program has taken yet.
    guards: Vec<Code>,
    conditions: Vec<Condition>,
}

/// A program as it is being written.
#[derive(Default)]
struct Draft {
    steps: Vec<Step>,
    named: usize,
    locals: usize,
    /// The inputs, and then the variables that it binds.
    bound: Vec<Output>,
    needs: Vec<usize>,
}

/// The order in which items take unordered operands: what is certain or selective narrows the rest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// A value that is known is looked up.
    Known,
    /// A head binds nothing, so it is the quickest to pick for.
    Head,
    Pattern,
    /// A pattern that splits a multiset. The others may have bound one of its shares.
    SplittingPattern,
    /// A variable for one operand.
    Single,
    /// A default is used last, so it must choose before the shares that could take its operands.
    Defaulted,
    Several,
    LongestRun,
    Run,
    /// A head, where no share depends on what it takes. Then one success is enough.
    LastHead,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(table: &'a mut Table, outlined: &'a Outlined) -> Self {
        Self {
            table,
            outlined,
            anchored: Vec::new(),
            guards: outlined.guards.clone(),
            conditions: Vec::new(),
        }
    }

    /// Adds the rule to the table.
    pub(super) fn rule(mut self) -> (Remainder, Vec<Condition>) {
        let mut root = self.outlined.root.clone();
        self.table.depth = self.table.depth.max(root.depth());
        self.anchor_variables(&mut root, 0);

        // If only one subject is searched, the program for the tuple of subjects would add nothing.
        let is_trivial = |taker: &Taker| matches!(taker, Taker::Any(Taking { name: None, .. }));
        let searched: Vec<_> = root
            .takers()
            .iter()
            .enumerate()
            .filter(|(_, taker)| !is_trivial(taker))
            .collect();
        let (anchor, outline) = match searched[..] {
            [(rank, Taker::Pattern(only))] => (self.table.anchors.number((0, rank)), only),
            _ => (0, &root),
        };
        let (program, bound) = self.program(outline, Vec::new());
        self.table.rules.push((anchor, program));
        let needs = &self.table.programs[program].needs;
        self.conditions
            .extend(needs.iter().map(|&head| Condition::Has(head)));

        let local = |(number, output): (usize, Output)| Output {
            slot: Slot::Local(number),
            ..output
        };
        let remainder = Remainder {
            ty: self.table.family.ty.clone(),
            outputs: bound
                .into_iter()
                .enumerate()
                .map(local)
                .chain(self.anchored)
                .collect(),
            captures: self.outlined.captures.clone(),
            beside: self.outlined.beside.clone(),
            guards: self.guards,
        };
        (remainder, self.conditions)
    }

    /// Turns each variable that first stands at a fixed position into an anchor.
    fn anchor_variables(&mut self, outline: &mut Outline, anchor: usize) {
        let is_fixed = !outline.is_unordered && outline.collapse == Collapse::Never;
        let takers = outline
            .takers
            .iter_mut()
            .flatten()
            .take_while(|taker| is_fixed && !taker.is_flexible());
        for (rank, taker) in takers.enumerate() {
            match taker {
                Taker::Pattern(inner) => {
                    let inside = self.table.anchors.number((anchor, rank));
                    inner.anchor = Some(inside);
                    self.anchor_variables(inner, inside);
                }
                Taker::Any(Taking { name, .. }) => {
                    let is_new = |name: &mut VarId| {
                        self.anchored.iter().all(|other| other.variable != *name)
                    };
                    if let Some(variable) = name.take_if(is_new) {
                        let slot = Slot::Anchor(self.table.anchors.number((anchor, rank)));
                        self.anchored.push(Output {
                            variable,
                            slot,
                            form: Form::Term,
                        });
                    }
                }
            }
        }
    }

    /// Notes what a subject needs for `whole` to match at `anchor`: its head and number of operands,
    /// and an unordered operand for each of `parts`.
    fn add_conditions(&mut self, anchor: usize, whole: &Program, parts: Vec<usize>) {
        let counting = Program {
            needs: Vec::new(),
            spare: (0, None),
            steps: Vec::new(),
            named: 0,
            locals: 0,
            outputs: Vec::new(),
            is_unordered: false,
            ..*whole
        };
        self.conditions.push(Condition::Counts(
            anchor,
            self.table.programs.number(counting),
        ));
        let collapses = whole.collapse != Collapse::Never && whole.width.0 < 2;
        let parts = parts.into_iter().filter(|_| whole.is_unordered);
        self.conditions
            .extend(parts.map(|part| Condition::Holds(anchor, part, collapses)));
    }

    /// Gives the program's number, and the variables that are its outputs.
    fn program(&mut self, outline: &Outline, inputs: Vec<Output>) -> (usize, Vec<Output>) {
        let given = inputs.len();
        let local = |(number, input): (usize, Output)| Output {
            slot: Slot::Local(number),
            ..input
        };
        let mut draft = Draft {
            locals: given,
            bound: inputs.into_iter().enumerate().map(local).collect(),
            ..Draft::default()
        };

        for &name in &outline.names {
            let slot = draft.fresh(1);
            draft.steps.push(Step::Whole(slot));
            self.meet(
                &mut draft,
                Output {
                    variable: name,
                    slot: Slot::Local(slot),
                    form: Form::Term,
                },
            );
        }

        let is_spare = |taker: &&Taker| {
            outline.is_unordered && matches!(taker, Taker::Any(Taking { name: None, .. }))
        };
        let (spare, mut takers): (Vec<&Taker>, Vec<&Taker>) =
            outline.takers().iter().partition(is_spare);
        let spare = if outline.takers.is_some() {
            width(spare)
        } else {
            (0, None)
        };
        let width_of_all = sum(width(takers.iter().copied()), spare);
        draft.needs.extend(
            outline
                .head
                .filter(|_| outline.collapse == Collapse::Never || width_of_all.0 > 1),
        );
        let has_shares = takers.iter().any(|taker| taker.is_flexible());
        let mut parts = Vec::new();
        self.take_guards(&mut draft);
        while !takers.is_empty() {
            let turn = |&at: &usize| {
                outline
                    .is_unordered
                    .then(|| self.turn(&draft, takers[at], has_shares))
            };
            let taker = takers.remove((0..takers.len()).min_by_key(turn).unwrap_or_default());
            let leaves = sum(width(takers.iter().copied()), spare);
            let at = draft.steps.len();
            match taker {
                Taker::Pattern(inner) => parts.extend(self.match_operand(&mut draft, inner)),
                Taker::Any(taking) => self.share(&mut draft, outline, taking, leaves),
            }
            if taker.is_named() {
                draft.named = at + 1;
            }
            self.take_guards(&mut draft);
        }

        let is_own = |output: &Output| !matches!(output.slot, Slot::Local(local) if local < given);
        let outputs: Vec<Output> = draft.bound.into_iter().filter(is_own).collect();
        draft.needs.sort_unstable();
        draft.needs.dedup();
        let program = Program {
            needs: draft.needs,
            head: outline.head,
            collapse: outline.collapse,
            is_unordered: outline.is_unordered,
            symbol: outline.associative.as_ref().map_or(0, |symbol| symbol.id()),
            width: width_of_all,
            spare,
            steps: draft
                .steps
                .into_iter()
                .map(|step| self.table.steps.number(step))
                .collect(),
            named: draft.named,
            locals: draft.locals,
            outputs: outputs.iter().map(|output| output.slot).collect(),
        };
        if let Some(anchor) = outline.anchor {
            self.add_conditions(anchor, &program, parts);
        }
        (self.table.programs.number(program), outputs)
    }

    fn turn(&self, draft: &Draft, taker: &Taker, has_shares: bool) -> Turn {
        match taker {
            Taker::Pattern(_) if !taker.is_named() && has_shares => Turn::Head,
            Taker::Pattern(_) if !taker.is_named() => Turn::LastHead,
            Taker::Pattern(inner) if self.tied_shares(inner).is_empty() => Turn::Pattern,
            Taker::Pattern(_) => Turn::SplittingPattern,
            Taker::Any(taking) if self.known(draft, taking).is_some() => Turn::Known,
            Taker::Any(_) if !taker.is_flexible() => Turn::Single,
            Taker::Any(Taking {
                default: Some(_), ..
            }) => Turn::Defaulted,
            Taker::Any(Taking {
                is_sequence: false, ..
            }) => Turn::Several,
            Taker::Any(Taking {
                most_first: true, ..
            }) => Turn::LongestRun,
            Taker::Any(_) => Turn::Run,
        }
    }

    fn lookup<'d>(&'d self, draft: &'d Draft, variable: VarId) -> Option<&'d Output> {
        self.anchored
            .iter()
            .chain(&draft.bound)
            .find(|output| output.variable == variable)
    }

    /// The value to look for. One operand is taken and compared instead, if it is the better binding.
    fn known(&self, draft: &Draft, taking: &Taking) -> Option<Slot> {
        let known = self.lookup(draft, taking.name?)?;
        let is_term = taking.sizes.1 == Some(1) && taking.default.is_none();
        (known.form == Form::Term || !is_term).then_some(known.slot)
    }

    /// The variables in `outline` that take any part of a multiset, and stand elsewhere too.
    fn tied_shares(&self, outline: &Outline) -> Vec<VarId> {
        let is_open = |taking: &Taking| {
            taking.sizes.1.is_none()
                && self
                    .anchored
                    .iter()
                    .all(|other| Some(other.variable) != taking.name)
        };
        let mut shares = Vec::new();
        let mut tied = Vec::new();
        for taker in outline.takers() {
            match taker {
                Taker::Pattern(inner) => tied.extend(self.tied_shares(inner)),
                Taker::Any(taking) if is_open(taking) => shares.push(taking.name),
                Taker::Any(_) => {}
            }
        }
        if outline.is_unordered && shares.len() > 1 {
            let mut all = Vec::new();
            self.outlined.root.variables(&mut all);
            let is_repeated = |name: &VarId| all.iter().filter(|other| *other == name).count() > 1;
            tied.extend(shares.into_iter().flatten().filter(is_repeated));
        }
        tied
    }

    /// Also gives the program for the operand, unless it may need inputs.
    fn match_operand(&mut self, draft: &mut Draft, inner: &Outline) -> Option<usize> {
        if let Outline {
            head: Some(head),
            takers: None,
            names,
            ..
        } = inner
            && names.is_empty()
        {
            draft.needs.push(*head);
            draft.steps.push(Step::Head(*head));
            return None;
        }
        let tied = self.tied_shares(inner);
        let inputs: Vec<Output> = draft
            .bound
            .iter()
            .filter(|output| tied.contains(&output.variable))
            .cloned()
            .collect();
        let slots: Vec<Slot> = inputs.iter().map(|input| input.slot).collect();
        let (program, outputs) = self.program(inner, inputs);
        let condition = tied.is_empty().then_some(program);
        let first = draft.fresh(outputs.len());
        draft.needs.extend(&self.table.programs[program].needs);
        draft.steps.push(Step::Match {
            program,
            inputs: slots,
            first,
        });
        for (number, output) in outputs.into_iter().enumerate() {
            self.meet(
                draft,
                Output {
                    slot: Slot::Local(first + number),
                    ..output
                },
            );
        }
        condition
    }

    fn share(&mut self, draft: &mut Draft, outline: &Outline, taking: &Taking, leaves: Width) {
        let Taking {
            name,
            sizes,
            is_sequence,
            most_first,
            default,
        } = *taking;
        let may_spread = sizes.1.is_none();
        if let Some(value) = self.known(draft, taking) {
            if let (Slot::Anchor(anchor), None) = (value, default)
                && (self.table.sought.len() < SOUGHT || self.table.sought.contains(&anchor))
            {
                draft.needs.push(self.table.sought.number(anchor));
            }
            return draft.steps.push(Step::Find {
                value,
                may_spread,
                default,
            });
        }
        let slot = name.map(|_| draft.fresh(1));
        draft.steps.push(Step::Take(Portion {
            slot,
            sizes,
            leaves,
            is_sequence,
            most_first,
            default,
        }));
        let Some((variable, slot)) = name.zip(slot) else {
            return;
        };
        let symbols: Vec<_> = outline
            .associative
            .iter()
            .filter(|_| may_spread)
            .cloned()
            .collect();
        let form = match default {
            _ if is_sequence => Form::Sequence {
                is_ordered: !outline.is_unordered,
            },
            None if symbols.is_empty() => Form::Term,
            _ => Form::Value {
                symbols,
                defaults: default.into_iter().collect(),
            },
        };
        self.meet(
            draft,
            Output {
                variable,
                slot: Slot::Local(slot),
                form,
            },
        );
    }

    /// An occurrence of a variable: the first binds it, and a later one is compared.
    fn meet(&mut self, draft: &mut Draft, new: Output) {
        let Some(known) = self.lookup(draft, new.variable).cloned() else {
            return draft.bound.push(new);
        };
        draft.steps.push(Step::Same(known.slot, new.slot));
        if known.form != Form::Term && new.form == Form::Term {
            draft.improve(new);
        }
    }

    /// Adds the guards whose variables are all bound.
    fn take_guards(&mut self, draft: &mut Draft) {
        for guard in std::mem::take(&mut self.guards) {
            let is_term = |output: &&Output| !matches!(output.form, Form::Sequence { .. });
            let argument =
                |&variable: &VarId| self.lookup(draft, variable).filter(is_term).cloned();
            let Some(arguments) = guard
                .reads
                .iter()
                .map(argument)
                .collect::<Option<Vec<Output>>>()
            else {
                self.guards.push(guard);
                continue;
            };
            for argument in &arguments {
                self.table.note_read(&argument.form);
            }
            let slots = arguments.iter().map(|argument| argument.slot).collect();
            draft
                .steps
                .push(Step::Guard(self.table.guards.number(guard.id), slots));
        }
    }
}

impl Draft {
    /// The first of `count` new local slots.
    fn fresh(&mut self, count: usize) -> usize {
        self.locals += count;
        self.locals - count
    }

    /// Prefers a subterm to an equivalent value that may have to be built.
    fn improve(&mut self, better: Output) {
        for output in self
            .bound
            .iter_mut()
            .filter(|output| output.variable == better.variable)
        {
            *output = better.clone();
        }
    }
}

fn sum(a: Width, b: Width) -> Width {
    (a.0 + b.0, a.1.zip(b.1).map(|(a, b)| a + b))
}

fn width<'t>(takers: impl IntoIterator<Item = &'t Taker>) -> Width {
    takers.into_iter().map(Taker::width).fold((0, Some(0)), sum)
}
