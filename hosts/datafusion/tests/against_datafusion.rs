//! The rule keeps values, and does as much as `ExprSimplifier`.

mod seeded;

use std::sync::Arc;

use datafusion_common::DFSchema;
use datafusion_common::arrow::array::{
    ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch,
};
use datafusion_expr::execution_props::ExecutionProps;
use datafusion_expr::{Expr, col, lit, table_scan, when};
use datafusion_optimizer::{Optimizer, OptimizerContext};
use datafusion_physical_expr::create_physical_expr;
use fastrand::Rng;
use termatch_datafusion::{SimplifyIdentities, simplify};

use self::seeded::{boolean, integer, peer, schema, size};

fn batch(rng: &mut Rng, schema: &DFSchema) -> RecordBatch {
    let column = |number: usize| -> ArrayRef {
        let values =
            (0..200).map(|_| Some(rng.i64(-3..4)).filter(|_| number % 3 != 2 || rng.u8(..3) > 0));
        if number < 3 {
            Arc::new(
                values
                    .map(|value| value.map(|value| value > 0))
                    .collect::<BooleanArray>(),
            )
        } else {
            Arc::new(values.collect::<Int64Array>())
        }
    };
    RecordBatch::try_new(schema.inner().clone(), (0..6).map(column).collect()).unwrap()
}

fn values(e: &Expr, schema: &DFSchema, batch: &RecordBatch) -> ArrayRef {
    let physical =
        create_physical_expr(e, schema, &ExecutionProps::new(), &Default::default()).unwrap();
    physical
        .evaluate(batch)
        .unwrap()
        .into_array(batch.num_rows())
        .unwrap()
}

#[test]
fn values_are_equal_and_results_no_larger() {
    let rng =
        &mut Rng::with_seed(std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let schema = schema();
    let batch = batch(rng, &schema);
    let peer = peer(&schema);
    for round in 0..3000 {
        let e = if round % 3 == 0 {
            integer(rng, 3)
        } else {
            boolean(rng, 1 + round % 4)
        };
        let ours = simplify(e.clone(), &schema).unwrap().data;
        let theirs = peer.simplify(e.clone()).unwrap();
        assert_eq!(
            &values(&ours, &schema, &batch),
            &values(&e, &schema, &batch),
            "{e} gave {ours}"
        );
        assert!(
            size(&ours) <= size(&theirs),
            "{} gave {}, and not {}",
            show(&e),
            show(&ours),
            show(&theirs)
        );
    }
}

#[test]
fn literals_that_look_different_may_equal_one_value() {
    let column: ArrayRef = Arc::new(Float64Array::from(vec![0.0, -0.0, 1.0, 2f64.powi(60)]));
    let batch = RecordBatch::try_from_iter([("f", column)]).unwrap();
    let schema = DFSchema::try_from(batch.schema()).unwrap();
    let both = |a: Expr, b: Expr| col("f").eq(a).and(col("f").not_eq(b));

    let zeros = both(lit(0.0), lit(-0.0));
    let simple = simplify(zeros.clone(), &schema).unwrap().data;
    assert_eq!(
        &values(&simple, &schema, &batch),
        &values(&zeros, &schema, &batch)
    );
    let rounded = both(lit(1i64 << 60), lit((1i64 << 60) + 1));
    assert!(!simplify(rounded, &schema).unwrap().transformed);
}

#[test]
fn a_condition_absorbs_an_or_that_has_been_factored() {
    let both = col("p").and(col("q"));
    let factored = col("p").and(col("q").or(col("r")));
    let e = both.clone().and(factored.or(col("i").lt(col("j"))));
    assert_eq!(simplify(e, &schema()).unwrap().data, both);
}

#[test]
fn an_and_absorbs_what_implies_it() {
    let both = col("q").or(col("p")).and(col("p").or(col("r")));
    let e = both.clone().or(col("p"));
    assert_eq!(simplify(e, &schema()).unwrap().data, both);
}

#[test]
fn a_failing_guard_is_an_error() {
    let e = col("absent").and(Expr::Not(Box::new(col("absent"))));
    assert!(
        simplify(e, &schema())
            .unwrap_err()
            .to_string()
            .contains("absent")
    );
}

#[test]
fn the_optimizer_runs_the_rule_and_keeps_names() {
    let case = when(col("p").or(lit(false)), col("i") * lit(1i64))
        .end()
        .unwrap();
    let scan = table_scan(Some("t"), schema().as_arrow(), None).unwrap();
    let plan = scan
        .filter(col("q").and(col("r")).and(col("q")))
        .unwrap()
        .project([case])
        .unwrap()
        .build()
        .unwrap();
    let optimizer = Optimizer::with_rules(vec![Arc::new(SimplifyIdentities)]);
    let optimized = optimizer
        .optimize(plan.clone(), &OptimizerContext::new(), |_, _| {})
        .unwrap();
    assert_eq!(optimized.schema(), plan.schema());
    let text = optimized.to_string();
    assert!(
        text.contains("Projection: CASE WHEN t.p THEN t.i END AS")
            && text.contains("Filter: t.q AND t.r\n"),
        "{text}"
    );
}

/// DataFusion prints no brackets after `NOT`.
fn show(e: &Expr) -> String {
    match e {
        Expr::Not(inner) => format!("!{}", show(inner)),
        Expr::BinaryExpr(binary) => format!(
            "({} {} {})",
            show(&binary.left),
            binary.op,
            show(&binary.right)
        ),
        other => other.to_string(),
    }
}
