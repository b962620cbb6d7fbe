//! Lowering the items of an unordered list.
//!
//! Known values are looked up, then subpatterns pick operands, and last the variables share out the
//! rest. Unnamed wildcards are only counted.

use super::classes::is_selective;
use super::state::{Class, Cost, Lowerer, Pool, PoolItem, Task};
use crate::automaton::places::{
    Binding, ChoiceOp, Domain, Form, Goal, Key, ListOp, Lookup, Op, PlaceId, SeekOp, Share, TermOp,
    TestOp, ValueOp,
};
use crate::model::{Item, ListPattern, Pat, Run, SymbolRef, Values, VarId};

/// The order of the items whose choices cost the same. The fewer ways an item has, and the more it tells
/// the later ones, the earlier it goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// All that it matches is equivalent, so it has one way.
    Known,
    /// A subpattern with variables, which may turn later picks into look-ups.
    Binding,
    /// An optional item or alternatives, which must see the operands before a variable takes one.
    Branches,
    /// `one x`
    Variable,
    /// A subpattern without variables, which a count may decide once the others have picked.
    Filter,
    Wildcard,
    /// Alternatives with a variable for several operands.
    SplittingBranches,
    /// `p*`, which takes the most, and only operands that fit.
    Repetition,
    /// A variable that stands twice, and so takes only equivalent operands.
    Copies,
    /// A variable that takes at least one operand.
    Several,
    LongestRun,
    /// It goes last, where it gets the rest without a choice.
    ShortestRun,
}

impl Lowerer<'_> {
    pub(super) fn open_pool(&mut self, list: PlaceId, pattern: &ListPattern) -> Vec<Task> {
        self.count(list, pattern);
        self.pools += 1;
        let picks: usize = pattern.operand_patterns().count();
        let is_distinct =
            (self.wants_every_match || picks > 2) && !self.places.has_distinct_operands;
        if self.wants_every_match && is_distinct && pattern.has_trading_patterns() {
            self.frame.unnamed.push(self.frame.goals.len());
        }
        let taken = self.places.place(Op::List(ListOp::NothingTaken));
        let of = pattern.of.clone();
        let number = self.pools;
        let mut placed_apart: Vec<Pat> = Vec::new();
        if self.frame.wants_placements {
            placed_apart = pattern.joined_patterns();
        }
        let mut pool = Pool {
            list,
            of,
            entries: Vec::new(),
            taken,
            spare: (0, Some(0)),
            is_closed: true,
            is_counted: true,
            is_distinct,
            placed_apart: placed_apart.into(),
            number,
        };
        pool.add(&pattern.items);
        self.classify(&mut pool);
        if self.needs_twins(pattern) {
            self.test(Op::Test(TestOp::HasTwins(list)));
        }
        vec![Task::Pool(pool)]
    }

    pub(super) fn advance_pool(&mut self, mut pool: Pool) -> Result<Vec<Task>, Box<Task>> {
        let list = pool.list;
        let taken = pool.taken;
        if let Some(at) = pool
            .entries
            .iter()
            .position(|entry| self.is_known(&entry.item))
        {
            let item = pool.entries.remove(at).item;
            let mut next = self.look_up(&mut pool, &item);
            next.push(Task::Pool(pool));
            return Ok(next);
        }
        let is_decided = |entry: &PoolItem| {
            entry.class.as_ref().is_some_and(|class| class.is_exact)
                && entry.item.part().binds().next().is_none()
        };
        match &pool.entries[..] {
            [] if !pool.is_closed => self.frame.end = Some(taken),
            entries if pool.is_closed && entries.iter().all(is_decided) => {
                self.leave(
                    &pool,
                    pool.least_width(),
                    pool.spare.1.map(|most| most + entries.len()),
                );
                if entries.len() > 1
                    || !entries.is_empty()
                        && self.places[taken].op != Op::List(ListOp::NothingTaken)
                {
                    self.serve(&pool);
                }
            }
            [
                PoolItem {
                    item: item @ (Item::Several(_) | Item::Run(_)),
                    ..
                },
            ] if pool.is_closed
                && pool.spare.1 == Some(0)
                && self.are_bound(&item.part().needs()) =>
            {
                self.leave(&pool, item.width().0, None);
                if let Some(unit) = unit(item) {
                    let fitting = self.fitting(list, unit);
                    self.test(Op::Test(TestOp::Covered {
                        list,
                        taken,
                        fitting,
                    }));
                }
                if let Some(name) = item.part().variable() {
                    let rest = self.operands(&pool, item, Op::Value(ValueOp::Rest { list, taken }));
                    self.meet(name, rest);
                }
            }
            _ => return Err(Box::new(Task::Pool(pool))),
        }
        Ok(Vec::new())
    }

    /// Whether one variable takes two of the operands, so that these must be equivalent.
    fn needs_twins(&self, pattern: &ListPattern) -> bool {
        // With labels, wrappers or cycles, one operand can stand for several others.
        let is_flat = |symbol: &SymbolRef| {
            symbol.labels().is_empty() && !symbol.keeps_wrappers && !symbol.family.is_linked
        };
        let name = |item: &Item| match item {
            Item::One(pattern) => pattern.as_variable(),
            Item::Several(name) => *name,
            _ => None,
        };
        let names: Vec<VarId> = pattern.items.iter().filter_map(name).collect();
        let is_twice =
            |(at, name): (usize, &VarId)| names[..at].contains(name) && self.bound(*name).is_none();
        pattern.of.symbol().is_some_and(is_flat)
            && !pattern.collapses()
            && names.iter().enumerate().any(is_twice)
    }

    /// Tests how many operands are left.
    fn leave(&mut self, pool: &Pool, least: usize, most: Option<usize>) {
        if !pool.is_counted {
            let left = self.places.place(Op::List(ListOp::Left {
                list: pool.list,
                taken: pool.taken,
            }));
            self.is(left, Domain::Count(0, None), Values::lengths(least, most));
        }
    }

    /// What `item` binds when it has taken these operands.
    fn operands(&mut self, pool: &Pool, item: &Item, operands: Op) -> Binding {
        let place = self
            .places
            .typed(operands, pool.of.operand_type().pointee());
        self.value_of(
            &pool.of,
            item,
            Binding::new(place, Form::Sequence { is_ordered: false }),
        )
    }

    fn picked(&mut self, pool: &Pool) -> PlaceId {
        self.places.typed(
            Op::Term(TermOp::Picked {
                list: pool.list,
                take: pool.taken,
            }),
            pool.of.operand_type().pointee(),
        )
    }

    /// Whether the item takes nothing, or the value of a variable that is bound.
    fn is_known(&self, item: &Item) -> bool {
        let name = match item {
            Item::Guard(_) | Item::Default(..) => return true,
            Item::One(pattern) => pattern.part().variable(),
            Item::Several(name) | Item::Run(Run { name, .. }) => *name,
            _ => None,
        };
        // A look-up finds only the first of several equivalent operands.
        !self.places.has_distinct_operands && name.is_some_and(|name| self.bound(name).is_some())
    }

    fn look_up(&mut self, pool: &mut Pool, item: &Item) -> Vec<Task> {
        let list = pool.list;
        let taken = pool.taken;
        let name = match item {
            Item::Guard(guard) => return vec![Task::Guard(guard.clone())],
            Item::Default(variable, value) => {
                self.default(*variable, value);
                return Vec::new();
            }
            other => other
                .single()
                .map_or(other.part(), Pat::part)
                .variable()
                .expect("a known item has a variable"),
        };
        let symbol: Option<SymbolRef> = self.spread_over(list, &pool.of, item);
        let take = self.goal(
            Goal::Try,
            Op::Seek(SeekOp::Find {
                list,
                taken,
                value: self.frame.bindings[&name].clone(),
                symbol,
            }),
        );
        pool.taken = take;
        if let Item::One(Pat::Bind(_, inner)) = item {
            let operand = self.picked(pool);
            self.found(name, Binding::new(operand, Form::Term));
            return vec![Task::Term(operand, (**inner).clone())];
        }
        pool.is_counted = false;
        let part = self.operands(pool, item, Op::Value(ValueOp::Part { list, take }));
        if matches!(
            item,
            Item::Run(Run {
                may_be_empty: false,
                ..
            })
        ) {
            let len = self.places.place(Op::List(ListOp::Len(part.place)));
            self.is(len, Domain::Count(0, None), Values::lengths(1, None));
        }
        self.found(name, part);
        unit(item)
            .map(|unit| Task::CheckTake(item.part().needs(), list, take, unit.clone()))
            .into_iter()
            .collect()
    }

    /// The entry to choose for next, whether it lacks a variable, and its cost.
    fn next_entry(&self, pool: &Pool) -> Option<(usize, (bool, Cost))> {
        let rank = |item: &Item| {
            let (is_blocked, cost) = if item.single().is_some() {
                (false, Cost::Linear)
            } else {
                self.branch_cost(item.part())
            };
            let (cost, rank) = match item {
                Item::One(pattern)
                    if pool.is_bag()
                        && self.key(pattern).is_some_and(|(key, _)| key.has_value()) =>
                {
                    (Cost::ByKey, Rank::Known)
                }
                Item::One(pattern) if is_selective(pattern) && is_ground(pattern) => {
                    (cost, Rank::Known)
                }
                Item::One(pattern) if is_selective(pattern) => (
                    cost,
                    if pattern.part().always_binds() {
                        Rank::Binding
                    } else {
                        Rank::Filter
                    },
                ),
                Item::One(pattern) => (
                    cost,
                    if *pattern == Pat::Any {
                        Rank::Wildcard
                    } else {
                        Rank::Variable
                    },
                ),
                Item::Run(Run { unit: Some(_), .. }) => {
                    (Cost::Exponential(pool.number), Rank::Repetition)
                }
                Item::Several(_) | Item::Run(_) if copies(pool, item) > 1 => {
                    (Cost::Exponential(pool.number), Rank::Copies)
                }
                Item::Several(_) => (Cost::Exponential(pool.number), Rank::Several),
                Item::Run(run) => (
                    Cost::Exponential(pool.number),
                    if run.most_first {
                        Rank::LongestRun
                    } else {
                        Rank::ShortestRun
                    },
                ),
                _ if self.splits(item.part()) => {
                    (Cost::Exponential(pool.number), Rank::SplittingBranches)
                }
                _ => (cost, Rank::Branches),
            };
            (is_blocked, cost, rank)
        };
        let (at, (is_blocked, cost, _)) = pool
            .items()
            .map(rank)
            .enumerate()
            .min_by_key(|&(_, rank)| rank)?;
        Some((at, (is_blocked, cost)))
    }

    pub(super) fn pool_cost(&self, pool: &Pool) -> (bool, Cost) {
        self.next_entry(pool)
            .map_or((false, Cost::Linear), |(_, cost)| cost)
    }

    pub(super) fn choose_in_pool(&mut self, mut pool: Pool) -> Vec<Task> {
        let Some((at, _)) = self.next_entry(&pool) else {
            return vec![Task::Pool(pool)];
        };
        self.serve_many(&pool);
        let copies = if self.places.has_distinct_operands {
            1
        } else {
            copies(&pool, &pool.entries[at].item)
        };
        let PoolItem { item, class } = pool.entries.remove(at);
        if copies > 1 {
            pool.entries.retain(|entry| entry.item != item);
        }
        let mut next = match &item {
            Item::One(pattern) if copies == 1 => self.pick(&mut pool, pattern, class.as_ref()),
            Item::One(_) | Item::Several(_) | Item::Run(_) => self.share(&mut pool, &item, copies),
            _ if self.join_in_pool(&mut pool, &item) => return Vec::new(),
            _ => Vec::new(),
        };
        next.push(Task::Pool(pool));
        next
    }

    fn pick(&mut self, pool: &mut Pool, pattern: &Pat, class: Option<&Class>) -> Vec<Task> {
        let list = pool.list;
        let taken = pool.taken;
        let is_distinct = pool.is_distinct;
        let is_decided =
            class.is_some_and(|class| class.is_exact) && pattern.part().binds().next().is_none();
        let unchecked = pattern.without_guards(class.map_or(&[], |class| &class.passed));
        let class = class.map(|class| {
            (
                self.places.place(Op::List(ListOp::Classes(list))),
                class.number,
            )
        });
        let key = self
            .key(pattern)
            .filter(|_| pool.is_bag())
            .map(|(key, _)| key);
        let hashed = self
            .known_part(pattern)
            .map(|(path, term)| Lookup::Hashed(path, term));
        let lookup = if key.as_ref().is_some_and(Key::has_value) {
            key.map(Lookup::Sorted)
        } else {
            hashed.or(key.map(Lookup::Sorted))
        };
        let is_named = pattern.part().always_binds()
            || is_ground(pattern) && !self.places.has_distinct_operands;
        pool.taken = self.choice(
            Op::Choice(ChoiceOp::Pick {
                list,
                taken,
                class,
                lookup,
                is_distinct,
                has_own_place: pool.placed_apart.contains(pattern),
            }),
            is_named,
        );
        if is_decided {
            Vec::new()
        } else {
            vec![Task::Term(self.picked(pool), unchecked)]
        }
    }

    fn share(&mut self, pool: &mut Pool, item: &Item, copies: usize) -> Vec<Task> {
        let list = pool.list;
        let taken = pool.taken;
        let name = item.single().map_or(item.part(), Pat::part).variable();
        let mut fitting = |item: &Item| {
            unit(item)
                .filter(|_| self.are_bound(&item.part().needs()))
                .map(|unit| self.fitting(list, unit))
        };
        let allowed = fitting(item);
        let is_covered = pool.is_closed && pool.spare.1 == Some(0) && !pool.entries.is_empty();
        let others = is_covered
            .then(|| pool.items().map(&mut fitting).collect::<Option<_>>())
            .flatten();
        let is_last =
            pool.is_closed && pool.entries.is_empty() && pool.spare.1 == Some(pool.spare.0);
        let most_first = matches!(
            item,
            Item::Run(Run {
                most_first: true,
                ..
            })
        );
        let share = Share {
            sizes: item.width(),
            copies,
            reserve: pool.least_width(),
            is_last,
            most_first,
            allowed,
            others,
        };
        let take = self.choice(
            Op::Choice(ChoiceOp::Subset { list, taken, share }),
            name.is_some(),
        );
        (pool.taken, pool.is_counted) = (take, false);
        if let Some(name) = name {
            let binding = match item {
                Item::One(_) => Binding::new(self.picked(pool), Form::Term),
                _ => self.operands(pool, item, Op::Value(ValueOp::Part { list, take })),
            };
            self.meet(name, binding);
        }
        let unchecked = unit(item).filter(|_| allowed.is_none());
        unchecked
            .map(|unit| Task::CheckTake(item.part().needs(), list, take, unit.clone()))
            .into_iter()
            .collect()
    }

    /// Gives whether the branches have finished the list.
    fn join_in_pool(&mut self, pool: &mut Pool, item: &Item) -> bool {
        let name = item.part().variable();
        let before = pool.taken;
        let is_closed = pool.is_finished() && name.is_none();
        let (cases, is_named) = self.branches(item);
        let spare = (pool.least_width(), is_closed.then_some(0));
        let branch = |items: &Vec<Item>| {
            let mut branch = Pool {
                entries: Vec::new(),
                spare,
                is_closed,
                is_counted: false,
                of: pool.of.clone(),
                placed_apart: pool.placed_apart.clone(),
                ..*pool
            };
            branch.add(items);
            vec![Task::Pool(branch)]
        };
        let inner = name.map_or(item.clone(), |_| Item::Either(cases.clone()));
        let Some(choice) = self.join(inner.part(), cases.iter().map(branch).collect(), is_named)
        else {
            return true;
        };
        (pool.taken, pool.is_counted) = (
            self.places
                .place(Op::Term(TermOp::Output(choice, 0, false))),
            false,
        );
        if let Some(name) = name {
            let take = self.places.place(Op::List(ListOp::Since {
                take: pool.taken,
                before,
            }));
            let part = self.operands(
                pool,
                item,
                Op::Value(ValueOp::Part {
                    list: pool.list,
                    take,
                }),
            );
            self.meet(name, part);
        }
        false
    }
}

fn unit(item: &Item) -> Option<&Pat> {
    match item {
        Item::Run(run) => run.unit.as_ref()?.first()?.single(),
        _ => None,
    }
}

/// How often a bare variable stands in the list.
fn copies(pool: &Pool, item: &Item) -> usize {
    let is_bare = match item {
        Item::One(pattern) => pattern.as_variable().is_some(),
        other => matches!(
            other,
            Item::Several(Some(_))
                | Item::Run(Run {
                    name: Some(_),
                    unit: None,
                    ..
                })
        ),
    };
    if is_bare {
        pool.items().filter(|other| *other == item).count()
    } else {
        1
    }
}

/// Whether all that the pattern matches is equivalent.
fn is_ground(pattern: &Pat) -> bool {
    match pattern {
        Pat::Node(family, variant, fields) => {
            let variant = &family.variants[*variant];
            !variant.is_open
                && variant
                    .fields
                    .iter()
                    .zip(&**fields)
                    .all(|(field, pattern)| field.is_skipped || is_ground(pattern))
        }
        Pat::List(list) => {
            list.of
                .symbol()
                .is_none_or(|symbol| symbol.labels().is_empty())
                && list
                    .items
                    .iter()
                    .all(|item| item.single().is_some_and(is_ground))
        }
        Pat::Scalar(_, values) | Pat::Text(values) => values.only().is_some(),
        other => matches!(other, Pat::Equal(_)),
    }
}
