//! A quick filter for the rules that may match one subject, so that checking a large block does not
//! compare every pair.

use std::collections::HashMap;

use crate::model::{Pat, Rule};

type Bits = Vec<u64>;

/// The rules that fix the head at one position, and those that fix it to each value.
struct Position {
    fixing: Bits,
    by_head: HashMap<u128, Bits>,
}

pub struct Overlaps {
    positions: Vec<Position>,
    /// For each rule, the positions whose heads it fixes, and to what.
    heads: Vec<Vec<(usize, u128)>>,
}

impl Overlaps {
    pub fn new(rules: &[Rule]) -> Self {
        let empty = || vec![0; rules.len().div_ceil(64)];
        let mut this = Self {
            positions: Vec::new(),
            heads: vec![Vec::new(); rules.len()],
        };
        let mut numbers = HashMap::new();
        for (rule, Rule { pattern, .. }) in rules.iter().enumerate() {
            let mut pending = vec![(pattern, None)];
            while let Some((pattern, path)) = pending.pop() {
                if let Pat::Bind(_, inner) | Pat::Guard(inner, _) = pattern {
                    pending.push((inner, path));
                    continue;
                }
                let Some(head) = pattern.heads().only() else {
                    continue;
                };
                let number = *numbers.entry(path).or_insert(this.positions.len());
                if number == this.positions.len() {
                    this.positions.push(Position {
                        fixing: empty(),
                        by_head: HashMap::new(),
                    });
                }
                let Position { fixing, by_head } = &mut this.positions[number];
                for bits in [fixing, by_head.entry(head).or_insert_with(empty)] {
                    bits[rule / 64] |= 1 << (rule % 64);
                }
                this.heads[rule].push((number, head));
                if let Pat::Node(_, variant, fields) = pattern {
                    pending.extend(
                        fields
                            .iter()
                            .enumerate()
                            .map(|(field, pattern)| (pattern, Some((number, *variant, field)))),
                    );
                }
            }
        }
        this
    }

    /// The rules that may match a subject that `rule` matches, in order.
    pub fn of(&self, rule: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.heads.len();
        let mut bits = vec![u64::MAX; count.div_ceil(64)];
        for &(position, head) in &self.heads[rule] {
            let Position { fixing, by_head } = &self.positions[position];
            for ((word, fixing), agreeing) in bits.iter_mut().zip(fixing).zip(&by_head[&head]) {
                *word &= !fixing | agreeing;
            }
        }
        let members = |(at, word): (usize, u64)| {
            let remaining =
                std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
                    .take_while(|&word| word != 0);
            remaining.map(move |word| 64 * at + word.trailing_zeros() as usize)
        };
        bits.into_iter()
            .enumerate()
            .flat_map(members)
            .take_while(move |&other| other < count)
    }
}
