//! A pass over the predicates of `sqlparser`: beside a visitor by hand, and on long chains of `OR`.

#[path = "../../examples/sql/rules.rs"]
mod example;

use std::alloc::System;

use sqlparser::ast::BinaryOperator::{And, Or};
use sqlparser::ast::{self, UnaryOperator};
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use termatch::{Apply, Pass, rules};
use termatch_benches::measure::{best_of, figure, once, race, row, table, time};

use self::example::{BinaryOperator, Expr, Simplify, Value};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

struct Tidy;

rules! { impl Apply<Expr> for Tidy {
    And(no @ Value { value: Boolean(false), .. }, ..) => no,
    And(Value { value: Boolean(true), .. }, x) => x,
    Or(yes @ Value { value: Boolean(true), .. }, ..) => yes,
    Or(Value { value: Boolean(false), .. }, x) => x,
    And(one x, x, rest*) => And(x, rest*),
    Or(one x, x, rest*) => Or(x, rest*),
    Not(Not(x)) => x,
    Not(IsNull(x)) => IsNotNull(x),
    Not(BinaryOp { left, op: Lt, right }) => BinaryOp { left, op: GtEq, right },
}}

fn bare(mut e: &Expr) -> &Expr {
    while let Expr::Nested(inner) = e {
        e = inner;
    }
    e
}

type Operands<'e> = smallvec::SmallVec<[&'e Expr; 16]>;

fn flatten<'e>(e: &'e Expr, wanted: &BinaryOperator, out: &mut Operands<'e>) {
    match bare(e) {
        Expr::BinaryOp { left, op, right } if op == wanted => {
            flatten(left, wanted, out);
            flatten(right, wanted, out);
        }
        other => out.push(other),
    }
}

/// Equality modulo brackets, and the laws of `AND` and `OR`.
fn same(a: &Expr, b: &Expr) -> bool {
    match (bare(a), bare(b)) {
        (
            a @ Expr::BinaryOp {
                op: op @ (And | Or),
                ..
            },
            b @ Expr::BinaryOp { op: other, .. },
        ) if op == other => {
            let [mut left, mut right] = [Operands::new(), Operands::new()];
            flatten(a, op, &mut left);
            flatten(b, op, &mut right);
            let is_long_as = left.len() == right.len();
            is_long_as
                && left.iter().all(|a| {
                    right
                        .iter()
                        .position(|b| same(a, b))
                        .map(|at| right.swap_remove(at))
                        .is_some()
                })
        }
        (
            Expr::BinaryOp {
                left: a,
                op,
                right: b,
            },
            Expr::BinaryOp {
                left: c,
                op: other,
                right: d,
            },
        ) => op == other && same(a, c) && same(b, d),
        (Expr::UnaryOp { op, expr: a }, Expr::UnaryOp { op: other, expr: b }) => {
            op == other && same(a, b)
        }
        (Expr::IsNull(a), Expr::IsNull(b)) | (Expr::IsNotNull(a), Expr::IsNotNull(b)) => same(a, b),
        (a, b) => a == b,
    }
}

/// The places where a rule of [`Tidy`] applies. As there are none, it lacks the code that would rewrite them.
fn by_hand(e: &Expr) -> usize {
    match bare(e) {
        e @ Expr::BinaryOp {
            op: op @ (And | Or),
            ..
        } => {
            let mut operands = Operands::new();
            flatten(e, op, &mut operands);
            let is_redex = |(at, a): (usize, &&Expr)| {
                matches!(
                    a,
                    Expr::Value(ast::ValueWithSpan {
                        value: Value::Boolean(_),
                        ..
                    })
                ) || operands[..at].iter().any(|b| same(a, b))
            };
            operands
                .iter()
                .map(|operand| by_hand(operand))
                .sum::<usize>()
                + usize::from(operands.iter().enumerate().any(is_redex))
        }
        Expr::BinaryOp { left, right, .. } => by_hand(left) + by_hand(right),
        Expr::UnaryOp { op, expr } => {
            let is_redex = *op == UnaryOperator::Not
                && matches!(
                    bare(expr),
                    Expr::UnaryOp {
                        op: UnaryOperator::Not,
                        ..
                    } | Expr::IsNull(_)
                        | Expr::BinaryOp {
                            op: BinaryOperator::Lt,
                            ..
                        }
                );
            by_hand(expr) + usize::from(is_redex)
        }
        Expr::IsNull(operand) | Expr::IsNotNull(operand) => by_hand(operand),
        _ => 0,
    }
}

fn parse(text: &str) -> Expr {
    Parser::new(&GenericDialect)
        .try_with_sql(text)
        .and_then(|mut parser| parser.parse_expr())
        .expect("it is SQL")
}

fn predicate(rng: &mut fastrand::Rng, depth: usize) -> String {
    let [a, b] = [(); 2].map(|()| rng.u16(..500));
    match rng.u8(..5) {
        _ if depth > 0 && rng.u8(..4) > 0 => {
            let operands: Vec<String> = (0..rng.u8(2..5))
                .map(|_| predicate(rng, depth - 1))
                .collect();
            format!("({})", operands.join([" AND ", " OR "][depth % 2]))
        }
        0 => format!("c{a} = {b}"),
        1 => format!("c{a} + 1 < c{b}"),
        2 => format!("c{a} IS NULL"),
        3 => format!("NOT c{a}"),
        _ => format!("c{a} >= {b}"),
    }
}

fn unchanged() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let all = std::iter::repeat_with(|| parse(&predicate(rng, 3)));
    let theirs: Vec<Expr> = all.filter(|e| by_hand(e) == 0).take(300).collect();
    let mut ours = theirs.clone();
    let theirs = theirs.clone();
    let mut pass = || {
        assert!(
            !ours
                .iter_mut()
                .any(|e| Tidy.apply(e, Pass::BottomUp).changed())
        )
    };
    let region = Region::new(ALLOCATOR);
    pass();
    let allocations = region.change().allocations;
    let [ours, theirs] = race([&mut pass, &mut || {
        assert_eq!(theirs.iter().map(by_hand).sum::<usize>(), 0)
    }]);
    table(
        "A pass that changes nothing, for one predicate",
        &[
            "termatch",
            "by hand",
            "our time over its",
            "our allocations",
        ],
    );
    row(&[
        &time(ours / 300.0),
        &time(theirs / 300.0),
        &figure(ours / theirs),
        &allocations.to_string(),
    ]);
}

fn or(left: Expr, right: Expr) -> Expr {
    Expr::BinaryOp {
        left: left.into(),
        op: Or,
        right: right.into(),
    }
}

fn balanced(operands: &[Expr]) -> Expr {
    let (left, right) = operands.split_at(operands.len() / 2);
    if left.is_empty() {
        right[0].clone()
    } else {
        or(balanced(left), balanced(right))
    }
}

/// Drops a tree without recursion, and gives its depth.
fn dismantle(e: Expr) -> usize {
    let mut pending = vec![(e, 0)];
    let mut deepest = 0;
    while let Some((e, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        if let Expr::BinaryOp {
            left,
            op: Or,
            right,
        } = e
        {
            pending.extend([(*left, depth + 1), (*right, depth + 1)]);
        }
    }
    deepest
}

fn long() {
    table(
        "The example's rules on a long `OR` that none fits",
        &["shape", "10,000 operands", "100,000", "times as long"],
    );
    type Build = fn(&[Expr]) -> Expr;
    let shapes: [(&str, Build); 2] = [
        ("chain", |operands| {
            operands
                .iter()
                .cloned()
                .reduce(or)
                .expect("there are operands")
        }),
        ("balanced", balanced),
    ];
    for (name, build) in shapes {
        let [small, large] = [10_000, 100_000].map(|count| {
            let operands: Vec<Expr> = (0..count)
                .map(|number| parse(&format!("c = {number}")))
                .collect();
            let mut e = build(&operands);
            let (seconds, applied) = best_of(|| once(|| Simplify.apply(&mut e, Pass::Normalize)));
            assert!(!applied.changed() && dismantle(e) == dismantle(build(&operands)));
            seconds
        });
        row(&[name, &time(small), &time(large), &figure(large / small)]);
    }
}

fn main() {
    unchanged();
    long();
}
