#![deny(warnings)]

include!("../shared/expr.rs");

use termatch::{Apply, Rewrite, rules};

struct Warned;
rules! { impl Apply<Expr> for Warned { Add(one a, one b) => Add(b, a) } }

struct Allowed;
rules! { impl Apply<Expr> for Allowed { #[allow(looping_rules)] Add(one a, one b) => Add(b, a) } }

struct Silent;
rules! { impl Rewrite<Expr> for Silent { Num(n) => Num({ n + 1 }) } }

struct Denied;
rules! { impl Rewrite<Expr> for Denied { #![deny(looping_rules)] Num(n) => Num({ n + 1 }) } }

fn main() {}
