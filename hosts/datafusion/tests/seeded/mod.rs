//! Seeded expressions, and DataFusion's own simplifier.

use std::sync::Arc;

use datafusion_common::DFSchema;
use datafusion_common::arrow::datatypes::{DataType, Field, Schema};
use datafusion_common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion_expr::simplify::SimplifyContext;
use datafusion_expr::{Expr, Operator, binary_expr, col, lit};
use datafusion_optimizer::simplify_expressions::ExprSimplifier;
use fastrand::Rng;

/// Booleans `p`, `q` and `r`, and integers `i`, `j` and `k`. The last of each may be NULL.
pub fn schema() -> Arc<DFSchema> {
    let booleans = ["p", "q", "r"].map(|name| Field::new(name, DataType::Boolean, name == "r"));
    let integers = ["i", "j", "k"].map(|name| Field::new(name, DataType::Int64, name == "k"));
    Arc::new(
        Schema::new([booleans, integers].concat())
            .try_into()
            .unwrap(),
    )
}

/// It does not put operands in a canonical order, which the rules do not either.
pub fn peer(schema: &Arc<DFSchema>) -> ExprSimplifier {
    ExprSimplifier::new(
        SimplifyContext::builder()
            .with_schema(schema.clone())
            .build(),
    )
    .with_canonicalize(false)
}

pub fn size(e: &Expr) -> usize {
    let mut size = 0;
    let count = |_: &Expr| {
        size += 1;
        Ok(TreeNodeRecursion::Continue)
    };
    e.apply(count).unwrap();
    size
}

fn either_way(rng: &mut Rng, a: Expr, op: Operator, b: Expr) -> Expr {
    if rng.bool() {
        binary_expr(a, op, b)
    } else {
        binary_expr(b, op, a)
    }
}

pub fn integer(rng: &mut Rng, depth: u32) -> Expr {
    if depth == 0 {
        return col(["i", "j", "k"][rng.usize(..3)]);
    }
    let x = integer(rng, depth - 1);
    let y = integer(rng, 0);
    match rng.u8(..11) {
        0 => either_way(rng, x, Operator::Multiply, lit(1i64)),
        1 => either_way(rng, x, Operator::Multiply, lit(0i64)) + y,
        2 => x / lit(1i64),
        3 => x % lit(1i64) + y,
        4 => -(-x),
        5 => either_way(rng, x, Operator::BitwiseOr, lit(0i64)),
        6 => x.clone() & (x | y),
        7 => ((x.clone() ^ y) ^ x) << lit(0i64),
        8 => x - y,
        _ => x + y,
    }
}

pub fn boolean(rng: &mut Rng, depth: u32) -> Expr {
    if depth == 0 {
        return col(["p", "q", "r"][rng.usize(..3)]);
    }
    let x = boolean(rng, depth - 1);
    let smaller = rng.u32(..depth);
    let y = boolean(rng, smaller);
    let [op, dual] = if rng.bool() {
        [Operator::And, Operator::Or]
    } else {
        [Operator::Or, Operator::And]
    };
    let truth = lit(rng.bool());
    match rng.u8(..12) {
        0 => either_way(rng, x, op, truth),
        1 => either_way(rng, x, Operator::Eq, truth),
        2 => binary_expr(binary_expr(x.clone(), op, y), op, x),
        3 => either_way(rng, binary_expr(x.clone(), dual, y), op, x),
        4 => either_way(rng, Expr::Not(Box::new(x.clone())), op, x),
        5 => Expr::Not(Box::new(x)),
        6 | 7 => binary_expr(x, op, integer(rng, depth - 1).lt(integer(rng, smaller))),
        8 => binary_expr(x, op, integer(rng, smaller).eq(lit(2i64))),
        _ => binary_expr(x, op, y),
    }
}
