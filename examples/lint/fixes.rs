//! The rules of `--fix`.
//!
//! A syntax tree has no types. `!!x` is `x` for a `bool` and not for a `&bool`, and an iterator has a `len`
//! and no `is_empty`. So a fix is safe only where the syntax alone shows that it is right.

use syn::{Ident, parse_quote};
use termatch::{Apply, rules};

use crate::syntax::{BinOp, Expr, Lit, Stmt, UnOp, returned_value};

pub struct Fix {
    /// Whether to make the fixes that are right only for some types.
    pub is_unsafe: bool,
}

rules! { impl Apply<Expr> for Fix {
    Unary { attrs: [], op: Not(_), expr: Unary { attrs: [], op: Not(_), expr } }
        if self.is_unsafe || is_bool(expr) => { bare(expr).clone() },

    Binary { attrs: [], left: x, op: op @ (Eq(_) | Ne(_)), right: Lit { lit: Bool { value, .. }, .. } }
    | Binary { attrs: [], left: Lit { lit: Bool { value, .. }, .. }, op: op @ (Eq(_) | Ne(_)), right: x }
        if self.is_unsafe || is_bool(x)
        => { if matches!(op, BinOp::Eq(_)) == *value { bare(x).clone() } else { negated(x) } },

    Binary { attrs: [], left: call @ MethodCall { method, args, .. }, op: Eq(_), right: Lit { lit: Int(n), .. } }
        if self.is_unsafe && method == "len" && args.is_empty() && n.base10_digits() == "0" && !is_on_self(call)
        => { renamed(call, parse_quote!(is_empty)) },
}}

rules! { impl Apply<Vec<Stmt>> for Fix {
    [before*, Expr(nothing, Some(_)), after*] if matches!(nothing, Expr::Verbatim(tokens) if tokens.is_empty())
        => [before*, after*],

    // A `let` drops the temporaries of its value at once. Before the edition 2024, those of a block's last
    // expression outlive the block and its locals.
    [before*, local, last]
        if let Some(value) = returned_value(local, last)
            && (!has_temporaries(value) || self.is_unsafe && !has_locals(before))
        => [before*, Expr({ value.clone() }, None)],
}}

/// Whether it is a `bool`, whatever the types of its parts.
fn is_bool(e: &Expr) -> bool {
    rules! { match e: Expr {
        Lit { lit: Bool { .. }, .. } => true,
        Binary { op: Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_) | And(_) | Or(_), .. } => true,
        Paren { expr, .. } | Unary { op: Not(_), expr, .. } => is_bool(expr),
        _ => false,
    }}
}

/// Whether it may make a value that is borrowed, and so lives on.
fn has_temporaries(e: &Expr) -> bool {
    rules! { match e: Expr {
        Lit { .. } | Path { .. } => false,
        Call { func: Path { .. }, args, .. } => args.iter().any(has_temporaries),
        Binary { left, op: Add(_) | Sub(_) | Mul(_) | Div(_), right, .. } => {
            has_temporaries(left) || has_temporaries(right)
        }
        _ => true,
    }}
}

fn has_locals(statements: &[Stmt]) -> bool {
    let may_declare = |statement: &Stmt| matches!(statement, Stmt::Local(_) | Stmt::Macro(_));
    statements.iter().any(may_declare)
}

/// Without its brackets. Those that its new place needs come back when it is printed.
fn bare(e: &Expr) -> &Expr {
    rules! { match e: Expr {
        Paren { attrs: [], expr, .. } => bare(expr),
        _ => e,
    }}
}

fn negated(e: &Expr) -> Expr {
    Expr::Unary(syn::ExprUnary {
        attrs: Vec::new(),
        op: parse_quote!(!),
        expr: Box::new(e.clone()),
    })
}

/// `self.len() == 0` may be the body of `is_empty`.
fn is_on_self(call: &Expr) -> bool {
    rules! { match call: Expr {
        MethodCall { receiver: Path { path, .. }, .. } => path.is_ident("self"),
        _ => false,
    }}
}

fn renamed(call: &Expr, method: Ident) -> Expr {
    let mut call = call.clone();
    if let Expr::MethodCall(call) = &mut call {
        call.method = method;
    }
    call
}
