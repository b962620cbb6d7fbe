//! How the functions of `impl Rewrite` are called: in which form they take a node, and which are shallow or inlined.
//!
//! Owning an operand behind a counted pointer costs a count up in the caller and a count down in the
//! callee, and two more for each level that the callee opens. A function that only inspects its operands,
//! such as `Less(Next(a), Next(b)) => Less(a, b)`, borrows them instead and counts nothing. Lean infers this
//! for each parameter. Here it is decided for all operands of a function at once.

use std::collections::BTreeMap;

use super::functions::Group;
use super::ir::{Convention, Inlining, Matcher, Rewriting, Takes};
use super::planner::Planner;
use super::searches::Stage;
use super::templates::Templates;
use crate::model::{
    Clause, FamilyKind, FamilyRef, Part, Pat, Pointer, Rule, Strategy, Template, TemplateKind, Ty,
    Type, VarId, Variant,
};

/// A shallow function leads to calls at most this deep.
const HEIGHT: usize = 3;

/// A function that is worth inlining has at most so many rules, and no template with more parts.
const SMALL: usize = 4;

/// With more operands, a function borrows even those that it keeps. They would be passed in memory, each
/// with a flag that says whether to drop it.
const WIDE: usize = 6;

/// At most so many functions in a row are fused with their callers, as each also has a copy of all that follow it.
const FUSED: usize = 8;

/// The most variants whose fields one function can take: those of `termatch::__rt::OneOf`.
const UNPACKED_VARIANTS: usize = 6;

pub(super) struct Calls<'a> {
    pub planner: Planner<'a>,
    pub rewriting: &'a Rewriting,
    pub groups: &'a [Group<'a>],
    /// For each impl.
    pub shortcuts: &'a [Templates],
    /// The same, for a run without a limit.
    pub unlimited: &'a [Templates],
}

impl<'a> Calls<'a> {
    /// The convention of each function, whose automata are `staged`.
    pub(super) fn conventions(&self, staged: &[Matcher<Stage<'_>>]) -> Vec<Convention> {
        // Under the other strategies, a function makes one step and calls none.
        let (borrows, is_shallow): (Vec<bool>, Vec<bool>) = match self.rewriting.strategy {
            Strategy::Innermost => (self.borrowing(), self.shallow()),
            Strategy::Outermost | Strategy::Lazy => {
                self.groups.iter().map(|_| (false, false)).unzip()
            }
        };
        let is_fused: Vec<bool> = self.fused(&borrows);
        let mut conventions: Vec<Convention> = Vec::new();
        for (number, group) in self.groups.iter().enumerate() {
            let takes: Takes = if !self.can_unpack(group, &staged[number]) {
                Takes::Node
            } else if borrows[number] {
                Takes::BorrowedFields
            } else {
                Takes::Fields
            };
            let inlining: Inlining = if is_fused[number] {
                Inlining::Fused
            } else if is_shallow[number] && self.is_small(group) {
                Inlining::Hinted
            } else {
                Inlining::None
            };
            conventions.push(Convention {
                takes,
                is_shallow: is_shallow[number],
                inlining,
            });
        }
        conventions
    }

    /// Whether the function can take just the fields. That needs field types that can be named wherever the
    /// block stands, and rules that never look at the node as a whole.
    fn can_unpack(&self, group: &Group<'_>, staged: &Matcher<Stage<'_>>) -> bool {
        let family: &FamilyRef = &self.rewriting.families[group.owner];
        let is_plain_enum: bool = family.kind == FamilyKind::Enum
            && !family.is_foreign
            && !family.is_product()
            && family.is_plain();
        // The parts of such a function look at a node where it stands.
        let is_split_and_standing: bool = self.rewriting.is_standing && staged.is_split();
        is_plain_enum
            && !is_split_and_standing
            && self.rewriting.strategy != Strategy::Lazy
            && group.variants.len() <= UNPACKED_VARIANTS
            && staged
                .rows()
                .into_iter()
                .flatten()
                .all(|stage| stage.automaton.table.is_none())
            && group
                .rules
                .iter()
                .all(|rule| matches!(rule.pattern, Pat::Node(..)))
            && group.variants.iter().all(|&variant| {
                let mut fields = family.variants[variant].fields.iter();
                family.symbols_over(variant).next().is_none()
                    && fields.all(|field| self.can_name(&field.ty))
            })
    }

    fn can_name(&self, ty: &Type) -> bool {
        match &**ty {
            Ty::Scalar(_) => true,
            Ty::Pointer(pointer, target) => *pointer != Pointer::Reference && self.can_name(target),
            Ty::Named(_) => self.planner.is_rewritten(ty) && !self.planner.types.has_parameters(ty),
            _ => false,
        }
    }

    /// Which functions may borrow. A function owns its operands if it hands one to a function that does.
    fn borrowing(&self) -> Vec<bool> {
        let mut lenders: Vec<Vec<usize>> = vec![Vec::new(); self.groups.len()];
        let mut owning: Vec<usize> = Vec::new();
        for number in 0..self.groups.len() {
            let Some(borrowers) = self.borrowers(number) else {
                owning.push(number);
                continue;
            };
            for borrower in borrowers {
                lenders[borrower].push(number);
            }
        }
        let mut borrows: Vec<bool> = vec![true; self.groups.len()];
        while let Some(number) = owning.pop() {
            borrows[number] = false;
            owning.append(&mut lenders[number]);
        }
        borrows
    }

    /// Which functions call only others that are shallower still.
    fn shallow(&self) -> Vec<bool> {
        let numbers = 0..self.groups.len();
        let callees: Vec<Option<Vec<usize>>> = numbers.map(|number| self.callees(number)).collect();
        let mut is_shallow: Vec<bool> = vec![false; self.groups.len()];
        for _ in 0..HEIGHT {
            let next = callees.iter().map(|callees| match callees {
                Some(callees) => callees.iter().all(|&callee| is_shallow[callee]),
                None => false,
            });
            is_shallow = next.collect();
        }
        is_shallow
    }

    /// Which functions are fused with their callers, of those that `borrow`. A wide one gets its operands in memory,
    /// which costs more than its work if it has one rule. If only one place calls it, fusing copies little code.
    fn fused(&self, borrow: &[bool]) -> Vec<bool> {
        let callers: Vec<Vec<usize>> = self.callers();
        // The caller that a function would be fused with.
        let host = |number: &usize| {
            let group: &Group<'a> = &self.groups[*number];
            let is_worth: bool = borrow[*number] && group.rules.len() == 1 && self.is_wide(group);
            match callers[*number][..] {
                [only] if is_worth && only != *number => Some(only),
                _ => None,
            }
        };
        let is_fused = |number: usize| {
            let hosts = std::iter::successors(host(&number), host);
            let depth: usize = hosts.take(self.groups.len()).count();
            // The hosts never end if they lead into a cycle.
            depth < self.groups.len() && !depth.is_multiple_of(FUSED + 1)
        };
        (0..self.groups.len()).map(is_fused).collect()
    }

    /// For each function, the function around each of its calls. Of the templates of one rule, only one runs.
    fn callers(&self) -> Vec<Vec<usize>> {
        let mut callers: Vec<Vec<usize>> = vec![Vec::new(); self.groups.len()];
        for (number, group) in self.groups.iter().enumerate() {
            for rule in &group.rules {
                let calls = self
                    .templates(group, rule)
                    .map(|template| self.calls(template));
                let mut most: BTreeMap<usize, usize> = BTreeMap::new();
                for (callee, count) in calls.flatten() {
                    let known: &mut usize = most.entry(callee).or_default();
                    *known = count.max(*known);
                }
                for (callee, count) in most {
                    callers[callee].extend(std::iter::repeat_n(number, count));
                }
            }
        }
        callers
    }

    /// How often `template` calls each function.
    fn calls(&self, template: &Template) -> BTreeMap<usize, usize> {
        let mut calls: BTreeMap<usize, usize> = BTreeMap::new();
        for callee in template.walk().filter_map(|part| self.planner.callee(part)) {
            *calls.entry(callee).or_default() += 1;
        }
        calls
    }

    fn is_wide(&self, group: &Group<'_>) -> bool {
        let family: &FamilyRef = &self.rewriting.families[group.owner];
        let mut variants = group.variants.iter().map(|&own| family.variants.get(own));
        variants.all(|variant| variant.is_some_and(|own| own.fields.len() > WIDE))
    }

    fn is_small(&self, group: &Group<'a>) -> bool {
        group.rules.len() <= SMALL
            && group.rules.iter().all(|rule| {
                let mut templates = self.templates(group, rule);
                rule.pattern.part().walk().count() <= 3 * SMALL
                    && templates.all(|template| template.walk().count() <= SMALL)
            })
    }

    /// The result of a rule, as it is written and as it runs.
    fn templates(&self, group: &Group<'_>, rule: &'a Rule) -> impl Iterator<Item = &'a Template> {
        let shortcut: Option<&Template> = self.shortcuts[group.owner].get(&rule.number);
        let unlimited: Option<&Template> = self.unlimited[group.owner].get(&rule.number);
        rule.template().into_iter().chain(shortcut).chain(unlimited)
    }

    /// The functions that the one with this number calls, other than by its loop. None if it may also run other code.
    fn callees(&self, number: usize) -> Option<Vec<usize>> {
        let group: &Group<'a> = &self.groups[number];
        let mut callees: Vec<usize> = Vec::new();
        for rule in &group.rules {
            let is_plain: bool = rule.pattern.part().walk().all(|part| {
                matches!(
                    part,
                    Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Node(..) | Pat::Scalar(..))
                )
            });
            if !is_plain || !rule.clauses.is_empty() {
                return None;
            }
            for template in self.templates(group, rule) {
                let is_loop: bool = self.planner.callee(template) == Some(number);
                for part in template.walk().skip(usize::from(is_loop)) {
                    match &part.kind {
                        TemplateKind::Variable(_) | TemplateKind::Literal(_, Some(_)) => {}
                        TemplateKind::Node(family, ..) if family.symbols.is_empty() => {
                            callees.extend(self.planner.callee(part));
                        }
                        _ => return None,
                    }
                }
            }
        }
        Some(callees)
    }

    /// The functions that the one with this number hands its operands to. None if it must own them for another reason.
    fn borrowers(&self, number: usize) -> Option<Vec<usize>> {
        let group: &Group<'a> = &self.groups[number];
        let held: &Type = &self.rewriting.impls[group.owner].held;
        let family: &FamilyRef = &self.rewriting.families[group.owner];
        for &variant in &group.variants {
            let variant: &Variant = family.variants.get(variant)?;
            if held.pointers().is_empty()
                || variant.fields.is_empty()
                || !variant.has_only_operands(held)
            {
                return None;
            }
        }

        let is_wide: bool = self.is_wide(group);
        let mut borrowers: Vec<usize> = Vec::new();
        for rule in &group.rules {
            let lent: Vec<VarId> = lent_variables(rule, held, family)?;
            let is_lent = |part: &Template| part.variable().is_some_and(|own| lent.contains(&own));
            for template in self.templates(group, rule) {
                // The next round of the loop has no owner for a new operand.
                let is_loop: bool = self.planner.callee(template) == Some(number);
                if is_loop && !template.children().into_iter().all(is_lent) {
                    return None;
                }
                for part in template.walk() {
                    if !is_wide && part.children().into_iter().any(is_lent) {
                        borrowers.push(self.planner.callee(part)?);
                    }
                }
            }
        }
        Some(borrowers)
    }
}

/// The variables that `rule` binds to terms of the type `held`. None if another variable may hold a term.
fn lent_variables(rule: &Rule, held: &Type, family: &FamilyRef) -> Option<Vec<VarId>> {
    let mut clauses = rule.clauses.iter();
    let has_extractor: bool = clauses.any(|clause| matches!(clause, Clause::Extract(_)));
    if has_extractor || !matches!(rule.pattern, Pat::Node(..)) {
        return None;
    }
    let mut lent: Vec<VarId> = Vec::new();
    let mut pending: Vec<&Pat> = vec![&rule.pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pat::Bind(variable, inner) => {
                lent.push(*variable);
                pending.push(inner);
            }
            Pat::Guard(inner, _) => pending.push(inner),
            Pat::Node(own, variant, parts) if own == family => {
                for (part, field) in parts.iter().zip(&own.variants[*variant].fields) {
                    if field.ty == *held {
                        pending.push(part);
                    } else if !field.ty.leaves().is_empty() && part.part().binds().next().is_some()
                    {
                        return None;
                    }
                }
            }
            other if other.part().binds().next().is_some() => return None,
            _ => {}
        }
    }
    Some(lent)
}
