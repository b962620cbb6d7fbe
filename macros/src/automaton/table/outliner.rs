//! Reducing a rule to an [`Outline`]. The rest of its pattern is captured for the remainder.

use std::rc::Rc;

use super::ambiguity::{has_twin_defaults, is_ambiguous};
use super::form::Table;
use super::outline::{Outline, Outlined, Taker, Taking};
use super::reopening::hides_repeats;
use crate::model::{
    Clause, Code, FamilyRef, Item, Laws, ListOf, ListPattern, Part, Pat, Rule, Run, SymbolRef,
    Type, VarId,
};

pub(super) struct Outliner<'a> {
    table: &'a mut Table,
    rule: &'a Rule,
    wants_every_match: bool,
    /// Whether the table tests only the heads of the subjects, and leaves all else to the remainder.
    captures_subjects: bool,
    guards: Vec<Code>,
    captures: Vec<(VarId, Pat)>,
}

impl<'a> Outliner<'a> {
    pub(super) fn new(table: &'a mut Table, rule: &'a Rule, wants_every_match: bool) -> Self {
        Self {
            table,
            rule,
            wants_every_match,
            captures_subjects: false,
            guards: Vec::new(),
            captures: Vec::new(),
        }
    }

    pub(super) fn rule(mut self) -> Outlined {
        let outlined: Outlined = self.subjects();
        if !self.wants_every_match || !self.loses_places(&outlined) {
            return outlined;
        }
        self.captures_subjects = true;
        self.subjects()
    }

    /// Whether the remainder could take two matches for one. It tells its matches apart by the places of the
    /// variables, and the table gives it one place for each, also for a variable that stands twice.
    fn loses_places(&self, outlined: &Outlined) -> bool {
        let mut variables: Vec<VarId> = Vec::new();
        outlined.root.variables(&mut variables);
        let is_repeated =
            |variable: &VarId| variables.iter().filter(|&own| own == variable).count() > 1;
        let captured = outlined.captures.iter().map(|(_, pattern)| pattern);
        let clauses = self.rule.clauses.iter().filter_map(Clause::pattern);
        let mut remainder = captured.chain([&outlined.beside]).chain(clauses);
        !remainder.all(Pat::is_single_way) && outlined.root.may_move_unseen(&is_repeated)
    }

    fn subjects(&mut self) -> Outlined {
        let pattern = &self.rule.pattern;
        let (subjects, beside) = match (self.table.tuple.clone(), pattern) {
            (None, _) => (vec![self.operand(pattern)], Pat::Any),
            (Some((tuple, searched)), Pat::Node(_, _, elements)) => {
                let mut others = elements.to_vec();
                let subject =
                    |index: usize| self.operand(&std::mem::replace(&mut others[index], Pat::Any));
                (
                    searched.into_iter().map(subject).collect(),
                    Pat::Node(tuple, 0, others.into()),
                )
            }
            (Some((_, searched)), _) => (
                searched.iter().map(|_| self.operand(&Pat::Any)).collect(),
                pattern.clone(),
            ),
        };
        let root = Outline {
            takers: Some(subjects),
            ..Outline::new(None)
        };
        Outlined {
            root,
            guards: std::mem::take(&mut self.guards),
            captures: std::mem::take(&mut self.captures),
            beside,
        }
    }

    fn operand(&mut self, pattern: &Pat) -> Taker {
        match self.term(pattern) {
            Outline {
                head: None, names, ..
            } if names.len() < 2 => Taker::Any(Taking::new(names.first().copied(), (1, Some(1)))),
            outline => Taker::Pattern(outline),
        }
    }

    fn term(&mut self, pattern: &Pat) -> Outline {
        let guards = self.guards.len();
        let captures = self.captures.len();
        self.try_term(pattern).unwrap_or_else(|| {
            self.guards.truncate(guards);
            self.captures.truncate(captures);
            let mut outline = Outline::new(self.filter(pattern));
            outline.names.push(self.capture(pattern.clone()));
            outline
        })
    }

    /// The head that a captured pattern is sure to need.
    fn filter(&mut self, pattern: &Pat) -> Option<usize> {
        let variant = pattern.heads().only()? as usize;
        let family = self.table.family.clone();
        let fields = vec![Pat::Any; family.variants.get(variant)?.fields.len()];
        Some(
            self.table
                .heads
                .number(Pat::Node(family, variant, fields.into())),
        )
    }

    fn capture(&mut self, pattern: Pat) -> VarId {
        let variable = VarId(self.rule.variables.len() + self.captures.len());
        self.captures.push((variable, pattern));
        variable
    }

    /// None if the table cannot run the top of the pattern.
    fn try_term(&mut self, pattern: &Pat) -> Option<Outline> {
        match pattern {
            Pat::Any => Some(Outline::new(None)),
            _ if self.captures_subjects => None,
            _ if is_head(pattern) => {
                Some(Outline::new(Some(self.table.heads.number(pattern.clone()))))
            }
            Pat::Bind(name, inner) => {
                let mut outline = self.term(inner);
                outline.names.insert(0, self.name(*name)?);
                Some(outline)
            }
            Pat::Guard(inner, guard) => {
                let outline = self.term(inner);
                self.guards.push(guard.clone());
                Some(outline)
            }
            Pat::Node(family, variant, fields) => self.node(family, *variant, fields),
            Pat::List(list) => self.application(list),
            Pat::And(left, right) => match (is_head(left), is_head(right)) {
                (true, _) => self.within(left, right),
                (_, true) => self.within(right, left),
                (false, false) => None,
            },
            Pat::Scalar(..)
            | Pat::Text(_)
            | Pat::Equal(_)
            | Pat::Native(_)
            | Pat::Or(_)
            | Pat::Not(..)
            | Pat::Extract(..)
            | Pat::Hole(_)
            | Pat::Member(_)
            | Pat::Stored(..)
            | Pat::Deep(..) => None,
        }
    }

    /// `pattern`, on a node that `head` matches too.
    fn within(&mut self, head: &Pat, pattern: &Pat) -> Option<Outline> {
        let mut outline = self.try_term(pattern)?;
        let own = outline
            .head
            .map_or(Pat::Any, |own| self.table.heads[own].clone());
        outline.head = Some(
            self.table
                .heads
                .number(Pat::And(Rc::new(head.clone()), Rc::new(own))),
        );
        Some(outline)
    }

    /// The variable, if the table can bind it.
    fn name(&self, name: VarId) -> Option<VarId> {
        let variable = &self.rule.variables[name.0];
        (variable.ty == self.table.family.ty).then_some(name)
    }

    fn holds_terms(&self, ty: &Type) -> bool {
        ty.holds(&|inner| *inner == self.table.family.ty)
    }

    /// Its terms are its operands. Its other fields go to its head, or else to the remainder.
    fn node(&mut self, family: &FamilyRef, variant: usize, patterns: &[Pat]) -> Option<Outline> {
        if *family != self.table.family
            || family
                .symbols_over(variant)
                .any(|symbol| symbol.is_associative())
        {
            return None;
        }
        let mut head = vec![Pat::Any; patterns.len()];
        let mut captured = head.clone();
        let mut takers = Vec::new();
        let mut lists = Vec::new();
        for (index, (field, pattern)) in family.variants[variant]
            .fields
            .iter()
            .zip(patterns)
            .enumerate()
        {
            if field.is_skipped || !self.holds_terms(&field.ty) {
                let fields = if is_head(pattern) {
                    &mut head
                } else {
                    &mut captured
                };
                fields[index] = pattern.clone();
            } else if *field.ty.pointee() == family.ty {
                takers.push(self.operand(pattern));
            } else {
                let list = field
                    .ty
                    .list()
                    .filter(|list| *list.item.pointee() == family.ty)?;
                let items = match pattern {
                    Pat::Any => vec![Taker::Any(Taking::new(None, (0, None)))],
                    Pat::List(pattern) => self.takers(pattern)?,
                    _ => return None,
                };
                lists.push((list.is_unordered, items.len()));
                takers.extend(items);
            }
        }
        let is_unordered = match lists[..] {
            [] | [(false, _)] => false,
            [(true, items)] if items == takers.len() => true,
            _ => return None,
        };
        let node = |fields: Vec<Pat>| Pat::Node(family.clone(), variant, fields.into());
        let head = self.table.heads.number(node(head));
        let mut outline = Outline {
            is_unordered,
            takers: Some(takers),
            ..Outline::new(Some(head))
        };
        if captured.iter().any(|pattern| *pattern != Pat::Any) {
            let pattern = Some(node(captured)).filter(|pattern| self.is_placed(pattern))?;
            outline.names.push(self.capture(pattern));
        }
        Some(outline)
    }

    fn application(&mut self, list: &ListPattern) -> Option<Outline> {
        let (family, variant, operands) = list.of.variant()?;
        let mut fields = family.variants[variant].fields.iter().enumerate();
        let is_operand = |index: usize| operands.fields().contains(&index);
        let agrees = fields.all(|(index, field)| {
            field.is_skipped || is_operand(index) == self.holds_terms(&field.ty)
        });
        let has_terms = operands.fields().iter().all(|&index| {
            let ty = &family.variants[variant].fields[index].ty;
            *list.of.list().map_or(ty, |list| &list.item).pointee() == family.ty
        });
        let flattens = family
            .symbols_over(variant)
            .any(|symbol| symbol.is_associative());
        if *family != self.table.family
            || !agrees
            || !has_terms
            || flattens && list.of.symbol().is_none()
        {
            return None;
        }
        // These are the laws that the tables in `core` know.
        let (is_unordered, associative): (bool, Option<&SymbolRef>) = match list.of.laws() {
            Laws::None => (false, None),
            Laws::Commutative => (true, None),
            Laws::Associative => (false, list.of.symbol()),
            Laws::AssociativeCommutative => (true, list.of.symbol()),
        };
        let head = match &list.of {
            ListOf::Symbol(_) => Pat::List(Rc::new(ListPattern::any(list.of.clone()))),
            ListOf::Variant(..) | ListOf::List(_) => Pat::Node(
                family.clone(),
                variant,
                vec![Pat::Any; family.variants[variant].fields.len()].into(),
            ),
        };
        Some(Outline {
            head: Some(self.table.heads.number(head)),
            names: Vec::new(),
            collapse: list.collapse,
            is_unordered,
            associative: associative.cloned(),
            takers: Some(self.takers(list)?),
            anchor: None,
        })
    }

    fn takers(&mut self, list: &ListPattern) -> Option<Vec<Taker>> {
        let has_slices =
            !list.of.is_unordered() && list.of.associative().is_none() && !list.collapses();
        let earlier_captures: usize = self.captures.len();
        let mut takers = Vec::new();
        for item in &list.items {
            let taking = match item {
                Item::Guard(guard) => {
                    self.guards.push(guard.clone());
                    continue;
                }
                Item::One(pattern) => {
                    takers.push(self.operand(pattern));
                    continue;
                }
                Item::Several(name) => Taking::new(*name, item.width()),
                Item::Run(Run {
                    name,
                    unit: None,
                    most_first,
                    ..
                }) => {
                    if name
                        .is_some_and(|name| has_slices || self.rule.variables[name.0].is_repeated)
                    {
                        return None;
                    }
                    Taking {
                        is_sequence: true,
                        most_first: *most_first,
                        ..Taking::new(*name, item.width())
                    }
                }
                Item::Either(cases)
                    if let [present, absent] = &cases[..]
                        && let [Item::Default(name, value)] = &absent[..] =>
                {
                    let known = self.table.defaults.iter().position(|other| other == value);
                    let number = known.unwrap_or(self.table.defaults.len());
                    self.table
                        .defaults
                        .extend(known.is_none().then(|| value.clone()));
                    Taking {
                        default: Some(number),
                        ..Taking::new(Some(*name), Item::total_width(present))
                    }
                }
                Item::Run(_)
                | Item::Either(_)
                | Item::Default(..)
                | Item::Optional(..)
                | Item::Named(..) => {
                    return None;
                }
            };
            takers.push(Taker::Any(taking));
        }
        let is_placed = |item: &Item| item.single().is_none_or(|pattern| self.is_placed(pattern));
        let captures: &[(VarId, Pat)] = &self.captures[earlier_captures..];
        let may_repeat: bool = self.wants_every_match
            && (is_ambiguous(&takers, list)
                || has_twin_defaults(list)
                || list.has_trading_patterns()
                || hides_repeats(list, captures));
        let runs = takers
            .iter()
            .filter(|taker| taker.width().1.is_none())
            .count();
        // Straight-line code keeps many runs in a row polynomial.
        let is_costly = !list.of.is_unordered() && runs > 3;
        (list.items.iter().all(is_placed) && !may_repeat && !is_costly).then_some(takers)
    }

    /// Whether matches at two places differ in their variables, or the table makes no two of them.
    fn is_placed(&self, pattern: &Pat) -> bool {
        !self.wants_every_match || is_head(pattern) || pattern.part().binds_in_each_alternative()
    }
}

/// Whether a look at one node decides the pattern, and binds nothing.
fn is_head(pattern: &Pat) -> bool {
    let is_open = |part: Part<'_>| {
        part.variable().is_some()
            || part.guard().is_some()
            || matches!(part, Part::Pat(Pat::Deep(..)))
    };
    !pattern.part().walk().any(is_open)
}
