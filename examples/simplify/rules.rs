//! The algebra.

use termatch::{Rewrite, rules};

use crate::expr::{Expr, Fault};

/// Remembers the first calculation that had no result.
#[derive(Default)]
pub struct Simplify {
    pub fault: Option<Fault>,
}

impl Simplify {
    fn exact(&mut self, number: Result<Expr, Fault>) -> Expr {
        self.fault = self.fault.or(number.as_ref().err().copied());
        number.unwrap_or(Expr::Num(1))
    }
}

rules! { impl Rewrite<Expr> for Simplify {
    add_numbers:    Add(a @ (Num(_) | Ratio(..)), b @ (Num(_) | Ratio(..)), rest*) => Add({ self.exact(a.plus(b)) }, rest*),
    add_zero:       Add(Num(0), rest*) => Add(rest*),
    like_terms:     Add(Mul(one a = Num(1) if a.is_number(), x), Mul(one b = Num(1) if b.is_number(), x), rest*)
                        => Add(Mul(Add(a, b), x), rest*),

    mul_numbers:    Mul(a @ (Num(_) | Ratio(..)), b @ (Num(_) | Ratio(..)), rest*) => Mul({ self.exact(a.times(b)) }, rest*),
    mul_zero:       Mul(Num(0), ..) => Num(0),
    mul_one:        Mul(Num(1), rest*) => Mul(rest*),
    like_factors:   Mul(Pow(x if !x.is_number(), m = Num(1)), Pow(x, n = Num(1)), rest*) => Mul(Pow(x, Add(m, n)), rest*),
    distribute:     Mul(k @ (Num(_) | Ratio(..)), Add(terms*)) => Add({ terms.iter().map(|t| termatch::term!(Expr: Mul(k, t))) }*),

    pow_zero:       Pow(_, Num(0)) | Pow(Num(1), _) => Num(1),
    pow_one:        Pow(x, Num(1)) => x,
    pow_numbers:    Pow(a @ (Num(_) | Ratio(..)), Num(n)) => { self.exact(a.power(*n)) },
    pow_of_pow:     Pow(Pow(x, m), n @ Num(_)) => Pow(x, Mul(m, n)),
    pow_of_product: Pow(Mul(one x, y), n @ Num(_)) => Mul(Pow(x, n), Pow(y, n)),

    known_value:    Call("sin", Num(0)) | Call("ln", Num(1)) => Num(0),
    known_one:      Call("cos" | "exp", Num(0)) => Num(1),
    ln_of_exp:      Call("ln", Call("exp", x)) => x,

    d_variable:     Diff(Var(x), x) => Num(1),
    d_constant:     Diff(!deep Var(x), x) => Num(0),
    d_sum:          Diff(Add(one f, g), x) => Add(Diff(f, x), Diff(g, x)),
    d_product:      Diff(Mul(one f, g), x) => Add(Mul(Diff(f, x), g), Mul(f, Diff(g, x))),
    d_power:        Diff(Pow(f, n @ !deep Var(x)), x) => Mul(n, Pow(f, Add(n, Num(-1))), Diff(f, x)),
    d_exponential:  Diff(p @ Pow(f if f.may_be_positive(), g), x) => Mul(p, Diff(Mul(g, Call("ln", f)), x)),
    d_sin:          Diff(Call("sin", f), x) => Mul(Call("cos", f), Diff(f, x)),
    d_cos:          Diff(Call("cos", f), x) => Mul(Num(-1), Call("sin", f), Diff(f, x)),
    d_exp:          Diff(e @ Call("exp", f), x) => Mul(e, Diff(f, x)),
    d_ln:           Diff(Call("ln", f), x) => Mul(Pow(f, Num(-1)), Diff(f, x)),
}}
