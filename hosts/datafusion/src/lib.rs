//! An optimizer rule for DataFusion, with the Boolean and arithmetic identities of its `ExprSimplifier`.

mod identities;

use datafusion_common::tree_node::{Transformed, TreeNode, TreeNodeRecursion};
use datafusion_common::{DFSchema, Result};
use datafusion_expr::expr_rewriter::NamePreserver;
use datafusion_expr::utils::merge_schema;
use datafusion_expr::{Expr, LogicalPlan};
use datafusion_optimizer::{ApplyOrder, OptimizerConfig, OptimizerRule};
use termatch::{Apply, Pass};

use self::identities::Identities;

/// Applies the identities to `expr`, whose columns are those of `schema`.
///
/// # Errors
///
/// If a rule asks for the type or the nullability of a column that the schema lacks.
pub fn simplify(expr: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    let mut expr = simplify_inside(expr, schema)?;
    expr.transformed |= Identities { schema }
        .try_apply(&mut expr.data, Pass::Normalize)?
        .changed();
    Ok(expr)
}

/// DataFusion's traversal finds the operands that a pass does not come to, such as those of a `CASE`.
fn simplify_inside(expr: Expr, schema: &DFSchema) -> Result<Transformed<Expr>> {
    if !identities::hides_operands(&expr) {
        return Ok(Transformed::no(expr));
    }
    expr.transform_down(|part| {
        if identities::is_entered(&part) {
            return Ok(Transformed::no(part));
        }
        let part = part.map_children(|child| simplify(child, schema))?;
        Ok(Transformed::new(
            part.data,
            part.transformed,
            TreeNodeRecursion::Jump,
        ))
    })
}

/// The rule, for `Optimizer::with_rules`. It rewrites filters and projections.
#[derive(Debug)]
pub struct SimplifyIdentities;

impl OptimizerRule for SimplifyIdentities {
    fn name(&self) -> &str {
        "simplify_identities"
    }

    fn apply_order(&self) -> Option<ApplyOrder> {
        Some(ApplyOrder::BottomUp)
    }

    fn rewrite(
        &self,
        plan: LogicalPlan,
        _: &dyn OptimizerConfig,
    ) -> Result<Transformed<LogicalPlan>> {
        if !matches!(plan, LogicalPlan::Filter(_) | LogicalPlan::Projection(_)) {
            return Ok(Transformed::no(plan));
        }
        let schema = merge_schema(&plan.inputs());
        let names = NamePreserver::new(&plan);
        plan.map_expressions(|expr| {
            let name = names.save(&expr);
            Ok(simplify(expr, &schema)?.update_data(|expr| name.restore(expr)))
        })
    }
}
