//! Expressions to infix text that reads back as the same expression.

use std::fmt;

use termatch::rules;

use crate::expr::Expr;

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&rules! { match self: Expr {
            Num(n) => n.to_string(),
            Ratio(n, d) => format!("{n}/{d}"),
            Var(name) => name.to_string(),
            Call(name, argument) => format!("{name}({argument})"),
            Diff(function, variable) => format!("diff({function}, {variable})"),
            Add(terms*) => sum(terms.iter().collect()),
            Mul(factors*) => product(factors.iter().collect()),
            Pow(_, Num(..0)) => product(vec![self]),
            Pow(base, exponent) => format!("{}^{}", atom(base), atom(exponent)),
        }})
    }
}

fn atom(e: &Expr) -> String {
    rules! { match e: Expr {
        Num(0..) | Var(_) | Call(..) | Diff(..) => e.to_string(),
        _ => format!("({e})"),
    }}
}

/// Orders factors by their bases, and higher powers first.
fn rank(factor: &Expr) -> (bool, &str, i128) {
    rules! { match factor: Expr {
        Pow(Var(name), Num(n)) => (false, name.as_str(), -i128::from(*n)),
        Pow(Var(name), _) | Var(name) => (false, name.as_str(), -1),
        Pow(Call(name, _), _) | Call(name, _) => (true, name.as_str(), 0),
        _ => (true, "", 0),
    }}
}

/// Terms go by their factors, and a number goes last.
fn sum(mut terms: Vec<&Expr>) -> String {
    terms.sort_by_cached_key(|&term| {
        let factors = if let Expr::Mul(factors) = term {
            factors.iter().collect()
        } else {
            vec![term]
        };
        let mut ranks: Vec<_> = factors
            .into_iter()
            .filter(|factor| !factor.is_number())
            .map(rank)
            .collect();
        ranks.sort();
        (ranks.is_empty(), ranks)
    });
    let signed = |(at, term): (usize, &&Expr)| match term.to_string() {
        text if at == 0 => text,
        text => text
            .strip_prefix('-')
            .map_or_else(|| format!(" + {text}"), |positive| format!(" - {positive}")),
    };
    terms.iter().enumerate().map(signed).collect()
}

fn product(mut factors: Vec<&Expr>) -> String {
    factors.sort_by_cached_key(|&factor| (!factor.is_number(), rank(factor)));
    let mut sign = "";
    let mut above = Vec::new();
    let mut below = Vec::new();
    for (at, &factor) in factors.iter().enumerate() {
        rules! { match factor: Expr {
            Num(_) | Ratio(..) if at == 0 && let Some((n, d)) = factor.fraction() => {
                sign = if n < 0 { "-" } else { "" };
                above.extend((n.abs() != 1).then(|| n.abs().to_string()));
                below.extend((d != 1).then(|| d.to_string()));
            }
            Pow(base, Num(-1)) => below.push(atom(base)),
            Pow(base, Num(n @ ..0)) => below.push(format!("{}^{}", atom(base), n.unsigned_abs())),
            Pow(..) => above.push(factor.to_string()),
            _ => above.push(atom(factor)),
        }}
    }
    let above = if above.is_empty() {
        "1".into()
    } else {
        above.join("*")
    };
    format!(
        "{sign}{above}{}",
        below
            .iter()
            .flat_map(|divisor| ["/", divisor])
            .collect::<String>()
    )
}
