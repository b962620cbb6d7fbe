//! The table of integrals. Defaults let one pattern stand for `a + b*x`, `b*x`, `a + x` and `x`.

use termatch::{Rewrite, pattern, rules, term};

use crate::expr::Expr;
use crate::rules::Simplify;

/// None if a calculation in it has no result.
pub fn simplified(e: Expr) -> Option<Expr> {
    let mut rules = Simplify::default();
    let simple = rules.normalize(e);
    rules.fault.is_none().then_some(simple)
}

/// Whether `x` does not occur in `e`.
fn free(e: &Expr, x: &Expr) -> bool {
    rules! { match (e, x): (Expr, Expr) {
        (deep x, x) => false,
        _ => true,
    }}
}

fn over(numerator: Expr, denominator: &Expr) -> Expr {
    term!(Expr: Mul(numerator, Pow(denominator, Num(-1))))
}

pattern! {
    /// `a + b*x`, where `a` and `b` are free of `x`.
    linear(b, x): Expr = Add(a = Num(0) if free(a, x), Mul(b = Num(1) if free(b, x), x));
}

/// The highest power that is integrated by parts, or multiplied out.
const DEGREE: i64 = 12;

/// An antiderivative of `f`, which is simplified, in the variable `x`.
pub fn integrate(f: &Expr, x: &Expr) -> Option<Expr> {
    let antiderivative = rules! { match (f, x): (Expr, Expr) {
        (c if free(c, x), x) => term!(Expr: Mul(c, x)),
        (Add(terms*), x) => Expr::Add(terms.iter().map(|term| integrate(term, x)).collect::<Option<_>>()?),
        (Mul(one c if free(c, x), g), x) => term!(Expr: Mul(c, { integrate(g, x)? })),

        // Functions of `u = a + b*x`.
        (Pow(u @ linear!(b, x), Num(-1)), x) => {
            over(term!(Expr: Call("ln", u)), b)
        }
        (Pow(u @ linear!(b, x), n = Num(1) if free(n, x)), x) => {
            let raised = term!(Expr: Add(n, Num(1)));
            over(term!(Expr: Pow(u, { &raised })), &term!(Expr: Mul(b, raised)))
        }
        (Pow(c if free(c, x), linear!(b, x)), x) if c.may_be_positive() => {
            over(f.clone(), &term!(Expr: Mul(b, Call("ln", c))))
        }
        (Call(name, u @ linear!(b, x)), x) => {
            over(primitive(name, u)?, b)
        }
        (Pow(Call(name @ ("sin" | "cos"), u), Num(2)), x) => {
            let sign = if &**name == "sin" { -1 } else { 1 };
            let doubled = term!(Expr: Mul(Ratio({ sign }, 2), Call("cos", Mul(Num(2), u))));
            integrate(&simplified(term!(Expr: Add(Ratio(1, 2), doubled)))?, x)?
        }
        (Mul(Call("sin", u), Call("cos", u)), x) => {
            integrate(&simplified(term!(Expr: Mul(Ratio(1, 2), Call("sin", Mul(Num(2), u)))))?, x)?
        }

        // By parts.
        (Mul(Pow(x, Num(-1)), Pow(l @ Call("ln", x), n = Num(1) if free(n, x))), x) if *n != Expr::Num(-1) => {
            let raised = term!(Expr: Add(n, Num(1)));
            over(term!(Expr: Pow(l, { &raised })), &raised)
        }
        (Mul(p @ Pow(x, n = Num(1) if free(n, x)), l @ Call("ln", x)), x) => by_parts(l, p, x)?,
        (Mul(p @ Pow(x, n = Num(1)), g @ Call("sin" | "cos" | "exp", _)), x)
            if let Expr::Num(1..=DEGREE) = n && let Some(result) = by_parts(p, g, x) => result,

        // By substitution: the other factors are a constant times the derivative of `u`.
        (Mul(Call(name, u), others), x) if let Some(factor) = constant_ratio(others, u, x) => {
            term!(Expr: Mul(factor, { primitive(name, u)? }))
        }
        (Mul(Pow(u, n = Num(1) if free(n, x)), others), x) if let Some(factor) = constant_ratio(others, u, x) => {
            let raised = simplified(term!(Expr: Add(n, Num(1))))?;
            match raised {
                Expr::Num(0) => term!(Expr: Mul(factor, Call("ln", u))),
                _ => over(term!(Expr: Mul(factor, Pow(u, { &raised }))), &raised),
            }
        }

        // Multiplying out.
        (Mul(Pow(u @ Add(terms*), Num(n @ 2..=DEGREE)), g), x) => {
            distributed(terms.iter(), &term!(Expr: Mul(Pow(u, Num({ n - 1 })), g)), x)?
        }
        (Mul(Add(terms*), g), x) => distributed(terms.iter(), g, x)?,
        (Pow(u @ Add(terms*), Num(n @ 2..=DEGREE)), x) => distributed(terms.iter(), &term!(Expr: Pow(u, Num({ n - 1 }))), x)?,

        _ => return None,
    }};
    simplified(antiderivative)
}

/// An antiderivative of the function `name`, at `u`.
fn primitive(name: &str, u: &Expr) -> Option<Expr> {
    Some(match name {
        "sin" => term!(Expr: Mul(Num(-1), Call("cos", u))),
        "cos" => term!(Expr: Call("sin", u)),
        "exp" => term!(Expr: Call("exp", u)),
        "ln" => term!(Expr: Mul(u, Add(Call("ln", u), Num(-1)))),
        _ => return None,
    })
}

/// The simplified derivative of `f`.
pub fn derivative(f: &Expr, x: &Expr) -> Option<Expr> {
    let Expr::Var(name) = x else { return None };
    simplified(term!(Expr: Diff(f, name)))
}

/// `g` over the derivative of `u`, if that is free of `x`.
fn constant_ratio(g: &Expr, u: &Expr, x: &Expr) -> Option<Expr> {
    simplified(over(g.clone(), &derivative(u, x)?)).filter(|ratio| free(ratio, x))
}

/// The integral of `u * dv`.
fn by_parts(u: &Expr, dv: &Expr, x: &Expr) -> Option<Expr> {
    let v = integrate(dv, x)?;
    let rest = simplified(term!(Expr: Mul({ &v }, { derivative(u, x)? })))?;
    Some(term!(Expr: Add(Mul(u, v), Mul(Num(-1), { integrate(&rest, x)? }))))
}

/// The integral of the sum of `terms`, times `factor`.
fn distributed<'a>(terms: impl Iterator<Item = &'a Expr>, factor: &Expr, x: &Expr) -> Option<Expr> {
    let each = |term: &Expr| integrate(&simplified(term!(Expr: Mul(term, factor)))?, x);
    terms.map(each).collect::<Option<_>>().map(Expr::Add)
}
