//! Finding the first of many rows by a net that finds them all.
//!
//! The automaton of `first` cuts its rows before each one that it may not copy. With many guards or commutative pairs,
//! that leaves a search for almost each rule. The net of `every` copies no row and needs no cut, so it serves instead,
//! and the earliest of its matches wins.
//!
//! A guard may run only once all earlier rules have failed. So the net takes a row with Rust code only as far as that
//! code, and *marks* it. Each marked row that is earlier than the best match is then tried by itself. Take the subject
//! `Add(Num(0), Neg(y))`, where `Add` is commutative:
//!
//! | rule | in the net | afterwards |
//! |---|---|---|
//! | `Add(Mul(a, b), c) if f(a)` | fails | |
//! | `Add(Neg(a), b) if g(a)` | is marked | is tried, and wins if `g(y)` holds |
//! | `Add(Num(0), a)` | is the best match | wins otherwise |
//! | `Add(Num(n), a) if h(n)` | is marked, or passed over | is too late |

use super::builder::Builder;
use super::graph::{Node, NodeId};
use super::places::{ChoiceOp, Goal, Op, TestOp};
use super::settings::Scan;
use super::steps::Row;

/// Fewer rows are tried as quickly in turn, unless they share a loop.
const MANY: usize = 16;

impl Builder<'_> {
    /// The node for some leading `rows`, and their number. None unless those are more than the `used` ones that
    /// `first` would take. `is_at_loop` if it would open a loop for them.
    pub(super) fn earliest(
        &mut self,
        rows: &[Row],
        used: usize,
        is_at_loop: bool,
    ) -> Option<(NodeId, usize)> {
        if used == rows.len() || !self.is_outermost || self.settings.scan != Scan::Adaptive {
            return None;
        }
        let count: usize = rows
            .iter()
            .take_while(|row| self.may_enter_net(row))
            .count();
        let least_gain: usize = if is_at_loop { 1 } else { MANY };
        if count < used + least_gain {
            return None;
        }

        let mut in_net: Vec<Row> = Vec::new();
        let mut marked: Vec<(usize, NodeId)> = Vec::new();
        for row in &rows[..count] {
            let straight: usize = self.straight_goals(row);
            if straight < row.left.len() {
                marked.push((row.line, self.apart(|this| this.first(vec![row.clone()]))));
            }
            in_net.push(Row {
                line: row.line,
                left: row.left[..straight].into(),
            });
        }
        self.marked = marked.iter().map(|&(line, _)| line).collect();
        let mut body: NodeId = self.apart(|this| this.every(in_net));
        self.marked.clear();
        if !marked.is_empty() {
            body = self.node(Node::Marking(body, marked));
        }
        Some((self.node(Node::Best(rows[0].line, body)), count))
    }

    /// Whether the only loops of `row` before its Rust code are those over the orders of pairs.
    fn may_enter_net(&self, row: &Row) -> bool {
        match self.lines.left(row).nth(self.straight_goals(row)) {
            None => true,
            Some(step) => match &self.places[step.goal.place()].op {
                Op::Test(_) => true,
                _ => self.places.is_clause(step.goal.place()),
            },
        }
    }

    /// How many of the goals that `row` has left, from the first on, have no effect and a bounded number of outcomes.
    fn straight_goals(&self, row: &Row) -> usize {
        let goals = self.lines.left(row).map(|step| &step.goal);
        let is_straight = |goal: &&Goal| match goal {
            Goal::Is(..) => true,
            _ => matches!(
                self.places[goal.place()].op,
                Op::Test(TestOp::Same(..)) | Op::Choice(ChoiceOp::Swap { .. })
            ),
        };
        goals.take_while(is_straight).count()
    }
}
