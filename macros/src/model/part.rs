//! Walking a pattern, and what can be told of it at a glance.

use std::rc::Rc;

use super::code::{Code, VarId};
use super::family::FamilyRef;
use super::pattern::{Collapse, Item, ListOf, ListPattern, Pat, Run};
use super::types::List;
use super::values::Values;

/// A part of a pattern, as [`Pat::walk`] meets it.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Pat(&'a Pat),
    Item(&'a Item),
}

impl<'a> Part<'a> {
    pub(super) fn children(self) -> Vec<Part<'a>> {
        let items = |items: &'a [Item]| items.iter().map(Part::Item).collect();
        match self {
            Self::Pat(
                Pat::Bind(_, inner)
                | Pat::Not(inner, _)
                | Pat::Guard(inner, _)
                | Pat::Deep(_, inner)
                | Pat::Member(inner)
                | Pat::Stored(_, inner),
            ) => vec![Self::Pat(inner)],
            Self::Pat(Pat::Node(_, _, parts) | Pat::Or(parts)) => {
                parts.iter().map(Self::Pat).collect()
            }
            Self::Pat(Pat::And(left, right)) => vec![Self::Pat(left), Self::Pat(right)],
            Self::Pat(Pat::List(list)) => items(&list.items),
            Self::Pat(Pat::Extract(extraction)) => vec![Self::Pat(&extraction.pattern)],
            Self::Item(Item::One(pattern)) => vec![Self::Pat(pattern)],
            Self::Item(
                Item::Optional(inner, _)
                | Item::Named(_, inner)
                | Item::Run(Run {
                    unit: Some(inner), ..
                }),
            ) => items(inner),
            Self::Item(Item::Either(cases)) => cases.iter().flatten().map(Self::Item).collect(),
            _ => Vec::new(),
        }
    }

    /// Its children, in one group for each alternative.
    pub fn cases(self) -> Vec<Vec<Part<'a>>> {
        match self {
            Self::Pat(Pat::Or(cases)) => cases.iter().map(|case| vec![Self::Pat(case)]).collect(),
            Self::Item(Item::Either(cases)) => cases
                .iter()
                .map(|items| items.iter().map(Self::Item).collect())
                .collect(),
            _ => vec![self.children()],
        }
    }

    /// This part and all below it, in preorder, but not below one that `enter` refuses.
    pub fn walk_while(self, enter: impl Fn(Part<'a>) -> bool) -> impl Iterator<Item = Part<'a>> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            if enter(part) {
                pending.extend(part.children().into_iter().rev());
            }
            Some(part)
        })
    }

    pub fn walk(self) -> impl Iterator<Item = Part<'a>> {
        self.walk_while(|_| true)
    }

    /// The variable that this part itself names.
    pub fn variable(self) -> Option<VarId> {
        match self {
            Self::Pat(Pat::Bind(name, _) | Pat::Hole(name))
            | Self::Item(Item::Default(name, _) | Item::Named(name, _)) => Some(*name),
            Self::Item(Item::Several(name) | Item::Run(Run { name, .. })) => *name,
            _ => None,
        }
    }

    pub fn pattern(self) -> Option<&'a Pat> {
        match self {
            Self::Pat(pattern) => Some(pattern),
            Self::Item(_) => None,
        }
    }

    /// Its Rust code that reads variables: that of a guard or of an extractor.
    pub fn guard(self) -> Option<&'a Code> {
        match self {
            Self::Pat(Pat::Extract(extraction)) => Some(&extraction.code),
            Self::Pat(Pat::Guard(_, guard)) | Self::Item(Item::Guard(guard)) => Some(guard),
            _ => None,
        }
    }

    /// Whether the variables below it are its own.
    pub fn is_scope(self) -> bool {
        matches!(self, Self::Pat(Pat::Not(..)) | Self::Item(Item::Run(_)))
    }

    /// The variables that a match binds or compares, once for each occurrence.
    pub fn binds(self) -> impl Iterator<Item = VarId> {
        self.walk_while(|part| !part.is_scope())
            .filter_map(Part::variable)
    }

    /// Whether every match places some variable.
    pub fn always_binds(self) -> bool {
        self.walk_while(Part::is_always_entered)
            .any(|part| part.variable().is_some())
    }

    /// The same, where a variable that one alternative binds only as a default does not count.
    pub fn binds_in_each_alternative(self) -> bool {
        let has_variable = |case: Vec<Self>| case.into_iter().any(Self::binds_in_each_alternative);
        let cases: Vec<Vec<Self>> = self.cases();
        self.variable().is_some()
            || self.is_always_entered() && !cases.is_empty() && cases.into_iter().all(has_variable)
    }

    /// Whether every match places some variable so many levels down that its place tells the match's.
    pub fn binds_at_fixed_depth(self) -> bool {
        let is_rigid = |part: Part<'_>| match part {
            Part::Pat(Pat::Deep(..) | Pat::Or(_) | Pat::Extract(_)) => false,
            Part::Pat(Pat::List(list)) => !list.collapses(),
            _ => part.is_always_entered(),
        };
        self.walk_while(is_rigid)
            .any(|part| part.variable().is_some())
    }

    fn is_always_entered(self) -> bool {
        !self.is_scope() && !matches!(self, Self::Item(Item::Optional(..) | Item::Either(_)))
    }

    /// The variables that its guards, negations and repetitions need, and that it does not bind.
    pub fn needs(self) -> Vec<VarId> {
        let own: Vec<VarId> = self.binds().collect();
        let needed =
            self.walk_while(|part| !part.is_scope())
                .flat_map(|part| match part {
                    Self::Pat(Pat::Not(_, compared))
                    | Self::Item(Item::Run(Run { compared, .. })) => &compared[..],
                    other => other.guard().map_or(&[][..], |guard| &guard.reads),
                });
        needed.copied().filter(|name| !own.contains(name)).collect()
    }

    /// Whether the user's Rust code takes part in the match.
    pub fn has_code(self) -> bool {
        self.walk().any(|part| {
            part.guard().is_some() || matches!(part, Self::Pat(Pat::Equal(_) | Pat::Native(_)))
        })
    }
}

impl Pat {
    pub fn part(&self) -> Part<'_> {
        Part::Pat(self)
    }

    pub fn variable(name: VarId) -> Self {
        Self::Bind(name, Rc::new(Self::Any))
    }

    /// The variable, if the pattern is no more than that.
    pub fn as_variable(&self) -> Option<VarId> {
        match self {
            Self::Bind(name, inner) if **inner == Self::Any => Some(*name),
            _ => None,
        }
    }

    /// A superset of the variants, numbers or strings that it matches.
    pub fn heads(&self) -> Values {
        match self {
            Self::Bind(_, inner) | Self::Guard(inner, _) | Self::And(inner, _) => inner.heads(),
            Self::Node(_, variant, _) => Values::one(*variant),
            Self::Scalar(_, values) | Self::Text(values) => values.clone(),
            Self::List(list) if !list.collapses() => list
                .of
                .variant()
                .map_or_else(Values::all, |(_, variant, _)| Values::one(variant)),
            Self::Or(cases) => Values::union(&cases.iter().map(Self::heads).collect::<Vec<_>>()),
            Self::Not(inner, _) => inner
                .exact_heads()
                .map_or_else(Values::all, |heads| heads.complement()),
            _ => Values::all(),
        }
    }

    /// Its heads, if a value's head alone decides the match and nothing is bound.
    pub fn exact_heads(&self) -> Option<Values> {
        match self {
            Self::Node(_, _, fields) if fields.iter().all(|field| *field == Self::Any) => {
                Some(self.heads())
            }
            Self::Scalar(..) | Self::Text(_) => Some(self.heads()),
            Self::List(list) if list.takes_anything() && !list.collapses() => list
                .of
                .symbol()
                .filter(|symbol| symbol.fixed.is_empty())
                .map(|_| self.heads()),
            Self::Or(cases) => Some(Values::union(
                &cases
                    .iter()
                    .map(Self::exact_heads)
                    .collect::<Option<Vec<_>>>()?,
            )),
            Self::Not(inner, _) => inner.exact_heads().map(|heads| heads.complement()),
            _ => None,
        }
    }

    /// The family whose variants [`Self::heads`] counts.
    pub fn family(&self) -> Option<&FamilyRef> {
        match self {
            Self::Bind(_, inner)
            | Self::Guard(inner, _)
            | Self::And(inner, _)
            | Self::Not(inner, _) => inner.family(),
            Self::Node(family, ..) => Some(family),
            Self::List(list) => list.of.variant().map(|(family, ..)| family),
            Self::Or(cases) => cases.iter().find_map(Self::family),
            _ => None,
        }
    }

    /// Whether it names a transparent wrapper at its root.
    pub fn names_wrapper(&self) -> bool {
        match self {
            Self::Stored(family, inner) => inner.family() == Some(family),
            Self::Bind(_, inner) | Self::Guard(inner, _) | Self::Not(inner, _) => {
                inner.names_wrapper()
            }
            Self::Or(cases) => cases.iter().any(Self::names_wrapper),
            Self::And(left, right) => left.names_wrapper() || right.names_wrapper(),
            Self::Any
            | Self::Node(..)
            | Self::Scalar(..)
            | Self::Text(_)
            | Self::List(_)
            | Self::Equal(_)
            | Self::Native(_)
            | Self::Extract(..)
            | Self::Hole(_)
            | Self::Member(_)
            | Self::Deep(..) => false,
        }
    }

    /// Whether it surely matches no value that `other` matches.
    pub fn excludes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bind(_, inner) | Self::Guard(inner, _), other)
            | (other, Self::Bind(_, inner) | Self::Guard(inner, _)) => inner.excludes(other),
            (Self::Node(_, a, left), Self::Node(_, b, right)) => {
                a != b || left.iter().zip(&**right).any(|(a, b)| a.excludes(b))
            }
            _ => !self.heads().meets(&other.heads()),
        }
    }

    /// The pattern without these guards, where they stand outside of any choice or scope.
    pub fn without_guards(&self, guards: &[Code]) -> Self {
        let strip = |pattern: &Self| pattern.without_guards(guards);
        match self {
            _ if guards.is_empty() => self.clone(),
            Self::Guard(inner, guard) if guards.contains(guard) => strip(inner),
            Self::Guard(inner, guard) => Self::Guard(strip(inner).into(), guard.clone()),
            Self::Bind(name, inner) => Self::Bind(*name, strip(inner).into()),
            Self::And(left, right) => Self::And(strip(left).into(), strip(right).into()),
            Self::Node(family, variant, fields) => {
                Self::Node(family.clone(), *variant, fields.iter().map(strip).collect())
            }
            Self::List(list) if !list.of.is_unordered() => {
                let item = |item: &Item| {
                    item.single()
                        .map_or_else(|| item.clone(), |one| Item::One(strip(one)))
                };
                let items = list.items.iter().map(item).collect();
                Self::List(
                    ListPattern {
                        of: list.of.clone(),
                        items,
                        collapse: list.collapse,
                    }
                    .into(),
                )
            }
            _ => self.clone(),
        }
    }

    /// Whether it matches one subject in at most one way.
    pub fn is_single_way(&self) -> bool {
        self.part()
            .walk_while(|part| !part.is_scope())
            .all(|part| match part {
                Part::Pat(Self::Extract(extraction)) => !extraction.is_each,
                Part::Pat(Self::Or(_)) => part.binds().next().is_none(),
                Part::Pat(Self::Deep(..) | Self::Member(_)) => false,
                Part::Pat(Self::List(list)) if list.collapse > Collapse::Others => false,
                Part::Pat(Self::List(list)) if list.of.is_unordered() => {
                    part.binds().next().is_none()
                        || matches!(
                            list.items[..],
                            [Item::One(_) | Item::Several(_) | Item::Run(_)]
                        )
                }
                Part::Pat(Self::List(list)) => {
                    list.items.iter().filter(|item| item.is_flexible()).count() < 2
                }
                Part::Item(item) => {
                    !matches!(item, Item::Either(_) | Item::Optional(..) | Item::Named(..))
                }
                Part::Pat(_) => true,
            })
    }
}

impl ListPattern {
    /// `F(..)`
    pub fn any(of: ListOf) -> Self {
        let run = Run {
            name: None,
            unit: None,
            compared: Vec::new(),
            may_be_empty: true,
            most_first: false,
        };
        Self {
            of,
            items: vec![Item::Run(run)],
            collapse: Collapse::Never,
        }
    }

    /// The patterns for single operands, also those in optional items, alternatives and repetitions.
    pub fn operand_patterns(&self) -> impl Iterator<Item = &Pat> {
        let parts = self
            .items
            .iter()
            .flat_map(|item| item.part().walk_while(|part| part.pattern().is_none()));
        parts.filter_map(Part::pattern)
    }

    /// Whether the pattern for some operand names a transparent wrapper.
    pub fn names_wrapper(&self) -> bool {
        self.operand_patterns().any(Pat::names_wrapper)
    }

    /// Its list, if that is ordered and is matched as it is stored.
    pub fn plain(&self) -> Option<&List> {
        if self.of.associative().is_some() || self.of.is_unordered() || self.collapses() {
            return None;
        }
        self.of.list()
    }

    /// The sequences that must take an operand, because the other items cannot take all that there are.
    pub fn forced_sequences(&self) -> Vec<VarId> {
        let mut forced = Vec::new();
        for (position, item) in self.items.iter().enumerate() {
            let before = Item::total_width(&self.items[..position]).1;
            let after = Item::total_width(&self.items[position + 1..]).1;
            if let (Item::Run(run), Some(before), Some(after)) = (item, before, after)
                && !self.collapses()
                && before + after < self.of.arity().0
            {
                forced.extend(run.name);
            }
        }
        forced
    }

    pub fn collapses(&self) -> bool {
        self.collapse != Collapse::Never
    }

    pub(super) fn takes_anything(&self) -> bool {
        matches!(
            &self.items[..],
            [Item::Run(Run {
                name: None,
                unit: None,
                may_be_empty: true,
                ..
            })]
        )
    }
}

impl Item {
    pub fn part(&self) -> Part<'_> {
        Part::Item(self)
    }

    /// The pattern, if it takes exactly one operand.
    pub fn single(&self) -> Option<&Pat> {
        match self {
            Self::One(pattern) => Some(pattern),
            _ => None,
        }
    }

    /// Whether it is `x = TEMPLATE`.
    pub fn is_default(&self) -> bool {
        matches!(self, Self::Either(cases) if matches!(cases.last().map(Vec::as_slice), Some([Self::Default(..)])))
    }

    pub fn is_flexible(&self) -> bool {
        !matches!(self, Self::One(_) | Self::Guard(_))
    }

    /// The least and the most operands that it takes.
    pub fn width(&self) -> (usize, Option<usize>) {
        match self {
            Self::One(_) => (1, Some(1)),
            Self::Several(_) => (1, None),
            Self::Default(..) | Self::Guard(_) => (0, Some(0)),
            Self::Run(run) if run.may_be_empty => (0, None),
            Self::Run(run) => (
                run.unit
                    .as_ref()
                    .map_or(1, |unit| Self::total_width(unit).0),
                None,
            ),
            Self::Optional(items, _) => (0, Self::total_width(items).1),
            Self::Named(_, items) => Self::total_width(items),
            Self::Either(cases) => {
                let widths = cases.iter().map(|items| Self::total_width(items));
                widths
                    .reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))))
                    .unwrap_or_default()
            }
        }
    }

    pub fn total_width(items: &[Self]) -> (usize, Option<usize>) {
        items
            .iter()
            .map(Self::width)
            .fold((0, Some(0)), |sum, width| {
                (sum.0 + width.0, sum.1.zip(width.1).map(|(a, b)| a + b))
            })
    }
}
