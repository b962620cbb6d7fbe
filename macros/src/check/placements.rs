//! The ways to lay a list pattern over a given number of operands.

use super::shape::{Bound, ListShape, Shape, Slot};

pub struct Placer<'a> {
    pub steps: &'a mut usize,
}

pub type Rows = Vec<Vec<Shape>>;

impl Placer<'_> {
    /// The rows for exactly `count` operands. Unless `permutes`, an unordered list gets one order of each.
    pub fn exact(
        &mut self,
        list: &ListShape,
        count: usize,
        permutes: bool,
    ) -> Result<Rows, OutOfSteps> {
        self.rows(list, count, None, permutes)
    }

    /// The rows for more than `front + back` operands, of which only the first and the last have columns.
    pub fn long(
        &mut self,
        list: &ListShape,
        (front, back): (usize, usize),
        bound: Bound,
        permutes: bool,
    ) -> Result<Rows, OutOfSteps> {
        if Slot::width(&list.slots).1.is_some() {
            return Ok(Vec::new());
        }
        if bound == Bound::Under {
            return self.rows(list, front + back, Some(front), permutes);
        }
        let single = |slot: &Slot| match slot {
            Slot::One(shape) => Some(shape.clone()),
            _ => None,
        };
        let mut row = vec![Shape::Any; front + back];
        if list.is_unordered {
            // The operands can be put in any order, but only by the pattern that is asked about.
            row.iter_mut()
                .zip(list.slots.iter().filter_map(single).filter(|_| !permutes))
                .for_each(|(column, shape)| *column = shape);
        } else {
            row[..front]
                .iter_mut()
                .zip(list.slots.iter().map_while(single))
                .for_each(|(column, shape)| *column = shape);
            row[front..]
                .iter_mut()
                .rev()
                .zip(list.slots.iter().rev().map_while(single))
                .for_each(|(column, shape)| *column = shape);
        }
        Ok(vec![row])
    }

    /// If there is a `gap`, some unconstrained run must reach over that position.
    fn rows(
        &mut self,
        list: &ListShape,
        count: usize,
        gap: Option<usize>,
        permutes: bool,
    ) -> Result<Rows, OutOfSteps> {
        let gap = gap.map(|at| {
            if list.is_unordered {
                0..=count
            } else {
                at..=at
            }
        });
        let mut rows = Rows::new();
        let mut pending = vec![(
            list.slots.iter().rev().collect::<Vec<_>>(),
            Vec::new(),
            gap.is_none(),
        )];
        while let Some((mut slots, mut row, is_bridged)) = pending.pop() {
            spend(self.steps, 1 + row.len() / 4)?;
            let room = count - row.len();
            match slots.pop() {
                None if room == 0 && is_bridged && !rows.contains(&row) => rows.push(row),
                Some(Slot::One(shape)) if room > 0 && *shape != Shape::Never => {
                    row.push(shape.clone());
                    pending.push((slots, row, is_bridged));
                }
                Some(slot @ Slot::Gap) => {
                    let is_bridged =
                        is_bridged || gap.as_ref().is_some_and(|gap| gap.contains(&row.len()));
                    if room > 0 {
                        pending.push((
                            [&slots[..], &[slot]].concat(),
                            [&row[..], &[Shape::Any]].concat(),
                            is_bridged,
                        ));
                    }
                    pending.push((slots, row, is_bridged));
                }
                Some(slot @ Slot::Star(unit)) => {
                    pending.push((
                        slots
                            .iter()
                            .copied()
                            .chain([slot])
                            .chain(unit.iter().rev())
                            .collect(),
                        row.clone(),
                        is_bridged,
                    ));
                    pending.push((slots, row, is_bridged));
                }
                Some(Slot::Either(cases)) => {
                    pending.extend(cases.iter().map(|case| {
                        (
                            slots.iter().copied().chain(case.iter().rev()).collect(),
                            row.clone(),
                            is_bridged,
                        )
                    }));
                }
                None | Some(Slot::One(_)) => {}
            }
        }
        if !(list.is_unordered && permutes) {
            return Ok(rows);
        }
        let mut orders = Rows::new();
        for row in rows {
            self.permute(row, 0, &mut orders)?;
        }
        Ok(orders)
    }

    /// Adds each distinct order of `row[from..]`.
    fn permute(&mut self, row: Vec<Shape>, from: usize, out: &mut Rows) -> Result<(), OutOfSteps> {
        spend(self.steps, 1 + row.len() / 4)?;
        if row[from..].iter().all(|shape| *shape == row[from]) {
            out.push(row);
            return Ok(());
        }
        for next in (from..row.len()).filter(|&next| !row[from..next].contains(&row[next])) {
            let mut order = row.clone();
            order.swap(from, next);
            self.permute(order, from + 1, out)?;
        }
        Ok(())
    }
}

pub struct OutOfSteps;

/// Takes `count` of the `steps` that are left.
pub fn spend(steps: &mut usize, count: usize) -> Result<(), OutOfSteps> {
    let left = steps.checked_sub(count);
    *steps = left.unwrap_or(0);
    left.map(drop).ok_or(OutOfSteps)
}
