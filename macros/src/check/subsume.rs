//! Whether one rule matches all that another does, found by matching the one against the other.
//!
//! The specific pattern stands for a term in which each variable is a constant, and each `_` a
//! constant of its own. This sees what sets of values cannot: repeated variables, and runs.

use std::cell::Cell;

use crate::model::{Collapse, Descent, Item, ListOf, Pat, Rule, Run, VarId};

/// The laws that may be used, so that a message can name the ones that matter.
#[derive(Clone, Copy)]
pub struct UsableLaws {
    pub associates: bool,
    pub commutes: bool,
}

impl UsableLaws {
    pub const ALL: Self = Self {
        associates: true,
        commutes: true,
    };
}

/// What a variable of the general pattern stands for.
#[derive(Clone)]
enum Value<'a> {
    Term(&'a Pat),
    /// Operands of this holder: a sequence, or an application of it.
    Operands(Vec<&'a Item>, &'a ListOf),
}

type Known<'a> = Vec<(VarId, Value<'a>)>;

/// What must still hold after a part has matched.
type Then<'t, 'a> = &'t dyn Fn(&Known<'a>) -> bool;

struct Matcher<'a> {
    general: &'a Rule,
    laws: UsableLaws,
    counts_guards: bool,
    steps: Cell<usize>,
}

/// Patterns with more parts are not tried, which bounds the recursion.
const SIZE: usize = 200;

pub fn subsumes(
    general: &Rule,
    specific: &Rule,
    laws: UsableLaws,
    counts_guards: bool,
    steps: &mut usize,
) -> bool {
    let is_small = |rule: &Rule| rule.pattern.part().walk().nth(SIZE).is_none();
    let matcher = Matcher {
        general,
        laws,
        counts_guards,
        steps: Cell::new(*steps),
    };
    let holds = is_small(general)
        && is_small(specific)
        && matcher.term(&general.pattern, &specific.pattern, &Vec::new(), &|_| true);
    *steps = matcher.steps.get();
    holds
}

/// The alternatives that an item stands for, if it is not simple.
fn cases(item: &Item) -> Option<Vec<&[Item]>> {
    match item {
        Item::Optional(items, _) => Some(vec![items, &[]]),
        Item::Either(cases) => Some(cases.iter().map(Vec::as_slice).collect()),
        Item::Named(_, items) => Some(vec![items]),
        Item::Default(..) | Item::Guard(_) => Some(vec![&[]]),
        _ => None,
    }
}

fn replaced<'a>(items: &[&'a Item], at: usize, with: &'a [Item]) -> Vec<&'a Item> {
    items[..at]
        .iter()
        .copied()
        .chain(with)
        .chain(items[at + 1..].iter().copied())
        .collect()
}

impl<'a> Matcher<'a> {
    fn has_step(&self) -> bool {
        self.steps.replace(self.steps.get().saturating_sub(1)) > 0
    }

    fn is_repeated(&self, name: Option<VarId>) -> bool {
        name.is_some_and(|name| self.general.variables[name.0].is_repeated)
    }

    fn bind(
        &self,
        name: Option<VarId>,
        value: Value<'a>,
        known: &Known<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let Some(name) = name.filter(|_| self.is_repeated(name)) else {
            return then(known);
        };
        let agrees = known
            .iter()
            .filter(|earlier| earlier.0 == name)
            .all(|earlier| same_value(&earlier.1, &value));
        agrees && then(&[&known[..], &[(name, value)]].concat())
    }

    fn term(
        &self,
        general: &'a Pat,
        specific: &'a Pat,
        known: &Known<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        match (general, specific) {
            _ if !self.has_step() => false,
            (Pat::Any, _) => then(known),
            (Pat::Bind(name, inner), _) => {
                self.bind(Some(*name), Value::Term(specific), known, &|known| {
                    self.term(inner, specific, known, then)
                })
            }
            (Pat::Guard(inner, _), _) => {
                !self.counts_guards && self.term(inner, specific, known, then)
            }
            (Pat::And(left, right), _) => self.term(left, specific, known, &|known| {
                self.term(right, specific, known, then)
            }),
            (Pat::Deep(descent, _), _) | (_, Pat::Deep(descent, _)) if descent.is_from_outside => {
                false
            }
            (Pat::Deep(_, inner), _) if self.term(inner, specific, known, then) => true,
            (Pat::Or(cases), _)
                if cases
                    .iter()
                    .any(|case| self.term(case, specific, known, then)) =>
            {
                true
            }
            (_, Pat::Bind(_, inner) | Pat::Guard(inner, _)) => {
                self.term(general, inner, known, then)
            }
            (_, Pat::Or(cases)) => cases
                .iter()
                .all(|case| self.term(general, case, known, then)),
            (_, Pat::And(left, right)) => {
                self.term(general, left, known, then) || self.term(general, right, known, then)
            }
            (Pat::Deep(..), Pat::Deep(_, inner)) => self.term(general, inner, known, then),
            (Pat::Deep(Descent { family, .. }, _), Pat::List(list))
                if list
                    .of
                    .symbol()
                    .is_some_and(|symbol| *symbol.operand_type().pointee() == family.ty) =>
            {
                list.items
                    .iter()
                    .filter_map(Item::single)
                    .any(|operand| self.term(general, operand, known, then))
            }
            (Pat::Deep(Descent { family, .. }, _), Pat::Node(own, variant, fields))
                if own == family
                    && own
                        .symbols_over(*variant)
                        .all(|symbol| !symbol.is_associative()) =>
            {
                let children = own.variants[*variant]
                    .fields
                    .iter()
                    .zip(&**fields)
                    .filter(|(field, _)| field.is_operand() && *field.ty.pointee() == family.ty);
                children
                    .into_iter()
                    .any(|(_, child)| self.term(general, child, known, then))
            }
            (Pat::Not(inner, _), _) => inner.excludes(specific) && then(known),
            (Pat::Node(_, variant, left), Pat::Node(_, other, right)) => {
                variant == other && self.fields(left, right, known, then)
            }
            (Pat::Scalar(_, all), Pat::Scalar(_, some)) | (Pat::Text(all), Pat::Text(some)) => {
                all.includes(some) && then(known)
            }
            (Pat::List(left), Pat::List(right))
                if left.of == right.of
                    && left.collapse >= right.collapse
                    && (left.collapse == Collapse::Alone)
                        == (right.collapse == Collapse::Alone) =>
            {
                self.items(
                    left.items.iter().collect(),
                    right.items.iter().collect(),
                    &left.of,
                    known,
                    then,
                )
            }
            _ => false,
        }
    }

    fn fields(
        &self,
        general: &'a [Pat],
        specific: &'a [Pat],
        known: &Known<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        match general.split_first().zip(specific.split_first()) {
            Some(((a, general), (b, specific))) => self.term(a, b, known, &|known| {
                self.fields(general, specific, known, then)
            }),
            None => then(known),
        }
    }

    fn items(
        &self,
        mut general: Vec<&'a Item>,
        specific: Vec<&'a Item>,
        of: &'a ListOf,
        known: &Known<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        if !self.has_step() {
            return false;
        }
        if let Some((at, cases)) = specific
            .iter()
            .enumerate()
            .find_map(|(at, item)| Some((at, cases(item)?)))
        {
            return cases.into_iter().all(|case| {
                self.items(
                    general.clone(),
                    replaced(&specific, at, case),
                    of,
                    known,
                    then,
                )
            });
        }
        let is_unordered = of.is_unordered() && self.laws.commutes;
        if is_unordered {
            general.sort_by_key(|item| item.is_flexible());
        }
        let Some((&item, later)) = general.split_first() else {
            return specific.is_empty() && then(known);
        };
        if let Some(cases) = cases(item) {
            let is_exact = match item {
                Item::Guard(_) => !self.counts_guards,
                Item::Either(_) => true,
                other => !other
                    .part()
                    .walk()
                    .any(|part| self.is_repeated(part.variable())),
            };
            return is_exact
                && cases.into_iter().any(|case| {
                    self.items(
                        replaced(&general, 0, case),
                        specific.clone(),
                        of,
                        known,
                        then,
                    )
                });
        }

        let count = specific.len();
        let shares: Box<dyn Iterator<Item = Vec<bool>>> = match (is_unordered, item.is_flexible()) {
            _ if later.is_empty() => Box::new([vec![true; count]].into_iter()),
            (true, false) => {
                Box::new((0..count).map(|chosen| (0..count).map(|at| at == chosen).collect()))
            }
            (true, true) => Box::new((0..1u32 << count.min(20)).map(|mask| {
                (0..count)
                    .map(|at| at < 20 && mask >> at & 1 == 1)
                    .collect()
            })),
            (false, _) => {
                Box::new((0..=count).map(|length| (0..count).map(|at| at < length).collect()))
            }
        };
        shares.take_while(|_| self.has_step()).any(|share| {
            let part = |is_taken: bool| {
                specific
                    .iter()
                    .zip(&share)
                    .filter(|entry| *entry.1 == is_taken)
                    .map(|entry| *entry.0)
                    .collect::<Vec<_>>()
            };
            self.take(item, part(true), of, known, &|known| {
                self.items(later.to_vec(), part(false), of, known, then)
            })
        })
    }

    /// Whether `item` can take whatever `taken` takes.
    fn take(
        &self,
        item: &'a Item,
        taken: Vec<&'a Item>,
        of: &'a ListOf,
        known: &Known<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        let is_filled = taken.iter().any(|item| item.width().0 > 0);
        match (item, &taken[..]) {
            (Item::One(general), [Item::One(specific)]) => {
                self.term(general, specific, known, then)
            }
            (Item::Several(name), [Item::One(only)]) => {
                self.bind(*name, Value::Term(only), known, then)
            }
            (Item::Several(name), _) => {
                is_filled
                    && (self.laws.associates || matches!(taken[..], [Item::Several(_)]))
                    && self.bind(*name, Value::Operands(taken, of), known, then)
            }
            (
                Item::Run(Run {
                    name,
                    unit,
                    compared,
                    may_be_empty,
                    ..
                }),
                _,
            ) => {
                let fits = |unit: &'a [Item], item: &&'a Item| {
                    let inner = match item {
                        Item::Run(Run {
                            unit: Some(inner), ..
                        }) => inner.iter().collect(),
                        other => vec![*other],
                    };
                    compared.is_empty()
                        && self.items(unit.iter().collect(), inner, of, &Vec::new(), &|_| true)
                };
                let all_fit = unit
                    .as_ref()
                    .is_none_or(|unit| taken.iter().all(|item| fits(unit, item)));
                (is_filled || *may_be_empty)
                    && all_fit
                    && self.bind(*name, Value::Operands(taken, of), known, then)
            }
            _ => false,
        }
    }
}

/// Whether two parts of the specific pattern have equivalent values in each of its matches.
fn same_value(a: &Value<'_>, b: &Value<'_>) -> bool {
    let is_labelled = |value: &Value<'_>| matches!(value, Value::Operands(_, of) if of.symbol().is_some_and(|symbol| !symbol.labels().is_empty()));
    match (a, b) {
        (Value::Term(a), Value::Term(b)) => same_term(a, b),
        _ if is_labelled(a) || is_labelled(b) => false,
        (Value::Operands(a, left), Value::Operands(b, right)) if left == right => {
            same_items(a, b, left.is_unordered())
        }
        (Value::Operands(a, left), Value::Operands(b, right)) => {
            // A sequence is the same under any holder. Several operands of two symbols are not one term.
            let is_sequence =
                |items: &[&Item]| !items.iter().any(|item| matches!(item, Item::Several(_)));
            let could_be_terms = left.associative().is_some() && right.associative().is_some();
            !could_be_terms
                && is_sequence(a)
                && is_sequence(b)
                && same_items(a, b, left.is_unordered() || right.is_unordered())
        }
        (Value::Term(term), Value::Operands(items, of))
        | (Value::Operands(items, of), Value::Term(term)) => match (term, &items[..]) {
            (Pat::Bind(name, _), [Item::Several(other)]) => Some(*name) == *other,
            (Pat::List(list), _) => {
                let is_application = items.iter().map(|item| item.width().0).sum::<usize>() > 1
                    && list.of == **of
                    && !list.collapses();
                is_application
                    && same_items(
                        &list.items.iter().collect::<Vec<_>>(),
                        items,
                        of.is_unordered(),
                    )
            }
            _ => false,
        },
    }
}

fn same_term(a: &Pat, b: &Pat) -> bool {
    match (a, b) {
        (Pat::Bind(a, _), Pat::Bind(b, _)) if a == b => true,
        (Pat::Bind(_, inner) | Pat::Guard(inner, _), other)
        | (other, Pat::Bind(_, inner) | Pat::Guard(inner, _)) => same_term(inner, other),
        (Pat::Node(family, variant, left), Pat::Node(_, other, right)) if variant == other => {
            let variant = &family.variants[*variant];
            !variant.is_open
                && variant
                    .fields
                    .iter()
                    .zip(left.iter().zip(&**right))
                    .all(|(field, (a, b))| field.is_skipped && family.has_node() || same_term(a, b))
        }
        (Pat::Scalar(_, a), Pat::Scalar(_, b)) | (Pat::Text(a), Pat::Text(b)) => {
            a == b && a.only().is_some()
        }
        (Pat::List(a), Pat::List(b)) => {
            let [left, right] = [a, b].map(|list| list.items.iter().collect::<Vec<_>>());
            a.of == b.of
                && a.of
                    .symbol()
                    .is_none_or(|symbol| symbol.labels().is_empty())
                && !a.collapses()
                && !b.collapses()
                && same_items(&left, &right, a.of.is_unordered())
        }
        _ => false,
    }
}

fn same_items(a: &[&Item], b: &[&Item], is_unordered: bool) -> bool {
    let same = |a: &Item, b: &Item| match (a, b) {
        (Item::One(a), Item::One(b)) => same_term(a, b),
        (Item::Several(Some(a)), Item::Several(Some(b)))
        | (Item::Run(Run { name: Some(a), .. }), Item::Run(Run { name: Some(b), .. })) => a == b,
        _ => false,
    };
    let mut left = b.to_vec();
    let mut remove = |item: &&Item| {
        left.iter()
            .take(if is_unordered { usize::MAX } else { 1 })
            .position(|other| same(item, other))
            .map(|at| left.remove(at))
    };
    a.len() == b.len() && a.iter().all(|item| remove(item).is_some())
}
