//! Which expressions of a statement may be rewritten.
//!
//! A database matches the keys of `GROUP BY`, `DISTINCT` and `ORDER BY` with other expressions by their form,
//! and takes a constant key for the number of a column. So keys stay as they are, and so does whatever may
//! have to match one.

use std::convert::Infallible;
use std::ops::ControlFlow;

use sqlparser::ast::{
    Expr, GroupByExpr, JoinConstraint, JoinOperator, Query, Select, SelectItem, SetExpr, Statement,
    TableFactor, TableWithJoins, Visit, Visitor,
};

use crate::source::operands;

/// Calls `found` with each predicate, also with those of subqueries.
pub fn for_each(statement: &Statement, found: impl FnMut(&Expr)) {
    let ControlFlow::Continue(()) = statement.visit(&mut Finder(found));
}

struct Finder<F>(F);

impl<F: FnMut(&Expr)> Finder<F> {
    /// Gives `root`, and the conditions of each `CASE` among its operands.
    fn predicate(&mut self, root: &Expr) {
        (self.0)(root);
        let mut pending = vec![root];
        while let Some(part) = pending.pop() {
            pending.extend(operands(part));
            if let Expr::Case {
                operand: None,
                conditions,
                ..
            } = part
            {
                for case in conditions {
                    self.predicate(&case.condition);
                }
            }
        }
    }

    fn filter(&mut self, filter: Option<&Expr>) {
        if let Some(filter) = filter {
            self.predicate(filter);
        }
    }

    fn joins(&mut self, table: &TableWithJoins) {
        for join in &table.joins {
            self.filter(condition(&join.join_operator));
        }
    }
}

impl<F: FnMut(&Expr)> Visitor for Finder<F> {
    type Break = Infallible;

    fn pre_visit_statement(&mut self, statement: &Statement) -> ControlFlow<Infallible> {
        match statement {
            Statement::Update(update) => self.filter(update.selection.as_ref()),
            Statement::Delete(delete) => self.filter(delete.selection.as_ref()),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn pre_visit_query(&mut self, query: &Query) -> ControlFlow<Infallible> {
        if let SetExpr::Select(select) = &*query.body
            && (query.order_by.is_none() || select.distinct.is_none())
            && groups_by_columns(select)
        {
            for item in &select.projection {
                if let SelectItem::UnnamedExpr(expr) | SelectItem::ExprWithAlias { expr, .. } = item
                {
                    self.predicate(expr);
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn pre_visit_select(&mut self, select: &Select) -> ControlFlow<Infallible> {
        select.from.iter().for_each(|table| self.joins(table));
        self.filter(select.selection.as_ref());
        if groups_by_columns(select) {
            self.filter(select.having.as_ref());
        }
        ControlFlow::Continue(())
    }

    fn pre_visit_table_factor(&mut self, factor: &TableFactor) -> ControlFlow<Infallible> {
        if let TableFactor::NestedJoin {
            table_with_joins, ..
        } = factor
        {
            self.joins(table_with_joins);
        }
        ControlFlow::Continue(())
    }
}

fn condition(join: &JoinOperator) -> Option<&Expr> {
    use JoinOperator::{FullOuter, Inner, Join, Left, LeftOuter, Right, RightOuter};
    let (Join(constraint)
    | Inner(constraint)
    | Left(constraint)
    | LeftOuter(constraint)
    | Right(constraint)
    | RightOuter(constraint)
    | FullOuter(constraint)) = join
    else {
        return None;
    };
    match constraint {
        JoinConstraint::On(condition) => Some(condition),
        _ => None,
    }
}

/// Whether each grouping key, if there are any, is a column of a table.
fn groups_by_columns(select: &Select) -> bool {
    let is_alias = |name: &str| {
        select.projection.iter().any(|item| match item {
            SelectItem::ExprWithAlias { alias, .. } => alias.value.eq_ignore_ascii_case(name),
            _ => false,
        })
    };
    let is_column = |key: &Expr| match key {
        Expr::Identifier(name) => !is_alias(&name.value),
        other => matches!(other, Expr::CompoundIdentifier(_)),
    };
    matches!(&select.group_by, GroupByExpr::Expressions(keys, _) if keys.iter().all(is_column))
}
