//! The rules of `--fix`.

use syn::visit_mut::{self, VisitMut};
use syn::{Ident, parse_quote};
use termatch::{Apply, Fired, Pass, rules};

use crate::edits::{Edit, edits};
use crate::syntax::{BinOp, Block, Expr, Lit, LocalInit, Pat, Stmt, UnOp};

struct Fix;

rules! { impl Apply<Expr> for Fix {
    Unary { attrs: [], op: Not(_), expr: Unary { attrs: [], op: Not(_), expr } } => expr,

    Binary { attrs: [], left: x, op: op @ (Eq(_) | Ne(_)), right: Lit { lit: Bool { value, .. }, .. } }
    | Binary { attrs: [], left: Lit { lit: Bool { value, .. }, .. }, op: op @ (Eq(_) | Ne(_)), right: x }
        => { if matches!(op, BinOp::Eq(_)) == *value { x.clone() } else { negated(x) } },

    Binary { attrs: [], left: call @ MethodCall { method, args, .. }, op: Eq(_), right: Lit { lit: Int(n), .. } }
        if method == "len" && args.is_empty() && n.base10_digits() == "0" && !is_on_self(call)
        => { renamed(call, parse_quote!(is_empty)) },
}}

rules! { impl Apply<Vec<Stmt>> for Fix {
    [before*, Expr(nothing, Some(_)), after*] if matches!(nothing, Expr::Verbatim(tokens) if tokens.is_empty())
        => [before*, after*],

    // After another `let`, the value's temporaries might borrow from a local that is dropped before them.
    [
        before*,
        Local { attrs: [], pat: Ident { by_ref: None, ident, .. }, init: Some(LocalInit { expr, diverge: None, .. }), .. },
        Expr(Path { attrs: [], path, .. }, None),
    ] if path.is_ident(ident) && !before.iter().any(|stmt| matches!(stmt, Stmt::Local(_) | Stmt::Macro(_)))
        => [before*, Expr(expr, None)],
}}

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

/// The edits for the outermost fixes. Those inside them wait for the next round.
#[derive(Default)]
struct Fixer(Vec<Edit>);

impl VisitMut for Fixer {
    fn visit_expr_mut(&mut self, e: &mut Expr) {
        let note = |step: &Fired<Expr>| self.0.extend(edits([&step.before], [&step.after]));
        if !Fix.observe(note).apply(e, Pass::Root).changed() {
            visit_mut::visit_expr_mut(self, e);
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let note = |step: &Fired<Vec<Stmt>>| self.0.extend(edits(&step.before, &step.after));
        if !Fix
            .observe(note)
            .apply(&mut block.stmts, Pass::Root)
            .changed()
        {
            visit_mut::visit_block_mut(self, block);
        }
    }
}

/// One round of edits for `file`.
pub fn fixes(mut file: syn::File) -> Vec<Edit> {
    let mut fixer = Fixer::default();
    fixer.visit_file_mut(&mut file);
    fixer.0
}
