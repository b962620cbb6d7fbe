//! Rules for the predicates of `sqlparser`. Each holds where an operand is NULL, a row, or no Boolean.
//!
//! `=` is not commutative: SQLite compares by the collation of the left column.

use std::ops::ControlFlow;

use sqlparser::ast::{self, visit_expressions};
use sqlparser::tokenizer::Span;
use termatch::{pattern, rules, signature, term};

signature! {
    #[term(placeholder = Value { value: Null, span: { ::sqlparser::tokenizer::Span::empty() } })]
    pub enum Expr in ast {
        #[term(embed)]
        Value(ValueWithSpan),
        #[term(transparent)]
        Nested(Box<Expr>),
        #[term(Not = { op: Not })]
        UnaryOp { op: UnaryOperator, expr: Box<Expr> },
        #[term(And = { op: And }, associative, commutative)]
        #[term(Or = { op: Or }, associative, commutative)]
        BinaryOp { left: Box<Expr>, op: BinaryOperator, right: Box<Expr> },
        IsNull(Box<Expr>),
        IsNotNull(Box<Expr>),
        ..
    }
    struct ValueWithSpan in ast { value: Value, #[term(skip)] span: Span }
    pub enum Value in ast { Boolean(bool), Null, .. }
    pub enum BinaryOperator in ast { And, Or, Eq, NotEq, Lt, LtEq, Gt, GtEq, Plus, Minus, Multiply, Divide, .. }
    enum UnaryOperator in ast { Not, .. }
}

pattern! {
    /// `1 = a`, which is the `usual` `a = 1` since a literal has no collation.
    mirror_of(usual): Expr = BinaryOp { left: literal @ Value { .. }, op: Eq, right: other if is_simple(other) }
        where usual: Expr = { term!(Expr: BinaryOp { left: other, op: Eq, right: literal }) };
}

/// The rules. The parser prints no brackets of its own, so a result that may bind less tightly than
/// its place asks has `Nested` around it.
pub struct Simplify;

rules! { impl termatch::Apply<Expr> for Simplify {
    and_false: And(no @ Value { value: Boolean(false), .. }, rest+) if rest.iter().all(is_pure) => no,
    or_true: Or(yes @ Value { value: Boolean(true), .. }, rest+) if rest.iter().all(is_pure) => yes,
    // With operands to spare, the result is still an `AND` or an `OR`, and so Boolean.
    and_true: And(Value { value: Boolean(true), .. }, one x, rest+) => And(x, rest+),
    or_false: Or(Value { value: Boolean(false), .. }, one x, rest+) => Or(x, rest+),
    and_twice: And(one x, x, rest+) if is_pure(x) => And(x, rest+),
    or_twice: Or(one x, x, rest+) if is_pure(x) => Or(x, rest+),
    and_absorbs: And(wider @ Or(one x, ..), kept @ x, rest+) if is_pure(wider) => And(kept, rest+),
    or_absorbs: Or(narrower @ And(one x, ..), kept @ x, rest+) if is_pure(narrower) => Or(kept, rest+),
    and_mirrored: And(mirror_of!(x), kept @ x, rest*) if is_pure(x) => And(kept, rest*),
    or_mirrored: Or(mirror_of!(x), kept @ x, rest*) if is_pure(x) => Or(kept, rest*),
    only_operand: And(Value { value: Boolean(true), .. }, one x) | Or(Value { value: Boolean(false), .. }, one x)
        if is_boolean(x) => x,
    only_twice: And(one x, x) | Or(one x, x) if is_pure(x) && is_boolean(x) => x,
    only_absorbing: And(other @ Or(one x, ..), kept @ x) | Or(other @ And(one x, ..), kept @ x)
        if is_pure(other) && is_boolean(x) => kept,
    null_and_not: And(IsNull(x), IsNotNull(x), rest*) if is_scalar(x) && rest.iter().chain([x]).all(is_pure)
        => { boolean(false) },
    null_or_not: Or(IsNull(x), IsNotNull(x), rest*) if is_scalar(x) && rest.iter().chain([x]).all(is_pure)
        => { boolean(true) },
    not_literal: Not(Value { value: Boolean(truth), .. }) => { boolean(!truth) },
    not_not_nested: Not(Not(x @ Nested(_))) if is_boolean(x) => x,
    not_not: Not(Not(x)) if is_boolean(x) => Nested(x),
    not_null: Not(IsNull(x)) if is_scalar(x) => Nested(IsNotNull(x)),
    not_not_null: Not(IsNotNull(x)) if is_scalar(x) => Nested(IsNull(x)),
    not_comparison: Not(BinaryOp { left, op, right })
        if let Some(opposite) = opposite(op) && is_simple(left) && is_simple(right)
        => Nested(BinaryOp { left, op: { opposite }, right }),
}}

fn boolean(truth: bool) -> Expr {
    Expr::value(Value::Boolean(truth))
}

fn opposite(comparison: &BinaryOperator) -> Option<BinaryOperator> {
    use BinaryOperator::{Eq, Gt, GtEq, Lt, LtEq, NotEq};
    let pairs = [
        (Eq, NotEq),
        (NotEq, Eq),
        (Lt, GtEq),
        (GtEq, Lt),
        (Gt, LtEq),
        (LtEq, Gt),
    ];
    pairs
        .into_iter()
        .find(|pair| pair.0 == *comparison)
        .map(|pair| pair.1)
}

/// Whether its value is true, false or NULL. `5 AND TRUE` is 1 in SQLite, and not 5.
fn is_boolean(e: &Expr) -> bool {
    rules! { match e: Expr {
        Value { value: Boolean(_) | Null, .. } | Not(_) | IsNull(_) | IsNotNull(_) => true,
        BinaryOp { op: And | Or | Eq | NotEq | Lt | LtEq | Gt | GtEq, .. } => true,
        _ => matches!(e, Expr::Between { .. } | Expr::In { .. } | Expr::Like { .. } | Expr::Exists { .. }),
    }}
}

/// Whether it is arithmetic on names and literals, or in brackets. Dialects disagree on how the rest binds.
fn is_simple(e: &Expr) -> bool {
    use BinaryOperator::{Divide, Minus, Multiply, Plus};
    match e {
        Expr::BinaryOp {
            left,
            op: Plus | Minus | Multiply | Divide,
            right,
        } => is_simple(right) && is_simple(left),
        other => matches!(
            other,
            Expr::Identifier(_) | Expr::CompoundIdentifier(_) | Expr::Value(_) | Expr::Nested(_)
        ),
    }
}

/// Whether it is simple, and no row. A row with some NULLs is neither NULL nor NOT NULL, and a name may be one.
fn is_scalar(e: &Expr) -> bool {
    let is_computed = rules! { match e: Expr {
        Value { .. } | BinaryOp { op: Plus | Minus | Multiply | Divide, .. } => true,
        _ => false,
    }};
    is_computed && is_simple(e)
}

/// Whether it can be left out. A function may be random or an aggregate, and parameters are counted.
fn is_pure(e: &Expr) -> bool {
    let look = |part: &Expr| match part {
        Expr::Function(_)
        | Expr::Value(ValueWithSpan {
            value: Value::Placeholder(_),
            ..
        }) => ControlFlow::Break(()),
        Expr::Identifier(name) if name.value.starts_with('@') => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    visit_expressions(e, look).is_continue()
}
