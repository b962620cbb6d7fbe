//! The rules, on DataFusion's own `Expr`.

use datafusion_common::arrow::datatypes::DataType;
use datafusion_common::{DFSchema, DataFusionError, Result};
use datafusion_expr::{ExprSchemable, lit};
use termatch::{Sequence, rules, signature};

signature! {
    #[term(placeholder = Literal(Null, None))]
    pub enum Expr in datafusion_expr {
        Column(datafusion_common::Column),
        Literal(ScalarValue, Option<datafusion_common::metadata::FieldMetadata>),
        #[term(embed)]
        #[term(And = { op: And }, associative, commutative)]
        #[term(Or = { op: Or }, associative, commutative)]
        #[term(BitAnd = { op: BitwiseAnd }, associative, commutative)]
        #[term(BitOr = { op: BitwiseOr }, associative, commutative)]
        #[term(BitXor = { op: BitwiseXor }, associative, commutative)]
        #[term(Eq = { op: Eq }, commutative)]
        #[term(NotEq = { op: NotEq }, commutative)]
        #[term(Sum = { op: Plus }, commutative)]
        #[term(Times = { op: Multiply }, commutative)]
        #[term(Divide = { op: Divide })]
        #[term(Modulo = { op: Modulo })]
        BinaryExpr(BinaryExpr),
        Not(Box<Expr>),
        Negative(Box<Expr>),
        IsNull(Box<Expr>),
        IsNotNull(Box<Expr>),
        ..
    }
    struct BinaryExpr in datafusion_expr { left: Box<Expr>, op: Operator, right: Box<Expr> }
    enum Operator in datafusion_expr { BitwiseShiftLeft, BitwiseShiftRight, Eq, NotEq, Gt, GtEq, Lt, LtEq, .. }
    enum ScalarValue in datafusion_common { Null, Boolean(Option<bool>), .. }
}

pub struct Identities<'a> {
    pub schema: &'a DFSchema,
}

rules! { impl termatch::Apply<Expr> for Identities<'_> {
    type Error = DataFusionError;

    e @ BinaryExpr { left: Literal(v, _), op, .. } | e @ BinaryExpr { op, right: Literal(v, _), .. }
        if op.returns_null_on_null() && v.is_null()
        => Literal({ ScalarValue::try_new_null(&e.get_type(self.schema)?)? }, None),

    Eq(x, Literal(Boolean(Some(true)), _)) | NotEq(x, Literal(Boolean(Some(false)), _)) if self.is_boolean(x)? => x,
    Eq(x, Literal(Boolean(Some(false)), _)) | NotEq(x, Literal(Boolean(Some(true)), _)) if self.is_boolean(x)? => Not(x),
    Eq(x, x) if !x.is_volatile() && !x.nullable(self.schema)? => { lit(true) },

    And(no @ Literal(Boolean(Some(false)), _), ..) => no,
    And(Literal(Boolean(Some(true)), _), rest+) => And(rest+),
    And(Not(one x), x, ..) if self.is_certain(x)? => { lit(false) },
    And(x @ Or(xs+), rest+) if xs.iter().all(|x| rest.iter().any(|y| negates(x, y))) && self.is_certain(x)? => { lit(false) },
    And(x @ BinaryExpr { op: Lt | LtEq | Eq, .. }, y @ BinaryExpr { op: GtEq | Gt | NotEq, .. }, ..)
        if negates(x, y) && self.is_certain(x)? => { lit(false) },
    And(one x, x, rest*) if !x.is_volatile() => And(x, rest*),
    And(Or(one x, ..), x, rest*) if !x.is_volatile() => And(x, rest*),
    And(x @ Or(..), y @ Or(..), rest*) if implies(x, y) && !x.is_volatile() => And(x, rest*),
    And(x @ Or(And(..), ..), rest+) if follows(x, rest) && !x.is_volatile() => And(rest+),
    And(BinaryExpr { left: x, op: GtEq, right: v }, BinaryExpr { left: x, op: LtEq, right: v }, rest*)
        if !x.is_volatile() && !v.is_volatile() => And(Eq(x, v), rest*),
    And(equal @ Eq(x, Literal(a, _)), NotEq(x, Literal(b, _)), rest*)
        if !x.is_volatile() && self.differ(x, a, b)? => And(equal, rest*),

    Or(yes @ Literal(Boolean(Some(true)), _), ..) => yes,
    Or(Literal(Boolean(Some(false)), _), rest+) => Or(rest+),
    Or(Not(one x), x, ..) if self.is_certain(x)? => { lit(true) },
    Or(x @ And(xs+), rest+) if xs.iter().all(|x| rest.iter().any(|y| negates(x, y))) && self.is_certain(x)? => { lit(true) },
    Or(x @ BinaryExpr { op: Lt | LtEq | Eq, .. }, y @ BinaryExpr { op: GtEq | Gt | NotEq, .. }, ..)
        if negates(x, y) && self.is_certain(x)? => { lit(true) },
    Or(one x, x, rest*) if !x.is_volatile() => Or(x, rest*),
    Or(And(one x, ..), x, rest*) if !x.is_volatile() => Or(x, rest*),
    Or(And(Or(xs+), ..), xs+, rest*) if !xs.iter().any(Expr::is_volatile) => Or(xs+, rest*),
    Or(x @ And(..), one y, rest*) if implies(y, x) && !x.is_volatile() => Or(x, rest*),
    e @ Or(And(one x, ys+), And(x, zs+), rest*) if !x.is_volatile() && !has_larger_factor(e, x)
        => Or(And(x, Or(And(ys+), And(zs+))), rest*),

    Not(Literal(Boolean(truth), _)) => Literal(Boolean({ truth.map(|truth| !truth) }), None),
    Not(Not(x)) | Negative(Negative(x)) => x,
    Not(And(one x, y)) => Or(Not(x), Not(y)),
    Not(Or(one x, y)) => And(Not(x), Not(y)),
    Not(IsNull(x)) => IsNotNull(x),
    Not(IsNotNull(x)) => IsNull(x),
    Not(BinaryExpr { left, op, right }) if let Some(op) = op.negate() => BinaryExpr { left, op, right },

    e @ (Times(x, Literal(v, _)) | Divide(x, Literal(v, _))) if is_one(v) && self.has_type_of(x, e)? => x,
    e @ Times(x, zero @ Literal(v, _)) | e @ BitAnd(zero @ Literal(v, _), x)
        if is_zero(v) && self.is_exact(x)? && self.has_type_of(zero, e)? => zero,
    e @ Modulo(x, Literal(v, _)) if is_one(v) && self.is_exact(x)? => { self.zero(e)? },

    e @ (BitOr(Literal(v, _), x) | BitXor(Literal(v, _), x)) if is_zero(v) && self.has_type_of(x, e)? => x,
    BinaryExpr { left, op: BitwiseShiftLeft | BitwiseShiftRight, right: Literal(v, _) } if is_zero(v) => left,
    BitAnd(one x, x, rest*) if !x.is_volatile() => BitAnd(x, rest*),
    BitOr(one x, x, rest*) if !x.is_volatile() => BitOr(x, rest*),
    BitAnd(BitOr(one x, y), x, rest*) if !x.is_volatile() && self.is_certain(y)? => BitAnd(x, rest*),
    #[allow(exponential_patterns, reason = "`xs` is known from `x`, and `y` takes what is left")]
    BitAnd(x @ BitOr(xs+), BitOr(xs+, y), rest*) if !x.is_volatile() && self.is_certain(y)? => BitAnd(x, rest*),
    BitAnd(BitOr(BitAnd(xs+), y), xs+, rest*)
        if !xs.iter().any(Expr::is_volatile) && self.is_certain(y)? => BitAnd(xs+, rest*),
    BitOr(BitAnd(one x, y), x, rest*) if !x.is_volatile() && self.is_certain(y)? => BitOr(x, rest*),
    BitXor(one x, x, rest*) if self.is_certain(x)? => BitXor({ self.zero(x)? }, rest*),
}}

impl Identities<'_> {
    /// DataFusion finds the type of an operation by running it on empty arrays, which integers of one type can spare.
    fn type_of(&self, e: &Expr) -> Result<DataType> {
        rules! { match e: Expr {
            BinaryExpr { left, op, right }
                if (op.is_numerical_operators() || is_bitwise(op))
                    && let ty = self.type_of(left)?
                    && ty.is_integer()
                    && ty == self.type_of(right)? => Ok(ty),
            _ => e.get_type(self.schema),
        }}
    }

    fn is_boolean(&self, e: &Expr) -> Result<bool> {
        Ok(self.type_of(e)? == DataType::Boolean)
    }

    /// Whether it has one value in each row, which is not NULL.
    fn is_certain(&self, e: &Expr) -> Result<bool> {
        Ok(!e.is_volatile() && !e.nullable(self.schema)?)
    }

    /// Whether it is an integer, and so not NULL, infinite or NaN.
    fn is_exact(&self, e: &Expr) -> Result<bool> {
        Ok(!e.nullable(self.schema)? && self.type_of(e)?.is_integer())
    }

    fn has_type_of(&self, part: &Expr, whole: &Expr) -> Result<bool> {
        Ok(self.type_of(part)? == self.type_of(whole)?)
    }

    /// Whether no value of `e` equals both literals. `0.0` equals `-0.0`, and a cast may make others equal.
    fn differ(&self, e: &Expr, a: &ScalarValue, b: &ScalarValue) -> Result<bool> {
        let ty = a.data_type();
        let has_one_form = ty.is_integer() || ty.is_decimal() || ty.is_string();
        Ok(a != b && has_one_form && b.data_type() == ty && self.type_of(e)? == ty)
    }

    fn zero(&self, like: &Expr) -> Result<Expr> {
        Ok(lit(ScalarValue::new_zero(&self.type_of(like)?)?))
    }
}

/// Whether two cases of `e` have a common part that is larger than `factor`. To take that out saves more.
fn has_larger_factor(e: &Expr, factor: &Expr) -> bool {
    let size = |e: &Expr| rules! { all e: Expr { deep part => part } }.count();
    rules! { match e: Expr {
        Or(And(one x, ..), And(x, ..), ..) if size(x) > size(factor) && !x.is_volatile() => true,
        _ => false,
    }}
}

/// Whether `b` is at least as true as `a`, by `AND` and `OR` alone.
fn implies(a: &Expr, b: &Expr) -> bool {
    rules! { match (a, b): (Expr, Expr) {
        (Or(cases+), _) => cases.iter().all(|case| implies(case, b)),
        (_, And(parts+)) => parts.iter().all(|part| implies(a, part)),
        (And(parts+), _) if parts.iter().any(|part| implies(part, b)) => true,
        (_, Or(cases+)) => cases.iter().any(|case| implies(a, case)),
        (x, x) => true,
        _ => false,
    }}
}

/// Whether `e` is at least as true as the `AND` of `facts`, also where a common part has been taken out of it.
fn follows(e: &Expr, facts: &Sequence<'_, Expr>) -> bool {
    rules! { match e: Expr {
        And(parts+) => parts.iter().all(|part| follows(part, facts)),
        Or(cases+) if cases.iter().any(|case| follows(case, facts)) => true,
        _ => facts.iter().any(|fact| implies(fact, e)),
    }}
}

/// Whether `b` is `NOT a`, also where the rules have pushed the `NOT` inwards.
fn negates(a: &Expr, b: &Expr) -> bool {
    rules! { match (a, b): (Expr, Expr) {
        (Not(x), x) | (x, Not(x)) | (IsNull(x), IsNotNull(x)) | (IsNotNull(x), IsNull(x)) => true,
        (And(xs+), Or(ys+)) | (Or(ys+), And(xs+)) => {
            xs.iter().all(|x| ys.iter().any(|y| negates(x, y)))
                && ys.iter().all(|y| xs.iter().any(|x| negates(x, y)))
        }
        (BinaryExpr { left, op, right }, BinaryExpr { left, op: other, right }) => op.negate() == Some(*other),
        _ => false,
    }}
}

fn is_bitwise(op: &Operator) -> bool {
    use Operator::{BitwiseAnd, BitwiseOr, BitwiseXor};
    matches!(op, BitwiseAnd | BitwiseOr | BitwiseXor)
}

fn is_zero(value: &ScalarValue) -> bool {
    let ty = value.data_type();
    ty.is_numeric() && ScalarValue::new_zero(&ty).is_ok_and(|zero| zero == *value)
}

fn is_one(value: &ScalarValue) -> bool {
    let ty = value.data_type();
    ty.is_numeric() && ScalarValue::new_one(&ty).is_ok_and(|one| one == *value)
}

/// Whether a pass goes on to the operands of `e`, if it has any.
pub fn is_entered(e: &Expr) -> bool {
    rules! { match e: Expr {
        Column(_) | Literal(..) | BinaryExpr { .. } | Not(_) | Negative(_) | IsNull(_) | IsNotNull(_) => true,
        _ => false,
    }}
}

pub fn hides_operands(e: &Expr) -> bool {
    rules! { match e: Expr {
        deep (part if !is_entered(part)) => true,
        _ => false,
    }}
}
