//! A bound on the ways that a rule may try.

use std::fmt;

use crate::automaton::places::{ChoiceOp, Goal, ListOp, NetId, Op, Places, TestOp};
use crate::model::{ListPattern, Pat};

/// `(2^n)^splits · n^degree`, without constant factors.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    splits: usize,
    degree: usize,
}

impl Cost {
    const LINEAR: Self = Self {
        splits: 0,
        degree: 1,
    };

    fn times(self, other: Self) -> Self {
        Self {
            splits: self.splits + other.splits,
            degree: self.degree + other.degree,
        }
    }
}

pub fn of(places: &Places, goals: &[Goal]) -> Cost {
    let inside = |net: &NetId| {
        places.nets[net.0]
            .iter()
            .map(|branch| of(places, &branch.goals))
            .max()
            .unwrap_or_default()
    };
    let mut ways = Cost::default();
    let mut worst = Cost::default();
    let mut is_remembered = false;
    for goal in goals.iter().filter(|goal| !matches!(goal, Goal::Is(..))) {
        let (outcomes, work) = match &places[goal.place()].op {
            Op::Test(TestOp::Enter { .. }) => {
                is_remembered = true;
                continue;
            }
            Op::Choice(ChoiceOp::Cut { .. } | ChoiceOp::Repeat { .. })
                if std::mem::take(&mut is_remembered) =>
            {
                (Cost::default(), Cost::default())
            }
            Op::Choice(ChoiceOp::Cut { .. } | ChoiceOp::Pick { .. } | ChoiceOp::Deep(..)) => {
                (Cost::LINEAR, Cost::default())
            }
            Op::Choice(ChoiceOp::Repeat { unit, .. }) => (Cost::LINEAR, inside(unit)),
            Op::Choice(ChoiceOp::Subset { share, .. }) if share.sizes.1 == Some(1) => {
                (Cost::LINEAR, Cost::default())
            }
            Op::Choice(ChoiceOp::Subset { .. }) => (
                Cost {
                    splits: 1,
                    degree: 0,
                },
                Cost::default(),
            ),
            Op::Choice(ChoiceOp::Join(net)) => (inside(net), Cost::default()),
            Op::Test(TestOp::Exists(net) | TestOp::Not(net)) => (Cost::default(), inside(net)),
            Op::List(ListOp::Fitting { net, .. }) => {
                (Cost::default(), inside(net).times(Cost::LINEAR))
            }
            Op::List(ListOp::Classes(_))
            | Op::Test(TestOp::HasTwins(_) | TestOp::CanServe { .. }) => {
                (Cost::default(), Cost::LINEAR)
            }
            _ => continue,
        };
        ways = ways.times(outcomes);
        worst = worst.max(ways.times(work));
    }
    worst
}

/// A bound from the pattern alone, for a search that a table drives.
pub fn of_pattern(pattern: &Pat) -> Cost {
    let of_list = |list: &ListPattern| {
        let runs = list
            .items
            .iter()
            .filter(|item| item.width().1.is_none())
            .count();
        let picks = list
            .items
            .iter()
            .filter(|item| item.width().1 == Some(1))
            .count();
        match list.of.is_unordered() {
            true => Cost {
                splits: runs.saturating_sub(1),
                degree: picks,
            },
            false => Cost {
                splits: 0,
                degree: runs.saturating_sub(1),
            },
        }
    };
    let costs = pattern
        .part()
        .walk()
        .filter_map(|part| match part.pattern()? {
            Pat::List(list) => Some(of_list(list)),
            Pat::Deep(..) => Some(Cost::LINEAR),
            _ => None,
        });
    costs.fold(Cost::default(), Cost::times)
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let polynomial = match self.degree {
            0 => None,
            1 => Some("n".into()),
            degree => Some(format!("n^{degree}")),
        };
        let exponential = (self.splits > 0).then(|| format!("{}^n", 1u128 << self.splits.min(100)));
        let factors: Vec<String> = polynomial.into_iter().chain(exponential).collect();
        write!(
            f,
            "O({})",
            if factors.is_empty() {
                "1".into()
            } else {
                factors.join(" · ")
            }
        )
    }
}
