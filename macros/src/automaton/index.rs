//! Which rows can still win, and which places any matcher must inspect.
//!
//! These are the representative sets and the indexes of Sekar, Ramesh and Ramakrishnan. Both come
//! down to one question: does some subject fit a row and escape all the rows before it?

use super::places::{Goal, PlaceId, Places};
use super::steps::{Lines, Row};
use crate::model::Values;

type Tests<'a> = Vec<(PlaceId, &'a Values)>;

/// The branches that one question may try. Past that, the answer is that some subject escapes.
const EFFORT: usize = 2_000;

pub struct Indexer<'a> {
    pub places: &'a Places,
    pub lines: &'a Lines,
}

impl Indexer<'_> {
    fn tests<'r>(&'r self, row: &'r Row) -> Tests<'r> {
        let before_search = self.lines.left(row).take_while(|step| !step.is_barrier);
        let tests = before_search.filter_map(|step| match &step.goal {
            Goal::Is(place, values) => Some((*place, values)),
            _ => None,
        });
        tests.collect()
    }

    /// Drops the rows that plain earlier rows cover.
    pub fn representatives(&self, rows: &[Row]) -> Vec<Row> {
        let mut kept = Vec::new();
        let mut covering = Vec::new();
        for row in rows {
            let tests = self.tests(row);
            if self.escapes(&tests, &covering) {
                kept.push(row.clone());
                covering.extend(self.lines.is_plain(row).then_some(tests));
            }
        }
        kept
    }

    /// Whether no row can be seen to win without a look at `place`.
    pub fn is_index(&self, rows: &[Row], place: PlaceId) -> bool {
        let mut earlier: Vec<Tests<'_>> = Vec::new();
        for row in rows {
            let mut tests = self.tests(row);
            if self.lines.asks(row, place).is_none() && self.escapes(&tests, &earlier) {
                return false;
            }
            tests.retain(|test| {
                self.places
                    .ancestors(test.0)
                    .all(|ancestor| ancestor != place)
            });
            earlier.push(tests);
        }
        true
    }

    fn escapes(&self, row: &Tests<'_>, earlier: &[Tests<'_>]) -> bool {
        let mut allowed: Vec<(PlaceId, Values)> = row
            .iter()
            .map(|&(place, values)| (place, values.clone()))
            .collect();
        self.escape(&mut allowed, earlier, &mut { EFFORT })
    }

    /// `allowed` says what each place may be. Its later entries override the earlier ones.
    fn escape(
        &self,
        allowed: &mut Vec<(PlaceId, Values)>,
        rows: &[Tests<'_>],
        effort: &mut usize,
    ) -> bool {
        let find = |allowed: &[(PlaceId, Values)], place: PlaceId| {
            allowed.iter().rposition(|entry| entry.0 == place)
        };
        let may_match = |row: &Tests<'_>| {
            row.iter().all(|&(place, values)| {
                find(allowed, place).is_none_or(|at| allowed[at].1.meets(values))
            })
        };
        let Some(first) = rows.iter().position(may_match).filter(|_| *effort > 0) else {
            return true;
        };
        *effort -= 1;

        let depth = allowed.len();
        let escapes = rows[first].iter().any(|&(place, values)| {
            let possible = find(allowed, place).map_or_else(
                || self.places.domain(place).values(),
                |at| allowed[at].1.clone(),
            );
            if values.includes(&possible) {
                return false;
            }
            allowed.push((place, possible.without(values)));
            let escapes = self.escape(allowed, &rows[first + 1..], effort);
            allowed.pop();
            allowed.push((place, possible.and(values)));
            escapes
        });
        allowed.truncate(depth);
        escapes
    }
}
