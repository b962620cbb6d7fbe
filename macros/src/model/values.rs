//! Sets of constructors, numbers, characters, strings or lengths, all as ranges of numbers.

/// Inclusive ranges, sorted, that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Values(Vec<(u128, u128)>);

impl Values {
    pub fn range(least: u128, most: u128) -> Self {
        Self(if least <= most {
            vec![(least, most)]
        } else {
            Vec::new()
        })
    }

    pub fn one(value: usize) -> Self {
        Self::range(value as u128, value as u128)
    }

    pub fn all() -> Self {
        Self::range(0, u128::MAX)
    }

    /// The lengths from `least` to `most`, or without end.
    pub fn lengths(least: usize, most: Option<usize>) -> Self {
        Self::range(least as u128, most.map_or(u128::MAX, |most| most as u128))
    }

    pub fn ranges(&self) -> &[(u128, u128)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn least(&self) -> Option<u128> {
        self.0.first().map(|range| range.0)
    }

    pub fn only(&self) -> Option<u128> {
        self.least().filter(|&least| self.0 == [(least, least)])
    }

    pub fn contains(&self, value: u128) -> bool {
        let after = self.0.partition_point(|range| range.1 < value);
        self.0.get(after).is_some_and(|range| range.0 <= value)
    }

    pub fn includes(&self, other: &Self) -> bool {
        other.0.iter().all(|inner| {
            self.0
                .iter()
                .any(|outer| outer.0 <= inner.0 && inner.1 <= outer.1)
        })
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0
            .iter()
            .any(|a| other.0.iter().any(|b| a.0 <= b.1 && b.0 <= a.1))
    }

    /// The members below `limit`.
    pub fn below(&self, limit: usize) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(move |&(least, most)| {
            (least..=most)
                .take_while(move |&value| value < limit as u128)
                .map(|value| value as usize)
        })
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::from_ranges(
            sets.into_iter()
                .flat_map(|set| set.0.iter().copied())
                .collect(),
        )
    }

    pub fn from_ranges(mut ranges: Vec<(u128, u128)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = next.0 <= last.1.saturating_add(1);
            if touches {
                last.1 = last.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut next = Some(0);
        for &(least, most) in &self.0 {
            gaps.extend(
                next.filter(|&next| next < least)
                    .map(|next| (next, least - 1)),
            );
            next = most.checked_add(1);
        }
        gaps.extend(next.map(|next| (next, u128::MAX)));
        Self(gaps)
    }

    pub fn without(&self, other: &Self) -> Self {
        Self::union([&self.complement(), other]).complement()
    }

    pub fn and(&self, other: &Self) -> Self {
        self.without(&other.complement())
    }

    /// Cuts this set into the fewest pieces that each of `sets` includes whole or not at all. Gives
    /// each piece with the numbers of the sets that include it.
    pub fn split(&self, sets: &[&Self]) -> Vec<(Self, Vec<usize>)> {
        let ends = sets
            .iter()
            .chain([&self])
            .flat_map(|set| &set.0)
            .flat_map(|range| [Some(range.0), range.1.checked_add(1)]);
        let mut starts: Vec<u128> = ends.flatten().collect();
        starts.sort_unstable();
        starts.dedup();
        let mut members = vec![Vec::new(); starts.len()];
        for (number, set) in sets.iter().enumerate() {
            for &(least, most) in &set.0 {
                let covered = starts.partition_point(|&start| start < least)
                    ..starts.partition_point(|&start| start <= most);
                members[covered]
                    .iter_mut()
                    .for_each(|members| members.push(number));
            }
        }
        let mut pieces = std::collections::BTreeMap::<Vec<usize>, Vec<(u128, u128)>>::new();
        for (at, members) in members
            .into_iter()
            .enumerate()
            .filter(|&(at, _)| self.contains(starts[at]))
        {
            let most = starts.get(at + 1).map_or(u128::MAX, |next| next - 1);
            pieces.entry(members).or_default().push((starts[at], most));
        }
        let mut pieces: Vec<_> = pieces
            .into_iter()
            .map(|(members, ranges)| (Self::from_ranges(ranges), members))
            .collect();
        pieces.sort_unstable();
        pieces
    }
}
